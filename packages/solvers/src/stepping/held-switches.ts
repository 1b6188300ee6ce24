// An implicit stage has no solution where a switch would turn itself back, as a thermostat's does. So an automatic step holds
// each switch as it is at its start, and the controller keeps the steps short where one turns.

import { type Field, readsField, withoutOperators } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { inArray, type Lowering } from "@fluxfold/operators";
import { type Expr, isStep, rewrite, sorted, withArgs } from "@fluxfold/symbolic";

/** A rate with the switches of its reactions held, as far as some stepped fields set them off. */
export function withHeldSwitches(lowering: Lowering, rate: Tensor, stepped: readonly Field[]): Tensor {
  const { atoms } = lowering.forms.reader;
  const isSetOff = (node: Expr): boolean =>
    isStep(node) && stepped.some((field) => readsField(tensors.of(node), field));
  const switches = new Set(sorted(withoutOperators(rate).components).filter(isSetOff));
  const hold = rewrite<Expr>((node, args) => {
    if (!switches.has(node)) return withArgs(node, args);
    const atCells = (): Tensor => inArray(lowering, lowering.atCells(tensors.of(node)), undefined, "step");
    return atoms.supplied(0, { label: "a switch" }, { reads: [tensors.of(node)], atCells }).components[0];
  });
  return switches.size > 0 ? tensors.map(rate, (component) => hold(component)) : rate;
}

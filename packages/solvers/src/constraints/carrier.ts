// The flows by which an incompressible velocity carries other fields. Interpolated to the faces, u keeps a small
// divergence, which would push a uniform dye out of its bounds. The gradient of one more potential takes that off.

import type { Tensor } from "@fluxfold/geometry";
import { CellData } from "@fluxfold/mesh";
import {
  derived,
  div,
  Field,
  grad,
  type Implied,
  isUniform,
  type Lowering,
  lift,
  nameOf,
  outerFluxes,
  partsOf,
  replaced,
  Term,
  withoutNames,
} from "@fluxfold/operators";
import { type Expr, sum } from "@fluxfold/symbolic";
import type { Equation } from "../problem.js";
import { type Constraint, isWall } from "./constraint.js";
import type { Rewritten } from "./rewritten.js";

/** Nothing, if no other field is carried by the velocity, or if the constraint is more than div(u) = 0. */
export function exactCarrier(
  constraint: Constraint,
  equations: readonly Equation[],
  loweringOf: () => Lowering,
): Rewritten | undefined {
  const u = constraint.momentum.field as Field<1>;
  const { grid } = u;
  const isDivergence = (term: Term): boolean =>
    (nameOf(term) === "div" && term.args[0] === u) ||
    (nameOf(term) === "-" && term.args[1].isZero && isDivergence(term.args[0]));
  /** The uniform factor k of a velocity k u. */
  const factorOf = (velocity: Term): Term | undefined => {
    if (velocity === u) return lift(1);
    const { args } = velocity;
    if (nameOf(velocity) === "negate") return factorOf(args[0])?.negated();
    if (nameOf(velocity) === "/" && isUniform(args[1])) return factorOf(args[0])?.over(args[1]);
    const uniform = nameOf(velocity) === "*" ? args.findIndex((arg) => arg.rank === 0 && isUniform(arg)) : -1;
    return uniform < 0 ? undefined : factorOf(args[1 - uniform])?.times(args[uniform] as Term<0>);
  };
  const isCarried = (part: Term): boolean => nameOf(part) === "transport" && factorOf(part.args[1]) !== undefined;
  const carried = (part: Term): Term => {
    const exact = part.with({ args: [part.args[0], carrier] });
    return part.args[1] === u ? exact : exact.times(factorOf(part.args[1]) as Term<0>);
  };
  const others = equations.filter(({ field, term }) => field !== u && partsOf(withoutNames(term)).some(isCarried));
  if (others.length === 0 || grid.order > 2 || !isDivergence(withoutNames(constraint.equation.term))) return undefined;

  const none = { path: [], names: new Map() };
  const potential = new Field<0>(new CellData(grid, 0), `the correction of ${u.name}`, none);
  const divergence = div(u);
  const flow = (axis: number): Expr => {
    const lowering = loweringOf();
    const [correction] = outerFluxes(lowering.forms.equation(potential));
    const parts = [lowering.forms.of(divergence, "equation"), correction.term];
    return sum(parts.map((term) => (lowering.fluxes(term).faces.get(axis) as Tensor).components[0]));
  };
  const carrier = new Term(
    1,
    { kind: "lowered", atCells: () => loweringOf().atCells(u), flow },
    [u, potential],
    u.label,
  );
  const rewritten = others.map((equation) => {
    const term = withoutNames(equation.term);
    const changes = partsOf(term)
      .filter(isCarried)
      .map((part) => [part, carried(part)] as const);
    return { ...equation, term: replaced(term, new Map(changes)) };
  });
  const source = derived(divergence, divergence.label, { ...none, own: "extrapolate" }, undefined, true);
  const correction: Equation = {
    kind: "solve",
    field: potential,
    term: div(grad(potential)).plus(source),
    isAuxiliary: true,
  };
  const implied: Implied = (conditions, side) => ({
    instead: isWall(constraint, conditions, side) ? "no-flux" : { value: 0 },
  });
  return { equations: [...rewritten, correction], implied: new Map([[potential, implied]]) };
}

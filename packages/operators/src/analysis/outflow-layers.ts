// A value that is held where a field flows out is met in a layer of the width diffusivity/speed. If that is thinner than a
// cell, the cell beside it is drawn towards the value by K/(K + Q) of the jump, with K its conductance and Q its outflow.

import { addendsOf, isCarried, type Rate, readsField } from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { abs, add, apply, div, type Expr, max, mul, neg, select, sub, sum } from "@fluxfold/symbolic";
import { boundariesOf } from "../discrete/stored.js";
import { imposedValue } from "../keep/neighbours.js";
import type { Lowering } from "../lowering/lowering.js";
import { upwind } from "../reconstruction/schemes.js";
import { upwinded } from "../schemes/upwinding.js";
import { conductancesOf } from "./conductances.js";

/** For each side at which a scalar may have such a layer: by how much that draws the cells, for a kernel that sweeps them. */
export function outflowLayers(lowering: Lowering, { field, value }: Rate): { side: Side; error: Expr }[] {
  const { geometry } = lowering;
  const carried = addendsOf<"transport" | "advect">(value, isCarried).addends.filter(({ atom }) =>
    atom.parts.some(({ operand }) => readsField(operand, field)),
  );
  const conductances = field.rank === 0 && carried.length > 0 && conductancesOf(lowering, field, value);
  if (!conductances) return [];
  const [own] = lowering.atCells(field).components;
  return boundariesOf(geometry).flatMap((side) => {
    const held = imposedValue(lowering, field, side);
    if (!held) return [];
    const onSide = (face: Expr): Expr => geometry.onSide(tensors.of(face), side).components[0];
    const outflows = carried.map(({ factor, atom }) => {
      const { slowest, fastest } = upwinded(lowering, atom, { scheme: upwind })(side.axis);
      return mul(abs(lowering.atCells(tensors.of(factor)).components[0]), onSide(side.end ? fastest : neg(slowest)));
    });
    const outflow = sum(outflows);
    // The conductance is that from the cell to a ghost cell, twice as far as the side.
    const conductance = mul(mul(2, conductances.factor), onSide(conductances.faces.get(side.axis) as Expr));
    const slope = abs(sub(own, geometry.shift(own, side.axis, 1 - 2 * side.end)));
    const jump = max(sub(abs(sub(held.components[0], own)), slope), 0);
    const error = select(
      apply("less", conductance, outflow),
      div(mul(jump, conductance), add(conductance, outflow)),
      0,
    );
    return [{ side, error }];
  });
}

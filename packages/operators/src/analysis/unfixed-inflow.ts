// What is carried in through a side must come from its condition. One that only continues the cells inside says nothing
// of it, so the problem has no unique solution, and the extrapolation's error grows without bound.

import { addendsOf, atomsIn, type Condition, holderOf, isCarried, type Rate, readsField } from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { abs, type Expr, mul, neg, select, sub, sum } from "@fluxfold/symbolic";
import { boundariesOf } from "../discrete/stored.js";
import type { Lowering } from "../lowering/lowering.js";
import { upwind } from "../reconstruction/schemes.js";
import { systemSpeeds } from "../schemes/dissipation.js";
import { upwinded } from "../schemes/upwinding.js";

export interface UnfixedInflow {
  readonly side: Side;
  readonly condition: Condition;
  /** In the cells next to the side, the speed of the waves that enter times the area; and in all cells, that of all waves. */
  readonly entering: Expr;
  readonly passing: Expr;
}

/** The sides of a field through which its rate may carry it in with no data. */
export function unfixedInflows(lowering: Lowering, { field, value }: Rate): UnfixedInflow[] {
  const { geometry, conditions, forms, grid } = lowering;
  const [system] = atomsIn(value).flatMap((atom) => (atom.kind === "dissipation" ? [atom.system] : []));
  // In a system, the data of one field may fix what enters of the others.
  const fields = system?.flatMap((member) => holderOf(member.field) ?? []) ?? [field];
  const sides = boundariesOf(geometry).filter((side) =>
    fields.every((own) => conditions.check(own).on(side)?.kind.continues),
  );
  const carried = addendsOf<"transport" | "advect">(value, isCarried).addends.filter(({ atom }) =>
    atom.parts.some(({ operand }) => readsField(operand, field)),
  );
  if (sides.length === 0 || (carried.length === 0 && !system) || forms.closing(field)?.diffuses) return [];

  const speeds = (axis: number): { slowest: Expr; fastest: Expr }[] =>
    system
      ? [systemSpeeds(lowering, system, axis)]
      : carried.map(({ factor, atom }) => {
          const { slowest, fastest } = upwinded(lowering, atom, { scheme: upwind })(axis);
          const size = abs(lowering.atFaces(tensors.of(factor), axis).components[0]);
          return { slowest: mul(size, slowest), fastest: mul(size, fastest) };
        });
  const passing = sum(grid.resolved.flatMap(speeds).map(({ slowest, fastest }) => sub(fastest, slowest)));
  return sides.map((side) => {
    const inward = sum(speeds(side.axis).map(({ slowest, fastest }) => (side.end ? neg(slowest) : fastest)));
    const entering = select(geometry.indicator(side, "cells"), geometry.shift(inward, side.axis, side.end), 0);
    return { side, condition: conditions.own(field, side), entering, passing };
  });
}

// Fields that carry each other are upwinded as a system, by Rusanov's flux (local Lax-Friedrichs):
//
//     F = (F(below) + F(above))/2 - a (above - below)/2,
//
// where a bounds the eigenvalues of the Jacobian A = dF/du. The carried terms give the mean, and this file the second part.

import { type Atom, type CarriedSystem, holderOf, type Motion, type Term } from "@fluxfold/forms";
import { type Tensor, tensors, transpose } from "@fluxfold/geometry";
import {
  abs,
  add,
  apply,
  differentiate,
  div,
  dot,
  type Expr,
  max,
  mul,
  sqrt,
  sub,
  substitute,
  sum,
} from "@fluxfold/symbolic";
import type { Context } from "./context.js";
import { onFaces } from "./faces.js";
import { flowOf } from "./flows.js";
import { type Fluxes, finishFluxes } from "./fluxes.js";
import { statesAcross } from "./upwinding.js";

/** |m| + s sqrt(n - 1) bounds n real eigenvalues of mean m and standard deviation s (Wolkowicz and Styan 1980). */
function spectralRadius(matrix: readonly (readonly Expr[])[]): Expr {
  const n = matrix.length;
  const mean = div(sum(matrix.map((row, i) => row[i])), n);
  const meanSquare = div(dot(matrix.flat(), transpose(matrix).flat()), n);
  return add(abs(mean), sqrt(mul(n - 1, abs(sub(meanSquare, mul(mean, mean))))));
}

/** a times the area, on the faces across an axis. */
export function systemSpeed(context: Context, system: CarriedSystem, axis: number): Expr {
  const unknowns = system.map(({ field }) => context.geometry.unknown(field.rank));
  const variables = unknowns.flatMap(({ components }) => components);
  const given = (holder: Term): Tensor | undefined =>
    unknowns[system.findIndex(({ field }) => holderOf(field) === holder)];
  const evaluate = onFaces(context, axis, { given });

  /** The derivative of one component of a motion's flux. An `advect` has only that of its operand. */
  const slopeOf = ({ kind, factor, operand, velocity }: Motion, c: number, variable: Expr): Expr => {
    const flow = flowOf(context, velocity, axis, evaluate);
    const amount = evaluate(operand).components[c];
    const slope =
      kind === "transport" ? differentiate(mul(amount, flow), variable) : mul(differentiate(amount, variable), flow);
    return mul(evaluate(tensors.of(factor)).components[0], slope);
  };
  const jacobian = system.flatMap(({ field, motions }) =>
    field.components.map((_, c) =>
      variables.map((variable) => sum(motions.map((motion) => slopeOf(motion, c, variable)))),
    ),
  );
  const radius = spectralRadius(jacobian);
  const atState = (side: number): Expr => {
    const state = system.flatMap(({ field }) => statesAcross(context, field, axis)[side].components);
    return substitute((leaf) => state[variables.indexOf(leaf)])(radius);
  };
  // Newton's method holds the speed fixed, since a root has no derivative where two waves have one speed.
  return apply("frozen", max(atState(0), atState(1)));
}

export function dissipationFluxes(context: Context, { field, system, closing, rank }: Atom<"dissipation">): Fluxes {
  const across = (axis: number): Tensor[] => {
    const [below, above] = statesAcross(context, field, axis);
    return [tensors.scale(tensors.sub(above, below), mul(0.5, systemSpeed(context, system, axis)))];
  };
  const [faces] = finishFluxes(context, across, context.conditions.closedTo(closing, rank));
  return { faces, centre: tensors.zero(rank, context.geometry.dimension) };
}

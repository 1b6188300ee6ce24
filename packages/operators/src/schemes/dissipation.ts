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
  min,
  mul,
  neg,
  select,
  sqrt,
  sub,
  substitute,
  sum,
  ZERO,
} from "@fluxfold/symbolic";
import { type Fluxes, finishFluxes } from "../discrete/fluxes.js";
import type { Context } from "./context.js";
import { onFaces } from "./faces.js";
import { flowOf } from "./flows.js";
import { systemStates, type Upwinded } from "./upwinding.js";

type Speeds = Pick<Upwinded, "slowest" | "fastest">;

/** n real eigenvalues of mean m and standard deviation s lie within m +- s sqrt(n - 1) (Wolkowicz and Styan 1980). */
function eigenvalueBounds(matrix: readonly (readonly Expr[])[]): Expr[] {
  const n = matrix.length;
  const mean = div(sum(matrix.map((row, i) => row[i])), n);
  const meanSquare = div(dot(matrix.flat(), transpose(matrix).flat()), n);
  const spread = sqrt(mul(n - 1, abs(sub(meanSquare, mul(mean, mean)))));
  return [sub(mean, spread), add(mean, spread)];
}

/** Bounds on a system's wave speeds times the area, on the faces across an axis. */
export function systemSpeeds(context: Context, system: CarriedSystem, axis: number): Speeds {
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
  const bounds = eigenvalueBounds(jacobian);
  const speeds = [0, 1].flatMap((side) => {
    const state = system.flatMap(({ field }) => systemStates(context, field, axis)[side].components);
    const atState = substitute((leaf) => state[variables.indexOf(leaf)]);
    return bounds.map((bound) => atState(bound));
  });
  // Newton's method holds the speeds fixed, since a root has no derivative where two waves have one speed.
  return { slowest: apply("frozen", speeds.reduce(min, ZERO)), fastest: apply("frozen", speeds.reduce(max, ZERO)) };
}

/** a times the area, over the factor under which a field's dissipation stands. */
export function dissipationSpeed(context: Context, { system, factor }: Atom<"dissipation">, axis: number): Expr {
  const { slowest, fastest } = systemSpeeds(context, system, axis);
  const [divisor] = context.atFaces(tensors.of(factor), axis).components;
  return select(divisor, div(max(neg(slowest), fastest), divisor), 0);
}

export function dissipationFluxes(context: Context, atom: Atom<"dissipation">): Fluxes {
  const { field, closing, rank } = atom;
  const across = (axis: number): Tensor[] => {
    const [below, above] = systemStates(context, field, axis);
    return [tensors.scale(tensors.sub(above, below), mul(0.5, dissipationSpeed(context, atom, axis)))];
  };
  const [faces] = finishFluxes(context, across, context.conditions.closedTo(closing, rank));
  return { faces, centre: tensors.zero(rank, context.geometry.dimension) };
}

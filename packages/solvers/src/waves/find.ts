// Which vectors lie on the faces. In a first-order wave system such as p' = -div(v), v' = -grad(p), values at the cells would
// make div(grad(p)) skip a cell, and let a chequerboard stand still.

import {
  type Atom,
  addendsOf,
  allAtomsIn,
  type Conditions,
  type Field,
  fieldsIn,
  givesFlow,
  isDerivativeAtom,
  Noise,
  readsField,
  splitFactors,
  splitUniform,
  type Term,
} from "@fluxfold/forms";
import { TIME, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { holdsFaceVectors } from "@fluxfold/operators";
import { type Expr, leavesOf } from "@fluxfold/symbolic";
import { isDivergence } from "../constraints/constraint.js";
import type { RunEquation } from "../read-equation.js";

/** A vector u with the rate k grad(p) + forces, where the rate of p holds div(a u). */
export interface WaveVector {
  readonly equation: RunEquation;
  /** p. */
  readonly scalar: Field;
  /** The part of k that varies in space, if it is steady. */
  readonly mobility: Expr;
  /** The same of a. */
  readonly depth: Expr;
}

export const isVectorOf =
  (u: Term) =>
  (atom: Atom): atom is Atom<"held"> =>
    atom.kind === "held" && atom.holder === u;

/** What a side says of a wave: the flow through it, the scalar on it, or that nothing crosses. */
export function sideOf(
  { equation, scalar }: WaveVector,
  conditions: Conditions,
  side: Side,
): "flow" | "value" | "closed" | undefined {
  const [ofVector, ofScalar] = [equation.field, scalar].map((field) => conditions.check(field).on(side)?.kind);
  if (ofScalar?.closed) return ofScalar.supplies ? undefined : "closed";
  if (ofVector && givesFlow(ofVector)) return "flow";
  return ofScalar?.outside === "value" ? "value" : undefined;
}

/** The wave system of a vector's rate, or why it has none. */
export function waveVectorOf(
  equation: RunEquation,
  equations: readonly RunEquation[],
  conditions: Conditions,
): WaveVector | string {
  const { field: u, value } = equation;
  if (equation.kind !== "rate" || u.rank !== 1) return "it is no vector with a rate";
  if (!holdsFaceVectors(u.grid)) return "that needs order 2, and symmetric axes at right angles to the others";
  if (allAtomsIn(value).some((atom) => isDerivativeAtom(atom) && atom.fields.has(u)))
    return "its rate carries or diffuses it";

  const isSteady = (factor: Expr): boolean =>
    !leavesOf([factor]).includes(TIME) &&
    [...fieldsIn(tensors.of(factor))].every(
      (field) => !(field instanceof Noise) && equations.every((other) => other.field !== field),
    );
  const shapeOf = (factor: Expr): Expr => splitFactors(splitUniform(factor)[1], isSteady)[0];
  const gradients = addendsOf(value, (atom) => atom.kind === "gradient").addends;
  for (const { kind, field: scalar, value: rate } of equations) {
    const push = gradients.find(({ atom }) => readsField(atom.operand, scalar));
    const [flux] = addendsOf(rate, isDivergence).addends.flatMap(
      ({ atom }) => addendsOf(atom.flux, isVectorOf(u)).addends,
    );
    if (kind !== "rate" || !push || !flux) continue;
    const wave = { equation, scalar, mobility: shapeOf(push.factor), depth: shapeOf(flux.factor) };
    const silent = conditions.allSides.find((side) => side.kind === "boundary" && !sideOf(wave, conditions, side));
    return silent ? `${silent.name} gives neither its normal part nor the value of ${scalar.name}` : wave;
  }
  return "its rate holds no gradient of a scalar whose own rate holds its divergence";
}

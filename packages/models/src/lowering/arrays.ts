// The arrays from which a law's face values are reconstructed, with their values on the sides.

import type { Term } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { type Closure, extrapolate, fromFields, type Lowering, Stored, zeroDerivative } from "@fluxfold/operators";
import { max, min } from "@fluxfold/symbolic";
import type { Equations } from "../equations.js";
import type { Variables } from "../model.js";
import { beyondWall } from "./walls.js";

/**
 * A level at an opening. It goes on as it does inside, but no more steeply than it would if the variables were level there.
 * So a lake's surface stays level over a sloping bed, and a river's follows the bed.
 */
function openLevel(lowering: Lowering, level: Tensor, side: Side): Closure {
  const faceValue: Closure["faceValue"] = (stored, first) => {
    const flat = zeroDerivative(side).faceValue(stored, first);
    const [inner, bound] = [extrapolate(stored, side), fromFields(lowering, level, side).faceValue(stored)].map(
      (face) => tensors.sub(face, flat).components[0],
    );
    return tensors.add(flat, tensors.of(max(min(inner, max(bound, 0)), min(bound, 0))));
  };
  return { faceValue };
}

/** The arrays of all that is reconstructed: the variables, an equilibrium's levels, and any entropy. */
export function arraysOf(
  lowering: Lowering,
  { primitives, passive, entropy, physics }: Equations,
  levels: Variables,
  hasProfile: (term: Term, axis: number) => boolean,
): Map<Term, Stored> {
  const variables = [...Object.values(primitives), ...passive.map(({ value }) => value)];
  for (const term of variables) lowering.conditions.needWhole(lowering.canonical(term));
  lowering.holdTogether(variables);
  const { momentum, positive = [] } = physics.model;
  const positives = [...positive.map((name) => primitives[name]), entropy?.value];
  const keepsSlopes = momentum && lowering.scheme.edition > 1 && lowering.geometry.order.sides === "half-cell";
  // A passive field takes no slope there, since it would leave its bounds. A profile brings its own.
  const atWall = (closure: Closure, side: Side, term: Term): Closure => {
    if (!keepsSlopes || passive.some(({ value }) => value === term) || closure.outside !== "mirror") return closure;
    const isPositive = positives.includes(term);
    return {
      ...closure,
      ghosts: (stored) => (hasProfile(term, side.axis) ? [] : beyondWall(stored, side, isPositive)),
    };
  };
  const arrays = new Map<Term, Stored>(lowering.together(variables, atWall).map((stored, n) => [variables[n], stored]));
  for (const level of [...Object.values(levels), ...(entropy ? [entropy.value] : [])]) {
    const form = lowering.canonical(level);
    const closure = (side: Side): Closure => {
      const { outside, isFree } = arrays.get(variables[0])?.closure(side) ?? {};
      if (outside === "value") return fromFields(lowering, form, side);
      return isFree ? openLevel(lowering, form, side) : atWall({ ...zeroDerivative(side), outside }, side, level);
    };
    arrays.set(level, Stored.of(lowering, lowering.atCells(form), { closure }));
  }
  return arrays;
}

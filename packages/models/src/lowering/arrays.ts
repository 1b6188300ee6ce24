// The arrays from which a law's face values are reconstructed, with their values on the sides.

import type { Term } from "@fluxfold/forms";
import { tensorOf, withoutOperators } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import {
  type Closure,
  extrapolate,
  fromFields,
  type Lowering,
  minmod,
  Stored,
  zeroDerivative,
} from "@fluxfold/operators";
import { mul } from "@fluxfold/symbolic";
import type { Equations } from "../equations.js";
import type { Variables } from "../model.js";
import type { States } from "./states.js";
import { beyondWall } from "./walls.js";

/**
 * A level at an opening. It goes on as it does inside, but no more steeply than the bed, nor than the `slope` that the other
 * forces balance. So a river's surface follows the bed. A lake's stays level: any tilt would speed it up without end.
 */
function openLevel(lowering: Lowering, level: Tensor, side: Side, slope?: Tensor): Closure {
  const { geometry } = lowering;
  if (!slope) return zeroDerivative(side);
  const [alongAxis] = tensors.dot(slope, geometry.tangent(side.axis, {})).components;
  const balanced = geometry.outward(side, mul(alongAxis, geometry.halfWidth(side.axis)));
  const faceValue: Closure["faceValue"] = (stored, first) => {
    const flat = zeroDerivative(side).faceValue(stored, first);
    const faces = [extrapolate(stored, side), fromFields(lowering, level, side).faceValue(stored)];
    const rises = [balanced, ...faces.map((face) => tensors.sub(face, flat).components[0])];
    return tensors.add(flat, tensors.of(minmod(rises)));
  };
  return { faceValue };
}

/** The gradient of each level with which the forces that hold no derivative would be balanced. */
function balancedSlopes(
  lowering: Lowering,
  { physics, conserved, rates }: Equations,
  states: States,
): (name: string) => Tensor | undefined {
  const { equilibrium, momentum } = physics.model;
  const field = conserved.find(({ name }) => name === momentum);
  return (name) => {
    if (!field || !equilibrium?.slopes) return undefined;
    const force = states.wrap<Term<1>>(lowering.atCells(withoutOperators(rates.get(field) as Tensor)));
    const slope = equilibrium.slopes(states.state(new Map()), force)[name];
    return slope && tensorOf(slope);
  };
}

/** The arrays of all that is reconstructed: the variables, an equilibrium's levels, and any entropy. */
export function arraysOf(
  lowering: Lowering,
  equations: Equations,
  states: States,
  levels: Variables,
  hasProfile: (term: Term, axis: number) => boolean,
): Map<Term, Stored> {
  const { primitives, passive, entropy, physics } = equations;
  const slopeOf = balancedSlopes(lowering, equations, states);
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
  for (const [name, level] of Object.entries({ ...levels, ...(entropy && { [entropy.field.name]: entropy.value }) })) {
    const form = lowering.canonical(level);
    const closure = (side: Side): Closure => {
      const { outside, isFree } = arrays.get(variables[0])?.closure(side) ?? {};
      if (outside === "value") return fromFields(lowering, form, side);
      return isFree
        ? openLevel(lowering, form, side, slopeOf(name))
        : atWall({ ...zeroDerivative(side), outside }, side, level);
    };
    arrays.set(level, Stored.of(lowering, lowering.atCells(form), { closure }));
  }
  return arrays;
}

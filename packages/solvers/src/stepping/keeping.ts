// What a run does for a field with a `keep`: it limits the stages where it can, and says so if the field leaves its set.

import type { Field } from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import {
  besideBoundaries,
  boundFaults,
  describeSet,
  type KeptSet,
  type Lowering,
  STEP,
  sizeOf,
  stiffnessOf,
  structureFaults,
} from "@fluxfold/operators";
import { add, mul, ZERO } from "@fluxfold/symbolic";
import type { Watch } from "../problem.js";
import type { RunEquation } from "../read-equation.js";
import type { Stepper } from "../steppers/stepper.js";

/** Round-off may carry a field outside its bounds by this fraction of its size, over a whole run. */
const DRIFT = 1e-10;
/** A step's rate, or a boundary's value, may miss the field's structure by this fraction. */
const ROUND_OFF = 1e-11;

/** Why a run cannot limit its stages, and what would let it. Nothing, if it can. */
export function obstacleToLimits({ scheme }: Lowering, stepper: Stepper): string | undefined {
  if (!stepper.keepsBounds && !scheme.isCorrected) return `${stepper.name} cannot limit its steps; use ssp-rk3`;
  if (scheme.form === "pointwise") return "the pointwise form has no fluxes to limit; use the flux form";
  return undefined;
}

function boundWatches(lowering: Lowering, field: Field, set: KeptSet, obstacle?: string): Watch[] {
  const value = lowering.atCells(field);
  const hint = set.bounds.some((bound) => bound.value !== 0)
    ? "; in a flow that has a divergence on the grid, advect keeps a range and transport does not"
    : "";
  const cause =
    obstacle ?? `a source, a boundary or a term that is no divergence drives it there, or dt is too long${hint}`;
  return boundFaults(set).map(({ phrase, excess }) => ({
    test: excess(value),
    allowance: mul(DRIFT, sizeOf(value)),
    code: "left-kept-set",
    fraction: 0,
    everyStep: true,
    stops: obstacle !== undefined,
    path: set.path,
    describe: (where) =>
      `${field.name} ${phrase} ${where}, so it is no longer ${describeSet(set)}; keep never clips: ${cause}`,
  }));
}

/** Only the free components are stepped, so whatever else the rate or a boundary holds would be lost unseen. */
function structureWatches(lowering: Lowering, { field, value }: RunEquation, set: KeptSet): Watch[] {
  const faults = structureFaults(set);
  if (faults.length === 0) return [];
  // A limiter treats each component by itself, and leaves a trace that is no fault of the equation. This stand-in has none.
  const change = tensors.scale(stiffnessOf(lowering, value), STEP.at());
  const size = sizeOf(lowering.atCells(field));
  const watches = faults.flatMap(({ phrase, excess }) => {
    const describe = (subject: string) => (where: string) =>
      `${subject} ${phrase} ${where}; keep leaves out the part of it that is not ${describeSet({ ...set, bounds: [] })}`;
    return [
      {
        test: excess(change),
        allowance: mul(ROUND_OFF, add(size, sizeOf(change))),
        describe: describe(`the rate of ${field.name}`),
      },
      {
        test: besideBoundaries(lowering, field, excess),
        allowance: mul(ROUND_OFF, add(size, besideBoundaries(lowering, field, sizeOf))),
        describe: describe(`the boundary value of ${field.name}`),
      },
    ];
  });
  return watches
    .filter(({ test }) => test !== ZERO)
    .map((watch) => ({ ...watch, code: "left-kept-set", fraction: 0, path: set.path }));
}

/** The watches of an equation in canonical form. */
export function keepWatches(lowering: Lowering, equation: RunEquation, obstacle?: string): Watch[] {
  const { field, keep } = equation;
  return keep ? [...structureWatches(lowering, equation, keep), ...boundWatches(lowering, field, keep, obstacle)] : [];
}

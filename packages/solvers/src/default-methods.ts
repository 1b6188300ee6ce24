// What a run's stepper and equations mean for its default scheme, and what that means for its default stepper.

import { allAtomsIn, isCarried, readsField } from "@fluxfold/forms";
import type { Lowering, SchemeOptions } from "@fluxfold/operators";
import type { Problem } from "./problem.js";
import type { RunEquation } from "./read-equation.js";
import type { Stepper } from "./steppers/stepper.js";

/** Whether some solve has to differentiate a carried term. */
function solvesCarried(equations: readonly RunEquation[]): boolean {
  const solves = equations.filter(({ kind }) => kind === "solve");
  const operands = solves
    .flatMap(({ value }) => allAtomsIn(value))
    .filter(isCarried)
    .flatMap(({ parts }) => parts.map(({ operand }) => operand));
  return operands.some((operand) => solves.some(({ field }) => readsField(operand, field)));
}

/** Upwinding of high order damps long waves so little that an explicit stepper below order 3 would let them grow. */
const takesWideStencils = ({ order, implicit, partitioned }: Stepper): boolean =>
  order > 2 && !implicit && !partitioned;

/** A problem's options for its scheme, with what its equations and the `stepper` that it names allow. */
export function schemeFor(
  equations: readonly RunEquation[],
  { scheme, model }: Problem,
  stepper?: Stepper,
): SchemeOptions {
  const isSteady = !model && equations.every(({ kind }) => kind === "solve");
  // A limiter's kinks keep Newton's method from settling, and a velocity has no bounds to keep. So a steady flow does without.
  const isSteadyFlow = isSteady && equations.some(({ schurDiagonal }) => schurDiagonal);
  return {
    ...scheme,
    reconstruction: scheme?.reconstruction ?? (isSteadyFlow ? "centered" : undefined),
    isNarrow: solvesCarried(equations) || (stepper !== undefined && !takesWideStencils(stepper)),
    isSolved: solvesCarried(equations) || stepper?.implicit === "all",
    canCorrect: !model && (stepper === undefined || stepper.weights !== undefined),
  };
}

/** The stepper of a problem that names none. */
export function usualStepper({ model, equations = [], time = {} }: Problem, { grid, scheme }: Lowering): string {
  if (scheme.reconstruction.stepsInTime) return "euler";
  if (scheme.isCorrected) return "rk4";
  // A model's upwind fluxes damp all that is fast, so where it runs freely to an end, its steps can be twice as long.
  const isFree = time.dt === undefined && time.steps === undefined;
  const isAlone = model !== undefined && equations.length === 0;
  return isAlone && isFree && grid.resolved.length > 1 && grid.order === 2 ? "ssp-rk43" : "ssp-rk3";
}

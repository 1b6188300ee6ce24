// The ways in which the error of a step is estimated.

import type { Plan } from "@fluxfold/operators";
import type { State, Stepper } from "../steppers/stepper.js";
import type { Register } from "../stepping/registers.js";
import type { CompiledSystem } from "../stepping/system.js";
import type { Reading } from "./tolerances.js";

/** A step that has been tried. Its result is the current state. */
export interface Trial {
  readonly previous: Register;
  /** The factor by which its error lets it be longer. Below 1 it must be taken back. */
  readonly stepRatio: number;
  /** What was measured, if anything was. */
  readonly readings: readonly Reading[];
}

export interface Estimate {
  /** What it runs besides the stepper. */
  readonly plans: readonly Plan[];
  /** The relative tolerance where none is given. */
  readonly usualTolerance: number;
  /** The fewest steps of a run, if not the usual number. */
  readonly leastSteps?: number;
  attempt(take: Stepper["step"], time: number, dt: number): Trial;
}

export const stateOf = (result: ReturnType<Stepper["step"]>): State => ("state" in result ? result.state : result);

const IMPLICIT_TOLERANCE = 1e-5;
/** An estimate of high order can be trusted over a tenth of a run. */
const LEAST_LONG_STEPS = 10;

/** The trial of a step whose relative error, which the system has just measured, grows as dt^power. */
function judged({ readings, tolerances }: CompiledSystem, previous: Register, error: number, power: number): Trial {
  return { previous, stepRatio: (tolerances.relative / error) ** (1 / power), readings };
}

/** For a step that is given, or that only the CFL bound limits. */
export const noEstimate = (system: CompiledSystem, usualTolerance: number): Estimate => ({
  plans: [],
  usualTolerance,
  attempt: (take, time, dt) => ({
    previous: system.accept(stateOf(take(system, system.current, time, dt))),
    stepRatio: Number.POSITIVE_INFINITY,
    readings: [],
  }),
});

/** For a stepper that returns its own error. */
export const ownEstimate = (system: CompiledSystem, { order }: Stepper): Estimate => ({
  plans: [],
  usualTolerance: 1e-6,
  leastSteps: LEAST_LONG_STEPS,
  attempt(take, time, dt) {
    const result = take(system, system.current, time, dt);
    return judged(system, system.accept(stateOf(result)), "error" in result ? result.error : 0, order);
  },
});

/** The trapezoidal rule up to the current state, from the rates at the start, which lie aside. Its solves serve the next step too. */
function trapezoidal(system: CompiledSystem, from: State, time: number, dt: number): State {
  const end = system.rate(system.spare(1), system.current, time + dt);
  return system.combine(system.spare(2), from, [
    [dt / 2, system.aside],
    [dt / 2, end],
  ]);
}

/**
 * For an implicit stepper with an embedded formula. If that grows with the stiffness, the difference is multiplied by
 * (1 - gamma dt J)^-1 (Shampine 1984). No more may be taken off it, or a step could pass over a fast instability unseen.
 */
export function embeddedEstimate(
  system: CompiledSystem,
  { order, step, isBounded }: NonNullable<Stepper["embedded"]>,
): Estimate {
  return {
    plans: [],
    usualTolerance: IMPLICIT_TOLERANCE,
    leastSteps: order > 2 ? LEAST_LONG_STEPS : undefined,
    attempt(take, time, dt) {
      if (!step) system.rate(system.aside, system.current, time);
      const previous = system.accept(stateOf(take(system, system.current, time, dt)));
      const { current } = system;
      const other = step ? step(system, previous, dt) : trapezoidal(system, previous, time, dt);
      return judged(
        system,
        previous,
        system.distance(current, isBounded ? other : system.filter(other, current), previous),
        order + 1,
      );
    },
  };
}

/** For any other implicit stepper. Two half steps have 1/(2^order - 1) of their distance from a whole one as their error. */
export const stepDoubling = (system: CompiledSystem, { order }: Stepper): Estimate => ({
  plans: [],
  usualTolerance: IMPLICIT_TOLERANCE,
  attempt(take, time, dt) {
    const whole = system.keep(stateOf(take(system, system.current, time, dt)), 0);
    const half = system.keep(stateOf(take(system, system.current, time, dt / 2)), 1);
    const both = stateOf(take(system, half, time + dt / 2, dt / 2));
    const error = system.distance(both, whole) / (2 ** order - 1);
    return judged(system, system.accept(both), error, order + 1);
  },
});

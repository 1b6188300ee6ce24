// The ways to take a step and to judge it.
import type { Plan } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import type { State, Stepper } from "../steppers/stepper.js";
import { feedbackPhase } from "./feedback.js";
import { allowedPhase, LocalError } from "./local-error.js";
import type { StepSize } from "./step-size.js";
import type { CompiledSystem } from "./system.js";

export interface Control {
  /** What it runs besides the stepper. */
  readonly plans: readonly Plan[];
  /** Whether it judges stability too, so that no bound need limit the step. */
  readonly judgesStability?: boolean;
  /**
   * Tries a step with `take`, and makes its result the current state if it is good. Returns by what factor the step could
   * have been longer: below 1, it is not taken.
   */
  attempt(take: Stepper["step"], time: number, dt: number): number;
}

export const stateOf = (result: ReturnType<Stepper["step"]>): State => ("state" in result ? result.state : result);

/** A step that is given is taken as it is. */
export const givenSteps = (system: CompiledSystem): Control => ({
  plans: [],
  attempt(take, time, dt) {
    system.accept(stateOf(take(system, system.current, time, dt)));
    return Number.POSITIVE_INFINITY;
  },
});

/** For a stepper that estimates its own error. */
export const embeddedEstimate = (system: CompiledSystem, { order }: Stepper, tolerance = 1e-6): Control => ({
  plans: [],
  judgesStability: true,
  attempt(take, time, dt) {
    const result = take(system, system.current, time, dt);
    const stepRatio = (tolerance / ("error" in result ? result.error : 0)) ** (1 / order);
    if (stepRatio >= 1) system.accept(stateOf(result));
    return stepRatio;
  },
});

/** Two half steps are taken, and their error is their distance from a whole one over 2^order - 1 (Richardson). */
export const stepDoubling = (system: CompiledSystem, { order }: Stepper, tolerance = 1e-5): Control => ({
  plans: [],
  attempt(take, time, dt) {
    const whole = system.keep(stateOf(take(system, system.current, time, dt)), 0);
    const half = system.keep(stateOf(take(system, system.current, time, dt / 2)), 1);
    const both = stateOf(take(system, half, time + dt / 2, dt / 2));
    const stepRatio = ((tolerance * (2 ** order - 1)) / system.distance(both, whole)) ** (1 / (order + 1));
    if (stepRatio >= 1) system.accept(both);
    return stepRatio;
  },
});

/** The bound at the end of a step may exceed the stable one by this factor, as when a shock forms. */
const STIFFENING = 3;

/** An explicit step must resolve the reactions and the feedback through solves, and the equations must not have stiffened within it. */
export function explicitChecks(
  discretisation: Discretisation,
  system: CompiledSystem,
  { order }: Stepper,
  size: StepSize,
): Control {
  const local = LocalError.of(discretisation, system);
  const allowed = allowedPhase(order);
  const { readsSolved } = system;
  return {
    plans: [size.plan, ...(local ? [local.plan] : []), ...(readsSolved ? [system.rateSweep("balances").plan] : [])],
    attempt(take, time, dt) {
      const bound = local ? size.rates(time).local : 0;
      const rates = readsSolved ? system.probe(system.current, time) : undefined;
      const previous = system.accept(stateOf(take(system, system.current, time, dt)));
      const feedback = rates ? feedbackPhase(system, previous, rates, time, dt) : 0;
      const accurate = allowed / Math.max(feedback, local?.phase(previous, time, dt, bound, allowed) ?? 0);
      const stable = accurate >= 1 && size.changesWithState ? size.stable(time + dt) / dt : Number.POSITIVE_INFINITY;
      const stepRatio = STIFFENING * stable < 1 ? stable : accurate;
      if (!(stepRatio >= 1)) system.accept(previous);
      return stepRatio;
    },
  };
}

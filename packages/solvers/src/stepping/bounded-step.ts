// A stepper's step, with what keeps the bounds of carried scalars: their envelopes, and the correction of their fluxes.

import { STAGE_WEIGHT } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import type { State, Stepper, System } from "../steppers/stepper.js";
import type { CompiledSystem } from "./system.js";

/** The same system for one step. It tells each rate its weight in the step, so that the kernels keep the means of the fluxes. */
function weighing({ runner }: Discretisation, system: System, weights: readonly number[]): System {
  let stage = 0;
  return {
    spare: (n) => system.spare(n),
    advance: (...args) => system.advance(...args),
    implicitRate: (...args) => system.implicitRate(...args),
    combine: (...args) => system.combine(...args),
    distance: (a, b) => system.distance(a, b),
    rate(...args) {
      runner.machine.view(STAGE_WEIGHT).set([weights[stage], stage]);
      stage++;
      return system.rate(...args);
    },
  };
}

export function boundedStep(discretisation: Discretisation, system: CompiledSystem, stepper: Stepper): Stepper["step"] {
  const { envelopes, dynamics } = system;
  const weights = dynamics.corrected.size > 0 ? stepper.weights : undefined;
  return (_, from, time, dt) => {
    const { rehearsal } = system;
    const end = system.inSpan(time + dt);
    system.settle(from, time);
    rehearsal?.push(...envelopes.plans);
    if (!rehearsal) envelopes.widen(end);
    const stages = weights ? weighing(discretisation, system, weights) : system;
    const result = discretisation.runner.inStep(() => stepper.step(stages, from, time, dt));
    if (!weights) return result;
    if (!rehearsal) envelopes.advance(end, dt);
    return system.correct(result as State, from, end, dt);
  };
}

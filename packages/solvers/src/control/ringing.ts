// Damped steps after the start or a jump, for a stepper that lets stiff modes ring (Rannacher 1984).

import type { Stepper } from "../steppers/stepper.js";
import type { CompiledSystem } from "../stepping/system.js";
import { stateOf } from "./estimates.js";

/** The steps that are damped after a start or a jump. */
export const DAMPED_STEPS = 4;
/** A step rings if damping changes it by this fraction of what it does, and by this fraction of the fields. */
const RINGING = 0.003;
const AUDIBLE = 1e-5;

/** Whether damping changes more than a small part of the step from the current state. */
export function rings(
  system: CompiledSystem,
  usual: Stepper["step"],
  damped: Stepper["step"],
  time: number,
  dt: number,
): boolean {
  const plain = system.keep(stateOf(usual(system, system.current, time, dt)), 0);
  const quiet = stateOf(damped(system, system.current, time, dt));
  return system.distance(plain, quiet) > Math.max(RINGING * system.distance(plain, system.current), AUDIBLE);
}

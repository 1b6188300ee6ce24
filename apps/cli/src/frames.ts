import type { Case } from "@fluxfold/runtime";
import type { Output } from "@fluxfold/runtime/node";
import type { Observer, Simulation } from "@fluxfold/solvers";

/** The frames, after the first, of a picture that needs some where the case asks for none. */
const USUAL_FRAMES = 48;

export const hasSchedule = ({ every, times }: Case["output"]): boolean => every !== undefined || times !== undefined;

/** What saves the frames of a run. Frames that the case does not ask for fall between steps, and so change no result. */
export function frameObservers(run: Simulation, schedule: Case["output"], output: Output): Observer[] {
  if (hasSchedule(schedule)) return [{ ...schedule, observe: output.write }];
  if (!output.needsFrames) return [];
  const stretch = (): number => Math.floor(USUAL_FRAMES * run.progress);
  let saved = run.steps > 0 ? stretch() : -1;
  const observe = (): void => {
    if (stretch() > saved) output.write(run);
    saved = stretch();
  };
  return [{ everySteps: 1, observe }];
}

import { FluxfoldError } from "@fluxfold/errors";
import type { Case } from "@fluxfold/runtime";
import type { HistoryFile, Output } from "@fluxfold/runtime/node";
import type { Simulation } from "@fluxfold/solvers";
import { drive } from "./drive.js";
import { frameObservers } from "./frames.js";
import type { Keeper } from "./keeper.js";
import type { Launch } from "./launch.js";
import type { Signals } from "./signals.js";
import { ignoreOutputErrors } from "./streams.js";

interface Job {
  readonly launch: Launch;
  readonly frames: Case["output"];
  readonly output: Output;
  readonly histories: readonly HistoryFile[];
  readonly keeper: Keeper;
  readonly signals: Signals;
  warn(run: Simulation): void;
}

export interface Outcome {
  /** The signal that stopped the run, or 0. */
  readonly signal: number;
  /** What could not be written, and the collapse of a chart. */
  readonly failures: readonly unknown[];
}

/** Whether a chart is about to fold or collapse. All processes see that before the step, so the state is still sound. */
const isCollapse = (error: unknown): boolean =>
  error instanceof FluxfoldError && error.code === "breakdown" && error.place.path?.join() === "grid,chart";

/** Steps a run and saves it. One that is stopped, whose chart collapses, or whose files cannot be written, leaves a checkpoint. */
export async function seeThrough(run: Simulation, job: Job): Promise<Outcome> {
  const { launch, frames, output, histories, keeper, signals, warn } = job;
  const failures: unknown[] = [];
  // A history that cannot be written does not cost the run.
  const broken = new Set<HistoryFile>();
  const withHistories = (action: (file: HistoryFile) => void): void => {
    for (const file of histories) {
      try {
        action(file);
      } catch (error) {
        if (!(error instanceof FluxfoldError && error.place.file === file.path)) throw error;
        if (!broken.has(file)) failures.push(error);
        broken.add(file);
      }
    }
  };
  const record = (): void => withHistories((file) => file.write(run));
  const note = (error: unknown): void => {
    if (output.hasFailed) {
      if (!failures.some((earlier) => String(earlier) === String(error))) failures.push(error);
      return;
    }
    // The frames so far show how the run went wrong. If they cannot be joined either, they stay where they are.
    try {
      withHistories((file) => file.close());
      output.complete();
    } catch {}
    throw error;
  };
  const restoreOutput = ignoreOutputErrors();
  const schedule = launch.isHistoryByFrame ? frames : {};
  let signal = 0;
  try {
    signal = await drive(run, {
      observers: [
        ...frameObservers(run, frames, output),
        ...(histories.length > 0 ? [{ ...schedule, observe: record }] : []),
      ],
      signals,
      interval: launch.keepsCheckpoints ? launch.interval : Number.POSITIVE_INFINITY,
      checkpoint: () => keeper.keep(),
      warn: () => warn(run),
    });
  } catch (error) {
    if (isCollapse(error)) failures.push(error);
    else note(error);
  }
  const isCutShort = signal > 0 || output.hasFailed || failures.some(isCollapse);
  if (run.finished) record();
  let unsaved: unknown;
  if (isCutShort) unsaved = keeper.rescue();
  else if (launch.keepsCheckpoints) unsaved = keeper.save();
  try {
    output.close(isCutShort ? undefined : run);
  } catch (error) {
    note(error);
    if (!isCutShort) unsaved = keeper.rescue();
  }
  withHistories((file) => file.close());
  restoreOutput();
  return { signal, failures: unsaved ? [...failures, unsaved] : failures };
}

import type { Observer, Simulation } from "@fluxfold/solvers";
import { Progress } from "./progress.js";
import type { Signals } from "./signals.js";

/** Milliseconds of stepping between looks at signals and the progress bar. */
const SLICE = 50;

export interface Driver {
  readonly observers: readonly Observer[];
  readonly signals: Signals;
  /** Seconds between checkpoints. */
  readonly interval: number;
  checkpoint(): void;
  /** Prints the warnings that are new. */
  warn(): void;
}

/**
 * Runs to the end in slices, or until a signal says to stop, and then returns that signal's number. Checkpoints fall
 * between steps, so they do not change the run.
 */
export async function drive(run: Simulation, driver: Driver): Promise<number> {
  const { observers, signals, interval } = driver;
  const { communicator } = run.grid;
  const progress = communicator.rank === 0 ? new Progress(run) : undefined;
  let sliceEnd = 0;
  let checkpointDue = performance.now() + 1000 * interval;
  // All ranks must pause after the same step, so they agree on what any of them has noticed.
  const news = new Float64Array(1);
  const agree = (value: number | boolean): number => {
    news[0] = Number(value);
    communicator.reduce("max", news);
    return news[0];
  };
  let pausedAt = -1;
  const shouldPause = (): boolean =>
    run.steps !== pausedAt && agree(performance.now() >= Math.min(sliceEnd, checkpointDue)) > 0;
  try {
    while (!run.runUntil(observers, shouldPause).finished) {
      pausedAt = run.steps;
      driver.warn();
      progress?.update();
      await signals.receive();
      const signal = agree(signals.stop);
      if (signal) return signal;
      if (agree(signals.isHungUp || performance.now() >= checkpointDue)) {
        signals.isHungUp = false;
        driver.checkpoint();
        checkpointDue = performance.now() + 1000 * interval;
      }
      sliceEnd = performance.now() + SLICE;
    }
    return 0;
  } finally {
    progress?.clear();
    driver.warn();
  }
}

import { setImmediate as yieldToEvents } from "node:timers/promises";
import type { Observer, Simulation } from "@fluxfold/solvers";
import { Progress } from "./progress.js";

/** Milliseconds of stepping between looks at signals and the progress bar. */
const SLICE = 50;
const SIGNALS = { SIGINT: 2, SIGTERM: 15 } as const;

/**
 * Runs to the end in slices, with a checkpoint every `interval` seconds. On Ctrl-C or SIGTERM it makes one, stops, and
 * returns the signal's number. Checkpoints fall between steps, so they do not change the run.
 */
export async function drive(
  run: Simulation,
  observers: readonly Observer[],
  checkpoint: () => void,
  interval: number,
): Promise<number> {
  const { communicator } = run.grid;
  const progress = communicator.rank === 0 ? new Progress(run) : undefined;
  let signal = 0;
  const handlers = Object.entries(SIGNALS).map(
    ([name, number]) =>
      [
        name,
        () => {
          signal = number;
        },
      ] as const,
  );
  for (const [name, handler] of handlers) process.on(name, handler);
  let [sliceEnd, checkpointDue] = [performance.now() + SLICE, performance.now() + 1000 * interval];
  // All ranks must pause after the same step, so they agree on what any of them has noticed.
  const news = new Float64Array(3);
  const watch: Observer = {
    observe() {
      const now = performance.now();
      [news[0], news[1], news[2]] = [signal, Number(now >= checkpointDue), Number(now >= sliceEnd)];
      communicator.reduce("max", news);
      return news[0] + news[1] + news[2] > 0 ? "stop" : undefined;
    },
  };
  try {
    while (!run.run([...observers, watch]).finished) {
      if (news[0] || news[1]) {
        checkpoint();
        checkpointDue = performance.now() + 1000 * interval;
      }
      if (news[0]) return news[0];
      progress?.update();
      await yieldToEvents();
      sliceEnd = performance.now() + SLICE;
    }
    return 0;
  } finally {
    progress?.clear();
    for (const [name, handler] of handlers) process.off(name, handler);
  }
}

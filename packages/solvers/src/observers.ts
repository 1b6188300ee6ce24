import { FluxfoldError, refuseUnknownKeys } from "@fluxfold/errors";
import type { Simulation } from "./simulation.js";

/** Watches a run. With none of `times`, `every` and `everySteps`, it is called at the start and after each step. */
export interface Observer {
  /** Times at which it is called. Steps end on them exactly. */
  readonly times?: readonly number[];
  /** It is called at each multiple of this time, zero included. */
  readonly every?: number;
  /** It is called at each multiple of this number of steps, zero included. */
  readonly everySteps?: number;
  /** Returning `"stop"` ends the call of `run`. */
  observe(run: Simulation): unknown;
}

/** Times that differ by round-off, as 3*0.1 and 0.3 do, are one time. */
const SAME = 1e-13;

/** The step count at which each observer of each run was last called. */
const lastCalls = new WeakMap<Simulation, WeakMap<Observer, number>>();

export class Timetable {
  constructor(
    private readonly run: Simulation,
    private readonly observers: readonly Observer[],
  ) {
    for (const observer of observers) {
      refuseUnknownKeys(observer, ["times", "every", "everySteps", "observe"]);
      const { times = [], every = 1, everySteps = 1 } = observer;
      if (!(every > 0) || !(everySteps >= 1) || !times.every((time) => time >= 0))
        throw new FluxfoldError("an observer's times and intervals must be positive");
    }
  }

  /** An observer's first time from `time` on. */
  private static firstFrom({ times = [], every }: Observer, time: number): number {
    return times.reduce(
      (first, t) => (t >= time ? Math.min(first, t) : first),
      every ? every * Math.ceil(time / every) : Number.POSITIVE_INFINITY,
    );
  }

  nextTime(): number {
    const after = this.run.time * (1 + SAME) || 1e-300;
    return Math.min(...this.observers.map((observer) => Timetable.firstFrom(observer, after)));
  }

  /** Calls the observers that are due, and says whether one of them wants to stop. */
  notify(): boolean {
    const { run } = this;
    const calls = lastCalls.get(run) ?? new WeakMap<Observer, number>();
    lastCalls.set(run, calls);
    let stops = false;
    for (const observer of this.observers) {
      const { times, every, everySteps = times || every ? Number.NaN : 1 } = observer;
      const isDue =
        run.steps % everySteps === 0 || Timetable.firstFrom(observer, run.time * (1 - SAME)) <= run.time * (1 + SAME);
      if (!isDue || calls.get(observer) === run.steps) continue;
      calls.set(observer, run.steps);
      stops = observer.observe(run) === "stop" || stops;
    }
    return stops;
  }
}

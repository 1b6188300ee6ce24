import { FluxfoldError, refuseUnknownKeys } from "@fluxfold/errors";
import type { TimeOptions } from "./problem.js";

/** When something happens in a run. */
export interface Schedule {
  /** Times at which it is called. Steps end on them exactly. */
  readonly times?: readonly number[];
  /** It is called at each multiple of this time, zero included. */
  readonly every?: number;
  /** It is called at each multiple of this number of steps, zero included. */
  readonly everySteps?: number;
}

/** What a timetable needs of a run. */
interface Timed {
  readonly time: number;
  readonly steps: number;
}

interface Watcher<Run> extends Schedule {
  observe(run: Run): unknown;
}

/** Times that differ by round-off, as 3*0.1 and 0.3 do, are one time. The end takes in those a little further off. */
const SAME = 1e-13;
const SAME_AS_END = 1e-12;

/** For each run, a step count and who has been called at it: the observers, and their schedules as text. */
const lastCalls = new WeakMap<Timed, { steps: number; called: Set<Schedule | string> }>();

const scheduleOf = ({ times, every, everySteps }: Schedule): string => JSON.stringify([times, every, everySteps]);

/** Not a number, for one that goes only by the time. */
const stepsBetween = ({ times, every, everySteps }: Schedule): number =>
  everySteps ?? (times || every ? Number.NaN : 1);

function refuseAsync(): never {
  throw new FluxfoldError(
    'run() cannot await an async observer or its promise; return "stop", await once run() has returned, and call run() again',
  );
}

export class Timetable<Run extends Timed> {
  private readonly end: number;

  constructor(
    private readonly run: Run,
    private readonly observers: readonly Watcher<Run>[],
    { start = 0, end = Number.POSITIVE_INFINITY }: TimeOptions = {},
  ) {
    this.end = end;
    for (const observer of observers) {
      refuseUnknownKeys(observer, ["times", "every", "everySteps", "observe"]);
      const { times = [], every = 1, everySteps = 1 } = observer;
      if (!(every > 0) || !(everySteps >= 1) || !times.every((time) => time >= Math.min(start, 0)))
        throw new FluxfoldError("an observer's times and intervals must be positive");
      if (observer.observe?.constructor.name === "AsyncFunction") refuseAsync();
    }
  }

  /** An observer's first time from `time` on. One that only round-off parts from the end is the end. */
  private firstFrom({ times = [], every }: Schedule, time: number): number {
    const first = times.reduce(
      (least, t) => (t >= time ? Math.min(least, t) : least),
      every ? every * Math.ceil(time / every) : Number.POSITIVE_INFINITY,
    );
    return Math.abs(first - this.end) < SAME_AS_END * Math.abs(this.end) ? this.end : first;
  }

  nextTime(): number {
    const { time } = this.run;
    const after = time + SAME * Math.abs(time) || 1e-300;
    return Math.min(...this.observers.map((observer) => this.firstFrom(observer, after)));
  }

  /** The steps that may be taken before one of those that count steps is due. */
  stepsToNext(): number {
    const intervals = this.observers.map(stepsBetween).filter((interval) => !Number.isNaN(interval));
    return Math.min(...intervals.map((interval) => Math.ceil(interval - (this.run.steps % interval))));
  }

  private isDue(observer: Schedule): boolean {
    const { time, steps } = this.run;
    const slack = (time === this.end ? SAME_AS_END : SAME) * Math.abs(time);
    return steps % stepsBetween(observer) === 0 || this.firstFrom(observer, time - slack) <= time + slack;
  }

  /** Calls the observers that are due, and says whether one of them wants to stop. */
  notify(): boolean {
    const { run } = this;
    const last = lastCalls.get(run);
    const called = last?.steps === run.steps ? last.called : new Set<Schedule | string>();
    lastCalls.set(run, { steps: run.steps, called });
    // An observer that is written inside the call of run is a new object each time, so its schedule stands for it.
    const due = this.observers.filter((observer) => this.isDue(observer) && !called.has(scheduleOf(observer)));
    let stops = false;
    for (const observer of due) {
      if (called.has(observer)) continue;
      called.add(observer).add(scheduleOf(observer));
      const answer = observer.observe(run);
      if (typeof (answer as PromiseLike<unknown> | undefined)?.then === "function") {
        // The refusal takes the place of whatever the promise comes to.
        Promise.resolve(answer).catch(() => {});
        refuseAsync();
      }
      stops ||= answer === "stop";
    }
    return stops;
  }
}

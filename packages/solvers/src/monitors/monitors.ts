// One schedule for all the checks that a run makes of itself.
import type { Diagnostic } from "@fluxfold/errors";
import type { Plan } from "@fluxfold/operators";

/** Checks follow the steps 1, 2, 4 and so on, until they are the run's length over this number apart, within these limits. */
const CHECKS_PER_RUN = 8;
const SHORTEST_INTERVAL = 4;
const LONGEST_INTERVAL = 128;

/** A check of the current state. It returns its warnings, and throws what ends the run. */
export interface Monitor {
  /** Everything that a check may run. */
  readonly plans: readonly Plan[];
  /** Whether it is due after every step. */
  readonly everyStep?: boolean;
  /** Whether its last check saw a fast change, so that the next must come soon. */
  readonly isAlert?: boolean;
  /** Takes note of the state from which the first step starts. */
  start?(time: number): void;
  check(time: number): Diagnostic[];
  /** Drops what it has seen of the fields. */
  forget?(): void;
}

export class Monitors {
  private interval = LONGEST_INTERVAL;
  private due = 0;

  constructor(private readonly all: readonly Monitor[]) {}

  get plans(): Plan[] {
    return this.all.flatMap(({ plans }) => plans);
  }

  /** Fits the schedule to a run of about so many steps. */
  expect(steps: number): void {
    this.interval = Math.min(Math.max(Math.round(steps / CHECKS_PER_RUN), SHORTEST_INTERVAL), LONGEST_INTERVAL);
  }

  start(time: number): void {
    for (const monitor of this.all) monitor.start?.(time);
  }

  /** Starts afresh, after the fields have been changed from outside. */
  forget(): void {
    this.due = 0;
    for (const monitor of this.all) monitor.forget?.();
  }

  /** Makes the checks that are due. Growth from round-off may surface only in the last of the steps that are `left`, so they crowd there. */
  check(steps: number, time: number, left: number): Diagnostic[] {
    const isDue = steps >= this.due || left <= 0;
    const warnings = this.all.filter(({ everyStep }) => isDue || everyStep).flatMap((monitor) => monitor.check(time));
    const interval = this.all.some(({ isAlert }) => isAlert)
      ? Math.ceil(this.interval / CHECKS_PER_RUN)
      : this.interval;
    if (isDue) this.due = steps + Math.min(steps, interval, Math.max(left / 2, 2));
    return warnings;
  }
}

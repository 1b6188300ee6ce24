import { constants } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import { terminals } from "./streams.js";

/** What people and batch systems send to end a run. */
export const STOP_SIGNALS = (["SIGINT", "SIGTERM", "SIGHUP", "SIGXCPU", "SIGUSR2"] as const).filter(
  (name) => name in constants.signals,
);

/** Node forgets that nohup has it ignore hang-ups. What shows is that it has no terminal to lose. */
const isDetached = terminals.length === 0;

/** Keeps a computation that is detached from its terminal alive when that closes. */
export function outliveHangUps(): void {
  if (isDetached) process.on("SIGHUP", () => {});
}

/** Takes note of signals. It listens until the process ends, so that a second one cannot cut the saving short. */
export class Signals {
  /** The number of the first signal that asked the run to stop, or 0. */
  stop = 0;
  /** Whether a hang-up has come that does not stop the run. */
  isHungUp = false;

  constructor() {
    for (const name of STOP_SIGNALS) process.on(name, () => this.note(name));
  }

  private note(name: (typeof STOP_SIGNALS)[number]): void {
    if (name === "SIGHUP" && isDetached) this.isHungUp = true;
    else this.stop ||= constants.signals[name];
  }

  /** Lets the signals in that came during a computation. Two turns of the event loop hold one whole poll. */
  async receive(): Promise<void> {
    await nextTurn();
    await nextTurn();
  }
}

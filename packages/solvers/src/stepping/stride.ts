// Takes several steps as one wavefront through the cache. Their checks then come late, so a failure is undone, and met again
// step by step.

import type { Discretisation } from "../discretisation.js";
import type { Ledger } from "../ledger.js";
import { LateBreakdown } from "./breakdown.js";
import type { March } from "./march.js";
import type { CompiledSystem } from "./system.js";

/** The arrays of fewer cells stay in the cache anyway. */
const FEWEST_CELLS = 2 ** 17;
/** The number under which the state at the start is kept. Controls keep theirs under those before it. */
const KEPT = 2;

export class Strides {
  private readonly mayPay: boolean;
  /** The step from which on they are tried again, after a failure. */
  private pausedUntil = 0;

  constructor(
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
    private readonly ledger: Ledger,
    private readonly march: March,
  ) {
    const { grid, runner } = discretisation;
    // Threads would wait for each other at every few rows, which costs more than the cache saves.
    const isAlone = grid.communicator.size === 1 && runner.machine.threads === 1;
    const isPlain = system.isPlain && !march.isImplicit && !march.until && !grid.motion;
    this.mayPay = isAlone && grid.cells >= FEWEST_CELLS && isPlain;
  }

  /** A function that takes the run back to where it is now, given that the current state stays as it is. */
  private undoer(): () => void {
    const { system, ledger, march } = this;
    const { current, stages } = system;
    const { steps, controller } = march;
    const { proposal } = controller;
    const lists = [ledger.sums.state, ledger.bySide.state, march.clock.state, ...Object.values(controller.lists)];
    const saved = lists.map((live) => [live, live.slice()]);
    return () => {
      system.accept(current);
      current.account.fill(0);
      system.stages = stages;
      march.steps = steps;
      controller.proposal = proposal;
      for (const [live, before] of saved) live.set(before);
    };
  }

  /** Takes at least one step and at most `most`, which go no further than the time `stop`. */
  take(stop: number, most: number): void {
    const { system, march } = this;
    const { machine } = this.discretisation.runner;
    if (!this.mayPay || march.steps < this.pausedUntil) {
      march.step(stop);
      return;
    }
    const undo = this.undoer();
    const start = system.current;
    const first = march.steps;
    try {
      machine.deferring(() => {
        march.step(stop);
        while (march.steps < first + most && march.time < stop && !march.isFinished && machine.awaitsMore) {
          if (march.steps === first + 1) system.keep(start, KEPT);
          march.step(stop);
        }
      });
    } catch (error) {
      if (!(error instanceof LateBreakdown)) throw error;
      this.pausedUntil = march.steps + 1;
      undo();
      march.step(stop);
    }
  }
}

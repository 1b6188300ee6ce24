import { short } from "@fluxfold/errors";
import type { Simulation } from "@fluxfold/solvers";

const WIDTH = 30;
/** Milliseconds before the bar appears, and between its redrawings on a terminal and in a log. */
const QUIET = 1000;
const ON_TERMINAL = 200;
const IN_LOG = 10_000;

/** A progress bar on standard error, for work that takes a while. */
export class ProgressBar {
  private readonly start = performance.now();
  private due = QUIET;

  /** Draws the bar if it is due. `describe` gets the milliseconds since the start. */
  show(share: number, describe: (elapsed: number) => string): void {
    const elapsed = performance.now() - this.start;
    if (elapsed < this.due) return;
    const { isTTY, columns } = process.stderr;
    this.due = elapsed + (isTTY ? ON_TERMINAL : IN_LOG);
    const line = `[${"#".repeat(Math.floor(WIDTH * share)).padEnd(WIDTH, ".")}] ${Math.floor(100 * share)}%  ${describe(elapsed)}`;
    // A line that wraps could not be drawn over.
    process.stderr.write(isTTY ? `\r\x1b[K${line.slice(0, columns ? columns - 1 : undefined)}` : `${line}\n`);
  }

  clear(): void {
    if (process.stderr.isTTY && this.due > QUIET) process.stderr.write("\r\x1b[K");
  }
}

/** That of a run. */
export class Progress extends ProgressBar {
  private readonly initial: number;

  constructor(private readonly run: Simulation) {
    super();
    this.initial = run.progress;
  }

  update(): void {
    const { progress, time, steps } = this.run;
    if (progress === this.initial) return;
    this.show(progress, (elapsed) => {
      const left = Math.round((elapsed * (1 - progress)) / (progress - this.initial) / 1000);
      return `step ${steps}  t = ${short(time)}  ${left} s left`;
    });
  }
}

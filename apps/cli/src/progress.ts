import { short } from "@fluxfold/errors";
import type { Simulation } from "@fluxfold/solvers";

const WIDTH = 30;
/** Milliseconds before the bar appears, and between its redrawings on a terminal and in a log. */
const QUIET = 1000;
const ON_TERMINAL = 200;
const IN_LOG = 10_000;

/** A progress bar on standard error, for runs that take a while. */
export class Progress {
  private readonly start = performance.now();
  private readonly initial: number;
  private due = QUIET;

  constructor(private readonly run: Simulation) {
    this.initial = run.progress;
  }

  update(): void {
    const { progress, time, steps } = this.run;
    const elapsed = performance.now() - this.start;
    if (elapsed < this.due || progress === this.initial) return;
    const { isTTY } = process.stderr;
    this.due = elapsed + (isTTY ? ON_TERMINAL : IN_LOG);
    const left = Math.round((elapsed * (1 - progress)) / (progress - this.initial) / 1000);
    const line = `[${"#".repeat(Math.floor(WIDTH * progress)).padEnd(WIDTH, ".")}] ${Math.floor(100 * progress)}%  step ${steps}  t = ${short(time)}  ${left} s left`;
    process.stderr.write(isTTY ? `\r\x1b[K${line}` : `${line}\n`);
  }

  clear(): void {
    if (process.stderr.isTTY && this.due > QUIET) process.stderr.write("\r\x1b[K");
  }
}

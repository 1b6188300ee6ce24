import type { Simulation } from "@fluxfold/solvers";
import { tell } from "./streams.js";
import { printable } from "./table.js";

/** Says something on a line of its own, in the place of any progress bar. */
export function notify(line: string): void {
  tell(`${process.stderr.isTTY ? "\r\x1b[K" : ""}${printable(line)}`);
}

/** A function that prints each warning of some runs once. A run's list may grow while it steps. */
export function warningPrinter(): (run: Simulation) => void {
  const printed = new Set<string>();
  return ({ grid, warnings }) => {
    for (const warning of warnings) {
      if (grid.communicator.rank === 0 && !printed.has(warning)) notify(`warning: ${warning}`);
      printed.add(warning);
    }
  };
}

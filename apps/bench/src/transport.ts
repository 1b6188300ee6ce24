// Error against time for transport on the cubed sphere, from launch to result.
import { join } from "node:path";
import type { Report } from "@fluxfold/solvers";
import { figure, inTurns, median, medianRatio, table } from "./figures.js";
import { execute } from "./measure.js";
import type { Peers } from "./peers.js";

interface Entry {
  readonly scheme: "mp9" | "weno5" | "mc";
  readonly cells: number;
}

/** The first entry of a study is the one that the others are measured against. */
const STUDIES: readonly { readonly file: string; readonly field: string; readonly entries: readonly Entry[] }[] = [
  {
    file: "filaments",
    field: "bells",
    entries: [
      { scheme: "mp9", cells: 54 },
      { scheme: "mp9", cells: 36 },
      { scheme: "weno5", cells: 84 },
      { scheme: "mc", cells: 84 },
    ],
  },
  {
    file: "narrow-tensor",
    field: "T",
    entries: [
      { scheme: "mp9", cells: 32 },
      { scheme: "mp9", cells: 24 },
      { scheme: "weno5", cells: 48 },
      { scheme: "mc", cells: 96 },
    ],
  },
];

function timed(root: string, file: string, { scheme, cells }: Entry): { seconds: number; report: Report } {
  const settings = [`grid.cells=${cells}`, `scheme.reconstruction=${scheme}`].flatMap((entry) => ["--set", entry]);
  const args = ["run", `test-fixtures/cases/sharp/${file}.yaml`, "--json", "--threads", "1", ...settings];
  const start = performance.now();
  const report = JSON.parse(execute(process.execPath, [join(root, "dist/cli.js"), ...args]));
  return { seconds: (performance.now() - start) / 1000, report };
}

/** With another build, that one runs the older schemes. */
export function transport(rounds: number, { other = "." }: Peers): string {
  const rows = STUDIES.flatMap(({ file, field, entries }) => {
    const contenders = entries.map((entry) => () => timed(entry.scheme === "mp9" ? "." : other, file, entry));
    // These runs fill the cache of kernels.
    const reports = contenders.map((run) => run().report);
    const times = inTurns(rounds, contenders).map((runs) => runs.map(({ seconds }) => seconds));
    return entries.map(({ scheme, cells }, n) => {
      const error = reports[n].fields[field].error?.l2 ?? Number.NaN;
      return [file, scheme, cells, reports[n].stages, error, median(times[n]), figure(medianRatio(times[n], times[0]))];
    });
  });
  return table(["case", "scheme", "cells an edge", "stages", "l2 error", "seconds", "against the first"], rows);
}

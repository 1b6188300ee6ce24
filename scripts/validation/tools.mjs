// What the benchmarks share: running a case, and printing figures.
import { fileURLToPath } from "node:url";
import { loadCaseFile } from "../../dist/index.js";

/** Runs one of the cases with some overrides, and returns what `measure` makes of the finished run. */
export async function measured(name, settings, measure) {
  const file = fileURLToPath(new URL(`cases/${name}.yaml`, import.meta.url));
  const set = Object.entries(settings).map(([key, value]) => `${key}=${value}`);
  const run = (await loadCaseFile(file, { set })).createSimulation({ threads: 1 }).run();
  try {
    if (run.warnings.length > 0) throw new Error(`${name} with ${set.join(", ")}: ${run.warnings.join("; ")}`);
    return measure(run);
  } finally {
    run.dispose();
  }
}

export const small = (value) => (value === 0 ? "0" : value.toExponential(1));

export function table(heading, rows) {
  return [heading, heading.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** The heading of the columns that `study` fills for every benchmark. */
export const ERRORS = ["cells", "l1", "order", "l2", "max"];

/** One row for each count of cells along an axis: a field's errors, and then what `more` makes of the report and the run. */
export async function study({ name, field, counts, settings = {}, more = () => [] }) {
  const rows = [];
  let last;
  for (const cells of counts) {
    const row = await measured(name, { ...settings, "grid.cells": cells }, (run) => {
      const report = run.report();
      const { l1, l2, linf } = report.fields[field].error;
      const order = last ? (Math.log(last.l1 / l1) / Math.log(cells / last.cells)).toFixed(1) : "";
      last = { l1, cells };
      return [run.grid.shape.join(" × "), small(l1), order, small(l2), small(linf), ...more(report, run)];
    });
    rows.push(row);
  }
  return rows;
}

/** The rows of a study for each of some named settings, with the name in front. */
export async function studies(variants, options) {
  const rows = [];
  for (const [label, own] of Object.entries(variants))
    for (const row of await study({ ...options, ...own })) rows.push([label, ...row]);
  return rows;
}

export const by = (reconstruction, more = {}) => ({ settings: { "scheme.reconstruction": reconstruction, ...more } });

/** The largest change of a conserved total, relative to its size. */
export const driftOf = ({ initial, final, scale }) => small(Math.abs(final - initial) / scale);

// What the benchmarks share: running a case, and printing figures.
import { fileURLToPath } from "node:url";
import { loadCaseFile } from "../../dist/index.js";

/** Runs one of the cases with some overrides, and returns what `measure` makes of the finished run. */
export async function measured(name, settings, measure = (run) => run.report()) {
  const file = fileURLToPath(new URL(`cases/${name}.yaml`, import.meta.url));
  const set = Object.entries(settings).map(([key, value]) => `${key}=${value}`);
  const run = (await loadCaseFile(file, { set })).createSimulation().run();
  try {
    if (run.warnings.length > 0) throw new Error(`${name} with ${set.join(", ")}: ${run.warnings.join("; ")}`);
    return measure(run);
  } finally {
    run.dispose();
  }
}

export const small = (value) => (value === 0 ? "0" : value.toExponential(1));

export const norms = ({ l1, l2, linf }) => [l1, l2, linf].map(small);

/** The order from an error on half as many cells along each axis. */
export const orderOf = (coarse, fine) => (coarse === undefined ? "" : Math.log2(coarse / fine).toFixed(1));

export function table(heading, rows) {
  return [heading, heading.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

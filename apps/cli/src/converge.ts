import { short } from "@fluxfold/errors";
import { type Case, type Convergence, converge, type Extrapolation } from "@fluxfold/runtime";
import { loadCaseFile } from "@fluxfold/runtime/node";
import type { Command } from "commander";
import { type CommonOptions, collect, command, numeric, runtimeFor, withRunOptions } from "./options.js";
import { checkPlotPath, savePlot } from "./plots.js";
import { outliveHangUps } from "./signals.js";
import { printResult } from "./streams.js";
import { scientific, table } from "./table.js";
import { warningPrinter } from "./warnings.js";

const NORMS = ["l1", "l2", "linf"] as const;
const AGAINST = { exact: "its exact solution", finer: "the next finer run" };

function verdictOn({ isReliable, reason, order, value, uncertainty = 0 }: Extrapolation): string {
  const observed = order === undefined ? "" : `; observed order ${order.toFixed(2)}`;
  if (!isReliable) return `the grids are not yet fine enough to tell: ${reason}${observed}. Add a level`;
  return `extrapolated ${short(value, 8)} ± ${short(uncertainty, 2)}${observed}`;
}

function tables(study: Convergence): string {
  return Object.entries(study)
    .map(([name, { against, levels, limit }]) => {
      if (limit && against === "finer") {
        const values = levels.map(({ cells, value = Number.NaN }) => [String(cells), short(value, 10)]);
        return `${name}\n${table([["cells", "value"], ...values], 0)}\n${verdictOn(limit)}`;
      }
      const rows = levels
        .filter(({ error }) => error)
        .map(({ cells, error, order }) => [
          String(cells),
          ...NORMS.flatMap((norm) => [scientific(error?.[norm]), order?.[norm].toFixed(2) ?? ""]),
        ]);
      const header = ["cells", "l1 error", "order", "l2 error", "order", "max error", "order"];
      return `${name}, against ${AGAINST[against]}\n${table([header, ...rows], 0)}`;
    })
    .join("\n\n");
}

interface ConvergeFlags extends CommonOptions {
  readonly levels: number;
  readonly save?: string[];
}

/** The errors go over the geometric mean of the cell counts along the axes, so that their slope is the order. */
function saveErrors(path: string, study: Convergence, { title, grid }: Case): Promise<void> {
  const dimension = grid.resolved.length;
  const fields = Object.entries(study)
    .filter(([, { levels }]) => levels.some(({ error }) => error))
    .map(([name, { against, levels }]) => ({
      name,
      against: AGAINST[against],
      rows: levels.flatMap(({ cells, error }) => (error ? [{ ...error, cells: cells ** (1 / dimension) }] : [])),
    }));
  const across = ["cells", "√cells", "∛cells"][dimension - 1];
  return savePlot(path, ({ drawErrors }, format) => drawErrors(fields, across, title, format));
}

async function study(file: string, flags: ConvergeFlags): Promise<void> {
  const { levels, set, json, backend, threads, plugin, save = [] } = flags;
  outliveHangUps();
  for (const path of save) checkPlotPath(path);
  const { runtime } = await runtimeFor({ plugin });
  const warn = warningPrinter();
  let coarsest: Case | undefined;
  const result = await converge(
    async (refine) => {
      const create = async (shrinkStep: number) => {
        const loaded = await loadCaseFile(runtime, file, { set, refine, shrinkStep });
        coarsest ??= loaded;
        return loaded.createSimulation({ backend, threads });
      };
      // A given step shrinks with the cells, and with their square if it would otherwise be unstable.
      let run = await create(refine);
      if (refine > 1 && run.diagnostics.some(({ code }) => code === "unstable-step")) {
        run.dispose();
        run = await create(refine ** 2);
      }
      try {
        return run.run();
      } finally {
        warn(run);
      }
    },
    { levels },
  );
  printResult(json ? JSON.stringify(result, null, 2) : tables(result));
  for (const path of save) await saveErrors(path, result, coarsest as Case);
}

export function addConverge(program: Command): void {
  withRunOptions(
    command(
      program,
      "converge <case>",
      "measure errors and orders on finer and finer grids",
      "fluxfold converge ring.yaml --levels 4 --save errors.png",
    ),
  )
    .option("--levels <count>", "the number of grids, each twice as fine as the last", numeric, 3)
    .option("--save <file>", "plot the errors as a .png or .svg file; may be repeated", collect)
    .action(study);
}

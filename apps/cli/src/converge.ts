import { type Convergence, converge } from "@fluxfold/runtime";
import { loadCaseFile } from "@fluxfold/runtime/node";
import type { Command } from "commander";
import { type CommonOptions, command, numeric, runtimeFor, withRunOptions } from "./options.js";
import { outliveHangUps } from "./signals.js";
import { printResult } from "./streams.js";
import { scientific, table } from "./table.js";
import { warningPrinter } from "./warnings.js";

const NORMS = ["l1", "l2", "linf"] as const;

function tables(study: Convergence): string {
  return Object.entries(study)
    .map(([name, { against, levels }]) => {
      const rows = levels
        .filter(({ error }) => error)
        .map(({ cells, error, order }) => [
          String(cells),
          ...NORMS.flatMap((norm) => [scientific(error?.[norm]), order?.[norm].toFixed(2) ?? ""]),
        ]);
      const header = ["cells", "l1 error", "order", "l2 error", "order", "max error", "order"];
      return `${name}, against ${against === "exact" ? "its exact solution" : "the next finer run"}\n${table([header, ...rows], 0)}`;
    })
    .join("\n\n");
}

export function addConverge(program: Command): void {
  withRunOptions(
    command(
      program,
      "converge <case>",
      "measure errors and orders on finer and finer grids",
      "fluxfold converge ring.yaml --levels 4",
    ),
  )
    .option("--levels <count>", "the number of grids, each twice as fine as the last", numeric, 3)
    .action(
      async (file: string, { levels, set, json, backend, threads, plugin }: CommonOptions & { levels: number }) => {
        outliveHangUps();
        const { runtime } = await runtimeFor({ plugin });
        const warn = warningPrinter();
        const study = await converge(
          async (refine) => {
            const create = async (shrinkStep: number) =>
              (await loadCaseFile(runtime, file, { set, refine, shrinkStep })).createSimulation({ backend, threads });
            // A given step shrinks with the cells, and with their square if it would otherwise be unstable.
            let run = await create(refine);
            if (refine > 1 && run.warnings.some((warning) => /\bdt\b/.test(warning))) {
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
        printResult(json ? JSON.stringify(study, null, 2) : tables(study));
      },
    );
}

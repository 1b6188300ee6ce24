import type { Command } from "commander";
import { type ChartFlags, chartFrom, withChartOptions } from "./charts.js";
import { command, numeric, runtimeFor } from "./options.js";
import { printResult } from "./streams.js";

interface CheckFlags extends ChartFlags {
  readonly seed?: number;
  readonly effort?: number;
  readonly only?: string;
}

export function addCheck(program: Command): void {
  withChartOptions(
    command(
      program,
      "check <chart-or-case>",
      "test the laws of geometry and conservation on a chart, or on a case",
      "fluxfold check my-chart --plugin ./my-chart.mjs",
    ),
  )
    .option("--seed <number>", "draw other samples, or replay a failure (default: 1)", numeric)
    .option("--effort <factor>", "multiply the number of samples", numeric)
    .option("--only <text>", "check only the laws with this in their name")
    .option("--json", "print the result as JSON")
    .action(async (argument: string, flags: CheckFlags) => {
      // Only this command needs fast-check.
      const kit = await import("@fluxfold/conformance");
      const { runtime } = await runtimeFor(flags);
      const { chart, loaded } = await chartFrom(runtime, argument, flags);
      const options = { runtime, seed: flags.seed, effort: flags.effort, only: flags.only };
      const result = loaded ? kit.checkCase(loaded, options) : kit.checkChart(chart, options);
      printResult(flags.json ? JSON.stringify(result, null, 2) : kit.formatConformance(result));
      process.exitCode = Number(!result.passed);
    });
}

import type { Conformance } from "@fluxfold/conformance";
import type { Command } from "commander";
import { type ChartFlags, chartFrom, withChartOptions } from "./charts.js";
import { command, numeric, runtimeFor } from "./options.js";
import { ProgressBar } from "./progress.js";
import { printResult } from "./streams.js";

interface CheckFlags extends ChartFlags {
  readonly seed?: number;
  readonly effort?: number;
  readonly only?: string;
  readonly path?: string;
}

/** A word as a POSIX shell must be given it. */
const quoted = (word: string): string => (/^[\w./:=@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** The result, with commands that replay its failures in the place of code. */
function withCommands(
  result: Conformance,
  argument: string,
  { plugin = [], parameter = [], effort }: CheckFlags,
): Conformance {
  const words = [
    argument.startsWith("-") ? `./${argument}` : argument,
    ...plugin.flatMap((name) => ["--plugin", name]),
    ...parameter.flatMap((setting) => ["--parameter", setting]),
    ...(effort === undefined ? [] : ["--effort", String(effort)]),
    ...["--seed", String(result.seed)],
  ];
  const results = result.results.map((own) => {
    if (!own.path) return own;
    return {
      ...own,
      replay: ["fluxfold", "check", ...words, "--only", own.law, "--path", own.path].map(quoted).join(" "),
    };
  });
  return { ...result, results };
}

export function addCheck(program: Command): void {
  withChartOptions(
    command(
      program,
      "check <chart-or-case>",
      "test the laws of geometry and conservation on a chart, or those and the order of convergence of a case",
      "fluxfold check my-chart --plugin ./my-chart.mjs",
    ),
  )
    .option("--seed <number>", "draw other samples, or replay a failure (default: 1)", numeric)
    .option("--effort <factor>", "multiply the number of samples", numeric)
    .option("--only <text>", "check only the laws with this in their name")
    .option("--path <steps>", "go straight to the counterexample of a failure, with its --seed and its law as --only")
    .option("--json", "print the result as JSON")
    .action(async (argument: string, flags: CheckFlags) => {
      // Only this command needs fast-check.
      const kit = await import("@fluxfold/conformance");
      const { runtime } = await runtimeFor(flags);
      const { chart, loaded } = await chartFrom(runtime, argument, flags);
      const bar = new ProgressBar();
      const onProgress = (law: string, done: number, count: number): void =>
        bar.show(done / count, () => `law ${done + 1} of ${count}: ${law}`);
      const options = {
        runtime,
        seed: flags.seed,
        effort: flags.effort,
        only: flags.only,
        path: flags.path,
        onProgress,
      };
      const found = loaded ? await kit.verifyCase(loaded, options) : kit.checkChart(chart, options);
      const result = withCommands(found, argument, flags);
      bar.clear();
      printResult(flags.json ? JSON.stringify(result, null, 2) : kit.formatConformance(result));
      process.exitCode = Number(!result.passed);
    });
}

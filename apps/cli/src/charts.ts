import { existsSync } from "node:fs";
import { FluxfoldError, LIMITS } from "@fluxfold/errors";
import { CHARTS, type Chart } from "@fluxfold/geometry";
import { readBytes } from "@fluxfold/io/node";
import { type Case, CaseSource, type ChartSource, type Runtime, readChartFile } from "@fluxfold/runtime";
import { filesBeside, loadCaseFile } from "@fluxfold/runtime/node";
import type { Command } from "commander";
import { type CommonOptions, collect, command, runtimeFor, withPlugins } from "./options.js";
import { print } from "./streams.js";
import { printable, table } from "./table.js";

export interface ChartFlags extends CommonOptions {
  readonly parameter?: string[];
}

export const withChartOptions = (target: Command): Command =>
  withPlugins(target).option("--parameter <name=value>", "set a parameter of the chart; may be repeated", collect);

/** The chart that an argument means: a name, a chart file, a mesh, or the chart of a case. */
export async function chartFrom(
  runtime: Runtime,
  argument: string,
  flags: ChartFlags,
  gridOnly = false,
): Promise<{ chart: Chart; loaded?: Case; source?: ChartSource }> {
  const settings = flags.parameter ?? [];
  if (settings.some((setting) => !setting.includes("=")))
    throw new FluxfoldError("write --parameter name=value, as in radius=2");
  const data =
    /\.(ya?ml|json)$/i.test(argument) && existsSync(argument)
      ? new CaseSource(readBytes(argument, LIMITS.caseBytes), argument).data
      : undefined;
  if (Object.keys(data ?? {}).some((key) => key.toLowerCase() === "grid")) {
    const loaded = await loadCaseFile(runtime, argument, {
      set: settings.map((setting) => `grid.parameters.${setting}`),
      gridOnly,
    });
    return { chart: loaded.grid.chart, loaded };
  }
  const { chart, locate } = await readChartFile(argument, filesBeside("."));
  try {
    return {
      source: chart,
      chart: runtime.createChart(chart, Object.fromEntries(settings.map((setting) => setting.split("=", 2)))),
    };
  } catch (error) {
    const located = locate(error);
    throw located instanceof FluxfoldError && !located.place.file ? new FluxfoldError(located.reason) : located;
  }
}

export function addCharts(program: Command): void {
  withPlugins(command(program, "charts", "list the charts", "fluxfold charts --plugin ./my-chart.mjs")).action(
    async (flags: CommonOptions) => {
      const rows = (await runtimeFor(flags)).runtime.registry
        .all(CHARTS)
        .map(({ name, coordinates, parameters = {}, description = "" }) => {
          const defaults = Object.entries(parameters).map(([key, value]) => `${key} = ${value}`);
          return [name, coordinates.join(", "), defaults.join(", "), description].map(printable);
        });
      print(table([["name", "coordinates", "parameters", ""], ...rows], 4));
    },
  );
}

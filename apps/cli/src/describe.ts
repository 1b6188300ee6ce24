import { FluxfoldError, short } from "@fluxfold/errors";
import { describeChart } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import type { ChartSource, Runtime } from "@fluxfold/runtime";
import type { Command } from "commander";
import { type ChartFlags, chartFrom, withChartOptions } from "./charts.js";
import { describeBlocks, describeFreeSides } from "./describe-grid.js";
import { describeTopology } from "./describe-topology.js";
import { command, runtimeFor } from "./options.js";
import { print } from "./streams.js";
import { notify } from "./warnings.js";

function gridOfMesh(runtime: Runtime, chart: ChartSource, file: string): Grid {
  try {
    return runtime.createGrid({ chart });
  } catch (error) {
    throw error instanceof FluxfoldError ? error.amended(error.reason, { file }) : error;
  }
}

async function describe(argument: string, flags: ChartFlags): Promise<void> {
  const { runtime } = await runtimeFor(flags);
  const { chart, loaded, source = chart } = await chartFrom(runtime, argument, flags, true);
  const isMesh = chart.parts.cells !== undefined;
  const grid = loaded?.grid ?? (isMesh ? gridOfMesh(runtime, source, argument) : undefined);
  const parts = isMesh ? [] : [describeChart(chart)];
  if (grid?.chart.moves) parts.push(`the chart moves; the figures of its grid are those at t = ${short(chart.time)}`);
  if (grid && (isMesh || chart.panels > 1)) parts.push(describeBlocks(grid));
  else if (grid?.sides.some(({ label, isInner }) => label && !isInner)) parts.push(describeFreeSides(grid));
  if (grid) parts.push(...describeTopology(grid));
  print(parts.join("\n\n"));
  for (const { message } of grid?.topology.warnings ?? []) notify(`warning: ${message}`);
}

export function addDescribe(program: Command): void {
  withChartOptions(
    command(
      program,
      "describe <chart>",
      "print a chart's metric and curvature, or a mesh's blocks, joins, sides and quality",
      "fluxfold describe torus --parameter major=3",
    ),
  ).action(describe);
}

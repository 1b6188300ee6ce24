import { FluxfoldError, type Path, refuseUnknownKeys, within } from "@fluxfold/errors";
import type { ChartFormulas } from "@fluxfold/geometry";
import { readCsv, readNpy, readPlot3d } from "@fluxfold/io";
import type { CellData, Grid } from "@fluxfold/mesh";
import type { ChartSource } from "../runtime.js";
import type { CaseFiles } from "./files.js";
import { type CaseData, checkVersion } from "./schema.js";
import { CaseSource } from "./source.js";

const endingOf = (path: string): string => /\.([^./\\]+)$/.exec(path)?.[1].toLowerCase() ?? "";

function need(files: CaseFiles | undefined, path: string): CaseFiles {
  if (files) return files;
  throw new FluxfoldError(`the file ${path} cannot be reached from here; write its contents into the case`);
}

/** A chart's name stands for itself. A path leads to a chart in YAML or JSON, or else to a PLOT3D mesh. */
export function readChartFile(
  chart: CaseData["grid"]["chart"],
  files?: CaseFiles,
): { chart: ChartSource; locate(error: unknown): unknown } {
  if (typeof chart !== "string" || !/[./\\]/.test(chart))
    return { chart: chart as ChartSource, locate: (error) => error };
  const [file, content] = within(
    ["grid", "chart"],
    () => [need(files, chart).resolve(chart), need(files, chart).read(chart)] as const,
  );
  if (!["yaml", "yml", "json"].includes(endingOf(chart))) {
    const isOwn = (error: unknown): error is FluxfoldError =>
      error instanceof FluxfoldError && error.place.path?.[1] === "chart";
    return {
      chart: { nodes: readPlot3d(content, file) },
      locate: (error) => (isOwn(error) ? new FluxfoldError(error.reason, { file }) : error),
    };
  }
  const source = new CaseSource(content, file);
  try {
    checkVersion(source.data, "chart");
  } catch (error) {
    throw source.locate(error);
  }
  const { version: _, ...formulas } = (source.data ?? {}) as ChartFormulas & { version?: number };
  return { chart: formulas, locate: (error) => source.locate(error, ["grid", "chart"]) };
}

/** Values in a file: `{file}`, with the `name` that they have there, and for a result, the `time`. */
export interface FileValue {
  readonly file: string;
  readonly name?: string;
  readonly time?: number | string;
}

export const isFileValue = (value: unknown): value is FileValue =>
  typeof value === "object" && value !== null && "file" in value;

/** Opens the file of a value. The function that it returns reads it for a grid. */
export async function openValue(
  value: FileValue,
  path: Path,
  files?: CaseFiles,
): Promise<(grid: Grid, name: string, time?: number) => CellData> {
  refuseUnknownKeys(value, ["file", "name", "time"], path);
  const file = String(value.file);
  const ending = endingOf(file);
  const host = within(path, () => need(files, file));
  if (ending === "nc") {
    const result = await host.openResult(file);
    return (grid, name, time) => result.read(grid, name, time);
  }
  if (value.time !== undefined)
    throw new FluxfoldError("only a NetCDF result has several times", { path: [...path, "time"] });
  if (ending === "npy") return (grid) => readNpy(host.read(file), host.resolve(file), grid);
  if (["csv", "tsv", "txt"].includes(ending))
    return (grid, name) => readCsv(host.read(file), host.resolve(file), grid, name);
  throw new FluxfoldError(`values can be read from .csv, .npy and .nc files, not from "${file}"`, {
    path: [...path, "file"],
  });
}

import { FluxfoldError } from "@fluxfold/errors";
import {
  type DataName,
  type Frames,
  type NetcdfFile,
  netcdfFrames,
  type Provenance,
  type ReadOptions,
  textOf,
} from "@fluxfold/io";
import type { Grid } from "@fluxfold/mesh";
import { type CaseFiles, namesAFile } from "./files.js";
import type { CaseHost } from "./host.js";

/** Opens a value of one file for a grid. */
export type ValueReader = (grid: Grid, name: DataName, options: ReadOptions) => Frames;

function storedCase(file: NetcdfFile): { refine?: number; case?: { grid?: { chart?: unknown } } } | undefined {
  try {
    return JSON.parse(textOf(file.attributes, "case") ?? "") ?? undefined;
  } catch {
    return undefined;
  }
}

/** The grid of the case that a result holds. `files` are those beside the result. */
export async function storedGrid(runtime: CaseHost, file: NetcdfFile, files: CaseFiles): Promise<Grid | undefined> {
  const stored = storedCase(file);
  if (!stored?.case) return undefined;
  const options = { file: file.path, refine: stored.refine, files, gridOnly: true };
  return (await runtime.loadCase(JSON.stringify(stored.case), options)).grid;
}

/** A chart that needs a plugin or a file may be out of reach. The result's saved positions then serve. */
async function ifPossible<T>(make: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await make();
  } catch (error) {
    if (error instanceof FluxfoldError) return undefined;
    throw error;
  }
}

export async function netcdfReader(
  runtime: CaseHost,
  file: NetcdfFile,
  stored: () => Promise<Grid | undefined>,
  isTarget = false,
): Promise<ValueReader> {
  const name = textOf(file.attributes, "chart");
  const source = storedCase(file)?.case?.grid?.chart;
  const provenance: Provenance = {
    grid: await ifPossible(stored),
    isTarget,
    mayHaveChanged: namesAFile(source),
    chart: name ? await ifPossible(() => runtime.createChart(name)) : undefined,
  };
  return (grid, value, options) => netcdfFrames(file, grid, value, { ...options, provenance });
}

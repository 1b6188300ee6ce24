import { FluxfoldError, type Path, refuseUnknownKeys, within } from "@fluxfold/errors";
import type { ChartFormulas } from "@fluxfold/geometry";
import { cellByCell, type DataName, type ReadOptions, readNpy, TimeSeries, tableFrames } from "@fluxfold/io";
import type { Grid } from "@fluxfold/mesh";
import { canonicalName } from "@fluxfold/symbolic";
import type { ChartSource } from "../grid-options.js";
import { FILE_KEYS, type FileValue, isFileValue, withBoundaryFiles } from "./file-value.js";
import { type CaseFiles, namesAFile } from "./files.js";
import type { CaseHost } from "./host.js";
import { readMeshFile } from "./mesh-file.js";
import { netcdfReader, storedGrid, type ValueReader } from "./netcdf-values.js";
import { type CaseData, checkVersion } from "./schema.js";
import { CaseSource } from "./source.js";

const endingOf = (path: string): string => /\.([^./\\]+)$/.exec(path)?.[1].toLowerCase() ?? "";

function need(files: CaseFiles | undefined, path: string): CaseFiles {
  if (files) return files;
  throw new FluxfoldError(`the file ${path} cannot be reached from here; write its contents into the case`);
}

/**
 * A chart's name stands for itself. A path leads to a chart in YAML or JSON, or else, whatever its ending, to a
 * mesh. So does `{file, dimension}`.
 */
export async function readChartFile(
  chart: CaseData["grid"]["chart"],
  files?: CaseFiles,
): Promise<{ chart: ChartSource; locate(error: unknown): unknown }> {
  if (!namesAFile(chart)) return { chart: chart as ChartSource, locate: (error) => error };
  const entry: Record<string, unknown> = typeof chart === "string" ? { file: chart } : chart;
  const path = String(entry.file);
  const isMesh = !["yaml", "yml", "json"].includes(endingOf(path));
  refuseUnknownKeys(entry, isMesh ? ["file", "dimension"] : ["file"], ["grid", "chart"]);
  const host = within(["grid", "chart"], () => need(files, path));
  if (isMesh) return readMeshFile(host, path, entry.dimension ?? undefined);
  const source = new CaseSource(host.read(path), host.resolve(path));
  try {
    checkVersion(source.data, "chart");
  } catch (error) {
    throw source.locate(error);
  }
  const { version: _, ...formulas } = (source.data ?? {}) as ChartFormulas & { version?: number };
  return { chart: formulas, locate: (error) => source.locate(error, ["grid", "chart"]) };
}

/** Opens the file's value for a name of the case. */
export type FileReader = (grid: Grid, name: string, options: ReadOptions) => TimeSeries;

const NETCDF_ENDINGS = ["nc", "nc3", "nc4", "cdf", "netcdf"];
const TABLE_ENDINGS = ["csv", "tsv", "tab", "txt", "dat"];

function readName(name: unknown, path: Path): DataName | undefined {
  if (name === undefined || name === null) return undefined;
  if (typeof name !== "object") return String(name);
  const parts = Object.entries(name);
  if (Array.isArray(name) || parts.length === 0 || parts.some(([, part]) => typeof part === "object"))
    throw new FluxfoldError("a name is needed here, or those of a vector's parts, as in {east: u, north: v}", { path });
  return Object.fromEntries(parts.map(([key, part]) => [canonicalName(key.trim()), String(part)]));
}

async function openValue(runtime: CaseHost, value: FileValue, path: Path, files?: CaseFiles): Promise<ValueReader> {
  const file = String(value.file);
  const ending = endingOf(file);
  const host = within(path, () => need(files, file));
  // The run must know all its inputs before it first reads one.
  const shown = host.resolve(file);
  if (NETCDF_ENDINGS.includes(ending)) {
    const netcdf = await host.openNetcdf(file);
    return netcdfReader(runtime, netcdf, () => storedGrid(runtime, netcdf, host.beside(file)));
  }
  if (TABLE_ENDINGS.includes(ending))
    return (grid, name, options) => tableFrames(host.read(file), shown, grid, name, options);
  if (ending !== "npy") {
    const reason = `values can be read from .csv, .npy and .nc files, not from "${file}"`;
    throw new FluxfoldError(reason, { path: [...path, "file"] });
  }
  if (value.time !== undefined) throw new FluxfoldError("a .npy file has no times", { path: [...path, "time"] });
  if (value.select !== undefined)
    throw new FluxfoldError("a .npy file has no further dimensions", { path: [...path, "select"] });
  if (typeof readName(value.name, path) === "object")
    throw new FluxfoldError("a .npy file holds one array, whose parts have no names", { path: [...path, "name"] });
  return (grid, name, options) => ({
    file: shown,
    name: String(name),
    times: new Float64Array(0),
    units: {},
    precision: 0,
    read: () => cellByCell(shown, readNpy(host.read(file), shown, grid, options.fill !== undefined), options),
  });
}

/** Opens the file of each value that has one. What their readers do to the data goes into `notes`. */
export async function openFiles(
  runtime: CaseHost,
  data: CaseData,
  notes: Set<string>,
  files?: CaseFiles,
): Promise<Map<unknown, FileReader>> {
  const given = Object.entries(data.given ?? {}).map(([name, value]) => ({ name, value, path: ["given", name] }));
  const fields = Object.entries(data.fields ?? {}).map(([name, { initial }]) => ({
    name,
    value: initial,
    path: ["fields", name, "initial"],
  }));
  const onSides: { name?: string; value: unknown; path: Path }[] = [];
  withBoundaryFiles(data, (value, path) => onSides.push({ value, path }));
  const entries = [...given, ...fields, ...onSides].flatMap(({ name, value, path }) => {
    if (!isFileValue(value)) return [];
    refuseUnknownKeys(value, FILE_KEYS, path);
    return [{ name, value, path, nameInFile: readName(value.name, [...path, "name"]) }];
  });
  const readers = new Map<unknown, FileReader>();
  for (const entry of entries) {
    const taken = entries
      .filter((other) => other.value.file === entry.value.file)
      .map((other) => other.nameInFile ?? other.name ?? {})
      .flatMap((name) => (typeof name === "string" ? [name] : Object.values<string>(name)))
      .map(canonicalName);
    readers.set(entry.value, await openFile(runtime, entry, taken, notes, files));
  }
  return readers;
}

/** Opens the file of one value, which has no `name` on a boundary. `taken` lists the names in it that the case uses. */
export async function openFile(
  runtime: CaseHost,
  { value, path, name: own }: { readonly value: FileValue; readonly path: Path; readonly name?: string },
  taken: readonly string[],
  notes: Set<string>,
  files?: CaseFiles,
): Promise<FileReader> {
  const open = await openValue(runtime, value, path, files);
  const nameInFile = readName(value.name, [...path, "name"]);
  return (grid, name, asked) => {
    const subject = `${name}${own === undefined ? " on its boundary" : ""} from ${value.file}`;
    const options = { ...asked, taken, note: (text: string): void => void notes.add(`${subject}: ${text}`) };
    return new TimeSeries(open(grid, nameInFile ?? name, options), options);
  };
}

import { resolve } from "node:path";
import { createContext, Script } from "node:vm";
import { FluxfoldError } from "@fluxfold/errors";
import type { Dataset, File, OutputData } from "h5wasm/node";

export type Hdf5 = typeof import("h5wasm/node");

/**
 * The newest layout of our NetCDF files. Version 2 added the dimension `cell`, and version 3 volumes and positions that
 * change with time. A file has the lowest version that can hold it.
 */
export const NETCDF_VERSION = 3;

/** Filters with higher numbers are plugins, which the library lacks. */
const BUILT_IN_FILTERS = 6;

/** Milliseconds of processor time for one request. Opening a file, or looking at one variable, takes a few. */
const PATIENCE = 2000;
/** The bytes that it must read in each further millisecond. Unpacking them with zlib is some fifty times faster. */
const LEAST_RATE = 2000;

/** The library takes a third of a second to start, so it is loaded only for runs that need it. */
export async function loadHdf5(): Promise<Hdf5> {
  const hdf5 = await import("h5wasm/node");
  (await hdf5.ready).activate_throwing_error_handler();
  return hdf5;
}

let watched: { script: Script; context: { request?: () => unknown } } | undefined;

/**
 * Makes one request for so many bytes. Damage can send the library into an endless loop, so the request is broken off
 * when it has used far more processor time than it can need. Time that passes on a slow disk or a busy machine does not count.
 */
export function watching<T>(request: () => T, bytes = 0): T {
  watched ??= { script: new Script("request()"), context: createContext() };
  const { script, context } = watched;
  const allowed = PATIENCE + bytes / LEAST_RATE;
  for (let timeout = Math.ceil(1.25 * allowed); ; timeout *= 2) {
    const before = process.cpuUsage();
    try {
      context.request = request;
      return script.runInContext(context, { timeout: Math.min(timeout, 2 ** 31) });
    } catch (error) {
      const isLate = (error as NodeJS.ErrnoException)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT";
      if (!isLate || process.cpuUsage(before).user / 1000 >= allowed / 2) throw error;
    } finally {
      context.request = undefined;
    }
  }
}

/** The values in a box of a dataset, or all of them. A range that is empty stands for the whole dimension. */
export function valuesIn(
  dataset: Dataset,
  shownAs: string,
  box: readonly ([] | [number, number])[] = [],
): OutputData | null {
  const { filters, metadata } = watching(() => ({ filters: dataset.filters, metadata: dataset.metadata }));
  const filter = filters.find(({ id }) => id > BUILT_IN_FILTERS);
  if (filter) {
    const cause = `${dataset.path.slice(1)} is compressed with ${filter.name || `the filter ${filter.id}`}`;
    throw new FluxfoldError(`${cause}, which cannot be read here; save it with zlib`, { file: shownAs });
  }
  // A chunk is unpacked whole.
  const counts = (metadata.shape ?? []).map((size, d) => {
    const [from = 0, to = size] = box[d] ?? [];
    return Math.min(size, to - from + (metadata.chunks?.[d] ?? 1) - 1);
  });
  const bytes = counts.reduce((a, b) => a * b, metadata.size);
  return watching(() => (box.some(({ length }) => length > 0) ? dataset.slice([...box]) : dataset.value), bytes);
}

export function asNumbers(data: OutputData | null): Float64Array {
  if (data instanceof Float64Array) return data;
  if (data instanceof BigInt64Array || data instanceof BigUint64Array) return Float64Array.from(data, Number);
  if (data === null) return new Float64Array(0);
  return typeof data === "object" ? new Float64Array(data as ArrayLike<number>) : Float64Array.of(Number(data));
}

/** Opens a file for some work, and turns the library's failures into the `refusal`. */
function withFile<T>(open: () => File, refusal: FluxfoldError, work: (file: File) => T): T {
  try {
    const file = open();
    try {
      return work(file);
    } finally {
      file.close();
    }
  } catch (error) {
    throw error instanceof FluxfoldError ? error : refusal;
  }
}

/** Reads from a file of some `kind`. Each request of the `work` must be made by `watching` or `valuesIn`. */
export function readingHdf5<T>(hdf5: Hdf5, path: string, kind: string, work: (file: File) => T): T {
  const refusal = new FluxfoldError(`this is not a whole ${kind}: it is truncated or damaged`, { file: path });
  return withFile(() => watching(() => new hdf5.File(resolve(path), "r")), refusal, work);
}

export function writingHdf5(hdf5: Hdf5, path: string, shownAs: string, work: (file: File) => void): void {
  const refusal = new FluxfoldError("cannot write it; the disk may be full", { file: shownAs });
  withFile(() => new hdf5.File(resolve(path), "w", { track_order: true }), refusal, work);
}

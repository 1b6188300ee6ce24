import { accessSync } from "node:fs";
import { resolve } from "node:path";
import { FluxfoldError } from "@fluxfold/errors";
import type { Dataset } from "h5wasm/node";
import { onFile } from "./files.js";
import { loadHdf5, NETCDF_VERSION, withHdf5 } from "./hdf5.js";

/** A result on disk. Values are read when they are asked for. */
export interface NetcdfResult {
  readonly title: string;
  /** The case that made it, as JSON; empty for a run of the library. */
  readonly case: string;
  readonly times: readonly number[];
  /** The rank of each field. */
  readonly ranks: Readonly<Record<string, number>>;
  /** One frame of one variable. */
  variable(name: string, frame: number): Float64Array;
}

export async function openNetcdf(path: string): Promise<NetcdfResult> {
  onFile("read", path, () => accessSync(path));
  const hdf5 = await loadHdf5();
  const refuse = (reason: string): never => {
    throw new FluxfoldError(reason, { file: path });
  };
  const values = (name: string, frame?: number): Float64Array =>
    withHdf5(hdf5, resolve(path), "r", path, (file) => {
      const dataset = file.keys().includes(name)
        ? (file.get(name) as Dataset)
        : refuse(`the result has no variable ${name}, so it is from another grid`);
      return Float64Array.from(
        (frame === undefined ? dataset.value : dataset.slice([[frame, frame + 1]])) as Float64Array,
      );
    });
  const about = withHdf5(hdf5, resolve(path), "r", path, ({ attrs }) => {
    const version = Number(attrs.fluxfold_format.value);
    if (version > NETCDF_VERSION)
      refuse(
        `this result has format version ${version}, and this Fluxfold reads up to ${NETCDF_VERSION}; install a newer one`,
      );
    return {
      title: String(attrs.title?.value ?? ""),
      case: String(attrs.case?.value ?? ""),
      ranks: JSON.parse(String(attrs.ranks.value)) as Record<string, number>,
    };
  });
  const times = [...values("time")];
  return { ...about, times, variable: values };
}

import { accessSync } from "node:fs";
import { resolve } from "node:path";
import { FluxfoldError, short, unknownName } from "@fluxfold/errors";
import { CellData, type Grid } from "@fluxfold/mesh";
import type { Dataset } from "h5wasm/node";
import { dimensionsOf } from "../writer.js";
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
  /** A field at one of the times, by default the last. The grid must be the one that it was saved on. */
  read(grid: Grid, name: string, time?: number): CellData;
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
  return {
    ...{ ...about, times, variable: values },
    read(grid, name, time) {
      if (!Object.hasOwn(about.ranks, name)) throw unknownName("field", name, Object.keys(about.ranks), { file: path });
      const frame =
        time === undefined
          ? times.length - 1
          : times.findIndex((saved) => Math.abs(saved - time) <= 1e-9 * Math.abs(time));
      if (frame < 0)
        refuse(
          `the result has no time ${time}; its times are ${times
            .slice(0, 20)
            .map((saved) => short(saved, 10))
            .join(", ")}`,
        );
      for (const dimension of dimensionsOf(grid)) {
        const [saved, own] = [values(dimension.name), dimension.values];
        if (saved.length !== own.length)
          refuse(`the result has ${saved.length} cells along ${dimension.name}, but the grid has ${own.length}`);
        const size = Math.abs(own[0]) + Math.abs(own[own.length - 1]);
        if (saved.some((q, i) => !(Math.abs(q - own[i]) <= 1e-9 * size)))
          refuse(`the result's cells lie at other values of ${dimension.name} than the grid's`);
      }
      const data = new CellData(grid, about.ranks[name]);
      const components = data.names(name).map((component) => values(component, frame));
      if (components.some(({ length }) => length !== grid.cells))
        refuse(`the result has ${components[0].length} cells, but the grid has ${grid.cells}`);
      return data.setFromWhole(components);
    },
  };
}

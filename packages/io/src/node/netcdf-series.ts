// An HDF5 file that is cut off while it grows is lost as a whole. So frames go to a folder beside it, each in one atomic
// step, and are joined when the run ends or is interrupted. After a crash, resuming picks them up again.
import { existsSync, mkdirSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { FluxfoldError } from "@fluxfold/errors";
import { CellData } from "@fluxfold/mesh";
import { decodeArchive, encodeArchive } from "../archive.js";
import { defineWriter, dimensionsOf, type Frame, type Target } from "../writer.js";
import { reserveNames } from "../writers.js";
import { onFile, readBytes, replaceFile } from "./files.js";
import { type Hdf5, loadHdf5, NETCDF_VERSION, withHdf5 } from "./hdf5.js";
import { openNetcdf } from "./netcdf-reader.js";

/** What the frames of a series have in common. Each frame has one array for each of the `variables`. */
interface Contents {
  readonly title: string;
  readonly case: string;
  readonly ranks: Record<string, number>;
  readonly variables: readonly { name: string; onCells: boolean }[];
}

const LEDGER_KEYS = { total: "final", inflow: "inflow", source: "source", residual: "residual" } as const;

function unpack(frame: Frame): { header: Contents; arrays: Float64Array[] } {
  const columns = frame.fields.flatMap(({ data, name }) =>
    data.names(name).map((column, c) => ({ name: column, onCells: true, values: data.components[c] })),
  );
  const accounts = Object.entries(frame.ledger).flatMap(([total, entry]) =>
    Object.entries(LEDGER_KEYS).map(([key, from]) => [`ledger.${total}.${key}`, entry[from]] as const),
  );
  const all = [
    ...[["time", frame.time] as const, ...accounts].map(([name, value]) => ({
      name,
      onCells: false,
      values: Float64Array.of(value),
    })),
    ...columns,
  ];
  const ranks = Object.fromEntries(frame.fields.map(({ name, rank }) => [name, rank]));
  return {
    header: {
      title: frame.title,
      case: frame.case,
      ranks,
      variables: all.map(({ name, onCells }) => ({ name, onCells })),
    },
    arrays: all.map(({ values }) => values),
  };
}

function writeFile(
  hdf5: Hdf5,
  { grid, path }: Target,
  temporary: string,
  contents: Contents,
  frames: readonly (() => readonly Float64Array[])[],
): void {
  withHdf5(hdf5, resolve(temporary), "w", path, (file) => {
    const dimensions = dimensionsOf(grid);
    const attributes = {
      title: contents.title,
      case: contents.case,
      ranks: JSON.stringify(contents.ranks),
      chart: grid.chart.name,
      components: "orthonormal frame",
    };
    for (const [name, text] of Object.entries(attributes)) if (text) file.create_attribute(name, text);
    file.create_attribute("fluxfold_format", NETCDF_VERSION, [], "<i");
    const positions = (grid.chart.embedding ?? []).map((_, i) => `position.${"xyz"[i]}`);
    const create = (
      name: string,
      data: Float64Array,
      over: readonly string[],
      shape: number[],
      growing = false,
    ): ReturnType<typeof file.create_dataset> => {
      const room = growing
        ? { maxshape: [null, ...shape.slice(1)], chunks: shape.length === 1 ? [256] : [1, ...shape.slice(1)] }
        : {};
      const dataset = file.create_dataset({ name, data, shape, dtype: "<d", ...room });
      if (over[0] === name) dataset.make_scale(name);
      else for (const [d, dimension] of over.entries()) dataset.attach_scale(d, `/${dimension}`);
      const isOnCells = over[0] !== name && over.at(-1) !== "time" && !positions.includes(name);
      if (isOnCells && positions.length > 0) dataset.create_attribute("coordinates", positions.join(" "));
      return dataset;
    };
    const names = dimensions.map(({ name }) => name);
    for (const { name, values } of dimensions) create(name, values, [name], [values.length]);
    create("volume", grid.volumes, names, [...grid.shape]);
    for (const [i, formula] of (grid.chart.embedding ?? []).entries()) {
      create(`position.${"xyz"[i]}`, CellData.sample(grid, { rank: 0, components: [formula] }).components[0], names, [
        ...grid.shape,
      ]);
    }
    const datasets = contents.variables.map(({ name, onCells }) =>
      create(
        name,
        new Float64Array(0),
        onCells ? ["time", ...names] : ["time"],
        onCells ? [0, ...grid.shape] : [0],
        true,
      ),
    );
    for (const [n, load] of frames.entries()) {
      for (const [v, values] of load().entries()) {
        datasets[v].resize([n + 1, ...(contents.variables[v].onCells ? grid.shape : [])]);
        datasets[v].write_slice([[n, n + 1]], values);
      }
    }
  });
}

/** NetCDF-4, with a growing dimension of time. */
export const netcdfWriter = defineWriter({
  name: "nc",
  series: true,
  async open(target) {
    const { path, earlier, save } = target;
    reserveNames(target, ["time", "volume", "panel", "position", "ledger"]);
    const hdf5 = await loadHdf5();
    const folder = `${path}.frames`;
    const pathOf = (n: number): string => join(folder, String(n));
    const spooled = (n: number): ReturnType<typeof decodeArchive> =>
      decodeArchive("frame", 1, readBytes(pathOf(n), Number.POSITIVE_INFINITY), pathOf(n));
    const joined =
      earlier.some((_, n) => !existsSync(pathOf(n))) && existsSync(path) ? await openNetcdf(path) : undefined;
    let contents = earlier.length > 0 && existsSync(pathOf(0)) ? (spooled(0).header as Contents) : undefined;
    const frames = earlier.map((time, n): (() => readonly Float64Array[]) => {
      if (existsSync(pathOf(n))) return () => spooled(n).arrays;
      if (joined?.times[n] === time)
        return () => (contents as Contents).variables.map(({ name }) => joined.variable(name, n));
      throw new FluxfoldError("the frames from before the checkpoint are gone; name a new file with --save", {
        file: path,
      });
    });
    return {
      write(frame) {
        const [archive, n] = [unpack(frame), frames.length];
        onFile("write", folder, () => mkdirSync(folder, { recursive: true }));
        save(pathOf(n), encodeArchive("frame", 1, archive));
        contents = archive.header;
        frames.push(() => spooled(n).arrays);
      },
      close() {
        if (!contents) return;
        replaceFile(path, (temporary) => writeFile(hdf5, target, temporary, contents as Contents, frames));
        const names = readdirSync(folder);
        const own = names.filter((name) => /^\d+(\.\d+\.partial)?$/.test(name));
        for (const name of own) rmSync(join(folder, name));
        if (own.length === names.length) rmdirSync(folder);
      },
    };
  },
});

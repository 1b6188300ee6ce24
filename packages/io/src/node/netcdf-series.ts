// An HDF5 file that is cut off while it grows is lost as a whole. So frames go to a folder beside it, each in one atomic
// step, and are joined when the run ends or is interrupted. After a crash, resuming picks them up again.
import { existsSync, mkdirSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { FluxfoldError } from "@fluxfold/errors";
import { hasEqualPanels } from "@fluxfold/mesh";
import type { Dataset } from "h5wasm/node";
import type { Values } from "../pieces.js";
import { dimensionsOf, placesOf } from "../places.js";
import { columnsOf, defineWriter, type Frame, movingPositionsOf, positionNames, type Target } from "../writer.js";
import { reserveNames } from "../writers.js";
import { checkSpace, onFile, replaceFile } from "./files.js";
import { type Hdf5, loadHdf5, NETCDF_VERSION, writingHdf5 } from "./hdf5.js";
import { boxOf, slabShape, slabsOf } from "./slabs.js";
import {
  checksumOf,
  earlierFrames,
  type FrameData,
  folderOf,
  movingNames,
  type StoredFrame,
  spool,
} from "./stored-frames.js";

/** HDF5's filter that keeps a checksum with each chunk, so that damaged values are refused and not read. */
const FLETCHER_32 = 3;

const LEDGER_KEYS = { total: "final", inflow: "inflow", source: "source", residual: "residual" } as const;

function unpack(frame: Frame): FrameData {
  const { grid, positions = movingPositionsOf(grid) } = frame;
  const columns = [...movingNames(grid), ...frame.fields.flatMap(({ data, name }) => data.names(name))];
  const [volumes, ...components] = columnsOf(frame);
  const geometry = grid.chart.moves ? [volumes, ...positions] : [];
  const accounts = Object.entries(frame.ledger).flatMap(([total, entry]) =>
    Object.entries(LEDGER_KEYS).map(([key, from]) => [`ledger.${total}.${key}`, entry[from]] as const),
  );
  const measures = Object.entries(frame.measures ?? {}).map(
    ([name, value]) => [`history.${name}.value`, value] as const,
  );
  const numbers = [["time", frame.time] as const, ...accounts, ...measures];
  const ranks = Object.fromEntries(frame.fields.map(({ name, rank }) => [name, rank]));
  const variables = [
    ...numbers.map(([name]) => ({ name, onCells: false })),
    ...columns.map((name) => ({ name, onCells: true })),
  ];
  return {
    header: { title: frame.title, case: frame.case, ranks, variables },
    arrays: [...numbers.map(([, value]) => Float64Array.of(value)), ...geometry, ...components],
  };
}

function writeFile(
  hdf5: Hdf5,
  { grid, path }: Target,
  temporary: string,
  geometry: readonly Values[],
  frames: readonly StoredFrame[],
): void {
  const contents = frames[frames.length - 1]().header;
  writingHdf5(hdf5, temporary, path, (file) => {
    const dimensions = dimensionsOf(grid);
    const places = hasEqualPanels(grid) ? [] : placesOf(grid);
    const attributes = {
      title: contents.title,
      case: contents.case,
      ranks: JSON.stringify(contents.ranks),
      chart: grid.chart.name,
      components: "orthonormal frame",
      panel_shapes: places.length > 0 ? JSON.stringify(grid.panels.map(({ shape }) => shape)) : "",
    };
    for (const [name, text] of Object.entries(attributes)) if (text) file.create_attribute(name, text);
    const versionAtRest = places.length > 0 ? 2 : 1;
    file.create_attribute("fluxfold_format", grid.chart.moves ? NETCDF_VERSION : versionAtRest, [], "<i");
    const positions = positionNames(grid);
    const coordinates = [...places.map(({ name }) => name), ...positions];
    const create = (name: string, over: readonly string[], shape: number[]): Dataset => {
      const [first, ...rest] = shape;
      const isSeries = over[0] === "time";
      // It begins empty and is then resized, since the library would otherwise want all its values at once.
      const dataset = file.create_dataset({
        name,
        data: new Float64Array(0),
        shape: [0, ...rest],
        dtype: "<d",
        maxshape: [isSeries ? null : first, ...rest],
        chunks: isSeries ? [rest.length > 0 ? 1 : 256, ...slabShape(rest)] : slabShape(shape),
        compression: FLETCHER_32,
        compression_opts: [],
      });
      dataset.resize(shape);
      if (over[0] === name) dataset.make_scale(name);
      else for (const [d, dimension] of over.entries()) dataset.attach_scale(d, `/${dimension}`);
      const isOnCells = over[0] !== name && over.at(-1) !== "time" && !coordinates.includes(name);
      if (isOnCells && coordinates.length > 0) dataset.create_attribute("coordinates", coordinates.join(" "));
      return dataset;
    };
    const fill = (dataset: Dataset, values: Values, shape: readonly number[], frame?: number): void => {
      for (const [from, to] of slabsOf(shape)) {
        const box = boxOf(shape, from, to);
        dataset.write_slice(frame === undefined ? box : [[frame, frame + 1], ...box], values.subarray(from, to));
      }
    };
    const names = dimensions.map(({ name }) => name);
    for (const { name, values } of dimensions) fill(create(name, [name], [values.length]), values, [values.length]);
    for (const { name, values } of places) fill(create(name, names, [grid.cells]), values, [grid.cells]);
    for (const [i, values] of geometry.entries())
      fill(create(i === 0 ? "volume" : positions[i - 1], names, [...grid.shape]), values, grid.shape);
    const datasets = contents.variables.map(({ name, onCells }) =>
      onCells
        ? create(name, ["time", ...names], [frames.length, ...grid.shape])
        : create(name, ["time"], [frames.length]),
    );
    for (const [n, load] of frames.entries()) {
      const { header, arrays } = load();
      for (const [v, { name, onCells }] of contents.variables.entries()) {
        // A frame from an earlier release may lack an account that this one keeps.
        const values = arrays[header.variables.findIndex((variable) => variable.name === name)];
        fill(datasets[v], values ?? Float64Array.of(Number.NaN), onCells ? grid.shape : [], n);
      }
    }
  });
}

function removeFolder(folder: string): void {
  if (!existsSync(folder)) return;
  const names = readdirSync(folder);
  const own = names.filter((name) => /^(\d+|grid)(\.\d+\.partial)?$/.test(name));
  for (const name of own) rmSync(join(folder, name));
  if (own.length === names.length) rmdirSync(folder);
}

/** NetCDF-4, with a growing dimension of time. */
export const netcdfWriter = defineWriter({
  name: "nc",
  series: true,
  streams: true,
  async open(target) {
    const { path, grid } = target;
    reserveNames(target, ["time", "volume", "panel", "position", "ledger", ...(hasEqualPanels(grid) ? [] : ["cell"])]);
    const hdf5 = await loadHdf5();
    const frames = earlierFrames(hdf5, target);
    const checksums = [...(target.checksums ?? frames.map((load) => checksumOf(load(), grid)))];
    let geometry: readonly Values[] = [];
    const keep = (name: number | string, data: FrameData): StoredFrame => {
      try {
        onFile("write", path, () => mkdirSync(folderOf(path), { recursive: true }));
        return spool(path, name, data);
      } catch (error) {
        throw error instanceof FluxfoldError ? error.amended(error.reason, { file: path }) : error;
      }
    };
    return {
      checksums,
      begin(arrays) {
        const toAFrame = target.names.length + movingNames(grid).length;
        checkSpace(path, 8 * grid.cells * (arrays.length + toAFrame * (frames.length + 1)));
        // The file must also be joined when a failure has silenced the other processes.
        const header = { title: "", case: "", ranks: {}, variables: [] };
        geometry = grid.communicator.size > 1 ? keep("grid", { header, arrays })().arrays : arrays;
      },
      write(frame) {
        const stored = keep(frames.length, unpack(frame));
        checksums.push(checksumOf(stored(), grid));
        frames.push(stored);
      },
      close() {
        if (frames.length === 0) return;
        replaceFile(path, (temporary) => writeFile(hdf5, target, temporary, geometry, frames));
        onFile("remove", folderOf(path), () => removeFolder(folderOf(path)));
      },
    };
  },
});

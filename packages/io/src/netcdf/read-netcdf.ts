import { FluxfoldError } from "@fluxfold/errors";
import type { CellData, Grid } from "@fluxfold/mesh";
import { choosePlacing } from "../data/choose-placing.js";
import { type Components, componentNames, componentsOf, shownName } from "../data/components.js";
import { inversePlacing } from "../data/inverse-placing.js";
import { resample } from "../data/resample.js";
import type { Coordinate, DataName, ReadOptions, Samples } from "../data/samples.js";
import { cartesianPlacing } from "../data/space-placing.js";
import { type NetcdfFile, textOf, type Variable } from "./netcdf-file.js";
import { byPositions, originOf, type Provenance, withBounds } from "./origin.js";
import { faultOf, readValues } from "./unpack.js";
import {
  baseName,
  coordinatesOf,
  entryIn,
  extentOf,
  findVariable,
  type Moment,
  momentOf,
  needVariable,
  sliceOf,
  timeOf,
  valueNames,
} from "./variables.js";

/** Coordinates in single precision, or typed by hand, may be this share of a cell from its centre. */
const ROUNDING = 1e-3;

const isResult = (file: NetcdfFile): boolean => file.attributes.has("fluxfold_format");

/** Whether a variable says where each cell is, in a result whose blocks differ in size. */
function isPlace(file: NetcdfFile, name: string): boolean {
  const variable = file.variables.find((other) => other.name === name);
  const isOnCells = variable?.dimensions.join() === "cell" && !variable.attributes.has("coordinates");
  return isOnCells && ["panel", "i", "j", "k"].includes(name);
}

/** The names and the times of the values in a file. */
export function contentsOf(file: NetcdfFile): { names: string[]; times: number[] } {
  const { times } = timeOf(file, [...new Set(file.variables.flatMap(({ dimensions }) => dimensions))]);
  const fields = valueNames(file).filter(
    (name) => !/^(volume$|position\.|ledger\.)/.test(name) && !isPlace(file, name),
  );
  return {
    names: isResult(file) ? [...new Set(fields.map((name) => name.split(".")[0]))] : valueNames(file),
    times: times ? [...readValues(times, file.path)] : [],
  };
}

/** The components of a result's vector or tensor, along the coordinates of the chart that it was saved on. */
function savedComponents(file: NetcdfFile, name: string, { grid, chart = grid?.chart }: Provenance): Components[] {
  const directions = (grid?.chart ?? chart)?.coordinates ?? [];
  // A result of a line or a plane has only the first coordinates of the Cartesian chart.
  const counts = directions.map((_, dropped) => directions.length - dropped);
  const candidates = [1, 2].flatMap((rank) =>
    (directions.join("") === "xyz" && !grid ? counts : counts.slice(0, 1)).map(
      (count): Components => ({ rank, basis: "frame", names: componentNames(name, rank, directions.slice(0, count)) }),
    ),
  );
  return candidates.filter(({ names }) => names.every((component) => findVariable(file, component)));
}

function samplesOf(file: NetcdfFile, name: string, parts: Components, variables: Variable[], moment?: Moment): Samples {
  const { path } = file;
  const [first] = variables;
  const entries = variables.map((variable) => {
    const entry = entryIn(variable, first, moment);
    if (entry) return entry;
    const shapes = [first, variable].map((part) => `${part.name}(${part.dimensions.join(", ")})`);
    throw new FluxfoldError(`${shapes.join(" and ")} lie at different points; read each as a scalar`, { file: path });
  });
  return {
    file: path,
    name,
    dimensions: extentOf(first, moment).map((dimension) => ({ ...dimension, name: baseName(dimension.name) })),
    rank: parts.rank,
    basis: parts.basis,
    components: variables.map((variable, c) => {
      const values = readValues(variable, path, sliceOf(variable, moment));
      return c === 0 ? values : values.map((_, sample) => values[entries[c](sample)]);
    }),
    holdsCells: isResult(file) || findVariable(file, "position.x") !== undefined,
    rounding: ROUNDING,
    missing(sample, c, where) {
      const cause = faultOf(variables[c], path, entries[c](sample), sliceOf(variables[c], moment));
      return new FluxfoldError(`${variables[c].name} is missing at ${where}: ${cause}`, { file: path });
    },
    repeated: (one, other, where) =>
      new FluxfoldError(`the entries ${one} and ${other} of ${name} are both at ${where}`, { file: path }),
    absent: (where) => new FluxfoldError(`${name} is missing at ${where}: no entry lies there`, { file: path }),
  };
}

/** Places a result, or what xarray has kept of one, by the chart that it was saved on. */
function readResult(
  file: NetcdfFile,
  samples: Samples,
  all: readonly Coordinate[],
  grid: Grid,
  provenance: Provenance,
  options: ReadOptions,
): CellData {
  const place = { file: file.path };
  const origin = originOf(samples, all, grid, textOf(file.attributes, "chart"), provenance);
  const axes = all.filter(
    ({ name, namesDimension, dimensions }) => namesDimension || dimensions.length === 0 || isPlace(file, name),
  );
  const coordinates = withBounds(axes, provenance.grid).filter(({ name }) => !name.startsWith("position."));
  const needsFrame = samples.rank > 0 && samples.basis === "frame";
  if (origin === "like") options.note?.("saved on a surface of another size or shape, and placed by its coordinates");
  if (origin === "same" || origin === "like") {
    const saved = provenance.grid?.chart.coordinates.join() ?? grid.chart.coordinates.join();
    if (needsFrame && saved !== grid.chart.coordinates.join())
      throw new FluxfoldError(`${samples.name} has components along ${saved}, which this chart cannot place`, place);
    return resample(samples, choosePlacing(grid, coordinates, place), grid, options);
  }
  if (origin === "positions") {
    if (needsFrame)
      throw new FluxfoldError(`${samples.name} has the components of another chart, which the file lacks`, place);
    return resample(samples, cartesianPlacing(grid, byPositions(all), place), grid, options);
  }
  const { chart } = origin;
  const isCartesian = chart.embedding?.every(
    (x, i) => x === chart.forms.coordinates[i] && chart.coordinates[i] === "xyz"[i],
  );
  if (!isCartesian) return resample(samples, inversePlacing(grid, origin, coordinates), grid, options);
  const inSpace: Samples = needsFrame ? { ...samples, basis: "cartesian" } : samples;
  return resample(inSpace, cartesianPlacing(grid, coordinates, place), grid, options);
}

/** Reads a value of any NetCDF file by its coordinates, and interpolates it to the cells of a grid. */
export function readNetcdf(
  file: NetcdfFile,
  grid: Grid,
  name: DataName,
  options: ReadOptions & { readonly provenance?: Provenance } = {},
): CellData {
  const { provenance = {} } = options;
  const place = { file: file.path };
  const has = (variable: string): boolean => findVariable(file, variable) !== undefined;
  const [saved] = typeof name === "string" && !has(name) ? savedComponents(file, name, provenance) : [];
  const parts = saved ?? componentsOf(grid, name, has, place);
  const variables = parts.names.map((part) => needVariable(file, part));
  const empty = variables.find(({ shape }) => shape.includes(0));
  if (empty) throw new FluxfoldError(`${empty.name} has no values: one of its dimensions is empty`, place);
  const moment = momentOf(file, variables[0], options);
  const samples = samplesOf(file, shownName(name), parts, variables, moment);
  const coordinates = coordinatesOf(file, variables[0], moment).filter(
    (coordinate) => !parts.names.includes(coordinate.name),
  );
  if (samples.holdsCells) return readResult(file, samples, coordinates, grid, provenance, options);
  return resample(samples, choosePlacing(grid, coordinates, place), grid, options);
}

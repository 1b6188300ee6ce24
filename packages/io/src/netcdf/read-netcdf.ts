import { FluxfoldError } from "@fluxfold/errors";
import type { Grid } from "@fluxfold/mesh";
import { choosePlacing } from "../data/choose-placing.js";
import { type Components, componentNames, componentsOf, shownName } from "../data/components.js";
import { inversePlacing } from "../data/inverse-placing.js";
import type { Placing } from "../data/placing.js";
import { type Frames, type Reading, sumOf } from "../data/reading.js";
import { type Layout, Resampled } from "../data/resample.js";
import type { Coordinate, DataName, ReadOptions, Samples } from "../data/samples.js";
import { cartesianPlacing, isSpherical } from "../data/space-placing.js";
import { CoordinateFinder } from "./coordinates.js";
import { type NetcdfFile, textOf, type Variable } from "./netcdf-file.js";
import { isAlongGrid, placeOnGlobe } from "./on-globe.js";
import { byPositions, originOf, type Provenance, withBounds } from "./origin.js";
import { cutOf } from "./select.js";
import { timeAxisOf, timeOf } from "./time-axis.js";
import { faultOf, readValues } from "./unpack.js";
import {
  baseName,
  type Cut,
  entryIn,
  extentOf,
  findVariable,
  namedBy,
  needVariable,
  precisionOf,
  sliceOf,
  timeUnitsOf,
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
  const { times } = timeAxisOf(file, [...new Set(file.variables.flatMap(({ dimensions }) => dimensions))]);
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

/** The samples of those parts of a value that lie at the points of the `first`. The others are zero. */
function samplesOf(
  file: NetcdfFile,
  name: string,
  parts: Components,
  variables: readonly (Variable | undefined)[],
  cut: Cut,
): Samples {
  const { path } = file;
  const first = variables.find(Boolean) as Variable;
  const extent = extentOf(first, cut);
  const entryOf = (variable: Variable): ((sample: number) => number) =>
    entryIn(variable, first, cut) as (sample: number) => number;
  return {
    file: path,
    name,
    dimensions: extent.map((dimension) => ({ ...dimension, name: baseName(dimension.name) })),
    rank: parts.rank,
    basis: parts.basis,
    components: variables.map((variable) => {
      if (!variable) return new Float64Array(extent.reduce((count, { size }) => count * size, 1));
      const values = readValues(variable, path, sliceOf(variable, cut));
      const entry = entryOf(variable);
      return variable === first ? values : values.map((_, sample) => values[entry(sample)]);
    }),
    holdsCells: isResult(file) || findVariable(file, "position.x") !== undefined,
    rounding: ROUNDING,
    missing(sample, c, where) {
      const variable = variables[c] as Variable;
      const cause = faultOf(variable, path, entryOf(variable)(sample), sliceOf(variable, cut));
      const cure = "to fill such gaps, write fill: nearest, or a number";
      return new FluxfoldError(`${variable.name} is missing at ${where}: ${cause}; ${cure}`, { file: path });
    },
    repeated: (one, other, where) =>
      new FluxfoldError(`the entries ${one} and ${other} of ${name} are both at ${where}`, { file: path }),
    absent: (where) => new FluxfoldError(`${name} is missing at ${where}: no entry lies there`, { file: path }),
  };
}

/** Places a result, or what xarray has kept of one, by the chart that it was saved on. */
function placeResult(
  file: NetcdfFile,
  samples: Samples,
  all: readonly Coordinate[],
  grid: Grid,
  provenance: Provenance,
  options: ReadOptions,
  time?: number,
): [Samples, Placing] {
  const place = { file: file.path };
  const origin = originOf(samples, all, grid, textOf(file.attributes, "chart"), provenance, time);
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
    return [samples, choosePlacing(grid, coordinates, place)];
  }
  if (origin === "positions") {
    if (needsFrame)
      throw new FluxfoldError(`${samples.name} has the components of another chart, which the file lacks`, place);
    return [samples, cartesianPlacing(grid, byPositions(all), place)];
  }
  const { chart } = origin;
  const isCartesian = chart.embedding?.every(
    (x, i) => x === chart.forms.coordinates[i] && chart.coordinates[i] === "xyz"[i],
  );
  if (!isCartesian) return [samples, inversePlacing(grid, origin, coordinates)];
  const inSpace: Samples = needsFrame ? { ...samples, basis: "cartesian" } : samples;
  return [inSpace, cartesianPlacing(grid, coordinates, place)];
}

/** Places the data of another program. On a globe, parts that the file says are along its grid are not east and north. */
function placeData(
  file: NetcdfFile,
  variable: Variable,
  samples: Samples,
  coordinates: readonly Coordinate[],
  grid: Grid,
): [Samples, Placing] {
  if (!isSpherical(grid)) return [samples, choosePlacing(grid, coordinates, { file: file.path })];
  const { placing, projection } = placeOnGlobe(file, variable, samples, coordinates, grid);
  const isAlongMap = samples.basis === "map" || (samples.basis === "geographic" && isAlongGrid(variable));
  if (!isAlongMap) return [samples, placing];
  const isLattice =
    placing.kind === "geographic" && placing.directions.every(({ coordinate }) => coordinate.namesDimension);
  if (isLattice) return [{ ...samples, basis: "geographic" }, placing];
  if (projection)
    return [
      { ...samples, basis: "map", projection },
      { ...placing, notes: [...placing.notes, "its parts turned from the axes of the map"] },
    ];
  const cause = `${variable.name} points along the file's own grid, and no grid_mapping says which way that is`;
  throw new FluxfoldError(`${cause}; turn the parts to east and north first`, { file: file.path });
}

/** The parts of a vector in groups that lie at the same points. On a staggered grid each has its own. */
function byPlace(variables: readonly Variable[], cut: Cut): (Variable | undefined)[][] {
  const liesWith = (first: Variable, other: Variable): boolean => {
    const [one, two] = [first, other].map((variable) => namedBy(variable).sort().join());
    return entryIn(other, first, cut) !== undefined && (one === two || !one || !two);
  };
  const leaders = variables.map((variable) => variables.find((first) => liesWith(first, variable)));
  return [...new Set(leaders)].map((leader) =>
    variables.map((variable, c) => (leaders[c] === leader ? variable : undefined)),
  );
}

/** Opens a value of any NetCDF file for a grid, on which it is placed by its coordinates. */
export function netcdfFrames(
  file: NetcdfFile,
  grid: Grid,
  name: DataName,
  options: ReadOptions & { readonly provenance?: Provenance } = {},
): Frames {
  const { provenance = {} } = options;
  const place = { file: file.path };
  const has = (variable: string): boolean => findVariable(file, variable) !== undefined;
  const [saved] = typeof name === "string" && !has(name) ? savedComponents(file, name, provenance) : [];
  const parts = saved ?? componentsOf(grid, name, has, place);
  const variables = parts.names.map((part) => needVariable(file, part));
  const empty = variables.find(({ shape }) => shape.includes(0));
  if (empty) throw new FluxfoldError(`${empty.name} has no values: one of its dimensions is empty`, place);
  const chosen: Cut = new Map(variables.flatMap((variable) => [...cutOf(file, variable, options.select)]));
  const { dimension, times } = timeOf(file, variables[0], chosen, options.isTimed);
  const count = variables[0].shape[variables[0].dimensions.indexOf(dimension ?? "")] ?? 1;
  if (!times && count > 1) options.note?.(`taken at the last of ${count} times`);
  const cutAt = (index: number): Cut => (dimension === undefined ? chosen : new Map([...chosen, [dimension, index]]));

  const savedTimes = times && readValues(times, file.path);
  const timeAt = (index: number): number | undefined =>
    Number.isFinite(savedTimes?.[index]) ? savedTimes?.[index] : undefined;
  const mayMove = grid.chart.moves || provenance.grid?.chart.moves;

  const readers = byPlace(variables, cutAt(0)).map((group) => {
    const first = group.find(Boolean) as Variable;
    const finder = new CoordinateFinder(file, first, chosen);
    const layout: Layout = {};
    return (index: number): Reading => {
      const cut = cutAt(index);
      const time = timeAt(index);
      const target = provenance.isTarget ? grid.at(time ?? grid.chart.time) : grid;
      const samples = samplesOf(file, shownName(name), parts, group, cut);
      const coordinates = finder.within(cut).filter((coordinate) => !parts.names.includes(coordinate.name));
      const placed = samples.holdsCells
        ? placeResult(file, samples, coordinates, target, provenance, options, time)
        : placeData(file, first, samples, coordinates, target);
      return new Resampled(...placed, target, options, mayMove ? {} : layout);
    };
  });
  // A single frame needs no time, so there one that is missing does no harm.
  const isTimeless = !savedTimes || (count === 1 && !options.isTimed);
  return {
    file: file.path,
    name: shownName(name),
    times: isTimeless ? new Float64Array(0) : savedTimes,
    units: times ? timeUnitsOf(times) : {},
    precision: times ? precisionOf(times) : 0,
    read: (index = count - 1) => sumOf(readers.map((read) => read(index))),
  };
}

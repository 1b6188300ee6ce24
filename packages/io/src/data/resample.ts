// From a file's samples to the cells of a grid.
import { FluxfoldError } from "@fluxfold/errors";
import { CellData, type Grid } from "@fluxfold/mesh";
import { interpolantOf } from "./arrange.js";
import { conversionOf } from "./bases.js";
import { Found, type Interpolant, type Loader } from "./interpolant.js";
import { turnOf } from "./labels.js";
import { describe, type Placing, pointOf, probesOf, resolvedCount } from "./placing.js";
import { entryOf, type ReadOptions, rangeOf, type Samples } from "./samples.js";
import { ScatteredInterpolant } from "./scattered.js";

/** Refuses data that vary where the grid cannot: along a dimension that it lacks, or an axis that is symmetric. */
function checkDirections({ dimensions, file, name }: Samples, placing: Placing, grid: Grid): void {
  const { directions, locate } = placing;
  const used = directions.flatMap(({ coordinate }) => coordinate.dimensions);
  const stray = dimensions.find((_, d) => !used.includes(d));
  if (stray) {
    const axes = grid.axes.filter((axis) => !axis.symmetric).map((axis) => axis.name);
    const cause = `${name} has ${stray.size} entries along ${stray.name}, and no coordinate says where they lie`;
    throw new FluxfoldError(`${cause} on this grid, whose axes are ${axes.join(", ")}`, { file });
  }
  for (const [a, axis] of grid.axes.entries()) {
    if (!axis.symmetric) continue;
    for (const point of probesOf(grid)) {
      const here = locate(point).coordinates;
      const there = locate(point.with(a, axis.atShare(0.31))).coordinates;
      const size = Math.max(...here.map(Math.abs));
      const changing = directions.find((_, d) => Math.abs(there[d] - here[d]) > 1e-6 * size);
      if (!changing) continue;
      const cause = `${name} is given by ${changing.coordinate.name}, which changes along ${axis.name}`;
      throw new FluxfoldError(`${cause}, but that axis of the grid is symmetric`, { file });
    }
  }
}

/** Whether the samples are the grid's cells, in their order and in their frame. */
function isCellByCell({ dimensions, basis, rank }: Samples, { kind, directions }: Placing, grid: Grid): boolean {
  if (kind !== "chart" || directions.length !== dimensions.length || (rank > 0 && basis !== "frame")) return false;
  if (dimensions.map(({ size }) => size).join() !== grid.shape.join()) return false;
  return directions.every(({ coordinate, cells }, d) => {
    const isCentre = (q: number, i: number): boolean => q === cells?.centres[i];
    return coordinate.dimensions.join() === String(d) && coordinate.values().every(isCentre);
  });
}

function outside({ file, name }: Samples, placing: Placing, from: Interpolant, grid: Grid, point: number[]): Error {
  const { coordinates } = placing.locate(point);
  const cell = `the cell at ${grid.chart.describePoint(point)}`;
  if (coordinates.some(Number.isNaN))
    return new FluxfoldError(`${cell} lies outside the data of ${name}, whose chart does not reach it`, { file });
  const there = describe(placing.directions, coordinates);
  const mayBeRadians =
    placing.kind === "geographic" &&
    placing.directions.every(({ coordinate }) => !turnOf(coordinate) && rangeOf(coordinate.values())[1] < 6.3);
  const hint = mayBeRadians ? '; angles in radians need the units "rad"' : "";
  return new FluxfoldError(`${cell} (${there} in the file) lies outside the data of ${name}, ${from.coverage}${hint}`, {
    file,
  });
}

function notesOn(placing: Placing, from: Interpolant, data: CellData, ways: Uint8Array): string[] {
  const { directions } = placing;
  const labels = directions.map(({ coordinate: { name, units } }) => (units ? `${name} (${units})` : name));
  const notes = [...placing.notes];
  if (data.findAnywhere((cell) => ways[cell] !== Found.atPoint)) {
    const goesBeyond = data.findAnywhere((cell) => ways[cell] === Found.beyond);
    const beyond = goesBeyond ? ", and extrapolated just beyond the outermost" : "";
    notes.push(`interpolated linearly from ${from.description} in ${labels.join(", ")}${beyond}`);
  }
  const count = directions.filter(({ isDiscrete }) => !isDiscrete).length;
  if (count < resolvedCount(data.grid))
    notes.push(count === 0 ? "taken as the same everywhere" : `taken to depend only on ${labels.join(", ")}`);
  return notes;
}

/** The values at the centres of this process's cells. A missing value is refused only if a cell needs it. */
export function resample(samples: Samples, placing: Placing, grid: Grid, { note }: ReadOptions): CellData {
  const { components, file, name } = samples;
  const { directions, locate } = placing;
  const data = new CellData(grid, samples.rank);
  if (isCellByCell(samples, placing, grid) && components.every((values) => values.every(Number.isFinite))) {
    for (const text of placing.notes) note?.(text);
    return data.setFromWhole(components);
  }
  checkDirections(samples, placing, grid);
  const interpolant = interpolantOf(samples, placing, grid);
  const { lift, lower, isFrame } = conversionOf(samples, placing, grid);
  const { firstCell } = data;
  if (interpolant instanceof ScatteredInterpolant) {
    const lacksSample = (cell: number): boolean =>
      interpolant.sampleAt(locate(pointOf(grid, firstCell + cell)).coordinates) === undefined;
    interpolant.allowRounding(samples.rounding, () => !data.findAnywhere(lacksSample));
  }

  const columns = directions.map(({ coordinate }) => coordinate.values());
  const entries = directions.map(({ coordinate }) => entryOf(samples, coordinate));
  const coordinatesOf = (sample: number): number[] => columns.map((values, d) => values[entries[d](sample)]);
  const fetch: Loader = (sample, into) => {
    for (let c = 0; c < components.length; c++) {
      into[c] = components[c][sample];
      if (!Number.isFinite(into[c])) throw samples.missing(sample, c, describe(directions, coordinatesOf(sample)));
    }
  };
  const stored = new Float64Array(components.length);
  const fetchLifted: Loader = (sample, into) => {
    fetch(sample, stored);
    into.set(lift?.(stored, coordinatesOf(sample)) ?? stored);
  };
  const load = lift ? fetchLifted : fetch;
  const interpolated = new Float64Array(lift?.(stored, coordinatesOf(0)).length ?? stored.length);
  const hasOwnFrames = samples.rank > 0 && samples.basis === "frame" && !placing.frame;

  const ways = new Uint8Array(data.components[0].length);
  const valuesAt = (cell: number): ArrayLike<number> => {
    const point = pointOf(grid, firstCell + cell);
    const located = locate(point);
    const sample = interpolant.sampleAt(located.coordinates);
    if (sample !== undefined && isFrame) {
      fetch(sample, stored);
      return stored;
    }
    if (sample !== undefined) {
      load(sample, interpolated);
      return lower(interpolated, located, point);
    }
    if (hasOwnFrames) {
      const needed = grid.chart.coordinates.join(", ");
      throw new FluxfoldError(`${name} has the chart's components, so to interpolate it needs ${needed} too`, { file });
    }
    const way = interpolant.evaluate(located.coordinates, load, interpolated);
    if (way === undefined) throw outside(samples, placing, interpolant, grid, point);
    ways[cell] = way;
    return lower(interpolated, located, point);
  };
  for (let cell = 0; cell < ways.length; cell++) {
    const values = valuesAt(cell);
    for (let c = 0; c < values.length; c++) data.components[c][cell] = values[c];
  }
  for (const text of notesOn(placing, interpolant, data, ways)) note?.(text);
  return data;
}

// From a file's samples to the cells of a grid, or to other points of it.

import { FluxfoldError } from "@fluxfold/errors";
import { CellData, type Grid } from "@fluxfold/mesh";
import { interpolantOf } from "./arrange.js";
import { type Conversion, conversionOf } from "./bases.js";
import { Donors, fillNote, maskOf } from "./fill.js";
import { Found, type Interpolant, type Loader } from "./interpolant.js";
import { positiveOf } from "./labels.js";
import { describe, type Placing, pointOf, probesOf, resolvedCount } from "./placing.js";
import type { Reading } from "./reading.js";
import { entryOf, type Fill, type Range, type ReadOptions, rangeOf, type Samples } from "./samples.js";
import { ScatteredInterpolant } from "./scattered.js";
import { metresIn } from "./units.js";

/** Refuses data that vary where the grid cannot: along a dimension that it lacks, or an axis that is symmetric. */
function checkDirections({ dimensions, file, name }: Samples, placing: Placing, grid: Grid): void {
  const { directions, locate } = placing;
  const used = directions.flatMap(({ coordinate }) => coordinate.dimensions);
  const stray = dimensions.find((_, d) => !used.includes(d));
  if (stray) {
    const axes = grid.axes.filter((axis) => !axis.symmetric).map((axis) => axis.name);
    const cause = `${name} has ${stray.size} entries along ${stray.name}, and no coordinate says where they lie`;
    const lacksZ = positiveOf(stray.name) && grid.chart.spaceDimension < 3;
    const upright = lacksZ ? "it can stand only for z, as in a section with y: symmetric; " : "";
    const cure = `${upright}to take one of them, write select: {${stray.name}: …}`;
    throw new FluxfoldError(`${cause} on this grid, whose axes are ${axes.join(", ")}; ${cure}`, { file });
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

const areEqual = (a: ArrayLike<number>, b: ArrayLike<number>): boolean =>
  a === b || (a.length === b.length && Array.prototype.every.call(a, (q: number, i: number) => Object.is(q, b[i])));

/** Whether coordinates lie within the ranges of the data's. Scattered points that do not surround them there leave a gap. */
function isAmid(coordinates: readonly number[], ranges: readonly Range[], { directions }: Placing): boolean {
  return directions.every(({ turn }, d) => {
    const [least, greatest] = ranges[d];
    const offset = coordinates[d] - least;
    const wrapped = turn ? offset - turn * Math.floor(offset / turn) : offset;
    return wrapped >= 0 && wrapped <= greatest - least;
  });
}

/** A grid has no units, so its lengths are compared with the file's as they are. That may surprise if those are not metres. */
function unconverted({ kind, directions }: Placing): string[] {
  const lengths = kind === "map" ? [] : directions.map(({ coordinate }) => coordinate);
  return lengths
    .filter(({ units }) => (metresIn(units) ?? 1) !== 1)
    .map(({ name, units }) => `${name} is not converted, so the grid is taken to be in ${units} too`);
}

/** What depends only on where the samples lie. The next frame of a file takes it over if its samples lie there too. */
export interface Layout {
  columns?: readonly Float64Array[];
  interpolant?: Interpolant;
  donors?: Donors;
}

/** A mask from a file keeps the cells that take less than this weight from its land, where other data may be missing. */
const COASTAL_WEIGHT = 0.5;

/** Samples that have been placed on a grid. A missing value is refused, or filled, only if some point needs it. */
export class Resampled implements Reading {
  readonly rank: number;
  private readonly columns: readonly Float64Array[];
  private readonly entries: readonly ((sample: number) => number)[];
  private readonly conversion: Conversion;
  /** Room for the components of one sample, and for those that are interpolated. */
  private readonly stored: Float64Array;
  private readonly interpolated: Float64Array;
  private apart?: Layout;
  private ranges?: readonly Range[];
  private donors?: Donors;
  /** The least exact way in which a value has been found, and whether one has been filled. */
  private way: Found = Found.atPoint;
  private hasFilled = false;

  constructor(
    private readonly samples: Samples,
    private readonly placing: Placing,
    private readonly grid: Grid,
    private readonly options: ReadOptions,
    private readonly layout: Layout = {},
  ) {
    const { directions } = placing;
    checkDirections(samples, placing, grid);
    this.rank = samples.rank;
    const columns = directions.map(({ coordinate }) => coordinate.values());
    if (layout.columns?.length !== columns.length || !layout.columns.every((own, d) => areEqual(own, columns[d])))
      Object.assign(layout, { columns, interpolant: undefined, donors: undefined });
    this.columns = layout.columns ?? columns;
    this.entries = directions.map(({ coordinate }) => entryOf(samples, coordinate));
    this.conversion = conversionOf(samples, placing, grid);
    this.stored = new Float64Array(samples.components.length);
    this.interpolated = new Float64Array(
      this.conversion.lift?.(this.stored, this.coordinatesOf(0)).length ?? this.stored.length,
    );
  }

  get isEmpty(): boolean {
    return this.samples.components.some((values) => !values.some(Number.isFinite));
  }

  /** The shared layout, unless a later frame with other coordinates has taken that. */
  private get own(): Layout {
    if (this.layout.columns === this.columns) return this.layout;
    this.apart ??= {};
    return this.apart;
  }

  private get interpolant(): Interpolant {
    const { own, samples, placing, grid } = this;
    own.interpolant ??= interpolantOf(samples, placing, grid);
    return own.interpolant;
  }

  private readonly coordinatesOf = (sample: number): number[] =>
    this.columns.map((values, d) => values[this.entries[d](sample)]);

  private donorOf(gap: number | readonly number[]): number | undefined {
    if (!this.donors) {
      const { own } = this;
      const mask = maskOf(this.samples);
      if (!own.donors || !areEqual(own.donors.mask, mask))
        own.donors = new Donors(mask, this.placing, this.coordinatesOf);
      this.donors = own.donors;
    }
    return this.donors.nearest(gap);
  }

  /** Puts a sample's components into `stored`, or else what fills the gap, and returns the sample or the gap that they are of. */
  private fetch(sample: number | readonly number[], fill: Fill | undefined): number | readonly number[] {
    const { samples, stored, placing } = this;
    const isGap = typeof sample !== "number";
    for (let c = 0; c < stored.length; c++) stored[c] = isGap ? Number.NaN : samples.components[c][sample];
    if (stored.every(Number.isFinite)) return sample;
    this.hasFilled = true;
    if (typeof fill === "number") {
      stored.set(stored.map((value) => (Number.isFinite(value) ? value : fill)));
      return sample;
    }
    const donor = fill && this.donorOf(sample);
    if (donor !== undefined) return this.fetch(donor, fill);
    if (fill && this.isEmpty)
      throw new FluxfoldError(`all values of ${samples.name} are missing`, { file: samples.file });
    const where = describe(placing.directions, isGap ? sample : this.coordinatesOf(sample));
    throw isGap
      ? samples.absent(where)
      : samples.missing(
          sample,
          stored.findIndex((value) => !Number.isFinite(value)),
          where,
        );
  }

  private loaderWith(fill: Fill | undefined): Loader {
    const { stored, conversion } = this;
    return (sample, into) => {
      const source = this.fetch(sample, fill);
      into.set(conversion.lift?.(stored, typeof source === "number" ? this.coordinatesOf(source) : source) ?? stored);
    };
  }

  /** Loads 1 for a missing value, and else 0. */
  private readonly loadAbsence: Loader = (sample, into) => {
    const { components } = this.samples;
    into.fill(Number(typeof sample !== "number" || components.some((values) => !Number.isFinite(values[sample]))));
  };

  /** On a masked grid, a point beside the coast needs no `fill` for the few values that it would take from the land. */
  private fillAt(coordinates: readonly number[]): Fill | undefined {
    const { options, grid, interpolated } = this;
    if (options.fill !== undefined || !grid.mask) return options.fill;
    const way = this.interpolant.evaluate(coordinates, this.loadAbsence, interpolated);
    return way !== undefined && interpolated[0] <= COASTAL_WEIGHT ? "nearest" : undefined;
  }

  private outside(what: string, point: readonly number[], coordinates: readonly number[]): FluxfoldError {
    const { placing, grid, interpolant } = this;
    const { file, name } = this.samples;
    const place = `the ${what} at ${grid.chart.describePoint(point)}`;
    if (coordinates.some(Number.isNaN))
      return new FluxfoldError(`${place} lies outside the data of ${name}, whose chart does not reach it`, { file });
    const there = describe(placing.directions, coordinates);
    const mayBeRadians =
      placing.kind === "geographic" &&
      placing.directions.every(({ coordinate }) => !coordinate.units && rangeOf(coordinate.values())[1] < 6.3);
    const hints = [...(mayBeRadians ? ['angles in radians need the units "rad"'] : []), ...unconverted(placing)];
    const cause = `${place} (${there} in the file) lies outside the data of ${name}, ${interpolant.coverage}`;
    return new FluxfoldError([cause, ...hints].join("; "), { file });
  }

  /** The result holds only until the next call. */
  private valuesAt(point: readonly number[], what: string): ArrayLike<number> {
    const { samples, placing, interpolant, interpolated, conversion } = this;
    const { fill } = this.options;
    const located = placing.locate(point);
    const { coordinates } = located;
    const sample = interpolant.sampleAt(coordinates);
    if (sample !== undefined && conversion.isFrame) {
      this.fetch(sample, fill);
      return this.stored;
    }
    if (sample !== undefined) {
      this.loaderWith(fill)(sample, interpolated);
      return conversion.lower(interpolated, located, point);
    }
    if (samples.rank > 0 && samples.basis === "frame" && !placing.frame) {
      const needed = this.grid.chart.coordinates.join(", ");
      throw new FluxfoldError(`${samples.name} has the chart's components, so to interpolate it needs ${needed} too`, {
        file: samples.file,
      });
    }
    const way = interpolant.evaluate(coordinates, this.loaderWith(this.fillAt(coordinates)), interpolated);
    if (way === undefined) {
      this.ranges ??= this.columns.map(rangeOf);
      const isGap =
        interpolant instanceof ScatteredInterpolant &&
        coordinates.length === 2 &&
        isAmid(coordinates, this.ranges, placing);
      if (!isGap || fill === undefined) throw this.outside(what, point, coordinates);
      this.loaderWith(fill)(coordinates, interpolated);
    }
    this.way = Math.max(this.way, way ?? Found.between) as Found;
    return conversion.lower(interpolated, located, point);
  }

  /** Tells what has been done so far. Data need so many coordinates to vary in every direction. */
  private tell(needed: number): void {
    const { placing, way } = this;
    const { fill, note = () => {} } = this.options;
    const labels = placing.directions.map(({ coordinate: { name, units } }) => (units ? `${name} (${units})` : name));
    for (const text of placing.notes) note(text);
    if (way !== Found.atPoint) {
      const beyond = way === Found.beyond ? ", and extrapolated just beyond the outermost" : "";
      note(`interpolated linearly from ${this.interpolant.description} in ${labels.join(", ")}${beyond}`);
      for (const text of unconverted(placing)) note(text);
    }
    const count = placing.directions.filter(({ isDiscrete }) => !isDiscrete).length;
    if (count < needed)
      note(count === 0 ? "taken as the same everywhere" : `taken to depend only on ${labels.join(", ")}`);
    if (this.hasFilled) note(fillNote(fill ?? "nearest"));
  }

  at(point: readonly number[]): number[] {
    const values = Array.from(this.valuesAt(point, "face"));
    this.tell(resolvedCount(this.grid) - 1);
    return values;
  }

  private interpolateInto(data: CellData): void {
    const { samples, placing, grid, interpolant } = this;
    const { firstCell, components } = data;
    const centreOf = (cell: number): number[] => pointOf(grid, firstCell + cell);
    if (interpolant instanceof ScatteredInterpolant) {
      const lacksSample = (cell: number): boolean =>
        interpolant.sampleAt(placing.locate(centreOf(cell)).coordinates) === undefined;
      interpolant.allowRounding(samples.rounding, () => !data.findAnywhere(lacksSample));
    }
    const isUniform = placing.directions.length === 0 && this.conversion.isFrame;
    const count = isUniform ? Math.min(components[0].length, 1) : components[0].length;
    for (let cell = 0; cell < count; cell++) {
      const values = this.valuesAt(centreOf(cell), "cell");
      for (let c = 0; c < values.length; c++) components[c][cell] = values[c];
    }
    if (isUniform) for (const values of components) values.fill(values[0]);
  }

  cells(): CellData {
    const { samples, placing, grid } = this;
    const data = new CellData(grid, samples.rank);
    if (isCellByCell(samples, placing, grid) && samples.components.every((values) => values.every(Number.isFinite)))
      data.setFromWhole(samples.components);
    else this.interpolateInto(data);
    const deeds = Float64Array.of(this.way, Number(this.hasFilled));
    grid.communicator.reduce("max", deeds);
    this.way = deeds[0] as Found;
    this.hasFilled = deeds[1] > 0;
    this.tell(resolvedCount(grid));
    return data;
  }
}

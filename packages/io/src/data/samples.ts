// What a reader finds in a data file, before anything is known of where the grid's cells lie among it.

import type { FluxfoldError } from "@fluxfold/errors";

export type Range = readonly [number, number];

/** The name of a value in a file, or the names of a vector's parts, such as `{east: "u", north: "v"}`. */
export type DataName = string | Readonly<Record<string, string>>;

/** For each further dimension or column, the value that is chosen. */
export type Choices = Readonly<Record<string, number | string>>;

/** What a missing value becomes: a number, or the nearest value that is not missing. */
export type Fill = number | "nearest";

export interface ReadOptions {
  /** Whether a time is asked for. What may be either times or places is then times. */
  readonly isTimed?: boolean;
  readonly select?: Choices;
  readonly fill?: Fill;
  /** Names that stand for values, and so not for coordinates. */
  readonly taken?: readonly string[];
  /** Is told what was done to the data, such as interpolation. */
  note?(text: string): void;
}

/** What a file says of a column or variable. */
export interface Label {
  readonly name: string;
  readonly units?: string;
  /** The CF attribute `standard_name`. */
  readonly standardName?: string;
  /** The CF attribute `axis`. */
  readonly axis?: string;
  /** The way in which a vertical coordinate counts. */
  readonly positive?: "up" | "down";
}

/** A column or variable that may say where the values lie. */
export interface Coordinate extends Label {
  /** The dimensions of the samples that it runs over. */
  readonly dimensions: readonly number[];
  /** Whether it is the coordinate that a dimension is named after. */
  readonly namesDimension?: boolean;
  /** The relative rounding error of the type that it is stored in. */
  readonly precision: number;
  /** The outer faces, where the values stand for cells and the file gives them. */
  readonly bounds?: Range;
  values(): Float64Array;
}

/** The directions that components refer to. `geographic` is east, north and up, and `map` the x and y of a projection. */
export type Basis = "frame" | "cartesian" | "geographic" | "map";

/** A map of the globe. Its x and y are in the file's units, and angles in radians. */
export interface Projection {
  /** Such as "polar_stereographic". */
  readonly name: string;
  /** For a rotated pole, whose x and y are a longitude and a latitude: a full turn of each. */
  readonly turn?: number;
  /** NaN where the map does not show the place. */
  toMap(latitude: number, longitude: number): [x: number, y: number];
  toAngles(x: number, y: number): [latitude: number, longitude: number];
}

/** Values over some dimensions, the last varying fastest. A table has one dimension, its rows. */
export interface Samples {
  readonly file: string;
  /** The value's name, for messages. */
  readonly name: string;
  readonly dimensions: readonly { readonly name: string; readonly size: number }[];
  readonly rank: number;
  readonly basis: Basis;
  /** The map that the basis `map` belongs to. */
  readonly projection?: Projection;
  /** One array for each component. A missing value is NaN. */
  readonly components: readonly Float64Array[];
  /** Whether the values stand for cells, and so reach half a step beyond the outermost points. */
  readonly holdsCells: boolean;
  /** The share of a cell's width by which rounding may have moved a coordinate from the cell's centre. */
  readonly rounding: number;
  /** The refusal of a missing value. `where` gives its coordinates. */
  missing(sample: number, component: number, where: string): FluxfoldError;
  /** The refusal of two samples at one point. */
  repeated(first: number, second: number, where: string): FluxfoldError;
  /** The refusal of a point of the lattice that has no sample. */
  absent(where: string): FluxfoldError;
}

/** How far apart neighbours lie along each dimension of an array whose last index varies fastest. */
export function stridesOf(sizes: readonly number[]): number[] {
  return sizes.map((_, d) => sizes.slice(d + 1).reduce((a, b) => a * b, 1));
}

/** A function from the number of a sample to the entry that a coordinate has for it. */
export function entryOf({ dimensions }: Samples, coordinate: Coordinate): (sample: number) => number {
  const sizes = dimensions.map(({ size }) => size);
  const strides = stridesOf(sizes);
  return (sample) =>
    coordinate.dimensions.reduce((entry, d) => entry * sizes[d] + (Math.floor(sample / strides[d]) % sizes[d]), 0);
}

/** The least and the greatest of some numbers. NaN is passed over. */
export function rangeOf(values: Iterable<number>): Range {
  let least = Number.POSITIVE_INFINITY;
  let greatest = Number.NEGATIVE_INFINITY;
  for (const value of values) {
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return [least, greatest];
}

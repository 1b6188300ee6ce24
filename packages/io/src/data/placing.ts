// A placing says where each point of a grid lies in the coordinates that a file has.
import { short } from "@fluxfold/errors";
import type { Chart } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import type { Coordinate, Range } from "./samples.js";

/** One of the file's coordinates, with what the grid knows of it. All numbers are in the file's units. */
export interface Direction {
  readonly coordinate: Coordinate;
  /** A full turn, if it is an angle. */
  readonly turn?: number;
  /** The range of the grid's axis, if that is periodic and no angle. */
  readonly cycle?: Range;
  /** The two poles, if it runs from one to the other. */
  readonly poles?: Range;
  /** The cells along it, if it is an axis of the grid. */
  readonly cells?: { readonly centres: Float64Array; readonly widths: Float64Array };
  /** Whether it numbers panels, so that nothing lies between two of its values. */
  readonly isDiscrete?: boolean;
}

/** A point of the grid as the file sees it. */
export interface Located {
  /** One for each direction; NaN where the file's chart does not reach the point. */
  readonly coordinates: number[];
  /** The point of the file's own chart, with its panel, if that is not the grid's chart. */
  readonly source?: number[];
}

export interface Placing {
  readonly kind: "chart" | "cartesian" | "geographic" | "map" | "other chart";
  readonly directions: readonly Direction[];
  /** The chart whose frame the components refer to, and its point, with the panel, at some coordinates. */
  readonly frame?: { readonly chart: Chart; pointAt(coordinates: readonly number[]): number[] };
  /** The latitude and the longitude in radians at some coordinates, if the file has both. */
  anglesAt?(coordinates: readonly number[]): [number, number];
  /** What was assumed, for the summary. */
  readonly notes: readonly string[];
  /** `point` has the coordinates of the grid's chart, and then the panel. */
  locate(point: readonly number[]): Located;
}

/** The centre of a cell of the whole grid, with its panel. */
export function pointOf(grid: Grid, cell: number): number[] {
  const point = grid.centre(cell);
  if (grid.chart.panels === 1) point.push(0);
  return point;
}

/** The points of a lattice through a panel, at these shares of each axis that has cells. */
function latticeOn(grid: Grid, panel: number, shares: readonly number[]): number[][] {
  let points = [pointOf(grid, 0).with(-1, panel)];
  for (const [a, { range, symmetric }] of grid.panels[panel].axes.entries()) {
    if (symmetric) continue;
    points = points.flatMap((point) => shares.map((share) => point.with(a, range[0] + share * (range[1] - range[0]))));
  }
  return points;
}

export const latticePoints = (grid: Grid, shares: readonly number[]): number[][] =>
  grid.panels.flatMap((_, panel) => latticeOn(grid, panel, shares));

/** Points inside the grid that no symmetry of a chart is likely to single out. */
export const probesOf = (grid: Grid): number[][] => latticePoints(grid, [0.13, 0.46, 0.79]);

/** The number of axes that have cells. */
export const resolvedCount = (grid: Grid): number => grid.axes.filter((axis) => !axis.symmetric).length;

export function distance(p: ArrayLike<number>, q: ArrayLike<number>): number {
  let squares = 0;
  for (let i = 0; i < p.length; i++) squares += (p[i] - q[i]) ** 2;
  return Math.sqrt(squares);
}

/** Coordinates as text, such as "lat = 45, lon = 10". */
export function describe(directions: readonly Direction[], coordinates: readonly number[]): string {
  return directions.map(({ coordinate }, d) => `${coordinate.name} = ${short(coordinates[d], 6)}`).join(", ");
}

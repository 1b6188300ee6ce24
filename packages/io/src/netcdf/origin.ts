// Our own results know their chart, which need not be that of the grid that reads them.
import { FluxfoldError } from "@fluxfold/errors";
import type { Chart } from "@fluxfold/geometry";
import { type Grid, hasEqualPanels } from "@fluxfold/mesh";
import type { Origin } from "../data/inverse-placing.js";
import { distance, pointOf, probesOf } from "../data/placing.js";
import { type Coordinate, entryOf, rangeOf, type Samples } from "../data/samples.js";

/** What is known of where a result was saved. */
export interface Provenance {
  /** The grid of the case that the result holds. */
  readonly grid?: Grid;
  /** Whether that grid's chart comes from a file, which may have changed since. */
  readonly mayHaveChanged?: boolean;
  /** Whether the values are wanted on that grid itself, which then goes with the frames if it moves. */
  readonly isTarget?: boolean;
  /** The chart that the result names, with its default parameters. */
  readonly chart?: Chart;
}

const WITNESSES = 200;

const positionsIn = (coordinates: readonly Coordinate[]): Coordinate[] =>
  [..."xyz"].flatMap((axis) => coordinates.find(({ name }) => name === `position.${axis}`) ?? []);

/** The chart as the result's origin, if it puts the result's points at the positions that were saved with them. */
function confirmed(
  chart: Chart,
  slices: readonly (readonly number[])[],
  samples: Samples,
  coordinates: readonly Coordinate[],
): Origin | undefined {
  const positions = positionsIn(coordinates);
  if (!chart.embedding || positions.length !== chart.spaceDimension) return undefined;
  const own = [...chart.coordinates, "panel"].map((name) => coordinates.find((other) => other.name === name));
  const panels = own[chart.dimension]?.values() ?? [];
  if (panels.some((panel) => !Number.isInteger(panel) || panel < 0 || panel >= chart.panels)) return undefined;
  const valueAt = (coordinate: Coordinate, sample: number): number =>
    coordinate.values()[entryOf(samples, coordinate)(sample)];
  const count = samples.components[0].length;
  const witnesses = Array.from({ length: WITNESSES }, (_, k) => Math.floor(count * ((k * 0.6180339887) % 1)));
  const saved = witnesses.map((sample) => positions.map((position) => valueAt(position, sample)));
  const tolerance = Math.max(1e-9, 8 * positions[0].precision) * rangeOf(saved.flat().map(Math.abs))[1];
  const embedding = chart.compile(chart.embedding);
  const slice = slices.find((candidate) =>
    witnesses.every((sample, k) => {
      const point = own.map((coordinate, a) => (coordinate ? valueAt(coordinate, sample) : candidate[a]));
      return !(distance(saved[k], embedding(point)) > tolerance);
    }),
  );
  return slice && { chart, slice };
}

/** A symmetric axis is represented at 0, or in the middle of its range. */
function slicesOf(chart: Chart, coordinates: readonly Coordinate[]): number[][] {
  let slices: number[][] = [[]];
  for (const [a, name] of chart.coordinates.entries()) {
    const [lower, upper] = chart.parts.ranges?.[a] ?? [0, 0];
    const own = coordinates.find((coordinate) => coordinate.name === name)?.values()[0];
    const choices = own === undefined ? [(lower + upper) / 2, 0] : [own];
    slices = slices.flatMap((slice) => choices.map((q) => [...slice, q]));
  }
  return slices.map((slice) => [...slice, 0]);
}

/** Whether two charts have the same coordinates, and put them at the same positions. */
function isSameChart(chart: Chart, grid: Grid): boolean {
  const other = grid.chart;
  if (chart.coordinates.join() !== other.coordinates.join() || chart.panels !== other.panels) return false;
  if (chart.spaceDimension !== other.spaceDimension) return false;
  if (String(chart.parts.panelCells) !== String(other.parts.panelCells)) return false;
  const first = chart.compile(chart.embedding ?? []);
  const second = other.compile(other.embedding ?? []);
  return probesOf(grid).every((point) => distance(first(point), second(point)) <= 1e-9 * Math.hypot(...first(point)));
}

/** The chart of the stored case as it lay at the frame's time, unless the saved positions speak against it. */
function storedOrigin(
  { grid, mayHaveChanged }: Provenance,
  samples: Samples,
  coordinates: readonly Coordinate[],
  time?: number,
): Origin | undefined {
  if (!grid) return undefined;
  const chart = grid.chart.at(time ?? grid.chart.time);
  const slice = pointOf(grid, 0);
  const isTimeNeeded = chart.moves && chart.embedding !== undefined;
  if (mayHaveChanged || (isTimeNeeded && positionsIn(coordinates).length > 0))
    return confirmed(chart, [slice], samples, coordinates);
  if (isTimeNeeded && time === undefined)
    throw new FluxfoldError(
      `${samples.name} was saved on a chart that moves, and the file has lost both its time and its positions`,
      { file: samples.file },
    );
  return { chart, slice };
}

/**
 * How a result's points are to be found: by the grid's own coordinates; by those of `like`, a surface that differs from
 * the grid's only in its parameters; by the positions saved with them; or by inverting the chart of its origin. The grid
 * is taken as it lies at its own time, and the result as it lay at the `time` of the frame.
 */
export function originOf(
  samples: Samples,
  coordinates: readonly Coordinate[],
  grid: Grid,
  chartName: string | undefined,
  provenance: Provenance,
  time?: number,
): Origin | "same" | "like" | "positions" {
  const { chart } = grid;
  const has = (name: string): boolean => coordinates.some((coordinate) => coordinate.name === name);
  const hasAxes = grid.axes.every(({ name, symmetric }) => symmetric || has(name));
  if (!chart.embedding || (hasAxes && confirmed(chart, [pointOf(grid, 0)], samples, coordinates))) return "same";

  // A program's result holds no case, but may come from this very chart at another time.
  const atFrame = chart.at(time ?? chart.time);
  const named = provenance.chart;
  const origin =
    storedOrigin(provenance, samples, coordinates, time) ??
    (hasAxes && atFrame !== chart ? confirmed(atFrame, [pointOf(grid, 0)], samples, coordinates) : undefined) ??
    (named && confirmed(named, slicesOf(named, coordinates), samples, coordinates));
  if (origin && (!origin.chart.embedding || isSameChart(origin.chart, grid))) return "same";
  if (!origin && positionsIn(coordinates).length === 0) return "same";
  if (hasAxes && chartName === chart.name && !chart.isEuclidean && !chart.parts.cells) return "like";
  return origin ?? "positions";
}

/** The coordinates, with the ends of the stored grid's axes where the result still has the cells at both. */
export function withBounds(coordinates: readonly Coordinate[], stored?: Grid): Coordinate[] {
  if (!stored || !hasEqualPanels(stored)) return [...coordinates];
  return coordinates.map((coordinate) => {
    const axis = stored.axes.find(({ name, symmetric }) => name === coordinate.name && !symmetric);
    if (!axis || coordinate.units) return coordinate;
    const ends = rangeOf(axis.centres);
    const isWhole = rangeOf(coordinate.values()).every((q, end) => Math.abs(q - ends[end]) < 1e-3 * axis.widths[0]);
    return isWhole ? { ...coordinate, bounds: axis.range } : coordinate;
  });
}

/** The saved Cartesian positions, as the only coordinates. */
export const byPositions = (coordinates: readonly Coordinate[]): Coordinate[] =>
  positionsIn(coordinates).map((position, i) => ({ ...position, name: "xyz"[i] }));

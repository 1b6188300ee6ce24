// One direction of a lattice: its points in rising order, and how far they reach.
import { bisectRight } from "d3-array";
import type { Direction } from "./placing.js";
import type { Range } from "./samples.js";

export interface Line {
  /** They rise. A line that closes on itself ends with its first point again. */
  readonly positions: readonly number[];
  /** The number, among the values that the line was made from, of the point at each position. */
  readonly nodes: readonly number[];
  readonly reach: Range;
  /** The step after which the coordinate repeats. */
  readonly period?: number;
  /** A coordinate this near to a point is at that point. */
  readonly tolerance: number;
}

/** What is known of how far the data go. */
export interface Coverage {
  /** The range of the coordinate over the grid. */
  readonly extent?: Range;
  readonly holdsCells: boolean;
}

type Points = { position: number; node: number }[];

/** The step across the ends of a periodic line may be this much wider than any other. A missing point makes it 2. */
const WIDEST_CLOSING = 1.5;
/** A step this much wider than any other is the part of a circle that the data leave out. */
const WIDEST_STEP = 3;

const stepsOf = (points: Points): number[] => points.slice(1).map(({ position }, i) => position - points[i].position);
const largest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), 0);

/** Joins the ends of points that go all round. Those that only cross the seam, as 350, 0, 10 do, are put in order. */
function wrap(sorted: Points, period: number, bounds?: Range): Points {
  const span = sorted[sorted.length - 1].position - sorted[0].position;
  if (sorted.length < 2 || span > period * (1 + 1e-6)) return sorted;
  const repeatsFirst = span > period * (1 - 1e-6);
  const next = ({ position, node }: Points[number]): Points[number] => ({ position: position + period, node });
  const closed = repeatsFirst ? sorted : [...sorted, next(sorted[0])];
  if (bounds) return bounds[1] - bounds[0] > period * (1 - 1e-6) ? closed : sorted;
  const steps = stepsOf(closed);
  const widest = steps.indexOf(largest(steps));
  const second = largest(steps.toSpliced(widest, 1));
  if (!repeatsFirst && widest === steps.length - 1) return steps[widest] <= WIDEST_CLOSING * second ? closed : sorted;
  if (steps.length < 3 || steps[widest] <= WIDEST_STEP * second) return closed;
  return [...closed.slice(widest + 1), ...closed.slice(1, widest + 1).map(next)];
}

/**
 * Where the outer face lies if the points are the centres of cells. With the last steps g1 and g2, the last cell has
 * the width g1 + (g1 - g2)/2, which is exact where widths change linearly.
 */
function outerFace(positions: readonly number[], end: number): { face: number; step: number; unevenness: number } {
  const [outer, inner, third] = end === 0 ? positions : positions.slice(-3).reverse();
  const step = Math.abs(outer - inner);
  const change = third === undefined ? 0 : step - Math.abs(inner - third);
  const width = Math.max(step + change / 2, 0);
  return { face: outer + ((2 * end - 1) * width) / 2, step, unevenness: Math.abs(change) / step };
}

/** Data reach beyond their outermost points only if those are the centres of cells, or lie next to a pole. */
function reachOf(positions: readonly number[], direction: Direction, { extent, holdsCells }: Coverage): Range {
  const { coordinate, poles, isDiscrete } = direction;
  const ends: Range = [positions[0], positions[positions.length - 1]];
  if (isDiscrete) return ends;
  if (coordinate.bounds) return [Math.min(coordinate.bounds[0], ends[0]), Math.max(coordinate.bounds[1], ends[1])];
  if (positions.length === 1) {
    const isCentre = extent && Math.abs(extent[0] + extent[1] - 2 * ends[0]) < 1e-6 * (extent[1] - extent[0]);
    return holdsCells && isCentre ? extent : ends;
  }
  const faces = [0, 1].map((end) => outerFace(positions, end));
  const fits = faces.map(({ face, step, unevenness }, end) => {
    const doubt = 0.05 + Math.min(unevenness / 2, holdsCells ? 0.5 : 0.05);
    return extent !== undefined && Math.abs(extent[end] - face) <= doubt * step;
  });
  const [lower, upper] = faces.map(({ face, step }, end) => {
    // Gaussian latitudes end 0.77 steps from the pole. A fine lattice may leave out only the pole's own row.
    const nearPole = poles && Math.max(0.8 * step, Math.min(1.001 * step, (poles[1] - poles[0]) / 35));
    if (poles && nearPole && Math.abs(poles[end] - ends[end]) <= nearPole) return poles[end];
    if (extent && fits[end] && (holdsCells || fits[1 - end])) return extent[end];
    return holdsCells ? face : ends[end];
  });
  return [Math.min(lower, ends[0]), Math.max(upper, ends[1])];
}

/** The line through distinct values, which may come in any order. */
export function lineOf(values: Float64Array, direction: Direction, coverage: (middle: number) => Coverage): Line {
  const { coordinate, turn, cycle } = direction;
  const sorted = Array.from(values, (position, node) => ({ position, node })).sort((a, b) => a.position - b.position);
  const first = sorted[0].position;
  const last = sorted[sorted.length - 1].position;
  const size = Math.max(Math.abs(first), Math.abs(last), turn ?? 0);
  const tolerance = Math.max(coordinate.precision * size, 1e-11 * (last - first));
  let points = sorted;
  let period = turn;
  if (turn) points = wrap(sorted, turn, coordinate.bounds);
  else if (cycle && first >= cycle[0] - tolerance && last <= cycle[1] + tolerance) {
    period = cycle[1] - cycle[0];
    points = wrap(sorted, period, coordinate.bounds);
  }
  const positions = points.map(({ position }) => position);
  const ends: Range = [positions[0], positions[positions.length - 1]];
  const isClosed = period !== undefined && ends[1] - ends[0] > period * (1 - 1e-6);
  const reach = isClosed ? ends : reachOf(positions, direction, coverage((ends[0] + ends[1]) / 2));
  return { positions, nodes: points.map(({ node }) => node), reach, period, tolerance };
}

/** The fractional number of the position at a coordinate; whole at a point, and NaN beyond the line's reach. */
export function indexOn({ positions, reach, period, tolerance }: Line, coordinate: number): number {
  const lower = reach[0] - tolerance;
  const upper = reach[1] + tolerance;
  let q = coordinate;
  if (period && (q < lower || q > upper)) q -= period * Math.floor((q - lower) / period);
  if (!(q >= lower && q <= upper)) return Number.NaN;
  if (positions.length === 1) return Math.abs(q - positions[0]) <= tolerance ? 0 : 0.5;
  const i = bisectRight(positions, q, 1, positions.length - 1) - 1;
  const step = positions[i + 1] - positions[i];
  const index = i + (q - positions[i]) / step;
  const nearest = Math.min(Math.max(Math.round(index), i), i + 1);
  return Math.abs(index - nearest) * step <= tolerance ? nearest : index;
}

import { FluxfoldError, short } from "@fluxfold/errors";
import { locate, locateOnMesh, propagatorOf, transformComponents } from "@fluxfold/geometry";
import { lagrangeWeights } from "@fluxfold/stencils";
import type { Axis } from "../domain/axis.js";
import type { End } from "../domain/domain.js";
import { probePoints } from "../domain/probes.js";
import type { Grid } from "../grid.js";
import type { Side } from "../topology/sides.js";
import type { CellData } from "./cell-data.js";

/** The coordinate within the axis's range, wrapped round if it is periodic; nothing if it lies outside. */
function withinRange({ range: [lower, upper], periodic }: Axis, q: number): number | undefined {
  const span = upper - lower;
  const wrapped = periodic ? q - span * Math.floor((q - lower) / span) : q;
  return wrapped >= lower - 1e-9 * span && wrapped <= upper + 1e-9 * span ? wrapped : undefined;
}

/** The side at one end of the grid line through a point. */
function sideNear({ panels, topology }: Grid, point: readonly number[], axis: number, end: End): Side {
  const panel = point[panels[0].axes.length] ?? 0;
  const index = panels[panel].axes.map(({ faces, cells }, a) =>
    Math.min(
      Math.max(
        faces.findLastIndex((q) => q <= point[a]),
        0,
      ),
      cells - 1,
    ),
  );
  return topology.at(panel, axis, end, index).side;
}

/** A cell's part in an interpolation, with its number in the whole grid and its centre. */
interface Tap {
  readonly cell: number;
  readonly point: number[];
  readonly weight: number;
}

/** The weights at a point of the chart, of a polynomial through `count` cells along each axis. `target` is the point, moved just off an axis of the chart. */
export function tapsAt(
  grid: Grid,
  point: readonly number[],
  count: number = grid.order,
): { taps: Tap[]; target: number[] } {
  const { chart } = grid;
  const panel = point[chart.dimension] ?? 0;
  const target = [...grid.reference, panel];
  let taps = [{ cell: 0, point: target, weight: 1 }];
  for (const a of grid.resolved) {
    const axis = grid.panels[panel].axes[a];
    const q = withinRange(axis, point[a]);
    if (q === undefined)
      throw new FluxfoldError(
        `${axis.name} = ${short(point[a])} is outside the grid, which covers [${axis.range.map((end) => short(end)).join(", ")}]`,
      );
    const used = axis.periodic ? count : Math.min(count, axis.cells);
    const start = axis.centres.findLastIndex((centre) => centre <= q) + 1 - used / 2;
    const first = axis.periodic ? Math.ceil(start) : Math.min(Math.max(Math.ceil(start), 0), axis.cells - used);
    const indices = Array.from({ length: used }, (_, k) => first + k);
    const centres = indices.map(
      (i) => axis.centres[axis.inside(i)] + Math.floor(i / axis.cells) * (axis.range[1] - axis.range[0]),
    );
    const weights = lagrangeWeights(centres, q);
    taps = taps.flatMap((tap) =>
      indices.map((i, k) => ({
        cell: tap.cell * axis.cells + axis.inside(i),
        point: tap.point.with(a, centres[k]),
        weight: tap.weight * weights[k],
      })),
    );
    // On an axis there is no frame; that of the grid line which leads there serves.
    const margin = (end: 0 | 1): number =>
      sideNear(grid, point, a, end).kind === "axis" ? 1e-9 * axis.width(end * axis.cells) : Number.NEGATIVE_INFINITY;
    target[a] = Math.min(Math.max(q, axis.range[0] + margin(0)), axis.range[1] - margin(1));
  }
  return { taps: taps.map((tap) => ({ ...tap, cell: grid.panels[panel].firstCell + tap.cell })), target };
}

/** Frame components at a point, by those weights. */
export function interpolate(data: CellData, point: readonly number[], count?: number): number[] {
  const { grid, rank } = data;
  const { chart } = grid;
  const { taps, target } = tapsAt(grid, point, count);
  const result = data.components.map(() => 0);
  for (const tap of taps) {
    const values = data.at(tap.cell);
    const carried =
      rank === 0 ? values : transformComponents(values, rank, propagatorOf(chart)(tap.point, target), chart.dimension);
    for (const [c, value] of carried.entries()) result[c] += tap.weight * value;
  }
  return result;
}

/**
 * The same, but between a side and the first centres it leads to the values on that side, where `onSide` has them. They
 * come in the cells next to the side, in those cells' frames.
 */
export function interpolateToSides(
  data: CellData,
  point: readonly number[],
  onSide: (side: Side) => CellData | undefined,
  sides = data.grid.resolved
    .flatMap((a) => [sideNear(data.grid, point, a, 0), sideNear(data.grid, point, a, 1)])
    .filter(({ kind }) => kind === "boundary"),
): number[] {
  const [side, ...others] = sides;
  if (!side) return interpolate(data, point);
  const { chart, panels, reference } = data.grid;
  const { axes } = panels[point[chart.dimension] ?? 0];
  const { range, centres } = axes[side.axis];
  const first = centres[side.end * (centres.length - 1)];
  const share = (point[side.axis] - first) / (range[side.end] - first);
  const inside = interpolateToSides(data, point, onSide, others);
  const values = share > 0 && onSide(side);
  if (!values) return inside;
  const whole = (at: readonly number[]): number[] => [
    ...axes.map(({ symmetric }, a) => (symmetric ? reference[a] : at[a])),
    at[chart.dimension] ?? 0,
  ];
  const carried = (components: number[], from: readonly number[]): number[] =>
    data.rank === 0
      ? components
      : transformComponents(components, data.rank, propagatorOf(chart)(whole(from), whole(point)), chart.dimension);
  const [onFace, atFirst] = [range[side.end], first].map((q) => point.with(side.axis, q));
  const given = carried(interpolate(values, atFirst), atFirst);
  const continued = carried(interpolateToSides(data, onFace, onSide, others), onFace);
  return inside.map((value, c) => value + share * (given[c] - continued[c]));
}

/** Newton's method from the nearest of some points that are scattered through the grid. */
function locateByFormulas(grid: Grid, position: readonly number[], isNearest = false): number[] | undefined {
  const { chart, axes } = grid;
  const starts = probePoints(
    chart,
    axes.map((axis) => axis.range),
    Math.max(240, 40 * chart.panels),
  ).map((point) => point.slice(0, -1));
  const embedding = chart.compile(chart.embedding ?? []);
  const ranked = starts
    .map((point) => ({ point, distance: Math.hypot(...embedding(point).map((x, i) => x - position[i])) }))
    .sort((p, q) => p.distance - q.distance);
  const tolerance = 1e-7 * ranked[ranked.length - 1].distance;
  const found: { point: number[]; distance: number }[] = [];
  for (const start of ranked.slice(0, 12)) {
    const { point, distance } = locate(chart, position, start.point);
    const isInside = axes.every(
      (axis, a) => (axis.symmetric && grid.invariant[a]) || withinRange(axis, point[a]) !== undefined,
    );
    if (distance <= tolerance && isInside) return point;
    if (isInside) found.push({ point, distance });
  }
  return isNearest ? found.sort((p, q) => p.distance - q.distance)[0]?.point : undefined;
}

/** The point of the grid at a Cartesian position, if there is one. With `isNearest`, a position beside a surface is drawn onto it. */
export function findCartesian(grid: Grid, position: readonly number[], isNearest = false): number[] | undefined {
  const { chart } = grid;
  const size = chart.position(grid.centre(0)).length;
  if (position.length !== size)
    throw new FluxfoldError(`a position on this grid has ${size} Cartesian coordinates, not ${position.length}`);
  const point = chart.parts.cells
    ? locateOnMesh(chart, position)[0]?.point
    : locateByFormulas(grid, position, isNearest);
  return chart.panels > 1 ? point : point?.slice(0, -1);
}

/** The same, for a position that must be on the grid. */
export function locateCartesian(grid: Grid, position: readonly number[], isNearest = false): number[] {
  const point = findCartesian(grid, position, isNearest);
  if (!point) throw new FluxfoldError(`the position (${position.map((x) => short(x)).join(", ")}) is not on the grid`);
  return point;
}

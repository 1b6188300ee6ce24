import { FluxfoldError, short } from "@fluxfold/errors";
import { locate, locateOnMesh, propagatorOf, transformComponents } from "@fluxfold/geometry";
import { lagrangeWeights } from "@fluxfold/stencils";
import type { Axis } from "../domain/axis.js";
import { type Address, cellHolding, numberOf } from "../domain/domain.js";
import { probePoints } from "../domain/probes.js";
import type { Grid } from "../grid.js";
import { cellsOfPatches } from "../tables/lookups.js";
import type { Side } from "../topology/sides.js";
import type { CellData } from "./cell-data.js";

/** The coordinate within the axis's range, wrapped round if it is periodic; nothing if it lies outside. */
function withinRange(axis: Axis, q: number): number | undefined {
  const [lower, upper] = axis.range;
  const margin = 1e-9 * (upper - lower);
  const wrapped = axis.wrapped(q);
  return wrapped >= lower - margin && wrapped <= upper + margin ? wrapped : undefined;
}

/** The cell that holds a point, unless it is left out. A point on the edge of a mask belongs to the cell that remains. */
export function cellOf(grid: Grid, point: readonly number[]): Address | undefined {
  const { mask, resolved, axes } = grid;
  const own = cellHolding(grid, point);
  const nudged = resolved.reduce(
    (points, a) =>
      points.flatMap((p) => [0, -1e-9, 1e-9].map((share) => p.with(a, p[a] + share * axes[a].widths[own.index[a]]))),
    [[...point]],
  );
  return mask ? nudged.map((p) => cellHolding(grid, p)).find((cell) => mask.keeps(cell)) : own;
}

/** The same, for a point that must have one. */
export function homeOf(grid: Grid, point: readonly number[]): Address {
  const { chart, mask } = grid;
  const home = cellOf(grid, point);
  if (home) return home;
  const label = mask?.labels[mask.parts[numberOf(grid, cellHolding(grid, point))] - 1];
  throw new FluxfoldError(`${chart.describePoint(point)} lies in ${label}, where the grid has no cells`);
}

/** The sides that end the grid lines through a cell, each with the index of the cell beside it. */
function sidesRound(grid: Grid, home: Address): { side: Side; last: number }[] {
  const { topology, resolved, panels } = grid;
  return resolved.flatMap((axis) =>
    ([0, 1] as const).map((end) => {
      const { cells } = panels[home.panel].axes[axis];
      const landing = topology.inner?.walk(numberOf(grid, home), axis, (2 * end - 1) * cells);
      if (!landing || landing.past === 0)
        return { side: topology.at(home.panel, axis, end, home.index).side, last: end * (cells - 1) };
      const isThere = (side: Side): boolean =>
        side.axis === axis &&
        side.end === end &&
        side.kind !== "periodic" &&
        cellsOfPatches(grid, side.patches).has(landing.cell);
      return { side: grid.sides.find(isThere) as Side, last: home.index[axis] + (2 * end - 1) * cells - landing.past };
    }),
  );
}

/** A cell's part in an interpolation, with its number in the whole grid and its centre. */
interface Tap {
  readonly cell: number;
  readonly point: number[];
  readonly weight: number;
}

/**
 * The weights at a point of the chart, of a polynomial through `count` cells along each axis. They lie on the unbroken grid lines
 * through the cell `home`. `target` is the point, moved just off an axis of the chart.
 */
export function tapsAt(
  grid: Grid,
  point: readonly number[],
  count: number = grid.order,
  given?: Address,
): { taps: Tap[]; target: number[] } {
  const { chart, resolved } = grid;
  const panel = point[chart.dimension] ?? 0;
  const { axes } = grid.panels[panel];
  const target = [...grid.reference, panel];
  for (const a of resolved) {
    const { name, range } = axes[a];
    const q = withinRange(axes[a], point[a]);
    if (q === undefined)
      throw new FluxfoldError(
        `${name} = ${short(point[a])} is outside the grid, which covers [${range.map((end) => short(end)).join(", ")}]`,
      );
    target[a] = q;
  }
  const home = given ?? homeOf(grid, target);
  let taps = [{ index: home.index, point: [...target], weight: 1 }];
  for (const [n, a] of resolved.entries()) {
    const axis = axes[a];
    const span = axis.range[1] - axis.range[0];
    const q = target[a] - (axis.periodic ? span * Math.round((target[a] - axis.centres[home.index[a]]) / span) : 0);
    const below =
      axis.centres.findLastIndex((centre) => centre <= axis.wrapped(q)) +
      axis.cells * Math.floor(axis.periodic ? (q - axis.range[0]) / span : 0);
    taps = taps.flatMap((tap) => {
      const ends = sidesRound(grid, { panel, index: tap.index }).slice(2 * n, 2 * n + 2);
      const [least, most] = ends.map(({ side, last }) =>
        side.kind === "periodic" ? (2 * side.end - 1) * Number.POSITIVE_INFINITY : last,
      );
      const used = Math.min(count, most - least + 1);
      const first = Math.min(Math.max(Math.ceil(below + 1 - used / 2), least), most - used + 1);
      const indices = Array.from({ length: used }, (_, k) => first + k);
      const centres = indices.map((i) => axis.centreBeyond(i));
      const weights = lagrangeWeights(centres, q);
      return indices.map((i, k) => ({
        index: tap.index.with(a, axis.inside(i)),
        point: tap.point.with(a, centres[k]),
        weight: tap.weight * weights[k],
      }));
    });
    // On an axis there is no frame; that of the grid line which leads there serves.
    const margin = (end: 0 | 1): number =>
      grid.topology.at(panel, a, end, home.index).side.kind === "axis"
        ? 1e-9 * axis.width(end * axis.cells)
        : Number.NEGATIVE_INFINITY;
    target[a] = Math.min(Math.max(q, axis.range[0] + margin(0)), axis.range[1] - margin(1));
  }
  return { taps: taps.map(({ index, ...tap }) => ({ ...tap, cell: grid.cellAt({ panel, index }) })), target };
}

/** Frame components at a point, by those weights. */
export function interpolate(data: CellData, point: readonly number[], count?: number, home?: Address): number[] {
  const { placed: grid, rank } = data;
  const { chart } = grid;
  const { taps, target } = tapsAt(grid, point, count, home);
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
): number[] {
  const { target } = tapsAt(data.grid, point);
  const home = homeOf(data.grid, target);
  const sides = sidesRound(data.grid, home).filter(
    ({ side, last }) => side.kind === "boundary" && last === home.index[side.axis],
  );
  return towards(
    data,
    point,
    onSide,
    home,
    sides.map(({ side }) => side),
  );
}

/** Values that only the cells beside a side have. Where that ends close by, as on a staircase, those of the nearest cell serve. */
function alongSide(values: CellData, side: Side, point: readonly number[], home: Address): number[] {
  const { grid } = values;
  if (!grid.topology.inner) return interpolate(values, point, undefined, home);
  const cells = cellsOfPatches(grid, side.patches);
  const isBeside = ({ cell, weight }: Tap): boolean =>
    Math.abs(weight) < 1e-9 || cells.has(numberOf(grid, grid.addressOf(cell)));
  const isWhole = tapsAt(grid, point, undefined, home).taps.every(isBeside);
  return interpolate(values, isWhole ? point : grid.centre(grid.cellAt(home)), undefined, home);
}

function towards(
  data: CellData,
  point: readonly number[],
  onSide: (side: Side) => CellData | undefined,
  home: Address,
  sides: readonly Side[],
): number[] {
  const [side, ...others] = sides;
  if (!side) return interpolate(data, point, undefined, home);
  const { chart, panels, reference } = data.placed;
  const { axes } = panels[home.panel];
  const line = axes[side.axis];
  const first = line.centres[home.index[side.axis]];
  const face = line.faces[home.index[side.axis] + side.end];
  const share = (line.wrapped(point[side.axis]) - first) / (face - first);
  const inside = towards(data, point, onSide, home, others);
  const values = share > 0 && share < 2 && onSide(side);
  if (!values) return inside;
  const whole = (at: readonly number[]): number[] => [
    ...axes.map(({ symmetric }, a) => (symmetric ? reference[a] : at[a])),
    at[chart.dimension] ?? 0,
  ];
  const carried = (components: number[], from: readonly number[]): number[] =>
    data.rank === 0
      ? components
      : transformComponents(components, data.rank, propagatorOf(chart)(whole(from), whole(point)), chart.dimension);
  const [onFace, atFirst] = [face, first].map((q) => point.with(side.axis, q));
  const given = carried(alongSide(values, side, atFirst, home), atFirst);
  const continued = carried(towards(data, onFace, onSide, home, others), onFace);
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

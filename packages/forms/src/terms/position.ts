// The ways in which a point of a grid is given.

import { FluxfoldError, unknownName } from "@fluxfold/errors";
import { findCartesian, type Grid, locateCartesian } from "@fluxfold/mesh";
import { canonicalName } from "@fluxfold/symbolic";
import { needFixedCells } from "./fixed-place.js";

/** A point by the chart's coordinates, as a list or by name, or by its Cartesian position. */
export type Position = readonly number[] | { readonly cartesian: readonly number[] } | Readonly<Record<string, number>>;

/** The point at a position in space, for a term that is to stay there. */
export function fixedPoint(grid: Grid, position: readonly number[]): readonly number[] {
  needFixedCells(grid, "a position in space", "give the chart's coordinates, and the point moves with it");
  return locateCartesian(grid, position);
}

/** All the coordinates of a position, and its panel if there are several. */
export function pointAt(grid: Grid, position: Position): readonly number[] {
  const { chart, axes, reference } = grid;
  if ("cartesian" in position && Array.isArray(position.cartesian)) return locateCartesian(grid, position.cartesian);
  const names = [...chart.coordinates, ...(chart.panels > 1 ? ["panel"] : [])];
  const given = new Map(
    Object.entries(position).map(([key, q]) => [
      Array.isArray(position) ? (names[Number(key)] ?? key) : canonicalName(key),
      q,
    ]),
  );
  const stray = [...given.keys()].find((key) => !names.includes(key));
  if (stray) throw unknownName("coordinate", stray, names);
  return names.map((name, a) => {
    const q = given.get(name) ?? (axes[a]?.symmetric ? reference[a] : undefined);
    if (!Number.isFinite(q) || (a === chart.dimension && !(Number.isInteger(q) && q >= 0 && q < chart.panels)))
      throw new FluxfoldError(`the point needs a valid ${name}`);
    return q;
  });
}

/**
 * The same for the numbers in a formula: the coordinates, with or without the symmetric ones, and then the panel. Numbers that
 * cannot be those are a position in space. So are those of a probe that lie on a surface of panels, as (0, 0, 1) does on a sphere.
 */
export function pointOfNumbers(grid: Grid, given: readonly number[], name: string): readonly number[] {
  const { chart, resolved, reference, panels } = grid;
  const hasPanel = chart.panels > 1;
  const coordinates = hasPanel ? given.slice(0, -1) : given;
  const panel = hasPanel ? given[given.length - 1] : 0;
  const point = reference.map((usual, a) =>
    coordinates.length === chart.dimension ? coordinates[a] : (coordinates[resolved.indexOf(a)] ?? usual),
  );
  const isCounted = [chart.dimension, resolved.length].includes(coordinates.length);
  const isOnPanel = panels[panel]?.axes.every(
    ({ range, symmetric }, a) => symmetric || (point[a] >= range[0] && point[a] <= range[1]),
  );
  if (given.length === chart.spaceDimension && !(isCounted && (isOnPanel || !hasPanel))) return fixedPoint(grid, given);
  if (
    name === "at" &&
    !chart.moves &&
    hasPanel &&
    given.length === chart.spaceDimension &&
    chart.spaceDimension > chart.dimension
  ) {
    const found = findCartesian(grid, given);
    if (found) return found;
  }
  if (!isCounted) {
    const names = [...resolved.map((a) => chart.coordinates[a]), ...(hasPanel ? ["the panel or block"] : [])];
    throw new FluxfoldError(
      `${name} takes ${names.join(", ")}, not ${given.length} number${given.length === 1 ? "" : "s"}`,
    );
  }
  if (!panels[panel]) throw new FluxfoldError(`the point is outside the grid: there is no panel ${panel}`);
  return hasPanel ? [...point, panel] : point;
}

/** Points at equal steps between two Cartesian positions, drawn onto the grid if it is a surface. */
export function lineBetween(
  grid: Grid,
  from: readonly number[],
  to: readonly number[],
  count: number,
): { points: (readonly number[])[]; positions: number[][]; distances: number[] } {
  if (!Number.isInteger(count) || count < 2) throw new FluxfoldError(`a line needs 2 points or more, not ${count}`);
  for (const end of [from, to]) locateCartesian(grid, end);
  const isSurface = grid.chart.spaceDimension > grid.chart.dimension;
  const points = Array.from({ length: count }, (_, n) =>
    locateCartesian(
      grid,
      from.map((x, i) => x + (n / (count - 1)) * (to[i] - x)),
      isSurface,
    ),
  );
  const positions = points.map((point) => grid.chart.position(point));
  const distances = [0];
  for (const [n, position] of positions.slice(1).entries())
    distances.push(distances[n] + Math.hypot(...position.map((x, i) => x - positions[n][i])));
  return { points, positions, distances };
}

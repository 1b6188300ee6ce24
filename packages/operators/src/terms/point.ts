// A source at a point.

import { FluxfoldError, short } from "@fluxfold/errors";
import { type Axis, CellData, type Grid, numberOf } from "@fluxfold/mesh";
import { Field } from "./field.js";
import type { Term } from "./term.js";

/** The one or two cells whose centres lie round a coordinate, each with its share. Beyond the last centre, that cell has all. */
function sharesAlong(axis: Axis, q: number): [index: number, share: number][] {
  const { centres, cells, periodic, range } = axis;
  const span = range[1] - range[0];
  const at = periodic ? q - span * Math.floor((q - range[0]) / span) : q;
  if (!(at >= range[0] - 1e-12 * span && at <= range[1] + 1e-12 * span))
    throw new FluxfoldError(
      `the point is outside the grid: ${axis.name} = ${short(q)} is not in [${range.map((end) => short(end)).join(", ")}]`,
    );
  const below = centres.findLastIndex((centre) => centre <= at);
  if (!periodic && (below < 0 || below === cells - 1)) return [[axis.inside(below), 1]];
  const [lower, upper] = [below, below + 1].map((i) => centres[axis.inside(i)] + span * Math.floor(i / cells));
  const share = (at - lower) / (upper - lower);
  return [
    [axis.inside(below), 1 - share],
    [axis.inside(below + 1), share],
  ];
}

/** The coordinates along the axes with cells, and the panel. Those of symmetric axes may be left out. */
function placeOf(grid: Grid, given: readonly number[]): { along: number[]; panel: number } {
  const { chart, resolved } = grid;
  const hasPanel = chart.panels > 1;
  const coordinates = hasPanel ? given.slice(0, -1) : given;
  const panel = hasPanel ? given[given.length - 1] : 0;
  if (![chart.dimension, resolved.length].includes(coordinates.length)) {
    const names = [...resolved.map((a) => chart.coordinates[a]), ...(hasPanel ? ["the panel or block"] : [])];
    throw new FluxfoldError(
      `point takes ${names.join(", ")}, not ${given.length} number${given.length === 1 ? "" : "s"}`,
    );
  }
  if (!Number.isInteger(panel) || !grid.panels[panel])
    throw new FluxfoldError(`the point is outside the grid: there is no panel ${panel}`);
  return { along: resolved.map((a, n) => coordinates[coordinates.length === chart.dimension ? a : n]), panel };
}

/** A field whose values are exact as sums, and so are no samples of anything. */
export class PointSource extends Field<0> {}

/** A unit source at a point of the chart. It is shared among the nearest cells, so that its integral is exactly 1. */
export function point(grid: Grid, ...coordinates: number[]): Term<0> {
  const { along, panel } = placeOf(grid, coordinates);
  const { axes } = grid.panels[panel];
  const data = new CellData(grid, 0);
  let taps = [{ index: axes.map(() => 0), share: 1 }];
  for (const [n, a] of grid.resolved.entries())
    taps = taps.flatMap((tap) =>
      sharesAlong(axes[a], along[n]).map(([i, share]) => ({ index: tap.index.with(a, i), share: tap.share * share })),
    );
  for (const { index, share } of taps) {
    const cell = numberOf(grid, { panel, index }) - data.firstCell;
    if (cell >= 0 && cell < grid.storage.localCells) data.components[0][cell] += share / grid.volumes[cell];
  }
  return new PointSource(data, `point(${coordinates.map((q) => short(q)).join(", ")})`, {
    own: "outflow",
    path: [],
    names: new Map(),
  });
}

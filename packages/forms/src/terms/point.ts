// A source at a point.

import { FluxfoldError, short } from "@fluxfold/errors";
import {
  type Address,
  type Axis,
  beyond,
  CellData,
  centreOf as cellCentre,
  type Grid,
  holds,
  homeOf,
  indicesIn,
  type Side,
} from "@fluxfold/mesh";
import { Field } from "./field.js";
import { needFixedCells } from "./fixed-place.js";
import { type Position, pointAt, pointOfNumbers } from "./position.js";
import type { Term } from "./term.js";

/** The one or two cells whose centres lie round a coordinate, each with its weight. Beyond the last centre, one is a ghost cell. */
function weightsAlong(axis: Axis, q: number): [index: number, weight: number][] {
  const { centres, cells, periodic, range } = axis;
  const span = range[1] - range[0];
  const at = periodic ? q - span * Math.floor((q - range[0]) / span) : q;
  if (!(at >= range[0] - 1e-12 * span && at <= range[1] + 1e-12 * span))
    throw new FluxfoldError(
      `the point is outside the grid: ${axis.name} = ${short(q)} is not in [${range.map((end) => short(end)).join(", ")}]`,
    );
  const below = centres.findLastIndex((centre) => centre <= at);
  if (!periodic && (below < 0 || below === cells - 1)) {
    const last = axis.inside(below);
    const weight = Math.abs(at - centres[last]) / axis.widths[last];
    return [
      [last, 1 - weight],
      [below < 0 ? -1 : cells, weight],
    ];
  }
  const [lower, upper] = [below, below + 1].map((i) => centres[axis.inside(i)] + span * Math.floor(i / cells));
  const weight = (at - lower) / (upper - lower);
  return [
    [axis.inside(below), 1 - weight],
    [axis.inside(below + 1), weight],
  ];
}

interface Tap {
  readonly index: number[];
  readonly weight: number;
}

/** A point between an axis and the nearest centres lies partly on the axis. That part goes to all cells round it, by volume. */
function roundAxis(grid: Grid, panel: number, along: readonly number[], tap: Tap): Tap[] {
  const { chart, resolved, sides } = grid;
  const { axes } = grid.panels[panel];
  const weightOn = ({ axis, end }: Side): number => {
    const { range, centres, cells } = axes[axis];
    const nearest = centres[end * (cells - 1)];
    return (nearest - along[resolved.indexOf(axis)]) / (nearest - range[end]);
  };
  const touched = sides.filter(
    (side) => side.kind === "axis" && side.patches.some((patch) => patch.panel === panel) && weightOn(side) > 0,
  );
  if (touched.length === 0) return [tap];
  const lengths = chart.compile(resolved.map((a) => chart.forms.metric[a][a]));
  const volumeElement = chart.compile([chart.forms.volumeElement]);
  const centreOf = (index: number[]): number[] => [
    ...cellCentre(grid, { panel, index: index.map((i, a) => axes[a].inside(i)) }),
    0,
  ];
  const spreadRound = (side: Side, { index, weight }: Tap): Tap[] => {
    const centre = centreOf(tap.index);
    const inside = [...lengths(centre)];
    const onAxis = lengths(centre.with(side.axis, axes[side.axis].range[side.end]));
    const round = resolved.filter((_, n) => onAxis[n] < 1e-12 * inside[n]);
    const ring = indicesIn(
      index.map((i, a) => (round.includes(a) ? 0 : i)),
      index.map((i, a) => (round.includes(a) ? axes[a].cells : i + 1)),
    );
    const volumeOf = (own: number[]): number =>
      round.reduce((size, a) => size * axes[a].widths[own[a]], volumeElement(centreOf(own))[0]);
    const each = (weight * weightOn(side)) / ring.reduce((total, own) => total + volumeOf(own), 0);
    const stays = { index, weight: weight * (1 - weightOn(side)) };
    return [stays, ...ring.map((own) => ({ index: own, weight: each * volumeOf(own) }))];
  };
  return touched.reduce((taps, side) => taps.flatMap((own) => spreadRound(side, own)), [tap]);
}

/** The real cell that a tap stands for, by way of the seams along some axes in turn. Beyond any other side it is the last cell. */
function throughSeams(grid: Grid, start: Address, order: readonly number[]): Address {
  const { axes } = grid.panels[start.panel];
  const inside = start.index.map((i, a) => axes[a].inside(i));
  const axis = order.find((a) => inside[a] !== start.index[a]);
  if (axis === undefined) return start;
  const end = Number(start.index[axis] > 0);
  const patches = grid.sides.filter((side) => side.axis === axis && side.end === end).flatMap((side) => side.patches);
  const { join } = patches.find((patch) => patch.panel === start.panel && holds(patch, inside, axis)) ?? {};
  return throughSeams(
    grid,
    join ? beyond(join, start.index) : { ...start, index: start.index.with(axis, inside[axis]) },
    order,
  );
}

/** Refuses taps beyond a join that slides. The cells there do not lie against those here, and may move with time. */
function refuseSlides(grid: Grid, panel: number, taps: readonly Tap[]): void {
  const { axes } = grid.panels[panel];
  for (const { name, label, axis, end, patches } of grid.sides.filter(({ slides }) => slides)) {
    const ghost = end === 0 ? -1 : axes[axis].cells;
    const crosses = ({ index, weight }: Tap): boolean => {
      // A point at the last centre has no more than round-off beyond it.
      if (index[axis] !== ghost || weight < 1e-12) return false;
      const inside = index.map((i, a) => axes[a].inside(i));
      return patches.some((patch) => patch.panel === panel && holds(patch, inside, axis));
    };
    if (!taps.some(crosses)) continue;
    const centre = axes[axis].centres[axes[axis].inside(ghost)];
    const cure = `move it to ${axes[axis].name} ${end === 0 ? ">=" : "<="} ${short(centre, 12)}, or write a narrow formula`;
    throw new FluxfoldError(
      `the point is within half a cell of ${label ?? name}, a join that slides, and cannot be shared across it; ${cure}`,
    );
  }
}

/** Taps in real cells. Where three or five panels meet, no cell lies diagonally across the corner, and the others share its
 * weight. So they do for a cell beyond a wall, or one that is left out. */
function acrossSeams(grid: Grid, home: Address, taps: readonly Tap[]): { cell: number; weight: number }[] {
  const { panel } = home;
  const { axes } = grid.panels[panel];
  const found = taps.flatMap(({ index, weight }) => {
    const [cell, other] = [grid.resolved, grid.resolved.toReversed()].map((order) =>
      grid.cellAt(throughSeams(grid, { panel, index }, order)),
    );
    const isReached =
      grid.topology.inner?.connects(home, { panel, index: index.map((i, a) => axes[a].inside(i)) }) ?? true;
    return cell === other && cell >= 0 && isReached ? [{ cell, weight }] : [];
  });
  const total = found.reduce((sum, { weight }) => sum + weight, 0);
  return found.map(({ cell, weight }) => ({ cell, weight: weight / total }));
}

/** A field whose values are exact as sums, and so are no samples of anything. */
export class PointSource extends Field<0> {}

/** A unit source at a point of the chart, or at a position. It is shared among the nearest cells, so that its integral is exactly 1. */
export function point(grid: Grid, ...place: number[] | [Position]): Term<0> {
  needFixedCells(grid, "a point source", "use a narrow formula of the chart's own coordinates");
  const [first] = place;
  const coordinates =
    typeof first === "object" ? pointAt(grid, first) : pointOfNumbers(grid, place as number[], "point");
  const along = grid.resolved.map((a) => coordinates[a]);
  const panel = coordinates[grid.chart.dimension] ?? 0;
  const { axes } = grid.panels[panel];
  const data = new CellData(grid, 0);
  let taps: Tap[] = [{ index: axes.map(() => 0), weight: 1 }];
  for (const [n, a] of grid.resolved.entries())
    taps = taps.flatMap((tap) =>
      weightsAlong(axes[a], along[n]).map(([i, weight]) => ({
        index: tap.index.with(a, i),
        weight: tap.weight * weight,
      })),
    );
  refuseSlides(grid, panel, taps);
  for (const { cell: number, weight } of acrossSeams(
    grid,
    homeOf(grid, coordinates),
    taps.flatMap((tap) => roundAxis(grid, panel, along, tap)),
  )) {
    const cell = number - data.firstCell;
    if (cell >= 0 && cell < grid.storage.localCells) data.components[0][cell] += weight / grid.volumes[cell];
  }
  return new PointSource(
    data,
    `point(${(typeof first === "object" ? coordinates : (place as number[])).map((q) => short(q)).join(", ")})`,
    {
      own: "outflow",
      path: [],
      names: new Map(),
    },
  );
}

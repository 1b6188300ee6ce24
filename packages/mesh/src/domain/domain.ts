import type { Chart } from "@fluxfold/geometry";
import type { Order } from "@fluxfold/stencils";
import type { Expr } from "@fluxfold/symbolic";
import { bisector, bisectRight } from "d3-array";
import type { Axis } from "./axis.js";
import type { Communicator } from "./communicator.js";
import type { Motion } from "./motion.js";

/** The lower or the upper end of an axis. */
export type End = 0 | 1;

/** One box of a grid's cells: a panel of its chart, or a block of its mesh. */
export interface Panel {
  /** One for each coordinate, with this panel's cells. */
  readonly axes: readonly Axis[];
  /** The cell counts of the axes that are not symmetric. */
  readonly shape: readonly number[];
  /** The number, in the whole grid, of its first cell. */
  readonly firstCell: number;
}

/** A chart and its axes, before anything is known of its symmetries. */
export interface Extent {
  readonly chart: Chart;
  /** One for each coordinate. Where panels differ, these are the longest, and each panel's are the start of them. */
  readonly axes: readonly Axis[];
  readonly panels: readonly Panel[];
  readonly order: Order;
  readonly cells: number;
  /** The numbers of the axes that have cells. */
  readonly resolved: readonly number[];
  /** Points scattered through the grid. */
  readonly probes: readonly number[][];
  readonly communicator: Communicator;
  /** What changes with time, if the chart moves. */
  readonly motion?: Motion;
}

/** The region that a grid covers, and how each coordinate is divided. */
export interface Domain extends Extent {
  /** Whether the metric is the same all along each axis, and last, on every panel. */
  readonly invariant: readonly boolean[];
  /** The coordinates at which an axis that is symmetric, or invariant, is represented. */
  readonly reference: readonly number[];
  /** The same formula, with its metric taken at those coordinates. That makes it shorter, as sin^2 + cos^2 becomes 1. */
  reduced(formula: Expr): Expr;
  /** What the symmetric axes multiply every volume and area by. */
  readonly measure: number;
  /** The cells that are left out, if any are. */
  readonly mask?: CellMask;
}

/** What the layers that know only a domain ask of its mask. */
export interface CellMask {
  keeps(cell: Address): boolean;
  keepsPoint(point: ArrayLike<number>): boolean;
}

/** A cell or face, by its panel and its number along each axis of the chart. */
export interface Address {
  readonly panel: number;
  readonly index: readonly number[];
}

export const hasEqualPanels = ({ panels, axes }: Extent): boolean =>
  panels.every((panel) => panel.axes.every((axis, a) => axis === axes[a]));

const byFirstCell = bisector(({ firstCell }: Extent["panels"][number]) => firstCell);

export const panelOf = ({ panels }: Extent, cell: number): number => byFirstCell.right(panels, cell, 1) - 1;

/** The cell with a number. Cells are numbered by panel and then along the axes, the last varying fastest. */
export function addressOf(extent: Extent, cell: number): Address {
  const panel = panelOf(extent, cell);
  const { axes, firstCell } = extent.panels[panel];
  const index = axes.map(() => 0);
  for (let a = axes.length - 1, rest = cell - firstCell; a >= 0; a--) {
    index[a] = rest % axes[a].cells;
    rest = Math.floor(rest / axes[a].cells);
  }
  return { panel, index };
}

export function numberOf({ panels }: Extent, { panel, index }: Address): number {
  const { axes, firstCell } = panels[panel];
  return firstCell + axes.reduce((cell, { cells }, a) => cell * cells + index[a], 0);
}

/** The coordinates of a cell's centre, and then its panel. Beyond an end, the grid lines go on. */
export function centreOf({ panels, reference }: Domain, { panel, index }: Address): number[] {
  const point = panels[panel].axes.map((axis, a) =>
    axis.symmetric ? reference[a] : (axis.centres[index[a]] ?? axis.continued(index[a] + 0.5)),
  );
  point.push(panel);
  return point;
}

/** The middle of a cell's lower or upper face. */
export function faceOf(domain: Domain, cell: Address, axis: number, end: End): number[] {
  const point = centreOf(domain, cell);
  point[axis] = domain.panels[cell.panel].axes[axis].faces[cell.index[axis] + end];
  return point;
}

/** Visits the centres of all cells in order, also of those that a mask leaves out. The arrays are reused. */
export function forEachCentre(
  domain: Domain,
  visit: (centre: number[], cell: number, index: readonly number[]) => void,
): void {
  let cell = 0;
  for (const [panel, { axes }] of domain.panels.entries()) {
    const index = axes.map(() => 0);
    const centre = centreOf(domain, { panel, index });
    const sweep = (a: number): void => {
      for (index[a] = 0; index[a] < axes[a].cells; index[a]++) {
        if (!axes[a].symmetric) centre[a] = axes[a].centres[index[a]];
        if (a + 1 < axes.length) sweep(a + 1);
        else visit(centre, cell++, index);
      }
    };
    sweep(0);
  }
}

/** The cell that holds a point, or the nearest one of its panel. */
export function cellHolding({ panels, chart }: Extent, point: ArrayLike<number>): Address {
  const panel = point[chart.dimension] ?? 0;
  const index = panels[panel].axes.map((axis, a) => bisectRight(axis.faces, axis.wrapped(point[a]), 1, axis.cells) - 1);
  return { panel, index };
}

/** All indices from one corner of a box up to another, the last varying fastest. */
export function indicesIn(from: readonly number[], to: readonly number[]): number[][] {
  const count = from.reduce((product, first, a) => product * Math.max(to[a] - first, 0), 1);
  const index = [...from];
  const indices: number[][] = [];
  while (indices.length < count) {
    indices.push(index.slice());
    for (let a = index.length - 1; a >= 0 && ++index[a] === to[a]; a--) index[a] = from[a];
  }
  return indices;
}

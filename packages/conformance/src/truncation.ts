// The order at which an operator's error falls on finer and finer grids.
//
// A finite-volume operator has its full order only away from boundaries, poles and seams. In the cells beside those its error may
// stay of size 1 while solutions still converge at the full order (supraconvergence). So the mean error is taken twice: inside, and
// over all cells, where it must fall at first order. A wrong flux on a side leaves an error of 1/h or more, and fails that.
import { short } from "@fluxfold/errors";
import type { CellData, Grid } from "@fluxfold/mesh";
import type { Outcome } from "./law.js";
import { magnitudesOf, sumOf } from "./values.js";
import { witnessOfError } from "./witness.js";

/** An operator's result on one grid. */
export interface Comparison {
  readonly found: CellData;
  readonly exact: CellData;
  /** The error that rounding may leave in each cell. */
  readonly noise?: Float64Array;
  /** Whether that noise follows from a user's tolerance, which may be too wide to leave anything to test. */
  readonly isTolerated?: boolean;
  /** Whether the field does not meet the conditions, so that only the cells inside count. */
  readonly isInsideOnly?: boolean;
  readonly time?: number;
}

interface MeanError {
  readonly error: number;
  readonly noise: number;
}

/** An order may fall short by this much: a quarter of the way to the next one below. */
export const SLACK = 0.25;
/** The share of a panel's cells, at each end of an axis, that are not inside. Cell counts are multiples of its inverse. */
const MARGIN = 1 / 8;
/** An error is trusted if it is this many times its noise, which then moves an order by less than the slack. */
const CLEAR = 8;

function isInside(grid: Grid, cell: number): boolean {
  const { panel, index } = grid.addressOf(cell);
  return grid.panels[panel].axes.every(
    ({ periodic, cells }, a) => periodic || Math.abs((index[a] + 0.5) / cells - 0.5) < 0.5 - MARGIN,
  );
}

function meanErrors({ found, exact, noise, isInsideOnly }: Comparison): {
  inside: MeanError;
  all: MeanError;
  size: number;
} {
  const { grid } = found;
  const errors = magnitudesOf(found.minus(exact).components);
  const over = (weights: Float64Array): MeanError => ({
    error: sumOf(weights.map((weight, cell) => weight * errors[cell])),
    noise: noise ? sumOf(weights.map((weight, cell) => weight * noise[cell])) : 0,
  });
  const inner = grid.volumes.map((volume, cell) => (isInside(grid, cell) ? volume : 0));
  const counted = isInsideOnly ? inner : grid.volumes;
  return {
    inside: over(inner),
    all: over(counted),
    size: sumOf(counted.map((weight, cell) => weight * exact.magnitude(cell))),
  };
}

/** The order between the finest two grids on which the error stands clear of the noise. An exact result has any order. */
function orderOf(levels: readonly MeanError[]): number {
  const clear = levels.findLastIndex(({ error, noise }) => !(error <= CLEAR * noise));
  const [coarse, fine] = levels.slice(Math.max(clear, 1) - 1);
  if (fine.error <= fine.noise) return Number.POSITIVE_INFINITY;
  return Math.log2((coarse.error + coarse.noise) / (fine.error - fine.noise));
}

const shown = (order: number): string => (order === Number.POSITIVE_INFINITY ? "any" : order.toFixed(2));

/**
 * By how much the orders fall short. `compare` doubles the cells with each level. At least the first of `levels` grids are taken,
 * and up to the second while the orders fall short but are still rising; or while they are too good, as they are for a moment
 * where a wrong coefficient cancels the truncation error.
 */
export function orderShortfall(
  compare: (level: number) => Comparison,
  order: number,
  [least, most]: readonly [number, number],
): Outcome {
  const coarsest = compare(0);
  const levels = [meanErrors(coarsest)];
  let orders = { inside: 0, all: 0 };
  let defect = Number.POSITIVE_INFINITY;
  const isTooGood = (): boolean => Number.isFinite(orders.inside) && orders.inside > order + SLACK;
  for (let isUnsettled = true; levels.length < least || (isUnsettled && levels.length < most); ) {
    levels.push(meanErrors(compare(levels.length)));
    const own = orderOf(levels.map(({ inside }) => inside));
    // Under a limiter the error falls by fits and starts, so an order that was too good makes up for the next.
    const inside = isTooGood() && own < order ? (orders.inside + own) / 2 : own;
    orders = { inside, all: orderOf(levels.map(({ all }) => all)) };
    const shortfall = Math.max(order - orders.inside, Math.min(order, 1) - orders.all, 0);
    isUnsettled = shortfall > SLACK ? shortfall < defect - SLACK / CLEAR : isTooGood();
    defect = shortfall;
  }
  const { all, size } = levels[1];
  if (size === 0 && all.error === 0 && all.noise === 0) return { untested: "the operator and its reference are zero" };
  if (defect <= SLACK && coarsest.isTolerated && CLEAR * all.noise > size)
    return { untested: "the tolerance allows an error as large as the result" };
  const unseen = Math.min(...levels.map(({ inside, size: own }) => Math.max(inside.error, CLEAR * inside.noise) / own));
  const beside = coarsest.isInsideOnly ? "" : `, and ${shown(orders.all)} with the cells beside sides and seams`;
  const limit =
    defect <= SLACK && Number.isFinite(unseen)
      ? `; a fault below ${short(unseen, 1)} of the result would not show`
      : "";
  return {
    defect,
    orders,
    note: `order ${shown(orders.inside)} inside${beside}${limit}`,
    witness: () => witnessOfError(coarsest.found, coarsest.exact, coarsest.time),
  };
}

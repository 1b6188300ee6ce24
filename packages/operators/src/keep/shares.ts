// How much of some changes a cell can take and stay within a bound, even if it gets less of any of them than it allows.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { add, apply, div, type Expr, max, min, mul, select, sub, sum } from "@fluxfold/symbolic";
import { sizeOf, slack } from "./faults.js";
import type { Bound } from "./keep.js";

/** A cell stays this far inside, as a share of the values that it comes from, so that rounding cannot carry it out. */
const MARGIN = 4e-15;
/** Smaller values are not moved at all. Their fluxes would lose their digits to underflow. */
export const TINY = 1e-200;
/** The zero eigenvalue of a singular tensor is noise, and may be this many margins below zero. */
const NOISE = 25;

/** A cell in an Euler stage. */
export interface Cell {
  readonly before: Tensor;
  /** Its value after a stage of the low-order scheme. */
  readonly low: Tensor;
  /** The least slack that it or a neighbour has before the stage. */
  worst(bound: Bound): Expr;
}

const marginOf = ({ before, low }: Cell): Expr => add(mul(MARGIN, add(sizeOf(before), sizeOf(low))), TINY);

/**
 * The slack that a cell can spend. Beside values that the equation has driven outside, it may go as far as they are:
 * holding it at the bound would solve another equation.
 */
function roomOf(cell: Cell, bound: Bound): Expr {
  const own = slack(cell.low, bound);
  const margin = marginOf(cell);
  const floor = cell.low.rank === 0 ? margin : max(min(sub(own, margin), margin), mul(-NOISE, margin));
  return max(sub(own, min(floor, add(cell.worst(bound), margin))), 0);
}

/** min(1, room/loss). */
export const affordable = (room: Expr, loss: Expr): Expr => select(apply("less", room, loss), div(room, loss), 1);

/** Zalesak's rule: all the changes towards the bound share the room alike. */
function scalarShares(cell: Cell, bound: Bound, changes: readonly Tensor[]): Expr[] {
  const losses = changes.map(({ components: [change] }) => max(mul(-bound.sign, change), 0));
  const share = affordable(roomOf(cell, bound), sum(losses));
  return losses.map((loss) => select(loss, share, 1));
}

/**
 * B + sum of s_f A_f is a mean of the tensors B + s_f A_f/w_f, with the weights w_f = |A_f| / sum |A|, so it is inside if
 * each of those is. The slack is concave, so it lies above its chord from s_f = 0 to 1.
 */
function tensorShares(cell: Cell, bound: Bound, changes: readonly Tensor[]): Expr[] {
  const sizes = changes.map(tensors.norm);
  const total = sum(sizes);
  const room = roomOf(cell, bound);
  return changes.map((change, f) => {
    const furthest = tensors.add(cell.low, tensors.scale(change, select(sizes[f], div(total, sizes[f]), 0)));
    return affordable(room, sub(slack(cell.low, bound), slack(furthest, bound)));
  });
}

/** For each change, the share between 0 and 1 that the cell allows. */
export function sharesOf(cell: Cell, bounds: readonly Bound[], changes: readonly Tensor[]): Expr[] {
  const byBound = bounds.map((bound) => (cell.low.rank === 0 ? scalarShares : tensorShares)(cell, bound, changes));
  return changes.map((_, f) => byBound.map((shares) => shares[f]).reduce(min));
}

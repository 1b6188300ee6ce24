// How much of some changes a cell can take and stay within a bound, even if it gets less of any of them than it allows.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { abs, add, apply, div, type Expr, max, min, mul, select, sub, sum } from "@fluxfold/symbolic";
import { sizeOf, slack } from "./faults.js";
import type { LocalBound } from "./keep.js";

/** A cell stays this far inside, as a fraction of the values that it comes from, so that rounding cannot carry it out. */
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
  worst(bound: LocalBound): Expr;
}

/** A scalar's margin shrinks as it nears the bound. A fixed gap would drive a trickle of flux that rounding then loses. */
function marginOf({ before, low }: Cell, bound: LocalBound): Expr {
  const size = (value: Tensor): Expr => (value.rank === 0 ? abs(slack(value, bound)) : sizeOf(value));
  return add(mul(MARGIN, add(size(before), size(low))), TINY);
}

/**
 * The slack that a cell can spend. Beside values that the equation has driven outside, it may go as far as they do:
 * holding it at the bound would solve another equation.
 */
function spareSlack(cell: Cell, bound: LocalBound): Expr {
  const own = slack(cell.low, bound);
  const margin = marginOf(cell, bound);
  const floor = cell.low.rank === 0 ? margin : max(min(sub(own, margin), margin), mul(-NOISE, margin));
  const before = slack(cell.before, bound);
  const sinking = select(apply("less", before, mul(-2 * NOISE, margin)), min(sub(own, before), 0), 0);
  return max(sub(own, min(floor, sum([cell.worst(bound), sinking, margin]))), 0);
}

/** min(1, room/loss). */
export const affordable = (spare: Expr, loss: Expr): Expr => select(apply("less", spare, loss), div(spare, loss), 1);

/** The changes through the two faces across an axis, or the one change within the cell. */
export type Changes = readonly Tensor[];

/** Zalesak's rule: all the changes towards the bound share the room alike. */
function scalarWeights(cell: Cell, bound: LocalBound, groups: readonly Changes[]): Expr[][] {
  const losses = groups.map((changes) => changes.map(({ components }) => max(mul(-bound.sign, components[0]), 0)));
  const weight = affordable(spareSlack(cell, bound), sum(losses.flat()));
  return losses.map((group) => group.map((loss) => select(loss, weight, 1)));
}

/**
 * B + the sum over the axes of (s A + s' A') is a mean of the tensors B + (s A + s' A')/w, with weights w in proportion
 * to |A| + |A'|, so it is inside if each of those is. The slack is concave, so on each half of the square of (s, s') it
 * lies above the plane through its corners. In a smooth flow A' is nearly -A, and taking the two together saves most room.
 */
function tensorWeights(cell: Cell, bound: LocalBound, groups: readonly Changes[]): Expr[][] {
  const sizes = groups.map((changes) => sum(changes.map(tensors.norm)));
  const spare = spareSlack(cell, bound);
  return groups.map((changes, g) => {
    const stretch = select(sizes[g], div(sum(sizes), sizes[g]), 0);
    const lossBy = (change: Tensor): Expr =>
      sub(slack(cell.low, bound), slack(tensors.add(cell.low, tensors.scale(change, stretch)), bound));
    const byBoth = lossBy(tensors.sum(changes));
    return changes.map((change) => affordable(spare, max(lossBy(change), byBoth)));
  });
}

/** For each change, the fraction between 0 and 1 that the cell allows. */
export function limiterWeights(cell: Cell, bounds: readonly LocalBound[], groups: readonly Changes[]): Expr[][] {
  const byBound = bounds.map((bound) => (cell.low.rank === 0 ? scalarWeights : tensorWeights)(cell, bound, groups));
  return groups.map((changes, g) => changes.map((_, n) => byBound.map((weights) => weights[g][n]).reduce(min)));
}

// The cells that a value at a point of a panel is interpolated from.

import { multiplyMatrices, propagatorOf } from "@fluxfold/geometry";
import { lagrangeWeights } from "@fluxfold/stencils";
import { bisectRight } from "d3-array";
import type { Axis } from "../domain/axis.js";
import { type Address, centreOf, type Domain } from "../domain/domain.js";
import type { Tap } from "./link.js";

/** Where a ghost cell takes its value, with the panel, and how to turn frame components from there into its own. */
export interface Place {
  readonly point: number[];
  rotation(): ArrayLike<number>;
}

/** The cells along one axis that a value at q is interpolated from, with their weights. */
function tapsAlong(axis: Axis, given: number, most: number): { i: number; weight: number; near: boolean }[] {
  const { centres, cells, periodic } = axis;
  const q = axis.wrapped(given);
  const below = bisectRight(centres, q, Number(!periodic), cells) - 1;
  const exact = [below, below + 1].find((i) => Math.abs(axis.centreBeyond(i) - q) < 1e-9 * axis.width(i));
  if (exact !== undefined) return [{ i: axis.inside(exact), weight: 1, near: true }];
  const count = Math.min(most, cells);
  const start = below + 1 - (count >> 1);
  const first = periodic ? start : Math.min(Math.max(start, 0), cells - count);
  const indices = Array.from({ length: count }, (_, k) => first + k);
  const weights = lagrangeWeights(
    indices.map((i) => axis.centreBeyond(i)),
    q,
  );
  return indices.map((i, k) => ({ i: axis.inside(i), weight: weights[k], near: i === below || i === below + 1 }));
}

/** A point, moved by whole periods to lie near another. Along a symmetric axis it takes the other's coordinate. */
function nearestCopy({ axes }: Domain, point: readonly number[], other: readonly number[]): number[] {
  return point.map((q, a) => {
    if (axes[a]?.symmetric) return other[a];
    const span = axes[a]?.periodic ? axes[a].range[1] - axes[a].range[0] : 0;
    return span === 0 ? q : q - span * Math.round((q - other[a]) / span);
  });
}

/** `width` asks for more cells along each axis than the order of the grid needs. */
export function tapsAt(domain: Domain, place: Place, width = 0): Tap[] {
  const { chart, panels, order } = domain;
  const panel = place.point[chart.dimension];
  // A mesh has kinks, across which a curve would not help.
  const most = chart.parts.cells ? 2 : Math.max(order + 2, width);
  let taps = [{ index: [] as number[], weight: 1, near: true }];
  for (const [a, axis] of panels[panel].axes.entries()) {
    const along = axis.symmetric ? [{ i: 0, weight: 1, near: true }] : tapsAlong(axis, place.point[a], most);
    taps = taps.flatMap((tap) =>
      along.map(({ i, weight, near }) => ({
        index: [...tap.index, i],
        weight: tap.weight * weight,
        near: tap.near && near,
      })),
    );
  }
  let turn: ArrayLike<number> | undefined;
  const rotation = (): ArrayLike<number> => {
    turn ??= place.rotation();
    return turn;
  };
  return taps.map(({ index, weight, near }) => ({
    ...tapOf(domain, { ...place, rotation }, { panel, index }),
    weight,
    near,
  }));
}

/** One cell, as all of the value at a place. */
export function tapOf(domain: Domain, place: Place, cell: Address): Tap {
  const { chart } = domain;
  const rotation = (): ArrayLike<number> => {
    const turn = place.rotation();
    const carried = propagatorOf(chart)(nearestCopy(domain, centreOf(domain, cell), place.point), place.point);
    return multiplyMatrices(turn, carried, chart.dimension);
  };
  return { ...cell, weight: 1, near: true, rotation };
}

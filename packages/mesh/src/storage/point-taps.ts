// The cells that a value at a point of a panel is interpolated from.

import { multiplyMatrices, propagatorOf } from "@fluxfold/geometry";
import { lagrangeWeights } from "@fluxfold/stencils";
import { bisectRight } from "d3-array";
import type { Axis } from "../domain/axis.js";
import { centreOf, type Domain } from "../domain/domain.js";
import type { Tap } from "./link.js";

/** Where a ghost cell takes its value, with the panel, and how to turn frame components from there into its own. */
export interface Place {
  readonly point: number[];
  rotation(): ArrayLike<number>;
}

/** The cells along one axis that a value at q is interpolated from, with their weights. */
function tapsAlong(
  { centres, cells, widths }: Axis,
  q: number,
  most: number,
): { i: number; weight: number; near: boolean }[] {
  const below = bisectRight(centres, q, 1, cells) - 1;
  const exact = [below, below + 1].find((i) => Math.abs(centres[i] - q) < 1e-9 * widths[i]);
  if (exact !== undefined) return [{ i: exact, weight: 1, near: true }];
  const count = Math.min(most, cells);
  const first = Math.min(Math.max(below + 1 - (count >> 1), 0), cells - count);
  const weights = lagrangeWeights([...centres.subarray(first, first + count)], q);
  return weights.map((weight, k) => ({ i: first + k, weight, near: first + k === below || first + k === below + 1 }));
}

/** `width` asks for more cells along each axis than the order of the grid needs. */
export function tapsAt(domain: Domain, place: Place, width = 0): Tap[] {
  const { chart, panels, order } = domain;
  const panel = place.point[chart.dimension];
  // A mesh has kinks, across which a curve would not help.
  const most = chart.parts.cells ? 2 : Math.max(order + 2, width);
  let taps = [{ index: [] as number[], weight: 1, near: true }];
  for (const [a, axis] of panels[panel].axes.entries()) {
    const along = tapsAlong(axis, place.point[a], most);
    taps = taps.flatMap((tap) =>
      along.map(({ i, weight, near }) => ({
        index: [...tap.index, i],
        weight: tap.weight * weight,
        near: tap.near && near,
      })),
    );
  }
  let turn: ArrayLike<number> | undefined;
  const rotationOf = (index: readonly number[]): ArrayLike<number> => {
    turn ??= place.rotation();
    const carried = propagatorOf(chart)(centreOf(domain, { panel, index }), place.point);
    return multiplyMatrices(turn, carried, chart.dimension);
  };
  return taps.map(({ index, weight, near }) => ({ panel, index, weight, near, rotation: () => rotationOf(index) }));
}

// Across a join that slides, values are interpolated along the side. The cells there are equal and go round a period, so the
// weights that each value receives add up to one, and so do those that it gives: the interpolation conserves.

import { multiplyMatrices, propagatorOf } from "@fluxfold/geometry";
import { lagrangeWeights } from "@fluxfold/stencils";
import type { Domain } from "../domain/domain.js";
import { faceOf } from "../domain/domain.js";
import type { Crossing } from "../topology/seam-frames.js";
import type { Tap } from "./link.js";

/** The cells round a point that each kind of interpolation takes. Only the linear one keeps bounds. */
const POINTS = { linear: [0, 1], cubic: [-1, 0, 1, 2] };

/**
 * The same taps, moved by some cells along each axis. Components are carried in parallel along the side, so that Cartesian totals
 * stay too. `pointOf` gives the place of a tap's value.
 */
export function slid(
  domain: Domain,
  taps: readonly Tap[],
  slips: readonly number[] | undefined,
  kind: keyof typeof POINTS,
  pointOf: (tap: Tap) => number[],
): readonly Tap[] {
  const { chart } = domain;
  const moved = (tap: Tap, axis: number, cells: number, rest: number): Tap => {
    const line = domain.axes[axis];
    const rotation = (): ArrayLike<number> => {
      const start = pointOf(tap);
      const from = start.with(axis, start[axis] + cells * line.widths[0]);
      const carried = propagatorOf(chart)(from, from.with(axis, from[axis] + rest * line.widths[0])).slice();
      return tap.rotation ? multiplyMatrices(tap.rotation(), carried, chart.dimension) : carried;
    };
    return { ...tap, index: tap.index.with(axis, line.inside(tap.index[axis] + cells)), rotation };
  };
  return (slips ?? []).reduce((before, slip, axis) => {
    if (slip === 0) return before;
    const below = Math.floor(slip);
    const points = POINTS[kind];
    const weights = lagrangeWeights(points, slip - below);
    return before.flatMap((tap) =>
      points.map((point, k) => ({
        ...moved(tap, axis, below + point, slip - below - point),
        weight: tap.weight * weights[k],
        near: tap.near && (point === 0 || point === 1),
      })),
    );
  }, taps);
}

/** A tap on the face that lies against one of a seam, moved to where that is at a time. */
export const slidFace = (
  domain: Domain,
  { there, slip }: Crossing,
  tap: Tap,
  time: number,
  kind: keyof typeof POINTS,
): readonly Tap[] => slid(domain, [tap], slip?.(time), kind, () => faceOf(domain, there, there.axis, there.end));

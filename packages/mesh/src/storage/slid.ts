// Across a join that slides, values are interpolated along the side. The cells there are equal and go round a period, so the
// weights that each value receives add up to one, and so do those that it gives: the interpolation conserves.
import { lagrangeWeights } from "@fluxfold/stencils";
import type { Domain } from "../domain/domain.js";
import type { Tap } from "./link.js";

/** The cells round a point that each kind of interpolation takes. Only the linear one keeps bounds. */
const POINTS = { linear: [0, 1], cubic: [-1, 0, 1, 2] };

/** The same taps, moved by some cells along each axis. */
export function slid(
  domain: Domain,
  taps: readonly Tap[],
  slips: readonly number[] | undefined,
  kind: keyof typeof POINTS,
): readonly Tap[] {
  return (slips ?? []).reduce((moved, slip, axis) => {
    if (slip === 0) return moved;
    const line = domain.axes[axis];
    const below = Math.floor(slip);
    const points = POINTS[kind];
    const weights = lagrangeWeights(points, slip - below);
    return moved.flatMap((tap) =>
      points.map((point, k) => ({
        ...tap,
        index: tap.index.with(axis, line.inside(tap.index[axis] + below + point)),
        weight: tap.weight * weights[k],
        near: tap.near && (point === 0 || point === 1),
      })),
    );
  }, taps);
}

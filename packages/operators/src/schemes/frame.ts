// Derivatives in the frame. Along an axis of symmetry of the chart, the covariant derivative is
//
//     D_a f = d_a (the frame components) + omega_a f,
//
// and only the first term need be a difference. A tensor that shares the symmetry then has no truncation error there.

import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { lagrangeWeights } from "@fluxfold/stencils";
import { centreDerivative, symmetricDerivative } from "../discrete/differences.js";
import { blend, type Geometry } from "../discrete/geometry.js";
import { centreGradient } from "../discrete/gradients.js";
import { byDepth, deepestOf, fromSpacing } from "../discrete/spacing.js";
import { boundariesOf, type Closure, Stored } from "../discrete/stored.js";

/** The axes with cells along which the metric stays the same while the frame turns. */
function turningAxes(geometry: Geometry): number[] {
  const { resolved, invariant } = geometry.grid;
  const turns = (axis: number): boolean => !tensors.isZero(tensors.vector(geometry.connection(axis, {}).flat()));
  return resolved.filter((axis) => invariant[axis] && turns(axis));
}

/** The same tensor, for stencils that take its components as they are along the turning axes. */
export function inFrame(stored: Stored): Stored {
  const { geometry, grid, producers } = stored.arrays;
  const axes = turningAxes(geometry);
  if (axes.length === 0) return stored;
  const closure = (side: Side): Closure => {
    const own = stored.closure(side) as Closure;
    return { ...own, faceValue: () => own.faceValue(stored) };
  };
  const arrays = { grid, producers, geometry: geometry.withoutCarryAlong(axes) };
  return stored.variant("in frame", () =>
    Stored.of(arrays, stored.values, { closure, packing: stored.options.packing }),
  );
}

/**
 * The same cells, with a parabola through each given value on a boundary. With the usual straight line, the first cell's
 * gradient is of first order, and a flow along a wall would stretch at the wrong rate for good.
 */
function withParabolas(stored: Stored): Stored {
  const { geometry } = stored.arrays;
  const isGiven = (side: Side): boolean => deepestOf(side) > 1 && stored.closure(side)?.outside === "value";
  if (geometry.order.sides === "polynomial" || !boundariesOf(geometry).some(isGiven)) return stored;
  const closure = (side: Side): Closure => {
    const own = stored.closure(side) as Closure;
    if (!isGiven(side)) return own;
    const weights = fromSpacing(geometry, side, "parabola", ({ width }) =>
      lagrangeWeights([0, width(0) / 2, width(0) + width(1) / 2], -width(0) / 2),
    );
    const ghost = (copy: Stored): Tensor =>
      byDepth(geometry, side, 2, (count) =>
        blend([own.faceValue(copy), ...copy.inward(side, count)], count > 1 ? weights : [2, -1]),
      );
    return { ...own, ghosts: (copy) => [ghost(copy)] };
  };
  return stored.copy("parabolas", { closure });
}

/** The central gradient, with the frame's turning taken exactly. */
export function frameGradient(stored: Stored): Tensor {
  const { values, arrays } = withParabolas(inFrame(stored));
  const { geometry } = arrays;
  const axes = turningAxes(geometry);
  return centreGradient(geometry, values, (axis) => {
    const difference = centreDerivative(geometry, values, axis);
    return axes.includes(axis) ? tensors.add(difference, symmetricDerivative(geometry, values, axis, {})) : difference;
  });
}

/** The sum of v^a omega_a f over the axes that are symmetric or turning. */
export function frameTurning(geometry: Geometry, value: Tensor, velocity: Tensor): Tensor {
  const symmetric = geometry.grid.axes.flatMap((axis, a) => (axis.symmetric ? [a] : []));
  const parts = [...symmetric, ...turningAxes(geometry)].map((axis) =>
    tensors.outer(tensors.dot(velocity, geometry.dual(axis, {})), symmetricDerivative(geometry, value, axis, {})),
  );
  return tensors.sum([tensors.scale(value, 0), ...parts]);
}

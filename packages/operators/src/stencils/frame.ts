// Derivatives in the frame. Along an axis of symmetry of the chart, the covariant derivative is
//
//     D_a f = d_a (the frame components) + omega_a f,
//
// and only the first term need be a difference. A tensor that shares the symmetry then has no truncation error there.

import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { centreDerivative, centreGradient, symmetricDerivative } from "./differences.js";
import type { Geometry } from "./geometry.js";
import { type Closure, Stored } from "./stored.js";

/** The axes with cells along which the metric stays the same while the frame turns. */
export function turningAxes(geometry: Geometry): number[] {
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
    return { outside: own.outside, faceValue: () => own.faceValue(stored) };
  };
  const arrays = { grid, producers, geometry: geometry.withoutCarryAlong(axes) };
  return stored.variant("in frame", () =>
    Stored.of(arrays, stored.values, { closure, packing: stored.options.packing }),
  );
}

/** The central gradient, with the frame's turning taken exactly. */
export function frameGradient(stored: Stored): Tensor {
  const { values, arrays } = inFrame(stored);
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

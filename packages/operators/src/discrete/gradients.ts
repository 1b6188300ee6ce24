// Gradients, from the derivatives along the coordinates.

import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Location } from "@fluxfold/mesh";
import {
  centreDerivative,
  extrapolated,
  faceDerivative,
  faceValue,
  innerDerivative,
  symmetricDerivative,
} from "./differences.js";
import type { Geometry } from "./geometry.js";
import { type AtFaces, atFaces } from "./located.js";
import type { Sweep } from "./steps.js";
import { outerSides, Stored } from "./stored.js";

/** grad f = the sum over the coordinates q of (df/dq) grad q. */
export function gradientOf(geometry: Geometry, location: Location, along: (axis: number) => Tensor): Tensor {
  return tensors.sum(geometry.grid.axes.map((_, axis) => tensors.outer(along(axis), geometry.dual(axis, location))));
}

export function centreGradient(
  geometry: Geometry,
  values: Tensor,
  along = (axis: number): Tensor => centreDerivative(geometry, values, axis),
): Tensor {
  return gradientOf(geometry, {}, (axis) =>
    geometry.grid.axes[axis].symmetric ? symmetricDerivative(geometry, values, axis, {}) : along(axis),
  );
}

/**
 * The gradient from real cells alone, stored as a tensor with ghost cells of its own. Derivatives along faces come from
 * it, so no stencil needs a corner, and a boundary condition may use them without going in a circle.
 */
export function innerGradient(stored: Stored): Stored {
  const { geometry } = stored.arrays;
  const value = (): Tensor =>
    centreGradient(geometry, stored.values, (axis) => innerDerivative(stored, axis, outerSides(geometry, axis)));
  const body = (target: Tensor): Sweep[] => [geometry.kernel({}, [[target, value()]])];
  return stored.variant(
    "inner gradient",
    () => new Stored(stored.arrays, stored.rank + 1, { ...extrapolated(geometry), body }),
  );
}

/** On the faces across `axis`, the derivative along another coordinate that has cells. */
export function derivativeAlongFace(stored: Stored, axis: number, along: number): Tensor {
  const { geometry } = stored.arrays;
  return tensors.dot(faceValue(geometry, innerGradient(stored).values, axis), geometry.tangent(along, { axis }));
}

/** The face rule: the difference across each face, and the neighbours' derivatives along it. */
export function faceGradient(stored: Stored, axis: number): AtFaces {
  const { geometry, grid } = stored.arrays;
  const gradient = gradientOf(geometry, { axis }, (along) => {
    if (along === axis) return faceDerivative(geometry, stored.values, axis);
    if (!grid.axes[along].symmetric) return derivativeAlongFace(stored, axis, along);
    return symmetricDerivative(geometry, faceValue(geometry, stored.values, axis), along, { axis });
  });
  return atFaces(gradient, axis);
}

// Upwinding at order 4. The states are interpolated from point values, and the fluxes that they give are then filtered.

import { FluxfoldError } from "@fluxfold/errors";
import type { Tensor } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { lagrangeWeights } from "@fluxfold/stencils";
import type { Reconstruction } from "../reconstruction/reconstruction.js";
import { mirror, outwardNormal } from "./boundary-face.js";
import { extrapolate } from "./differences.js";
import { blend, cellAt, faceAt } from "./geometry.js";
import { boundariesOf, type Closure, type Stored } from "./stored.js";

/** The form of a reconstruction that keeps an order above 2. */
export function forPoints(scheme: Reconstruction, order: number): Reconstruction {
  if (order > 4) {
    const advice = "use order 4, or for a centred flux of the full order write div(outer(f, v))";
    throw new FluxfoldError(`order ${order} cannot be kept by upwind transport or a model; ${advice}`);
  }
  if (!scheme.interpolate) {
    const cause = `order ${order} cannot be kept by the reconstruction ${scheme.name}`;
    const advice = "use weno5 or centered, and for bounds give the field a keep";
    throw new FluxfoldError(`${cause}; ${advice}`, { path: ["scheme", "reconstruction"] });
  }
  return { ...scheme, reach: 2, faces: scheme.interpolate.bind(scheme) };
}

/**
 * The same cells, with ghost cells that continue them beyond a boundary. Its condition then acts only through the state
 * outside, so one that the outgoing waves do not meet costs no order. Where waves are reflected, the ghost cells go
 * through the mean of the face's value and its mirror image, without which short waves grow slowly.
 */
export function continued(stored: Stored): Stored {
  const { geometry } = stored.arrays;
  if (boundariesOf(geometry).length === 0) return stored;
  const closure = (side: Side): Closure => ({
    faceValue(copy) {
      const value = extrapolate(copy, side);
      if (stored.closure(side)?.outside !== "mirror") return value;
      return blend([value, mirror(value, outwardNormal(geometry, side))], [0.5, 0.5]);
    },
  });
  return stored.copy("continued", { closure });
}

/** On the faces of a boundary, the value that its condition gives. The ghost cells lie on a quartic through it. */
export function givenValue({ arrays: { geometry }, values }: Stored, { axis, end }: Side): Tensor {
  const offsets = end ? [-3, -2, -1, 0, 1] : [2, 1, 0, -1, -2];
  const cells = offsets.map((offset) => geometry.fetch(values, axis, cellAt(offset), faceAt(0)));
  return blend(cells, lagrangeWeights(offsets, -0.5), cells[2]);
}

// Upwinding at order 4. The states are interpolated from point values, and the fluxes that they give are then filtered.

import { FluxfoldError } from "@fluxfold/errors";
import type { Tensor } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { lagrangeWeights } from "@fluxfold/stencils";
import type { Reconstruction } from "../reconstruction/reconstruction.js";
import { mirror, outwardNormal } from "./boundary-face.js";
import { extrapolate } from "./differences.js";
import { blend, cellAt, faceAt } from "./geometry.js";
import { opposite } from "./seams.js";
import { type Closure, outerSides, type Stored } from "./stored.js";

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

const mean = (a: Tensor, b: Tensor): Tensor => blend([a, b], [0.5, 0.5]);

/**
 * The same cells, with ghost cells that continue them smoothly. A condition then acts only through the state outside, so
 * one that the outgoing waves do not meet costs no order. Where waves come back, from a wall or through a seam, the ghost
 * cells go through the mean of what both sides extrapolate to the face. Without that, short waves grow slowly.
 */
export function continued(stored: Stored): Stored {
  const { arrays, rank } = stored;
  const { geometry } = arrays;
  if (outerSides(geometry).length === 0) return stored;
  const inside = (side: Side): Tensor => extrapolate(stored, side);
  const beyond = opposite(arrays, rank, inside, stored);
  const closure = (side: Side): Closure => ({
    faceValue(copy) {
      const own = extrapolate(copy, side);
      if (side.kind === "seam") return mean(own, beyond(side));
      return stored.closure(side)?.outside === "mirror" ? mean(own, mirror(own, outwardNormal(geometry, side))) : own;
    },
  });
  return stored.copy("continued", { closure, seams: closure });
}

/** On the faces of a boundary, the value that its condition gives. The ghost cells lie on a quartic through it. */
export function givenValue({ arrays: { geometry }, values }: Stored, { axis, end }: Side): Tensor {
  const offsets = end ? [-3, -2, -1, 0, 1] : [2, 1, 0, -1, -2];
  const cells = offsets.map((offset) => geometry.fetch(values, axis, cellAt(offset), faceAt(0)));
  return blend(cells, lagrangeWeights(offsets, -0.5), cells[2]);
}

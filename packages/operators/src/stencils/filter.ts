// Above order 2, fluxes are values at the middles of the faces. With Q the cells' weights and D the staggered derivative,
//
//     Q D F = the plain difference of the filtered fluxes,
//
// so totals telescope as at order 2. D is one-sided wherever a block ends: at a boundary, a seam or an axis.

import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { div, type Expr, mul, ONE } from "@fluxfold/symbolic";
import { storedOnFaces } from "./differences.js";
import { blend, faceAt, type Geometry, placesAt } from "./geometry.js";
import type { Step } from "./steps.js";
import type { Arrays } from "./stored.js";

const endsOf = ({ sides }: Geometry, axis: number): Side[] =>
  sides.filter((side) => side.axis === axis && side.kind !== "periodic");

/** The weights Q along the faces across an axis. They are the same all along that axis. */
function weightAlongFaces(geometry: Geometry, axis: number): Expr {
  const { resolved, axes } = geometry.grid;
  return resolved
    .filter((along) => along !== axis)
    .map((along) => geometry.alongAxis("weight", along, "cells", (i) => axes[along].weights[i]))
    .reduce(mul, ONE);
}

/** The filtered fluxes across an axis. At the end of a block they equal the raw ones. */
export function filtered(arrays: Arrays, flux: Tensor, axis: number): Tensor {
  const { geometry, producers } = arrays;
  const { fluxFilter, boundaryFilter } = geometry.rules;
  // Stored without their weights, all faces' fluxes are of one size, which keeps the bound on the time step tight.
  const weight = weightAlongFaces(geometry, axis);
  const reach = fluxFilter.length >> 1;
  const raw = storedOnFaces(arrays, tensors.scale(flux, div(1, weight)), axis, reach);
  const store = geometry.store(flux.rank);
  const result = geometry.read(store, flux.rank);
  const centred = fluxFilter.map((_, k) => geometry.fetch(raw, axis, faceAt(k - reach), faceAt(0)));
  const atSide = (side: Side): Step => {
    const { innerFace } = placesAt(side);
    const rows = boundaryFilter.map((weights, row) => {
      const faces = weights.map((_, k) => geometry.fetch(raw, axis, innerFace(k), innerFace(row)));
      return [geometry.move(result, axis, innerFace(row) / 2), blend(faces, weights, faces[row])] as const;
    });
    return geometry.kernel(side, rows);
  };
  const inside = geometry.kernel({ axis }, [[result, blend(centred, fluxFilter, centred[reach])]]);
  const body = [inside, ...endsOf(geometry, axis).map(atSide)];
  producers.set(store, { body: () => body });
  return tensors.scale(result, weight);
}

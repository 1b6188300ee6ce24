// Above order 2, fluxes are values at the middles of the faces. With Q the cells' weights and D the staggered derivative,
//
//     Q D F = the plain difference of the filtered fluxes,
//
// so totals telescope as at order 2. D is one-sided wherever a block ends: at a boundary, a seam or an axis.

import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { div, type Expr, mul, ONE } from "@fluxfold/symbolic";
import { storedOnFaces } from "./differences.js";
import { blend, cellAt, faceAt, type Geometry, placesAt } from "./geometry.js";
import { type AtFaces, atFaces, scaled } from "./located.js";
import type { Step } from "./steps.js";
import { type Arrays, Stored } from "./stored.js";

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
export function filtered(arrays: Arrays, flux: AtFaces): AtFaces {
  const [axis] = flux.across;
  const { geometry, producers } = arrays;
  const { fluxFilter, boundaryFilter } = geometry.order;
  // Stored without their weights, all faces' fluxes are of one size, which keeps the bound on the time step tight.
  const weight = weightAlongFaces(geometry, axis);
  const reach = fluxFilter.length >> 1;
  const raw = storedOnFaces(arrays, scaled(flux, div(1, weight)), reach);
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
  return scaled(atFaces(result, axis), weight);
}

/** A quantity of the faces across an axis, for `seenFromCells`. It gives it at any face of a cell, in the cell's frame. */
export function aroundCells(arrays: Arrays, value: Tensor, axis: number): (face: number) => Tensor {
  const stored = storedOnFaces(arrays, atFaces(value, axis), arrays.geometry.order.fluxFilter.length >> 1);
  return (face) => arrays.geometry.fetch(stored, axis, faceAt(face), cellAt(0));
}

/** Q D of a flux that may depend on the cell that sees it. `onFace` counts the faces from the cell's lower one. */
export function seenFromCells(arrays: Arrays, axis: number, onFace: (face: number) => Tensor): Tensor {
  const { geometry } = arrays;
  const { faceDerivative, boundaryDifference } = geometry.order;
  const first = 1 - faceDerivative.length / 2;
  const centred = tensors.sum(faceDerivative.map((weight, k) => tensors.scale(onFace(first + k), weight)));
  const atSide = (target: Tensor, side: Side): Step => {
    const inward = 1 - 2 * side.end;
    const rows = boundaryDifference.map((weights, row) => {
      const parts = weights.map((weight, k) => tensors.scale(onFace(side.end + inward * (k - row)), inward * weight));
      return [
        geometry.move(target, axis, inward * row),
        geometry.move(tensors.sum(parts), axis, inward * row),
      ] as const;
    });
    return geometry.kernel(side, rows);
  };
  const body = (target: Tensor): Step[] => [
    geometry.kernel({}, [[target, centred]]),
    ...endsOf(geometry, axis).map((side) => atSide(target, side)),
  ];
  return new Stored(arrays, centred.rank, { body }).values;
}

// The mean of a product over a face is the product of the means, plus a twelfth of the product of their slopes:
//
//     mean(w u) = mean(w) mean(u) + sum over the axes along the face of (dw du)/12,
//
// where d is the change from one cell to the next (Colella, Dorr, Hittinger and Martin 2011). Without the last term, a
// sheared patch is distorted at second order, which is the largest error that upwinding of high order leaves.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { add, apply, type Expr, max, min, mul, ZERO } from "@fluxfold/symbolic";
import { cellAt, faceAt, type Geometry } from "../discrete/geometry.js";
import { type Arrays, held, linkedCells, outerSides, type Stored } from "../discrete/stored.js";

/** The monotonised central slope along an axis, so that a jump has none. At the end of a block it is one-sided. */
function slopeOf(geometry: Geometry, values: Tensor, axis: number): Tensor {
  const [below, above] = [-1, 1].map((steps) =>
    tensors.scale(tensors.sub(geometry.fetch(values, axis, cellAt(steps), cellAt(0)), values), steps),
  );
  const central = tensors.map(below, (a, c) => {
    const b = above.components[c];
    const mean = mul(0.25, add(a, b));
    return mul(2, max(min(min(a, b), mean), min(max(max(a, b), mean), 0)));
  });
  return outerSides(geometry, axis).reduce((inside, side) => {
    const inner = tensors.scale(side.end ? below : above, Number(side.depth > 1));
    return tensors.select(geometry.indicator(side, "cells"), inner, inside);
  }, central);
}

/**
 * That term on the faces across an axis, from the cell upwind. A cell that tapers towards an axis holds the value at its
 * centre and not its mean, so no slope is taken along such a coordinate.
 */
export function shearFlux(arrays: Arrays, carried: Stored, flow: Expr, axis: number): Tensor {
  const { geometry, grid } = arrays;
  const tapers = (along: number): boolean => grid.sides.some((side) => side.axis === along && side.kind === "axis");
  const speed = tensors.of(mul(mul(0.5, add(flow, geometry.shift(flow, axis, 1))), geometry.inverseVolume));
  const varies = (along: number): boolean => geometry.shift(speed.components[0], along, 1) !== speed.components[0];
  const products = grid.resolved
    .filter((along) => along !== axis && !tapers(along) && varies(along))
    .map((along) => {
      const shear = slopeOf(geometry, linkedCells(arrays, [speed], along, 1)[0], along);
      const [weight] = held(arrays, tensors.scale(shear, mul(1 / 12, geometry.volume))).components;
      return tensors.scale(slopeOf(geometry, carried.values, along), weight);
    });
  if (products.length === 0) return tensors.scale(carried.values, ZERO);
  const [inCells] = linkedCells(arrays, [tensors.sum(products)], axis, 1);
  const states = [-1, 0].map((cell) => geometry.fetch(inCells, axis, cellAt(cell), faceAt(0)));
  // What enters through a boundary is given. At a seam, the block that computes the flux has only its own cell.
  for (const side of outerSides(geometry, axis)) {
    const outside = tensors.scale(states[1 - side.end], Number(side.kind === "seam"));
    states[side.end] = tensors.select(geometry.indicator(side, "faces"), outside, states[side.end]);
  }
  const upwind = tensors.select(apply("less", 0, flow), states[0], states[1]);
  const withoutArea = geometry.onAny(grid.sides.filter((side) => side.axis === axis && side.kind === "axis"));
  return tensors.select(withoutArea, tensors.scale(upwind, 0), upwind);
}

// The mean of a product over a face is the product of the means, plus a twelfth of the product of their slopes:
//
//     mean(w u) = mean(w) mean(u) + sum over the axes along the face of (dw du)/12,
//
// where d is the change from one cell to the next (Colella, Dorr, Hittinger and Martin 2011). Without the last term, a
// sheared patch is distorted at second order, which is the largest error that upwinding of high order leaves.

import { type Tensor, tensors } from "@fluxfold/geometry";
import type { End, Side } from "@fluxfold/mesh";
import { add, apply, type Expr, mul, ZERO } from "@fluxfold/symbolic";
import { cellAt, faceAt, type Geometry } from "../discrete/geometry.js";
import { isAsDeep } from "../discrete/spacing.js";
import { type Arrays, inArray, linkedCells, linkSteps, outerSides, type Stored } from "../discrete/stored.js";
import { minmod } from "../reconstruction/minmod.js";

/** The monotonised central slope along an axis, so that a jump and an extremum have none. At a seam it is one-sided, and at a boundary zero. */
function slopeOf(geometry: Geometry, values: Tensor, axis: number): Tensor {
  const [below, above] = [-1, 1].map((steps) =>
    tensors.scale(tensors.sub(geometry.fetch(values, axis, cellAt(steps), cellAt(0)), values), steps),
  );
  const central = tensors.map(below, (a, c) => {
    const b = above.components[c];
    const mean = mul(0.25, add(a, b));
    return mul(2, minmod([a, b, mean]));
  });
  return outerSides(geometry, axis).reduce((inside, side) => {
    const slope = side.end ? below : above;
    const inner = tensors.select(
      side.kind === "seam" ? isAsDeep(geometry, side, 2) : ZERO,
      slope,
      tensors.scale(slope, 0),
    );
    return tensors.select(geometry.indicator(side, "cells"), inner, inside);
  }, central);
}

/** An array that is filled only in the cells next to some sides, and across the cuts and periods along them. */
function alongSides(
  { geometry, grid, producers }: Arrays,
  sides: readonly Side[],
  valueOn: (side: Side) => Tensor,
): Tensor {
  const { rank } = valueOn(sides[0]);
  const store = geometry.store(rank);
  const values = geometry.read(store, rank);
  const body = sides.map((side) => geometry.kernel(side, [[values, valueOn(side)]]));
  const links = new Map(grid.resolved.map((along) => [along, linkSteps(grid, store, rank, along, 1)]));
  producers.set(store, { body: () => body, links: (along) => links.get(along) ?? [] });
  return values;
}

/** The values on the sides at one end of an axis, in the frames of the cells there. At a seam, the cells' own serve. */
function sideValues(carried: Stored, axis: number, end: End): Tensor {
  const { arrays, values } = carried;
  const sides = arrays.geometry.sides.filter((side) => side.axis === axis && side.end === end);
  return alongSides(arrays, sides, (side) => {
    const onFace = side.kind === "boundary" && carried.closure(side)?.faceValue(carried);
    return onFace ? arrays.geometry.carry(onFace, axis, faceAt(end), cellAt(0)) : values;
  });
}

/**
 * That term on the faces across an axis, from the cell or the boundary upwind. A cell that tapers towards an axis holds the
 * value at its centre and not its mean, so no slope is taken along such a coordinate. The term is so small that in an
 * explicit step its first value may serve for all stages, if it `lasts` so long.
 */
export function shearFlux(carried: Stored, flow: Expr, axis: number, lasts?: "step"): Tensor {
  const { arrays, values } = carried;
  const { geometry, grid } = arrays;
  const none = tensors.scale(values, 0);
  // A mesh is itself of second order, and should give the same result however it is cut into blocks.
  if (grid.chart.parts.cells) return none;
  const axesAlong = (along: number): Side[] => grid.sides.filter((side) => side.axis === along && side.kind === "axis");
  const speed = mul(mul(0.5, add(flow, geometry.shift(flow, axis, 1))), geometry.inverseVolume);
  const shears = grid.resolved
    .filter((along) => along !== axis && axesAlong(along).length === 0 && geometry.shift(speed, along, 1) !== speed)
    .map((along) => {
      const slope = slopeOf(geometry, linkedCells(arrays, [tensors.of(speed)], along, 1, lasts)[0], along);
      const [weight] = inArray(arrays, tensors.scale(slope, mul(1 / 12, geometry.volume)), undefined, lasts).components;
      return { along, weight };
    });
  if (shears.length === 0) return none;
  const termOf = (cells: Tensor): Tensor =>
    tensors.sum(shears.map(({ along, weight }) => tensors.scale(slopeOf(geometry, cells, along), weight)));
  const [inCells] = linkedCells(arrays, [termOf(values)], axis, 1, lasts);
  const states = ([0, 1] as const).map((end) => {
    const sides = outerSides(geometry, axis).filter((side) => side.end === end);
    const boundaries = sides.filter(({ kind }) => kind === "boundary");
    const given = boundaries.length > 0 && termOf(sideValues(carried, axis, end));
    const entering = given ? alongSides(arrays, boundaries, () => given) : none;
    const fromInside = (side: Side): Tensor =>
      geometry.fetch(side.kind === "boundary" ? entering : inCells, axis, cellAt(-end), faceAt(0));
    return sides.reduce(
      (state, side) => tensors.select(geometry.indicator(side, "faces"), fromInside(side), state),
      geometry.fetch(inCells, axis, cellAt(end - 1), faceAt(0)),
    );
  });
  const upwind = tensors.select(apply("less", 0, flow), states[0], states[1]);
  return tensors.select(geometry.onAny(axesAlong(axis)), none, upwind);
}

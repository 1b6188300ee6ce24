// Values and derivatives from neighbours that have been carried in parallel. All orders share them.

import { type Tensor, tensors, turn } from "@fluxfold/geometry";
import { type Link, type Location, linksAlong, type Side } from "@fluxfold/mesh";
import { lagrangeWeights, taylorStencil } from "@fluxfold/stencils";
import { type Expr, sub } from "@fluxfold/symbolic";
import { blend, cellAt, faceAt, type Geometry, placesAt } from "./geometry.js";
import { packingFor } from "./packing.js";
import type { Sweep } from "./steps.js";
import { type Arrays, type Closure, haloStep, outerSides, Stored, type StoredOptions } from "./stored.js";

/**
 * Which of two unequal cells weighs more on the face between them: the nearer one (1), as in linear interpolation, the
 * farther one (-1), or neither (0). The adjoint of an operator has the opposite bias.
 */
export type Bias = 1 | 0 | -1;

/** The `order` cells round each face, in its frame. */
function roundFace(geometry: Geometry, values: Tensor, axis: number): Tensor[] {
  const { order } = geometry.grid;
  return Array.from({ length: order }, (_, k) => geometry.fetch(values, axis, cellAt(k - order / 2), faceAt(0)));
}

/** Applies weights that are odd about their middle, pair by pair, so that equal values give exactly zero. */
function oddSum(values: readonly Tensor[], weights: readonly number[]): Tensor {
  const pairs = values
    .slice(0, values.length >> 1)
    .map((low, k) => tensors.scale(tensors.sub(values[values.length - 1 - k], low), -weights[k]));
  return tensors.sum(pairs);
}

/** The fraction of the cell below each face in an interpolation to it. */
export function lowerWeight(geometry: Geometry, a: number, bias: Bias = 1): Expr {
  const axis = geometry.grid.axes[a];
  const weight = (i: number): number => 0.5 + bias * (axis.width(i) / (axis.width(i - 1) + axis.width(i)) - 0.5);
  return geometry.alongAxis(`lower weight ${bias}`, a, "faces", weight);
}

/** The value on a face, from the `order` cells round it. */
export function interpolate(geometry: Geometry, cells: readonly Tensor[], axis: number, bias: Bias): Tensor {
  if (cells.length > 2) return blend(cells, geometry.rules.faceValue, cells[cells.length / 2]);
  const weight = lowerWeight(geometry, axis, bias);
  return tensors.add(tensors.scale(cells[0], weight), tensors.scale(cells[1], sub(1, weight)));
}

export function faceValue(geometry: Geometry, values: Tensor, axis: number, bias: Bias = 1): Tensor {
  return interpolate(geometry, roundFace(geometry, values, axis), axis, bias);
}

/** The compact difference across each face. */
export function faceDifference(geometry: Geometry, values: Tensor, axis: number): Tensor {
  return oddSum(roundFace(geometry, values, axis), geometry.rules.faceDerivative);
}

/** What the profile of an array rises by across each face. A side's face has its one half cell twice, as its ghost cell does. */
export function profileDifference({ arrays: { geometry }, options, values }: Stored, axis: number): Tensor {
  const offsets = options.profile?.get(axis);
  if (!offsets) return tensors.scale(values, 0);
  const halves = [geometry.move(offsets[1], axis, -1), tensors.scale(offsets[0], -1)];
  return outerSides(geometry, axis).reduce(
    (inside, side) => tensors.select(geometry.indicator(side, "faces"), tensors.scale(halves[1 - side.end], 2), inside),
    tensors.sum(halves),
  );
}

export const inverseGap = (geometry: Geometry, axis: number): Expr =>
  geometry.alongAxis("inverse gap", axis, "faces", (i) => 1 / geometry.grid.axes[axis].gaps[i]);

/** The compact derivative along a coordinate, across each face. */
export function faceDerivative(geometry: Geometry, values: Tensor, axis: number): Tensor {
  return tensors.scale(faceDifference(geometry, values, axis), inverseGap(geometry, axis));
}

/** A quantity of the faces across an axis, in an array that reaches `depth` faces across cuts and periods. */
export function storedOnFaces(
  { geometry, grid, producers }: Arrays,
  value: Tensor,
  axis: number,
  depth: number,
): Tensor {
  const store = geometry.store(value.rank, 1, packingFor([value]));
  const values = geometry.read(store, value.rank);
  const body = [geometry.kernel({ axis }, [[values, value]])];
  // The last face has the place of a ghost cell, so nothing may be brought there from across an axis.
  const withoutAxes = (): Link[] => linksAlong(grid, axis, depth + 1, false);
  const isLinked = grid.axes[axis].periodic || (axis === grid.storage.slots[0] && grid.storage.isCut);
  const links = isLinked ? [haloStep(grid, store, value.rank, `face links ${axis} ${depth}`, withoutAxes)] : [];
  producers.set(store, { body: () => body, links: () => links });
  return values;
}

/** One over the coordinate's step from cell to cell. */
export function inverseSpan(geometry: Geometry, axis: number): Expr {
  const { gaps, widths } = geometry.grid.axes[axis];
  return geometry.alongAxis("inverse span", axis, "cells", (i) =>
    geometry.grid.order > 2 ? 1 / widths[i] : 2 / (gaps[i] + gaps[i + 1]),
  );
}

/** The central derivative along a coordinate, at each cell. */
export function centreDerivative(geometry: Geometry, values: Tensor, axis: number): Tensor {
  const weights = geometry.rules.centreDerivative;
  const cells = weights.map((_, k) => geometry.fetch(values, axis, cellAt(k - (weights.length >> 1)), cellAt(0)));
  return tensors.scale(oddSum(cells, weights), inverseSpan(geometry, axis));
}

/** The derivative along a symmetric axis, where the components stay as they are and only the frame turns. */
export function symmetricDerivative(geometry: Geometry, value: Tensor, axis: number, location: Location): Tensor {
  return value.rank === 0 ? tensors.scale(value, 0) : turn(value, geometry.connection(axis, location));
}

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

/** The polynomial through the first cells, on the side's faces. */
export function extrapolate(stored: Stored, side: Side): Tensor {
  const cells = stored.continued(side, stored.arrays.grid.order);
  return blend(cells, lagrangeWeights([...cells.keys()], -0.5));
}

/** Continues the values inside, whatever the boundary conditions. */
export const extrapolation = (side: Side): Closure => ({ faceValue: (stored) => extrapolate(stored, side) });

/** Ghost cells for a quantity that has no conditions. Above order 2, none is interpolated beyond a seam. */
export const extrapolated = ({ grid }: Geometry): StoredOptions => ({
  closure: extrapolation,
  seams: grid.order > 2 ? extrapolation : undefined,
});

/** The derivative along a coordinate from real cells alone: it is one-sided next to each of the `ends`. */
export function innerDerivative(stored: Stored, axis: number, ends: readonly Side[]): Tensor {
  const { geometry, grid } = stored.arrays;
  const { cells, centres, widths } = grid.axes[axis];
  const oneSided = (side: Side, depth: number): Tensor => {
    const count = Math.min(grid.order + 1, side.depth);
    if (count === 1) return tensors.scale(stored.values, 0);
    const { cell } = placesAt(side);
    const index = (d: number): number => (side.end ? cells - 1 - d : d);
    const weights = taylorStencil({ derivative: 1, points: [...Array(count).keys()], at: depth }).weights.map(Number);
    const step =
      grid.order > 2
        ? (1 - 2 * side.end) * widths[index(depth)]
        : weights.reduce((sum, w, d) => sum + w * (centres[index(d)] - centres[index(0)]), 0);
    const values = weights.map((_, d) => geometry.fetch(stored.values, axis, cell(d), cell(depth)));
    return tensors.sum(values.map((value, d) => tensors.scale(tensors.sub(value, values[depth]), weights[d] / step)));
  };
  const body = (target: Tensor): Sweep[] => {
    const depths = [...Array(grid.order / 2).keys()];
    const atSide = (side: Side): Sweep =>
      geometry.kernel(
        side,
        depths.map((depth) => [geometry.move(target, axis, (1 - 2 * side.end) * depth), oneSided(side, depth)]),
      );
    const inside = geometry.kernel({}, [[target, centreDerivative(geometry, stored.values, axis)]]);
    return [inside, ...ends.map(atSide)].map((kernel) => ({ ...kernel, withoutGhostsOf: [stored.store] }));
  };
  return new Stored(stored.arrays, stored.rank, { body }).values;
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
export function faceGradient(stored: Stored, axis: number): Tensor {
  const { geometry, grid } = stored.arrays;
  return gradientOf(geometry, { axis }, (along) => {
    if (along === axis) return faceDerivative(geometry, stored.values, axis);
    if (!grid.axes[along].symmetric) return derivativeAlongFace(stored, axis, along);
    return symmetricDerivative(geometry, faceValue(geometry, stored.values, axis), along, { axis });
  });
}

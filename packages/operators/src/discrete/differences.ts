// Values and derivatives from neighbours that have been carried in parallel. All orders share them.

import { type Tensor, tensors, turn } from "@fluxfold/geometry";
import { type Link, type Location, linksAlong, type Side } from "@fluxfold/mesh";
import { lagrangeWeights, taylorStencil } from "@fluxfold/stencils";
import type { Expr } from "@fluxfold/symbolic";
import { add, div, select } from "@fluxfold/symbolic";
import { blend, cellAt, type Geometry, placesAt } from "./geometry.js";
import { haloStep } from "./halos.js";
import { type AtCells, type AtFaces, atFaces, scaled } from "./located.js";
import { packingFor } from "./packing.js";
import { byDepth, fromSpacing } from "./spacing.js";
import { type Bias, difference, interpolation, oddSum, type Stencil } from "./stencil.js";
import type { Sweep } from "./steps.js";
import { type Arrays, type Closure, outerSides, Stored, type StoredOptions } from "./stored.js";

export const faceValue = (geometry: Geometry, values: AtCells, axis: number, bias: Bias = 1): AtFaces =>
  interpolation(geometry, axis, bias).apply(values);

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

export function inverseGap(geometry: Geometry, axis: number): Expr {
  const table = geometry.alongAxis("inverse gap", axis, "faces", (i) => 1 / geometry.grid.axes[axis].gaps[i]);
  return geometry.ofWidths(table, axis, (below, above) => div(2, add(below, above)));
}

/** The compact derivative along a coordinate, across each face. */
export function faceDerivative(geometry: Geometry, values: AtCells, axis: number): AtFaces {
  return scaled(difference(geometry, axis).apply(values), inverseGap(geometry, axis));
}

/** The difference of an array across each face, less what its profile rises by. */
export function riseAcross(stored: Stored, stencil: Stencil): AtFaces {
  const { axis } = stencil;
  return atFaces(tensors.sub(stencil.apply(stored.values), profileDifference(stored, axis)), axis);
}

/** A quantity of the faces across an axis, in an array that reaches `depth` faces across cuts and periods. */
export function storedOnFaces({ geometry, grid, producers }: Arrays, value: AtFaces, depth: number): AtFaces {
  if (depth === 0) return value;
  const [axis] = value.across;
  const store = geometry.store(value.rank, 1, packingFor([value]));
  const values = geometry.read(store, value.rank);
  const body = [geometry.kernel({ axis }, [[values, value]])];
  // The last face has the place of a ghost cell, so nothing may be brought there from across an axis.
  const withoutAxes = (): Link[] => linksAlong(grid, axis, depth + 1, false);
  const isLinked = grid.axes[axis].periodic || (axis === grid.storage.slots[0] && grid.storage.isCut);
  const links = isLinked ? [haloStep(grid, store, value.rank, `face links ${axis} ${depth}`, withoutAxes)] : [];
  producers.set(store, { body: () => body, links: () => links });
  return atFaces(values, axis);
}

/** The transpose of a stencil, applied to a quantity of the faces that is first stored as far as that reads. */
export const backToCells = (arrays: Arrays, stencil: Stencil, value: AtFaces): AtCells =>
  stencil.transposed<readonly []>(storedOnFaces(arrays, value, stencil.reach - 1));

/** One over the coordinate's step from cell to cell. */
export function inverseSpan(geometry: Geometry, axis: number): Expr {
  const table = geometry.alongAxis("inverse span", axis, "cells", (i, along) => 1 / geometry.order.span(along, i));
  if (geometry.grid.axes[axis].uniform) return table;
  const gap = geometry.gap(axis);
  const isBeside = add(geometry.onInnerFaces(axis, 0), geometry.shift(geometry.onInnerFaces(axis, 1), axis, 1));
  return select(isBeside, div(2, add(gap, geometry.shift(gap, axis, 1))), table);
}

/** The central derivative along a coordinate, at each cell. */
export function centreDerivative(geometry: Geometry, values: Tensor, axis: number): Tensor {
  const weights = geometry.order.centreDerivative;
  const cells = weights.map((_, k) => geometry.fetch(values, axis, cellAt(k - (weights.length >> 1)), cellAt(0)));
  return tensors.scale(oddSum(cells, weights), inverseSpan(geometry, axis));
}

/** The derivative along a symmetric axis, where the components stay as they are and only the frame turns. */
export function symmetricDerivative(geometry: Geometry, value: Tensor, axis: number, location: Location): Tensor {
  return value.rank === 0 ? tensors.scale(value, 0) : turn(value, geometry.connection(axis, location));
}

/** The polynomial through the first cells, on the side's faces. */
export function extrapolate(stored: Stored, side: Side): Tensor {
  const cells = stored.continued(side, stored.arrays.grid.order);
  return blend(cells, lagrangeWeights([...cells.keys()], -0.5));
}

/** Continues the values inside, whatever the boundary conditions. */
export const extrapolation = (side: Side): Closure => ({ faceValue: (stored) => extrapolate(stored, side) });

/** Ghost cells for a quantity that has no conditions. Above order 2, none is interpolated beyond a seam. */
export const extrapolated = ({ order }: Geometry): StoredOptions => ({
  closure: extrapolation,
  seams: order.seams === "one-sided" ? extrapolation : undefined,
});

/** The derivative along a coordinate from real cells alone: it is one-sided next to each of the `ends`. */
export function innerDerivative(stored: Stored, axis: number, ends: readonly Side[]): Tensor {
  const { geometry, grid } = stored.arrays;
  const fromCells = (side: Side, depth: number, count: number): Tensor => {
    if (count === 1) return tensors.scale(stored.values, 0);
    const { cell } = placesAt(side);
    const weights = taylorStencil({ derivative: 1, points: [...Array(count).keys()], at: depth }).weights.map(Number);
    const factors = fromSpacing(geometry, side, `one-sided ${depth}`, (spacing) => {
      const step = geometry.order.oneSidedSpan(spacing, weights, depth);
      return weights.map((weight) => weight / step);
    });
    const values = weights.map((_, d) => geometry.fetch(stored.values, axis, cell(d), cell(depth)));
    return tensors.sum(values.map((value, d) => tensors.scale(tensors.sub(value, values[depth]), factors[d])));
  };
  const oneSided = (side: Side, depth: number): Tensor =>
    byDepth(geometry, side, grid.order + 1, (count) => fromCells(side, depth, count));
  const body = (target: Tensor): Sweep[] => {
    const depths = [...Array(geometry.order.reach).keys()];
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

/** What an array is on the faces of a boundary, as a quantity of the faces. Above order 2 its ghost cells only come near that. */
export function givenOnFaces(stored: Stored, side: Side): Tensor {
  const { geometry } = stored.arrays;
  const closure = geometry.order.sides === "polynomial" && side.kind === "boundary" && stored.closure(side);
  if (!closure) return faceValue(geometry, stored.values, side.axis);
  return geometry.move(closure.faceValue(stored), side.axis, -side.end);
}

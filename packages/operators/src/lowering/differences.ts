// The face rule: values and derivatives from neighbours that have been carried in parallel. All orders share it.
import { type Tensor, tensors, turn } from "@fluxfold/geometry";
import type { Location, Side } from "@fluxfold/mesh";
import { taylorStencil } from "@fluxfold/stencils";
import { type Expr, sub } from "@fluxfold/symbolic";
import { blend, cellAt, faceAt, type Geometry, placesAt } from "./geometry.js";
import { extrapolation } from "./ghosts.js";
import type { Lowering } from "./lowering.js";
import type { Sweep } from "./plan.js";
import { Stored } from "./stored.js";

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

/** The share of the cell below each face in a linear interpolation to it. */
export function lowerShare(geometry: Geometry, a: number): Expr {
  const axis = geometry.grid.axes[a];
  return geometry.alongAxis("lower share", a, "faces", (i) => axis.width(i) / (axis.width(i - 1) + axis.width(i)));
}

export function faceValue(geometry: Geometry, values: Tensor, axis: number): Tensor {
  const cells = roundFace(geometry, values, axis);
  if (cells.length > 2) return blend(cells, geometry.rules.faceValue, cells[cells.length / 2]);
  const share = lowerShare(geometry, axis);
  return tensors.add(tensors.scale(cells[0], share), tensors.scale(cells[1], sub(1, share)));
}

/** The compact derivative along a coordinate, across each face. */
export function faceDerivative(geometry: Geometry, values: Tensor, axis: number): Tensor {
  const inverseGap = geometry.alongAxis("inverse gap", axis, "faces", (i) => 1 / geometry.grid.axes[axis].gaps[i]);
  return tensors.scale(oddSum(roundFace(geometry, values, axis), geometry.rules.faceDerivative), inverseGap);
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

/** The gradient from the derivatives along all coordinates. */
function gradientOf(geometry: Geometry, location: Location, along: (axis: number) => Tensor): Tensor {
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

/** The derivative along a coordinate from real cells alone: it is one-sided next to each of the `open` sides. */
export function innerDerivative(lowering: Lowering, stored: Stored, axis: number, open: readonly Side[]): Tensor {
  const { geometry, grid } = lowering;
  const { cells, centres, widths } = grid.axes[axis];
  const count = Math.min(grid.order + 1, cells);
  const oneSided = (side: Side, depth: number): Tensor => {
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
    const kernels = [
      geometry.kernel({}, [[target, centreDerivative(geometry, stored.values, axis)]]),
      ...open.map(atSide),
    ];
    return kernels.map((kernel) => ({ ...kernel, withoutGhostsOf: stored.store }));
  };
  return new Stored(lowering, stored.rank, { body }).values;
}

const innerGradients = new WeakMap<Stored, Stored>();

/**
 * The gradient from real cells alone, stored as a tensor with ghost cells of its own. Derivatives along faces come from
 * it, so no stencil needs a corner, and a boundary condition may use them without going in a circle.
 */
export function innerGradient(lowering: Lowering, stored: Stored): Stored {
  const { geometry } = lowering;
  const value = (): Tensor =>
    centreGradient(geometry, stored.values, (axis) =>
      innerDerivative(lowering, stored, axis, stored.boundariesOf(axis)),
    );
  const gradient =
    innerGradients.get(stored) ??
    new Stored(lowering, stored.rank + 1, {
      closure: extrapolation,
      body: (target) => [geometry.kernel({}, [[target, value()]])],
    });
  innerGradients.set(stored, gradient);
  return gradient;
}

/** On the faces across `axis`, the derivative along another coordinate that has cells. */
export function derivativeAlongFace(lowering: Lowering, stored: Stored, axis: number, along: number): Tensor {
  const { geometry } = lowering;
  return tensors.dot(
    faceValue(geometry, innerGradient(lowering, stored).values, axis),
    geometry.tangent(along, { axis }),
  );
}

export function faceGradient(lowering: Lowering, stored: Stored, axis: number): Tensor {
  const { geometry, grid } = lowering;
  return gradientOf(geometry, { axis }, (along) => {
    if (along === axis) return faceDerivative(geometry, stored.values, axis);
    if (!grid.axes[along].symmetric) return derivativeAlongFace(lowering, stored, axis, along);
    return symmetricDerivative(geometry, faceValue(geometry, stored.values, axis), along, { axis });
  });
}

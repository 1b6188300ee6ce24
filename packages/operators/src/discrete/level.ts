// The level of a face on a side: the value with which the normal derivative is zero. Conditions and seams start from it.

import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { div, type Expr, max, min, mul, neg, select, sum, ZERO } from "@fluxfold/symbolic";
import { extrapolate, riseAcross, symmetricDerivative } from "./differences.js";
import { blend, cellAt, type Geometry, placesAt } from "./geometry.js";
import { derivativeAlongFace } from "./gradients.js";
import { type AtCells, type AtFaces, scaled } from "./located.js";
import { fromSpacing } from "./spacing.js";
import { innerFaces, jump } from "./stencil.js";
import type { Closure, FirstCell, Stored } from "./stored.js";
import { outerSides } from "./stored.js";

/** The derivative of an array along a coordinate at each cell, from its inner faces alone, and less its profile. */
export function innerSlope(stored: Stored, axis: number): AtCells {
  const { geometry } = stored.arrays;
  return innerFaces(geometry, axis).transposed<readonly []>(riseAcross(stored, jump(geometry, axis)));
}

/** The flux through each face whose difference over a cell is the transpose of `innerSlope`. So that conserves. */
export const innerSlopeTransposed = (geometry: Geometry, values: AtCells, axis: number): AtFaces =>
  scaled(innerFaces(geometry, axis).apply(values), -1);

export function firstCell(stored: Stored, side: Side): FirstCell {
  const { geometry, grid } = stored.arrays;
  const { axis, end } = side;
  const isPolynomial = geometry.order.sides === "polynomial";
  const [own, ...weights] = geometry.order.boundaryDerivative;
  const value = blend(
    stored.continued(side, weights.length),
    weights.map((weight) => -weight / own),
  );
  const slope = (along: number): Tensor => {
    if (grid.axes[along].symmetric) {
      const onFaces = geometry.move(isPolynomial ? extrapolate(stored, side) : value, axis, -end);
      return geometry.onSide(symmetricDerivative(geometry, onFaces, along, { axis }), side);
    }
    if (isPolynomial) return geometry.onSide(derivativeAlongFace(stored, axis, along), side);
    return geometry.carry(innerSlope(stored, along), axis, cellAt(0), placesAt(side).face);
  };
  return { value, slope };
}

/** The distance d for which the normal derivative on a side is (face value - level)/d. */
export function levelDistance(geometry: Geometry, side: Side): Expr {
  const { axis, end } = side;
  const [step] = fromSpacing(geometry, side, "level step", ({ gap }) => [
    gap(0) / -geometry.order.boundaryDerivative[0],
  ]);
  return div(step, geometry.shift(geometry.steepness(axis), axis, end));
}

/** For each coordinate along a skewed side, the step from the first cell to the foot of the face's normal. */
export function slantSteps(geometry: Geometry, side: Side): Map<number, Expr> {
  const steps = new Map<number, Expr>();
  for (const along of geometry.grid.axes.keys()) {
    const slant = along === side.axis ? ZERO : geometry.shift(geometry.slant(side.axis, along), side.axis, side.end);
    if (slant !== ZERO) steps.set(along, neg(geometry.outward(side, mul(slant, levelDistance(geometry, side)))));
  }
  return steps;
}

/** A scalar's change from a cell's value, held so that it stays among the real cells beside that one along some axes. */
function withinNeighbours({ arrays: { geometry }, values }: Stored, axes: readonly number[], change: Tensor): Tensor {
  const rises = axes.flatMap((axis) =>
    ([0, 1] as const).map((end) => {
      const ends = outerSides(geometry, axis).filter((side) => side.end === end);
      const [rise] = tensors.sub(geometry.move(values, axis, 2 * end - 1), values).components;
      return select(sum(ends.map((side) => geometry.indicator(side, "cells"))), 0, rise);
    }),
  );
  return tensors.of(min(max(change.components[0], rises.reduce(min, ZERO)), rises.reduce(max, ZERO)));
}

/** level = the value at the foot of the normal = first cell + the sum of (slant step) (derivative along the side). */
export function levelValue(stored: Stored, side: Side, first = firstCell(stored, side)): Tensor {
  const { geometry } = stored.arrays;
  const steps = slantSteps(geometry, side);
  const slant = tensors.sum([
    tensors.scale(first.value, 0),
    ...[...steps].map(([along, step]) => tensors.scale(first.slope(along), step)),
  ]);
  return tensors.add(first.value, stored.options.bounded ? withinNeighbours(stored, [...steps.keys()], slant) : slant);
}

export const zeroDerivative = (side: Side): Closure => ({
  faceValue: (stored, first) => levelValue(stored, side, first),
});

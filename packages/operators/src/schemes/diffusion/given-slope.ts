// On a skewed side, the cross terms of a diffusion come from the first cell, and so have that cell's slant. With n the
// unit normal of the side's coordinate a, and x_b the tangent of coordinate b, they miss e . grad u, where
//
//     e = s(face) - s(cell),    s = sum over b != a of (n . grad q_b) x_b = n - |grad q_a| x_a
//
// Where u is given on the side, the part of that along the side follows from the data alone. Adding it leaves the
// operator as it is, and so self-adjoint.

import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { add, div, type Expr, isConstant, mul, ONE, select } from "@fluxfold/symbolic";
import { cellAt, type Geometry, placesAt } from "../../discrete/geometry.js";
import { type Arrays, linkSteps } from "../../discrete/stored.js";

/** The part of e that lies along the side, in the frame of its face. */
function missedSlant(geometry: Geometry, side: Side): Tensor {
  const { axis } = side;
  const slantAt = (location: { axis?: number }): Tensor => {
    const across = tensors.scale(geometry.tangent(axis, location), geometry.steepness(axis, location));
    return tensors.sub(geometry.normal(axis, location), across);
  };
  const ofCell = geometry.carry(slantAt({}), axis, cellAt(0), placesAt(side).face);
  const missed = tensors.sub(geometry.onSide(slantAt({ axis }), side), ofCell);
  const normal = geometry.onSide(geometry.normal(axis), side);
  return tensors.sub(missed, tensors.outer(tensors.dot(missed, normal), normal));
}

/** A quantity of the cells next to a side, in an array that is zero elsewhere. */
function inFirstCells({ geometry, grid, producers }: Arrays, side: Side, value: Tensor): Tensor {
  const store = geometry.store(value.rank);
  const values = geometry.read(store, value.rank);
  const body = [geometry.kernel(side, [[values, value]])];
  const links = grid.axes.map((_, axis) => linkSteps(grid, store, value.rank, axis, 1));
  producers.set(store, { body: () => body, links: (axis) => links[axis] });
  return values;
}

/** The derivative of such a quantity along a coordinate. It is one-sided where the side ends. */
function slopeWithin(geometry: Geometry, values: Tensor, isOnSide: Expr, along: number): Tensor {
  const gap = geometry.gap(along);
  const [below, above] = [0, 1].map((end) => {
    const steps = 2 * end - 1;
    const isThere = geometry.shift(isOnSide, along, steps);
    const neighbour = geometry.fetch(values, along, cellAt(steps), cellAt(0));
    return {
      excess: tensors.sub(neighbour, tensors.scale(values, isThere)),
      distance: mul(isThere, geometry.shift(gap, along, end)),
    };
  });
  const span = add(below.distance, above.distance);
  return tensors.scale(tensors.sub(above.excess, below.excess), select(span, div(1, span), 0));
}

/** e . grad u on a side's faces, as far as the values that are given there tell. */
export function missedDerivative(arrays: Arrays, side: Side, given: Tensor): Tensor {
  const { geometry, grid } = arrays;
  const zero = tensors.scale(given, 0);
  const isUniform = tensors.isZero(given) || (given.rank === 0 && isConstant(given.components[0]));
  if (isUniform || !geometry.isSkewed(side.axis)) return zero;
  const { face } = placesAt(side);
  const values = inFirstCells(arrays, side, geometry.carry(given, side.axis, face, cellAt(0)));
  const [isOnSide] = inFirstCells(arrays, side, tensors.of(ONE)).components;
  const missed = missedSlant(geometry, side);
  const parts = grid.resolved
    .filter((along) => along !== side.axis)
    .map((along) => {
      const [weight] = tensors.dot(missed, geometry.onSide(geometry.dual(along, { axis: side.axis }), side)).components;
      return tensors.scale(slopeWithin(geometry, values, isOnSide, along), weight);
    });
  return geometry.carry(tensors.sum(parts), side.axis, cellAt(0), face);
}

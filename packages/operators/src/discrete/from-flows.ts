// From the flows through a cell's faces to the vector at its centre.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { add, constant, div, type Expr, mul, select, sum } from "@fluxfold/symbolic";
import { CellWeights } from "./cell-weights.js";
import type { Geometry } from "./geometry.js";
import { atFaces } from "./located.js";
import { collapsingAxes } from "./origin.js";
import { weightedMean } from "./stencil.js";
import type { Arrays } from "./stored.js";

type Flows = (axis: number) => Expr;

function meanOfFaces(geometry: Geometry, value: Expr, axis: number): Expr {
  return weightedMean(geometry, axis, constant(0.5)).transposed(atFaces(tensors.of(value), axis)).components[0];
}

/** The sum over the axes of (the speed along the coordinate) times its tangent. */
function fromSpeeds(geometry: Geometry, speedAlong: (axis: number) => Expr): Tensor {
  return tensors.sum(geometry.grid.resolved.map((axis) => tensors.scale(geometry.tangent(axis, {}), speedAlong(axis))));
}

/**
 * The vector on which a force acts: u = sum over the axes of x_a dq_a (the mean of the two flows)/V, with V the volume by the
 * midpoint rule. A force then does just the work on u that its circulations do on the flows, so a Coriolis force does none.
 * And a uniform one turns a solenoidal flow into a gradient.
 */
export function fromFlows({ geometry }: Arrays, flows: Flows): Tensor {
  return fromSpeeds(geometry, (axis) => {
    const width = geometry.fold(div(mul(2, geometry.halfWidth(axis)), CellWeights.of(geometry).midpoint));
    return mul(meanOfFaces(geometry, flows(axis), axis), width);
  });
}

/** The vector that is reported: the mean of the speeds on the faces, which is the more accurate where their areas differ much. */
export function fromFaceSpeeds({ geometry, grid }: Arrays, flows: Flows): Tensor {
  return fromSpeeds(geometry, (axis) => {
    const section = CellWeights.of(geometry).section(axis, 0);
    const speed = mul(flows(axis), geometry.fold(select(section, div(1, section), 0), axis));
    // A face on an axis has no area. Nothing crosses an axis of symmetry, and through any other the speed goes on as it is.
    const open = grid.sides.filter(
      (side) => side.axis === axis && collapsingAxes(grid, side).some((b) => !grid.axes[b].symmetric),
    );
    const weight = add(1, sum(open.map((side) => geometry.indicator(side, "cells"))));
    return mul(weight, meanOfFaces(geometry, speed, axis));
  });
}

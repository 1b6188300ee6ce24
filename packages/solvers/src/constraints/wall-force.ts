// At a wall, the slope of the pressure cancels the normal force there, and so takes a part of the force back out of the last cell.

import { type Diagnostic, warning } from "@fluxfold/errors";
import { type Field, type Implied, known } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { boundariesOf, extrapolate, type Lowering } from "@fluxfold/operators";
import { select, sum } from "@fluxfold/symbolic";
import { type Constraint, isWall } from "./constraint.js";

/**
 * The condition of the force: it is extrapolated, but zero in the corners of a skewed grid. The two walls of an acute corner
 * would take more than all of it, which turns viscosity and drag into growth.
 */
export function wallForce(constraint: Constraint, force: Field, loweringOf: () => Lowering): Implied {
  const { atoms, grid } = constraint.reader;
  return (conditions, side) => {
    const { geometry } = loweringOf();
    if (!isWall(constraint, conditions, side) || !geometry.isSkewed(side.axis)) return { instead: "extrapolate" };
    const atCells = (): Tensor => {
      const others = boundariesOf(geometry).filter(({ axis }) => axis !== side.axis);
      const isCorner = sum(others.map((other) => geometry.indicator(other, "cells")));
      const continued = extrapolate(loweringOf().holder(force), side);
      return tensors.map(continued, (component) => select(isCorner, 0, component));
    };
    return { instead: { value: known(atoms.supplied(1, force, { reads: [], atCells }), force.name, grid) } };
  };
}

/** Above order 2 the gradient is no adjoint of the divergence, so that does not keep such a corner stable. */
export function acuteCorners(constraint: Constraint, { geometry, conditions, grid }: Lowering): Diagnostic[] {
  const walls = boundariesOf(geometry).filter((side) => isWall(constraint, conditions, side));
  const skewed = walls.filter(({ axis }) => geometry.isSkewed(axis));
  if (grid.order === 2 || skewed.every(({ axis }) => axis === skewed[0].axis)) return [];
  const cause = `at order ${grid.order}, ${constraint.momentum.field.name} may grow without bound where skewed walls meet`;
  return [warning("acute-corner", `${cause}; use order 2`)];
}

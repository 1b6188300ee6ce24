import { warning } from "@fluxfold/errors";
import { tensors } from "@fluxfold/geometry";
import { div, type Expr } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import { jumpOf } from "../jumps.js";
import type { Constraint } from "./constraint.js";

/**
 * Between cells whose widths are in the ratio r, the cells' div(grad(p)) is about r/2 times the compact one that is solved. A
 * defect of the constraint then decays at r/2 for each step, and a step of third order is stable only up to 2.5.
 */
const STEEPEST_GRADING = 5;

export function warnOfGrading(discretisation: Discretisation, { momentum }: Constraint, time: number): void {
  const { geometry, grid } = discretisation.lowering;
  const widthAlong = (axis: number): Expr => div(geometry.halfWidth(axis), geometry.steepness(axis, {}));
  const places = grid.resolved.map((axis) =>
    jumpOf(discretisation, tensors.of(widthAlong(axis)), time, STEEPEST_GRADING),
  );
  const place = places.find(Boolean);
  if (!place) return;
  const cause = `near ${place} a cell is over ${STEEPEST_GRADING} times as wide as its neighbour, where ${momentum.field.name} may grow without bound`;
  discretisation.warnings.add(warning("steep-grading", `${cause}; grade the cells more gently`));
}

// How strongly a scalar changes along a face. The face's own two states do not show a shock that runs past it.

import { tensors } from "@fluxfold/geometry";
import { type Lowering, linkedCells } from "@fluxfold/operators";
import { abs, add, div, type Expr, max, sub, ZERO } from "@fluxfold/symbolic";

/** Keeps a dry cell from dividing by zero. */
const TINY = 1e-300;

/** On the faces across an axis, the largest |a - b|/(a + b) of the two neighbours that either cell has along another axis. */
export function contrastAlongFaces(lowering: Lowering, value: Expr, axis: number): Expr {
  const { geometry, grid } = lowering;
  const contrasts = grid.resolved
    .filter((along) => along !== axis)
    .map((along) => {
      const [a, b] = [-1, 1].map((steps) => geometry.shift(value, along, steps));
      return div(abs(sub(a, b)), max(add(a, b), TINY));
    });
  if (contrasts.length === 0) return ZERO;
  // A shock is wider than it moves in a step. The ghost cells beyond a boundary or a seam stay at zero.
  const [inCells] = linkedCells(lowering, [tensors.of(contrasts.reduce(max))], axis, 1, "step")[0].components;
  return max(geometry.shift(inCells, axis, -1), inCells);
}

// Undamped waves above order 2, on a grid whose blocks end at seams or axes.

import { UnsupportedCombination } from "@fluxfold/errors";
import { allAtomsIn, isDerivativeAtom } from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";

/** The one-sided differences at a seam or an axis keep no energy, and every wave passes there again and again. */
export function refuseUndamped(grid: Grid, undamped: readonly Tensor[]): void {
  const term = undamped.flatMap(allAtomsIn).find(isDerivativeAtom);
  const side = grid.sides.find(({ kind }) => kind === "seam" || kind === "axis");
  if (!side || !term || grid.order === 2) return;
  const place = side.kind === "seam" ? "the seams" : `the axis, origin or pole at ${side.name}`;
  const cause = `at order ${grid.order}, nothing damps the waves of ${term.label}, and they would grow at ${place}`;
  throw new UnsupportedCombination(
    "order-waves",
    `${cause}; use order 2, or transport or a model, which are upwinded`,
    {
      path: ["scheme", "order"],
    },
  );
}

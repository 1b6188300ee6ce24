// Undamped waves above order 2, on a grid whose blocks end at seams or axes.

import { FluxfoldError } from "@fluxfold/errors";
import type { Grid } from "@fluxfold/mesh";
import { nameOf, partsOf } from "../terms/structure.js";
import type { Term } from "../terms/term.js";

/** The one-sided differences at a seam or an axis keep no energy, and every wave passes there again and again. */
export function refuseUndamped(grid: Grid, undamped: readonly Term[]): void {
  const term = undamped.flatMap(partsOf).find((part) => ["div", "grad", "transport", "advect"].includes(nameOf(part)));
  const side = grid.sides.find(({ kind }) => kind === "seam" || kind === "axis");
  if (!side || !term || grid.order === 2) return;
  const place = side.kind === "seam" ? "the seams" : `the axis, origin or pole at ${side.name}`;
  const cause = `at order ${grid.order}, nothing damps the waves of ${term.label}, and they would grow at ${place}`;
  throw new FluxfoldError(`${cause}; use order 2, or transport or a model, which are upwinded`, {
    path: ["scheme", "order"],
  });
}

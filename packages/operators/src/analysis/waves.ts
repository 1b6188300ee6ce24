// Waves that a scheme or a stepper would make grow.

import { UnsupportedCombination } from "@fluxfold/errors";
import {
  type Atom,
  allAtomsIn,
  damps,
  type Field,
  type FluxParts,
  fluxParts,
  hasOperator,
  isFormula,
  originOf,
  type Rate,
  termsOfRate,
  waveTerms,
} from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { leavesOf } from "@fluxfold/symbolic";
import { orderOf } from "../discrete/order.js";
import type { Lowering } from "../lowering/lowering.js";
import { stiffnessOf } from "../lowering/stiffness.js";

import { refuseUndamped } from "./undamped.js";

/** Whether a value has the same coefficients in every cell, on a grid whose cells are all alike. */
function isLevel({ axes, chart, invariant }: Grid, value: Tensor): boolean {
  const expressions = [...value.components, ...allAtomsIn(value).flatMap((atom) => atom.expressions)];
  const varies = leavesOf(expressions).some((leaf) => chart.forms.coordinates.includes(leaf));
  return axes.every(({ uniform }, a) => uniform && invariant[a]) && !varies;
}

/**
 * Above order 2, the closures at a boundary give a plain Laplacian a real spectrum. Where its coefficients vary, some of
 * the shortest waves grow all the same: slowly at order 4, which is left to the guard, and fast at order 6. Other waves need
 * summation by parts, and with a diagonal norm that halves the order next to the boundary (Kreiss and Scherer).
 */
export function refuseGrowingWaves({ grid, geometry, forms }: Lowering, rates: readonly Rate[]): void {
  if (orderOf(grid).keepsEnergy) return;
  const terms = waveTerms(forms.reader.atoms, rates);
  const centred = rates
    .filter(({ field, value }) => !damps(value, field))
    .flatMap(({ field, value }) => allAtomsIn(value).filter((atom) => atom.derivatives > 0 && atom.fields.has(field)));
  refuseUndamped(grid, [...terms, ...centred.map(({ symbols }) => symbols)]);
  const isSkewed = grid.resolved.some((axis) => geometry.isSkewed(axis));
  const isPlain = ({ values, diffusions, others }: FluxParts): boolean =>
    values.every(({ flux }) => isFormula(flux)) &&
    others.length === 0 &&
    !isSkewed &&
    diffusions.every(({ anisotropy }) => !anisotropy);
  const isOffender = (atom: Atom): boolean =>
    atom.kind === "divergence" ? !isPlain(fluxParts(atom.flux)) : atom.kind === "gradient" && atom.bias !== undefined;
  const uneven = grid.order > 4 ? terms.find((term) => !isLevel(grid, term)) : undefined;
  const offender = terms.flatMap(allAtomsIn).find(isOffender) ?? (uneven && originOf(uneven));
  if (!offender) return;
  const exception = grid.order > 4 ? "with equal cells and a uniform factor" : "on an orthogonal grid";
  const cause = `at order ${grid.order}, the waves of ${offender.label} would grow at the grid's sides`;
  const reason = `no closure there keeps both that order and their energy, but for a Laplacian ${exception}`;
  throw new UnsupportedCombination("order-waves", `${cause}: ${reason}; use order 2, or damp them by diffusion`, {
    path: ["scheme", "order"],
  });
}

/** Stand-ins for the terms of each rate that make waves, for those without operators among them, and for those that damp. */
export function waveParts(lowering: Lowering, rates: readonly Rate[]): Record<"waves" | "local" | "damping", Tensor[]> {
  const part = (test: (term: Tensor, field: Field) => boolean): Tensor[] =>
    rates.map(({ field, value }) => {
      const chosen = termsOfRate(lowering.forms.reader.atoms, value).filter((term) => test(term, field));
      return stiffnessOf(lowering, tensors.sum([tensors.scale(value, 0), ...chosen]));
    });
  return {
    waves: part((term, field) => !damps(term, field)),
    local: part((term) => !hasOperator(term)),
    damping: part(damps),
  };
}

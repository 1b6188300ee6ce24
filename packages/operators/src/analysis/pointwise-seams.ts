import { type Diagnostic, warning } from "@fluxfold/errors";
import { type Field, originOf, waveTerms } from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";
import type { Lowering } from "../lowering/lowering.js";

/** A pointwise second difference is not consistent where grid lines bend at a seam, and in a wave nothing damps that error. */
export function pointwiseWavesAtSeams(
  { scheme, grid, forms }: Lowering,
  rates: readonly { readonly field: Field; readonly value: Tensor }[],
): Diagnostic[] {
  if (scheme.form !== "pointwise" || !grid.chart.parts.cells || !grid.topology.hasSeams) return [];
  const [wave] = waveTerms(forms.reader.atoms, rates);
  if (!wave) return [];
  const cause = `in the pointwise form, the waves of ${originOf(wave).label} may not converge at the seams of a mesh`;
  return [warning("pointwise-seam", `${cause}; use the flux form`, { path: ["scheme", "form"] })];
}

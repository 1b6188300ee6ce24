import { type LinearityOptions, type LinearSplit, splitLinear, type Term } from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";
import type { Lowering } from "../lowering/lowering.js";

/** Splits a value into what a run's scheme makes linear in some fields, and the rest.  */
export function linearPart(
  { forms, scheme }: Lowering,
  value: Tensor,
  unknowns: readonly Term[],
  options?: Pick<LinearityOptions, "followers" | "exceptGrowthOf">,
): LinearSplit {
  const carriesLinearly = scheme.form === "pointwise" || scheme.reconstruction.linear === true;
  return splitLinear(forms.reader.atoms, value, { ...options, unknowns, carriesLinearly });
}

/** The first term that is not linear in the unknowns, with advice if there is some. */
export function nonlinearPart(lowering: Lowering, value: Tensor, unknowns: readonly Term[]): string | undefined {
  const { nonlinear } = linearPart(lowering, value, unknowns);
  return nonlinear?.isLimited
    ? `${nonlinear.label}, with the reconstruction ${lowering.scheme.reconstruction.name} (upwind and centered are linear),`
    : nonlinear?.label;
}

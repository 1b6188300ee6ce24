// A normal derivative is no traction. An elastic wave under a condition on it has no energy to keep, and some of its modes grow.

import { type Diagnostic, warning } from "@fluxfold/errors";
import { diffusionsIn, givesFlow, holderOf, type Rate, waveTerms } from "@fluxfold/forms";
import type { Side } from "@fluxfold/mesh";
import { boundariesOf } from "../discrete/stored.js";
import type { Lowering } from "../lowering/lowering.js";

/** A warning for each undamped elastic wave with a side that fixes neither its displacement nor its traction. */
export function wavesWithoutTraction({ forms, conditions, geometry }: Lowering, rates: readonly Rate[]): Diagnostic[] {
  const diffusions = waveTerms(forms.reader.atoms, rates).flatMap(diffusionsIn);
  const displacements = diffusions.flatMap(({ diffusion: { operand, anisotropy } }) =>
    anisotropy && operand.rank === 1 ? (holderOf(operand) ?? []) : [],
  );
  return displacements.flatMap((field) => {
    const isFree = (side: Side): boolean => {
      const { kind } = conditions.own(field, side);
      return !kind.closed && !givesFlow(kind);
    };
    const side = boundariesOf(geometry).find(isFree);
    if (!side) return [];
    const { kind, path } = conditions.own(field, side);
    const cause = `${kind.name} on ${side.name} sets the normal derivative of ${field.label}, which is no traction, so elastic waves may grow there`;
    return [
      warning(
        "no-traction",
        `${cause}; use no-flux for a free side, and inflow in the rate of the velocity for a load or a spring`,
        { path },
      ),
    ];
  });
}

// Coefficients that jump from cell to cell, where a scheme needs them to be smooth.

import { type Diagnostic, warning } from "@fluxfold/errors";
import { type Field, fluxParts, isUniform } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Discretisation } from "./discretisation.js";

/** Neighbours that differ by more than this factor are no longer samples of a smooth coefficient. */
const STEEPEST = 1.5;

/** A place where the magnitude of a value jumps, if there is one. All processes must ask. */
export function jumpOf(
  discretisation: Discretisation,
  value: Tensor,
  time: number,
  steepest = STEEPEST,
): string | undefined {
  const { grid } = discretisation;
  const data = discretisation.valuesOf(value, time).magnitudes();
  const [sizes] = data.components;
  const isSteep = new Uint8Array(sizes.length);
  for (const slot of [0, 1, 2]) {
    grid.storage.forEachRun(slot, (cells) => {
      for (let n = 1; n < cells.length; n++) {
        const [below, above] = [sizes[cells[n - 1]], sizes[cells[n]]];
        if (Math.max(below, above) > steepest * Math.min(below, above)) isSteep[cells[n - 1]] = 1;
      }
    });
  }
  return data.findAnywhere((cell) => isSteep[cell] === 1);
}

/** Across a jump of mu, the normal part of A in curl(curl(A)/mu) may jump too, which values at the cells cannot do. */
export function curlJumps(discretisation: Discretisation, fields: readonly Field[], time: number): Diagnostic[] {
  return fields.flatMap((field) => {
    const fluxes = discretisation.lowering.forms.closing(field)?.fluxes.filter(({ isCurl }) => isCurl) ?? [];
    const factors = fluxes.flatMap(({ flux }) => fluxParts(flux).diffusions.map(({ factor }) => factor));
    const varying = field.rank === 1 ? factors.filter((factor) => !isUniform(factor)) : [];
    const place = varying.map((factor) => jumpOf(discretisation, tensors.of(factor), time)).find(Boolean);
    const cure =
      "spread the jump over several cells, or solve for one component as a scalar with div(harmonic(k)*grad(a))";
    return place
      ? [
          warning(
            "curl-across-jump",
            `the factor of curl(${field.name}) has a jump near ${place}, where the field may be far off; ${cure}`,
          ),
        ]
      : [];
  });
}

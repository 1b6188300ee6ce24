// Warns where a field flows in through a side whose condition gives it no value.

import type { Rate } from "@fluxfold/forms";
import { type Lowering, unfixedInflows } from "@fluxfold/operators";
import { mul } from "@fluxfold/symbolic";
import type { Watch } from "../problem.js";

/** A flow along a side crosses it by round-off, which is far below this fraction of the fastest flow. */
const GRAZING = 1e-6;

export function inflowWatches(lowering: Lowering, rate: Rate): Watch[] {
  return unfixedInflows(lowering, rate).map(({ side, condition, entering, passing }) => ({
    code: "unfixed-inflow",
    test: entering,
    allowance: mul(GRAZING, passing),
    fraction: 0,
    path: condition.path,
    describe: (where) =>
      `${rate.field.name} enters through ${side.name} ${where}, but ${condition.kind.name} does not say what flows in, so it may grow without bound; give a value there`,
  }));
}

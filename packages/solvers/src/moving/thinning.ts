import { type Diagnostic, hint } from "@fluxfold/errors";
import { allAtomsIn, type Term } from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import type { Lowering } from "@fluxfold/operators";
import type { Problem } from "../problem.js";

/** Where space stretches, a hint for each field that has fluxes and no `transport`, since its total then grows with the space. */
export function thinningHints({ grid, forms }: Lowering, { equations = [] }: Problem): Diagnostic[] {
  const { motion } = grid;
  if (!motion || motion.vanishes(tensors.trace(motion.strain).components[0], tensors.norm(motion.gradient))) return [];
  const isUnthinned = (rate: Term): boolean => {
    const kinds = allAtomsIn(forms.reader.read(rate)).map(({ kind }) => kind);
    return kinds.includes("divergence") && !kinds.includes("transport");
  };
  return equations
    .filter(({ kind, term }) => kind === "rate" && isUnthinned(term))
    .map(({ field: { name } }) =>
      hint(
        "nothing-thins",
        `space stretches, and nothing thins ${name}, as suits a temperature; if it is an amount for each unit of space, add -transport(${name}, motion) to its rate`,
      ),
    );
}

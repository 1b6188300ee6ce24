import { FluxfoldError } from "@fluxfold/errors";
import { partsOf } from "./structure.js";
import { type Rank, Term } from "./term.js";
/** In a condition on a wall, the value that `f` has on the wall's other face. */
export function across<R extends Rank>(f: Term<R>): Term<R> {
  const label = `across(${f.label})`;
  if (f.fields.size === 0)
    throw new FluxfoldError(`${label} needs a field; put the whole value under it, as in across(c/K)`);
  return new Term(f.rank, { kind: "across" }, [f], label);
}

/** Whether a term reads anything on the other face of a wall. */
export const looksAcross = (term: Term): boolean => partsOf(term).some(({ operation }) => operation.kind === "across");

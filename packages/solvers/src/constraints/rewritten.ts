import type { Implied, Term } from "@fluxfold/operators";
import type { Equation } from "../problem.js";

/** Equations that take the place of those of the same fields, and the conditions that they need. */
export interface Rewritten {
  readonly equations: readonly Equation[];
  readonly implied: ReadonlyMap<Term, Implied>;
}

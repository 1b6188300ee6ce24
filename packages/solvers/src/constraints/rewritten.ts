import type { Implied, Term } from "@fluxfold/forms";
import type { RunEquation } from "../read-equation.js";

/** Equations that take the place of those of the same fields, and the conditions that they need. */
export interface Rewritten {
  readonly equations: readonly RunEquation[];
  readonly implied: ReadonlyMap<Term, Implied>;
}

// The minmod function of expressions.

import { type Expr, max, min } from "@fluxfold/symbolic";

/** The value nearest to zero where all have one sign, and zero otherwise. */
export function minmod(values: readonly Expr[]): Expr {
  return max(values.reduce(min), min(values.reduce(max), 0));
}

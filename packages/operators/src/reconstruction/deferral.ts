// Lets a solve do without the kinks of a limiter, or without their derivatives.

import { Store } from "@fluxfold/kernels";
import { add, apply, type Expr, mul, sub } from "@fluxfold/symbolic";

/** The weights of a slope's removal, and of its return as a constant. */
export const DEFERRAL = new Store(2);

/** Their values for the scheme itself, for first-order upwinding, and for the scheme with the Jacobian of that upwinding. */
export const DEFERRALS = { none: [0, 0], upwind: [1, 0], deferred: [1, 1] } as const;

/** A cell's value on a face, as those weights change it. */
export function deferrable(cell: Expr, face: Expr): Expr {
  const rise = sub(face, cell);
  return add(face, sub(mul(DEFERRAL.at(1), apply("frozen", rise)), mul(DEFERRAL.at(0), rise)));
}

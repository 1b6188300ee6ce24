import type { Vector } from "./vectors.js";

/** An approximate inverse of a Jacobian. It must be linear. */
export interface Preconditioner {
  /** Follows the Jacobian to its present values, and says whether it can serve there. An equal `key` means equal values. */
  update(key?: number): boolean;
  apply(residual: Vector, out: Vector): void;
}

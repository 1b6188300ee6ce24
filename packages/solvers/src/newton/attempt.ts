import type { Vector } from "../linear/vectors.js";

/** What a solve is told besides its equations. */
export interface Attempt {
  readonly time: number;
  /**
   * Whether the matrix is that of the last solve, and else a key that stands for it. For nonlinear equations, whether it is
   * near enough to try the last preconditioner.
   */
  readonly matrix?: { readonly isSame: boolean; readonly key?: number };
  /** For linear equations: values to go on from, if they are better than those against which the tolerance is taken. */
  readonly guess?: Vector;
  /** Whether the first guess is the user's, and not the solution of a moment before. */
  readonly isCold?: boolean;
  /** For each field, an error that does not matter however small the field is. */
  readonly negligible?: readonly number[];
  /** Whether it ends as soon as Newton's method falters, because a shorter step in time is the better cure. */
  readonly givesUp?: boolean;
  /** Is shown the first residual, once the rows have their sizes. It may set the Jacobian's null space. */
  inspect?(residual: Vector, isNewMatrix: boolean): void;
}

import type { SparseMatrix } from "@fluxfold/operators";
import { type Extension, ExtensionPoint } from "@fluxfold/plugin";

/** Writes a solution, exact or approximate, for a right side. */
export type SparseSolver = (right: Float64Array, solution: Float64Array) => void;

/**
 * A way to solve sparse linear equations. It need not be exact: a Krylov method runs round it, on the kernels, until the
 * residual meets the tolerance.
 */
export interface LinearSolver {
  /** What a problem writes as its solver's `method`. */
  readonly name: string;
  /**
   * Is called for each new matrix, which is regular, with rows by field, component and cell. Returns nothing if it cannot
   * solve it. Under MPI the first process gets all of it; or beyond 2^21 rows, each gets its own cells.
   */
  prepare(matrix: SparseMatrix, blocks: Blocks): SparseSolver | undefined;
}

/** How the rows of a matrix are grouped. */
export interface Blocks {
  /** The rows of one component. */
  readonly cells: number;
  /** The last rows, which belong to the multipliers of constraints. */
  readonly multipliers: number;
  /** @internal For each cell, its index along each axis, and its panel. */
  indices(): readonly Int32Array[];
}

export const LINEAR_SOLVERS = new ExtensionPoint<LinearSolver>("linear solver", { prepare: "function" });

/** Defines a linear solver for a plugin. A problem chooses it with `solver: {method: NAME}`. */
export const defineLinearSolver = (solver: LinearSolver): Extension<LinearSolver> => LINEAR_SOLVERS.define(solver);

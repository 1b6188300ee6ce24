import type { SparseSolver } from "../method.js";
import { BandedSolver } from "./banded.js";
import { prolongation } from "./coarsening.js";
import {
  addScaled,
  diagonalOf,
  emptyMatrix,
  multiply,
  product,
  rowSizes,
  type SparseMatrix,
  transpose,
} from "./sparse.js";

const COARSEST = 200;

/**
 * A matrix that multigrid is sure to handle, and that acts much like the given one: its negative couplings within each
 * run of `block` unknowns, with a diagonal that keeps the size of the row's sum. A plain Laplacian stays as it is.
 */
function diffusivePart(matrix: SparseMatrix, block: number): SparseMatrix {
  const { rows, starts, columns, values } = matrix;
  const sizes = rowSizes(matrix);
  const result = emptyMatrix(rows, rows, starts[rows] + rows);
  for (let i = 0, count = 0; i < rows; result.starts[++i] = count) {
    const first = count++;
    const own = i - (i % block);
    let total = 0;
    let kept = 0;
    for (let n = starts[i]; n < starts[i + 1]; n++) {
      if (columns[n] < own || columns[n] >= own + block) continue;
      total += values[n];
      if (columns[n] === i || values[n] >= 0) continue;
      kept -= values[n];
      result.columns[count] = columns[n];
      result.values[count++] = values[n];
    }
    result.columns[first] = i;
    result.values[first] = kept + Math.abs(total) || sizes[i];
  }
  return result;
}

/** A matrix as its part below the diagonal, one over its diagonal, and its part above. */
interface Split {
  readonly lower: SparseMatrix;
  readonly inverse: Float64Array;
  readonly upper: SparseMatrix;
}

function triangle({ rows, starts, columns, values }: SparseMatrix, side: number): SparseMatrix {
  const part = emptyMatrix(rows, rows, starts[rows]);
  for (let i = 0, count = 0; i < rows; part.starts[++i] = count) {
    for (let n = starts[i]; n < starts[i + 1]; n++) {
      if (side * (columns[n] - i) <= 0) continue;
      part.columns[count] = columns[n];
      part.values[count++] = values[n];
    }
  }
  return part;
}

/** A forward Gauss-Seidel sweep from zero. What it leaves of the residual is just -upper x. */
function sweepForward(
  { lower: { rows, starts, columns, values }, inverse }: Split,
  right: Float64Array,
  x: Float64Array,
): void {
  for (let i = 0; i < rows; i++) {
    let rest = right[i];
    for (let n = starts[i], end = starts[i + 1]; n < end; n++) rest -= values[n] * x[columns[n]];
    x[i] = rest * inverse[i];
  }
}

/** A backward sweep, given `lower x` from before it. */
function sweepBackward(
  { upper: { rows, starts, columns, values }, inverse }: Split,
  right: Float64Array,
  below: Float64Array,
  x: Float64Array,
): void {
  for (let i = rows - 1; i >= 0; i--) {
    let rest = right[i] - below[i];
    for (let n = starts[i], end = starts[i + 1]; n < end; n++) rest -= values[n] * x[columns[n]];
    x[i] = rest * inverse[i];
  }
}

function cycle(matrix: SparseMatrix): SparseSolver {
  const direct = matrix.rows <= COARSEST ? new BandedSolver(matrix) : undefined;
  if (direct?.factorise()) return (right, out) => direct.solve(right, out);
  const split = {
    lower: triangle(matrix, -1),
    inverse: diagonalOf(matrix).map((entry) => 1 / entry),
    upper: triangle(matrix, 1),
  };
  const fine = new Float64Array(matrix.rows);
  const up = direct ? undefined : prolongation(matrix);
  const down = up && up.columnCount > 0 && up.columnCount < 0.9 * matrix.rows ? transpose(up) : undefined;
  const coarser = up && down && cycle(product(down, product(matrix, up)));
  const [coarseRight, coarse] = [0, 1].map(() => new Float64Array(down?.rows ?? 0));
  return (right, x) => {
    sweepForward(split, right, x);
    if (up && down && coarser) {
      coarser(multiply(down, multiply(split.upper, x, fine), coarseRight), coarse);
      addScaled(x, -1, multiply(up, coarse, fine));
    }
    sweepBackward(split, right, multiply(split.lower, x, fine), x);
  };
}

/** One V-cycle of algebraic multigrid. It is symmetric if the matrix is. */
export function algebraicMultigrid(matrix: SparseMatrix, block: number): SparseSolver {
  return cycle(diffusivePart(matrix, block));
}

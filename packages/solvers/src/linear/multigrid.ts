import { BandedSolver } from "./banded.js";
import { prolongation } from "./coarsening.js";
import { addScaled, diagonalOf, multiply, product, rowSizes, type SparseMatrix, transpose } from "./sparse.js";

/** Writes an approximate solution for a right side. */
export type Preconditioner = (right: Float64Array, out: Float64Array) => void;

const COARSEST = 200;

/**
 * A matrix that multigrid is sure to handle, and that acts much like the given one: its negative couplings within each
 * run of `block` unknowns, with a diagonal that keeps the size of the row's sum. A plain Laplacian stays as it is.
 */
function diffusivePart(matrix: SparseMatrix, block: number): SparseMatrix {
  const { rows, starts, columns, values } = matrix;
  const sizes = rowSizes(matrix);
  const result = {
    rows,
    columnCount: rows,
    starts: new Int32Array(rows + 1),
    columns: new Int32Array(starts[rows] + rows),
    values: new Float64Array(starts[rows] + rows),
  };
  for (let i = 0, count = 0; i < rows; result.starts[++i] = count) {
    const [first, own] = [count++, i - (i % block)];
    let [total, kept] = [0, 0];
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

/** One Gauss-Seidel sweep, forward or backward. */
function smooth(
  { rows, starts, columns, values }: SparseMatrix,
  inverse: Float64Array,
  right: Float64Array,
  x: Float64Array,
  step: 1 | -1,
): void {
  for (let i = step > 0 ? 0 : rows - 1; i >= 0 && i < rows; i += step) {
    let residual = right[i];
    for (let n = starts[i], end = starts[i + 1]; n < end; n++) residual -= values[n] * x[columns[n]];
    x[i] += residual * inverse[i];
  }
}

function cycle(matrix: SparseMatrix): Preconditioner {
  const direct = matrix.rows <= COARSEST ? new BandedSolver(matrix) : undefined;
  if (direct?.factorise()) return (right, out) => direct.solve(right, out);
  const inverse = diagonalOf(matrix).map((entry) => 1 / entry);
  const up = direct ? undefined : prolongation(matrix);
  let correct: Preconditioner = () => {};
  if (up && up.columnCount > 0 && up.columnCount < 0.9 * matrix.rows) {
    const down = transpose(up);
    const coarser = cycle(product(down, product(matrix, up)));
    const [fine, coarseRight, coarse] = [matrix.rows, down.rows, down.rows].map((length) => new Float64Array(length));
    correct = (right, x) => {
      addScaled(multiply(matrix, x, fine), -1, right);
      coarser(multiply(down, fine, coarseRight), coarse);
      addScaled(x, -1, multiply(up, coarse, fine));
    };
  }
  return (right, x) => {
    smooth(matrix, inverse, right, x.fill(0), 1);
    correct(right, x);
    smooth(matrix, inverse, right, x, -1);
  };
}

/** One V-cycle of algebraic multigrid. It is symmetric if the matrix is. */
export function multigrid(matrix: SparseMatrix, block: number): Preconditioner {
  return cycle(diffusivePart(matrix, block));
}

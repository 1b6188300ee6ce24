// A flow with its pressure: the matrix [F G; D C], where C only keeps the pressure smooth.
import type { SparseMatrix } from "@fluxfold/operators";
import type { SparseSolver } from "../method.js";
import { algebraicMultigrid } from "./algebraic-multigrid.js";
import { addScaled, emptyMatrix, multiply, product, rescaled, rowSizes } from "./sparse.js";

/** The rows from `rows[0]` up to `rows[1]` of a matrix, with those columns that lie in a span. */
function blockOf(
  { starts, columns, values }: SparseMatrix,
  rows: readonly number[],
  span: readonly number[],
): SparseMatrix {
  const block = emptyMatrix(rows[1] - rows[0], span[1] - span[0], starts[rows[1]] - starts[rows[0]]);
  for (let i = rows[0], count = 0; i < rows[1]; i++) {
    for (let n = starts[i]; n < starts[i + 1]; n++) {
      if (columns[n] < span[0] || columns[n] >= span[1]) continue;
      block.columns[count] = columns[n] - span[0];
      block.values[count++] = values[n];
    }
    block.starts[i - rows[0] + 1] = count;
  }
  return block;
}

/**
 * The pressure is found first, and then the flow. The Schur complement S = C - D F^-1 G is inverted by the commutator of
 * Elman, Howle, Shadid, Silvester and Tuminaro (2008): S^-1 = L^-1 (C - D Q^-1 F Q^-1 G) L^-1, where Q is about the diagonal
 * of F, and L = C - D Q^-1 G is a compact Laplacian.
 */
export function saddlePointSolver(matrix: SparseMatrix, cells: number, multipliers: number): SparseSolver {
  const flow = [0, matrix.rows - multipliers];
  const pressure = [flow[1], matrix.rows];
  const [F, G] = [flow, pressure].map((span) => blockOf(matrix, flow, span));
  const [D, C] = [flow, pressure].map((span) => blockOf(matrix, pressure, span));
  const inverse = rowSizes(F).map((size) => 2 / size);
  const overQ = (vector: Float64Array): Float64Array => vector.map((entry, i) => entry * inverse[i]);
  const scaledG = { ...G, values: G.values.slice() };
  for (let i = 0; i < G.rows; i++) for (let n = G.starts[i]; n < G.starts[i + 1]; n++) scaledG.values[n] *= -inverse[i];
  const laplacian = sumOf(C, product(D, scaledG));
  const solveFlow = algebraicMultigrid(F, cells);
  const solveLaplacian = algebraicMultigrid(laplacian, cells);
  const first = new Float64Array(multipliers);
  return (right, out) => {
    const p = out.subarray(flow[1]);
    solveLaplacian(right.subarray(flow[1]), first);
    const middle = multiply(C, first);
    addScaled(middle, 1, multiply(D, overQ(multiply(F, multiply(scaledG, first)))));
    solveLaplacian(middle, p);
    const rest = right.slice(0, flow[1]);
    addScaled(rest, -1, multiply(G, p));
    solveFlow(rest, out.subarray(0, flow[1]));
  };
}

/** a + b. The product with the identity merges the entries of a column. */
function sumOf(a: SparseMatrix, b: SparseMatrix): SparseMatrix {
  const { rows } = a;
  const joined = emptyMatrix(rows, rows, a.starts[rows] + b.starts[rows]);
  for (let i = 0, count = 0; i < rows; i++) {
    for (const { starts, columns, values } of [a, b]) {
      joined.columns.set(columns.subarray(starts[i], starts[i + 1]), count);
      joined.values.set(values.subarray(starts[i], starts[i + 1]), count);
      count += starts[i + 1] - starts[i];
    }
    joined.starts[i + 1] = count;
  }
  const identity = emptyMatrix(rows, rows, rows);
  return product(
    joined,
    rescaled(
      identity,
      () => 0,
      () => 1,
    ),
  );
}

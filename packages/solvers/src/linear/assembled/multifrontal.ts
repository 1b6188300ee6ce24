// Sparse Gaussian elimination by the multifrontal method (Duff and Reid 1983). Each front of a nested dissection is a dense
// matrix, which gathers its own rows and columns and what its children leave over.

import type { SparseSolver } from "../method.js";
import { eliminate } from "./dense.js";
import { type Front, frontsOf } from "./dissection.js";
import { equilibrium, type SparseMatrix, transpose } from "./sparse.js";

/** What is kept of a front. */
interface Factors {
  /** Its own unknowns, and then those of its border. */
  readonly unknowns: Int32Array;
  readonly pivots: Int32Array;
  /** The rows of its own unknowns, with L and U; and the part of L in the other rows. */
  readonly upper: Float64Array;
  readonly lower: Float64Array;
}

/** The part of a square matrix from a row on, between two columns. */
function blockOf(a: Float64Array, n: number, firstRow: number, from: number, to: number): Float64Array {
  const block = new Float64Array((n - firstRow) * (to - from));
  for (let i = firstRow; i < n; i++) block.set(a.subarray(i * n + from, i * n + to), (i - firstRow) * (to - from));
  return block;
}

function factorise(matrix: SparseMatrix, fronts: readonly Front[]): Factors[] | undefined {
  const turned = transpose(matrix);
  const places = new Int32Array(matrix.rows).fill(-1);
  const complements = new Map<Front, Float64Array>();
  const all: Factors[] = [];
  for (const front of fronts) {
    const { own, border, children } = front;
    const unknowns = Int32Array.from([...own, ...border]);
    const n = unknowns.length;
    const a = new Float64Array(n * n);
    for (let k = 0; k < n; k++) places[unknowns[k]] = k;
    for (const [k, i] of own.entries()) {
      for (let at = matrix.starts[i]; at < matrix.starts[i + 1]; at++)
        if (places[matrix.columns[at]] >= 0) a[k * n + places[matrix.columns[at]]] += matrix.values[at];
      for (let at = turned.starts[i]; at < turned.starts[i + 1]; at++)
        if (places[turned.columns[at]] >= own.length) a[places[turned.columns[at]] * n + k] += turned.values[at];
    }
    for (const child of children) {
      const complement = complements.get(child) as Float64Array;
      const local = child.border.map((i) => places[i]);
      for (let i = 0, at = 0; i < local.length; i++)
        for (let j = 0; j < local.length; j++) a[local[i] * n + local[j]] += complement[at++];
      complements.delete(child);
    }
    for (const i of unknowns) places[i] = -1;
    const pivots = eliminate(a, n, own.length);
    if (!pivots) return undefined;
    complements.set(front, blockOf(a, n, own.length, own.length, n));
    all.push({ unknowns, pivots, upper: a.slice(0, own.length * n), lower: blockOf(a, n, own.length, 0, own.length) });
  }
  return all;
}

/** x = L^-1 x, for one front. */
function forward({ unknowns, pivots, upper, lower }: Factors, x: Float64Array, local: Float64Array): void {
  const [n, own] = [unknowns.length, pivots.length];
  for (let k = 0; k < own; k++) local[k] = x[unknowns[k]];
  for (let k = 0; k < own; k++) {
    let rest = local[pivots[k]];
    local[pivots[k]] = local[k];
    for (let j = 0; j < k; j++) rest -= upper[k * n + j] * local[j];
    local[k] = rest;
    x[unknowns[k]] = rest;
  }
  for (let i = own, at = 0; i < n; i++) {
    let total = 0;
    for (let j = 0; j < own; j++) total += lower[at++] * local[j];
    x[unknowns[i]] -= total;
  }
}

/** x = U^-1 x, for one front. */
function backward({ unknowns, pivots, upper }: Factors, x: Float64Array, local: Float64Array): void {
  const n = unknowns.length;
  for (let k = 0; k < n; k++) local[k] = x[unknowns[k]];
  for (let k = pivots.length - 1; k >= 0; k--) {
    let rest = local[k];
    for (let j = k + 1; j < n; j++) rest -= upper[k * n + j] * local[j];
    local[k] = rest / upper[k * n + k];
    x[unknowns[k]] = local[k];
  }
}

/** Nothing, if the matrix is singular, or needs more products or more entries than are allowed. */
export function multifrontal(
  matrix: SparseMatrix,
  indices: readonly Int32Array[],
  mostWork: number,
  mostEntries: number,
): SparseSolver | undefined {
  const fronts = frontsOf(matrix, indices);
  const total = (power: number): number =>
    fronts.reduce((sum, { own, border }) => sum + (own.length + border.length) ** power - border.length ** power, 0);
  if (total(3) / 3 > mostWork || total(2) > mostEntries) return undefined;
  const { left, right } = equilibrium(matrix);
  const values = matrix.values.slice();
  for (let i = 0; i < matrix.rows; i++)
    for (let n = matrix.starts[i]; n < matrix.starts[i + 1]; n++) values[n] *= left[i] * right[matrix.columns[n]];
  const factors = factorise({ ...matrix, values }, fronts);
  if (!factors) return undefined;
  const local = new Float64Array(matrix.rows);
  return (data, x) => {
    for (let i = 0; i < x.length; i++) x[i] = left[i] * data[i];
    for (const front of factors) forward(front, x, local);
    for (const front of factors.toReversed()) backward(front, x, local);
    for (let i = 0; i < x.length; i++) x[i] *= right[i];
  };
}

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

/** Adds the row, or with `isColumn` the column, of the unknown i to a front. Entries before the place `from` are left out. */
function gather(
  a: Float64Array,
  n: number,
  matrix: SparseMatrix,
  i: number,
  places: Int32Array,
  from: number,
  isColumn: boolean,
): void {
  const { starts, columns, values } = matrix;
  const k = places[i];
  for (let at = starts[i]; at < starts[i + 1]; at++) {
    const j = places[columns[at]];
    if (j >= from) a[isColumn ? j * n + k : k * n + j] += values[at];
  }
}

/** Adds what a child has left over, whose unknowns have these places. */
function extendAdd(a: Float64Array, n: number, complement: Float64Array, places: Int32Array): void {
  for (let i = 0, at = 0; i < places.length; i++) {
    const row = places[i] * n;
    for (let j = 0; j < places.length; j++) a[row + places[j]] += complement[at++];
  }
}

function factorise(matrix: SparseMatrix, fronts: readonly Front[]): Factors[] | undefined {
  const turned = transpose(matrix);
  const places = new Int32Array(matrix.rows).fill(-1);
  const complements = new Map<Front, Float64Array>();
  const workspace = new Float64Array(
    fronts.reduce((most, { own, border }) => Math.max(most, own.length + border.length), 0) ** 2,
  );
  const all: Factors[] = [];
  for (const front of fronts) {
    const { own, border, children } = front;
    const n = own.length + border.length;
    const unknowns = new Int32Array(n);
    unknowns.set(own);
    unknowns.set(border, own.length);
    const a = workspace.subarray(0, n * n).fill(0);
    for (let k = 0; k < n; k++) places[unknowns[k]] = k;
    for (const i of own) {
      gather(a, n, matrix, i, places, 0, false);
      gather(a, n, turned, i, places, own.length, true);
    }
    for (const child of children) {
      extendAdd(
        a,
        n,
        complements.get(child) as Float64Array,
        child.border.map((i) => places[i]),
      );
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

/** For some cells, the last matrix that was dissected. The next mostly has its entries in the same places. */
const dissected = new WeakMap<object, Pick<SparseMatrix, "starts" | "columns"> & { readonly fronts: Front[] }>();

function knownFrontsOf(matrix: SparseMatrix, indices: readonly Int32Array[]): Front[] {
  const { starts, columns } = matrix;
  const last = dissected.get(indices);
  if (last?.starts.every((start, i) => start === starts[i]) && last.columns.every((j, n) => j === columns[n]))
    return last.fronts;
  const fronts = frontsOf(matrix, indices);
  dissected.set(indices, { starts, columns, fronts });
  return fronts;
}

/** Nothing, if the matrix is singular, or needs more products or more entries than are allowed. */
export function multifrontal(
  matrix: SparseMatrix,
  indices: readonly Int32Array[],
  mostWork: number,
  mostEntries: number,
): SparseSolver | undefined {
  const fronts = knownFrontsOf(matrix, indices);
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

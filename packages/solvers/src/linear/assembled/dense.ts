// Gaussian elimination of the first unknowns of a dense matrix, a panel of columns at a time.

const PANEL = 32;
/** In a matrix with entries near 1, a pivot below this is zero but for rounding. */
const SMALLEST_PIVOT = 1e-13;

/** a[i][j] -= the product of row i and column j over a panel, for i, j >= to. Tiles of 2 by 4 entries stay in registers. */
function subtractProducts(a: Float64Array, n: number, from: number, to: number): void {
  const width = to - from;
  const count = n - to;
  const columns = new Float64Array((count + 3) * width);
  for (let k = 0; k < width; k++)
    for (let j = 0; j < count; j++) columns[(j & ~3) * width + 4 * k + (j & 3)] = a[(from + k) * n + to + j];
  const tile = new Float64Array(8);
  for (let i = to; i < n; i += 2) {
    const first = i * n;
    const second = Math.min(i + 1, n - 1) * n;
    for (let j = 0; j < count; j += 4) {
      let p0 = 0;
      let p1 = 0;
      let p2 = 0;
      let p3 = 0;
      let q0 = 0;
      let q1 = 0;
      let q2 = 0;
      let q3 = 0;

      for (let k = from, at = j * width; k < to; k++, at += 4) {
        const p = a[first + k];
        const q = a[second + k];
        const c0 = columns[at];
        const c1 = columns[at + 1];
        const c2 = columns[at + 2];
        const c3 = columns[at + 3];
        p0 += p * c0;
        p1 += p * c1;
        p2 += p * c2;
        p3 += p * c3;
        q0 += q * c0;
        q1 += q * c1;
        q2 += q * c2;
        q3 += q * c3;
      }
      tile[0] = p0;
      tile[1] = p1;
      tile[2] = p2;
      tile[3] = p3;
      tile[4] = q0;
      tile[5] = q1;
      tile[6] = q2;
      tile[7] = q3;
      for (let c = Math.min(3, count - j - 1); c >= 0; c--) {
        a[first + to + j + c] -= tile[c];
        if (second > first) a[second + to + j + c] -= tile[4 + c];
      }
    }
  }
}

function swapRows(a: Float64Array, n: number, i: number, j: number): void {
  const row = a.slice(i * n, (i + 1) * n);
  a.copyWithin(i * n, j * n, (j + 1) * n);
  a.set(row, j * n);
}

/**
 * Overwrites a matrix of n rows with L and U for its first unknowns, and with their Schur complement for the others. Pivots come
 * from the first rows alone. Returns the row that each was swapped with, or nothing if there is none.
 */
export function eliminate(a: Float64Array, n: number, unknowns: number): Int32Array | undefined {
  const pivots = new Int32Array(unknowns);
  for (let from = 0; from < unknowns; from += PANEL) {
    const to = Math.min(from + PANEL, unknowns);
    for (let k = from; k < to; k++) {
      let pivot = k;
      for (let i = k + 1; i < unknowns; i++) if (Math.abs(a[i * n + k]) > Math.abs(a[pivot * n + k])) pivot = i;
      if (!(Math.abs(a[pivot * n + k]) > SMALLEST_PIVOT)) return undefined;
      pivots[k] = pivot;
      if (pivot !== k) swapRows(a, n, k, pivot);
      for (let i = k + 1; i < n; i++) {
        const multiple = a[i * n + k] / a[k * n + k];
        a[i * n + k] = multiple;
        if (multiple !== 0) for (let j = k + 1; j < to; j++) a[i * n + j] -= multiple * a[k * n + j];
      }
    }
    for (let i = from + 1; i < to; i++) {
      for (let k = from; k < i; k++) {
        const multiple = a[i * n + k];
        if (multiple !== 0) for (let j = to; j < n; j++) a[i * n + j] -= multiple * a[k * n + j];
      }
    }
    subtractProducts(a, n, from, to);
  }
  return pivots;
}

// Small dense matrices and tensors of numbers, stored by rows.

/** The indices of component `flat` of a tensor; the last varies fastest. */
export function componentIndices(flat: number, rank: number, dimension: number): number[] {
  return Array.from({ length: rank }, (_, slot) => Math.floor(flat / dimension ** (rank - 1 - slot)) % dimension);
}

/** The product of two square matrices of size n. */
export function multiplyMatrices(a: ArrayLike<number>, b: ArrayLike<number>, n: number): Float64Array {
  const out = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) for (let k = 0; k < n; k++) out[i * n + j] += a[i * n + k] * b[k * n + j];
  }
  return out;
}

/** Applies a matrix with `rows` rows to every index of a tensor. */
export function transformComponents(
  components: ArrayLike<number>,
  rank: number,
  matrix: ArrayLike<number>,
  rows: number,
): number[] {
  const columns = matrix.length / rows;
  let current = Array.from(components);
  // Each pass contracts the last index and puts the new one first, so `rank` passes restore the order.
  for (let pass = 0; pass < rank; pass++) {
    const rest = current.length / columns;
    const next = Array<number>(rest * rows).fill(0);
    for (let i = 0; i < rows; i++) {
      for (let r = 0; r < rest; r++) {
        for (let j = 0; j < columns; j++) next[i * rest + r] += matrix[i * columns + j] * current[r * columns + j];
      }
    }
    current = next;
  }
  return current;
}

const MOST_ITERATIONS = 200;
/** The relative fall of the bound in an iteration, below which it has settled. */
const SETTLED = 1e-6;

/**
 * An upper bound, close to it, on the largest eigenvalue of a matrix without negative entries. For any positive v that is at
 * most max_i (A v)_i/v_i (Collatz and Wielandt). The geometric mean of v and A v tends to the eigenvector, where the bound is
 * sharp, whatever the units of the rows. An iteration costs one product.
 */
export function perronRoot(matrix: readonly ArrayLike<number>[]): number {
  let vector = new Float64Array(matrix.length).fill(1);
  let bound = Number.POSITIVE_INFINITY;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const ratios = vector.map((own, i) => {
      let image = 0;
      for (let j = 0; j < vector.length; j++) image += matrix[i][j] * vector[j];
      // A row that has come to zero lies on no cycle, and adds no eigenvalue.
      return own === 0 ? 0 : image / own;
    });
    const before = bound;
    bound = Math.max(0, ...ratios);
    const hasDropped = ratios.some((ratio, i) => ratio === 0 && vector[i] > 0);
    if (!(bound > 0 && Number.isFinite(bound)) || (bound > (1 - SETTLED) * before && !hasDropped)) break;
    vector = vector.map((own, i) => (ratios[i] === 0 ? 0 : Math.max(own * Math.sqrt(ratios[i] / bound), 1e-200)));
  }
  return bound;
}

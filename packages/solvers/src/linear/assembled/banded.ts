import { equilibrium, type SparseMatrix, transpose } from "./sparse.js";

/** Numbers the unknowns breadth first from a far end (Cuthill-McKee), which also folds a periodic line into a band. */
function narrowOrder(matrix: SparseMatrix): Int32Array {
  const graphs = [matrix, transpose(matrix)];
  const search = (first: number): Int32Array => {
    const order = new Int32Array(matrix.rows);
    const met = new Uint8Array(matrix.rows);
    let count = 0;
    const meet = (i: number): void => {
      if (!met[i]) order[count++] = i;
      met[i] = 1;
    };
    meet(first);
    for (let head = 0, unmet = 0; head < matrix.rows; head++) {
      while (head === count) meet(unmet++);
      for (const { starts, columns } of graphs)
        for (let n = starts[order[head]]; n < starts[order[head] + 1]; n++) meet(columns[n]);
    }
    return order;
  };
  return search(search(0)[matrix.rows - 1]);
}

/** Gaussian elimination with partial pivoting within a band. */
export class BandedSolver {
  readonly bandwidth: number = 0;
  private readonly order: Int32Array;
  private readonly position: Int32Array;
  private factors?: { band: Float64Array; pivots: Int32Array; scales: ReturnType<typeof equilibrium> };

  constructor(private readonly matrix: SparseMatrix) {
    const { rows, starts, columns } = matrix;
    this.order = narrowOrder(matrix);
    this.position = new Int32Array(rows);
    for (let k = 0; k < rows; k++) this.position[this.order[k]] = k;
    for (let i = 0; i < rows; i++) {
      for (let n = starts[i]; n < starts[i + 1]; n++)
        this.bandwidth = Math.max(this.bandwidth, Math.abs(this.position[i] - this.position[columns[n]]));
    }
  }

  /** Factorises the matrix, and says whether it is regular. Entry (i, j) lies at `3 b i + j + b`. */
  factorise(): boolean {
    const { rows, starts, columns, values } = this.matrix;
    const b = this.bandwidth;
    const band = new Float64Array(rows * (3 * b + 1));
    const pivots = new Int32Array(rows);
    const scales = equilibrium(this.matrix);
    for (let i = 0; i < rows; i++) {
      for (let n = starts[i]; n < starts[i + 1]; n++)
        band[3 * b * this.position[i] + this.position[columns[n]] + b] +=
          scales.left[i] * values[n] * scales.right[columns[n]];
    }
    for (let k = 0, reach = 0; k < rows; k++) {
      const last = Math.min(k + b, rows - 1);
      let pivot = k;
      for (let i = k + 1; i <= last; i++)
        if (Math.abs(band[3 * b * i + k + b]) > Math.abs(band[3 * b * pivot + k + b])) pivot = i;
      const top = 3 * b * k + b;
      const other = 3 * b * pivot + b;
      if (!(Math.abs(band[other + k]) > 1e-13)) return false;
      pivots[k] = pivot;
      reach = Math.min(Math.max(reach, pivot + b), rows - 1);
      for (let j = k; j <= reach && pivot !== k; j++)
        [band[top + j], band[other + j]] = [band[other + j], band[top + j]];
      for (let i = k + 1; i <= last; i++) {
        const row = 3 * b * i + b;
        const multiple = band[row + k] / band[top + k];
        band[row + k] = multiple;
        if (multiple !== 0) for (let j = k + 1; j <= reach; j++) band[row + j] -= multiple * band[top + j];
      }
    }
    this.factors = { band, pivots, scales };
    return true;
  }

  solve(right: Float64Array, out: Float64Array): void {
    const { rows } = this.matrix;
    const b = this.bandwidth;
    if (!this.factors) throw new Error("the matrix is not factorised");
    const { band, pivots, scales } = this.factors;
    const x = new Float64Array(rows);
    for (let i = 0; i < rows; i++) x[this.position[i]] = right[i] * scales.left[i];
    for (let k = 0; k < rows; k++) {
      const value = x[pivots[k]];
      x[pivots[k]] = x[k];
      x[k] = value;
      for (let i = Math.min(k + b, rows - 1); i > k; i--) x[i] -= band[3 * b * i + k + b] * value;
    }
    for (let k = rows - 1; k >= 0; k--) {
      for (let j = Math.min(k + 2 * b, rows - 1); j > k; j--) x[k] -= band[3 * b * k + j + b] * x[j];
      x[k] /= band[3 * b * k + k + b];
      out[this.order[k]] = x[k] * scales.right[this.order[k]];
    }
  }
}

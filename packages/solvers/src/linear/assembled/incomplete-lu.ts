// A = (D + L) D^-1 (D + U), where L and U are A's own, and D makes the diagonal blocks right (Pommerell's D-ILU):
//
//     D_i = A_ii - sum over j < i of A_ij D_j^-1 A_ji.

import { type BlockMatrix, blockAt, subtractRow } from "./blocks.js";

/** Inverts a block in place, by Gauss and Jordan. Its symmetric part is positive, so it needs no pivoting. */
function invert(block: Float64Array, size: number): void {
  for (let k = 0; k < size; k++) {
    const pivot = 1 / block[k * size + k];
    block[k * size + k] = 1;
    for (let c = 0; c < size; c++) block[k * size + c] *= pivot;
    for (let r = 0; r < size; r++) {
      if (r === k) continue;
      const weight = block[r * size + k];
      block[r * size + k] = 0;
      for (let c = 0; c < size; c++) block[r * size + c] -= weight * block[k * size + c];
    }
  }
}

export class IncompleteLu {
  private readonly diagonals: Int32Array;
  private readonly inverses: Float64Array;

  constructor(private readonly matrix: BlockMatrix) {
    const { cells, size, starts, columns, values } = matrix;
    const area = size * size;
    this.diagonals = Int32Array.from({ length: cells }, (_, i) => blockAt(matrix, i, i));
    this.inverses = new Float64Array(cells * area);
    for (let i = 0; i < cells; i++) {
      const own = this.inverses.subarray(i * area, (i + 1) * area);
      own.set(values.subarray(this.diagonals[i] * area, (this.diagonals[i] + 1) * area));
      for (let n = starts[i]; n < this.diagonals[i]; n++) {
        const back = blockAt(matrix, columns[n], i);
        if (back >= 0) this.eliminate(own, n * area, columns[n] * area, back * area);
      }
      invert(own, size);
    }
  }

  /** own -= A_ij D_j^-1 A_ji, given where those three begin. */
  private eliminate(own: Float64Array, there: number, inverse: number, back: number): void {
    const { size, values } = this.matrix;
    for (let r = 0; r < size; r++) {
      for (let k = 0; k < size; k++) {
        let weight = 0;
        for (let m = 0; m < size; m++) weight += values[there + r * size + m] * this.inverses[inverse + m * size + k];
        for (let c = 0; c < size; c++) own[r * size + c] -= weight * values[back + k * size + c];
      }
    }
  }

  /** x_i = D_i^-1 rest_i */
  private divide(rest: Float64Array, x: Float64Array, i: number): void {
    const { size } = this.matrix;
    for (let r = 0; r < size; r++) {
      let total = 0;
      for (let c = 0; c < size; c++) total += this.inverses[(i * size + r) * size + c] * rest[i * size + c];
      x[i * size + r] = total;
    }
  }

  /** Solves for a right side, which is overwritten. */
  solve(rest: Float64Array, x: Float64Array): void {
    const { matrix, diagonals } = this;
    const { cells, starts } = matrix;
    for (let i = 0; i < cells; i++) {
      subtractRow(matrix, starts[i], diagonals[i], x, rest, i);
      this.divide(rest, x, i);
    }
    for (let i = cells - 1; i >= 0; i--) {
      subtractRow(matrix, diagonals[i] + 1, starts[i + 1], x, rest, i);
      this.divide(rest, x, i);
    }
  }
}

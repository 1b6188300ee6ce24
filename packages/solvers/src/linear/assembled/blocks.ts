// Sparse matrices whose entries are small dense blocks: one block for each pair of cells that are coupled.

export interface BlockMatrix {
  readonly cells: number;
  /** The rows of a block. */
  readonly size: number;
  readonly starts: Int32Array;
  /** In ascending order within each row, which always has its diagonal. */
  readonly columns: Int32Array;
  /** Block after block, each row by row. */
  readonly values: Float64Array;
}

/** A matrix of zeros, given the cells that each is coupled to. */
export function blockPattern(cells: number, size: number, couplings: readonly ReadonlySet<number>[]): BlockMatrix {
  const rows = couplings.map((others, i) => Int32Array.from(new Set(others).add(i)).sort());
  const starts = new Int32Array(cells + 1);
  for (const [i, row] of rows.entries()) starts[i + 1] = starts[i] + row.length;
  const columns = new Int32Array(starts[cells]);
  for (const [i, row] of rows.entries()) columns.set(row, starts[i]);
  return { cells, size, starts, columns, values: new Float64Array(columns.length * size * size) };
}

/** The number of the block in row i and column j, or -1. */
export function blockAt({ starts, columns }: BlockMatrix, i: number, j: number): number {
  for (let n = starts[i]; n < starts[i + 1]; n++) if (columns[n] === j) return n;
  return -1;
}

/** Takes the blocks from `first` up to `last`, times x, off cell i of `out`. */
export function subtractRow(
  { size, columns, values }: BlockMatrix,
  first: number,
  last: number,
  x: Float64Array,
  out: Float64Array,
  i: number,
): void {
  for (let r = 0; r < size; r++) {
    let total = 0;
    for (let n = first; n < last; n++) {
      const at = (n * size + r) * size;
      const from = columns[n] * size;
      for (let c = 0; c < size; c++) total += values[at + c] * x[from + c];
    }
    out[i * size + r] -= total;
  }
}

/** out = right - A x */
export function blockResidual(matrix: BlockMatrix, right: Float64Array, x: Float64Array, out: Float64Array): void {
  const { cells, starts } = matrix;
  out.set(right);
  for (let i = 0; i < cells; i++) subtractRow(matrix, starts[i], starts[i + 1], x, out, i);
}

/** The equations of groups of cells: those of their members added up, for one value to a group. */
export function groupedMatrix(matrix: BlockMatrix, groups: Int32Array, count: number): BlockMatrix {
  const { cells, size, starts, columns, values } = matrix;
  const couplings = Array.from({ length: count }, () => new Set<number>());
  for (let i = 0; i < cells; i++)
    for (let n = starts[i]; n < starts[i + 1]; n++) couplings[groups[i]].add(groups[columns[n]]);
  const coarse = blockPattern(count, size, couplings);
  const area = size * size;
  for (let i = 0; i < cells; i++) {
    for (let n = starts[i]; n < starts[i + 1]; n++) {
      const into = blockAt(coarse, groups[i], groups[columns[n]]);
      for (let e = 0; e < area; e++) coarse.values[into * area + e] += values[n * area + e];
    }
  }
  return coarse;
}

// Multigrid for a flow together with its pressure, by additive correction (Hutchinson and Raithby 1986; Raw 1996): cells
// are joined in groups, whose equations are the sums of their members', and each level is smoothed by block ILU.

import type { SparseSolver } from "../method.js";
import { type BlockMatrix, blockAt, blockPattern, blockResidual, groupedMatrix } from "./blocks.js";
import { IncompleteLu } from "./incomplete-lu.js";
import { addScaled, type SparseMatrix } from "./sparse.js";

const COARSEST = 4;
/** The sums of the members' equations make a group too stiff, so its correction is enlarged. */
const OVERCORRECTION = 1.4;

/**
 * A stable likeness of the matrix. The blocks between flow and pressure stay. Each component keeps only its couplings to
 * itself, upwinded, with the size of their sum; for the pressure that leaves the compact Laplacian.
 */
function stableLikeness({ rows, starts, columns, values }: SparseMatrix, cells: number, flows: number): BlockMatrix {
  const size = rows / cells;
  const visit = (take: (i: number, j: number, r: number, c: number, value: number) => void): void => {
    for (let row = 0; row < rows; row++) {
      const r = Math.floor(row / cells);
      for (let n = starts[row]; n < starts[row + 1]; n++) {
        const c = Math.floor(columns[n] / cells);
        if (r === c || r < flows !== c < flows) take(row - r * cells, columns[n] - c * cells, r, c, values[n]);
      }
    }
  };
  const couplings = Array.from({ length: cells }, () => new Set<number>());
  visit((i, j, r, c, value) => {
    if (r === c ? value < 0 && r >= flows : value !== 0) couplings[i].add(j);
  });
  const matrix = blockPattern(cells, size, couplings);
  const entry = (block: number, r: number, c: number): number => (block * size + r) * size + c;
  const sums = new Float64Array(rows);
  visit((i, j, r, c, value) => {
    const block = blockAt(matrix, i, j);
    if (r === c) sums[r * cells + i] += value;
    if (block < 0 || (r === c && i === j)) return;
    if (r !== c || value < 0) matrix.values[entry(block, r, c)] += value;
    else if (r < flows) {
      const back = blockAt(matrix, j, i);
      if (back >= 0) matrix.values[entry(back, r, r)] -= value;
    }
  });
  for (let i = 0; i < cells; i++) {
    for (let r = 0; r < size; r++) {
      let diagonal = Math.abs(sums[r * cells + i]);
      for (let n = matrix.starts[i]; n < matrix.starts[i + 1]; n++) diagonal -= matrix.values[entry(n, r, r)];
      matrix.values[entry(blockAt(matrix, i, i), r, r)] = diagonal;
    }
  }
  return matrix;
}

/** Joins each cell with the free neighbour to which its pressure is most strongly coupled. */
function pairsOf({ cells, size, starts, columns, values }: BlockMatrix): { groups: Int32Array; count: number } {
  const groups = new Int32Array(cells).fill(-1);
  const strength = (n: number): number => -values[(n + 1) * size * size - 1];
  let count = 0;
  for (let i = 0; i < cells; i++) {
    if (groups[i] >= 0) continue;
    let free = -1;
    let best = -1;
    for (let n = starts[i]; n < starts[i + 1]; n++) {
      if (!(strength(n) > 0)) continue;
      if (best < 0 || strength(n) > strength(best)) best = n;
      if (groups[columns[n]] < 0 && (free < 0 || strength(n) > 1.3 * strength(free))) free = n;
    }
    const isPaired = free >= 0 && strength(free) >= 0.25 * strength(best);
    if (isPaired) groups[columns[free]] = count;
    groups[i] = isPaired || best < 0 ? count++ : groups[columns[best]];
  }
  return { groups, count };
}

/** One W-cycle, which improves the x that it is given. */
function cycle(matrix: BlockMatrix): SparseSolver {
  const { cells, size } = matrix;
  const smoother = new IncompleteLu(matrix);
  const rest = new Float64Array(cells * size);
  const change = new Float64Array(cells * size);
  const smooth = (right: Float64Array, x: Float64Array): void => {
    blockResidual(matrix, right, x, rest);
    smoother.solve(rest, change);
    addScaled(x, 1, change);
  };
  const first = pairsOf(matrix);
  const paired = groupedMatrix(matrix, first.groups, first.count);
  const second = pairsOf(paired);
  if (second.count < COARSEST || second.count > 0.4 * cells) return smooth;

  const groups = first.groups.map((pair) => second.groups[pair]);
  const coarser = cycle(groupedMatrix(paired, second.groups, second.count));
  const coarseRight = new Float64Array(second.count * size);
  const coarse = new Float64Array(second.count * size);
  return (right, x) => {
    smooth(right, x);
    blockResidual(matrix, right, x, rest);
    coarseRight.fill(0);
    for (let i = 0; i < cells; i++)
      for (let c = 0; c < size; c++) coarseRight[groups[i] * size + c] += rest[i * size + c];
    coarse.fill(0);
    coarser(coarseRight, coarse);
    coarser(coarseRight, coarse);
    for (let i = 0; i < cells; i++)
      for (let c = 0; c < size; c++) x[i * size + c] += OVERCORRECTION * coarse[groups[i] * size + c];
    smooth(right, x);
  };
}

/** The last `multipliers` rows are those of the pressure. */
export function coupledMultigrid(matrix: SparseMatrix, cells: number, multipliers: number): SparseSolver {
  const size = matrix.rows / cells;
  const improve = cycle(stableLikeness(matrix, cells, size - multipliers / cells));
  const byCell = new Float64Array(matrix.rows);
  const x = new Float64Array(matrix.rows);
  return (right, out) => {
    for (let c = 0; c < size; c++) for (let i = 0; i < cells; i++) byCell[i * size + c] = right[c * cells + i];
    improve(byCell, x.fill(0));
    for (let c = 0; c < size; c++) for (let i = 0; i < cells; i++) out[c * cells + i] = x[i * size + c];
  };
}

// The last level of multigrid. Every process gathers its equations, and solves them all.

import type { Machine, Store } from "@fluxfold/kernels";
import { type Communicator, cellsIn, type Slab } from "@fluxfold/mesh";
import type { SparseMatrix } from "@fluxfold/operators";
import { algebraicMultigrid } from "../assembled/algebraic-multigrid.js";
import { emptyMatrix } from "../assembled/sparse.js";
import type { SparseSolver } from "../method.js";
import type { Level } from "./level.js";

/** What every process has put into a list, in the order of the processes. */
function gathered(communicator: Communicator, own: Float64Array): Float64Array {
  if (communicator.size === 1) return own;
  const lengths = new Float64Array(communicator.size);
  lengths[communicator.rank] = own.length;
  communicator.reduce("sum", lengths);
  const before = (rank: number): number => lengths.subarray(0, rank).reduce((a, b) => a + b, 0);
  const all = new Float64Array(before(communicator.size));
  all.set(own, before(communicator.rank));
  communicator.reduce("sum", all);
  return all;
}

/** For each entry of a level's arrays, the number in the whole grid of the cell that it stands for; else -1. */
function cellNumbers(level: Level): Int32Array {
  const { storage } = level;
  const numbers = new Int32Array(level.right.layout.length).fill(-1);
  storage.forEachLine((start, compact, length) => {
    for (let k = 0; k < length; k++) numbers[start + k] = storage.firstCell + compact + k;
  });
  const firsts = new Map<Slab, number>();
  let cells = 0;
  for (const slab of storage.allSlabs) {
    firsts.set(slab, cells);
    cells += cellsIn(slab);
  }
  for (const { slab, target, taps } of level.links) {
    const holder = storage.slabOf(taps[0]);
    const [i, j, k] = storage.slots.map((axis) => (axis === undefined ? 0 : taps[0].index[axis]));
    numbers[level.placeOf(slab, target.index)] =
      (firsts.get(holder) as number) + ((i - holder.from) * holder.height + j) * holder.width + k;
  }
  return numbers;
}

/** With `isFree`, the equations do not fix the level of x, and the first cell that has an equation is tied down. */
function matrixOf(level: Level, machine: Machine, isFree: boolean): SparseMatrix {
  const { storage, slots } = level;
  const { strides } = level.right.layout;
  const numbers = cellNumbers(level);
  const arrays = slots.map((slot) => machine.view(level.conductances.get(slot) as Store));
  const diagonal = machine.view(level.diagonal);
  // Each row is its diagonal, and then a column and a conductance for each face.
  const size = 1 + 4 * slots.length;
  const own = new Float64Array(size * storage.localCells);
  storage.forEachLine((start, compact, length) => {
    for (let k = 0, next = size * compact; k < length; k++) {
      own[next++] = diagonal[start + k];
      for (let n = 0; n < slots.length; n++) {
        for (let end = 0; end < 2; end++) {
          own[next++] = numbers[start + k + (2 * end - 1) * strides[slots[n]]];
          own[next++] = arrays[n][start + k + end * strides[slots[n]]];
        }
      }
    }
  });
  const all = gathered(storage.communicator, own);
  const rows = all.length / size;
  const matrix = emptyMatrix(rows, rows, rows * (1 + 2 * slots.length));
  let isLoose = isFree;
  for (let i = 0, count = 0; i < rows; i++) {
    const first = count++;
    matrix.columns[first] = i;
    matrix.values[first] = all[size * i];
    for (let at = size * i + 1; at < size * (i + 1); at += 2) {
      if (all[at] !== i) matrix.values[first] += all[at + 1];
      if (all[at] < 0 || all[at] === i || all[at + 1] === 0) continue;
      matrix.columns[count] = all[at];
      matrix.values[count++] = -all[at + 1];
    }
    const diagonal = matrix.values[first];
    matrix.values[first] = (isLoose ? 2 : 1) * diagonal || 1;
    isLoose &&= diagonal === 0;
    matrix.starts[i + 1] = count;
  }
  return matrix;
}

/** A function that solves a level's equations, which must not be finished, into its x. */
export function coarsestSolver(level: Level, machine: Machine, isFree: boolean): () => void {
  const { storage } = level;
  const matrix = matrixOf(level, machine, isFree);
  const solve: SparseSolver = algebraicMultigrid(matrix, matrix.rows);
  const right = new Float64Array(matrix.rows);
  const solution = new Float64Array(matrix.rows);
  const { firstCell, communicator } = storage;
  return () => {
    const source = machine.view(level.right);
    if (communicator.size > 1) right.fill(0);
    storage.forEachLine((start, compact, length) =>
      right.set(source.subarray(start, start + length), firstCell + compact),
    );
    communicator.reduce("sum", right);
    solve(right, solution);
    const target = machine.view(level.x);
    storage.forEachLine((start, compact, length) =>
      target.set(solution.subarray(firstCell + compact, firstCell + compact + length), start),
    );
  };
}

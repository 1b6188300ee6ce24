import type { Block, Index } from "./blocks.js";

export const sizeOf = ({ counts }: Block): number => counts.reduce((a, b) => a * b);

/** The number, in the grid, of the cell that holds a place. */
export function cellAt({ counts, first }: Block, index: Index): number {
  let cell = 0;
  for (let a = 0; a < counts.length; a++) cell = cell * counts[a] + Math.min(Math.floor(index[a]), counts[a] - 1);
  return first + cell;
}

/** The block of a cell, and the place of its centre there. */
export function centreOf(blocks: readonly Block[], cell: number): { block: Block; index: Index } {
  const block = blocks.findLast(({ first }) => first <= cell) as Block;
  const index = [...block.counts];
  let rest = cell - block.first;
  for (let a = index.length - 1; a >= 0; a--) {
    index[a] = (rest % block.counts[a]) + 0.5;
    rest = Math.floor(rest / block.counts[a]);
  }
  return { block, index };
}

/** Every choice of one entry from each list, with the last varying fastest. */
export function product<T>(lists: readonly (readonly T[])[]): T[][] {
  return lists.reduce<T[][]>((rows, list) => rows.flatMap((row) => list.map((entry) => [...row, entry])), [[]]);
}

/** The coordinate at a fractional number of cells. */
export function coordinateAt(faces: ArrayLike<number>, index: number): number {
  const cell = Math.min(Math.floor(index), faces.length - 2);
  return faces[cell] + (index - cell) * (faces[cell + 1] - faces[cell]);
}

/** Places spread over a block, its corners among them. */
export function probesOf({ counts }: Block, steps: number): Index[] {
  return product(counts.map((count) => Array.from({ length: steps + 1 }, (_, i) => (count * i) / steps)));
}

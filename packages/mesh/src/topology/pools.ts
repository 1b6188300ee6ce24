// The parts of a grid that have no face in common, such as a sea and its lakes.

import { type Domain, indicesIn, numberOf } from "../domain/domain.js";
import type { InnerFaces } from "./inner-faces.js";
import { cellAcross, type Side } from "./sides.js";

export interface Pools {
  readonly count: number;
  /** The pool of each cell of the whole grid, or -1 where it is left out. */
  readonly ofCell: Int32Array;
}

/** By union and find, over the faces within panels and on seams. Pools are numbered in the order of their first cells. */
export function findPools(domain: Domain, inner: InnerFaces, sides: readonly Side[]): Pools {
  const parents = new Int32Array(domain.cells).map((_, cell) => cell);
  const rootOf = (start: number): number => {
    let cell = start;
    while (parents[cell] !== cell) {
      parents[cell] = parents[parents[cell]];
      cell = parents[cell];
    }
    return cell;
  };
  const unite = (first: number, second: number): void => {
    const [p, q] = [rootOf(first), rootOf(second)];
    parents[Math.max(p, q)] = Math.min(p, q);
  };
  for (let cell = 0; cell < parents.length; cell++) {
    if (!inner.keeps(cell)) continue;
    for (const axis of domain.resolved) {
      const next = inner.next(cell, axis, 1);
      if (next >= 0) unite(cell, next);
    }
  }
  for (const { axis, end, patches } of sides) {
    for (const { panel, from, to, join } of patches) {
      if (!join) continue;
      for (const index of indicesIn(from, to))
        unite(numberOf(domain, { panel, index }), numberOf(domain, cellAcross(join, index, axis, end)));
    }
  }
  const ofCell = new Int32Array(parents.length).fill(-1);
  let count = 0;
  for (let cell = 0; cell < parents.length; cell++)
    if (inner.keeps(cell)) ofCell[cell] = rootOf(cell) === cell ? count++ : ofCell[rootOf(cell)];
  return { count, ofCell };
}

// Nested dissection (George 1973): the cells are halved again and again, and the unknowns that join two halves come last.

import { type SparseMatrix, transpose } from "./sparse.js";

/** A part of no more unknowns than this is not divided. */
const SMALLEST_PART = 48;

/** Some unknowns that are eliminated together, after those of its children. */
export interface Front {
  readonly own: Int32Array;
  /** The later unknowns that they are then coupled to. */
  readonly border: Int32Array;
  readonly children: readonly Front[];
}

interface Bisection {
  readonly halves: readonly Int32Array[];
  readonly between: Int32Array;
}

class Dissection {
  /** In the order of elimination. */
  readonly fronts: Front[] = [];
  private readonly graphs: readonly SparseMatrix[];
  /** For each unknown, the last set that it was put in. Each set has a new number. */
  private readonly sets: Int32Array;
  private readonly isEliminated: Uint8Array;
  private lastSet = 0;

  constructor(
    matrix: SparseMatrix,
    private readonly indices: readonly Int32Array[],
  ) {
    this.graphs = [matrix, transpose(matrix)];
    this.sets = new Int32Array(matrix.rows);
    this.isEliminated = new Uint8Array(matrix.rows);
  }

  private mark(unknowns: Int32Array): number {
    const set = ++this.lastSet;
    for (const i of unknowns) this.sets[i] = set;
    return set;
  }

  /** Whether an unknown is coupled to one of a set. */
  private touches(i: number, set: number): boolean {
    for (const { starts, columns } of this.graphs)
      for (let n = starts[i]; n < starts[i + 1]; n++) if (this.sets[columns[n]] === set) return true;
    return false;
  }

  /** Two halves that do not touch, cut across one index, and what lies between them. Nothing, if all share that index. */
  private bisect(part: Int32Array, index: Int32Array): Bisection | undefined {
    const indexOf = (i: number): number => index[i % index.length];
    const sorted = part.map(indexOf).sort();
    const middle = Math.max(sorted[part.length >> 1], sorted[0] + 1);
    const halves = [part.filter((i) => indexOf(i) < middle), part.filter((i) => indexOf(i) >= middle)];
    if (halves[1].length === 0) return undefined;
    const marks = halves.map((half) => this.mark(half));
    const edges = halves.map((half, h) => half.filter((i) => this.touches(i, marks[1 - h])));
    const between = edges[0].length < edges[1].length ? edges[0] : edges[1];
    const taken = this.mark(between);
    return { halves: halves.map((half) => half.filter((i) => this.sets[i] !== taken)), between };
  }

  divide(part: Int32Array): Front {
    const cuts = part.length > SMALLEST_PART ? this.indices.flatMap((index) => this.bisect(part, index) ?? []) : [];
    const [{ halves, between: own }] = [
      ...cuts.sort((a, b) => a.between.length - b.between.length),
      { halves: [], between: part },
    ];
    const children = halves.filter(({ length }) => length > 0).map((half) => this.divide(half));
    const border = new Set<number>();
    for (const i of own) this.isEliminated[i] = 1;
    const add = (j: number): void => {
      if (!this.isEliminated[j]) border.add(j);
    };
    for (const { starts, columns } of this.graphs)
      for (const i of own) columns.subarray(starts[i], starts[i + 1]).forEach(add);
    for (const child of children) child.border.forEach(add);
    const front = { own, border: Int32Array.from(border), children };
    this.fronts.push(front);
    return front;
  }
}

/** The fronts of a matrix whose rows go by component and then by cell, in the order of elimination. */
export function frontsOf(matrix: SparseMatrix, indices: readonly Int32Array[]): Front[] {
  const dissection = new Dissection(matrix, indices);
  dissection.divide(Int32Array.from({ length: matrix.rows }, (_, i) => i));
  return dissection.fronts;
}

// Moves values between a level of multigrid and the next.
import type { Machine, Store } from "@fluxfold/kernels";
import type { Halving } from "./coarsen.js";
import type { Level } from "./level.js";

/** Adds a line of `count` fine cells to a coarse one, or the reverse, times a factor. */
type LineAdder = (
  target: Float64Array,
  into: number,
  source: Float64Array,
  from: number,
  count: number,
  factor: number,
) => void;

const addLine: LineAdder = (target, into, source, from, count, factor) => {
  for (let k = 0; k < count; k++) target[into + k] += factor * source[from + k];
};

const addPairs: LineAdder = (target, into, source, from, count, factor) => {
  const pairs = count >> 1;
  for (let k = 0; k < pairs; k++) target[into + k] += factor * (source[from + 2 * k] + source[from + 2 * k + 1]);
  if (count & 1) target[into + pairs] += factor * source[from + count - 1];
};

const addTwice: LineAdder = (target, into, source, from, count, factor) => {
  const pairs = count >> 1;
  for (let k = 0; k < pairs; k++) {
    const value = factor * source[from + k];
    target[into + 2 * k] += value;
    target[into + 2 * k + 1] += value;
  }
  if (count & 1) target[into + count - 1] += factor * source[from + pairs];
};

/** The faces of a line between its two ends, of which every second is a coarse one. */
const addInnerFaces: LineAdder = (target, into, source, from, count, factor) => {
  for (let k = 2; k < count; k += 2) target[into + (k >> 1)] += factor * source[from + k];
};

export class Transfer {
  /** For each line of fine cells: where it starts, where its coarse line starts, and its length. */
  private readonly lines: Int32Array;

  constructor(
    private readonly machine: Machine,
    private readonly fine: Level,
    private readonly coarse: Level,
    private readonly halving: Halving,
  ) {
    const lines: number[] = [];
    for (const n of fine.storage.slabs.keys()) {
      const { from, to, height, width } = fine.storage.slabs[n];
      for (let i = 0; i < to - from; i++)
        for (let j = 0; j < height; j++)
          lines.push(this.startOf(fine, n, i, j), this.startOf(coarse, n, i >> halving[0], j >> halving[1]), width);
    }
    this.lines = Int32Array.from(lines);
  }

  private startOf({ right, storage }: Level, slab: number, i: number, j: number): number {
    const { origin, strides } = right.layout;
    return origin + (storage.slabs[slab].row + i) * strides[0] + j * strides[1];
  }

  /** Each coarse cell gets the sum of its fine ones. */
  restrict(from: Store, to: Store): void {
    const { lines, machine } = this;
    const target = machine.view(to).fill(0);
    const source = machine.view(from);
    const add = this.halving[2] ? addPairs : addLine;
    for (let n = 0; n < lines.length; n += 3) add(target, lines[n + 1], source, lines[n], lines[n + 2], 1);
  }

  /** Each fine cell's solution gains that of its coarse one. */
  prolong(): void {
    const { lines, machine } = this;
    const target = machine.view(this.fine.x);
    const source = machine.view(this.coarse.x);
    const add = this.halving[2] ? addTwice : addLine;
    for (let n = 0; n < lines.length; n += 3) add(target, lines[n], source, lines[n + 1], lines[n + 2], 1);
  }

  /**
   * A coarse face conducts as its fine ones together, over twice the distance where cells are joined across it. On a boundary,
   * half of the next face's resistance lies in series with its own.
   */
  private restrictFaces(slot: number): void {
    const { machine, fine, coarse, halving } = this;
    const target = machine.view(coarse.conductances.get(slot) as Store).fill(0);
    const source = machine.view(fine.conductances.get(slot) as Store);
    const stride = fine.right.layout.strides[slot];
    const isJoined = halving[slot] === 1;
    const atEnd = (at: number, face: number, last: number): number => {
      if (fine.linked.has(face === 0 ? at - stride : at)) return source[at] / 2;
      const isPair = face === 0 ? last > 1 : last % 2 === 0;
      return isPair ? 1 / (1 / source[at] + 0.5 / source[face === 0 ? at + stride : at - stride]) : source[at];
    };
    const coarseIndex = (index: number, along: number): number =>
      along === slot && isJoined ? (index + 1) >> 1 : index >> halving[along];
    const add = halving[2] ? addPairs : addLine;
    for (const [n, { from, to, height, width }] of fine.storage.slabs.entries()) {
      const counts = [to - from, height, width];
      const last = counts[slot];
      const ends = counts.with(slot, last + 1);
      for (let i = 0; i < ends[0]; i++) {
        for (let j = 0; j < ends[1]; j++) {
          const start = this.startOf(fine, n, i, j);
          const into = this.startOf(coarse, n, coarseIndex(i, 0), coarseIndex(j, 1));
          const face = slot === 0 ? i : j;
          if (!isJoined) add(target, into, source, start, ends[2], 1);
          else if (slot === 2) {
            addInnerFaces(target, into, source, start, last, 0.5);
            for (const k of [0, last]) target[into + coarseIndex(k, 2)] += atEnd(start + k, k, last);
          } else if (face === 0 || face === last)
            for (let k = 0; k < width; k++) target[into + coarseIndex(k, 2)] += atEnd(start + k, face, last);
          else if (face % 2 === 0) add(target, into, source, start, width, 0.5);
        }
      }
    }
  }

  /** Gives the coarse level its equations. The fine one must not be finished yet. */
  restrictEquations(): void {
    this.restrict(this.fine.diagonal, this.coarse.diagonal);
    for (const slot of this.fine.slots) this.restrictFaces(slot);
  }
}

// The points that a kernel sweeps, and how threads share them out.

export type Span = readonly [from: number, to: number];

/** A span along each of the three directions of storage. */
export type Box = readonly [rows: Span, middle: Span, inner: Span];

export interface Boxes {
  readonly boxes: readonly Box[];
  /** Whether it is only one layer of the grid. */
  readonly isSide?: boolean;
}

export const lengthOf = ([from, to]: Span): number => to - from;

/** The most points that any box has along a direction. */
export const widestOf = ({ boxes }: Boxes, slot: number): number =>
  boxes.reduce((most, box) => Math.max(most, lengthOf(box[slot])), 1);

/** The rows that part a region into equal work for some threads; nothing if it has fewer points than `least`. */
export function cutsOf({ boxes }: Boxes, threads: number, least: number): number[] | undefined {
  const work = new Float64Array(boxes.reduce((last, [rows]) => Math.max(last, rows[1]), 0));
  for (const [rows, middle, inner] of boxes)
    for (let i = rows[0]; i < rows[1]; i++) work[i] += lengthOf(middle) * Math.max(lengthOf(inner), 8);
  const total = work.reduce((sum, points) => sum + points, 0);
  if (threads === 1 || total < least || work.filter(Boolean).length < threads) return undefined;
  const cuts = [0];
  let done = 0;
  for (const [row, points] of work.entries()) {
    done += points;
    while (cuts.length < threads && done >= (total * cuts.length) / threads) cuts.push(row + 1);
  }
  return [...cuts, work.length];
}

/** A region as whole numbers that another thread can read: the count of its boxes, and six bounds for each. */
export const encode = ({ boxes }: Boxes): number[] => [boxes.length, ...boxes.flat(2)];

/** Runs a kernel on a box, given by its spans in i, j and k, with scratch space from that value of the memory on. */
export type EntryPoint = (
  i0: number,
  i1: number,
  j0: number,
  j1: number,
  k0: number,
  k1: number,
  scratch: number,
) => void;

/** One thread's part of a sweep: where the region lies among the memory's words, its rows, and its scratch space. */
export type Share = readonly [region: number, from: number, to: number, scratch: number];

export function runShare(entry: EntryPoint, words: Int32Array, [region, from, to, scratch]: Share): void {
  for (let n = 0, at = region + 1; n < words[region]; n++, at += 6) {
    const first = Math.max(words[at], from);
    const last = Math.min(words[at + 1], to);
    if (first < last) entry(first, last, words[at + 2], words[at + 3], words[at + 4], words[at + 5], scratch);
  }
}

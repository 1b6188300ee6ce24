// Blocking in time. Several sweeps move down the rows together, each just behind those that it depends on, so that they find
// their rows in the cache. Every entry is computed from the same values as when the sweeps run one after another.

import type { Span } from "./region.js";

/** The least and the greatest offset, in rows, at which a sweep touches an array. */
export type Reach = readonly [least: number, greatest: number];

export interface Touch {
  /** A number that stands for the array. */
  readonly array: number;
  readonly reads?: Reach;
  readonly writes?: Reach;
}

/** Work that can be done a few rows at a time, in rising order. */
export interface RowTask {
  readonly rows: Span;
  readonly touches: readonly Touch[];
  run(from: number, to: number): void;
}

const { POSITIVE_INFINITY: PAST_THE_END } = Number;

/** Runs tasks with the effect of running them in order. The first moves by `stride` rows at a time. */
export function runAsWavefront(tasks: readonly RowTask[], stride: number): void {
  const arrays = [
    ...new Set(tasks.flatMap(({ touches }) => touches.filter(({ writes }) => writes).map(({ array }) => array))),
  ];
  // Arrays that no task writes hold nothing up.
  const shared = tasks.map(({ touches }) =>
    touches
      .map(({ array, reads, writes }) => ({ array: arrays.indexOf(array), reads, writes }))
      .filter(({ array }) => array >= 0),
  );
  /** For each array, the first row that an earlier task has yet to write, and the first that one has yet to read or write. */
  const unwritten = new Float64Array(arrays.length);
  const inUse = new Float64Array(arrays.length);
  const next = Float64Array.from(tasks, ({ rows }) => (rows[0] < rows[1] ? rows[0] : PAST_THE_END));
  for (let front = stride, left = tasks.length; left > 0; front += stride) {
    unwritten.fill(PAST_THE_END);
    inUse.fill(PAST_THE_END);
    left = 0;
    for (let t = 0; t < tasks.length; t++) {
      if (next[t] === PAST_THE_END) continue;
      const end = tasks[t].rows[1];
      let limit = Math.min(front, end);
      for (const { array, reads, writes } of shared[t]) {
        if (reads) limit = Math.min(limit, unwritten[array] - reads[1]);
        if (writes) limit = Math.min(limit, inUse[array] - writes[1]);
      }
      if (limit > next[t]) {
        tasks[t].run(next[t] | 0, limit | 0);
        next[t] = limit === end ? PAST_THE_END : limit;
      }
      left += Number(limit < end);
      for (const { array, reads, writes } of shared[t]) {
        if (reads) inUse[array] = Math.min(inUse[array], next[t] + reads[0]);
        if (writes) inUse[array] = Math.min(inUse[array], next[t] + writes[0]);
        if (writes) unwritten[array] = Math.min(unwritten[array], next[t] + writes[0]);
      }
    }
  }
}

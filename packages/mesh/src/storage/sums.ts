import { emptyRange, widenRange } from "../data/arrays.js";
import type { Placed } from "./placed.js";
import type { Slab } from "./slabs.js";

type Stored = Pick<Placed, "storage">;

/** What rounding took from `sum`, the computed a + b (Neumaier's form of Kahan's correction). */
const lost = (a: number, b: number, sum: number): number => (Math.abs(a) >= Math.abs(b) ? a - sum + b : b - sum + a);

/** Running sums that carry their own rounding errors along. */
export class Accumulator {
  /** The sums, and after them their corrections. */
  readonly state: Float64Array;

  constructor(readonly count: number) {
    this.state = new Float64Array(2 * count);
  }

  add(index: number, value: number): void {
    const before = this.state[index];
    this.state[index] = before + value;
    this.state[this.count + index] += lost(before, value, this.state[index]);
  }

  /** Adds the values from `from` up to `to`. */
  addAll(index: number, values: Float64Array, from: number, to: number): void {
    let sum = this.state[index];
    let correction = this.state[this.count + index];
    for (let i = from; i < to; i++) {
      const next = sum + values[i];
      correction += lost(sum, values[i], next);
      sum = next;
    }
    this.state[index] = sum;
    this.state[this.count + index] = correction;
  }

  total(index: number): number {
    return this.state[index] + this.state[this.count + index];
  }
}

/** A function that adds up, over all processes, the `count` components of an array that varies only between rows. */
export function sumOverRows({ storage }: Stored, count: number): (byRow: Float64Array, out: Float64Array) => void {
  const { slabs, allSlabs, communicator } = storage;
  const rowsOf = (list: readonly Slab[]): number => list.reduce((total, { from, to }) => total + to - from, 0);
  const rows = rowsOf(allSlabs);
  const first = rowsOf(allSlabs.filter(({ owner }) => owner < communicator.rank));
  const { origin, length } = storage.layout([true, false, false]);
  const all = new Float64Array(count * rows);
  const sums = new Accumulator(count);
  return (byRow, out) => {
    all.fill(0);
    for (let index = 0; index < count; index++) {
      let at = index * rows + first;
      for (const { from, to, row } of slabs) {
        const start = index * length + origin + row;
        for (let i = 0; i < to - from; i++) all[at++] = byRow[start + i];
      }
    }
    communicator.reduce("sum", all);
    sums.state.fill(0);
    for (let index = 0; index < count; index++) {
      sums.addAll(index, all, index * rows, (index + 1) * rows);
      out[index] = sums.total(index);
    }
  };
}

/** The sum over all processes of sums that lie as in an array of rows. */
export function totalOfRows(grid: Stored, sums: Accumulator): number {
  const byRow = Float64Array.from({ length: sums.count }, (_, place) => sums.total(place));
  const out = new Float64Array(1);
  sumOverRows(grid, 1)(byRow, out);
  return out[0];
}

/** The sum over all processes of a value for each cell. */
export function sumOverCells(grid: Stored, values: Float64Array): number {
  const { origin, length } = grid.storage.layout([true, false, false]);
  const sums = new Accumulator(length);
  let start = 0;
  grid.storage.forEachSpan((slab, i, _, from, to) => {
    sums.addAll(origin + slab.row + i - slab.from, values, start, start + to - from);
    start += to - from;
  });
  return totalOfRows(grid, sums);
}

/** The least and the greatest of some values, over all processes. */
export function rangeOverCells({ storage }: Stored, values: ArrayLike<number>): [number, number] {
  const ends = emptyRange();
  widenRange(ends, values instanceof Float64Array ? values : Float64Array.from(values), 0, values.length);
  ends[0] = -ends[0];
  storage.communicator.reduce("max", ends);
  return [-ends[0], ends[1]];
}

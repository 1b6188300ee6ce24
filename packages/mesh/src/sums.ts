// Sums over a grid go row by row, and then over the rows in order, so no split among threads or processes changes them.
import type { Grid } from "./grid.js";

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

  total(index: number): number {
    return this.state[index] + this.state[this.count + index];
  }
}

function compensatedSum(values: Float64Array, from: number, to: number): number {
  let sum = 0;
  let correction = 0;
  for (let i = from; i < to; i++) {
    const next = sum + values[i];
    correction += lost(sum, values[i], next);
    sum = next;
  }
  return sum + correction;
}

/** A function that adds up, over all processes, the `count` components of an array that varies only between rows. */
export function sumOverRows(grid: Grid, count: number): (byRow: Float64Array, out: Float64Array) => void {
  const height = grid.extent(0);
  const rows = grid.chart.panels * height;
  const { origin, length } = grid.layout([true, false, false]);
  const all = new Float64Array(count * rows);
  return (byRow, out) => {
    all.fill(0);
    for (const { panel, from, to, row } of grid.blocks) {
      for (let index = 0; index < count; index++) {
        const start = index * length + origin + row;
        all.set(byRow.subarray(start, start + to - from), index * rows + panel * height + from);
      }
    }
    grid.communicator.reduce("sum", all);
    for (let index = 0; index < count; index++) out[index] = compensatedSum(all, index * rows, (index + 1) * rows);
  };
}

/** The sum over all processes of a value for each cell. */
export function sumOverCells(grid: Grid, values: Float64Array): number {
  const { origin, length } = grid.layout([true, false, false]);
  const [byRow, out] = [new Float64Array(length), new Float64Array(1)];
  const perRow = grid.extent(1) * grid.extent(2);
  let start = 0;
  for (const { from, to, row } of grid.blocks) {
    for (let i = 0; i < to - from; i++, start += perRow)
      byRow[origin + row + i] = compensatedSum(values, start, start + perRow);
  }
  sumOverRows(grid, 1)(byRow, out);
  return out[0];
}

/** The least and the greatest of some values, over all processes. */
export function rangeOverCells(grid: Grid, values: ArrayLike<number>): [number, number] {
  let least = Number.POSITIVE_INFINITY;
  let most = Number.NEGATIVE_INFINITY;
  for (let cell = 0; cell < values.length; cell++) {
    least = Math.min(least, values[cell]);
    most = Math.max(most, values[cell]);
  }
  const ends = Float64Array.of(-least, most);
  grid.communicator.reduce("max", ends);
  return [-ends[0], ends[1]];
}

// Sums over a grid go row by row, and then over the rows in order, so no split among threads or processes changes them.
import type { Grid } from "./grid.js";
import { forEachCell, type Site } from "./sites.js";

/** Sums that carry their own rounding errors along (Neumaier's form of Kahan summation). */
export class Accumulator {
  /** The running sums, and after them their corrections. */
  readonly state: Float64Array;

  constructor(readonly count: number) {
    this.state = new Float64Array(2 * count);
  }

  add(index: number, value: number): void {
    const before = this.state[index];
    const after = before + value;
    this.state[this.count + index] +=
      Math.abs(before) >= Math.abs(value) ? before - after + value : value - after + before;
    this.state[index] = after;
  }

  total(index: number): number {
    return this.state[index] + this.state[this.count + index];
  }
}

/** Adds up `count` values for each row. `ofRow` is asked for the rows of this process, by their place in its arrays. */
export function sumOverRows(
  grid: Grid,
  count: number,
): (ofRow: (row: number, index: number) => number, out: Float64Array) => void {
  const height = grid.extent(0);
  const rows = grid.chart.panels * height;
  const all = new Float64Array(count * rows);
  const sums = new Accumulator(count);
  return (ofRow, out) => {
    all.fill(0);
    for (const { panel, from, to, row } of grid.blocks) {
      for (let index = 0; index < count; index++) {
        for (let i = from; i < to; i++) all[index * rows + panel * height + i] = ofRow(row + i - from, index);
      }
    }
    grid.communicator.reduce("sum", all);
    sums.state.fill(0);
    for (let index = 0; index < count; index++) {
      for (let i = 0; i < rows; i++) sums.add(index, all[index * rows + i]);
      out[index] = sums.total(index);
    }
  };
}

/** Adds up `count` values over all cells. */
export function sumOverCells(
  grid: Grid,
  count: number,
  ofCell: (site: Site, cell: number, out: Float64Array) => void,
): Float64Array {
  const byRow = new Accumulator(grid.rows * count);
  const out = new Float64Array(count);
  forEachCell(grid, (site, cell) => {
    ofCell(site, cell, out);
    for (let index = 0; index < count; index++) byRow.add(site.storage[0] * count + index, out[index]);
  });
  sumOverRows(grid, count)((row, index) => byRow.total(row * count + index), out);
  return out;
}

export function maximumOverCells(grid: Grid, ofCell: (cell: number) => number): number {
  const largest = Float64Array.of(Number.NEGATIVE_INFINITY);
  for (let cell = 0, cells = grid.localCells; cell < cells; cell++) largest[0] = Math.max(largest[0], ofCell(cell));
  grid.communicator.reduce("max", largest);
  return largest[0];
}

import type { Placed } from "../storage/placed.js";
import { Accumulator, totalOfRows } from "../storage/sums.js";

/** The sum over all processes of volume times a value, taken from this process's cells piece by piece, in order. */
export class VolumeIntegral {
  private readonly sums: Accumulator;
  /** For each row of storage, the cell after its last, and its place in an array of rows. */
  private readonly rows: { readonly end: number; readonly place: number }[] = [];
  private row = 0;
  private cell = 0;

  constructor(private readonly grid: Placed & { readonly volumes: Float64Array }) {
    const { origin, length } = grid.storage.layout([true, false, false]);
    this.sums = new Accumulator(length);
    let end = 0;
    for (const { from, to, row, height, width } of grid.storage.slabs) {
      for (let i = 0; i < to - from; i++) {
        end += height * width;
        this.rows.push({ end, place: origin + row + i });
      }
    }
  }

  /** Takes the values of the next cells. They are overwritten. */
  add(values: Float64Array): void {
    const { volumes } = this.grid;
    const first = this.cell;
    for (let k = 0; k < values.length; k++) values[k] *= volumes[first + k];
    while (this.cell < first + values.length) {
      const { end, place } = this.rows[this.row];
      const last = Math.min(end, first + values.length);
      this.sums.addAll(place, values, this.cell - first, last - first);
      this.cell = last;
      if (last === end) this.row++;
    }
  }

  total(): number {
    return totalOfRows(this.grid, this.sums);
  }
}

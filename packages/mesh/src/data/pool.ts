import { addressOf, centreOf } from "../domain/domain.js";
import type { Grid } from "../grid.js";
import { cellsOfPatches } from "../tables/lookups.js";
import type { Side } from "../topology/sides.js";
/** A part of a grid that has no face in common with the rest, such as a lake. Most grids are one pool. */
export class Pool {
  private constructor(
    private readonly grid: Grid,
    private readonly number: number,
    private readonly ofCell?: Int32Array,
  ) {}

  static allOf(grid: Grid): Pool[] {
    const { count = 1, ofCell } = grid.topology.pools ?? {};
    return Array.from({ length: count }, (_, number) => new Pool(grid, number, ofCell));
  }

  /** Whether it has a cell, by its number in the whole grid. */
  has(cell: number): boolean {
    return !this.ofCell || this.ofCell[cell] === this.number;
  }

  /** Whether some face of a side is its own. */
  touches(side: Side): boolean {
    return !this.ofCell || [...cellsOfPatches(this.grid, side.patches).keys()].some((cell) => this.has(cell));
  }

  /** Some arrays over this process's cells, one after another, with zeros in the other pools. */
  restrict(values: Float64Array): Float64Array {
    const { grid } = this;
    const { storage } = grid;
    return this.ofCell
      ? values.map((value, n) =>
          this.has(grid.wholeNumberOf(storage.firstCell + (n % storage.localCells))) ? value : 0,
        )
      : values;
  }

  /** How a message places it, after a space; nothing, if it is the whole grid. */
  get place(): string {
    const { grid, ofCell, number } = this;
    if (!ofCell) return "";
    const centre = centreOf(grid, addressOf(grid, ofCell.indexOf(number)));
    return ` in the separate pool at ${grid.chart.describePoint(centre)}`;
  }
}

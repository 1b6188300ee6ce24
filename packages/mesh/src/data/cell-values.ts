import { FluxfoldError } from "@fluxfold/errors";
import type { Tensor } from "@fluxfold/geometry";
import { type Expr, ZERO } from "@fluxfold/symbolic";
import type { Grid } from "../grid.js";
import { startOfLine } from "../storage/slabs.js";
import { rangeOverCells } from "../storage/sums.js";
import { formulasByLine } from "../tables/formulas.js";
import { forEachCellLine, type Line } from "../tables/lines.js";
import {
  addProducts,
  emptyRange,
  firstNotFinite,
  scaledSquares,
  widenByMagnitudes,
  widenRange,
  writeMagnitudes,
} from "./arrays.js";
import { VolumeIntegral } from "./volume-integral.js";

/**
 * A tensor in this process's cells, to be measured where it lies: copying it would cost more than any sum over it.
 * All processes must ask for each measure.
 */
export class CellValues {
  constructor(
    readonly grid: Grid,
    readonly rank: number,
    /** One for each component. */
    protected readonly arrays: readonly Float64Array[],
    /** Whether they have the layout of a machine's arrays, with ghost cells, and not just one entry for each cell. */
    private readonly isPadded: boolean,
    /** When they hold. A chart that moves has its cells and its frames of that time. */
    readonly time = grid.chart.time,
  ) {}

  /** The grid at that time. */
  get placed(): Grid {
    return this.grid.at(this.time);
  }

  private lineBuffer(): Float64Array {
    return new Float64Array(this.grid.storage.extents[2]);
  }

  /** Visits each line of cells, with its start in the arrays. */
  private forEachLine(visit: (line: Line, start: number) => void): void {
    const layout = this.grid.storage.layout();
    forEachCellLine(this.grid, this.time, (line, cell) => {
      const { storage: at } = line.site;
      visit(line, this.isPadded ? startOfLine(layout, at[0], at[1]) + line.from : cell);
    });
  }

  /** Visits each line with its magnitudes, which are overwritten. */
  private forEachMagnitudes(visit: (line: Line, magnitudes: Float64Array) => void): void {
    const magnitudes = this.lineBuffer();
    this.forEachLine((line, start) => {
      writeMagnitudes(magnitudes, this.arrays, start, line.coordinates.length);
      visit(line, magnitudes);
    });
  }

  /** The number, in the whole grid, of this process's first cell. Its others follow without a gap. */
  get firstCell(): number {
    return this.grid.storage.firstCell;
  }

  /** The place of the first of the cells that the processes name. One that has none names the count of its cells. */
  protected firstPlace(own: number): string | undefined {
    const { grid, firstCell } = this;
    const [cell] = rangeOverCells(grid, [own < grid.storage.localCells ? firstCell + own : grid.cells]);
    return cell < grid.cells ? grid.chart.describePoint(grid.centre(cell)) : undefined;
  }

  checkFinite(label: string): this {
    const { storage } = this.grid;
    for (const values of this.arrays) {
      let fault = storage.localCells;
      storage.forEachLine((stored, cell, length) => {
        const k = firstNotFinite(values, this.isPadded ? stored : cell, length);
        if (k < length) fault = Math.min(fault, cell + k);
      });
      const place = this.firstPlace(fault);
      if (place) throw new FluxfoldError(`${label} is not finite at ${place}`);
    }
    return this;
  }

  largest(): number {
    const [least, most] = this.range();
    return Math.max(Math.abs(least), most);
  }

  /** The least and the greatest value of a scalar, or of any other tensor's magnitude. */
  range(): [number, number] {
    const { grid, arrays, rank, isPadded } = this;
    const ends = emptyRange();
    const line = this.lineBuffer();
    grid.storage.forEachLine((stored, cell, length) => {
      const start = isPadded ? stored : cell;
      if (rank === 0) widenRange(ends, arrays[0], start, length);
      else widenByMagnitudes(ends, line, arrays, start, length);
    });
    return rangeOverCells(grid, grid.storage.localCells > 0 ? ends : []);
  }

  /** The integral of the magnitude, perhaps times a formula. */
  size(weight?: Expr): number {
    const integral = new VolumeIntegral(this.placed);
    const weights = weight && formulasByLine(this.grid, [weight]);
    const factors = [this.lineBuffer()];
    const amounts = this.lineBuffer();
    this.forEachMagnitudes((line, magnitudes) => {
      weights?.write(line, factors, 0);
      if (weights) addProducts(amounts.fill(0), factors[0], magnitudes, 0, line.coordinates.length);
      integral.add(line, weights ? amounts : magnitudes);
    });
    return integral.total();
  }

  /** The integral of the magnitude, the root of the integral of its square, and its maximum. */
  norms(): { l1: number; l2: number; linf: number } {
    const linf = this.largest();
    const sizes = new VolumeIntegral(this.placed);
    const squares = new VolumeIntegral(this.placed);
    this.forEachMagnitudes((line, magnitudes) => {
      sizes.add(line, magnitudes);
      squares.add(line, scaledSquares(magnitudes, linf || 1));
    });
    return { l1: sizes.total(), l2: linf * Math.sqrt(squares.total()), linf };
  }

  /** The integrals of this tensor contracted in full with each of the `weights`. */
  totals(weights: readonly Tensor[]): Float64Array {
    const { grid, arrays } = this;
    const formulas = [...new Set(weights.flatMap(({ components }) => components))].filter((entry) => entry !== ZERO);
    const values = formulasByLine(grid, formulas);
    const factors = formulas.map(() => this.lineBuffer());
    const factorsOf = weights.map(({ components }) => components.map((entry) => factors[formulas.indexOf(entry)]));
    const integrals = weights.map(() => new VolumeIntegral(this.placed));
    const amounts = this.lineBuffer();
    this.forEachLine((line, start) => {
      values.write(line, factors, 0);
      for (let w = 0; w < weights.length; w++) {
        amounts.fill(0);
        for (let c = 0; c < arrays.length; c++)
          if (factorsOf[w][c]) addProducts(amounts, factorsOf[w][c], arrays[c], start, line.coordinates.length);
        integrals[w].add(line, amounts);
      }
    });
    return Float64Array.from(integrals, (integral) => integral.total());
  }
}

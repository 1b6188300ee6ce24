import { FluxfoldError } from "@fluxfold/errors";
import { componentIndices, type Tensor, transformComponents, transpose } from "@fluxfold/geometry";
import { compile, variable } from "@fluxfold/symbolic";
import { isotropyDefect, isotropyReason } from "../domain/symmetry.js";
import type { Grid } from "../grid.js";
import { forEachCell } from "../storage/sites.js";
import { rangeOverCells } from "../storage/sums.js";
import { forEachCellLine, formulasByLine } from "../tables/lines.js";
import { addProducts, addSquares, firstNotFinite, rangeOf, squaresOver } from "./arrays.js";
import { VolumeIntegral } from "./volume-integral.js";

const PIECE = 4096;

/** Whether a sum of squares has kept its digits. */
const isInRange = (squares: number): boolean => squares > 1e-290 && squares < 1e290;

/** The frame components of a tensor at the centres of this process's cells, in one array for each component. */
export class CellData {
  readonly components: readonly Float64Array[];

  constructor(
    readonly grid: Grid,
    readonly rank: number,
  ) {
    this.components = Array.from(
      { length: grid.chart.dimension ** rank },
      () => new Float64Array(grid.storage.localCells),
    );
  }

  /** The values of a formula. */
  static sample(grid: Grid, tensor: Tensor, time = 0): CellData {
    const data = new CellData(grid, tensor.rank);
    const formulas = formulasByLine(grid, tensor.components);
    forEachCellLine(grid, time, (line, cell) => formulas.write(line, data.components, cell));
    return data;
  }

  /** The names of the components, such as "v.r". */
  static namesOf({ chart: { coordinates, dimension } }: Grid, rank: number, name: string): string[] {
    return Array.from({ length: dimension ** rank }, (_, c) =>
      [name, ...componentIndices(c, rank, dimension).map((a) => coordinates[a])].join("."),
    );
  }

  names(name: string): string[] {
    return CellData.namesOf(this.grid, this.rank, name);
  }

  /** The place of the first cell for which `test` holds, as text. All processes must ask. */
  findAnywhere(test: (cell: number) => boolean): string | undefined {
    const { length } = this.components[0];
    let own = 0;
    while (own < length && !test(own)) own++;
    return this.firstPlace(own);
  }

  /** The place of the first of the cells that the processes name. One that has none names the count of its cells. */
  private firstPlace(own: number): string | undefined {
    const { grid, firstCell } = this;
    const { length } = this.components[0];
    const [cell] = rangeOverCells(grid, [own < length ? firstCell + own : grid.cells]);
    return cell < grid.cells ? grid.chart.describePoint(grid.centre(cell)) : undefined;
  }

  /** The number, in the whole grid, of this process's first cell. Its others follow without a gap. */
  get firstCell(): number {
    return this.grid.storage.firstCell;
  }

  checkFinite(label: string): this {
    for (const values of this.components) {
      const place = this.firstPlace(firstNotFinite(values));
      if (place) throw new FluxfoldError(`${label} is not finite at ${place}`);
    }
    return this;
  }

  /** Refuses values that are not finite, or that a grid of shells cannot hold. */
  check(label: string): this {
    this.checkFinite(label);
    const unknowns = this.components.map(() => variable("component"));
    const turned = isotropyDefect(this.grid, { rank: this.rank, components: unknowns });
    if (turned) {
      const defect = compile(turned.components, unknowns);
      const size = this.largest();
      const place = this.findAnywhere((cell) => Math.hypot(...defect(this.at(cell))) > 1e-9 * size);
      if (place)
        throw new FluxfoldError(`${label} breaks the grid's symmetry at ${place}: ${isotropyReason(this.grid)}`);
    }
    return this;
  }

  at(cell: number): number[] {
    return this.components.map((values) => values[cell]);
  }

  magnitude(cell: number): number {
    const { components } = this;
    if (components.length === 1) return Math.abs(components[0][cell]);
    let squares = 0;
    for (let c = 0; c < components.length; c++) squares += components[c][cell] ** 2;
    if (isInRange(squares)) return Math.sqrt(squares);
    for (let c = 0; c < components.length; c++) if (components[c][cell] !== 0) return Math.hypot(...this.at(cell));
    return 0;
  }

  /** The magnitudes in the cells from `start` on, as many as `out` holds. */
  private magnitudesFrom(start: number, out: Float64Array): Float64Array {
    out.fill(0);
    for (const values of this.components) addSquares(out, values, start);
    for (let k = 0; k < out.length; k++) out[k] = isInRange(out[k]) ? Math.sqrt(out[k]) : this.magnitude(start + k);
    return out;
  }

  /** The magnitudes of all cells, in pieces that are overwritten. Fresh memory would cost more than the sums over it. */
  private *magnitudePieces(): Generator<Float64Array> {
    const { localCells } = this.grid.storage;
    const piece = new Float64Array(Math.min(localCells, PIECE));
    for (let start = 0; start < localCells; start += PIECE)
      yield this.magnitudesFrom(start, piece.subarray(0, localCells - start));
  }

  magnitudes(): CellData {
    const result = new CellData(this.grid, 0);
    this.magnitudesFrom(0, result.components[0]);
    return result;
  }

  largest(): number {
    const [least, most] = this.range();
    return Math.max(Math.abs(least), most);
  }

  /** The least and the greatest value of a scalar, or of any other tensor's magnitude. */
  range(): [number, number] {
    const pieces = this.rank === 0 ? this.components : this.magnitudePieces();
    const ends: number[] = [];
    for (const piece of pieces) if (piece.length > 0) ends.push(...rangeOf(piece));
    return rangeOverCells(this.grid, ends);
  }

  /** The integral of the magnitude. */
  size(): number {
    const integral = new VolumeIntegral(this.grid);
    for (const piece of this.magnitudePieces()) integral.add(piece);
    return integral.total();
  }

  /** The integral of the magnitude, the root of the integral of its square, and its maximum. */
  norms(): { l1: number; l2: number; linf: number } {
    const linf = this.largest();
    const sizes = new VolumeIntegral(this.grid);
    const squares = new VolumeIntegral(this.grid);
    for (const piece of this.magnitudePieces()) {
      squares.add(squaresOver(piece, linf || 1));
      sizes.add(piece);
    }
    return { l1: sizes.total(), l2: linf * Math.sqrt(squares.total()), linf };
  }

  minus(other: CellData): CellData {
    const result = new CellData(this.grid, this.rank);
    for (const [c, values] of result.components.entries()) {
      for (let cell = 0; cell < values.length; cell++)
        values[cell] = this.components[c][cell] - other.components[c][cell];
    }
    return result;
  }

  /** The integrals of this tensor contracted in full with each of the `weights`. */
  totals(weights: readonly Tensor[]): Float64Array {
    const { grid, components } = this;
    const factors = components.map(() => new Float64Array(grid.storage.extents[2]));
    const amounts = new Float64Array(grid.storage.extents[2]);
    return Float64Array.from(weights, (weight) => {
      const formulas = formulasByLine(grid, weight.components);
      const integral = new VolumeIntegral(grid);
      forEachCellLine(grid, 0, (line, cell) => {
        const own = amounts.subarray(0, line.coordinates.length).fill(0);
        formulas.write(line, factors, 0);
        for (let c = 0; c < components.length; c++) addProducts(own, factors[c], components[c], cell);
        integral.add(own);
      });
      return integral.total();
    });
  }

  /** The Cartesian components, in one array for each. */
  cartesian(): Float64Array[] {
    const { grid, rank } = this;
    const { chart } = grid;
    if (rank === 0) return [this.components[0].slice()];
    const frame = chart.compile(transpose(chart.toFrame("cartesian")).flat());
    const result = Array.from(
      { length: chart.spaceDimension ** rank },
      () => new Float64Array(grid.storage.localCells),
    );
    forEachCell(grid, ({ point }, cell) => {
      const values = transformComponents(this.at(cell), rank, frame(point), chart.spaceDimension);
      for (let c = 0; c < result.length; c++) result[c][cell] = values[c];
    });
    return result;
  }

  /** Takes this process's share of values for the whole grid. */
  setFromWhole(components: readonly ArrayLike<number>[]): this {
    const first = this.firstCell;
    for (const [c, values] of this.components.entries()) {
      for (let cell = 0; cell < values.length; cell++) values[cell] = components[c][first + cell];
    }
    return this;
  }
}

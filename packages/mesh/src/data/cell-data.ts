import { FluxfoldError } from "@fluxfold/errors";
import { componentIndices, type Tensor, transformComponents, transpose } from "@fluxfold/geometry";
import { compile, variable } from "@fluxfold/symbolic";
import { isotropyDefect, isotropyReason } from "../domain/symmetry.js";
import type { Grid } from "../grid.js";
import { forEachCell } from "../storage/sites.js";
import { formulasByLine } from "../tables/formulas.js";
import { forEachCellLine } from "../tables/lines.js";
import { magnitudeAt, subtract, writeMagnitudes } from "./arrays.js";
import { CellValues } from "./cell-values.js";

/** The frame components of a tensor at the centres of this process's cells, in one array for each component. */
export class CellData extends CellValues {
  readonly components: readonly Float64Array[];

  constructor(grid: Grid, rank: number, time?: number) {
    const { storage, chart } = grid;
    const components = Array.from({ length: chart.dimension ** rank }, () => storage.allocate(storage.localCells));
    super(grid, rank, components, false, time);
    this.components = components;
  }

  /** The values of a formula. */
  static sample(grid: Grid, tensor: Tensor, time = grid.chart.time): CellData {
    const data = new CellData(grid, tensor.rank, time);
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
    return magnitudeAt(components, cell, squares);
  }

  magnitudes(): CellData {
    const result = new CellData(this.grid, 0, this.time);
    writeMagnitudes(result.components[0], this.components, 0, this.grid.storage.localCells);
    return result;
  }

  minus(other: CellData): CellData {
    const result = new CellData(this.grid, this.rank, this.time);
    for (const [c, values] of result.components.entries()) subtract(values, this.components[c], other.components[c]);
    return result;
  }

  /** The Cartesian components, in one array for each. */
  cartesian(): Float64Array[] {
    const { placed: grid, rank } = this;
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

  /** Takes this process's share of values for the whole grid. They may list the cells that are left out too. */
  setFromWhole(components: readonly ArrayLike<number>[]): this {
    const { grid, firstCell: first } = this;
    for (const [c, values] of this.components.entries()) {
      const hasGaps = components[c].length > grid.cells;
      for (let cell = 0; cell < values.length; cell++)
        values[cell] = components[c][hasGaps ? grid.wholeNumberOf(first + cell) : first + cell];
    }
    return this;
  }
}

// Where kernels get the geometry of a grid's cells and faces.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { type Box, offRim } from "@fluxfold/kernels";
import type { End, Grid, Location } from "@fluxfold/mesh";
import { type Expr, select } from "@fluxfold/symbolic";
import { folded } from "./fold.js";
import { load } from "./load.js";
import { widened } from "./regions.js";

/** The integral of a face's normal, carried to its middle. */
export interface VectorArea {
  readonly vector: Tensor;
  readonly direction: Tensor;
  readonly size: Expr;
}

/** Each quantity is that of `GridTables`, as expressions of a kernel. Matrices are listed by rows. */
export interface Metrics {
  readonly volume: Expr;
  readonly inverseVolume: Expr;
  vectorArea(axis: number): VectorArea;
  area(axis: number): Expr;
  intrinsic(formulas: readonly Expr[], location: Location, unit?: Expr | number): Expr[];
  toFace(axis: number, end: End): Expr[];
  symmetricConnection(): Expr[];
  /** An expression of those, worked out once at each cell or each face across an axis. */
  fold(expr: Expr, axis?: number): Expr;
}

/** The tables that a grid computes when it is set up. */
export class FixedMetrics implements Metrics {
  constructor(private readonly grid: Grid) {}

  get volume(): Expr {
    return load(this.grid.tables.volume().size);
  }

  get inverseVolume(): Expr {
    return load(this.grid.tables.volume().inverse);
  }

  vectorArea(axis: number): VectorArea {
    const { vector, direction, size } = this.grid.tables.vectorArea(axis);
    return {
      vector: tensors.vector(vector.map(load)),
      direction: tensors.vector(direction.map(load)),
      size: load(size),
    };
  }

  area(axis: number): Expr {
    return load(this.grid.tables.area(axis));
  }

  intrinsic(formulas: readonly Expr[], location: Location, unit?: Expr | number): Expr[] {
    return this.grid.tables.intrinsic(formulas, location, unit).map(load);
  }

  toFace(axis: number, end: End): Expr[] {
    return this.grid.tables.toFace(axis, end).map(load);
  }

  symmetricConnection(): Expr[] {
    return this.grid.tables.symmetricConnection().map(load);
  }

  fold(expr: Expr, axis?: number): Expr {
    const { grid } = this;
    if (expr.args.length === 0) return expr;
    const plain = offRim()(expr);
    if (plain !== expr) return select(load(grid.tables.onRim()), expr, this.fold(plain, axis));
    const [, height, width] = grid.storage.extents;
    const widest: Box = [
      [0, 1],
      [0, height],
      [0, width],
    ];
    return load(folded(grid.storage, expr, widened(grid, grid.storage.boxesOf(), axis), widened(grid, [widest], axis)));
  }
}

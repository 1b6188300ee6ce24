import { FluxfoldError, type Path } from "@fluxfold/errors";
import { type Basis, tensors, transpose } from "@fluxfold/geometry";
import { type CellData, cellOf, type Grid, interpolateToSides, type Side, symmetricMean } from "@fluxfold/mesh";
import { canonicalName, ONE } from "@fluxfold/symbolic";
import type { Boundaries, Boundary } from "../boundary/boundary.js";
import { lineBetween, type Position, pointAt } from "./position.js";
import { type Rank, Term } from "./term.js";
import type { Value } from "./value.js";

/** A number for a scalar; otherwise the components, with the last index varying fastest. */
type Components<R extends Rank> = R extends 0 ? number : number[];

/** Finds a field's values on a side. */
export type SideValues = (field: Field, side: Side) => CellData | undefined;

/** What a field has besides its values. */
export interface FieldOptions {
  /** Its name in reports, files and messages. */
  readonly name?: string;
  /** Its conditions. Only the sides that an operator reads need one. */
  readonly boundary?: Boundary;
  /** The exact solution, for the error norms and the boundary condition `exact`. */
  readonly exact?: Value;
  /** The value of `t` in its initial formula; by default 0, or the time at which a moving grid was laid out. */
  readonly time?: number;
}

/** Values at the centres of a grid's cells, as frame components. A field never changes; a run makes new ones. */
export class Field<R extends Rank = Rank> extends Term<R> {
  declare readonly grid: Grid;

  constructor(
    /** @internal */
    readonly data: CellData,
    /** Its name in reports, files and messages. */
    readonly name: string,
    /** @internal */
    readonly boundaries: Boundaries,
    path?: Path,
    /** @internal Its values on a side, if its conditions give any. */
    private readonly onSide?: SideValues,
    /** @internal The formula that its values were taken from, if there is one. */
    readonly formula?: Term,
    /** @internal The time at which they were. */
    readonly time = 0,
  ) {
    super(data.rank as R, { kind: "field" }, [], name, data.grid, path);
    this.fields.add(this);
  }

  /** One array for each frame component, in the order of the grid's cells. They are no copies: do not write to them. */
  get components(): readonly Float64Array[] {
    return this.data.components;
  }

  /** One array for each Cartesian component. */
  cartesianComponents(): Float64Array[] {
    return this.data.cartesian();
  }

  private unwrap(values: ArrayLike<number>): Components<R> {
    return (this.rank === 0 ? values[0] : Array.from(values)) as Components<R>;
  }

  /** The integral over the grid. That of a vector or tensor is in Cartesian components, and exists only in flat space. */
  integral(): Components<R> {
    const { chart } = this.grid;
    if (this.rank === 0) return this.unwrap(this.data.totals([tensors.of(ONE)]));
    if (!chart.isEuclidean)
      throw new FluxfoldError(
        `${this.name} has no total: vectors at different points can be added only on a flat chart with an embedding`,
      );
    const units = transpose(chart.toFrame("cartesian")).map(tensors.vector);
    let weights = [tensors.of(ONE)];
    for (let index = 0; index < this.rank; index++)
      weights = weights.flatMap((weight) => units.map((unit) => tensors.outer(weight, unit)));
    return this.unwrap(this.data.totals(weights.map((weight) => symmetricMean(this.grid, weight))));
  }

  /** The integral, divided by the grid's volume. */
  mean(): Components<R> {
    const volume = this.data.placed.volumes.reduce((a, b) => a + b);
    return this.unwrap([this.integral()].flat().map((total) => total / volume));
  }

  /** The integral of the magnitude (1), the root of the integral of its square (2), or its maximum (Infinity). */
  norm(order: number = 2): number {
    const { l1, l2, linf } = this.data.norms();
    if (![1, 2, Number.POSITIVE_INFINITY].includes(order))
      throw new FluxfoldError(`a norm has the order 1, 2 or Infinity, not ${order}`);
    return order === 1 ? l1 : order === 2 ? l2 : linf;
  }

  /** The least and the greatest value of a scalar, or of any other field's magnitude. */
  range(): [number, number] {
    return this.data.range();
  }

  /** The value at a point, interpolated to the grid's order after carrying the nearby cells there in parallel. Next to a side it meets the boundary condition. */
  at(position: Position, basis: Basis = "frame"): Components<R> {
    const { placed } = this.data;
    const point = pointAt(placed, position);
    const values = interpolateToSides(this.data, point, (side) => this.onSide?.(this, side));
    return this.unwrap(placed.chart.convert(values, { rank: this.rank, from: "frame", to: basis, at: point }));
  }

  /** The same, or NaN where cells are left out. */
  private atOrMissing(position: Position, basis: Basis): Components<R> {
    const { placed: grid, rank } = this.data;
    if (cellOf(grid, pointAt(grid, position))) return this.at(position, basis);
    const size = basis === "cartesian" ? grid.chart.spaceDimension : grid.chart.dimension;
    return this.unwrap(Array<number>(size ** rank).fill(Number.NaN));
  }

  /**
   * The values at equal steps along the straight line between two Cartesian positions. On a surface the line is drawn onto it,
   * which on a sphere gives a great circle. `distances` are measured along the line from its start.
   */
  line(
    from: readonly number[],
    to: readonly number[],
    { count = 101, basis = "frame" }: { readonly count?: number; readonly basis?: Basis } = {},
  ): { distances: number[]; positions: number[][]; values: Components<R>[] } {
    const { points, ...places } = lineBetween(this.data.placed, from, to, count);
    return { ...places, values: points.map((point) => this.atOrMissing(point, basis)) };
  }

  /** The values where some coordinates are fixed, at the cell centres along the others, the last varying fastest. */
  slice(
    fixed: Readonly<Record<string, number>>,
    basis: Basis = "frame",
  ): { axes: Record<string, Float64Array>; values: Components<R>[] } {
    const held = Object.keys(fixed).map(canonicalName);
    const { axes } = this.grid.panels[fixed.panel] ?? this.grid;
    const free = axes.filter((axis) => !axis.symmetric && !held.includes(axis.name));
    const points = free.reduce(
      (list, { name, centres }) => list.flatMap((point) => Array.from(centres, (q) => ({ ...point, [name]: q }))),
      [fixed],
    );
    return {
      axes: Object.fromEntries(free.map((axis) => [axis.name, axis.centres])),
      values: points.map((point) => this.atOrMissing(point, basis)),
    };
  }
}

/** A named expression of fields. With boundary conditions of its own, it can be differentiated like a field. */
export interface Derived<R extends Rank = Rank> extends Term<R> {
  /** Its name in reports, files and messages. */
  readonly name: string;
  /** @internal */
  readonly boundaries: Boundaries;
}

export function derived<R extends Rank>(
  value: Term<R>,
  name: string,
  boundaries: Boundaries,
  path?: Path,
  isVariable = false,
): Derived<R> {
  // Only a second derivative has no value on the boundary that follows from the fields. And a default of `exact` cannot
  // be meant for a value that has none.
  const usesDefault =
    value.derivatives >= 2 &&
    boundaries.fallback !== undefined &&
    (boundaries.exact !== undefined || boundaries.fallback !== "exact");
  const own = isVariable || boundaries.own !== undefined || usesDefault ? boundaries : undefined;
  return Object.assign(
    new Term(value.rank, { kind: "derived", boundaries: own, isVariable }, [value], name, undefined, path),
    {
      name,
      boundaries,
    },
  );
}

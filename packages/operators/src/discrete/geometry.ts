import { type Matrix, product, type Tensor, tensors, transpose } from "@fluxfold/geometry";
import { accessOf, type Output, type Region, Store, shift } from "@fluxfold/kernels";
import type { Axis, End, Grid, Location, Side } from "@fluxfold/mesh";
import { add, apply, type Expr, mul, type Operand, select, sub, sum, ZERO } from "@fluxfold/symbolic";
import { load } from "./load.js";
import { FixedMetrics, type Metrics, type VectorArea } from "./metrics.js";
import { MovingMetrics } from "./moving/moving-metrics.js";
import { unitNormal } from "./normal.js";
import { type Order, orderOf } from "./order.js";
import { PackedStore, type Packing, packingOf } from "./packing.js";
import { regionOf } from "./regions.js";
import { remembered } from "./remembered.js";
import type { Sweep } from "./steps.js";

/** Places along an axis are counted in half cells from the lower face of the cell being computed. */
export const cellAt = (offset: number): number => 2 * offset + 1;
export const faceAt = (offset: number): number => 2 * offset;

const geometries = new WeakMap<Grid, Geometry>();

/** A grid's geometry as expressions of a kernel, and the regions that kernels sweep. */
export class Geometry {
  readonly dimension: number;
  readonly order: Order;
  private readonly indicators = { cells: new WeakMap<Side, Expr>(), faces: new WeakMap<Side, Expr>() };
  private readonly unions = new Map<Expr, Expr>();
  private readonly shifts = new Map<string, (expr: Expr) => Expr>();

  private constructor(
    readonly grid: Grid,
    /** The grid's sides, with its boundaries in parts that each have one condition. */
    readonly sides: readonly Side[],
    private readonly metrics: Metrics,
    /** The axes along which components are taken as they are, and not carried in parallel. */
    private readonly uncarried: readonly number[] = [],
  ) {
    this.dimension = grid.chart.dimension;
    this.order = orderOf(grid);
  }

  /** By default it reads the grid's tables. */
  static of(grid: Grid, sides = grid.sides, metrics?: Metrics): Geometry {
    if (sides !== grid.sides || metrics) return new Geometry(grid, sides, metrics ?? new FixedMetrics(grid));
    return remembered(geometries, grid, () => new Geometry(grid, sides, new FixedMetrics(grid)));
  }

  /** What else is known of the grid, if its chart moves. */
  get moving(): MovingMetrics | undefined {
    return this.metrics instanceof MovingMetrics ? this.metrics : undefined;
  }

  withoutCarryAlong(axes: readonly number[]): Geometry {
    return new Geometry(this.grid, this.sides, this.metrics, axes);
  }

  /** A new array for a tensor on the cells or faces, or for several. */
  store(rank: number, count = 1, packing?: Packing): Store {
    const layout = this.grid.storage.layout();
    return packing ? new PackedStore(packing, layout, count) : new Store(count * this.dimension ** rank, layout);
  }

  /** A tensor of new variables, which stay as they are when an expression is moved. */
  unknown(rank: number): Tensor {
    return this.read(new Store(this.dimension ** rank), rank);
  }

  /** A new array with one value of each component for each row. */
  rowStore(components: number): Store {
    return new Store(components, this.grid.storage.layout([true, false, false]));
  }

  /** The tensor in a store, or the `slot`-th of several. */
  read(store: Store, rank: number, slot = 0): Tensor {
    const packing = packingOf(store);
    if (packing) return packing.expand(packing.free.map((_, c) => store.at(slot * packing.free.length + c)));
    const size = this.dimension ** rank;
    return tensors.map(tensors.zero(rank, this.dimension), (_, c) => store.at(slot * size + c));
  }

  /** The same expression, `steps` cells along an axis. */
  shift(expr: Expr, axis: number, steps: number): Expr {
    const [i, j, k] = this.grid.storage.slots.map((along) => (along === axis ? steps : 0));
    const move = this.shifts.get(`${axis} ${steps}`) ?? shift([i, j, k]);
    this.shifts.set(`${axis} ${steps}`, move);
    return move(expr);
  }

  move(tensor: Tensor, axis: number, steps: number): Tensor {
    return tensors.map(tensor, (component) => this.shift(component, axis, steps));
  }

  /** The propagator from each cell to one of its faces. Ghost cells beyond a boundary are held in that face's frame. */
  private toFace(axis: number, end: End): Matrix {
    const isGhost = load(this.grid.tables.beyondInnerFaces(axis));
    return this.matrixOf({ rank: 2, components: this.metrics.toFace(axis, end) }).map((row, i) =>
      row.map((entry, j) => select(isGhost, Number(i === j), entry)),
    );
  }

  /** Parallel transport along an axis, between two places counted in half cells. */
  carry(tensor: Tensor, axis: number, from: number, to: number): Tensor {
    if (tensor.rank === 0 || from === to || this.uncarried.includes(axis)) return tensor;
    const direction = Math.sign(to - from);
    const halves = Array.from({ length: Math.abs(to - from) }, (_, n): Matrix => {
      const lower = Math.min(from + n * direction, from + (n + 1) * direction);
      const end = Math.abs(lower % 2) as End;
      const toFace = this.toFace(axis, end).map((row) =>
        row.map((entry) => this.shift(entry, axis, Math.floor(lower / 2))),
      );
      return (end === 1) === direction > 0 ? toFace : transpose(toFace);
    });
    return tensors.transform(
      tensor,
      halves.reduce((total, half) => product(half, total)),
    );
  }

  /** A quantity of the cells or faces, read at the place `from` and carried to the place `to`. */
  fetch(tensor: Tensor, axis: number, from: number, to: number): Tensor {
    return this.carry(this.move(tensor, axis, Math.floor(from / 2)), axis, from, to);
  }

  get volume(): Expr {
    return this.metrics.volume;
  }

  get inverseVolume(): Expr {
    return this.metrics.inverseVolume;
  }

  vectorArea(axis: number): VectorArea {
    return this.metrics.vectorArea(axis);
  }

  area(axis: number): Expr {
    return this.metrics.area(axis);
  }

  /** What the two faces of each symmetric axis come to. The last index is their area's. */
  get symmetricConnection(): Tensor {
    return { rank: 3, components: this.metrics.symmetricConnection() };
  }

  /** Point values of a formula that depends only on the metric. */
  intrinsic(tensor: Tensor, location: Location, unit?: Expr | number): Tensor {
    const { axis = 0, end = 0, isInner } = location;
    if (isInner) return this.move(this.intrinsic(tensor, { axis }, unit), axis, end);
    return { rank: tensor.rank, components: this.metrics.intrinsic(tensor.components, location, unit) };
  }

  /** The gradient of a coordinate. */
  dual(axis: number, location: Location): Tensor {
    return this.intrinsic(tensors.vector(this.grid.chart.forms.duals[axis]), location);
  }

  tangent(axis: number, location: Location): Tensor {
    return this.intrinsic(tensors.vector(this.grid.chart.forms.tangents[axis]), location);
  }

  /** The unit normal of the surfaces on which a coordinate is constant; by default at the middle of its faces. */
  normal(axis: number, location: Location = { axis }): Tensor {
    return this.intrinsic(unitNormal(this.grid, axis), location);
  }

  /** |grad q|: the change of a coordinate for each unit of length along that normal. */
  steepness(axis: number, location: Location = { axis }): Expr {
    const dual = tensors.vector(this.grid.chart.forms.duals[axis]);
    return this.intrinsic(tensors.of(tensors.norm(dual)), location).components[0];
  }

  /** n . grad q: the fraction of the derivative along one coordinate in the normal derivative on the faces across `axis`. */
  slant(axis: number, along: number): Expr {
    return tensors.dot(this.normal(axis), this.dual(along, { axis })).components[0];
  }

  /** 1 in the cells that remain; or for an axis, on the faces across it that have such a cell and are not inner ones. Else 0. */
  openness(axis?: number): Expr {
    const isCut = axis === undefined ? ZERO : this.onInnerFaces(axis, 1);
    return select(isCut, 0, load(this.grid.rim?.open(axis) ?? 1));
  }

  /** Not zero in the cells whose two neighbours along an axis are real cells of their panel. */
  awayFromEnds(axis: number): Expr {
    const isCut = add(this.onInnerFaces(axis, 0), this.shift(this.onInnerFaces(axis, 1), axis, 1));
    return select(
      isCut,
      0,
      this.alongAxis("inner", axis, "cells", (i, { cells }) => Number(i > 0 && i < cells - 1)),
    );
  }

  /** 1 on the inner faces at one end of their cells, and 0 elsewhere. */
  onInnerFaces(axis: number, end: End): Expr {
    return load(this.grid.tables.onInnerFaces(axis, end));
  }

  /** A quantity of the faces that follows from the widths of their two cells. Beyond an inner face lies the mirror image of its cell. */
  ofWidths(elsewhere: Expr, axis: number, value: (below: Expr, above: Expr) => Expr): Expr {
    const { uniform, widths } = this.grid.axes[axis];
    if (uniform || !this.grid.topology.inner) return elsewhere;
    const width = this.alongAxis("width", axis, "cells", (i) => widths[i]);
    const mirrored = (end: End): Expr => this.shift(value(width, width), axis, -end);
    return select(this.onInnerFaces(axis, 0), mirrored(0), select(this.onInnerFaces(axis, 1), mirrored(1), elsewhere));
  }

  /** The step of a coordinate across each face, from centre to centre. */
  gap(axis: number): Expr {
    return this.ofWidths(
      this.alongAxis("gap", axis, "faces", (i, { gaps }) => gaps[i]),
      axis,
      (below, above) => mul(0.5, add(below, above)),
    );
  }

  /** One of some values in each cell, by the number of cells between it and the nearest boundary along an axis. */
  byDistance(axis: number, values: readonly number[]): Expr {
    const { tables, topology } = this.grid;
    const outer = load(tables.byDistance(axis, values));
    if (!topology.inner) return outer;
    const distances = [...values.keys()];
    const distance = load(tables.byInnerDistance(axis, distances, values.length));
    const isNearer = apply("less", distance, load(tables.byDistance(axis, distances)));
    return select(
      sub(distance, values.length),
      select(isNearer, load(tables.byInnerDistance(axis, values, 0)), outer),
      outer,
    );
  }

  /** Half of each cell's width in a coordinate. */
  halfWidth(axis: number): Expr {
    return this.alongAxis("half width", axis, "cells", (i) => this.grid.axes[axis].widths[i] / 2);
  }

  /** Whether the grid lines meet the faces across an axis at a slant. */
  isSkewed(axis: number): boolean {
    return this.grid.resolved.some((along) => along !== axis && this.slant(axis, along) !== ZERO);
  }

  /** An expression of tables, worked out once at each cell or each face across an axis. */
  fold(expr: Expr, axis?: number): Expr {
    return this.metrics.fold(expr, axis);
  }

  connection(axis: number, location: Location): Matrix {
    const { range } = this.grid.axes[axis];
    const omega = { rank: 2, components: this.grid.chart.forms.connection[axis].flat() };
    return this.matrixOf(this.intrinsic(omega, location, 1 / (range[1] - range[0])));
  }

  matrixOf({ components }: Tensor): Matrix {
    return this.grid.axes.map((_, i) => components.slice(i * this.dimension, (i + 1) * this.dimension));
  }

  /** A number for each cell, or each face, along an axis. The key must name the function. */
  alongAxis(key: string, axis: number, place: "cells" | "faces", value: (index: number, axis: Axis) => number): Expr {
    return load(this.grid.tables.alongAxis(key, axis, place === "faces", value));
  }

  /** 1 on a side's faces, or in the cells next to them, and 0 elsewhere. */
  indicator(side: Side, place: "cells" | "faces"): Expr {
    const known = this.indicators[place];
    if (!known.has(side)) known.set(side, load(this.grid.tables.indicator(side, place === "faces")));
    return known.get(side) as Expr;
  }

  /** 1 on the faces of some sides of one axis, as one table. */
  onAny(sides: readonly Side[]): Expr {
    if (sides.length < 2) return sides.length === 0 ? ZERO : this.indicator(sides[0], "faces");
    const total = sum(sides.map((side) => this.indicator(side, "faces")));
    if (!this.unions.has(total)) this.unions.set(total, this.fold(total, sides[0].axis));
    return this.unions.get(total) as Expr;
  }

  /** A quantity of the faces, on those of a side, for a kernel that sweeps the cells there. */
  onSide(tensor: Tensor, { axis, end }: Side): Tensor {
    return this.move(tensor, axis, end);
  }

  /** The outward sign at a side, times an expression. */
  outward(side: Side, expr: Expr): Expr {
    return mul(2 * side.end - 1, expr);
  }

  /** The cells; or the faces across an axis; or the cells next to a side. */
  region(location?: Location): Region {
    return regionOf(this.grid, location);
  }

  /** A kernel that assigns tensors. Of a packed one, it assigns the free components. */
  kernel(
    location: Location,
    assignments: readonly (readonly [target: Tensor, value: Tensor])[],
    more: readonly Output[] = [],
  ): Sweep {
    const outputs = assignments.flatMap(([target, value]) =>
      target.components
        .map((entry, c) => ({ target: entry, value: value.components[c] }))
        .filter((output, c) => accessOf(output.target) && target.components.indexOf(output.target) === c),
    );
    const facesAcross = location.patches ? undefined : location.axis;
    return { region: this.region(location), outputs: [...outputs, ...more], facesAcross };
  }
}

/** Places next to a side, as seen from a kernel that sweeps the cells there. */
export function placesAt(side: Side): { face: number; cell(depth: number): number; innerFace(depth: number): number } {
  const inward = side.end === 0 ? 1 : -1;
  return {
    face: faceAt(side.end),
    cell: (depth) => cellAt(inward * depth),
    innerFace: (depth) => faceAt(side.end + inward * depth),
  };
}

/** first + sum of w (value - first): a weighted mean that leaves equal values exactly as they are. */
export function blend(values: readonly Tensor[], weights: readonly Operand[], first: Tensor = values[0]): Tensor {
  return tensors.sum([first, ...values.map((value, i) => tensors.scale(tensors.sub(value, first), weights[i]))]);
}

import { FluxfoldError, short } from "@fluxfold/errors";
import {
  compile,
  constant,
  type Expr,
  leavesOf,
  type NumericFunction,
  numericValue,
  substitute,
  variable,
} from "@fluxfold/symbolic";
import { faceArea, volume } from "./boxes.js";
import { ChartForms, type Matrix, transpose } from "./chart-forms.js";
import type { Box } from "./gauss.js";
import type { NodeBlock } from "./node-block.js";
import { multiplyMatrices, transformComponents } from "./numeric.js";
import { propagatorOf } from "./propagator.js";

/** The bases in which components can be given. Fields hold them in the orthonormal `frame`. */
export const BASES = ["frame", "contravariant", "covariant", "cartesian"] as const;
/** What components refer to: the orthonormal frame, Cartesian axes, or the coordinates with upper or lower indices. */
export type Basis = (typeof BASES)[number];

/** The time in every formula. */
export const TIME = variable("t");

/** Curvature at a point, in coordinate components. */
export interface Curvature {
  /** R^a_bcd. */
  readonly riemann: number[][][][];
  /** R_bd = R^a_bad. */
  readonly ricci: number[][];
  /** Twice the Gaussian curvature, on a surface. */
  readonly scalar: number;
}

/** The coordinates of a point in the chart's order; and then its panel, if the chart has several. */
export type Point = readonly number[];

/** What a chart is made of. */
export interface ChartParts {
  readonly name: string;
  readonly names: readonly string[];
  /** The variable of each coordinate, and then that of the panel's number. */
  readonly variables: readonly Expr[];
  readonly source: { readonly embedding: readonly Expr[] } | { readonly metric: Matrix };
  readonly panels?: number;
  /** For an embedding that is a function, the relative error of its derivatives. */
  readonly accuracy?: number;
  /** The whole range of each coordinate that has one. */
  readonly ranges?: readonly (readonly [number, number] | undefined)[];
  /** Whether the chart says that the two ends of that range are the same place. */
  readonly periodic?: readonly (boolean | undefined)[];
  readonly sample?: readonly (readonly [number, number] | undefined)[];
  /** For a chart that is made from a mesh, the most cells along each axis, and the cell counts of each block. */
  readonly cells?: readonly number[];
  readonly panelCells?: readonly (readonly number[])[];
  readonly blocks?: readonly NodeBlock[];
  /** For a chart that moves, the time of the points that name none. */
  readonly time?: number;
}

const rows = (flat: ArrayLike<number>, n: number): number[][] =>
  Array.from({ length: n }, (_, i) => Array.from(flat).slice(i * n, (i + 1) * n));

/**
 * A coordinate system, with all the geometry that follows from it. A point lists its coordinates in the chart's order;
 * on a chart of several panels, the panel's number comes after them. Matrices are lists of rows.
 */
export class Chart {
  /** Its name in messages and files. */
  readonly name: string;
  /** The names of its coordinates. */
  readonly coordinates: readonly string[];
  /** The number of its coordinates. */
  readonly dimension: number;
  /** The number of its panels, or of a mesh's blocks. Most charts have one. */
  readonly panels: number;
  /** The number of Cartesian coordinates; 0 for a chart known only by its metric. */
  readonly spaceDimension: number;
  /** The relative error of its metric: 0 for formulas and meshes, and what differences were measured to leave for a function. */
  readonly accuracy: number;
  /** Whether its formulas hold `t`. */
  readonly moves: boolean;
  /** The time at which it is taken. That of a chart at rest is 0. */
  readonly time: number;
  /** @internal */
  readonly embedding?: readonly Expr[];
  /** @internal The entries of its embedding, or of its metric. */
  readonly formulas: readonly Expr[];
  private ownForms?: ChartForms;

  constructor(
    /** @internal */
    readonly parts: ChartParts,
  ) {
    this.name = parts.name;
    this.coordinates = parts.names;
    this.dimension = parts.names.length;
    this.panels = parts.panels ?? 1;
    this.accuracy = parts.accuracy ?? 0;
    this.embedding = "embedding" in parts.source ? parts.source.embedding : undefined;
    this.spaceDimension = this.embedding?.length ?? 0;
    this.formulas = "embedding" in parts.source ? parts.source.embedding : parts.source.metric.flat();
    this.moves = leavesOf(this.formulas).includes(TIME);
    this.time = parts.time ?? 0;
  }

  /** The chart as it is at a time. */
  at(time: number): Chart {
    if (!this.moves || time === this.time) return this;
    const chart = new Chart({ ...this.parts, time });
    chart.ownForms = this.forms;
    return chart;
  }

  /** @internal A chart at rest, with the shape that this one has at a time. */
  heldAt(time: number): Chart {
    if (!this.moves) return this;
    const { source } = this.parts;
    const atTime = substitute((leaf) => (leaf === TIME ? constant(time) : undefined));
    const held = (formulas: readonly Expr[]): Expr[] => formulas.map((formula) => atTime(formula));
    const still = "embedding" in source ? { embedding: held(source.embedding) } : { metric: source.metric.map(held) };
    return new Chart({ ...this.parts, source: still, time: undefined });
  }

  /** @internal The same geometry as formulas. */
  get forms(): ChartForms {
    this.ownForms ??= new ChartForms(this.parts.variables.slice(0, -1), this.parts.source);
    return this.ownForms;
  }

  /** Whether the chart fills a region of ordinary space, so that Cartesian totals of vectors exist. */
  get isEuclidean(): boolean {
    return this.spaceDimension === this.dimension;
  }

  /** @internal Compiles formulas into a function of the coordinates, the panel and the time. That is the chart's, if a point has none. */
  compile(formulas: readonly Expr[]): NumericFunction {
    const values = compile(formulas, [...this.parts.variables, TIME]);
    if (!this.moves) return values;
    const whole = new Float64Array(this.dimension + 2).fill(this.time);
    return (point) => {
      if (point.length >= whole.length) return values(point);
      for (let i = 0; i <= this.dimension; i++) whole[i] = point[i] ?? 0;
      return values(whole);
    };
  }

  /** A point as text, such as "r = 1, phi = 0.5". */
  describePoint(point: ArrayLike<number>): string {
    const text = this.coordinates.map((name, axis) => `${name} = ${short(point[axis])}`).join(", ");
    return this.panels > 1 ? `${text} ${this.parts.cells ? "in block" : "on panel"} ${point[this.dimension]}` : text;
  }

  private inputs(point: Point): number[] {
    if (point.length < this.dimension || point.length > this.dimension + Number(this.panels > 1)) {
      throw new FluxfoldError(`a point needs the coordinates ${this.coordinates.join(", ")}; this has ${point.length}`);
    }
    return [...point, 0].slice(0, this.dimension + 1);
  }

  private valuesAt(point: Point): (expr: Expr) => number {
    const inputs = this.inputs(point);
    return numericValue((leaf) => (leaf === TIME ? this.time : inputs[this.parts.variables.indexOf(leaf)]));
  }

  private matrixAt(matrix: Matrix, point: Point): number[][] {
    const value = this.valuesAt(point);
    return matrix.map((row) => row.map((entry) => value(entry)));
  }

  private embedded<T>(form: T | undefined): T {
    if (form) return form;
    throw new FluxfoldError("this chart has only a metric; Cartesian positions and components need an embedding");
  }

  /** @internal The matrix that turns components in `basis` into frame components. */
  toFrame(basis: Exclude<Basis, "frame">): Matrix {
    const { tangents, duals, frame } = this.forms;
    return transpose(basis === "contravariant" ? tangents : basis === "covariant" ? duals : this.embedded(frame));
  }

  /** Cartesian coordinates. */
  position(point: Point): number[] {
    return this.matrixAt([this.embedded(this.embedding)], point)[0];
  }

  /** Derivatives of the Cartesian coordinates (rows) along the chart's (columns). */
  jacobian(point: Point): number[][] {
    return this.matrixAt(this.embedded(this.forms.jacobian), point);
  }

  /** The metric g_ab. */
  metric(point: Point): number[][] {
    return this.matrixAt(this.forms.metric, point);
  }

  /** The inverse metric g^ab. */
  inverseMetric(point: Point): number[][] {
    return this.matrixAt(this.forms.inverseMetric, point);
  }

  /** The unit vectors of the orthonormal frame, one to a row, in the components of `basis`. */
  frame(point: Point, basis: Exclude<Basis, "frame"> = this.embedding ? "cartesian" : "contravariant"): number[][] {
    const dual = { contravariant: "covariant", covariant: "contravariant", cartesian: "cartesian" } as const;
    return this.matrixAt(this.toFrame(dual[basis]), point);
  }

  /** The Christoffel symbols, with the upper index first. */
  christoffel(point: Point): number[][][] {
    return this.forms.christoffel.map((matrix) => this.matrixAt(matrix, point));
  }

  /** The Riemann and Ricci tensors and the scalar curvature. */
  curvature(point: Point): Curvature {
    const value = this.valuesAt(point);
    const each = <T>(entry: (index: number) => T): T[] => this.coordinates.map((_, index) => entry(index));
    return {
      riemann: each((a) => each((b) => each((c) => each((d) => value(this.forms.riemann(a, b, c, d)))))),
      ricci: this.matrixAt(this.forms.ricci, point),
      scalar: value(this.forms.scalarCurvature),
    };
  }

  /** The rotation that carries frame components in parallel along straight coordinate segments through the points. */
  propagator(...path: Point[]): number[][] {
    const n = this.dimension;
    const points = path.map((point) => this.inputs(point));
    const steps: Float64Array[] = points.map((point, i) =>
      propagatorOf(this)(points[Math.max(i - 1, 0)], point).slice(),
    );
    return rows(
      steps.reduce((total, step) => multiplyMatrices(step, total, n)),
      n,
    );
  }

  /** Converts the components of a tensor of any rank, listed flat with the last index fastest, between bases. */
  convert(components: readonly number[], options: { rank: number; from: Basis; to: Basis; at: Point }): number[] {
    const { rank, from, to, at } = options;
    const wanted = (from === "cartesian" ? this.embedded(this.embedding).length : this.dimension) ** rank;
    if (components.length !== wanted) {
      throw new FluxfoldError(`a tensor of rank ${rank} has ${wanted} ${from} components, not ${components.length}`);
    }
    const matrices = [
      ...(from === "frame" ? [] : [this.matrixAt(this.toFrame(from), at)]),
      ...(to === "frame" ? [] : [transpose(this.frame(at, to))]),
    ];
    return matrices.reduce((now, m) => transformComponents(now, rank, m.flat(), m.length), [...components]);
  }

  private box(lower: Point, upper: Point): Box {
    const from = this.inputs(lower);
    const to = this.inputs(upper);
    return { point: from.map((q, a) => (q + to[a]) / 2), widths: from.map((q, a) => Math.abs(to[a] - q)) };
  }

  /** The volume of the coordinate box between two corners. */
  volume(lower: Point, upper: Point): number {
    return volume(this, this.box(lower, upper));
  }

  /** The area of the face between two corners, which agree in coordinate number `axis`. */
  faceArea(axis: number, lower: Point, upper: Point): number {
    if (lower[axis] !== upper[axis])
      throw new FluxfoldError(`the corners of a face share their ${this.coordinates[axis]}`);
    return faceArea(this, axis, this.box(lower, upper));
  }
}

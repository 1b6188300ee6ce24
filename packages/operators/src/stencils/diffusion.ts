// The flux k C(grad u), from an energy over half cells. With n_a the unit normal of coordinate a, d_f = |grad q| du/dq on
// a face, and d_a the cell's mean of its two d_f, weighted by the half cells' volumes m_f:
//
//     2 E = sum over half cells of  m_f k_f  C(d_f n_a, d_f n_a)
//         + sum over cells, a != b, of  W k*  C(d_a n_a, d_b n_b)
//
// The flux is the derivative of E, so the operator is self-adjoint if C is. W k* never exceeds what the half cells hold,
// so E is not negative if C is not. Components go between a face and its cells by parallel transport, but along a
// symmetry of the grid as they are, so that a rigid rotation along it has no strain in a half cell.

import { atomsIn, type Diffusion, isFormula, sharesField, switchesWith } from "@fluxfold/forms";
import { covariantGradient, type Tensor, tensors, turn } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import {
  abs,
  add,
  apply,
  constant,
  div,
  type Expr,
  isConstant,
  max,
  min,
  mul,
  neg,
  ONE,
  select,
  sub,
  sum,
  ZERO,
} from "@fluxfold/symbolic";
import { mirror, outwardNormal } from "./boundary-face.js";
import { CellWeights } from "./cell-weights.js";
import type { Context } from "./context.js";
import {
  faceDerivative,
  faceGradient,
  faceValue,
  gradientOf,
  interpolate,
  inverseGap,
  profileDifference,
  storedOnFaces,
  symmetricDerivative,
} from "./differences.js";
import { cellAt, faceAt, type Geometry, unitNormal } from "./geometry.js";
import { missedDerivative } from "./given-slope.js";
import { dirichletWeight, halfCellMean } from "./half-cell.js";
import { firstCell, levelDistance, levelValue, zeroDerivative } from "./level.js";
import { packingFor } from "./packing.js";
import { opposite, untwisted } from "./seams.js";
import type { Step } from "./steps.js";
import { type Arrays, boundariesOf, type FirstCell, linkSteps, outerSides, Stored } from "./stored.js";
import { type AdjointBoundaryFlux, throughFaceValue } from "./transposes.js";

/** A quantity of a cell as its lower and its upper half give it to their faces across an axis. */
interface Halves {
  readonly axis: number;
  readonly values: readonly [lower: Tensor, upper: Tensor];
}

/** Such quantities on the faces, by the transpose of the cells' means. One sweep stores them all. */
function toFaces(arrays: Arrays, quantities: readonly Halves[]): Tensor[] {
  const { geometry, grid, producers } = arrays;
  const assignments: [Tensor, Tensor][] = [];
  const results = quantities.map(({ axis, values }) => {
    const { rank } = values[0];
    const isSame = tensors.isZero(tensors.sub(...values));
    if (isSame && values[0].components.every(isConstant)) return values[0];
    const stores = values.slice(Number(isSame)).map(() => geometry.store(rank, 1, packingFor(values)));
    const halves = [stores[0], stores[stores.length - 1]].map((store) => geometry.read(store, rank));
    // A face on a side has only the one half cell.
    const ghost = (side: Side): Step =>
      geometry.kernel(side, [[geometry.move(halves[1 - side.end], axis, 2 * side.end - 1), halves[side.end]]]);
    const ghosts = outerSides(geometry, axis).map(ghost);
    for (const [end, store] of stores.entries()) {
      const links = linkSteps(grid, store, rank, axis, grid.order / 2);
      assignments.push([halves[end], values[end]]);
      producers.set(store, { body: () => body, links: () => links, ghosts: () => ghosts });
    }
    const offsets = Array.from({ length: grid.order }, (_, k) => k - grid.order / 2);
    const cells = offsets.map((offset) => geometry.move(halves[Number(offset < 0)], axis, offset));
    const isZero = (c: number): boolean => values.every(({ components }) => components[c] === ZERO);
    return tensors.map(interpolate(geometry, cells, axis, -1), (entry, c) => (isZero(c) ? ZERO : entry));
  });
  const body: Step[] = [geometry.kernel({}, assignments)];
  return results;
}

/** The gradient on a side's faces, from a face value and the first cell. Its geometry is the face's. */
export function halfCellGradient(geometry: Geometry, side: Side, face: Tensor, first: FirstCell): Tensor {
  const { axis, end } = side;
  const toFaces = (tensor: Tensor): Tensor => geometry.move(tensor, axis, -end);
  const step = mul(levelDistance(geometry, side), geometry.shift(geometry.steepness(axis), axis, end));
  const across = tensors.scale(tensors.sub(face, first.value), geometry.outward(side, div(1, step)));
  const gradient = gradientOf(geometry, { axis }, (along) => toFaces(along === axis ? across : first.slope(along)));
  return geometry.onSide(gradient, side);
}

export class DiffusiveFlux {
  /** What symmetric axes add in each cell. */
  readonly centre: Tensor;
  private readonly geometry: Geometry;
  /** k. */
  private readonly factor: Tensor;
  private readonly bulk: Expr;
  private readonly weights: CellWeights;
  private readonly crossFluxes: ReadonlyMap<number, Tensor>;
  private readonly normalFluxes = new Map<number, Tensor>();
  private cellFactor?: Stored;
  private fluxBeyond?: (side: Side) => Tensor;

  constructor(
    private readonly context: Context,
    private readonly diffusion: Diffusion,
    private readonly stored: Stored,
    private readonly atFaces: (value: Tensor, axis: number) => Tensor,
  ) {
    const { geometry, grid } = context;
    this.geometry = geometry;
    this.factor = tensors.of(diffusion.factor);
    this.weights = CellWeights.of(geometry);
    this.bulk = this.bulkModulus();
    const means = new Map<number, Tensor>();
    const mean = (axis: number): Tensor => {
      if (!means.has(axis)) means.set(axis, this.meanDerivative(axis));
      return means.get(axis) as Tensor;
    };
    const cross = grid.axes.map((_, axis) => this.crossFlux(axis, mean));
    const half = (axis: number, end: number): Tensor =>
      tensors.isZero(cross[axis])
        ? cross[axis]
        : tensors.scale(this.toFace(cross[axis], axis, end), this.weights.tilt(axis, end));
    const onFaces = toFaces(
      context,
      grid.resolved.map((axis) => ({ axis, values: [half(axis, 0), half(axis, 1)] })),
    );
    this.crossFluxes = new Map(grid.resolved.map((axis, n) => [axis, onFaces[n]]));
    const zero = tensors.scale(stored.values, 0);
    const symmetric = grid.axes.flatMap(({ symmetric }, s) => (symmetric && stored.rank > 0 ? [s] : []));
    this.centre = tensors.sum([zero, ...symmetric.map((s) => this.symmetricTerm(s, mean(s), cross[s]))]);
  }

  private isCarried(axis: number): boolean {
    return this.geometry.grid.order === 2 && !this.geometry.grid.invariant[axis];
  }

  private toFace(tensor: Tensor, axis: number, end: number): Tensor {
    return this.isCarried(axis) ? this.geometry.carry(tensor, axis, cellAt(0), faceAt(end)) : tensor;
  }

  private toCell(tensor: Tensor, axis: number, end: number): Tensor {
    return this.isCarried(axis) ? this.geometry.carry(tensor, axis, faceAt(end), cellAt(0)) : tensor;
  }

  /** C(gradient), with the coefficients that `coefficient` gives. */
  private law(gradient: Tensor, coefficient = (value: Tensor): Tensor => this.context.atCells(value)): Tensor {
    return this.diffusion.anisotropy?.(gradient, coefficient) ?? gradient;
  }

  /**
   * The part of an elastic C that is taken at the cells alone: its bulk modulus, beyond twice its shear modulus. In both halves
   * of a cell, a large one would forbid more motions than incompressibility does, and the body would lock.
   */
  private bulkModulus(): Expr {
    const { dimension: n, grid } = this.geometry;
    if (this.stored.rank !== 1 || !this.diffusion.anisotropy || n === 1 || grid.order > 2) return ZERO;
    const entry = (row: number, column: number): Expr =>
      this.law(tensors.map(tensors.zero(2, n), (_, c) => constant(Number(c === column)))).components[row];
    const indices = [...Array(n * n).keys()];
    const diagonal = indices.filter((c) => c % (n + 1) === 0);
    const bulk = diagonal.flatMap((row) => diagonal.map((column) => entry(row, column))).reduce(min);
    const shear = indices
      .filter((c) => !diagonal.includes(c))
      .map((c) => entry(c, c))
      .reduce(min);
    return select(apply("less", 0, shear), max(sub(bulk, mul(2, shear)), 0), 0);
  }

  /** n_a . C(d n_a) for that part. */
  private bulkBlock(axis: number, d: Tensor): Tensor {
    if (this.bulk === ZERO) return tensors.scale(d, 0);
    const normal = this.geometry.normal(axis, {});
    return tensors.outer(tensors.scale(tensors.dot(d, normal), this.bulk), normal);
  }

  /** The same for the rest of C, which each half cell has. */
  private halfCellBlock(axis: number, d: Tensor): Tensor {
    return tensors.sub(this.block(axis, axis, d), this.bulkBlock(axis, d));
  }

  /** n_a . C(d n_b) at the cells. */
  private block(a: number, b: number, d: Tensor): Tensor {
    if (a === b && !this.diffusion.anisotropy) return d;
    if (!this.diffusion.anisotropy) return tensors.scale(d, this.weights.cosine(a, b));
    const [normalA, normalB] = [a, b].map((axis) => this.geometry.normal(axis, {}));
    return tensors.dot(this.law(tensors.outer(d, normalB)), normalA);
  }

  /** A seam's face value is extrapolated along it, which can carry a rough k past zero. The energy must keep its sign. */
  private withSignOfCells(k: Expr, axis: number): Expr {
    const { geometry, context, factor } = this;
    const seams = outerSides(geometry, axis).filter((side) => side.kind === "seam");
    if (isFormula(factor) || seams.length === 0) return k;
    const [own] = context.atCells(factor).components;
    const inside = seams.reduce(
      (value, side) => select(geometry.indicator(side, "faces"), geometry.shift(own, axis, -side.end), value),
      k,
    );
    return select(apply("less", mul(k, inside), 0), 0, k);
  }

  private factorOn(axis: number): Expr {
    const { factor, operand } = this.diffusion;
    const middle = this.withSignOfCells(this.atFaces(this.factor, axis).components[0], axis);
    if (this.geometry.grid.order > 2 || !switchesWith(factor, operand)) return middle;
    // A k with a threshold in u can be zero at the mean of two cells though one is past it, and a front would stall there.
    // Simpson's rule takes k from centre to centre.
    this.cellFactor ??= Stored.of(this.context, this.context.atCells(this.factor), { closure: zeroDerivative });
    const [ends] = faceValue(this.geometry, this.cellFactor.values, axis).components;
    const onSide = boundariesOf(this.geometry, axis).map((side) => this.geometry.indicator(side, "faces"));
    return select(sum(onSide), middle, add(mul(2 / 3, middle), mul(1 / 3, ends)));
  }

  /** d_f. */
  private derivative(axis: number): Tensor {
    const { geometry, stored } = this;
    const { merging } = this.context.scheme;
    const whole =
      merging?.derivative(this.diffusion.operand, stored, axis) ?? faceDerivative(geometry, stored.values, axis);
    return tensors.scale(
      tensors.sub(whole, tensors.scale(profileDifference(stored, axis), inverseGap(geometry, axis))),
      mul(geometry.steepness(axis), this.chordFactor(axis)),
    );
  }

  /** Round a ring, a strain is taken over the chord between two centres, and not the arc. A rigid rotation then has none. */
  private chordFactor(axis: number): Expr {
    const { geometry, stored, diffusion } = this;
    const { axes, invariant, chart, order } = geometry.grid;
    const { periodic, uniform, widths } = axes[axis];
    if (stored.rank !== 1 || !diffusion.anisotropy || order > 2 || !(periodic && uniform && invariant[axis]))
      return ONE;
    const turning = tensors.norm({ rank: 2, components: chart.forms.connection[axis].flat() });
    const half = min(max(mul(turning, widths[0] / Math.sqrt(8)), 1e-9), 1);
    return geometry.intrinsic(tensors.of(div(half, apply("sin", half))), { axis }).components[0];
  }

  /** d_a. */
  private meanDerivative(axis: number): Tensor {
    const { geometry, weights } = this;
    const { grid } = geometry;
    if (grid.axes[axis].symmetric)
      return tensors.scale(symmetricDerivative(geometry, this.stored.values, axis, {}), geometry.steepness(axis, {}));
    const d = this.derivative(axis);
    if (grid.order === 2) {
      const [lower, upper] = [0, 1].map((end) => this.toCell(geometry.move(d, axis, end), axis, end));
      return tensors.add(upper, tensors.scale(tensors.sub(lower, upper), weights.lowerWeight(axis)));
    }
    const reach = grid.order / 2 - 1;
    const gap = geometry.alongAxis("gap", axis, "faces", (i) => grid.axes[axis].gaps[i]);
    const amounts = storedOnFaces(this.context, tensors.scale(d, mul(gap, weights.section(axis, 0))), axis, reach);
    const parts = geometry.rules.faceValue.map((w, k) => tensors.scale(geometry.move(amounts, axis, k - reach), w));
    return tensors.scale(tensors.sum(parts), geometry.inverseVolume);
  }

  /** k*: of the harmonic means of k over a cell's two faces along each axis, the one nearest to zero. */
  private crossFactor(): Expr {
    const { geometry, context } = this;
    const { grid } = geometry;
    const [own] = context.atCells(this.factor).components;
    if (grid.order > 2 || grid.resolved.every((axis) => this.factorOn(axis) === own)) return own;
    const means = grid.axes.map(({ symmetric }, axis) => {
      if (symmetric) return abs(own);
      const lower = abs(this.factorOn(axis));
      const upper = geometry.shift(lower, axis, 1);
      const divisor = add(lower, mul(this.weights.lowerWeight(axis), sub(upper, lower)));
      return select(divisor, div(mul(lower, upper), divisor), 0);
    });
    const least = means.reduce(min);
    return select(apply("less", own, 0), neg(least), least);
  }

  /** At the cells, the flux along a normal that the derivatives along the other coordinates drive. */
  private crossFlux(axis: number, mean: (axis: number) => Tensor): Tensor {
    const { values, rank } = this.stored;
    const { axes } = this.geometry.grid;
    const matters = (a: number): boolean => rank > 0 || !axes[a].symmetric;
    const isCollocated = this.geometry.grid.order > 2 && this.diffusion.anisotropy && !axes[axis].symmetric;
    const others = [...axes.keys()].filter(
      (b) =>
        (b !== axis || isCollocated) && matters(axis) && matters(b) && !tensors.isZero(this.block(axis, b, values)),
    );
    if (others.length === 0 && this.bulk === ZERO) return tensors.scale(values, 0);
    const flux = tensors.sum([this.bulkBlock(axis, mean(axis)), ...others.map((b) => this.block(axis, b, mean(b)))]);
    return tensors.scale(flux, mul(this.crossFactor(), this.weights.crossWeight(axis)));
  }

  /** The transpose of the derivative along a symmetric axis, applied to the flux along it. */
  private symmetricTerm(axis: number, d: Tensor, cross: Tensor): Tensor {
    const { geometry } = this;
    const [k] = this.context.atCells(this.factor).components;
    const flux = tensors.add(tensors.scale(this.halfCellBlock(axis, d), k), cross);
    const weight = mul(this.weights.midpoint, geometry.steepness(axis, {}));
    return tensors.scale(symmetricDerivative(geometry, flux, axis, {}), weight);
  }

  /**
   * Above order 2, all of an anisotropic energy is taken at the cells, which keeps its sign but misses the shortest waves.
   * They get C(B d_f n, B d_f n) on the faces, with B a power of the second difference that is below the truncation error.
   */
  private shortWaveFlux(axis: number, d: Tensor): Tensor {
    const { geometry, context } = this;
    const { order, axes } = geometry.grid;
    const weights = order === 4 ? [-1 / 4, 1 / 2, -1 / 4] : [1 / 16, -1 / 4, 3 / 8, -1 / 4, 1 / 16];
    const reach = weights.length >> 1;
    const filter = (value: Tensor): Tensor => {
      const values = storedOnFaces(context, value, axis, reach);
      return tensors.sum(weights.map((weight, k) => tensors.scale(geometry.move(values, axis, k - reach), weight)));
    };
    const normal = geometry.normal(axis);
    const flux = this.law(tensors.outer(filter(d), normal), (value) => this.atFaces(value, axis));
    const gap = geometry.alongAxis("gap", axis, "faces", (i) => axes[axis].gaps[i]);
    const volume = mul(gap, this.weights.section(axis, 0));
    return tensors.scale(filter(tensors.scale(tensors.dot(flux, normal), volume)), div(1, volume));
  }

  /** n . C(d_f n) on the faces, where C is the mean of the two cells'. */
  private normalFlux(axis: number): Tensor {
    const create = (): Tensor => {
      const { geometry } = this;
      const d = this.derivative(axis);
      if (!this.diffusion.anisotropy) return d;
      if (geometry.grid.order > 2) return this.shortWaveFlux(axis, d);
      const unit = (c: number): Tensor => tensors.map(d, (_, k) => constant(Number(k === c)));
      const [lower, upper] = [0, 1].map((end) =>
        d.components.flatMap(
          (_, c) => this.toFace(this.halfCellBlock(axis, this.toCell(unit(c), axis, end)), axis, end).components,
        ),
      );
      // Equal entries of the matrix share an array.
      const firsts = lower.map((_, n) => lower.findIndex((entry, k) => entry === lower[n] && upper[k] === upper[n]));
      const distinct = [...new Set(firsts)];
      const means = toFaces(
        this.context,
        distinct.map((n) => ({ axis, values: [tensors.of(lower[n]), tensors.of(upper[n])] })),
      );
      const entry = (row: number, column: number): Expr =>
        means[distinct.indexOf(firsts[column * d.components.length + row])].components[0];
      return tensors.map(d, (_, row) => sum(d.components.map((value, column) => mul(entry(row, column), value))));
    };
    if (!this.normalFluxes.has(axis)) this.normalFluxes.set(axis, create());
    return this.normalFluxes.get(axis) as Tensor;
  }

  get hasCrossTerms(): boolean {
    return [...this.crossFluxes.values()].some((flux) => !tensors.isZero(flux));
  }

  /** What crosses each face in the direction of its axis. */
  across(axis: number): Tensor {
    const normal = tensors.scale(this.normalFlux(axis), this.factorOn(axis));
    return tensors.scale(
      tensors.add(normal, this.crossFluxes.get(axis) as Tensor),
      mul(this.geometry.area(axis), this.chordFactor(axis)),
    );
  }

  private out(side: Side, flux: Tensor): Tensor {
    return tensors.scale(this.geometry.onSide(flux, side), 2 * side.end - 1);
  }

  /** The flux out through a face that a gradient there drives, with coefficients at the face or at the first cell. */
  private fluxOf(side: Side, gradient: Tensor, normal: Tensor, coefficient: (value: Tensor) => Tensor): Tensor {
    const [k] = coefficient(this.factor).components;
    const area = this.geometry.shift(this.geometry.area(side.axis), side.axis, side.end);
    return tensors.scale(tensors.dot(this.law(gradient, coefficient), normal), mul(k, area));
  }

  private faceValue(side: Side): Tensor {
    return this.geometry.onSide(faceValue(this.geometry, this.stored.values, side.axis), side);
  }

  /**
   * The part of the gradient that lies along a side. At a mirror u = R u, so the odd part of its derivative is (dR) u/2,
   * which comes from the side's curvature alone.
   */
  private gradientAlong(side: Side, normal: Tensor): Tensor {
    const { geometry, stored } = this;
    const { grid, dimension } = geometry;
    const tangential = (tensor: Tensor, n: Tensor): Tensor =>
      tensors.sub(tensor, tensors.outer(tensors.dot(tensor, n), n));
    const gradient = tangential(geometry.onSide(faceGradient(stored, side.axis), side), normal);
    if (stored.closure(side)?.outside !== "mirror" || stored.rank === 0) return gradient;
    const formula = unitNormal(grid, side.axis);
    const { range } = grid.axes[side.axis];
    const unit = div(tensors.norm(tensors.vector(grid.chart.forms.duals[side.axis])), range[1] - range[0]);
    const curvature = tangential(covariantGradient(grid.chart.forms, formula), formula);
    const shape = this.out(side, geometry.intrinsic(curvature, { axis: side.axis }, unit));
    const parts = grid.axes.map((_, c) => {
      const direction = tensors.part(tensors.identity(dimension), c);
      const slope = tensors.dot(gradient, direction);
      const tilt = tensors.outer(tensors.dot(shape, direction), normal);
      const odd = turn(this.faceValue(side), geometry.matrixOf(tensors.sub(tilt, tensors.transpose(tilt))));
      return tensors.outer(tensors.add(tensors.scale(tensors.add(slope, mirror(slope, normal)), 0.5), odd), direction);
    });
    return tangential(tensors.sum(parts), normal);
  }

  /** The flux out through a boundary's faces that its condition implies. */
  private impliedFlux(side: Side, isSolved: boolean): Tensor {
    const { geometry, stored } = this;
    if (isSolved) {
      const gradient = halfCellGradient(geometry, side, this.faceValue(side), firstCell(stored, side));
      return this.fluxOf(side, gradient, this.out(side, geometry.normal(side.axis)), (value) =>
        this.context.atCells(value),
      );
    }
    const rise = tensors.sub(this.faceValue(side), levelValue(stored, side));
    const derivative = tensors.scale(rise, div(1, levelDistance(geometry, side)));
    if (!this.diffusion.anisotropy) {
      const conductance = mul(this.factorOn(side.axis), geometry.area(side.axis));
      return tensors.scale(derivative, geometry.shift(conductance, side.axis, side.end));
    }
    const normal = outwardNormal(geometry, side);
    const gradient = tensors.add(tensors.outer(derivative, normal), this.gradientAlong(side, normal));
    return this.fluxOf(side, gradient, normal, (value) => geometry.onSide(this.atFaces(value, side.axis), side));
  }

  /** Where the face value only continues the cells inside, there is no energy to keep, and the face rule gives the flux. */
  private continuedFlux(side: Side): Tensor {
    const { geometry } = this;
    const gradient = geometry.onSide(faceGradient(this.stored, side.axis), side);
    const coefficient = (value: Tensor): Tensor => geometry.onSide(this.atFaces(value, side.axis), side);
    return this.fluxOf(side, gradient, this.out(side, geometry.normal(side.axis)), coefficient);
  }

  /** A k that depends on u may vanish or saturate at a given value. The flux takes its mean over the half cell. */
  private fromHalfCellFactor(side: Side): Tensor | undefined {
    const { factor } = this;
    const { operand } = this.diffusion;
    const follows = atomsIn(factor).some(
      ({ derivatives, symbols }) => derivatives === 0 && sharesField(symbols, operand),
    );
    const weight = follows ? dirichletWeight(this.context, operand, side) : ZERO;
    if (weight === ZERO) return undefined;
    const { geometry } = this;
    const [mean] = halfCellMean(this.context, factor, side).components;
    const excess = sub(mean, geometry.shift(this.factorOn(side.axis), side.axis, side.end));
    return tensors.scale(
      this.out(side, tensors.scale(this.normalFlux(side.axis), geometry.area(side.axis))),
      mul(weight, excess),
    );
  }

  /** What the first cell's cross terms miss of the flux out through a side on which the value is given. */
  private fromGivenSlope(side: Side): Tensor | undefined {
    const { geometry, stored } = this;
    const closure = stored.closure(side);
    const applies =
      this.hasCrossTerms && !this.diffusion.anisotropy && !this.diffusion.less && geometry.grid.order === 2;
    if (!applies || closure?.outside !== "value") return undefined;
    const conductance = geometry.shift(mul(this.factorOn(side.axis), geometry.area(side.axis)), side.axis, side.end);
    const derivative = missedDerivative(this.context, side, closure.faceValue(stored));
    return tensors.scale(derivative, geometry.outward(side, conductance));
  }

  /**
   * The face value on a side is L u plus data, and the energy's flux F there need not be the flux F* that the condition
   * implies, or that leaves the block beyond a seam. So L'(F* - F) is added as an adjoint boundary flux.
   */
  private fromMismatch(side: Side, isClosed: boolean): AdjointBoundaryFlux {
    const own = (at: Side): Tensor => this.out(at, this.across(at.axis));
    if (side.kind === "seam") {
      this.fluxBeyond ??= opposite(this.context, this.stored.rank, own);
      const mismatch = tensors.scale(tensors.add(own(side), untwisted(this.context)(side, this.fluxBeyond(side))), -1);
      return throughFaceValue(this.stored, side, () => mismatch);
    }

    if (!this.hasCrossTerms && (isClosed || !this.diffusion.anisotropy)) return {};
    const isSolved = isClosed || this.stored.closure(side)?.isSolved === true;
    const boundaryFlux = throughFaceValue(this.stored, side, () =>
      tensors.sub(this.impliedFlux(side, isSolved), own(side)),
    );
    if (isClosed) return { alongSide: boundaryFlux.alongSide };
    const isContinued = tensors.isZero(boundaryFlux.outward as Tensor) && !this.stored.closure(side)?.outside;
    return isContinued && !isSolved ? { outward: tensors.sub(this.continuedFlux(side), own(side)) } : boundaryFlux;
  }

  /** What a side adds to the energy's fluxes. */
  boundaryFlux(side: Side, isClosed: boolean): AdjointBoundaryFlux {
    const boundaryFlux = this.fromMismatch(side, isClosed);
    if (isClosed || side.kind === "seam") return boundaryFlux;
    const outward = [boundaryFlux.outward, this.fromGivenSlope(side), this.fromHalfCellFactor(side)].filter(
      (flux) => flux !== undefined,
    );
    return outward.length > 0 ? { ...boundaryFlux, outward: tensors.sum(outward) } : boundaryFlux;
  }
}

// The energy of a diffusion at order 2, where each half of a cell has the derivative across its face.

import { switchesWith } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import {
  abs,
  add,
  apply,
  constant,
  div,
  type Expr,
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
import { CellWeights } from "../../discrete/cell-weights.js";
import { faceValue } from "../../discrete/differences.js";
import { cellAt, faceAt } from "../../discrete/geometry.js";
import { toFaces } from "../../discrete/halves.js";
import { zeroDerivative } from "../../discrete/level.js";
import type { AtFaces } from "../../discrete/located.js";
import { overCell } from "../../discrete/stencil.js";
import { boundariesOf, Stored } from "../../discrete/stored.js";
import { Energy } from "./energy.js";

export class HalfCellEnergy extends Energy {
  private readonly weights = CellWeights.of(this.geometry);
  private readonly bulk = this.bulkModulus();
  /** It leaves components as they are along the grid's symmetries. */
  private readonly carrier = this.geometry.withoutCarryAlong(
    this.geometry.grid.resolved.filter((axis) => this.geometry.grid.invariant[axis]),
  );
  private cellFactor?: Stored;

  /**
   * The part of an elastic C that is taken at the cells alone: its bulk modulus, beyond twice its shear modulus. In both halves
   * of a cell, a large one would forbid more motions than incompressibility does, and the body would lock.
   */
  private bulkModulus(): Expr {
    const n = this.geometry.dimension;
    if (this.stored.rank !== 1 || !this.diffusion.anisotropy || n === 1) return ZERO;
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

  protected ownBlock(axis: number, mean: () => Tensor): Tensor {
    if (this.bulk === ZERO) return tensors.scale(this.stored.values, 0);
    const normal = this.geometry.normal(axis, {});
    return tensors.outer(tensors.scale(tensors.dot(mean(), normal), this.bulk), normal);
  }

  /**
   * A k with a threshold in u can be zero at the mean of two cells though one is past it, and a front would stall there.
   * Simpson's rule then takes k from centre to centre.
   */
  override factorOn(axis: number): Expr {
    const { geometry, context, diffusion } = this;
    const middle = super.factorOn(axis);
    if (!switchesWith(diffusion.factor, diffusion.operand)) return middle;
    this.cellFactor ??= Stored.of(context, context.atCells(this.factor), { closure: zeroDerivative });
    const [ends] = faceValue(geometry, this.cellFactor.values, axis).components;
    const onSide = boundariesOf(geometry, axis).map((side) => geometry.indicator(side, "faces"));
    return select(sum(onSide), middle, add(mul(2 / 3, middle), mul(1 / 3, ends)));
  }

  /** Round a ring, a strain is taken over the chord between two centres, and not the arc. A rigid rotation then has none. */
  protected override chordFactor(axis: number): Expr {
    const { geometry, stored, diffusion } = this;
    const { axes, invariant, chart } = geometry.grid;
    const { periodic, uniform, widths } = axes[axis];
    if (stored.rank !== 1 || !diffusion.anisotropy || !(periodic && uniform && invariant[axis])) return ONE;
    const turning = tensors.norm({ rank: 2, components: chart.forms.connection[axis].flat() });
    const half = min(max(mul(turning, widths[0] / Math.sqrt(8)), 1e-9), 1);
    return geometry.intrinsic(tensors.of(div(half, apply("sin", half))), { axis }).components[0];
  }

  protected meanOver(d: AtFaces): Tensor {
    const [axis] = d.across;
    return overCell(this.carrier, axis, this.weights.lowerWeight(axis)).transposed(d);
  }

  /** k*: of the harmonic means of k over a cell's two faces along each axis, the one nearest to zero. */
  private leastFactor(): Expr {
    const { geometry, context } = this;
    const { grid } = geometry;
    const [own] = context.atCells(this.factor).components;
    if (grid.resolved.every((axis) => this.factorOn(axis) === own)) return own;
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

  protected crossFactor(axis: number): Expr {
    return mul(this.leastFactor(), this.weights.crossWeight(axis));
  }

  protected inHalf(flux: Tensor, axis: number, end: number): Tensor {
    return tensors.scale(
      this.carrier.carry(flux, axis, cellAt(0), faceAt(end)),
      mul(this.weights.share(axis, end), this.weights.tilt(axis, end)),
    );
  }

  /** C is the mean of the two cells'. */
  protected anisotropicFlux(d: AtFaces): Tensor {
    const [axis] = d.across;
    const inFaceFrame = (value: Tensor, end: number): Tensor => {
      const inCell = this.halfCellBlock(axis, this.carrier.carry(value, axis, faceAt(end), cellAt(0)));
      return tensors.scale(this.carrier.carry(inCell, axis, cellAt(0), faceAt(end)), this.weights.share(axis, end));
    };
    const unit = (c: number): Tensor => tensors.map(d, (_, k) => constant(Number(k === c)));
    const [lower, upper] = [0, 1].map((end) => d.components.flatMap((_, c) => inFaceFrame(unit(c), end).components));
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
  }
}

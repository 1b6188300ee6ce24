// The flux k C(grad u), from an energy over half cells. With n_a the unit normal of coordinate a, d_f = |grad q| du/dq on
// a face, and d_a the cell's mean of its two d_f, weighted by the half cells' volumes m_f:
//
//     2 E = sum over half cells of  m_f k_f  C(d_f n_a, d_f n_a)
//         + sum over cells, a != b, of  W k*  C(d_a n_a, d_b n_b)
//
// The flux is the derivative of E, so the operator is self-adjoint if C is. W k* never exceeds what the half cells hold,
// so E is not negative if C is not. Components go between a face and its cells by parallel transport, but along a
// symmetry of the grid as they are, so that a rigid rotation along it has no strain in a half cell.

import { type Diffusion, isFormula } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { apply, type Expr, mul, ONE, select } from "@fluxfold/symbolic";
import { CellWeights } from "../../discrete/cell-weights.js";
import { faceDerivative, inverseGap, profileDifference, symmetricDerivative } from "../../discrete/differences.js";
import type { Geometry } from "../../discrete/geometry.js";
import { type Halves, toFaces } from "../../discrete/halves.js";
import { type AtFaces, atFaces, scaled } from "../../discrete/located.js";
import { inArray, outerSides, type Stored } from "../../discrete/stored.js";
import type { Context } from "../context.js";

/** What the two ways to sum that energy share. */
export abstract class Energy {
  readonly geometry: Geometry;
  /** k. */
  readonly factor: Tensor;
  private readonly means = new Map<number, Tensor>();
  private readonly normalFluxes = new Map<number, Tensor>();
  private crossFluxes?: ReadonlyMap<number, Tensor>;

  constructor(
    readonly context: Context,
    readonly diffusion: Diffusion,
    readonly stored: Stored,
    readonly atFaces: (value: Tensor, axis: number) => Tensor,
  ) {
    this.geometry = context.geometry;
    this.factor = tensors.of(diffusion.factor);
  }

  /** d_a, along an axis that has cells. */
  protected abstract meanOver(d: AtFaces): Tensor;
  /** n_a . C(d_a n_a) at the cells, for the part of C that is taken there alone. */
  protected abstract ownBlock(axis: number, mean: () => Tensor): Tensor;
  /** W k*, over the weight of the half cells along an axis. */
  protected abstract crossFactor(axis: number): Expr;
  /** A flux at the cells, as their lower (0) or upper (1) halves give it to their faces. */
  protected abstract inHalf(flux: Tensor, axis: number, end: number): Tensor;
  /** n . C(d_f n) on the faces, where C is not the identity, for the rest of C. */
  protected abstract anisotropicFlux(d: AtFaces): Tensor;

  /** C(gradient), with the coefficients that `coefficient` gives. */
  law(gradient: Tensor, coefficient = (value: Tensor): Tensor => this.context.atCells(value)): Tensor {
    return this.diffusion.anisotropy?.(gradient, coefficient) ?? gradient;
  }

  /** n_a . C(d n_b) at the cells. */
  protected block(a: number, b: number, d: Tensor): Tensor {
    if (a === b && !this.diffusion.anisotropy) return d;
    if (!this.diffusion.anisotropy) return tensors.scale(d, CellWeights.of(this.geometry).cosine(a, b));
    const [normalA, normalB] = [a, b].map((axis) => this.geometry.normal(axis, {}));
    return tensors.dot(this.law(tensors.outer(d, normalB)), normalA);
  }

  /** A seam's face value is extrapolated along it, which can carry a rough k past zero. The energy must keep its sign. */
  private withSignOfCells(k: Expr, axis: number): Expr {
    const { geometry, context, factor } = this;
    const seams = outerSides(geometry, axis).filter((side) => side.kind === "seam");
    if (isFormula(factor) || seams.length === 0) return k;
    // In an array of its own, k can be read at an offset without the ghost cells of the fields that it is made of.
    const [own] = inArray(context, context.atCells(factor)).components;
    const inside = seams.reduce(
      (value, side) => select(geometry.indicator(side, "faces"), geometry.shift(own, axis, -side.end), value),
      k,
    );
    return select(apply("less", mul(k, inside), 0), 0, k);
  }

  /** k_f. */
  factorOn(axis: number): Expr {
    return this.withSignOfCells(this.atFaces(this.factor, axis).components[0], axis);
  }

  /** The length of the grid line between two centres, over the distance across which a difference is taken. */
  protected chordFactor(_axis: number): Expr {
    return ONE;
  }

  /** d_f. */
  private derivative(axis: number): AtFaces {
    const { geometry, stored } = this;
    const merged = this.context.scheme.merging?.derivative(this.diffusion.operand, stored, axis);
    const whole = merged ?? faceDerivative(geometry, stored.values, axis);
    const known = tensors.scale(profileDifference(stored, axis), inverseGap(geometry, axis));
    return scaled(atFaces(tensors.sub(whole, known), axis), mul(geometry.steepness(axis), this.chordFactor(axis)));
  }

  /** d_a. */
  private mean(axis: number): Tensor {
    const { geometry, stored, means } = this;
    const create = (): Tensor =>
      geometry.grid.axes[axis].symmetric
        ? tensors.scale(symmetricDerivative(geometry, stored.values, axis, {}), geometry.steepness(axis, {}))
        : this.meanOver(this.derivative(axis));
    if (!means.has(axis)) means.set(axis, create());
    return means.get(axis) as Tensor;
  }

  /** At the cells, the flux along a normal that the cells' own derivatives drive. */
  private crossFlux(axis: number): Tensor {
    const { values, rank } = this.stored;
    const { axes } = this.geometry.grid;
    const matters = (a: number): boolean => rank > 0 || !axes[a].symmetric;
    const others = [...axes.keys()].filter(
      (b) => b !== axis && matters(axis) && matters(b) && !tensors.isZero(this.block(axis, b, values)),
    );
    const own = this.ownBlock(axis, () => this.mean(axis));
    const flux = tensors.sum([own, ...others.map((b) => this.block(axis, b, this.mean(b)))]);
    return tensors.isZero(flux) ? flux : tensors.scale(flux, this.crossFactor(axis));
  }

  /** Those fluxes on the faces. */
  private get crossOnFaces(): ReadonlyMap<number, Tensor> {
    if (this.crossFluxes) return this.crossFluxes;
    const { resolved } = this.geometry.grid;
    const halves = resolved.map((axis): Halves => {
      const flux = this.crossFlux(axis);
      const half = (end: number): Tensor => (tensors.isZero(flux) ? flux : this.inHalf(flux, axis, end));
      return { axis, values: [half(0), half(1)] };
    });
    const onFaces = toFaces(this.context, halves);
    this.crossFluxes = new Map(resolved.map((axis, n) => [axis, onFaces[n]]));
    return this.crossFluxes;
  }

  get hasCrossTerms(): boolean {
    return [...this.crossOnFaces.values()].some((flux) => !tensors.isZero(flux));
  }

  /** n_a . C(d n_a), for the part of C that is not in `ownBlock`. */
  protected halfCellBlock(axis: number, d: Tensor): Tensor {
    return tensors.sub(
      this.block(axis, axis, d),
      this.ownBlock(axis, () => d),
    );
  }

  /** The transpose of the derivative along a symmetric axis, applied to the flux along it. */
  private symmetricTerm(axis: number): Tensor {
    const { geometry } = this;
    const [k] = this.context.atCells(this.factor).components;
    const flux = tensors.add(tensors.scale(this.halfCellBlock(axis, this.mean(axis)), k), this.crossFlux(axis));
    const weight = mul(CellWeights.of(geometry).midpoint, geometry.steepness(axis, {}));
    return tensors.scale(symmetricDerivative(geometry, flux, axis, {}), weight);
  }

  /** What symmetric axes add in each cell. */
  centre(): Tensor {
    const { values, rank } = this.stored;
    const axes = this.geometry.grid.axes.flatMap(({ symmetric }, axis) => (symmetric && rank > 0 ? [axis] : []));
    return tensors.sum([tensors.scale(values, 0), ...axes.map((axis) => this.symmetricTerm(axis))]);
  }

  /** n . C(d_f n) on the faces. */
  normalFlux(axis: number): Tensor {
    if (!this.normalFluxes.has(axis)) {
      const d = this.derivative(axis);
      this.normalFluxes.set(axis, this.diffusion.anisotropy ? this.anisotropicFlux(d) : d);
    }
    return this.normalFluxes.get(axis) as Tensor;
  }

  /** What crosses each face in the direction of its axis. */
  across(axis: number): AtFaces {
    const normal = tensors.scale(this.normalFlux(axis), this.factorOn(axis));
    const flux = atFaces(tensors.add(normal, this.crossOnFaces.get(axis) as Tensor), axis);
    return scaled(flux, mul(this.geometry.area(axis), this.chordFactor(axis)));
  }
}

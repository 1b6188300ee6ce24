// What the sides of a block add to the fluxes that a diffusion's energy gives.

import { atomsIn, type Diffusion, sharesField } from "@fluxfold/forms";
import { covariantGradient, type Tensor, tensors, turn } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { div, mul, sub, ZERO } from "@fluxfold/symbolic";
import { faceValue } from "../../discrete/differences.js";
import type { Geometry } from "../../discrete/geometry.js";
import { faceGradient, gradientOf } from "../../discrete/gradients.js";
import { firstCell, levelDistance, levelValue } from "../../discrete/level.js";
import { unitNormal } from "../../discrete/normal.js";
import { opposite, untwisted } from "../../discrete/seams.js";
import type { FirstCell, Stored } from "../../discrete/stored.js";
import { type AdjointBoundaryFlux, throughFaceValue } from "../../discrete/transposes.js";
import { mirror, outwardNormal } from "../boundary-face.js";
import type { Context } from "../context.js";
import { dirichletWeight, halfCellMean } from "../half-cell.js";
import type { Energy } from "./energy.js";
import { missedDerivative } from "./given-slope.js";

/** The gradient on a side's faces, from a face value and the first cell. Its geometry is the face's. */
export function halfCellGradient(geometry: Geometry, side: Side, face: Tensor, first: FirstCell): Tensor {
  const { axis, end } = side;
  const toFaces = (tensor: Tensor): Tensor => geometry.move(tensor, axis, -end);
  const step = mul(levelDistance(geometry, side), geometry.shift(geometry.steepness(axis), axis, end));
  const across = tensors.scale(tensors.sub(face, first.value), geometry.outward(side, div(1, step)));
  const gradient = gradientOf(geometry, { axis }, (along) => toFaces(along === axis ? across : first.slope(along)));
  return geometry.onSide(gradient, side);
}

export class DiffusiveSides {
  private readonly context: Context;
  private readonly geometry: Geometry;
  private readonly diffusion: Diffusion;
  private readonly stored: Stored;
  private fluxBeyond?: (side: Side) => Tensor;

  constructor(private readonly energy: Energy) {
    this.context = energy.context;
    this.geometry = energy.geometry;
    this.diffusion = energy.diffusion;
    this.stored = energy.stored;
  }

  private out(side: Side, flux: Tensor): Tensor {
    return tensors.scale(this.geometry.onSide(flux, side), 2 * side.end - 1);
  }

  /** The flux out through a face that a gradient there drives, with coefficients at the face or at the first cell. */
  private fluxOf(side: Side, gradient: Tensor, normal: Tensor, coefficient: (value: Tensor) => Tensor): Tensor {
    const [k] = coefficient(this.energy.factor).components;
    const area = this.geometry.shift(this.geometry.area(side.axis), side.axis, side.end);
    return tensors.scale(tensors.dot(this.energy.law(gradient, coefficient), normal), mul(k, area));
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
    return tangential(tensors.sum([...parts, ...this.pushGradient(side, formula)]), normal);
  }

  /** The gradient of the velocity with which a wall pushes a fluid. That is the odd part of the fluid's own. */
  private pushGradient({ axis, end }: Side, normal: Tensor): Tensor[] {
    const { moving, grid } = this.geometry;
    if (!moving || !this.stored.options.isVelocity) return [];
    const push = tensors.outer(tensors.dot(moving.motion.velocity, normal), normal);
    const gradient = covariantGradient(grid.chart.forms, push);
    return [{ rank: 2, components: moving.values(gradient.components, { axis, end }) }];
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
      const conductance = mul(this.energy.factorOn(side.axis), geometry.area(side.axis));
      return tensors.scale(derivative, geometry.shift(conductance, side.axis, side.end));
    }
    const normal = outwardNormal(geometry, side);
    const gradient = tensors.add(tensors.outer(derivative, normal), this.gradientAlong(side, normal));
    return this.fluxOf(side, gradient, normal, (value) => geometry.onSide(this.energy.atFaces(value, side.axis), side));
  }

  /** Where the face value only continues the cells inside, there is no energy to keep, and the face rule gives the flux. */
  private continuedFlux(side: Side): Tensor {
    const { geometry } = this;
    const gradient = geometry.onSide(faceGradient(this.stored, side.axis), side);
    const coefficient = (value: Tensor): Tensor => geometry.onSide(this.energy.atFaces(value, side.axis), side);
    return this.fluxOf(side, gradient, this.out(side, geometry.normal(side.axis)), coefficient);
  }

  /** A k that depends on u may vanish or saturate at a given value. The flux takes its mean over the half cell. */
  private fromHalfCellFactor(side: Side): Tensor | undefined {
    const { factor } = this.energy;
    const { operand } = this.diffusion;
    const follows = atomsIn(factor).some(
      ({ derivatives, symbols }) => derivatives === 0 && sharesField(symbols, operand),
    );
    const weight = follows ? dirichletWeight(this.context, operand, side) : ZERO;
    if (weight === ZERO) return undefined;
    const { geometry } = this;
    const [mean] = halfCellMean(this.context, factor, side).components;
    const excess = sub(mean, geometry.shift(this.energy.factorOn(side.axis), side.axis, side.end));
    return tensors.scale(
      this.out(side, tensors.scale(this.energy.normalFlux(side.axis), geometry.area(side.axis))),
      mul(weight, excess),
    );
  }

  /** What the first cell's cross terms miss of the flux out through a side on which the value is given. */
  private fromGivenSlope(side: Side): Tensor | undefined {
    const { geometry, stored } = this;
    const closure = stored.closure(side);
    const applies =
      this.energy.hasCrossTerms &&
      !this.diffusion.anisotropy &&
      !this.diffusion.less &&
      geometry.order.sides === "half-cell";
    if (!applies || closure?.outside !== "value") return undefined;
    const conductance = geometry.shift(
      mul(this.energy.factorOn(side.axis), geometry.area(side.axis)),
      side.axis,
      side.end,
    );
    const derivative = missedDerivative(this.context, side, closure.faceValue(stored));
    return tensors.scale(derivative, geometry.outward(side, conductance));
  }

  /**
   * The face value on a side is L u plus data, and the energy's flux F there need not be the flux F* that the condition
   * implies, or that leaves the block beyond a seam. So L'(F* - F) is added as an adjoint boundary flux.
   */
  private fromMismatch(side: Side, isClosed: boolean): AdjointBoundaryFlux {
    const own = (at: Side): Tensor => this.out(at, this.energy.across(at.axis));
    if (side.kind === "seam") {
      this.fluxBeyond ??= opposite(this.context, this.stored.rank, own);
      const mismatch = tensors.scale(tensors.add(own(side), untwisted(this.context)(side, this.fluxBeyond(side))), -1);
      return throughFaceValue(this.stored, side, () => mismatch);
    }

    if (!this.energy.hasCrossTerms && (isClosed || !this.diffusion.anisotropy)) return {};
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

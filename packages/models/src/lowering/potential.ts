// The work that an acceleration does on a unit mass between a cell's centre and its faces.

import { analytic, type Term, tensorOf } from "@fluxfold/forms";
import { covariantGradient, type Tensor, TIME, tensors } from "@fluxfold/geometry";
import type { Location } from "@fluxfold/mesh";
import { cellAt, centreTerms, faceAt, halfCellIntegrals, innerSlope, type Lowering, Stored } from "@fluxfold/operators";
import { add, div, type Expr, leavesOf, mul, neg, sub, ZERO } from "@fluxfold/symbolic";

/** For the lower and the upper face. */
export type Work = readonly Expr[];

/** The work of any acceleration along an axis. That of -grad(Phi) adds up to the difference of Phi between two cells. */
export function workOf(lowering: Lowering, acceleration: Term, axis: number): Work {
  const { geometry } = lowering;
  const isSteady = acceleration.fields.size === 0 && !leavesOf(tensorOf(acceleration).components).includes(TIME);
  if (isSteady || (lowering.grid.motion && acceleration.isFormula))
    return halfCellIntegrals(lowering, tensorOf(analytic(acceleration)), axis);

  const [onFaces] = tensors.dot(lowering.atFaces(acceleration, axis), geometry.tangent(axis, { axis })).components;
  const halfWidth = geometry.halfWidth(axis);
  return [0, 1].map((end) => mul(mul(2 * end - 1, halfWidth), geometry.shift(onFaces, axis, end)));
}

/** The centrifugal acceleration Omega^2 grad(|xi|^2/2) of the swirl along a rotation xi. */
export class Swirl {
  private readonly xi: Tensor;
  private readonly squared: Stored;
  /** |xi|^2/2, as a formula. */
  private readonly potential: Expr;

  constructor(
    private readonly lowering: Lowering,
    private readonly axis: number,
    velocity: Tensor,
  ) {
    const { geometry, grid } = lowering;
    this.xi = geometry.tangent(axis, {});
    this.potential = mul(0.5, grid.chart.forms.metric[axis][axis]);
    const rate = div(tensors.dot(velocity, this.xi).components[0], tensors.dot(this.xi, this.xi).components[0]);
    this.squared = Stored.of(lowering, tensors.of(mul(rate, rate)), {});
  }

  get acceleration(): Tensor {
    const { geometry, grid } = this.lowering;
    const gradient = covariantGradient(grid.chart.forms, tensors.of(this.potential));
    return tensors.outer(this.squared.values, geometry.intrinsic(gradient, {}, tensors.norm(gradient)));
  }

  /** The same as the fluxes give it: -Omega^2 div(xi xi). */
  get byFluxes(): Tensor {
    const { lowering, axis, xi } = this;
    const { geometry, grid } = lowering;
    const flux = tensors.outer(xi, xi);
    const through = (across: number, end: number): Tensor => {
      const area = geometry.move(geometry.vectorArea(across).vector, across, end);
      return geometry.carry(tensors.dot(flux, area), across, faceAt(end), cellAt(0));
    };
    const centre = centreTerms(geometry, 1, () => flux, true);
    const total = grid.axes[axis].symmetric
      ? centre
      : tensors.add(centre, tensors.sub(through(axis, 1), through(axis, 0)));
    return tensors.outer(this.squared.values, tensors.scale(total, neg(geometry.inverseVolume)));
  }

  withoutTorque(force: Tensor): Tensor {
    const [torque, size] = [force, this.xi].map((vector) => tensors.dot(vector, this.xi).components[0]);
    return tensors.sub(force, tensors.scale(this.xi, div(torque, size)));
  }

  /** Omega^2 is taken halfway to the face. In a cold disc the work nearly cancels gravity's, so that matters. */
  work(axis: number): Work {
    const { geometry, grid } = this.lowering;
    if (axis === this.axis) return [ZERO, ZERO];
    const potential = (location: Location): Expr =>
      geometry.intrinsic(tensors.of(this.potential), location).components[0];
    const [slope] = innerSlope(this.squared, axis).components;
    const quarter = geometry.alongAxis("quarter width", axis, "cells", (i) => grid.axes[axis].widths[i] / 4);
    return [0, 1].map((end) => {
      const halfway = add(this.squared.values.components[0], mul(mul(2 * end - 1, quarter), slope));
      return mul(halfway, sub(geometry.shift(potential({ axis }), axis, end), potential({})));
    });
  }
}

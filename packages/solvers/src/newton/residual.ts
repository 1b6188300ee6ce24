// The residual g of some equations, at the present values of their fields.

import { FluxfoldError } from "@fluxfold/errors";
import { ONE } from "@fluxfold/symbolic";
import type { Jacobian } from "../linear/jacobian.js";
import type { Vector } from "../linear/vectors.js";

/** A residual is rounding below this fraction of the terms in its row. */
export const ROUNDING = 1e-14;

/** A solve that has not converged. The caller adds what to try. */
export class NoConvergence extends FluxfoldError {
  constructor(reason: string) {
    super(reason, {}, "no-convergence");
  }
}

export class Residual {
  readonly values: Vector;
  /** The names of the fields. */
  readonly label: string;
  /** Its component along each mode of the null space. */
  imbalance: number[] = [];

  constructor(readonly jacobian: Jacobian) {
    this.values = jacobian.space.create();
    this.label = jacobian.unknowns
      .flatMap(({ field, isAuxiliary, schurDiagonal }) => (isAuxiliary && !schurDiagonal ? [] : [field.name]))
      .join(" and ");
  }

  /** Evaluates it at the first guess, and refuses one at which it is not finite. */
  begin(time: number): void {
    const { jacobian, values } = this;
    const { space } = jacobian;
    jacobian.residual(values, time);
    if (space.largest(values).every(Number.isFinite)) return;
    const cure = jacobian.isLinear ? "" : "; give it an initial value with which it is";
    space.map("ones", space.weights, values, values, 0, () => ONE);
    throw new NoConvergence(`the equation for ${this.label} is not finite ${this.worstPlace()}${cure}`);
  }

  /** Takes the null space out of it, and returns its weighted norm. */
  norm(): number {
    const { values } = this;
    const { space, nullSpace } = this.jacobian;
    this.imbalance = nullSpace.map((mode) => space.dot(mode, values));
    for (const [n, mode] of nullSpace.entries()) space.combine(values, 1, values, -this.imbalance[n], mode);
    return space.norm(values);
  }

  /** Evaluates it again, after the fields have moved, and returns that norm. */
  update(): number {
    this.jacobian.residual(this.values, this.jacobian.time);
    return this.norm();
  }

  /** The field and the place of the largest weighted residual. */
  worstPlace(): string {
    const { space, unknowns, discretisation } = this.jacobian;
    const sizes = space.largest(this.values, true);
    const f = sizes.indexOf(Math.max(...sizes));
    const data = discretisation.runner.read(this.values[f], unknowns[f].field.rank);
    const most = data.largest();
    const place = data.findAnywhere(
      (cell) => !(data.magnitude(cell) < most || (Number.isNaN(most) && Number.isFinite(data.magnitude(cell)))),
    );
    return `${unknowns.length > 1 ? `for ${unknowns[f].field.name} ` : ""}at ${place}`;
  }
}

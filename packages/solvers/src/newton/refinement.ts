// Solves linear equations. Newton's method is then iterative refinement.

import { FluxfoldError, short } from "@fluxfold/errors";
import type { Jacobian } from "../linear/jacobian.js";
import type { LinearSolve } from "../linear/linear-solve.js";
import type { Vector } from "../linear/vectors.js";
import type { Attempt } from "./attempt.js";
import { NoConvergence, type Residual } from "./residual.js";

/** An error below this fraction of the solution, or below the solver's tolerance, is not worth another solve. */
const HARMLESS = 1e-9;
const MOST_PASSES = 30;
/** A residual below this has lost its digits to underflow. */
const UNDERFLOW = 1e-290;

export class Refinement {
  private readonly jacobian: Jacobian;
  private readonly step: Vector;
  private hasMatrix = false;

  constructor(
    private readonly residual: Residual,
    private readonly linear: LinearSolve,
  ) {
    this.jacobian = residual.jacobian;
    this.step = this.jacobian.space.create();
  }

  private largest(vector: Vector): number {
    return Math.max(...this.jacobian.space.largest(vector));
  }

  /** Moves the fields from zero to a guess, if its residual is below `size`. Returns the norm of the residual then. */
  private tryGuess(attempt: Attempt, size: number): number {
    const { jacobian } = this;
    const { space, values } = jacobian;
    if (!attempt.guess || size === 0) return size;
    space.combine(values, 1, attempt.guess);
    jacobian.project(values);
    const guessed = this.residual.update();
    if (guessed < 0.5 * size) return guessed;
    space.clear(values);
    return this.residual.update();
  }

  solve(attempt: Attempt): void {
    const { jacobian, linear, step } = this;
    const residual = this.residual.values;
    const { space, values, discretisation } = jacobian;
    const { tolerance, grid } = discretisation;
    const isNewMatrix = !(this.hasMatrix && attempt.matrix?.isSame);
    this.residual.begin(attempt.time);
    if (isNewMatrix && !jacobian.measure()) throw new FluxfoldError("a coefficient of the equation is not finite");
    attempt.inspect?.(residual, isNewMatrix);
    if (isNewMatrix && !linear.update(attempt.matrix?.key))
      throw new NoConvergence(
        `the equation for ${this.residual.label} has no solution, or no unique one: its matrix is singular to double precision${linear.excuse}`,
      );
    this.hasMatrix = true;
    const whole = space.norm(residual);
    const first = jacobian.nullSpace.length > 0 ? this.residual.norm() : whole;
    // What is left beside an imbalance may be only its rounding.
    if (first <= 1e-15 * whole || whole < UNDERFLOW) return;
    // Rounding grows with the solution, but must not excuse one that only a singular matrix has made large.
    const unit = 8e-16 * Math.sqrt(grid.cells * values.length);
    const mostRounding = 1e-6 * whole + 8 * unit * this.largest(values);
    let size = this.tryGuess(attempt, first);
    let error = Number.POSITIVE_INFINITY;
    let hasGained = true;
    for (let passes = 0; size > 0; passes++) {
      const solution = this.largest(values);
      const isSmall = size <= tolerance * first + Math.min(unit * solution, mostRounding) + 1e-14 * whole;
      if (passes > 0 || (isSmall && attempt.guess)) {
        // The kernels keep a weak coupling beside a strong one, as along a thin sheet, but a small residual does not show it.
        linear.estimate(residual, step);
        const before = error;
        error = this.largest(step);
        const isHarmless = error <= Math.max(HARMLESS, tolerance) * (solution + whole);
        const hasStalled = !(error < 0.7 * before && passes < MOST_PASSES && Number.isFinite(size));
        if (isHarmless && (isSmall || (hasStalled && size <= mostRounding))) return;
        // A residual that good solves no longer lower is the rounding of terms that cancel. Their size then sets the scale.
        if (hasStalled && hasGained && size <= first && error <= (HARMLESS * size) / unit) return;
        if (hasStalled)
          throw this.stall(isSmall || hasGained || solution > 1e10 * whole, error / solution, size / first);
      }
      const gain = Math.min(Math.max((0.5 * tolerance * first) / size, 1e-14), 1e-3);
      hasGained = linear.solve(residual, size, step, gain) <= gain;
      space.combine(values, 1, values, -1, step);
      size = this.residual.update();
      if (Number.isNaN(size)) throw this.stall(false, size, size);
    }
  }

  /** Says why a linear solve gets no further, given its relative error and residual. */
  private stall(isRounding: boolean, error: number, residual: number): NoConvergence {
    const { tolerance, grid } = this.jacobian.discretisation;
    if (isRounding) {
      const cause = `the equation for ${this.residual.label} is too near singular for double precision`;
      return new NoConvergence(`${cause}: its error stays at ${short(error, 2)} of the solution`);
    }
    const cause = `the solve for ${this.residual.label} did not converge on ${grid.cells} cells`;
    return new NoConvergence(
      `${cause}: its relative residual stays at ${short(residual, 2)}, above the tolerance ${tolerance}`,
    );
  }
}

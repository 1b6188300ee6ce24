// Solves g(x) = 0 in the fields' own stores. For linear equations, Newton's method is iterative refinement.
import { FluxfoldError, short } from "@fluxfold/errors";
import { ONE } from "@fluxfold/symbolic";
import type { Jacobian } from "./linear/jacobian.js";
import { LinearSolve } from "./linear/linear-solve.js";
import type { Vector } from "./linear/vectors.js";

/** An error below this fraction of the solution, or below the solver's tolerance, is not worth another solve. */
const HARMLESS = 1e-9;
const MOST_PASSES = 30;
const MOST_STEPS = 150;
const SHORTEST_STEP = 1 / 64;
/** The damping that is tried first where a line search fails. It fades as the residual falls. */
const FIRST_DAMPING = 1e-3;
const MOST_DAMPING = 1e4;

/** A solve that has not converged. The caller adds what to try. */
export class NoConvergence extends FluxfoldError {
  constructor(reason: string) {
    super(reason, {}, "no-convergence");
  }
}

export interface Attempt {
  readonly time: number;
  /** For linear equations: whether the matrix is that of the last solve, and else a key that stands for it. */
  readonly matrix?: { readonly isSame: boolean; readonly key?: number };
  /** For linear equations: values to go on from, if they are better than those against which the tolerance is taken. */
  readonly guess?: Vector;
  /** Whether a failing line search ends it, because a shorter step in time is the better cure. */
  readonly givesUp?: boolean;
  /** Brings up to date what follows from the fields, but is not differentiated. */
  refresh?(): void;
  /** Is shown the first residual, once the rows have their sizes. It may set the Jacobian's null space. */
  inspect?(residual: Vector, isNewMatrix: boolean): void;
}

export class Newton {
  readonly linear: LinearSolve;
  /** After a solve, the residual's component along each mode of the null space. */
  imbalance: number[] = [];
  private readonly residual: Vector;
  private readonly step: Vector;
  private readonly label: string;
  private hasMatrix = false;

  constructor(private readonly jacobian: Jacobian) {
    this.linear = new LinearSolve(jacobian);
    this.residual = jacobian.space.create();
    this.step = jacobian.space.create();
    this.label = jacobian.unknowns.map(({ field }) => field.name).join(" and ");
  }

  private evaluate({ time, refresh }: Attempt): void {
    refresh?.();
    this.jacobian.residual(this.residual, time);
  }

  /** Takes the null space out of the residual, and returns its norm. */
  private normOfResidual(): number {
    const { space, nullSpace } = this.jacobian;
    this.imbalance = nullSpace.map((mode) => space.dot(mode, this.residual));
    for (const [n, mode] of nullSpace.entries())
      space.combine(this.residual, 1, this.residual, -this.imbalance[n], mode);
    return space.norm(this.residual);
  }

  private largest(vector: Vector): number {
    return Math.max(...this.jacobian.space.largest(vector));
  }

  /** The field and the place of the largest weighted residual. */
  private worstPlace(): string {
    const { space, unknowns, discretisation } = this.jacobian;
    const sizes = space.largest(this.residual, true);
    const f = sizes.indexOf(Math.max(...sizes));
    const data = discretisation.runner.read(this.residual[f], unknowns[f].field.rank);
    const most = data.largest();
    const place = data.findAnywhere(
      (cell) => !(data.magnitude(cell) < most || (Number.isNaN(most) && Number.isFinite(data.magnitude(cell)))),
    );
    return `${unknowns.length > 1 ? `for ${unknowns[f].field.name} ` : ""}at ${place}`;
  }

  private begin(attempt: Attempt, isNewMatrix: boolean): void {
    const { jacobian } = this;
    this.evaluate(attempt);
    if (!Number.isFinite(this.largest(this.residual))) {
      const cure = jacobian.isLinear ? "" : "; give it an initial value with which it is";
      jacobian.space.map("ones", jacobian.space.weights, this.residual, this.residual, 0, () => ONE);
      throw new NoConvergence(`the equation for ${this.label} is not finite ${this.worstPlace()}${cure}`);
    }
    if (isNewMatrix && !jacobian.measure() && jacobian.isLinear)
      throw new FluxfoldError("a coefficient of the equation is not finite");
    attempt.inspect?.(this.residual, isNewMatrix);
  }

  /** Moves the fields from zero to a guess, if its residual is below `size`. Returns the norm of the residual then. */
  private tryGuess(attempt: Attempt, size: number): number {
    const { jacobian } = this;
    const { space, values } = jacobian;
    if (!attempt.guess || size === 0) return size;
    space.combine(values, 1, attempt.guess);
    jacobian.project(values);
    this.evaluate(attempt);
    const guessed = this.normOfResidual();
    if (guessed < 0.5 * size) return guessed;
    space.clear(values);
    this.evaluate(attempt);
    return this.normOfResidual();
  }

  private solveLinear(attempt: Attempt): void {
    const { jacobian, linear, residual, step } = this;
    const { space, values, discretisation } = jacobian;
    const { tolerance, grid } = discretisation;
    const isNewMatrix = !(this.hasMatrix && attempt.matrix?.isSame);
    this.begin(attempt, isNewMatrix);
    if (isNewMatrix && !linear.update(attempt.matrix?.key))
      throw new NoConvergence(
        `the equation for ${this.label} has no solution, or no unique one: its matrix is singular to double precision`,
      );
    this.hasMatrix = true;
    const whole = space.norm(residual);
    const first = jacobian.nullSpace.length > 0 ? this.normOfResidual() : whole;
    // What is left beside an imbalance may be only its rounding.
    if (first <= 1e-15 * whole) return;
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
      this.evaluate(attempt);
      size = this.normOfResidual();
      if (Number.isNaN(size)) throw this.stall(false, size, size);
    }
  }

  /** Says why a linear solve gets no further, given its relative error and residual. */
  private stall(isRounding: boolean, error: number, residual: number): NoConvergence {
    const { tolerance, grid } = this.jacobian.discretisation;
    if (isRounding) {
      const cause = `the equation for ${this.label} is too near singular for double precision`;
      return new NoConvergence(`${cause}: its error stays at ${short(error, 2)} of the solution`);
    }
    const cause = `the solve for ${this.label} did not converge on ${grid.cells} cells`;
    return new NoConvergence(
      `${cause}: its relative residual stays at ${short(residual, 2)}, above the tolerance ${tolerance}`,
    );
  }

  /** Moves along the step as far as the residual falls, and returns the fraction taken with the new norm; else stays. */
  private search(attempt: Attempt, size: number): { stepLength: number; size: number } | undefined {
    const { space, values, damping } = this.jacobian;
    let taken = 0;
    for (let stepLength = 1; stepLength >= SHORTEST_STEP; stepLength /= 2) {
      space.combine(values, 1, values, taken - stepLength, this.step);
      taken = stepLength;
      this.evaluate(attempt);
      const next = this.normOfResidual();
      // Pseudo-transient continuation: the residual may grow by half in a step.
      if (next <= (damping > 0 ? 1.5 : 1 - 1e-3 * stepLength) * size) return { stepLength, size: next };
      if (damping > 0 && stepLength <= 0.5) break;
    }
    space.combine(values, 1, values, taken, this.step);
    this.evaluate(attempt);
    return undefined;
  }

  private solveNonlinear(attempt: Attempt): void {
    const { jacobian, linear, residual, step } = this;
    const { space, values, discretisation } = jacobian;
    const { tolerance, statistics, grid } = discretisation;
    jacobian.damping = 0;
    this.begin(attempt, true);
    let gain = 1e-3;
    let relative = 1;
    for (let steps = 1; steps <= MOST_STEPS; steps++) {
      const size = this.normOfResidual();
      const rounding = 1e-15 * Math.sqrt(grid.cells) * this.largest(values);
      if (size === 0 || (size <= rounding && steps > 1)) return;
      statistics.newton = Math.max(statistics.newton ?? 0, steps);
      const isSolved = linear.update() && linear.solve(residual, size, step, gain) < 0.5;
      const length = isSolved ? this.largest(step) : Number.POSITIVE_INFINITY;
      const allowed = 10 * Math.max(tolerance, 1e-12) * this.largest(values);
      if (jacobian.damping === 0 && length <= allowed) {
        space.combine(values, 1, values, -1, step);
        this.evaluate(attempt);
        this.normOfResidual();
        return;
      }
      const moved = Number.isFinite(length) ? this.search(attempt, size) : void this.evaluate(attempt);
      if (moved) {
        const factor = moved.size / size;
        relative *= factor;
        if (
          jacobian.damping === 0 &&
          moved.stepLength === 1 &&
          factor < 0.01 &&
          length * Math.max(factor, gain) <= allowed
        )
          return;
        gain = Math.min(Math.max(factor ** 2, 1e-8), 1e-2);
        jacobian.damping *= moved.stepLength < 1 ? 1 : Math.min(Math.max(factor, 0.1), 1) / 2;
        if (jacobian.damping < 1e-9) jacobian.damping = 0;
      } else if (size <= 100 * rounding) return;
      else if (attempt.givesUp || jacobian.damping >= MOST_DAMPING) break;
      else jacobian.damping = Math.max(10 * jacobian.damping, FIRST_DAMPING);
      jacobian.measure();
    }
    const left = `the residual ends at ${short(relative, 2)} times the first, and is largest ${this.worstPlace()}`;
    throw new NoConvergence(`Newton's method did not converge for ${this.label}: ${left}`);
  }

  solve(attempt: Attempt): void {
    const { jacobian } = this;
    jacobian.discretisation.statistics.count++;
    if (jacobian.isLinear && !attempt.refresh) this.solveLinear(attempt);
    else this.solveNonlinear(attempt);
  }
}

// Solves g(x) = 0 in the fields' own stores. For linear equations, Newton's method is iterative refinement.
import { FluxfoldError, short } from "@fluxfold/errors";
import { ONE } from "@fluxfold/symbolic";
import type { Jacobian } from "./linear/jacobian.js";
import { LinearSolve } from "./linear/linear-solve.js";
import type { Vector } from "./linear/vectors.js";

/** An error below this share of the solution, or below the solver's tolerance, is not worth another solve. */
const HARMLESS = 1e-9;
const MOST_STEPS = 150;
const SHORTEST_STEP = 1 / 64;
/** The damping that is tried first where a line search fails. It fades as the residual falls. */
const FIRST_DAMPING = 1e-3;
const MOST_DAMPING = 1e4;

/** A solve that has not converged. The caller adds what to try. */
export class NoConvergence extends FluxfoldError {}

export interface Attempt {
  readonly time: number;
  /** For linear equations: whether the matrix is that of the last solve, and else a key that stands for it. */
  readonly matrix?: { readonly isSame: boolean; readonly key?: number };
  /** Whether a failing line search ends it, because a shorter step in time is the better cure. */
  readonly givesUp?: boolean;
  /** Brings up to date what follows from the fields, but is not differentiated. */
  refresh?(): void;
  /** Is shown the first residual, once the rows have their sizes. It may set the Jacobian's freedoms. */
  inspect?(residual: Vector, isNewMatrix: boolean): void;
}

export class Newton {
  readonly linear: LinearSolve;
  /** After a solve, the residual's share along each freedom. */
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

  /** Takes the freedoms out of the residual, and returns its norm. */
  private normOfResidual(): number {
    const { space, freedoms } = this.jacobian;
    this.imbalance = freedoms.map((mode) => space.dot(mode, this.residual));
    for (const [n, mode] of freedoms.entries())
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
    const first = this.normOfResidual();
    // Rounding grows with the solution, but must not excuse one that only a singular matrix has made large.
    const unit = 8e-16 * Math.sqrt(grid.cells * values.length);
    const mostRounding = 1e-6 * whole + 8 * unit * this.largest(values);
    let error = Number.POSITIVE_INFINITY;
    // What is left beside an imbalance may be only its rounding.
    for (let size = first, passes = 0; size > 1e-15 * whole; passes++) {
      const gain = Math.min(Math.max((0.5 * tolerance * first) / size, 1e-14), 1e-3);
      const reached = linear.solve(residual, size, step, gain);
      space.combine(values, 1, values, -1, step);
      this.evaluate(attempt);
      size = this.normOfResidual();
      // The kernels keep a weak coupling beside a strong one, as along a thin sheet, but a small residual does not show it.
      linear.estimate(residual, step);
      const before = error;
      const solution = this.largest(values);
      error = this.largest(step);
      const isSmall = size <= tolerance * first + Math.min(unit * solution, mostRounding) + 1e-14 * whole;
      const isHarmless = error <= Math.max(HARMLESS, tolerance) * (solution + whole);
      if (isSmall && isHarmless) return;
      if (error < 0.7 * before && passes < 30 && Number.isFinite(size)) continue;
      if (isHarmless && size <= mostRounding) return;
      if (isSmall || reached <= gain || solution > 1e10 * whole) {
        const cause = `the equation for ${this.label} is too near singular for double precision`;
        throw new NoConvergence(`${cause}: its error stays at ${short(error / solution, 2)} of the solution`);
      }
      const cause = `the solve for ${this.label} did not converge on ${grid.cells} cells`;
      throw new NoConvergence(
        `${cause}: its relative residual stays at ${short(size / first, 2)}, above the tolerance ${tolerance}`,
      );
    }
  }

  /** Moves along the step as far as the residual falls, and returns the share taken with the new norm; else stays. */
  private search(attempt: Attempt, size: number): { share: number; size: number } | undefined {
    const { space, values, damping } = this.jacobian;
    let taken = 0;
    for (let share = 1; share >= SHORTEST_STEP; share /= 2) {
      space.combine(values, 1, values, taken - share, this.step);
      taken = share;
      this.evaluate(attempt);
      const next = this.normOfResidual();
      // A damped step is one in a false time, in which the residual may rise for a while.
      if (next <= (damping > 0 ? 1.5 : 1 - 1e-3 * share) * size) return { share, size: next };
      if (damping > 0 && share <= 0.5) break;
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
        if (jacobian.damping === 0 && moved.share === 1 && factor < 0.01 && length * Math.max(factor, gain) <= allowed)
          return;
        gain = Math.min(Math.max(factor ** 2, 1e-8), 1e-2);
        jacobian.damping *= moved.share < 1 ? 1 : Math.min(Math.max(factor, 0.1), 1) / 2;
        if (jacobian.damping < 1e-9) jacobian.damping = 0;
      } else if (size <= 100 * rounding) return;
      else if (attempt.givesUp || jacobian.damping >= MOST_DAMPING) break;
      else jacobian.damping = Math.max(10 * jacobian.damping, FIRST_DAMPING);
      jacobian.measure();
    }
    const left = `the residual stays at ${short(relative, 2)} of the first, and is largest ${this.worstPlace()}`;
    throw new NoConvergence(`Newton's method did not converge for ${this.label}: ${left}`);
  }

  solve(attempt: Attempt): void {
    const { jacobian } = this;
    jacobian.discretisation.statistics.count++;
    if (jacobian.isLinear && !attempt.refresh) this.solveLinear(attempt);
    else this.solveNonlinear(attempt);
  }
}

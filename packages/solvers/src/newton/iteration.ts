// Newton's method, and pseudo-transient continuation where that falters (Kelley and Keyes 1998).
//
// A step d solves (J - s M) d = -g, which is an implicit Euler step of the length 1/s for M dx/dt = g. What it misses is the
// remainder r = g(x + d) - g - J d. The contraction |P r|/|P g|, with P the preconditioner, says how nonlinear the step was,
// whatever the units of the equations (Deuflhard 2004). It sets the length of this step, and the s of the next.

import type { Jacobian } from "../linear/jacobian.js";
import type { LinearSolve } from "../linear/linear-solve.js";
import type { Vector } from "../linear/vectors.js";
import type { Attempt } from "./attempt.js";
import { type Residual, ROUNDING } from "./residual.js";

/** The contraction that a step aims at, and the largest that it may have. */
const AIM = 0.5;
const WORST = 1;
/** Newton's method falters if it has to shorten a step to this fraction, or if so many steps fail to halve the residual. */
const SHORTEST = 1 / 16;
const MOST_SLOW_STEPS = 10;
const MOST_SLOW_STEPS_IN_A_STAGE = 3;
const MOST_STEPS = 200;
const MOST_PSEUDO_STEPS = 400;
/** The first s, and the largest, as a fraction of the fastest rate in the equations. */
const FIRST_SHIFT = 1e-3;
const MOST_SHIFT = 1e6;
/** The factor by which s changes in a step at most. */
const FASTEST_CHANGE = 4;
const NEAR = 5;
/** Steps may fail to lower a residual that is below this fraction of the terms in its row. */
const NOISY = 1e-11;

/** The least that a linear solve must lower its residual by. */
const LOOSEST = 1e-3;

/** What came of one step. */
interface Outcome {
  readonly isConverged?: boolean;
  /** The fraction of the step that was taken, which may be none. */
  readonly length: number;
  /** That of the whole step, as far as the part that was taken tells. */
  readonly contraction: number;
  /** The factor by which the residual has changed. */
  readonly gain: number;
}

const CONVERGED: Outcome = { isConverged: true, length: 1, contraction: 0, gain: 0 };
const STUCK: Outcome = { length: 0, contraction: Number.POSITIVE_INFINITY, gain: 1 };

export class Iteration {
  /** The residual, as a fraction of the first one. */
  progress = 1;
  private readonly jacobian: Jacobian;
  /** The first guess; and for the present step, where it starts, the residual there, and its negative. */
  readonly guess: Vector;
  private readonly start: Vector;
  private readonly before: Vector;
  private readonly step: Vector;
  private readonly work: readonly Vector[];
  private steps = 0;
  private negligible?: Attempt["negligible"];
  /** The factor by which the next linear solve lowers its residual (Eisenstat and Walker 1996). */
  private forcing = 0;

  constructor(
    private readonly residual: Residual,
    private readonly linear: LinearSolve,
  ) {
    this.jacobian = residual.jacobian;
    const { space } = this.jacobian;
    this.guess = space.create();
    this.start = space.create();
    this.before = space.create();
    this.step = space.create();
    this.work = [0, 1, 2].map(() => space.create());
  }

  /** Whether the step is so small in each field, or the field's residual so near rounding, that the solve is over. */
  private isSmall(step: Float64Array, residuals: Float64Array, reduction = 1): boolean {
    const { space, values, discretisation } = this.jacobian;
    const allowed = 10 * Math.max(discretisation.tolerance, 1e-12);
    return space
      .largest(values)
      .every(
        (size, f) => reduction * step[f] <= allowed * size + (this.negligible?.[f] ?? 0) || residuals[f] <= ROUNDING,
      );
  }

  /** |P r|/|P g| for a fraction of the step, which has been taken. Each field counts by its range. */
  private contractionOf(length: number): number {
    const { jacobian, linear, before, start, step } = this;
    const { space, values, unknowns } = jacobian;
    const [remainder, missed, whole] = this.work;
    space.combine(remainder, 1, this.residual.values, length - 1, before);
    jacobian.addMasses(remainder, step, length * jacobian.damping);
    linear.estimate(remainder, missed);
    linear.estimate(before, whole);
    const ranges = [start, values].map((vector) => space.deviations(vector));
    const [above, below] = [missed, whole].map((vector) => space.norms(vector));
    const scales = unknowns.map(({ isAuxiliary }, f) => {
      const scale = Math.max(ranges[0][f], ranges[1][f], length * below[f]);
      // A field that this step leaves level, and the next sets going, has no scale yet.
      return isAuxiliary || !(scale > 1e-6 * above[f]) ? Number.POSITIVE_INFINITY : scale;
    });
    const lengthOf = (norms: Float64Array): number => Math.hypot(...norms.map((norm, f) => norm / scales[f]));
    return above.every(Number.isFinite) && scales.some(Number.isFinite)
      ? lengthOf(above) / (length * lengthOf(below)) || 0
      : Number.POSITIVE_INFINITY;
  }

  /** Moves along the step as far as the equations are nearly linear, but by `shortest` at least; or else stays. */
  private search(size: number, shortest: number): Outcome {
    const { space, values } = this.jacobian;
    for (let length = 1; length >= shortest; ) {
      space.combine(values, 1, this.start, -length, this.step);
      const gain = this.residual.update() / size;
      const contraction =
        gain < 0.01 ? gain : Number.isFinite(gain) ? this.contractionOf(length) : Number.POSITIVE_INFINITY;
      if (contraction < WORST) return { length, contraction: contraction / length, gain };
      length *= Math.max(AIM / contraction, 1 / FASTEST_CHANGE);
    }
    space.combine(values, 1, this.start);
    this.residual.update();
    return STUCK;
  }

  /** One step, with the present s. It `reuses` the last preconditioner, and the sizes of the rows, while they serve. */
  private advance(reuses: boolean): Outcome {
    const { jacobian, linear, residual, step, before } = this;
    const { space, values, discretisation, damping } = jacobian;
    const { statistics } = discretisation;
    statistics.newton = Math.max(statistics.newton ?? 0, ++this.steps);
    const size = residual.norm();
    if (size === 0) return CONVERGED;
    const residuals = space.norms(residual.values, true);
    space.combine(this.start, 1, values);
    space.combine(before, 1, residual.values);
    // No solve can lower a residual far below its rounding.
    this.forcing = Math.max(this.forcing, Math.min((0.01 * ROUNDING) / Math.max(...residuals), 0.1));
    if (reuses) linear.keep();
    const isSolved = (reuses || linear.update()) && linear.solve(residual.values, size, step, this.forcing) < 0.5;
    const lengths = space.largest(step);
    if (isSolved && damping === 0 && this.isSmall(lengths, residuals)) {
      space.combine(values, 1, values, -1, step);
      residual.update();
      return CONVERGED;
    }
    const outcome = this.search(size, isSolved ? SHORTEST : Number.POSITIVE_INFINITY);
    const { length, gain } = outcome;
    this.progress *= gain;
    if (gain > 0.5 && Math.max(...residuals) <= NOISY && (damping === 0 || length === 0)) return CONVERGED;
    const reduction = Math.max(gain, this.forcing);
    this.forcing = Math.min(Math.max(gain ** 2, 1e-8), LOOSEST);
    const isLast = damping === 0 && length === 1 && gain < 0.01;
    return isLast && this.isSmall(lengths, space.norms(residual.values, true), reduction) ? CONVERGED : outcome;
  }

  /** Newton's method, as long as it does not falter. */
  newton({ matrix, givesUp }: Pick<Attempt, "matrix" | "givesUp">): boolean {
    const { jacobian } = this;
    jacobian.damping = 0;
    let reuses = matrix?.isSame === true;
    let patience = givesUp ? MOST_SLOW_STEPS_IN_A_STAGE : MOST_SLOW_STEPS;
    for (let n = 0; n < MOST_STEPS && patience > 0; n++) {
      const { isConverged, length, gain } = this.advance(reuses);
      if (isConverged || length === 0) return isConverged === true;
      reuses = length === 1 && gain < 0.5;
      patience -= Number(!reuses);
      jacobian.measure(true);
    }
    return false;
  }

  /** For each field with a mass, the rate at which the last step grows, from d . J d = rate d . M d. */
  private growthRates(): number[] {
    const { jacobian, step, before } = this;
    const { space, damping } = jacobian;
    const [pushed] = this.work;
    space.clear(pushed);
    jacobian.addMasses(pushed, step, 1);
    const [inertia, drive] = [pushed, before].map((vector) => space.dots(step, vector));
    return [...inertia].flatMap((own, f) => (own === 0 ? [] : [damping + drive[f] / own]));
  }

  /**
   * Continuation from the present values. Long implicit steps settle on unstable states too, so where a disturbance is known to
   * have a `growth` rate, they are kept short enough to follow it.
   */
  march(growth?: number): boolean {
    const { jacobian } = this;
    const fastest = jacobian.takeMasses();
    let shift = growth ? 2 * growth : FIRST_SHIFT * fastest;
    let isNear = false;
    for (let n = 0; n < MOST_PSEUDO_STEPS && shift < MOST_SHIFT * fastest; n++) {
      const before = jacobian.damping;
      jacobian.damping = isNear ? 0 : shift;
      const { isConverged, length, contraction, gain } = this.advance(isNear && jacobian.damping === before);
      if (isConverged) return true;
      if (isNear) isNear = length === 1 && gain < 0.5;
      else if (length === 0) shift /= SHORTEST;
      else {
        const rates = this.growthRates();
        // Where every field decays far faster than s, the steps are as good as Newton's.
        isNear = length === 1 && Math.max(...rates) < -NEAR * shift;
        const change = Math.min(Math.max(contraction / AIM, 1 / FASTEST_CHANGE), FASTEST_CHANGE);
        shift = Math.max(shift * change, growth ? 2 * Math.min(...rates, shift) : 0);
      }
      jacobian.measure(true);
      jacobian.takeMasses();
    }
    jacobian.damping = 0;
    return false;
  }

  /** Takes the present values as the first guess. */
  begin(attempt: Attempt): void {
    const { jacobian, residual, guess } = this;
    jacobian.damping = 0;
    this.steps = 0;
    this.negligible = attempt.negligible;
    this.progress = 1;
    this.forcing = LOOSEST;
    jacobian.space.combine(guess, 1, jacobian.values);
    residual.begin(attempt.time);
    if (!attempt.matrix?.isSame) jacobian.measure(true);
    attempt.inspect?.(residual.values, true);
  }

  /** Goes back to the first guess. */
  restart(): void {
    const { jacobian, residual, guess } = this;
    this.progress = 1;
    this.forcing = LOOSEST;
    jacobian.space.combine(jacobian.values, 1, guess);
    residual.update();
    jacobian.measure(true);
  }
}

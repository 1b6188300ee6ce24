// The kinks of a limiter keep Newton's method from settling, and its Jacobian may be singular. Defect correction takes the steps
// from the Jacobian of first-order upwinding instead. Anderson's mixing speeds them up (Walker and Ni 2011).

import { Matrix, solve } from "ml-matrix";
import type { LinearSolve } from "../linear/linear-solve.js";
import type { Vector } from "../linear/vectors.js";
import type { Residual } from "./residual.js";
import { ROUNDING } from "./residual.js";

/** The number of earlier steps that are mixed. */
const DEPTH = 24;
/** A limited slope is up to twice the upwind difference, so a whole step could overshoot. */
const RELAXATION = 0.5;
const MOST_STEPS = 3000;
/** It has stalled when so many steps have not halved the correction. */
const PATIENCE = 150;
/** The factor by which each linear solve lowers its residual. */
const FORCING = 1e-3;

/** A point, and the correction there. */
interface Sample {
  readonly values: Vector;
  readonly correction: Vector;
}

/** The weights, which add up to 1, of the shortest combination of some vectors with these inner products. */
function shortestCombination(products: readonly number[][]): number[] {
  const lengths = products.map((row, i) => Math.sqrt(row[i]));
  const cosines = products.map((row, i) =>
    row.map((product, j) => product / (lengths[i] * lengths[j]) + (i === j ? 1e-10 : 0)),
  );
  const weights = solve(new Matrix(cosines), Matrix.columnVector(lengths.map((length) => 1 / length)))
    .to1DArray()
    .map((weight, i) => weight / lengths[i]);
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
}

export class DefectCorrection {
  private readonly samples: Sample[] = [];
  private readonly best: Vector;

  constructor(
    private readonly residual: Residual,
    private readonly linear: LinearSolve,
  ) {
    this.best = residual.jacobian.space.create();
  }

  private sample(n: number): Sample {
    const { space } = this.residual.jacobian;
    this.samples[n] ??= { values: space.create(), correction: space.create() };
    return this.samples[n];
  }

  /** Leaves the best values that it finds, and returns the largest correction there, as a fraction of each field's size. */
  run(goal: number): number {
    const { residual, linear, best } = this;
    const { space, values, unknowns, discretisation } = residual.jacobian;
    const { statistics } = discretisation;
    const counts = (f: number): boolean => !unknowns[f].isAuxiliary;
    const ranges = space.deviations(values);
    const sizes = space.largest(values);
    const inner = (a: Vector, b: Vector): number =>
      space.dots(a, b).reduce((sum, own, f) => sum + (counts(f) && ranges[f] > 0 ? own / ranges[f] ** 2 : 0), 0);
    const products: number[][] = [];
    let least = Number.POSITIVE_INFINITY;
    for (
      let step = 0, mark = { step, least };
      step < MOST_STEPS && step < mark.step + PATIENCE && least > goal;
      step++
    ) {
      const slot = step % DEPTH;
      const { values: point, correction } = this.sample(slot);
      const size = residual.update();
      const residuals = space.norms(residual.values, true);
      if (!Number.isFinite(size) || (step === 0 && !linear.update())) break;
      if (step > 0) linear.keep();
      linear.solve(residual.values, size || 1, correction, FORCING);
      space.combine(point, 1, values);
      statistics.newton = Math.max(statistics.newton ?? 0, step + 1);
      const error = Math.max(
        ...space.largest(correction).map((own, f) => (counts(f) && residuals[f] > ROUNDING ? own / sizes[f] : 0)),
      );
      if (error < least) space.combine(best, 1, values);
      least = Math.min(least, error);
      if (least < mark.least / 2) mark = { step, least };
      if (!(error > goal)) break;

      products[slot] = [];
      for (const n of products.keys()) {
        products[slot][n] = inner(correction, this.samples[n].correction);
        products[n][slot] = products[slot][n];
      }
      space.clear(values);
      for (const [n, weight] of shortestCombination(products).entries()) {
        space.combine(values, 1, values, weight, this.samples[n].values);
        space.combine(values, 1, values, -RELAXATION * weight, this.samples[n].correction);
      }
    }
    if (Number.isFinite(least)) space.combine(values, 1, best);
    residual.update();
    return least;
  }
}

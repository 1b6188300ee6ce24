// The solver of a steady problem, whose solution may be fixed only up to uniform fields or rigid motions.
import { FluxfoldError, short } from "@fluxfold/errors";
import type { Field } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import { LinearSolver } from "../linear/solver.js";
import { addScaled, diagonalOf, largest, rescaled, rowSizes, type SparseMatrix } from "../linear/sparse.js";
import { type Freedom, freedomsOf, integral, type Product, truncationOf } from "./null-space.js";

/** An error below this share of the solution, or below the solver's tolerance, is not worth another solve. */
const HARMLESS = 1e-9;
/** The share of their size by which jumps may put data off: those of a formula, whose narrow parts are averaged, and others. */
const ROUGH_FORMULA = 0.02;
const ROUGH_DATA = 0.4;

/**
 * Where the solution is fixed only up to some modes, one entry for each is tied down. The source in those modes that
 * leaves those ties slack is the data's imbalance: it is taken off if it is of truncation size, and refused if not.
 */
export class SteadySolver {
  private readonly solver: LinearSolver;
  private readonly freedoms: readonly Freedom[];
  private readonly freedomName: string;
  private readonly responses: { source: Float64Array; response: Float64Array; pin: number }[] = [];

  constructor(
    private readonly discretisation: Discretisation,
    private readonly label: string,
    fields: readonly Field[],
    matrix: SparseMatrix,
    product: Product,
  ) {
    const { grid, tolerance, statistics } = discretisation;
    this.freedoms = freedomsOf(discretisation.lowering, fields, matrix, product);
    this.freedomName = fields.some(({ rank }) => rank === 1) ? "level or the rigid motion" : "level";
    const [sizes, diagonal] = this.freedoms.length > 0 ? [rowSizes(matrix), diagonalOf(matrix)] : [[], []];
    const ties = new Map(this.freedoms.map(({ pin }) => [pin, diagonal[pin] || sizes[pin] || 1]));
    const tied = (): SparseMatrix =>
      rescaled(
        matrix,
        () => 1,
        (row) => ties.get(row) ?? 0,
      );
    this.solver = new LinearSolver(ties.size === 0 ? matrix : tied(), grid, tolerance, statistics);
    for (const { mode, pin } of this.freedoms) {
      const source = mode.slice();
      this.responses.push({ response: this.solveSlack(mode, source), source, pin });
    }
  }

  /** The solution for `right` plus the uniform source that leaves the ties slack, which is added to `source`. */
  private solveSlack(right: Float64Array, source: Float64Array): Float64Array {
    const x = this.solver.solve(right);
    for (const earlier of this.responses) {
      const share = x[earlier.pin] / earlier.response[earlier.pin];
      addScaled(x, -share, earlier.response);
      addScaled(source, -share, earlier.source);
    }
    return x;
  }

  /** The matrix rounds away a weak coupling beside a strong one, as along a thin sheet. So the kernels have the last word. */
  private refine(x: Float64Array, right: Float64Array, source: Float64Array, product: Product): void {
    const takenOff = this.freedoms.length > 0 ? this.solver.estimate(source) : 0;
    const isHarmless = (error: number): boolean =>
      error <= Math.max(HARMLESS, this.discretisation.tolerance) * (largest(x) + takenOff);
    for (let before = Number.POSITIVE_INFINITY; ; ) {
      const residual = product(x).map((image, i) => right[i] + source[i] - image);
      if (isHarmless(this.solver.estimate(residual))) return;
      const correction = this.solveSlack(residual, source);
      const error = largest(correction);
      if (!(error < 0.7 * before)) {
        const cause = `the equation for ${this.label} is too near singular for double precision`;
        throw new FluxfoldError(`${cause}: its error stays at ${short(error / largest(x), 2)} of the solution`);
      }
      addScaled(x, 1, correction);
      if (isHarmless(error)) return;
      before = error;
    }
  }

  /** Data that decay in a run keep the round-off of the `largestData` that there have been, an integral of magnitudes. */
  solve(right: Float64Array, product: Product, hasRoughData: boolean, largestData: number): Float64Array {
    const { grid } = this.discretisation;
    const source = new Float64Array(right.length);
    const x = this.solveSlack(right, source);
    this.refine(x, right, source, product);
    if (this.freedoms.length === 0) return x;
    const [imbalance, size] = [source, right].map((values) => integral(grid, values, Math.abs));
    if (imbalance > HARMLESS * largestData + truncationOf(grid, right, hasRoughData ? ROUGH_DATA : ROUGH_FORMULA)) {
      const cause = `nothing fixes the ${this.freedomName} of ${this.label}, so its sources and boundary fluxes must cancel`;
      throw new FluxfoldError(
        `no solution: ${cause}, but they leave an imbalance of ${short(imbalance)} (${short((100 * imbalance) / size, 3)}% of their size)`,
      );
    }
    for (const { mode } of this.freedoms) {
      const level = integral(grid, mode, (value, i) => value * x[i]) / integral(grid, mode, (value) => value ** 2);
      addScaled(x, -level, mode);
    }
    return x;
  }
}

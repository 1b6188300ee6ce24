import { FluxfoldError, short } from "@fluxfold/errors";
import type { Balance, Plan } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import { LinearSolver } from "../linear/solver.js";
import { addScaled, largest, rescaled, type SparseMatrix } from "../linear/sparse.js";
import { GAIN, LinearisedSweep } from "../linearised.js";
import type { Register } from "./registers.js";

/** A step may miss its equation by this share of each field's size, or by the solver's tolerance if that is larger. */
const HARMLESS = 1e-10;
const MOST_CORRECTIONS = 30;

/** Solves k = g(from + weight k) for linear rates g. The factors are kept for as long as the matrix stays the same. */
export class ImplicitSolver {
  private readonly sweep: LinearisedSweep;
  private matrix?: SparseMatrix;
  private readonly solvers = new Map<number, LinearSolver>();

  constructor(
    private readonly discretisation: Discretisation,
    balances: readonly Balance[],
  ) {
    discretisation.needOneProcess("an implicit stepper");
    this.sweep = new LinearisedSweep(
      discretisation,
      balances.map(({ field }) => field),
      balances.map(({ rate }) => rate),
    );
  }

  get plan(): Plan {
    return this.sweep.plan;
  }

  /** For the matrix 1 - weight A, at the last evaluation. */
  private solverFor(weight: number): LinearSolver {
    const { sweep, solvers } = this;
    const { grid, tolerance, statistics } = this.discretisation;
    if (!this.matrix || sweep.matrixChanges) {
      this.matrix = sweep.matrix();
      solvers.clear();
    }
    const solver =
      solvers.get(weight) ??
      new LinearSolver(
        rescaled(
          this.matrix,
          () => -weight,
          () => 1,
        ),
        grid,
        tolerance,
        statistics,
      );
    // A step, its halves, and one that is cut short to meet an output time take turns, so the last few are kept.
    solvers.delete(weight);
    for (const old of [...solvers.keys()].slice(0, -3)) solvers.delete(old);
    solvers.set(weight, solver);
    return solver;
  }

  /** start + weight rate - state, in the fields where that is not harmless. */
  private defect(start: Float64Array, state: Float64Array, rate: Float64Array, weight: number): Float64Array {
    const defect = start.map((value, i) => value - state[i] + weight * rate[i]);
    const [before, after, parts] = [start, state, defect].map((vector) => this.sweep.byField(vector));
    const allowed = Math.max(HARMLESS, this.discretisation.tolerance);
    for (const [f, part] of parts.entries())
      if (largest(part) <= allowed * Math.max(largest(before[f]), largest(after[f]), 1e-290)) part.fill(0);
    return defect;
  }

  /**
   * Leaves k in `out`. The fields must be pointed at `from`, and `sweepRates` must put g(`work`) in `out`.
   *
   * k comes from fluxes alone, so it conserves. But g multiplies the solved state's error by the stiffness, which may be
   * 1e12, so the state is corrected until from + weight k meets it.
   */
  solve(out: Register, from: Register, work: Register, time: number, weight: number, sweepRates: () => void): void {
    const { sweep } = this;
    const [start, first] = [sweep.read(from.stores), sweep.evaluate(time)];
    const solver = this.solverFor(weight);
    const ratesOf = (values: Float64Array): Float64Array[] => {
      sweep.write(work.stores, values);
      sweepRates();
      return [sweep.read(out.stores), out.account.slice()];
    };
    const state = start.slice();
    addScaled(state, weight, solver.solve(first));
    let rates = ratesOf(state);
    for (let corrections = 0; ; corrections++) {
      const defect = this.defect(start, state, rates[0], weight);
      if (largest(defect) === 0) break;
      if (corrections === MOST_CORRECTIONS) {
        const cause = `the implicit step to t = ${short(time)} is too stiff for double precision`;
        throw new FluxfoldError(`${cause}: its residual stays at ${short(largest(defect), 2)}; use a smaller dt`);
      }
      const correction = solver.solve(defect);
      addScaled(state, 1, correction);
      if (corrections < 8 && largest(correction) > 1e-8 * largest(state)) rates = ratesOf(state);
      else {
        // The state's rounding would swallow so small a correction, so its own rate is added.
        const [more, offset] = [GAIN, 0].map((gain) => ratesOf(correction.map((entry) => gain * entry)));
        rates = rates.map((part, n) => part.map((entry, i) => entry + (more[n][i] - offset[n][i]) / GAIN));
      }
    }
    sweep.write(out.stores, rates[0]);
    out.account.set(rates[1]);
  }
}

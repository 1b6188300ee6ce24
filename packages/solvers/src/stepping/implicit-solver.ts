import { FluxfoldError, short, warning } from "@fluxfold/errors";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Store } from "@fluxfold/kernels";
import type { Balance, Plan } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import { Jacobian } from "../linear/jacobian.js";
import type { Vector } from "../linear/vectors.js";
import { type Attempt, Newton } from "../newton.js";
import { Operand, type Register } from "./registers.js";
import type { SummingSweep } from "./sweeps.js";

/** A step may miss its equation by this fraction of each field's size, or by the solver's tolerance if that is larger. */
const HARMLESS = 1e-10;
const MOST_CORRECTIONS = 30;

/** One implicit stage. */
export interface Stage {
  readonly from: Register;
  readonly time: number;
  readonly weight: number;
  /** Whether the step can be shortened if the solve fails. */
  readonly isAutomatic: boolean;
  /** Brings the solved fields up to date, where the rates read some. */
  refresh?(): void;
  /** Puts the rates at the solution into `out`. */
  sweepRates(): void;
}

/** Solves k = g(from + weight k), by Newton's method for the state x = from + weight k. */
export class ImplicitSolver {
  private readonly jacobian: Jacobian;
  private readonly newton: Newton;
  private readonly start: Operand;
  private readonly defect: Vector;
  private readonly correction: Vector;
  private readonly change: Vector;
  private hasWarned = false;
  private corrector?: SummingSweep;
  private last?: { readonly weight: number; readonly revision: number };

  /** `rates` sweeps g into the stores `results`. */
  constructor(
    private readonly discretisation: Discretisation,
    balances: readonly Balance[],
    forms: readonly Tensor[],
    private readonly rates: SummingSweep,
    private readonly results: readonly Store[],
  ) {
    const { lowering } = discretisation;
    this.start = new Operand(discretisation, balances);
    const weight = this.start.weight.at();
    const unknowns = balances.map(({ field, rate }, f) => {
      const value = tensors.add(
        tensors.sub(this.start.values[f], lowering.atCells(field)),
        tensors.scale(rate, weight),
      );
      return { field, value, form: forms[f], weight };
    });
    this.jacobian = new Jacobian(discretisation, unknowns);
    this.newton = new Newton(this.jacobian);
    this.defect = this.jacobian.space.create();
    this.correction = this.jacobian.space.create();
    this.change = this.jacobian.space.create();
  }

  get plans(): Plan[] {
    return [this.jacobian.plan, this.jacobian.tangent];
  }

  private matrixFor(weight: number): Attempt["matrix"] {
    const { discretisation, jacobian, last } = this;
    const { revision } = discretisation;
    this.last = { weight, revision };
    if (last?.revision !== revision || discretisation.changes(jacobian.coefficients, jacobian.values))
      return { isSame: false };
    return { isSame: last.weight === weight, key: weight };
  }

  /**
   * J = weight dg/dx - 1. Where e . J e > 0 for the step's change e, the field grows faster than the step can follow, and the
   * step has several solutions. Fields of different units have no such product.
   */
  private warnOfGrowth(from: Register, time: number): void {
    const { jacobian, defect, correction, discretisation } = this;
    const { space, values, unknowns } = jacobian;
    if (unknowns.length > 1 || this.hasWarned) return;
    space.combine(defect, 1, values, -1, from.stores);
    jacobian.product(defect, correction);
    this.hasWarned = space.dot(defect, correction) > 0 && space.largest(defect)[0] > 1e-6 * space.largest(values)[0];
    const cause = `at t = ${short(time)}, ${unknowns[0].field.name} grows faster than an implicit step of this length can follow`;
    if (this.hasWarned)
      discretisation.warnings.add(warning("outrun-growth", `${cause}; use a smaller dt, or leave dt out`));
  }

  /** Adds what a small correction of the state does to the rates. The state's own rounding would swallow it. */
  private correct(out: Register, time: number): void {
    const { jacobian, correction, change } = this;
    const seeds = jacobian.values.flatMap((store, f) => [
      [store, correction[f]] as const,
      [this.results[f], change[f]] as const,
    ]);
    this.corrector ??= this.rates.tangent(jacobian.values, new Map(seeds));
    const sums = this.corrector.run(this.discretisation.runner, time);
    jacobian.space.combine(out.stores, 1, out.stores, -1, change);
    for (let i = 0; i < out.account.length; i++) out.account[i] -= sums[i];
  }

  /**
   * Leaves k in `out`. The fields must be pointed at a state that it may overwrite.
   *
   * k comes from fluxes alone, so it conserves. But g multiplies the solved state's error by the stiffness, which may be
   * 1e12, so k is corrected until from + weight k meets the state.
   */
  solve(out: Register, { from, time, weight, isAutomatic, refresh, sweepRates }: Stage): void {
    const { jacobian, defect, correction } = this;
    const { space, values } = jacobian;
    this.start.bind(from, weight);
    space.combine(values, 1, from.stores);
    this.newton.solve({ time, matrix: this.matrixFor(weight), givesUp: isAutomatic, refresh });
    if (!isAutomatic && !jacobian.isLinear) this.warnOfGrowth(from, time);
    sweepRates();
    const allowed = Math.max(HARMLESS, this.discretisation.tolerance);
    const [before, after] = [from.stores, values].map((vector) => space.largest(vector));
    for (let corrections = 0; ; corrections++) {
      space.combine(defect, 1, from.stores, -1, values);
      space.combine(defect, 1, defect, weight, out.stores);
      const misses = space.largest(defect);
      if (misses.every((miss, f) => miss <= allowed * Math.max(before[f], after[f], 1e-290))) return;
      if (corrections === MOST_CORRECTIONS) {
        const cause = `the implicit step to t = ${short(time)} is too stiff for double precision`;
        throw new FluxfoldError(`${cause}: its residual stays at ${short(Math.max(...misses), 2)}; use a smaller dt`);
      }
      this.newton.linear.solve(defect, space.norm(defect), correction, 1e-8);
      this.correct(out, time);
      space.combine(values, 1, values, -1, correction);
    }
  }
}

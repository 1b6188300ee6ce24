import { short, warning } from "@fluxfold/errors";
import { tensors } from "@fluxfold/geometry";
import type { Store } from "@fluxfold/kernels";
import type { Plan } from "@fluxfold/operators";
import { ONE } from "@fluxfold/symbolic";
import type { Tolerances } from "../control/tolerances.js";
import type { Discretisation } from "../discretisation.js";
import type { Unknown } from "../linear/jacobian.js";
import { Jacobian } from "../linear/jacobian.js";
import type { Vector } from "../linear/vectors.js";
import type { Attempt } from "../newton/attempt.js";
import { Newton } from "../newton/newton.js";
import { NoConvergence } from "../newton/residual.js";
import type { SteadyProblem } from "../steady/steady.js";
import type { Dynamics } from "./dynamics.js";
import { Operand, type Register } from "./registers.js";
import type { SummingSweep } from "./sweeps.js";

/** A step may miss its equation by this fraction of each field's scale, or by the solver's tolerance if that is larger. */
const HARMLESS = 1e-10;
const ROUNDING = 1e-14;
const MOST_CORRECTIONS = 30;
/** The factor by which a solve lowers its residual, where only the size of its solution matters. */
const ROUGHLY = 1e-4;

/** One implicit stage. */
export interface Stage {
  readonly from: Register;
  readonly time: number;
  readonly weight: number;
  /** Whether the step can be shortened if the solve fails. */
  readonly isAutomatic: boolean;
  /** Puts the rates at the solution into `out`. */
  sweepRates(): void;
}

/**
 * Solves k = g(from + weight k), by Newton's method for the state x = from + weight k. The solved fields that g reads are
 * unknowns too, so that the step is not bound by the time in which they act back.
 */
export class ImplicitSolver {
  /** Whether no stage of the present attempt at a step has been solved. */
  isFirst = true;
  private readonly jacobian: Jacobian;
  private readonly newton: Newton;
  private readonly start: Operand;
  private readonly defect: Vector;
  private readonly correction: Vector;
  private readonly change: Vector;
  /** Zeros for every unknown, and room for what is written to the solved fields. */
  private readonly zeros: Vector;
  private readonly scratch: Vector;
  private hasWarned = false;
  private corrector?: SummingSweep;
  private last?: { readonly weight: number; readonly revision: number };

  /** `rates` sweeps g into the stores `results`. */
  constructor(
    private readonly discretisation: Discretisation,
    { implicit: balances, implicitTerms: forms }: Dynamics,
    /** The steady problems that are solved along with the stage. */
    readonly problems: readonly SteadyProblem[],
    private readonly rates: SummingSweep,
    private readonly results: readonly Store[],
    private readonly tolerances: Tolerances,
  ) {
    const { lowering } = discretisation;
    this.start = new Operand(discretisation, balances);
    const weight = this.start.weight.at();
    const stepped = balances.map(({ field, rate }, f): Unknown => {
      const value = tensors.add(
        tensors.sub(this.start.values[f], lowering.atCells(field)),
        tensors.scale(rate, weight),
      );
      return { field, value, form: forms[f], weight, sign: -1, mass: ONE };
    });
    const solved = problems
      .flatMap(({ unknowns }) => unknowns.map((unknown) => ({ ...unknown, mass: undefined })))
      .sort((a, b) => Number(Boolean(a.schurDiagonal)) - Number(Boolean(b.schurDiagonal)));
    this.jacobian = new Jacobian(discretisation, [...stepped, ...solved]);
    this.newton = new Newton(this.jacobian);
    const { space } = this.jacobian;
    this.defect = space.create();
    this.correction = space.create();
    this.change = space.create();
    this.zeros = space.create();
    this.scratch = space.create().slice(stepped.length);
  }

  get plans(): Plan[] {
    return [this.jacobian.plan, this.jacobian.tangent];
  }

  get isLinear(): boolean {
    return this.jacobian.isLinear;
  }

  /** A state as a vector to read, and as one to write. */
  private reading({ stores }: Register): Vector {
    return [...stores, ...this.zeros.slice(stores.length)];
  }

  private writing({ stores }: Register): Vector {
    return [...stores, ...this.scratch];
  }

  /** Sets the first guess of an attempt. Each later stage starts from the solution of the one before. */
  copy(to: Register, from: Register): void {
    this.jacobian.space.combine(this.writing(to), 1, this.reading(from));
  }

  private matrixFor(weight: number): Attempt["matrix"] {
    const { discretisation, jacobian, last } = this;
    const { revision } = discretisation;
    this.last = { weight, revision };
    if (!jacobian.isLinear) return { isSame: !this.isFirst && last?.weight === weight };
    if (last?.revision !== revision || discretisation.changes(jacobian.coefficients, jacobian.values))
      return { isSame: false };
    return { isSame: last.weight === weight, key: weight };
  }

  /** What the steady problems leave free, as vectors of all the unknowns. */
  private freeModes(): Vector[] {
    const { jacobian, problems, zeros } = this;
    return problems.flatMap(({ nullSpace, stores }) =>
      nullSpace.map((mode) => jacobian.values.map((store, f) => mode[stores.indexOf(store)] ?? zeros[f])),
    );
  }

  /**
   * J = weight dg/dx - 1. Where e . J e > 0 for the step's change e, the field grows faster than the step can follow, and the
   * step has several solutions. Fields of different units have no such product.
   */
  private warnOfGrowth(from: Register, time: number): void {
    const { jacobian, defect, correction, discretisation } = this;
    const { space, values, unknowns } = jacobian;
    if (unknowns.length > 1 || this.hasWarned) return;
    space.combine(defect, 1, values, -1, this.reading(from));
    jacobian.product(defect, correction);
    this.hasWarned = space.dot(defect, correction) > 0 && space.largest(defect)[0] > 1e-6 * space.largest(values)[0];
    const cause = `at t = ${short(time)}, ${unknowns[0].field.name} grows faster than an implicit step of this length can follow`;
    if (this.hasWarned)
      discretisation.warnings.add(warning("outrun-growth", `${cause}; use a smaller dt, or leave dt out`));
  }

  /** Adds what a small correction of the state does to the rates. The state's own rounding would swallow it. */
  private correct(out: Register, time: number): void {
    const { jacobian, correction, change } = this;
    const seeds = [
      ...jacobian.values.map((store, f) => [store, correction[f]] as const),
      ...this.results.map((store, f) => [store, change[f]] as const),
    ];
    this.corrector ??= this.rates.tangent(jacobian.values, new Map(seeds));
    const sums = this.corrector.run(this.discretisation.runner, time);
    jacobian.space.combine(this.writing(out), 1, this.reading(out), -1, change);
    for (let i = 0; i < out.account.length; i++) out.account[i] -= sums[i];
  }

  /**
   * Leaves k in `out`. The fields must be pointed at a state that it may overwrite.
   *
   * k comes from fluxes alone, so it conserves. But g multiplies the solved state's error by the stiffness, which may be
   * 1e12, so k is corrected until from + weight k meets the state.
   */
  solve(out: Register, { from, time, weight, isAutomatic, sweepRates }: Stage): void {
    const { jacobian, defect, correction, tolerances, results } = this;
    const { space, values } = jacobian;
    this.start.bind(from, weight);
    jacobian.nullSpace = this.freeModes();
    const negligible = results.map((_, f) => (isAutomatic ? tolerances.relative * tolerances.vanished(f) : 0) / 10);
    this.newton.solve({ time, matrix: this.matrixFor(weight), givesUp: isAutomatic, negligible });
    this.isFirst = false;
    if (!isAutomatic && !jacobian.isLinear) this.warnOfGrowth(from, time);
    sweepRates();
    const state = [...values.slice(0, results.length), ...this.zeros.slice(results.length)];
    const [before, after] = [this.reading(from), state].map((vector) => space.largest(vector));
    const fraction = Math.max(HARMLESS, this.discretisation.tolerance);
    const allowed = results.map((_, f) => {
      const magnitude = Math.max(before[f], after[f]);
      const scale = tolerances.scaleOf(f, { magnitude, spread: Math.abs(after[f] - Math.abs(tolerances.levels[f])) });
      return Math.max(fraction * scale, ROUNDING * magnitude, negligible[f]);
    });
    for (let corrections = 0, last = Number.POSITIVE_INFINITY; ; corrections++) {
      space.combine(defect, 1, this.reading(from), -1, state);
      space.combine(defect, 1, defect, weight, this.reading(out));
      const misses = space.largest(defect);
      const worst = Math.max(...allowed.map((most, f) => misses[f] / most));
      if (worst <= 1) return;
      // What the corrections no longer lower is the rounding of larger fields, which a field that they feed takes on.
      const isStalled = !(worst < 0.7 * last) || corrections === MOST_CORRECTIONS;
      if (isStalled && Math.max(...misses) <= fraction * Math.max(...before, ...after)) return;
      if (corrections === MOST_CORRECTIONS) {
        const left = `its residual stays at ${short(Math.max(...misses), 2)}`;
        throw new NoConvergence(`the stage is too stiff for double precision: ${left}`);
      }
      last = worst;
      this.newton.linear.solve(defect, space.norm(defect), correction, Math.max(0.1 / worst, 1e-8));
      this.correct(out, time);
      space.combine(values, 1, values, -1, correction);
    }
  }

  /** other = result + (1 - weight J)^-1 (other - result), with the matrix of the last stage, at which the fields must point. */
  filter(other: Register, result: Register): void {
    const { jacobian, defect, correction } = this;
    const { space } = jacobian;
    jacobian.residual(defect, jacobian.time);
    space.combine(defect, 1, this.reading(other), -1, this.reading(result));
    const size = space.norm(defect);
    if (size === 0) return;
    this.newton.linear.solve(defect, size, correction, ROUGHLY);
    space.combine(this.writing(other), 1, this.reading(result), -1, correction);
  }
}

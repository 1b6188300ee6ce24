import { FluxfoldError, within } from "@fluxfold/errors";
import type { Machine, Store } from "@fluxfold/kernels";
import type { CellData, Grid } from "@fluxfold/mesh";
import {
  checkDemand,
  type Demand,
  type Field,
  Lowering,
  type Plan,
  Runner,
  type SchemeOptions,
  type Term,
} from "@fluxfold/operators";
import type { Catalog } from "@fluxfold/plugin";
import { DEFAULT_TOLERANCE, type SolveStatistics } from "./linear/solver.js";
import type { Equation } from "./problem.js";

/** What a discretisation is made from. */
export interface DiscretisationOptions {
  readonly grid: Grid;
  readonly catalog: Catalog;
  readonly machine: Machine;
  readonly scheme?: SchemeOptions;
  readonly equations?: readonly Equation[];
  /** The relative residual at which linear solves stop. */
  readonly tolerance?: number;
}

/** Terms, conditions and a scheme on a grid, with the machine that holds their arrays. Runs, solves and `evaluate` use it. */
export class Discretisation {
  readonly grid: Grid;
  readonly lowering: Lowering;
  readonly runner: Runner;
  readonly tolerance: number;
  /** The stores of the fields that change during a run. */
  readonly moving = new Set<Store>();
  /** Doubts about the equations and their solutions. */
  readonly warnings = new Set<string>();
  readonly statistics: SolveStatistics = { count: 0, iterations: 0, method: "" };
  private readonly loaded = new Set<Field>();
  private readonly evaluations = new WeakMap<Term, Plan>();
  private readonly results: Store[] = [];

  constructor({
    grid,
    catalog,
    machine,
    scheme,
    equations = [],
    tolerance = DEFAULT_TOLERANCE,
  }: DiscretisationOptions) {
    this.grid = grid;
    this.tolerance = tolerance;
    this.lowering = new Lowering(grid, catalog, scheme);
    this.runner = new Runner(grid, machine);
    for (const { field, kind, term } of equations) this.lowering.forms.declare(field, kind, term);
  }

  /** Puts the values of any newly met fields into their stores. */
  load(): void {
    if (this.loaded.size === this.lowering.fields.size) return;
    for (const [field, { store }] of this.lowering.fields) {
      if (!this.loaded.has(field)) this.runner.write(store, field.components);
      this.loaded.add(field);
    }
  }

  run(plan: Plan, time: number): void {
    this.load();
    this.runner.run(plan, time);
  }

  /** Whether a plan's result can change during a run, other than through the stores `apartFrom`. */
  changes(plan: Plan, apartFrom: readonly Store[] = []): boolean {
    return plan.usesTime || [...this.moving].some((store) => plan.reads.has(store) && !apartFrom.includes(store));
  }

  /** The store in which a term's values will be found, and the plan that puts them there. */
  prepare(term: Term): { store: Store; plan: Plan } {
    const { lowering, results } = this;
    const { geometry } = lowering;
    if (term.operation.kind === "field") return { store: lowering.holder(term).store, plan: lowering.plan([]) };
    results[term.rank] ??= geometry.store(term.rank);
    const store = results[term.rank];
    const plan =
      this.evaluations.get(term) ??
      within(term.path, () =>
        lowering.plan([
          geometry.kernel({}, [[geometry.read(store, term.rank), lowering.atCells(lowering.forms.of(term, "value"))]]),
        ]),
      );
    this.evaluations.set(term, plan);
    return { store, plan };
  }

  /** The values of a term at the present state. */
  evaluate(term: Term, time: number): CellData {
    this.check(term.demands, time);
    const data = this.valuesOf(term, time);
    return within(term.path, () => data.checkFinite(term.label));
  }

  /** Refuses a present state that breaks a demand. */
  check(demands: readonly Demand[], time: number): void {
    for (const demand of demands)
      within(demand.path, () => checkDemand(demand, (term) => this.valuesOf(term, time), time));
  }

  private valuesOf(term: Term, time: number): CellData {
    const { store, plan } = this.prepare(term);
    this.run(plan, time);
    return this.runner.read(store, term.rank);
  }

  needOneProcess(what: string): void {
    if (this.grid.communicator.size > 1)
      throw new FluxfoldError(`${what} does not run on several MPI ranks; use one process`);
  }
}

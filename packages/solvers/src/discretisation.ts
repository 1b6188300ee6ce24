import { within } from "@fluxfold/errors";
import type { Machine, Store } from "@fluxfold/kernels";
import type { CellData, CellValues, Grid } from "@fluxfold/mesh";
import {
  checkDemand,
  type Demand,
  type Field,
  Lowering,
  Noise,
  type Parameter,
  type Plan,
  Runner,
  type SchemeOptions,
  type Subject,
  type Term,
} from "@fluxfold/operators";
import type { Catalog } from "@fluxfold/plugin";
import type { LinearSolver } from "./linear/method.js";
import { DEFAULT_TOLERANCE, type SolveStatistics } from "./linear/statistics.js";

/** What a discretisation is made from. */
export interface DiscretisationOptions extends Subject {
  readonly grid: Grid;
  readonly catalog: Catalog;
  readonly machine: Machine;
  readonly scheme?: SchemeOptions;
  readonly equations?: readonly { readonly kind: "rate" | "solve"; readonly field: Field; readonly term: Term }[];
  /** The relative residual at which linear solves stop. */
  readonly tolerance?: number;
  readonly method?: LinearSolver;
}

/** Terms, conditions and a scheme on a grid, with the machine that holds their arrays. Runs, solves and `evaluate` use it. */
export class Discretisation {
  readonly grid: Grid;
  readonly lowering: Lowering;
  readonly runner: Runner;
  readonly tolerance: number;
  readonly method?: LinearSolver;
  /** The time in which the defect of a constraint decays: the step, before it is cut short. It is 0 before the first. */
  relaxation = 0;
  /** The stores of the fields that change during a run. */
  readonly moving = new Set<Store>();
  /** Doubts about the equations and their solutions. */
  readonly warnings = new Set<string>();
  readonly statistics: SolveStatistics = { count: 0, iterations: 0, method: "" };
  /** The parameters that have been set. */
  readonly values = new Map<Parameter, number>();
  /** Counts the changes that come from outside the run. Whatever is kept from step to step ends with it. */
  revision = 0;
  private readonly loaded = new Set<Term>();
  private readonly evaluations = new WeakMap<Term, Plan>();
  private readonly results: Store[] = [];

  constructor(options: DiscretisationOptions) {
    const { grid, catalog, machine, scheme, equations = [], tolerance = DEFAULT_TOLERANCE } = options;
    this.grid = grid;
    this.tolerance = tolerance;
    this.method = options.method;
    this.lowering = new Lowering(grid, catalog, scheme, options);
    this.runner = new Runner(grid, machine);
    for (const { field, kind, term } of equations) this.lowering.forms.declare(field, kind, term);
  }

  /** Puts the values of any newly met fields and parameters into their stores. */
  load(): void {
    const { lowering, runner, loaded } = this;
    if (loaded.size === lowering.fields.size + lowering.parameters.size) return;
    for (const [field, { store }] of lowering.fields) if (!loaded.has(field)) runner.write(store, field.components);
    for (const [own, store] of lowering.parameters) runner.machine.view(store)[0] = this.values.get(own) ?? own.value;
    for (const term of [...lowering.fields.keys(), ...lowering.parameters.keys()]) loaded.add(term);
  }

  setParameter(own: Parameter, value: number): void {
    this.values.set(own, value);
    this.loaded.delete(own);
    this.load();
    this.revision++;
  }

  /** Draws the noise that is held through a step. */
  drawNoise(step: number, dt: number): void {
    this.load();
    for (const [field, { store }] of this.lowering.fields) {
      if (!(field instanceof Noise)) continue;
      const values = new Float64Array(this.grid.storage.localCells);
      field.draw(step, dt, values);
      this.runner.write(store, [values]);
      this.moving.add(store);
    }
  }

  run(plan: Plan, time: number): void {
    this.load();
    this.runner.run(plan, time);
  }

  /** Whether a plan's result can change during a run, other than through the stores `apartFrom`. */
  changes(plan: Pick<Plan, "reads" | "usesTime">, apartFrom: readonly Store[] = []): boolean {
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

  /** The same, to be measured at once. */
  inspect(term: Term, time: number): CellValues {
    this.check(term.demands, time);
    const values = this.runner.inspect(this.computed(term, time), term.rank);
    return within(term.path, () => values.checkFinite(term.label));
  }

  /** Refuses a present state that breaks a demand. */
  check(demands: readonly Demand[], time: number): void {
    for (const demand of demands)
      within(demand.path, () => checkDemand(demand, (term) => this.valuesOf(term, time), time));
  }

  private computed(term: Term, time: number): Store {
    const { store, plan } = this.prepare(term);
    this.run(plan, time);
    return store;
  }

  private valuesOf(term: Term, time: number): CellData {
    return this.runner.read(this.computed(term, time), term.rank);
  }
}

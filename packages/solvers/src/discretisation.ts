import { Diagnostics, within } from "@fluxfold/errors";
import {
  checkDemand,
  type Demand,
  Field,
  Noise,
  type Parameter,
  type ParameterValues,
  RecordedField,
  Term,
} from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Machine, Store } from "@fluxfold/kernels";
import type { CellData, CellValues, Grid } from "@fluxfold/mesh";
import {
  Lowering,
  type LoweringSubject,
  type Plan,
  type Quantity,
  Runner,
  type SchemeOptions,
} from "@fluxfold/operators";
import type { Catalog } from "@fluxfold/plugin";
import type { LinearSolver } from "./linear/method.js";
import { DEFAULT_TOLERANCE, type SolveStatistics } from "./linear/statistics.js";

/** What a discretisation is made from. */
export interface DiscretisationOptions extends LoweringSubject {
  readonly grid: Grid;
  readonly catalog: Catalog;
  readonly machine: Machine;
  readonly scheme?: SchemeOptions;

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
  /** What may be wrong with the equations and their solutions. */
  readonly warnings = new Diagnostics();
  readonly statistics: SolveStatistics = { count: 0, iterations: 0, method: "" };
  readonly linearSolves: { choices: readonly number[] }[] = [];

  /** Counts the changes that come from outside the run. Whatever is kept from step to step ends with it. */
  revision = 0;
  private readonly loaded = new Set<Store>();
  private readonly evaluations = new WeakMap<Quantity, Plan>();
  private readonly results: Store[] = [];
  private volumes?: Tensor;

  constructor(options: DiscretisationOptions) {
    const { grid, catalog, machine, scheme, tolerance = DEFAULT_TOLERANCE } = options;
    this.grid = grid;
    this.tolerance = tolerance;
    this.method = options.method;
    this.lowering = new Lowering(grid, catalog, scheme, options);
    this.runner = new Runner(grid, machine);
  }

  /** The parameters that have been set. */
  get values(): ParameterValues {
    return this.lowering.tables.values;
  }

  /** Puts the values of any newly met fields and sources into their stores. */
  load(): void {
    const { lowering, runner, loaded } = this;
    if (loaded.size === lowering.fields.size + lowering.sources.size) return;
    const write = (store: Store, valuesOf: () => CellData): void => {
      if (!loaded.has(store)) runner.write(store, valuesOf().components);
      loaded.add(store);
    };
    for (const [field, { store }] of lowering.fields) write(store, () => field.data);
    for (const [store, means] of lowering.sources) write(store, means);
  }

  setParameter(own: Parameter, value: number): void {
    const { lowering, runner } = this;
    for (const [store, contents] of lowering.tables.set(own, value)) runner.refill(store, contents);
    for (const store of lowering.sources.keys()) this.loaded.delete(store);
    this.load();
    this.revision++;
  }

  /** Draws the noise that is held through a step. */
  drawNoise(step: number, time: number, dt: number): void {
    this.load();
    for (const [field, { store }] of this.lowering.fields) {
      if (!(field instanceof Noise)) continue;
      const values = new Float64Array(this.grid.storage.localCells);
      field.draw(step, dt, this.volumesAt(time + dt / 2), values);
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

  /** The store in which a quantity's values will be found, and the plan that puts them there. */
  prepare(quantity: Quantity): { store: Store; plan: Plan } {
    const { lowering, results } = this;
    const { geometry } = lowering;
    const { rank } = quantity;
    if (quantity instanceof Field && !(quantity instanceof RecordedField))
      return { store: lowering.holder(quantity).store, plan: lowering.plan([]) };
    results[rank] ??= geometry.store(rank);
    const store = results[rank];
    const create = (): Plan =>
      lowering.plan([geometry.kernel({}, [[geometry.read(store, rank), lowering.atCells(quantity)]])]);
    const plan = this.evaluations.get(quantity) ?? within(quantity instanceof Term ? quantity.path : undefined, create);
    this.evaluations.set(quantity, plan);
    return { store, plan };
  }

  /** The volumes of the cells, as kernels have them. */
  volumesAt(time: number): Float64Array {
    const { geometry } = this.lowering;
    if (!geometry.moving) return this.grid.volumes;
    this.volumes ??= tensors.of(geometry.volume);
    return this.valuesOf(this.volumes, time).components[0];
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

  /** Refuses a time that lies beyond one of the records that have been met. */
  checkRecords(time: number): void {
    for (const timeline of this.lowering.sampler.timelines) timeline.check(time);
  }

  private computed(term: Quantity, time: number): Store {
    const { store, plan } = this.prepare(term);
    if (plan.usesTime) this.checkRecords(time);
    this.run(plan, time);
    return store;
  }

  valuesOf(term: Quantity, time: number): CellData {
    return this.runner.read(this.computed(term, time), term.rank);
  }
}

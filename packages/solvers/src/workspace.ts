import { FluxfoldError, within } from "@fluxfold/errors";
import type { Machine, Store } from "@fluxfold/kernels";
import type { CellData, Grid } from "@fluxfold/mesh";
import { type Field, type Lowering, type Plan, Runner, type Term } from "@fluxfold/operators";
import { DEFAULT_TOLERANCE, type SolveStatistics } from "./linear/solver.js";

/** A lowering together with the machine that holds its arrays. */
export class Workspace {
  readonly grid: Grid;
  readonly runner: Runner;
  /** The stores of the fields that change during a run. */
  readonly moving = new Set<Store>();
  readonly statistics: SolveStatistics = { count: 0, iterations: 0, method: "" };
  private readonly loaded = new Set<Field>();
  private readonly evaluations = new WeakMap<Term, Plan>();
  private readonly results: Store[] = [];

  constructor(
    readonly lowering: Lowering,
    machine: Machine,
    readonly tolerance = DEFAULT_TOLERANCE,
  ) {
    this.grid = lowering.grid;
    this.runner = new Runner(this.grid, machine);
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
    const { store, plan } = this.prepare(term);
    this.run(plan, time);
    return within(term.path, () => this.runner.read(store, term.rank).checkFinite(term.label));
  }

  needOneProcess(what: string): void {
    if (this.grid.communicator.size > 1)
      throw new FluxfoldError(`${what} does not run on several MPI ranks; use one process`);
  }
}

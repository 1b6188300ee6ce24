/// <reference lib="esnext.disposable" preserve="true" />

import { FluxfoldError, unknownName } from "@fluxfold/errors";
import { tensors } from "@fluxfold/geometry";
import { printKernels } from "@fluxfold/kernels";
import type { Grid } from "@fluxfold/mesh";
import {
  analytic,
  type Boundaries,
  cellValues,
  type Derived,
  Field,
  isHeld,
  type Rank,
  type Term,
  type Value,
  withParameters,
} from "@fluxfold/operators";
import type { Catalog } from "@fluxfold/plugin";
import { ONE } from "@fluxfold/symbolic";
import type { Demands } from "./demands.js";
import type { Discretisation } from "./discretisation.js";
import { sideValuesAt } from "./evaluate.js";
import type { Ledger } from "./ledger.js";
import { type Observer, Timetable } from "./observers.js";
import { type Execution, setUp } from "./pipeline.js";
import { type Problem, shownOf } from "./problem.js";
import { errorNorms, type FieldReport, type LedgerEntry, type Report } from "./report.js";
import type { Steering } from "./steering.js";
import type { March } from "./stepping/march.js";
import type { CompiledSystem } from "./stepping/system.js";

export type { Observer };

/** All that a run needs to go on exactly as it would have. */
export interface Snapshot {
  /** The format version of the checkpoint that it was read from. */
  readonly version: number;
  /** The frame components of the stepped fields, over this process's cells, by field. */
  readonly fields: Readonly<Record<string, readonly Float64Array[]>>;
  /** The clock, the counters and the ledger. An older checkpoint may lack some lists, and the last counters. */
  readonly numbers: Readonly<Record<string, readonly number[]>>;
}

/** A problem that is set up and compiled, with its current state. */
export class Simulation {
  readonly grid: Grid;
  /** The names of the fields and derived values that it reports. */
  readonly names: readonly string[];
  private readonly shown: readonly (Field | Derived)[];
  private readonly discretisation: Discretisation;
  private readonly system: CompiledSystem;
  private readonly ledger: Ledger;
  private readonly march: March;
  private readonly demands: Demands;
  private readonly steering: Steering;
  private readonly reason: string;
  private readonly seconds = { setup: 0, stepping: 0 };

  /** @internal */
  constructor(
    /** @internal */
    readonly problem: Problem,
    private readonly catalog: Catalog,
    private readonly execution: Execution,
  ) {
    const { discretisation, system, ledger, march, demands, steering, reason } = setUp(problem, catalog, execution);
    this.grid = discretisation.grid;
    this.shown = shownOf(problem);
    this.names = this.shown.map(({ name }) => name);
    this.discretisation = discretisation;
    this.system = system;
    this.ledger = ledger;
    this.march = march;
    this.demands = demands;
    this.steering = steering;
    this.reason = reason;
    this.seconds.setup = (performance.now() - execution.started) / 1000;
  }

  /** Doubts about the run so far, such as a step that may be unstable. */
  get warnings(): readonly string[] {
    return [...(this.execution.doubts ?? []), ...this.discretisation.warnings, ...this.march.warnings];
  }

  get time(): number {
    return this.march.time;
  }

  /** The name of the back end that runs the kernels. */
  get backend(): string {
    return this.execution.machine.backend.name;
  }

  get steps(): number {
    return this.march.steps;
  }

  /** Whether the end, or the number of steps, has been reached. */
  get finished(): boolean {
    return this.march.isFinished;
  }

  /** The share of the run that is done, from 0 to 1. */
  get progress(): number {
    return this.march.progress;
  }

  /** Takes one step, which goes no further than the time `until`. */
  step(until: number = Number.POSITIVE_INFINITY): void {
    if (this.finished || !(until > this.time)) return;
    const start = performance.now();
    this.located(() => {
      this.demands.explaining(this.time, () => this.march.step(until));
      this.demands.look(this.steps, this.time, this.finished);
    });
    this.seconds.stepping += (performance.now() - start) / 1000;
  }

  private located<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw this.execution.locate?.(error) ?? error;
    }
  }

  /** Steps to the end, or until an observer returns `"stop"`. A later call goes on from there. */
  run(observers: readonly Observer[] = []): this {
    const timetable = new Timetable(this, observers);
    while (!timetable.notify() && !this.finished) this.step(timetable.nextTime());
    if (this.finished) this.discretisation.runner.machine.rest();
    return this;
  }

  /** Ends its threads and lets go of its arrays. Fields and reports that were taken from it stay valid. */
  dispose(): void {
    this.execution.machine.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** The present value of a field, of a reported value by its name, or of any expression of the fields. */
  get<R extends Rank = Rank>(what: Term<R> | string): Field<R> {
    const term = typeof what === "string" ? this.shown.find(({ name }) => name === what) : what;
    if (!term) throw unknownName("field", String(what), this.names);
    const { name = "result", boundaries = { path: [], names: new Map() } } = term as Partial<Derived>;
    return this.located(() => {
      this.system.enter(this.system.current, this.time);
      const onSide = isHeld(term) ? sideValuesAt(this.catalog, this.time) : undefined;
      const replacements = new Map<Term, Term>();
      const handOut = (source: Term, label: string, own: Boundaries): Field<R> => {
        const otherwise = (key: string): Term | undefined =>
          [...replacements.keys()].find((leaf) => leaf.label === key);
        const names = { get: (key: string) => own.names.get(key), keys: () => own.names.keys(), otherwise };
        const exact = own.exact && analytic(withParameters(own.exact, this.discretisation.values));
        const data = this.discretisation.evaluate(source, this.time);
        return new Field(data, label, { ...own, names, exact, replacements }, undefined, onSide);
      };
      const field = handOut(term, name, boundaries);
      // Its conditions must go on reading the values of this moment.
      const { conditions } = this.discretisation.lowering;
      const leaves = new Set((isHeld(term) ? conditions.dataOf(term) : []).flatMap((data) => [...data.fields]));
      for (const leaf of leaves) {
        const source = conditions.present(leaf);
        if (leaf instanceof Field) {
          replacements.set(leaf, source === term ? field : handOut(source, leaf.name, leaf.boundaries));
          for (const data of conditions.dataOf(source)) for (const other of data.fields) leaves.add(other);
        } else replacements.set(leaf, withParameters(leaf, this.discretisation.values));
      }
      return field;
    });
  }

  /**
   * Gives a field or a parameter new values, with no new compile. A formula may use the run's own names. What it does to a
   * total enters the ledger as a source.
   */
  set(what: Term | string, value: Value): this {
    this.steering.set(what, value, this.time, (term) => this.get(term).data);
    this.system.merge(this.time);
    this.march.forget();
    return this;
  }

  /** Goes back to the start, with the present parameters and no new compile. */
  restart(): this {
    this.located(() => {
      this.steering.rewind(this.problem.time?.start ?? 0);
      this.system.stages = 0;
      this.system.fallbacks = 0;
      this.march.rewind();
    });
    return this;
  }

  /** The account of every conserved total so far. */
  accounts(): Record<string, LedgerEntry> {
    return this.ledger.entries(this.system.read(this.system.current));
  }

  private describe({ data, boundaries: { exact } }: Field): FieldReport {
    const [min, max] = data.range();
    return {
      ...{ min, max },
      ...(data.rank === 0 && { integral: data.totals([tensors.of(ONE)])[0] }),
      ...(exact && {
        error: errorNorms(
          data,
          this.located(() => cellValues(exact, this.grid, this.time)),
        ),
      }),
    };
  }

  /** The figures of the run so far. */
  report(): Report {
    const { grid, system, discretisation } = this;
    const { backend, threads } = discretisation.runner.machine;
    const fields = Object.fromEntries(this.shown.map((term) => [term.name, this.describe(this.get(term))]));
    return {
      ...{ cells: grid.cells, steps: this.steps, stages: system.stages, time: this.time },
      ...{ backend: backend.name, backendReason: this.reason, threads, ranks: grid.communicator.size },
      ...{ seconds: { ...this.seconds }, fields, ledger: this.accounts() },
      ...(system.dynamics.safeguard && { fallbacks: system.fallbacks }),
      ...(discretisation.statistics.count > 0 && { solves: { ...discretisation.statistics } }),
      warnings: [...this.warnings],
    };
  }

  /** The kernels as C. WebAssembly runs the same loops with two lanes. */
  generatedCode(): string {
    const { machine } = this.discretisation.runner;
    return printKernels(machine.kernels, machine).source;
  }

  private numbers(): Record<string, Float64Array> {
    const { march, ledger, system } = this;
    const counters = Float64Array.of(
      march.steps,
      system.stages,
      system.fallbacks,
      march.proposal,
      march.dampedUntil,
      this.discretisation.relaxation,
    );
    return {
      clock: march.clock.state,
      opening: ledger.opening,
      sums: ledger.sums.state,
      sizes: system.scales.sizes,
      noise: system.scales.noise,
      counters,
    };
  }

  /** @internal */
  snapshot(): Omit<Snapshot, "version"> {
    const { system } = this;
    return {
      fields: Object.fromEntries(
        system.read(system.current).map((data, f) => [system.dynamics.balances[f].field.name, data.components]),
      ),
      numbers: Object.fromEntries(Object.entries(this.numbers()).map(([name, values]) => [name, [...values]])),
    };
  }

  /** @internal Unless it `keepsStep`, an adaptive stepper goes on with the given step and not with its saved proposal. */
  restore({ fields, numbers }: Snapshot, keepsStep = true): void {
    const { system, march, grid } = this;
    const stepped = system.dynamics.balances.map(({ field }) => field);
    const stray = Object.keys(fields).find((name) => !stepped.some((field) => field.name === name));
    if (stray) throw new FluxfoldError(`the saved field ${stray} is not stepped in this run`);
    const recovered = [...(this.problem.model?.recoverable ?? [])].filter(([{ name }]) => !fields[name]);
    const saved = stepped.filter((field) => !recovered.some(([other]) => other === field));
    for (const { name, components } of saved) {
      if (
        fields[name]?.length !== components.length ||
        fields[name].some(({ length }) => length !== grid.storage.localCells)
      )
        throw new FluxfoldError(`the saved values of ${name} are missing, or of another rank or size`);
    }
    const own = this.numbers();
    for (const [name, { length }] of Object.entries(own)) {
      const count = numbers[name]?.length ?? length;
      if (name === "counters" ? count > length : count !== length)
        throw new FluxfoldError(`the saved ${name} do not fit this case`);
    }
    for (const [name, values] of Object.entries(own)) values.set(numbers[name] ?? []);
    [march.steps, system.stages, system.fallbacks, march.proposal, march.dampedUntil, this.discretisation.relaxation] =
      own.counters;
    if (!keepsStep) march.proposal = 0;
    for (const field of saved) system.write(field, fields[field.name]);
    for (const [field, term] of recovered) system.write(field, this.get(term).components);
  }
}

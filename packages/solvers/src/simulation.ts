/// <reference lib="esnext.disposable" preserve="true" />

import { type Diagnostic, unknownName } from "@fluxfold/errors";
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
} from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import { printKernels } from "@fluxfold/kernels";
import type { Grid } from "@fluxfold/mesh";
import type { Edition } from "@fluxfold/operators";
import type { Catalog } from "@fluxfold/plugin";
import { ONE } from "@fluxfold/symbolic";
import { isConstraint, withoutPartialForces } from "./constraints/accounts.js";
import { sideValuesAt } from "./evaluate.js";
import { isOneNumber } from "./measures/numbers.js";
import { Readout } from "./measures/readout.js";
import { type Mode, modesOf } from "./modes/modes.js";
import { refuseModes } from "./moving/methods.js";
import { thinningHints } from "./moving/thinning.js";
import { type Schedule, Timetable } from "./observers.js";
import { type Execution, type Run, setUp } from "./pipeline.js";
import { type ModeOptions, type Problem, shownOf } from "./problem.js";
import { errorNorms, type FieldReport, type LedgerEntry, type Report } from "./report.js";
import { editionOf, restore, type Snapshot, snapshotOf } from "./snapshot.js";
import { SteadyLedger } from "./steady/steady-ledger.js";
import { MergeHints } from "./stepping/merge-hints.js";

export type { Snapshot };

/** Watches a run. With none of `times`, `every` and `everySteps`, it is called at the start and after each step. */
export interface Observer extends Schedule {
  /** Returning `"stop"` ends the call of `run`. A promise is refused, since `run` cannot await it. */
  observe(run: Simulation): unknown;
}

/** A problem that is set up and compiled, with its current state. */
export class Simulation {
  /** The grid of all its fields. */
  readonly grid: Grid;
  /** The names of the fields and derived values that it reports. */
  readonly names: readonly string[];
  private readonly shown: readonly (Field | Derived)[];
  private parts: Run;
  private hints: MergeHints;
  private steadyLedger?: SteadyLedger;
  private shownNumbers?: (Field | Derived)[];
  private readout?: Readout;
  private lastModes?: { readonly key: string; readonly modes: Mode[] };
  private readonly seconds = { setup: 0, stepping: 0 };

  /** @internal */
  constructor(
    /** @internal */
    readonly problem: Problem,
    private readonly catalog: Catalog,
    private readonly execution: Execution,
  ) {
    this.parts = setUp(problem, catalog, execution);
    const { discretisation, system, march } = this.parts;
    this.grid = discretisation.grid;
    this.shown = shownOf(problem);
    this.names = this.shown.map(({ name }) => name);
    this.hints = new MergeHints(problem, discretisation, system, march);
    this.seconds.setup = (performance.now() - execution.started) / 1000;
  }

  /** What may be wrong with the run so far, such as a step that may be unstable. */
  get warnings(): readonly string[] {
    return this.diagnostics.map(({ message }) => message);
  }

  /** The same, each with its code. */
  get diagnostics(): readonly Diagnostic[] {
    return [...this.parts.discretisation.warnings.all, ...this.parts.march.warnings.all];
  }

  /** The time that it has reached. */
  get time(): number {
    return this.parts.march.time;
  }

  /** The name of the back end that runs the kernels. */
  get backend(): string {
    return this.execution.machine.backend.name;
  }

  /** The steps that it has taken. */
  get steps(): number {
    return this.parts.march.steps;
  }

  /** Whether the end, or the number of steps, has been reached. */
  get finished(): boolean {
    return this.parts.march.isFinished;
  }

  /** The fraction of the run that is done, from 0 to 1. */
  get progress(): number {
    return this.parts.march.progress;
  }

  /** Takes one step, which goes no further than the time `until`. */
  step(until: number = Number.POSITIVE_INFINITY): void {
    this.advance(until, 1);
  }

  /** Takes at least one step, and at most `most`. */
  private advance(until: number, most: number): void {
    if (this.finished || !(until > this.time)) return;
    const start = performance.now();
    const { demands, strides } = this.parts;
    this.located(() => demands.explaining(this.time, () => strides.take(until, most)));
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
    return this.runUntil(observers, () => false);
  }

  /** @internal The same, but it also stops if it `shouldPause`. That is asked between steps, at least every few. */
  runUntil(observers: readonly Observer[], shouldPause: () => boolean): this {
    const timetable = new Timetable(this, observers, this.problem.time);
    while (!timetable.notify() && !this.finished && !shouldPause())
      this.advance(timetable.nextTime(), timetable.stepsToNext());
    if (this.finished) this.execution.machine.rest();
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
    const { system, discretisation } = this.parts;
    return this.located(() => {
      system.enter(system.current, this.time);
      const onSide = isHeld(term) ? sideValuesAt(this.catalog, this.time) : undefined;
      const replacements = new Map<Term, Term>();
      const parameters = new Map(discretisation.values);
      const handOut = (source: Term, label: string, own: Boundaries): Field<R> => {
        const otherwise = (key: string): Term | undefined =>
          [...replacements.keys()].find((leaf) => leaf.label === key);
        const names = { get: (key: string) => own.names.get(key), keys: () => own.names.keys(), otherwise };
        const exact = own.exact && analytic(withParameters(own.exact, discretisation.values));
        const data = discretisation.evaluate(source, this.time);
        return new Field(data, label, { ...own, names, exact, replacements, parameters }, undefined, onSide);
      };
      const field = handOut(term, name, boundaries);
      // Its conditions must go on reading the values of this moment.
      const { conditions } = discretisation.lowering;
      const leaves = new Set((isHeld(term) ? conditions.dataOf(term) : []).flatMap((data) => [...data.fields]));
      for (const leaf of leaves) {
        const source = conditions.present(leaf);
        const { name: label, boundaries: own } = leaf as Field;
        replacements.set(leaf, source === term ? field : handOut(source, label, own));
        for (const data of conditions.dataOf(source)) for (const other of data.fields) leaves.add(other);
      }
      return field;
    });
  }

  /**
   * Gives a field or a parameter new values, with no new compile. A formula may use the run's own names. What it does to a
   * total enters the ledger as a source.
   */
  set(what: Term | string, value: Value): this {
    const { steering, system, march } = this.parts;
    steering.set(what, value, this.time, (term) => this.get(term).data);
    system.envelopes.forget();
    system.merge(this.time);
    march.forget();
    return this;
  }

  /** Goes back to the start, with the present parameters and no new compile. */
  restart(): this {
    const { steering, system, march } = this.parts;
    this.located(() => {
      steering.rewind(this.problem.time?.start ?? 0);
      system.stages = 0;
      system.fallbacks = 0;
      march.rewind();
    });
    return this;
  }

  /** The account of every conserved total so far. */
  accounts(): Record<string, LedgerEntry> {
    const { ledger, system, discretisation, numbers } = this.parts;
    const { equations = [] } = this.problem;
    if (system.stores.length > 0)
      return withoutPartialForces(ledger.entries(system.inspect(system.current)), equations);
    system.enter(system.current, this.time);
    // A number, or the multiplier of a constraint, is no amount that could be balanced.
    const solved = equations.filter((own) => !numbers.has(own.field) && !isConstraint(own)).map(({ field }) => field);
    this.steadyLedger ??= new SteadyLedger(discretisation, solved);
    return withoutPartialForces(this.steadyLedger.entries(this.time), equations);
  }

  /** @internal The reported values that are one number. */
  get measured(): (Field | Derived)[] {
    const { discretisation, numbers } = this.parts;
    const { reader } = discretisation.lowering.forms;
    this.shownNumbers ??= this.shown.filter((term) => term.rank === 0 && isOneNumber(reader.read(term), numbers));
    return this.shownNumbers;
  }

  /** The present value of each reported value that is one number, such as an integral or a probe, by name. */
  measures(): Record<string, number> {
    const { discretisation, system } = this.parts;
    const { reader } = discretisation.lowering.forms;
    const measures = this.measured;
    this.readout ??= new Readout(
      discretisation,
      system,
      measures.map((term) => reader.read(term)),
    );
    const values = this.located(() => (this.readout as Readout).read(this.time));
    return Object.fromEntries(measures.map(({ name }, n) => [name, values[n]]));
  }

  /** Eigenmodes of the equations, linearised about the present state. By default they are those that the problem asks for. */
  modes(options: ModeOptions = this.problem.modes ?? {}): Mode[] {
    const { system, discretisation } = this.parts;
    refuseModes(this.grid);
    const key = JSON.stringify([options.count, options.near, this.time, system.version, discretisation.revision]);
    if (this.lastModes?.key !== key)
      this.lastModes = { key, modes: this.located(() => modesOf(this.problem, this.catalog, this.parts, options)) };
    return this.lastModes.modes;
  }

  private describe(term: Field | Derived): FieldReport {
    const { system, discretisation } = this.parts;
    const { exact } = term.boundaries;
    system.enter(system.current, this.time);
    const values = discretisation.inspect(term, this.time);
    const [min, max] = values.range();
    const figures = { min, max, ...(term.rank === 0 && { integral: values.totals([tensors.of(ONE)])[0] }) };
    if (!exact) return figures;
    const expected = cellValues(analytic(withParameters(exact, discretisation.values)), this.grid, this.time);
    return { ...figures, error: errorNorms(discretisation.evaluate(term, this.time), expected) };
  }

  /** The figures of the run so far. At its end they hold the modes that the problem asks for. */
  report(): Report {
    const modes = this.problem.modes && this.finished ? this.modes() : undefined;
    return {
      ...this.figures(),
      ...(modes && { modes: modes.map(({ growth, frequency }) => ({ growth, frequency })) }),
    };
  }

  /** @internal The report without the modes. */
  figures(): Report {
    const { grid } = this;
    const { system, discretisation, reason } = this.parts;
    const { backend, threads } = discretisation.runner.machine;
    const fields = Object.fromEntries(this.shown.map((term) => [term.name, this.located(() => this.describe(term))]));
    const hints = [...this.hints.list(), ...thinningHints(discretisation.lowering, this.problem)];
    const notes = [...(this.execution.notes ?? [])];
    return {
      cells: grid.cells,
      steps: this.steps,
      stages: system.stages,
      time: this.time,
      backend: backend.name,
      backendReason: reason,
      threads,
      ranks: grid.communicator.size,
      seconds: { ...this.seconds },
      fields,
      ledger: this.accounts(),
      ...(system.dynamics.safeguard && { fallbacks: system.fallbacks }),
      ...(discretisation.statistics.count > 0 && { solves: { ...discretisation.statistics } }),
      warnings: [...this.warnings],
      ...(hints.length > 0 && { hints: hints.map(({ message }) => message) }),
      ...(notes.length > 0 && { notes }),
      diagnostics: [...this.diagnostics, ...hints],
    };
  }

  /** The kernels as C. WebAssembly runs the same loops with two lanes. */
  generatedCode(): string {
    const { machine } = this.execution;
    return printKernels(machine.kernels, machine).source;
  }

  /** @internal */
  snapshot(): Omit<Snapshot, "version"> {
    return snapshotOf(this.parts);
  }

  /** The run with the default methods of an edition, and with the present parameters. */
  private withEdition(edition: Edition): Run {
    const { lowering, values } = this.parts.discretisation;
    if (edition === lowering.scheme.edition) return this.parts;
    const parts = setUp(this.problem, this.catalog, this.execution, edition);
    for (const [own, value] of values) parts.discretisation.setParameter(own, value);
    parts.march.forget();
    return parts;
  }

  /** @internal Unless it `keepsStep`, an adaptive stepper goes on with the given step and not with its saved proposal. */
  restore(snapshot: Snapshot, keepsStep = true): void {
    const parts = this.withEdition(editionOf(snapshot));
    restore(parts, snapshot, this.problem.model?.recoverable);
    if (parts !== this.parts) {
      this.hints = new MergeHints(this.problem, parts.discretisation, parts.system, parts.march);
      this.steadyLedger = undefined;
      this.shownNumbers = undefined;
      this.readout = undefined;
    }
    this.parts = parts;
    if (!keepsStep) this.parts.march.controller.proposal = 0;
  }
}

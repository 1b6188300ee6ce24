// Changes that a program makes to a run between its steps.

import { type Diagnostic, FluxfoldError, short, unknownName, warning } from "@fluxfold/errors";
import {
  analytic,
  cellValues,
  Field,
  Parameter,
  parametersIn,
  RecordedField,
  readValue,
  type Term,
  tensorOf,
  type Value,
  type ValueContext,
  withParameters,
} from "@fluxfold/forms";
import { TIME } from "@fluxfold/geometry";
import type { CellData } from "@fluxfold/mesh";
import { checkKept } from "@fluxfold/operators";
import { leavesOf } from "@fluxfold/symbolic";
import type { Discretisation } from "./discretisation.js";
import type { Ledger } from "./ledger.js";
import { type Problem, shownOf } from "./problem.js";
import type { CompiledSystem } from "./stepping/system.js";
import { FaceState } from "./waves/face-state.js";

const followsSetParameter = ({ values }: Discretisation, { formula }: Field): boolean =>
  formula !== undefined && parametersIn(formula).some((own) => values.has(own));

/** A field's values at the start of a run. A formula is taken at that time, and with the present parameters. */
export function initialValues(discretisation: Discretisation, field: Field, start: number): CellData {
  const { formula, grid } = field;
  if (!formula) return field.data;
  const isTimed = (): boolean => leavesOf(tensorOf(analytic(withParameters(formula))).components).includes(TIME);
  if (!followsSetParameter(discretisation, field) && (start === field.time || !isTimed())) return field.data;
  return cellValues(withParameters(formula, discretisation.values), grid, start);
}

/** What `set` has changed, apart from the stepped fields, by name. A second term of one name is `NAME#1`, and so on. */
export interface Settings {
  readonly parameters: ReadonlyMap<string, number>;
  /** Frame components over this process's cells. */
  readonly fields: ReadonlyMap<string, readonly Float64Array[]>;
}

export class Steering {
  /** The fields that no longer hold the values that they were made with. */
  private readonly changed = new Set<Field>();

  constructor(
    private readonly problem: Problem,
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
    private readonly ledger: Ledger,
  ) {}

  private get known(): Term[] {
    const { lowering } = this.discretisation;
    const { parameters = [], equations = [] } = this.problem;
    const written = equations.flatMap(({ term }) => parametersIn(term));
    return [
      ...shownOf(this.problem),
      ...lowering.fields.keys(),
      ...lowering.tables.parameters,
      ...written,
      ...parameters,
    ];
  }

  /** The parameters, and the fields that have no equation, by their names in `Settings`. */
  private get settable(): Map<string, Term> {
    const { equations = [] } = this.problem;
    const evolving = new Set<Term>([...equations, ...this.system.dynamics.balances].map(({ field }) => field));
    const terms = new Map<string, Term>();
    for (const term of new Set(this.known)) {
      if (evolving.has(term) || !(term instanceof Field || term instanceof Parameter)) continue;
      let key = term.name;
      for (let n = 1; terms.has(key); n++) key = `${term.name}#${n}`;
      terms.set(key, term);
    }
    return terms;
  }

  get settings(): Settings {
    const { lowering, runner, values } = this.discretisation;
    const parameters = new Map<string, number>();
    const fields = new Map<string, readonly Float64Array[]>();
    for (const [key, term] of this.settable) {
      if (term instanceof Parameter && values.has(term)) parameters.set(key, values.get(term) as number);
      if (term instanceof Field && this.changed.has(term))
        fields.set(key, runner.read(lowering.holder(term).store, term.rank).components);
    }
    return { parameters, fields };
  }

  /** Takes over the settings of a saved run, and returns a warning for each in which the two runs still differ. */
  adopt(saved: Settings): Diagnostic[] {
    const { discretisation, system, settable, settings } = this;
    const lacking: string[] = [];
    for (const [key, value] of saved.parameters) {
      const own = settable.get(key);
      if (own instanceof Parameter && !own.fixedBy) discretisation.setParameter(own, value);
      else lacking.push(`${key} to ${short(value, 10)}`);
    }
    for (const [key, components] of saved.fields) {
      const own = settable.get(key);
      if (own instanceof Field && own.components.length === components.length) {
        system.write(own, components);
        this.changed.add(own);
        discretisation.revision++;
      } else lacking.push(`the field ${key}`);
    }
    const kept = [...settings.parameters.keys(), ...settings.fields.keys()].filter(
      (key) => !saved.parameters.has(key) && !saved.fields.has(key),
    );
    return [
      ...lacking.map((change) => `the saved run had set ${change}, which cannot be set in this one`),
      ...kept.map((key) => `${key} keeps the value that set gave it here; the saved run had not set it`),
    ].map((message) => warning("other-steering", message));
  }

  private find(what: Term | string): Term {
    const { known } = this;
    const found = known.find((term) => term === what || term.label === what);
    if (found) return found;
    if (typeof what !== "string") throw new FluxfoldError(`${what.label} is no field or parameter of this run`);
    throw unknownName(
      "field or parameter",
      what,
      known.map(({ label }) => label),
    );
  }

  /** `at` gives a term's present values. */
  set(what: Term | string, value: Value, time: number, at: (term: Term) => CellData): void {
    const { discretisation, system, problem } = this;
    const { grid } = discretisation;
    const target = this.find(what);
    if (target instanceof Parameter) {
      if (!Number.isFinite(value)) throw new FluxfoldError(`the parameter ${target.name} needs a finite number`);
      if (target.fixedBy)
        throw new FluxfoldError(
          `${target.name} cannot change during a run: ${target.fixedBy} needs it as a fixed number`,
        );
      new FaceState(discretisation, system, time).keepingVectors(() =>
        discretisation.setParameter(target, value as number),
      );
      system.version++;
      this.meetConstraints(time);
      return;
    }
    if (target instanceof RecordedField)
      throw new FluxfoldError(`${target.name} follows its file, so it cannot be set`);
    const samples: NonNullable<ValueContext["samples"]> = [];
    const names = new Map<string, Term>(shownOf(problem).map((term) => [term.name, term]));
    const term = readValue(value, { grid, names, rank: target.rank, samples });
    const data =
      term.fields.size > 0 ? at(term) : cellValues(withParameters(term, discretisation.values), grid, time, samples);
    const given = new Field(data, target.label, { path: [], names });
    const amounts = problem.model?.amountsWith(target, given);
    if (amounts)
      this.replace(
        [...amounts].map(([field, amount]) => [field, at(amount)]),
        time,
      );
    else if (
      !(target instanceof Field) ||
      problem.equations?.some(({ field, kind }) => field === target && kind === "solve")
    )
      throw new FluxfoldError(`${target.label} follows from the other fields, so it cannot be set`);
    else this.replace([[target, data]], time, term.fields.has(target));
    this.meetConstraints(time);
  }

  /** A new inflow or velocity gives an incompressible flow a sudden push. */
  private meetConstraints(time: number): void {
    const { system, ledger } = this;
    if (!system.solved.hasConstraints) return;
    const before = system.read(system.current);
    system.project(time);
    ledger.enter(before, system.read(system.current));
  }

  private checkKept(field: Field, data: CellData, subject: string): void {
    const keep = this.problem.equations?.find((equation) => equation.field === field)?.keep;
    if (keep) checkKept(keep, data, subject);
  }

  /** Puts new values into some fields, which may be the old ones changed. What that does to a total counts as a source. */
  private replace(changes: readonly (readonly [Field, CellData])[], time: number, isRelative = false): void {
    const { system, discretisation, ledger } = this;
    for (const [field, data] of changes) this.checkKept(field, data, `the new value of ${field.name}`);
    const before = system.read(system.current);
    const faces = new FaceState(discretisation, system, time);
    for (const [field, data] of changes) faces.changing(field, isRelative, () => system.write(field, data.components));
    const fault = system
      .positives(system.current)
      .map(([name, data]) => [name, data.findAnywhere((cell) => !(data.components[0][cell] > 0))])
      .find(([, place]) => place);
    if (fault) {
      for (const [f, { field }] of system.dynamics.balances.entries()) system.write(field, before[f].components);
      throw new FluxfoldError(`${fault[0]} would not be positive at ${fault[1]}`);
    }
    for (const [field] of changes) this.changed.add(field);
    const after = system.read(system.current);
    ledger.enter(before, after);
    for (const [f, { field }] of system.dynamics.balances.entries())
      if (!isRelative && changes.some(([changed]) => changed === field)) system.tolerances.open(f, after[f]);
    discretisation.revision++;
  }

  /** Puts every field back to its initial values, and opens the ledger anew. */
  rewind(start: number): void {
    const { system, discretisation, ledger } = this;
    this.changed.clear();
    system.current.time = start;
    for (const field of discretisation.lowering.fields.keys()) {
      const data = initialValues(discretisation, field, start);
      if (followsSetParameter(discretisation, field)) this.changed.add(field);
      this.checkKept(field, data, `the initial value of ${field.name}`);
      system.write(field, data.components);
    }
    discretisation.revision++;
    discretisation.relaxation = 0;
    system.envelopes.forget();
    const faces = new FaceState(discretisation, system, start);
    for (const vector of system.dynamics.staggered)
      faces.take(vector, vector.field.formula && analytic(vector.field.formula));
    system.project(start);
    const values = system.inspect(system.current);
    for (const [f, data] of values.entries()) system.tolerances.open(f, data);
    ledger.open(values);
  }
}

// The state of a run, as a checkpoint holds it.

import { type Diagnostic, FluxfoldError } from "@fluxfold/errors";
import type { Field, Term } from "@fluxfold/forms";
import type { Edition } from "@fluxfold/operators";
import type { SolveStatistics } from "./linear/statistics.js";
import type { Run } from "./pipeline.js";
import type { Settings } from "./steering.js";
import { FaceState } from "./waves/face-state.js";

/** All that a run needs to go on exactly as it would have. */
export interface Snapshot {
  /** The format version of the checkpoint that it was read from. */
  readonly version: number;
  /** The frame components of the stepped fields, and the first guesses of nonlinear solves, over this process's cells. */
  readonly fields: Readonly<Record<string, readonly Float64Array[]>>;
  /** The clock, the counters and the ledger. An older checkpoint may lack some lists, and the last counters. */
  readonly numbers: Readonly<Record<string, readonly number[]>>;
  /** What `set` has changed. Before version 4, a checkpoint has neither this nor a `record`. */
  readonly settings?: Settings;
  readonly record?: RunRecord;
}

/** What a run's report says of its past, and no step depends on. */
export interface RunRecord {
  /** The warnings about the equations and their solutions, and those about the steps. */
  readonly warnings: { readonly equations: readonly Diagnostic[]; readonly steps: readonly Diagnostic[] };
  readonly solves: SolveStatistics;
}

/** All lists but the counters and the methods are the run's own, so what is set in them is set in the run. */
function numbersOf({ march, ledger, system, discretisation }: Run): Record<string, Float64Array> {
  return {
    clock: march.clock.state,
    opening: ledger.opening,
    sums: ledger.sums.state,
    sides: ledger.bySide.state,
    ...march.controller.lists,
    envelopes: system.envelopes.ends,
    methods: Float64Array.from(discretisation.linearSolves.flatMap(({ choices }) => choices)),
    edition: Float64Array.of(discretisation.lowering.scheme.edition),
    counters: Float64Array.of(
      march.steps,
      system.stages,
      system.fallbacks,
      march.controller.proposal,
      march.controller.dampedUntil,
      discretisation.relaxation,
    ),
  };
}

export function snapshotOf(run: Run): Omit<Snapshot, "version"> {
  const { system, march, discretisation, steering } = run;
  const stepped = system.read(system.current).map((data, f) => [system.dynamics.balances[f].field, data] as const);
  const guesses = system.solved.guesses(march.time, system.version);
  return {
    fields: Object.fromEntries([...stepped, ...guesses].map(([{ name }, { components }]) => [name, components])),
    numbers: Object.fromEntries(Object.entries(numbersOf(run)).map(([name, values]) => [name, [...values]])),
    settings: steering.settings,
    record: {
      warnings: { equations: discretisation.warnings.all, steps: march.warnings.all },
      solves: { ...discretisation.statistics },
    },
  };
}

function checkFields(fields: Snapshot["fields"], needed: readonly Field[], cells: number): void {
  for (const { name, components } of needed) {
    if (fields[name]?.length !== components.length || fields[name].some(({ length }) => length !== cells))
      throw new FluxfoldError(`the saved values of ${name} are missing, or of another rank or size`);
  }
}

/** The edition of the default methods that a saved run used. */
export function editionOf({ numbers }: Snapshot): Edition {
  const [edition] = numbers.edition ?? [1];
  if (edition !== 1 && edition !== 2) throw new FluxfoldError("the saved default methods are unknown");
  return edition;
}

/** Earlier versions saved fewer counters, and no scales for the vectors on faces. The rest keep their first values. */
const MAY_BE_SHORTER = ["counters", "sizes"];

/** These belong to the stepper, and a resumed run may have another. */
const OF_THE_STEPPER = ["waves", "methods"];

/** Earlier versions listed no traces in the ledger. Their accounts are opened once the fields are restored. */
function withTraces({ ledger }: Run, numbers: Snapshot["numbers"]): Snapshot["numbers"] {
  const { withoutTraces, opening } = ledger;
  if (withoutTraces.length === opening.length || numbers.opening?.length !== withoutTraces.length) return numbers;
  const spread = (saved: readonly number[]): number[] =>
    Array.from(opening, (_, i) => saved[withoutTraces.indexOf(i)] ?? 0);
  const halves = [0, 1].map((half) => numbers.sums?.slice(half * withoutTraces.length) ?? []);
  return { ...numbers, opening: spread(numbers.opening), sums: halves.flatMap(spread) };
}

/** The saved lists that this run can take. It is refused if one that it needs does not fit. */
function fittingNumbers(run: Run, saved: Snapshot["numbers"]): Snapshot["numbers"] {
  const own = numbersOf(run);
  const numbers = { ...saved };
  for (const name of OF_THE_STEPPER) if (saved[name]?.length !== own[name].length) delete numbers[name];
  for (const [name, { length }] of Object.entries(own)) {
    const count = numbers[name]?.length ?? length;
    if (MAY_BE_SHORTER.includes(name) ? count > length : count !== length)
      throw new FluxfoldError(`the saved ${name} do not fit this case`);
  }
  return numbers;
}

function restoreNumbers(run: Run, numbers: Snapshot["numbers"]): void {
  const { march, system, discretisation } = run;
  const own = numbersOf(run);
  for (const [name, values] of Object.entries(own)) values.set(numbers[name] ?? []);
  if (!numbers.sides) own.sides.fill(Number.NaN);
  const methods = [...own.methods];
  for (const solve of discretisation.linearSolves) solve.choices = methods.splice(0, solve.choices.length);
  [
    march.steps,
    system.stages,
    system.fallbacks,
    march.controller.proposal,
    march.controller.dampedUntil,
    discretisation.relaxation,
  ] = own.counters;
}

function restoreRecord({ discretisation, march }: Run, { warnings, solves }: RunRecord): void {
  Object.assign(discretisation.statistics, solves);
  discretisation.warnings.resume(warnings.equations);
  // That the test of until has not held by the end is no longer so once the end has moved.
  march.warnings.resume(warnings.steps.filter(({ code }) => code !== "never-held" || march.isFinished));
}

/** Puts a run into a saved state, or refuses and leaves it as it was. A `recoverable` field that is not saved takes its term's value. */
export function restore(
  run: Run,
  { fields, numbers, settings, record }: Snapshot,
  recoverable: ReadonlyMap<Field, Term> = new Map(),
): void {
  const { system, discretisation, march, steering } = run;
  const stepped = system.dynamics.balances.map(({ field }) => field);
  const known = [...stepped, ...system.solved.fields].map(({ name }) => name);
  const stray = Object.keys(fields).find((name) => !known.includes(name));
  if (stray) throw new FluxfoldError(`the saved field ${stray} is not stepped in this run`);
  const isSaved = ({ name }: Field): boolean => Object.hasOwn(fields, name);
  // Before version 3, a wave's vector was saved only at the cells.
  const unstaggered = system.dynamics.staggered.filter(({ halves }) => !halves.some(isSaved));
  const isRecovered = (field: Field): boolean =>
    recoverable.has(field) || unstaggered.some(({ halves }) => halves.includes(field));
  const needed = [
    ...stepped.filter((field) => isSaved(field) || !isRecovered(field)),
    ...system.solved.remembering.filter(isSaved),
  ];
  checkFields(fields, needed, discretisation.grid.storage.localCells);
  const migrated = withTraces(run, numbers);
  const fitting = fittingNumbers(run, migrated);
  // What the run has seen and said in steps of its own belongs to a branch that ends here.
  if (march.steps > 0) march.warnings.clear();
  const differences = settings ? steering.adopt(settings) : [];
  march.forget();
  restoreNumbers(run, fitting);
  system.current.time = march.time;
  for (const field of needed) system.write(field, fields[field.name]);
  for (const vector of unstaggered) new FaceState(discretisation, system, march.time).take(vector);
  for (const [field, term] of recoverable) {
    if (isSaved(field)) continue;
    system.enter(system.current, march.time);
    system.write(field, discretisation.evaluate(term, march.time).components);
  }
  if (migrated !== numbers) run.ledger.openTraces(system.inspect(system.current));
  march.lookForEnd();
  if (record) restoreRecord(run, record);
  march.warnings.add(...differences);
}

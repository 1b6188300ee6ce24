import { FluxfoldError, type Path, UnsupportedCombination, within } from "@fluxfold/errors";
import {
  analytic,
  type Boundaries,
  type Boundary,
  cellValues,
  conform,
  type Derived,
  derived,
  Field,
  known,
  type Names,
  Noise,
  needFixedCells,
  type Parameter,
  PointSource,
  parameter,
  type Random,
  rankName,
  readEquation,
  readValue,
  type Term,
  type Value,
  type ValueContext,
} from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import type { CellData, Grid } from "@fluxfold/mesh";
import { type LawOptions, MODELS, type Model, variablesOf } from "@fluxfold/models";
import { type KeptSet, readKeep, type SchemeOptions } from "@fluxfold/operators";
import { type Equation, type Law, type Problem, readLocation, type TimeOptions } from "@fluxfold/solvers";
import { canonicalName, Definitions, type Expr, type Formula, isConstant } from "@fluxfold/symbolic";
import { randomData } from "../fields.js";
import { ARRAYS, checkMemory } from "../memory.js";
import type { FileReader } from "./data-files.js";
import { type SideData, TimedValue } from "./file-times.js";
import { type FileValue, isFileValue, optionsOf, withBoundaryFiles, withFiles } from "./file-value.js";
import type { CaseHost } from "./host.js";
import type { Steered } from "./parameters.js";
import { ranksOf } from "./rank-constraints.js";
import type { Ranks } from "./ranks.js";
import type { CaseData } from "./schema.js";

export interface ValuesContext {
  readonly runtime: CaseHost;
  readonly grid: Grid;
  readonly constants: ReadonlyMap<string, Expr>;
  readonly scheme: SchemeOptions;
  /** The reader of each value that is in a file. */
  readonly files: ReadonlyMap<unknown, FileReader>;
  readonly steered: Steered;
  /** The time at which the run begins. */
  readonly start: number;
  number(formula: Formula, path: Path): number;
}

type FieldEntry = NonNullable<CaseData["fields"]>[string];

const hasKey = (value: unknown, key: string): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && key in value;

const isTable = (value: unknown): boolean => isFileValue(value) || hasKey(value, "random");

/** Reads the named values of a case: its constants, given values, fields and derived values. */
export class CaseValues {
  /** What initial, exact and given values can use: there a field's name means its initial values. */
  private readonly initial: Definitions<Term>;
  /** What equations can use. */
  private readonly current: Definitions<Term>;
  private readonly entries: Map<string, { entry: FieldEntry; path: Path }>;
  private readonly data = new Set<Term>();

  /** The ranks of the fields whose values do not show theirs. */
  private ranks?: Ranks;
  private law?: Law;
  /** The arrays that the fields so far will need at the least. */
  private arrays = 0;

  constructor(
    private readonly source: CaseData,
    private readonly context: ValuesContext,
  ) {
    const { grid, constants } = context;
    const reserved = ["t", "pi", ...grid.chart.coordinates, ..."xyz".slice(0, grid.chart.spaceDimension)];
    this.initial = new Definitions<Term>(reserved);
    this.current = new Definitions<Term>(reserved);
    const define = (
      section: string,
      name: string,
      create: (name: string, path: Path) => Term,
      now?: (name: string, path: Path) => Term | undefined,
    ): void => {
      const key = canonicalName(name);
      const path = [section, name];
      this.initial.define(name, path, () => create(key, path));
      this.current.define(name, path, () => now?.(key, path) ?? (this.initial.get(key) as Term));
    };
    this.entries = new Map(
      Object.entries(source.fields ?? {}).map(([name, entry]) => [
        canonicalName(name),
        { entry, path: ["fields", name] },
      ]),
    );
    const formulas = new Map(
      Object.entries(source.constants ?? {}).map(([name, formula]) => [canonicalName(name), formula]),
    );
    const { parameters, followers } = context.steered;
    for (const [name, value] of constants) {
      define("constants", name, (_, path) => {
        if (parameters.includes(name)) return parameter(grid, name, isConstant(value) ? value.value : Number.NaN);
        return followers.includes(name)
          ? this.read(formulas.get(name), path, this.initial)
          : known(tensors.of(value), name, grid);
      });
    }
    for (const [name, value] of Object.entries(source.given ?? {}))
      define("given", name, (key, path) => this.given(key, value, path));
    for (const [name, entry] of Object.entries(source.fields ?? {}))
      define(
        "fields",
        name,
        (key, path) => this.field(key, entry, path),
        (key) => (this.law && Object.hasOwn(this.law.variables, key) ? this.law.variables[key] : undefined),
      );
    for (const [name, entry] of Object.entries(source.derived ?? {})) {
      define(
        "derived",
        name,
        (key, path) => this.derived(key, entry, path, this.initial),
        (key, path) => this.derived(key, entry, path, this.current),
      );
    }
  }

  private read(value: unknown, path: Path, names: Names, more: Partial<ValueContext> = {}): Term {
    return readValue(value as Value, { grid: this.context.grid, names, path, ...more });
  }

  private inFile(name: string, value: FileValue, path: Path): TimedValue {
    const { grid, files, number, constants } = this.context;
    const options = optionsOf(value, path, number, (word) => constants.has(word));
    const series = (files.get(value) as FileReader)(grid, name, options);
    return new TimedValue(series, value.time, grid, this.initial, [...path, "time"]);
  }

  private needFixedCells(path: Path): void {
    const cure = "use a formula, or start a field from the file and give it the rate 0";
    within(path, () => needFixedCells(this.context.grid, "the values of a file", cure));
  }

  /** Conditions whose files are opened when they are first used, since a default need not suit every field. */
  private withOpenFiles(name: string, boundary: unknown, path: Path): Boundary | undefined {
    return withFiles(boundary, path, (value, at) => {
      this.needFixedCells(at);
      let data: SideData | undefined;
      const opened = (): SideData => {
        data ??= this.inFile(name, value, at).onSides();
        return data;
      };
      const valuesAt: SideData = (point, time) => opened()(point, time);
      return Object.defineProperty(valuesAt, "timeline", { get: () => opened().timeline });
    }) as Boundary | undefined;
  }

  /** Values that are no formula: from a file, or random. */
  private table(name: string, value: unknown, path: Path, rank = 0): CellData | undefined {
    const { grid, start, number } = this.context;
    if (isFileValue(value)) return this.inFile(name, value, path).cellsAt(start);
    if (!hasKey(value, "random")) return undefined;
    const { range, ...rest } = (value.random ?? {}) as { range?: Formula[] };
    const ends = Array.isArray(range)
      ? range.map((end, i) => number(end, [...path, "random", "range", i]))
      : range && [];
    return randomData(grid, rank, { ...rest, range: ends } as unknown as Random, [...path, "random"]);
  }

  private given(name: string, value: unknown, path: Path): Term {
    const boundaries = { own: "extrapolate", path, names: this.initial };
    if (isFileValue(value)) this.needFixedCells(path);
    if (isFileValue(value))
      return this.known(this.inFile(name, value, path).field(name, boundaries, this.context.start, path));
    const samples: ValueContext["samples"] = [];
    const term = isTable(value) ? undefined : this.read(value, path, this.initial, { samples });
    if (term && samples.length === 0) {
      const isKnown = (other: Term): boolean =>
        this.data.has(other) || [PointSource, Noise].some((kind) => other instanceof kind);
      const field = [...term.fields].find((other) => !isKnown(other));
      if (field)
        throw new FluxfoldError(`a given value cannot depend on the field ${field.label}; put it under derived`);
      return analytic(term).with({ label: name });
    }
    const data = term
      ? cellValues(term, this.context.grid, this.context.start, samples)
      : (this.table(name, value, path) as CellData);
    return this.known(new Field(data, name, boundaries, path));
  }

  private known(field: Field): Field {
    this.data.add(field);
    return field;
  }

  private boundaries(
    name: string,
    entry: Pick<FieldEntry, "boundary" | "exact">,
    path: Path,
    rank?: number,
  ): Boundaries {
    const exact =
      entry.exact === undefined
        ? undefined
        : analytic(this.read(entry.exact, [...path, "exact"], this.initial, { rank }));
    if (exact && exact.fields.size > 0)
      throw new FluxfoldError("an exact solution must be a formula of position and time", { path: [...path, "exact"] });
    const fallback =
      typeof this.source.boundary === "string"
        ? this.source.boundary.trim().toLowerCase()
        : this.withOpenFiles(name, this.source.boundary, ["boundary"]);
    return {
      own: this.withOpenFiles(name, entry.boundary, [...path, "boundary"]),
      path: entry.boundary === undefined ? path : [...path, "boundary"],
      fallback,
      names: this.initial,
      exact,
    };
  }

  private get model(): Model | undefined {
    const { model } = this.source;
    return model && this.context.runtime.registry.find(MODELS, String(model.name), ["model", "name"]);
  }

  private modelRank(name: string): number | undefined {
    const ranks = this.model ? variablesOf(this.model) : {};
    return Object.hasOwn(ranks, name) ? ranks[name] : undefined;
  }

  private inferredRanks(): Ranks {
    const settings: Record<string, unknown> = this.source.model ?? {};
    const parameters = Object.entries(this.model?.parameters ?? {}).filter(([name]) => settings[name] !== undefined);
    // A function suits any rank.
    return ranksOf(
      withBoundaryFiles(this.source, () => () => 0),
      {
        grid: this.context.grid,
        catalog: this.context.runtime.registry,
        valueOf: (name) => this.initial.get(name),
        isTable,
        modelRank: (name) => this.modelRank(name),
        modelValues: parameters.map(([name, { rank = 0 }]) => ({ value: settings[name], rank })),
      },
    );
  }

  private field(name: string, entry: FieldEntry, path: Path): Field {
    const { grid, runtime, scheme } = this.context;
    const at = [...path, entry.initial === undefined ? "exact" : "initial"];
    if (entry.rate !== undefined && entry.solve !== undefined)
      throw new FluxfoldError("a field has a rate or an equation to solve, not both");
    if ((entry.initial ?? entry.exact ?? entry.solve) === undefined)
      throw new FluxfoldError(`${name} needs an initial or an exact value`);
    const stated = entry.rank ?? this.modelRank(name) ?? this.ranks?.get(name);
    const table = this.table(name, entry.initial, at, stated);
    const samples: ValueContext["samples"] = [];
    const written =
      table || entry.initial === undefined
        ? undefined
        : this.read(entry.initial, at, this.initial, { samples, rank: stated });
    const boundaries = this.boundaries(
      name,
      entry,
      path,
      stated ?? table?.rank ?? (written?.rank === 0 && written.isZero ? undefined : written?.rank),
    );
    const rank = stated ?? boundaries.exact?.rank ?? table?.rank ?? written?.rank ?? 0;
    if (table && table.rank !== rank)
      throw new FluxfoldError(`${name} is ${rankName(rank)}, but the file holds ${rankName(table.rank)}`, { path: at });
    this.arrays += grid.chart.dimension ** rank * (entry.solve === undefined ? ARRAYS.stepped : ARRAYS.solved);
    checkMemory(grid, this.arrays);
    const term = conform(
      written ?? (entry.solve === undefined ? boundaries.exact : undefined) ?? this.read(0, at, this.initial),
      rank,
      grid,
    );
    const { start } = this.context;
    const readsFields = term.fields.size > 0;
    const data =
      table ??
      (readsFields ? runtime.evaluate(term, { scheme, time: start }).data : cellValues(term, grid, start, samples));
    const isFormula = !table && !readsFields && samples.length === 0 && entry.solve === undefined;
    const field = new Field(data, name, boundaries, path, undefined, isFormula ? term : undefined, start);
    return field;
  }

  private derived(name: string, entry: NonNullable<CaseData["derived"]>[string], path: Path, names: Names): Derived {
    const value = this.read(entry.value, [...path, "value"], names);
    return derived(value, name, this.boundaries(name, entry, path, value.rank), path);
  }

  /** What a field must stay. The ends of a range may be formulas of the constants. */
  private keptSet(field: Field, { keep, rate }: FieldEntry, path: Path): KeptSet | undefined {
    if (keep !== undefined && rate === undefined)
      throw new FluxfoldError(`keep is for a field that is stepped by its own rate, and ${field.name} has none`, {
        path,
      });
    const withNumbers = (rule: unknown, at: Path): unknown => {
      if (Array.isArray(rule) && at === path) return rule.map((entry, i) => withNumbers(entry, [...at, i]));
      if (!hasKey(rule, "range") || !Array.isArray(rule.range)) return rule;
      const ends = rule.range.map((end, i) =>
        typeof end === "string" ? this.context.number(end, [...at, "range", i]) : end,
      );
      return { ...rule, range: ends };
    };
    return readKeep(field, withNumbers(keep, path), path);
  }

  private equation(name: string, { entry, path }: { entry: FieldEntry; path: Path }): Equation[] {
    const field = this.initial.get(name) as Field;
    const kind = entry.solve === undefined ? "rate" : "solve";
    const at = [...path, kind];
    const keep = this.keptSet(field, entry, [...path, "keep"]);
    const location = readLocation(entry.location, [...path, "location"]);
    if (location === "faces" && entry.rate === undefined)
      throw new UnsupportedCombination("faces", `${name} cannot lie on the faces: it has no rate`, {
        path: [...path, "location"],
      });
    if (entry[kind] === undefined) return [];
    if (this.current.get(name) !== field)
      throw new FluxfoldError(`the model supplies the rate of ${name}`, { path: at });
    const { grid } = this.context;
    const term = within(at, () =>
      conform(
        entry.solve === undefined
          ? this.read(entry.rate, at, this.current, { rank: field.rank })
          : readEquation(entry.solve, grid, this.current, at),
        field.rank,
        grid,
      ),
    );
    return [{ kind, field, term, path: at, keep, location }];
  }

  /** The equations, the model and the values to report. */
  problem(): Pick<Problem, "equations" | "model" | "report" | "parameters"> & Pick<TimeOptions, "until"> {
    const { model } = this.source;
    this.ranks = this.inferredRanks();
    const fields = Object.fromEntries([...this.entries.keys()].map((name) => [name, this.initial.get(name) as Field]));

    if (model) {
      const passive =
        model.passive === undefined ? [] : [model.passive].flat().map((name) => canonicalName(String(name)));
      this.law = within(["model"], () =>
        this.context.runtime.lawOf(String(model.name), fields, { ...model, passive } as LawOptions, this.initial),
      );
    }
    const all = this.current.all();
    const until = this.source.time?.until;
    const shown = [...this.entries.keys(), ...Object.keys(this.source.derived ?? {}).map(canonicalName)];
    return {
      model: this.law,
      parameters: this.context.steered.parameters.map((name) => all.get(name) as Parameter),
      equations: [...this.entries].flatMap(([name, entry]) => this.equation(name, entry)),
      until:
        until === undefined ? undefined : (this.read(until, ["time", "until"], this.current, { rank: 0 }) as Term<0>),
      report: shown.map((name) => all.get(name) as Derived),
    };
  }
}

export function readValues(source: CaseData, context: ValuesContext): ReturnType<CaseValues["problem"]> {
  return new CaseValues(source, context).problem();
}

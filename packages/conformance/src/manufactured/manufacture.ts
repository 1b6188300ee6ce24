// Rewrites a case so that smooth formulas solve it: its equations gain sources, and its conditions gain data (Roache's method).
import { FluxfoldError } from "@fluxfold/errors";
import { analytic, type Derived, Field, isHeld, partsOf, replaced, type Term } from "@fluxfold/forms";
import type { Grid, Side } from "@fluxfold/mesh";
import type { Equation, Problem } from "@fluxfold/solvers";
import { canonicalName, type Expr, mul, ONE } from "@fluxfold/symbolic";
import { drawsFrom } from "../generators.js";
import type { Entries, WrittenCase, WrittenField } from "../written-case.js";
import { conditionsOf, fittedBoundary, isHomogeneous, type SideConditions, WITHOUT_DATA } from "./conditions.js";
import { Shapes } from "./shapes.js";
import { type Motion, type Size, solutionOf } from "./solution.js";
import { fluxOf, modelSources, sourceOf } from "./sources.js";

/** What is the same on every grid. */
export interface Recipe extends Motion {
  readonly seed: number;
  /** By the name of each field. */
  readonly sizes: ReadonlyMap<string, Size>;
}

const byName = <T>(entries: Entries<T> = {}): Map<string, T> =>
  new Map(Object.entries(entries).map(([name, entry]) => [canonicalName(name), entry]));

/** A pressure is solved for by an equation that does not hold it. Its conditions follow from the velocity's. */
const isMultiplier = (equation?: Equation): boolean =>
  equation?.kind === "solve" && !equation.term.fields.has(equation.field);

export class Manufacture {
  /** The conditions that had to give way. */
  readonly notes = new Set<string>();
  /** The kinds of condition that the case has. */
  readonly kinds = new Set<string>();
  /** The solved fields whose conditions leave their level free. */
  readonly floating = new Set<string>();
  private readonly grid: Grid;
  private readonly equations: Map<string, Equation>;
  private readonly holders: Map<string, Field | Derived>;
  private readonly conditions = new Map<string, SideConditions[]>();
  private readonly solutions = new Map<Term, Term>();
  private readonly flat = new Map<Side, Expr>();
  private readonly given: Record<string, unknown> = {};
  private readonly derived: Record<string, WrittenField> = {};
  private readonly isOfFourthOrder: boolean;

  constructor(
    private readonly written: WrittenCase,
    private readonly problem: Problem,
    recipe: Recipe,
  ) {
    const { equations = [], report = [], model } = problem;
    this.grid = problem.grid as Grid;
    this.equations = new Map(equations.map((equation) => [equation.field.name, equation]));
    this.holders = new Map(report.map((holder) => [holder.name, holder]));
    this.isOfFourthOrder = equations.some(({ term }) => term.derivatives > 2);
    this.readConditions();
    const shapes = new Shapes(this.grid, drawsFrom(recipe.seed));
    if (shapes.isEmpty) throw new FluxfoldError("no smooth formula is known that fits this grid");
    const fading = this.fading(shapes);
    for (const name of byName(written.fields).keys()) {
      if (!this.isUnknown(name)) continue;
      const holder = this.holders.get(name) as Field | Derived;
      const size = recipe.sizes.get(name) as Size;
      const isPinned =
        this.isOfFourthOrder && this.kindsOf(name).some((kinds) => isHomogeneous(kinds) && !("derivative" in kinds));
      this.solutions.set(holder, solutionOf(holder, isPinned ? { ...size, level: 0 } : size, shapes, fading, recipe));
    }
    for (const [first, variable] of model?.replacements ?? [])
      this.solutions.set(first, this.solutions.get(variable) as Term);
  }

  /** A field that no equation changes keeps its values, as a coefficient. */
  private isUnknown(name: string): boolean {
    return this.equations.has(name) || Object.hasOwn(this.problem.model?.variables ?? {}, name);
  }

  private readConditions(): void {
    const { written, problem, grid } = this;
    const used = new Set(
      [...(problem.equations ?? []).map(({ term }) => term), ...(problem.model?.terms ?? [])].flatMap(partsOf),
    );
    for (const [name, entry] of [...byName(written.fields), ...byName(written.derived)]) {
      const holder = this.holders.get(name) as Field | Derived;
      if (!this.isUnknown(name) && (holder instanceof Field || !used.has(holder) || !isHeld(holder))) continue;
      const takesDefault = !isMultiplier(this.equations.get(name)) && used.has(holder);
      this.conditions.set(
        name,
        conditionsOf(holder, grid, entry.boundary, takesDefault ? written.boundary : undefined),
      );
      for (const kind of this.kindsOf(name).flatMap(Object.keys)) this.kinds.add(kind);
    }
  }

  private kindsOf(name: string): Entries[] {
    return (this.conditions.get(name) ?? []).flatMap(({ parts }) => parts.map(({ kinds }) => kinds));
  }

  /** The solutions level out towards the sides whose conditions take no data, so that those can stay as they are written. */
  private fading(shapes: Shapes): Expr {
    const hasSecondLevel = [...this.conditions.keys()].some((name) => !this.isUnknown(name));
    // A wave that enters through `outflow` is extrapolated, and drifts by the solution's second derivative there.
    const order = this.isOfFourthOrder || hasSecondLevel || this.kinds.has("outflow") ? 4 : 2;
    const takesNoData = (kinds: Entries): boolean =>
      Object.keys(kinds).some((kind) => WITHOUT_DATA.includes(kind)) || (this.isOfFourthOrder && isHomogeneous(kinds));
    const free = [...this.conditions.values()]
      .flat()
      .filter(({ parts }) => parts.some(({ kinds }) => takesNoData(kinds)));
    for (const side of free.flatMap(({ sides }) => sides)) {
      const factor = shapes.fadingTo(side, order);
      if (factor) this.flat.set(side, factor);
    }
    return [...new Set(this.flat.values())].reduce((all, factor) => mul(all, factor), ONE);
  }

  private readonly exactly = (term: Term): Term => {
    const exact = analytic(replaced(term, this.solutions));
    const jump = partsOf(exact)
      .flatMap((part) => analytic(part).warnings)
      .find(({ code }) => code === "jump-under-derivative");
    if (jump)
      throw new FluxfoldError("a coefficient jumps under a derivative, so the equations have no smooth solution");
    return exact;
  };

  private freeName(): string {
    const taken = JSON.stringify(this.written, (_, value) => (typeof value === "object" ? value : String(value)));
    let name = `manufactured_${Object.keys({ ...this.given, ...this.derived }).length}`;
    while (taken.includes(name)) name += "_";
    return name;
  }

  /** A term that still reads a value in a file, or a field without an equation, is no exact source. */
  private readonly give = (term: Term): string => {
    const [other] = term.fields;
    if (other) throw new FluxfoldError(`${other.label} is no formula, so no exact source can be made`);
    const name = this.freeName();
    this.given[name] = term;
    return name;
  };

  /** A written value of any form, plus a term. */
  private plus(value: unknown, term: Term): string {
    if (typeof value === "string" || typeof value === "number") return `(${value}) + ${this.give(term)}`;
    const name = this.freeName();
    this.derived[name] = { value };
    return `${name} + ${this.give(term)}`;
  }

  private boundaryOf(name: string): unknown {
    const { grid, exactly, give } = this;
    const holder = this.holders.get(name) as Field | Derived;
    const equation = this.equations.get(name);
    const isClosed = this.kindsOf(name).some((kinds) => "no-flux" in kinds || "inflow" in kinds);
    const fit = {
      holder,
      exact: exactly(holder),
      flux: equation && isClosed ? fluxOf(grid, equation, exactly) : undefined,
      isOfFourthOrder: this.isOfFourthOrder,
      isOfModel: !equation && this.isUnknown(name),
      exactly,
      give,
      isFlat: (side: Side) => this.flat.has(side),
      note: (text: string) => void this.notes.add(text),
    };
    return fittedBoundary(fit, this.conditions.get(name) ?? []);
  }

  private fieldOf(name: string, { keep: _keep, exact: _exact, ...entry }: WrittenField): WrittenField {
    if (!this.isUnknown(name)) return entry;
    const solution = this.exactly(this.holders.get(name) as Term);
    const equation = this.equations.get(name);
    const common = { ...entry, rank: solution.rank, initial: this.give(solution), boundary: this.boundaryOf(name) };
    const own = isMultiplier(equation) ? common : { ...common, exact: common.initial };
    if (!equation) return own;
    const source = sourceOf(equation, this.exactly);
    if (equation.kind === "rate") return { ...own, rate: this.plus(entry.rate, source) };
    const isFixed = this.kindsOf(name).some((kinds) => ["value", "exact", "robin"].some((kind) => kind in kinds));
    if (!isFixed && solution.rank < 2) this.floating.add(name);
    return { ...own, solve: `${this.give(source)} + ${entry.solve}` };
  }

  /** A derived value keeps an exact one only to serve its own conditions. It is not measured. */
  private derivedOf(name: string, { exact: _exact, ...entry }: WrittenField): WrittenField {
    if (!this.conditions.has(name)) return { value: entry.value };
    const boundary = this.boundaryOf(name);
    const needsExact = this.kindsOf(name).some((kinds) => "exact" in kinds);
    return {
      ...entry,
      boundary,
      ...(needsExact && { exact: this.give(this.exactly(this.holders.get(name) as Term)) }),
    };
  }

  private modelOf(settings: Entries): Entries {
    const [{ boundaries }] = this.holders.values();
    const rates = byName(settings.rates as Entries | undefined);
    const sources = [...modelSources(this.grid, settings, boundaries.names, this.exactly)];
    const entries = sources.map(([name, source]) => [
      name,
      rates.has(name) ? this.plus(rates.get(name), source) : this.give(source),
    ]);
    return { ...settings, rates: Object.fromEntries(entries) };
  }

  /** The case that the solutions solve. */
  rewritten(): WrittenCase {
    const { written } = this;
    const each = (entries: WrittenCase["fields"], change: (name: string, entry: WrittenField) => WrittenField) =>
      Object.fromEntries([...byName(entries)].map(([name, entry]) => [name, change(name, entry)]));
    const fields = each(written.fields, (name, entry) => this.fieldOf(name, entry));
    const derived = each(written.derived, (name, entry) => this.derivedOf(name, entry));
    const model = written.model && this.modelOf(written.model);
    return {
      ...written,
      fields,
      model,
      derived: { ...derived, ...this.derived },
      given: { ...written.given, ...this.given },
    };
  }
}

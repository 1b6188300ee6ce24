// The boundary conditions of a case, with the data that a manufactured solution meets.
import { FluxfoldError } from "@fluxfold/errors";
import {
  type Boundary,
  type Derived,
  dot,
  entriesOf,
  type Field,
  grad,
  namesOfSide,
  normal,
  readValue,
  type Term,
  tensorOf,
  type Value,
} from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import { type Grid, movesThroughSpace, probesOn, type Side } from "@fluxfold/mesh";
import { div } from "@fluxfold/symbolic";
import { snapshotsOf } from "../moving-span.js";
import type { Entries } from "../written-case.js";

/** A condition for some faces of a side, as a map from its kinds to their data. A word has none. */
export interface Part {
  readonly where?: unknown;
  readonly kinds: Entries;
}

/** The conditions of a field or a derived value on the sides that share a name. */
export interface SideConditions {
  readonly name: string;
  readonly sides: readonly Side[];
  readonly parts: readonly Part[];
  /** Whether they are its own, and not the case's default. */
  readonly isOwn: boolean;
}

const kindsOf = (condition: unknown): Entries =>
  typeof condition === "string"
    ? { [condition.trim().toLowerCase()]: undefined }
    : Object.fromEntries(Object.entries(condition as Entries).map(([key, data]) => [key.toLowerCase(), data]));

function partsOn(holder: Field | Derived, grid: Grid, written: unknown, side: Side): Part[] | undefined {
  const own = { grid, rank: holder.rank, boundaries: holder.boundaries };
  return entriesOf(
    written as Boundary,
    [],
    own,
    grid.catalog,
  )(side)?.map(({ condition, path, holdsAt }) => {
    const entry = path.reduce((inner, key) => (inner as Entries)[key], written) as Entries;
    return { where: holdsAt && entry.where, kinds: kindsOf(condition) };
  });
}

/** The written conditions of a field or a derived value, on each boundary that has some. */
export function conditionsOf(holder: Field | Derived, grid: Grid, own: unknown, fallback: unknown): SideConditions[] {
  const boundaries = grid.sides.filter(({ kind }) => kind === "boundary");
  return [...new Set(boundaries.map((side) => namesOfSide(side)[0]))].flatMap((name) => {
    const sides = boundaries.filter((side) => namesOfSide(side)[0] === name);
    const parts = partsOn(holder, grid, own, sides[0]);
    const taken = parts ?? partsOn(holder, grid, fallback, sides[0]);
    return taken ? [{ name, sides, parts: taken, isOwn: parts !== undefined }] : [];
  });
}

/** The kinds that say something of the solution, but take no data with which to fit them to one. */
export const WITHOUT_DATA = ["no-flux", "outflow", "wall", "free-slip"];

/** Whether a condition is one kind with data of zero. Only then does a second derivative share it with its field. */
export const isHomogeneous = (kinds: Entries): boolean => Object.values(kinds).join() === "0";

/** What the conditions of one field or derived value are fitted to. */
export interface Fit {
  readonly holder: Field | Derived;
  readonly exact: Term;
  /** The tensor whose normal part enters through a closed side, if its equation has fluxes. */
  readonly flux?: Term;
  /** Whether its second derivative is differentiated again, and shares its conditions. Those must then stay without data. */
  readonly isOfFourthOrder: boolean;
  /** Whether it is a model's variable, whose walls take no data. */
  readonly isOfModel: boolean;
  /** A term with the exact solutions in the place of the fields. */
  exactly(term: Term): Term;
  /** Enters a term among the given values of the case, and returns its name. */
  give(term: Term): string;
  /** Whether the solutions are level on a side, and their vectors zero. */
  isFlat(side: Side): boolean;
  /** Notes that a condition had to give way to another. */
  note(text: string): void;
}

/** Whether the part of a formula across some sides is zero, beside its size inside. */
function vanishesAcross(grid: Grid, formula: Term, sides: readonly Side[]): boolean {
  const tensor = tensorOf(formula);
  const largest = (value: typeof tensor, points: readonly number[][]): number => {
    const size = grid.chart.compile([tensors.norm(value)]);
    return Math.max(...points.map((point) => size(point)[0] || 0));
  };
  return sides.every((side) => {
    const dual = tensors.vector(grid.chart.forms.duals[side.axis]);
    const across = tensors.dot(tensor, tensors.scale(dual, div(1, tensors.norm(dual))));
    return largest(across, probesOn(grid.domain, side)) <= 1e-10 * largest(tensor, grid.probes);
  });
}

class Fitter {
  private readonly grid: Grid;
  private readonly normal: Term<1>;

  constructor(
    private readonly fit: Fit,
    private readonly conditions: SideConditions,
  ) {
    this.grid = fit.exact.grid as Grid;
    this.normal = normal(this.grid);
  }

  private across(value: Term): Term {
    return dot(value as Term<1>, this.normal);
  }

  private read(data: unknown, rank: number): Term {
    return readValue(data as Value, { grid: this.grid, names: this.fit.holder.boundaries.names, rank });
  }

  /** Data that read fields keep that feedback, and gain what they miss at the solution. Any others are replaced. */
  private data(written: unknown, wanted: Term): unknown {
    const term = typeof written === "string" ? this.read(written, wanted.rank) : undefined;
    if (!term || term.fields.size === 0) return this.fit.give(wanted);
    return `(${written}) + ${this.fit.give(wanted.minus(this.fit.exactly(term)))}`;
  }

  /** The data of one kind. `part` takes the part of a value that the condition is for. */
  private withData(kind: string, data: unknown, part: (value: Term) => Term): unknown {
    const { exact, flux, exactly } = this.fit;
    const slope = this.across(grad(exact));
    if (kind === "robin") {
      const { coefficient, value } = data as Entries;
      const factor = exactly(this.read(coefficient, 0)) as Term<0>;
      return { coefficient, value: this.data(value, part(slope.plus(exact.times(factor)))) };
    }
    const wanted: Entries<() => Term | undefined> = {
      value: () => exact,
      derivative: () => slope,
      curvature: () => this.across(this.across(grad(grad(exact)))),
      "normal-value": () => this.across(exact),
      "normal-derivative": () => this.across(slope),
      inflow: () => flux && this.across(flux),
    };
    const term = Object.hasOwn(wanted, kind) ? wanted[kind]() : undefined;
    if (!term) throw new FluxfoldError(`no data can be made for the condition ${kind}`);
    return this.data(data, part(term));
  }

  /** A word stays where the solution meets it. Elsewhere it takes data, or gives way to the exact value. */
  private ofWord(word: string, part: (value: Term) => Term): unknown {
    const { holder, flux, isOfModel, isFlat, note } = this.fit;
    const { name, sides } = this.conditions;
    if (word === "exact" || word === "extrapolate") return word;
    if (!WITHOUT_DATA.includes(word)) throw new FluxfoldError(`no solution can be made to meet the condition ${word}`);
    const closes = word === "no-flux" && flux !== undefined;
    // A side that moves pushes a fluid and sweeps up what it holds, so a solution that is at rest there does not meet it.
    const isWall = word === "wall" || word === "free-slip" || (isOfModel && word === "no-flux");
    const isMet = (side: Side): boolean => isFlat(side) && !(isWall && movesThroughSpace(this.grid, side));
    if (closes ? snapshotsOf(this.grid).every((grid) => vanishesAcross(grid, flux, sides)) : sides.every(isMet))
      return word;
    if (closes) return { inflow: this.fit.give(this.across(flux)) };
    const isSlope = !isOfModel && (holder.rank === 0 || word === "outflow");
    note(`${word} of ${holder.name} at ${name} gives way to the exact ${isSlope ? "derivative" : "value"}`);
    const kind = isSlope ? "derivative" : "value";
    return { [kind]: this.withData(kind, undefined, part) };
  }

  condition(kinds: Entries, part = (value: Term): Term => value): unknown {
    const [[first, given]] = Object.entries(kinds);
    if (given === undefined) return this.ofWord(first, part);
    const entries = Object.entries(kinds).map(([kind, data]) => {
      if (kind === "normal") return [kind, this.condition(kindsOf(data), (value) => this.across(value))];
      if (kind === "tangential") return [kind, this.condition(kindsOf(data))];
      const isMet = this.fit.isOfFourthOrder && isHomogeneous(kinds) && this.conditions.sides.every(this.fit.isFlat);
      return [kind, isMet ? 0 : this.withData(kind, data, part)];
    });
    return Object.fromEntries(entries);
  }
}

/** The conditions of a field or a derived value for its solution, by side. A default that stays as it is stays a default. */
export function fittedBoundary(fit: Fit, all: readonly SideConditions[]): Entries | undefined {
  const entries = all.flatMap((conditions) => {
    const { name, parts, isOwn } = conditions;
    const fitter = new Fitter(fit, conditions);
    const fitted = parts.map(({ kinds }) => fitter.condition(kinds));
    if (!isOwn && fitted.every((condition) => typeof condition === "string")) return [];
    const listed = fitted.map((condition, n) => {
      const { where } = parts[n];
      if (where === undefined) return condition;
      return { where, ...(typeof condition === "string" ? { [condition]: true } : (condition as Entries)) };
    });
    return [[name, listed]];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

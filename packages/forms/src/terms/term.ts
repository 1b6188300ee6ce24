import { type Diagnostic, FluxfoldError, LIMITS, type Path } from "@fluxfold/errors";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { constant, type Expr, scalarOperation } from "@fluxfold/symbolic";

/** 0 for a scalar, 1 for a vector, and so on. */
export type Rank = 0 | 1 | 2 | 3 | 4;
export type Raised<R extends Rank> = [1, 2, 3, 4, never][R];
export type Lowered<R extends Rank> = [never, 0, 1, 2, 3][R];
export type Added<R extends Rank, S extends Rank> = R extends 0 ? S : Added<Lowered<R>, Raised<S>>;
/** Rejects a term whose rank `R` is known, and is not among `Allowed`. */
export type Among<R extends Rank, Allowed extends Rank> = [R & Allowed] extends [never]
  ? { "has the wrong rank": never }
  : unknown;
/** A scalar term or a number. */
export type Scalar<S extends Rank = Rank> = number | (Term<S> & Among<S, 0>);

/** A term that may have rank `R`. The first alternative serves code that is generic in `R`, where `Among` stays open. */
export type OfRank<R extends Rank, S extends Rank> = Term<NoInfer<R>> | (Term<S> & Among<S, R>);

/** What can be added to a term of rank `R`. */
export type Alike<R extends Rank, S extends Rank> = OfRank<R, S> | (0 extends R ? number : never);

/** What a function needs of its argument's values. A cell breaks it where `excess` is above the greatest `allowance`, or 0. */
export interface Demand {
  readonly excess: Term;
  readonly allowance?: Term;
  readonly path?: Path;
  /** What to suspect if a run stalls, as the automatic step does before the demand is broken. */
  readonly suspicion?: string;
  /** The message, given the time and the place. */
  describe(where: string): string;
}

/** The operators that take a derivative. */
const DERIVATIVES = ["grad", "div", "curl", "transport", "advect"] as const;

/** How a measure reduces a scalar: to one number, or along a coordinate to one for each grid line. */
export type Reduction =
  | { readonly by: "volume" | "maximum" }
  /** The integral over the sides with this name. */
  | { readonly by: "side"; readonly name: string }
  | { readonly by: "line"; readonly axis: number }
  /** A weighted sum over some cells, by their numbers in the whole grid. */
  | { readonly by: "probe"; readonly cells: readonly number[]; readonly weights: readonly number[] };

/** The operation at the top of a term. Only this package reads it. */
export type Operation =
  | {
      readonly kind: "known";
      readonly tensor: Tensor;
      readonly warnings?: readonly Diagnostic[];
      readonly demands?: readonly Demand[];
    }
  | { readonly kind: "field" | "harmonic" | "normal" | "across" }
  | { readonly kind: "measure"; readonly reduction: Reduction }
  /** With `inFrame`, the turning of the frame along a symmetry of the chart is taken exactly. */
  | { readonly kind: (typeof DERIVATIVES)[number]; readonly inFrame?: boolean }
  /** Only the layer of conditions reads its `boundaries`. A model's variable stays a value of its own wherever it is used. */
  | { readonly kind: "derived"; readonly boundaries?: object; readonly isVariable?: boolean }
  /** Its first argument is a flux. A plugin's `scheme` gives that on the faces, from the other arguments. */
  | { readonly kind: "schemed"; readonly scheme: object }
  | { readonly kind: "algebra"; apply(...args: Tensor[]): Tensor; readonly demands?: readonly Demand[] };

export const isDerivative = ({ kind }: Operation): boolean => DERIVATIVES.some((own) => own === kind);

const LONGEST_LABEL = 120;

export function rankName(rank: number): string {
  return ["a scalar", "a vector"][rank] ?? `a rank-${rank} tensor`;
}

/** A tensor expression. Its rank is part of its type, so that a mistake of rank does not compile. */
export class Term<out R extends Rank = Rank> {
  /** The grid that it lives on; a plain number has none. */
  readonly grid?: Grid;
  /** How messages name it. */
  readonly label: string;
  /** @internal The fields that it reads. */
  readonly fields: Set<Term>;
  /** @internal The number of derivatives on a field, not counting those inside a value with boundaries of its own. */
  readonly derivatives: number;
  /** @internal What may be wrong with the formulas in it. */
  readonly warnings: readonly Diagnostic[];
  /** @internal What is still to be checked of the values in it, from the inside out. */
  readonly demands: readonly Demand[];
  /** @internal Whether it holds a measure or the normal of a side, which no formula can give. */
  private readonly needsGrid: boolean;

  /** @internal Whether it follows from the coordinates, the time and the parameters alone. */
  get isFormula(): boolean {
    return this.fields.size === 0 && !this.needsGrid;
  }

  private readonly depth: number;

  constructor(
    /** The number of its indices. */
    readonly rank: R,
    /** @internal */
    readonly operation: Operation,
    /** @internal */
    readonly args: readonly Term[],
    label: string,
    grid?: Grid,
    /** @internal Where it stands in a case. */
    readonly path?: Path,
  ) {
    this.grid = grid ?? args.find((arg) => arg.grid)?.grid;
    this.label = label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL)}…` : label;
    this.fields = new Set(args.flatMap((arg) => [...arg.fields]));
    const own = operation.kind === "known" ? (operation.warnings ?? []) : [];
    this.warnings = [...new Set([...own, ...args.flatMap((arg) => arg.warnings)])];
    const ownDemands = "demands" in operation ? (operation.demands ?? []) : [];
    const demands = new Set([...args.flatMap((arg) => arg.demands), ...ownDemands]);
    this.demands = [...demands].map((demand) => (demand.path || !path ? demand : { ...demand, path }));
    this.needsGrid = ["measure", "normal"].includes(operation.kind) || args.some((arg) => arg.needsGrid);
    this.depth = 1 + Math.max(0, ...args.map((arg) => arg.depth));
    const inner = operation.kind === "measure" ? 0 : Math.max(0, ...args.map((arg) => arg.derivatives));

    this.derivatives =
      operation.kind === "derived" && operation.boundaries ? 0 : inner + Number(isDerivative(operation));
    if (args.some((arg) => arg.grid && arg.grid !== this.grid))
      throw new FluxfoldError(`${this.label} mixes values from two grids`);
    if (rank > LIMITS.rank) throw new FluxfoldError(`${this.label} has rank ${rank}; the limit is ${LIMITS.rank}`);
    if (this.depth > LIMITS.termDepth)
      throw new FluxfoldError(`a value chains more than ${LIMITS.termDepth} operations`);
  }

  /** @internal The same operation on other arguments, or under another name. */
  with(changes: { args?: readonly Term[]; label?: string; path?: Path }): Term<R> {
    if (this.fields.has(this) || (this.operation.kind === "derived" && !changes.args)) return this;
    return new Term(
      this.rank,
      this.operation,
      changes.args ?? this.args,
      changes.label ?? this.label,
      this.grid,
      changes.path ?? this.path,
    );
  }

  /** Whether it is known to be zero everywhere. */
  get isZero(): boolean {
    return this.operation.kind === "known" && tensors.isZero(this.operation.tensor);
  }

  /** The sum with a term of the same rank. */
  plus<A extends Rank, S extends Rank>(this: Term<A>, other: Alike<NoInfer<A>, S>): Term<A> {
    return combine("+", this, lift(other));
  }

  /** The difference from a term of the same rank. */
  minus<A extends Rank, S extends Rank>(this: Term<A>, other: Alike<NoInfer<A>, S>): Term<A> {
    return combine("-", this, lift(other));
  }

  /** The product, in which at least one factor is a scalar. */
  times(other: number | Term<0>): Term<R>;
  times<S extends Rank>(this: Term<0>, other: Term<S>): Term<S>;
  times<A extends Rank, S extends Rank>(this: Term<A>, other: Term<S> & Among<A | S, 0>): Term<A extends 0 ? S : A>;
  times(other: number | Term): Term {
    const factor = lift(other);
    if (this.rank > 0 && factor.rank > 0) {
      throw wrongRank(`cannot multiply ${described(this)} by ${described(factor)}; use dot or outer`);
    }
    return algebra("*", this.rank + factor.rank, [this, factor], tensors.outer);
  }

  /** The quotient by a scalar. */
  over<S extends Rank>(other: Scalar<S>): Term<R> {
    const divisor = lift(other);
    if (divisor.rank > 0) throw wrongRank(`cannot divide by ${described(divisor)}; only by a scalar`);
    const divide = scalarOperation("/", 2);
    return algebra("/", this.rank, [this, divisor], (a, b) => tensors.map(a, (x) => divide(x, b.components[0])));
  }

  /** A scalar's power. */
  power<A extends Rank, S extends Rank>(this: Term<A> & Among<A, 0>, exponent: Scalar<S>): Term<0> {
    return scalarCall("^", [this, lift(exponent)]);
  }

  /** The same with the opposite sign. */
  negated(): Term<R> {
    return algebra("negate", this.rank, [this], (a) => tensors.scale(a, -1));
  }
}

export const wrongRank = (reason: string): FluxfoldError => new FluxfoldError(reason, {}, "wrong-rank");

export const described = (term: Term): string => `${rankName(term.rank)} (${term.label})`;

/** A term whose components are given outright. */
export function known<R extends Rank = Rank>(
  tensor: Tensor,
  label: string,
  grid?: Grid,
  warnings?: readonly Diagnostic[],
  demands?: readonly Demand[],
): Term<R> {
  return new Term(tensor.rank as R, { kind: "known", tensor, warnings, demands }, [], label, grid);
}

/** The components of a term that is a formula of position and time; nothing for any other. */
export function formulaOf(term: Term): Tensor | undefined {
  return term.operation.kind === "known" ? term.operation.tensor : undefined;
}

/** The components of a term that holds no field. */
export function tensorOf(term: Term): Tensor {
  if (term.operation.kind === "known") return term.operation.tensor;
  throw new FluxfoldError(`${term.label} must be known here, so it cannot depend on a field`);
}

export function lift(value: number | Term): Term {
  if (value instanceof Term) return value;
  if (typeof value !== "number")
    throw new FluxfoldError(`a number or a term is needed, not ${String(value).slice(0, 60)}`);
  return known(tensors.of(constant(value)), String(value));
}

function labelOf(name: string, args: readonly Term[]): string {
  const labels = args.map(({ label }) => label);
  const tight = labels.map((label) => (label.includes(" ") && name !== "+" ? `(${label})` : label));
  if (name === "negate") return `-${tight[0]}`;
  return /^\w/.test(name) ? `${name}(${labels.join(", ")})` : tight.join("*/^".includes(name) ? name : ` ${name} `);
}

/** A pointwise operation. On known arguments it is carried out at once. */
export function algebra<R extends Rank>(
  name: string,
  rank: number,
  args: readonly Term[],
  apply: (...args: Tensor[]) => Tensor,
): Term<R> {
  const term = new Term(rank as R, { kind: "algebra", apply }, args, labelOf(name, args));
  return args.every((arg) => arg.operation.kind === "known")
    ? known(apply(...args.map(tensorOf)), term.label, term.grid, term.warnings, term.demands)
    : term;
}

function combine<R extends Rank>(sign: "+" | "-", a: Term, b: Term): Term<R> {
  if (a.rank !== b.rank)
    throw wrongRank(`cannot ${sign === "+" ? "add" : "subtract"} ${described(a)} and ${described(b)}`);
  return algebra(sign, a.rank, [a, b], sign === "+" ? tensors.add : tensors.sub);
}

/** A function of scalars, by the name that it has in formulas. */
export function scalarCall(
  name: string,
  args: readonly Term[],
  operation: (...args: Expr[]) => Expr = scalarOperation(name, args.length),
): Term<0> {
  const tensor = args.find((arg) => arg.rank > 0);
  if (tensor) throw wrongRank(`${name} takes scalars, not ${described(tensor)}${name === "abs" ? "; use norm" : ""}`);
  const apply = (...values: Tensor[]): Tensor =>
    tensors.of(operation(...values.map(({ components }) => components[0])));
  return algebra(name, 0, args, apply);
}

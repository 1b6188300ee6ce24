import { FluxfoldError, type Path, unknownName } from "@fluxfold/errors";
import { TIME, tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import {
  constant,
  constantArguments,
  type Expr,
  isConstant,
  parse,
  type Syntax,
  scalarOperation,
} from "@fluxfold/symbolic";
import { component, metric } from "./algebra.js";
import { analytic } from "./calculus.js";
import { noise } from "./noise.js";
import { type DefinedOperator, OPERATORS } from "./operator.js";
import { fixed } from "./parameter.js";
import { point } from "./point.js";
import { zeroLike } from "./structure.js";
import { algebra, described, known, rankName, scalarCall, type Term, tensorOf, wrongRank } from "./term.js";
import type { Names } from "./value.js";

/** A plain zero has every rank, so it takes that of another value. */
export function widenZero(term: Term, like: Parameters<typeof zeroLike>[0]): Term {
  return term.rank === 0 && term.isZero && like.rank > 0 ? zeroLike(like) : term;
}

/** Stacks terms of one rank along a new first index. */
export function stack(items: readonly Term[], count: number, what: string): Term {
  if (items.length !== count)
    throw new FluxfoldError(`${count} ${what} are needed here, not ${items.length}`, {}, "wrong-count");
  const odd = items.find((item) => item.rank !== items[0].rank);
  if (odd) throw wrongRank(`a list mixes ${described(items[0])} with ${described(odd)}`);
  const rank = items[0].rank + 1;
  const joined = algebra("list", rank, items, (...parts) => ({
    rank,
    components: parts.flatMap((part) => part.components),
  }));
  return joined.with({ label: `[${items.map((item) => item.label).join(", ")}]` });
}

const SIGNS: Record<string, (a: Term, b: Term) => Term> = {
  "+": (a, b) => widenZero(a, b).plus(widenZero(b, a)),
  "-": (a, b) => widenZero(a, b).minus(widenZero(b, a)),
  "*": (a, b) => a.times(b),
  "/": (a, b) => a.over(b),
  negate: (a) => a.negated(),
};

/** The functions that take numbers, and make a value on the grid. */
function fromNumbers(name: "point" | "noise", args: readonly Term[], grid: Grid): Term {
  const numbers = args.map((arg) => {
    const [value] = arg.rank === 0 && arg.fields.size === 0 ? tensorOf(analytic(fixed(arg, name))).components : [];
    if (!value || !isConstant(value)) throw new FluxfoldError(`${name} takes fixed numbers, and ${arg.label} is none`);
    return value.value;
  });
  if (name === "point") return point(grid, ...numbers);
  if (numbers.length !== 1) throw new FluxfoldError("noise takes one whole number, its seed");
  return noise(grid, numbers[0]);
}

/** A function of scalars. Parameters in the order or the degree of a special function are fixed. */
function scalarFunction(name: string, args: readonly Term[], operators: readonly string[]): Term {
  const operation = scalarOperation(name, args.length, undefined, [...operators]);
  const constants = constantArguments(name, args.length);
  return scalarCall(
    name,
    args.map((arg, i) => (i < constants ? fixed(arg, name) : arg)),
    operation,
  );
}

function builtInNames(grid: Grid): Map<string, Expr> {
  const { embedding = [], coordinates, forms } = grid.chart;
  return new Map([
    ["pi", constant(Math.PI)],
    ["t", TIME],
    ...embedding.map((position, i) => ["xyz"[i], position] as const),
    ...coordinates.map((name, a) => [name, forms.coordinates[a]] as const),
  ]);
}

function builder(source: string, grid: Grid, names: Names, path?: Path): (syntax: Syntax) => Term {
  const builtIn = builtInNames(grid);
  const operators = grid.catalog.all(OPERATORS) as readonly DefinedOperator[];
  const named = (name: string): Term => {
    const expr = builtIn.get(name);
    const term =
      names.get(name) ??
      (expr ? known(tensors.of(expr), name, grid) : name === "metric" ? metric(grid) : names.otherwise?.(name));
    if (term) return term;
    if (/^[xyz]$/.test(name)) {
      const cause = grid.chart.embedding
        ? `its space has ${grid.chart.spaceDimension} dimensions`
        : "it has a metric but no embedding";
      throw new FluxfoldError(`this chart has no "${name}": ${cause}`);
    }
    throw unknownName("name", name, [...names.keys(), ...builtIn.keys()]);
  };
  const called = (name: string, args: Term[]): Term => {
    if (Object.hasOwn(SIGNS, name)) return SIGNS[name](args[0], args[1]);
    const operator = operators.find((own) => own.name === name);
    if (operator) return operator.of(...args);
    if (name === "point" || name === "noise") return fromNumbers(name, args, grid);
    return scalarFunction(
      name,
      args,
      operators.map((own) => own.name),
    );
  };

  const build = (syntax: Syntax): Term => {
    const args = "args" in syntax ? syntax.args.map(build) : [];
    const label = source.slice(syntax.offset, syntax.end).trim().replace(/\s+/g, " ");
    try {
      if (syntax.kind === "name") return named(syntax.name);
      if (syntax.kind === "number") return known(tensors.of(constant(syntax.value)), label, grid);
      if (syntax.kind === "list") return stack(args, grid.chart.dimension, "components").with({ path });
      return (syntax.kind === "member" ? component(args[0], syntax.name) : called(syntax.name, args)).with({
        label,
        path,
      });
    } catch (error) {
      if (!(error instanceof FluxfoldError) || error.place.path) throw error;
      throw error.amended(error.reason, { offset: syntax.offset });
    }
  };
  return build;
}

/** Reads a formula of any rank. */
export function readTerm(source: string, grid: Grid, names: Names, path?: Path): Term {
  return builder(source, grid, names, path)(parse(source));
}

/** Reads `left = right`, as left minus right. */
export function readEquation(source: string, grid: Grid, names: Names, path?: Path): Term {
  const syntax = parse(source);
  if (syntax.kind !== "call" || syntax.name !== "=")
    throw new FluxfoldError('an equation to solve has the form "left = right"');
  const [left, right] = syntax.args.map(builder(source, grid, names, path));
  const sides = [widenZero(left, right), widenZero(right, left)];
  if (sides[0].rank !== sides[1].rank)
    throw wrongRank(`the left side is ${rankName(left.rank)}, but the right side is ${rankName(right.rank)}`);
  return sides[0].minus(sides[1]).with({ label: source, path });
}

import { FluxfoldError, type Path, unknownName } from "@fluxfold/errors";
import { TIME, tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { constant, type Expr, isConstant, parse, type Syntax, scalarOperation } from "@fluxfold/symbolic";
import { component, cross, dot, metric, norm, outer, perpendicular, trace, transpose, where } from "./algebra.js";
import { advect, analytic, curl, div, grad, harmonic, laplace, transport } from "./calculus.js";
import { lie, lieCovariant } from "./lie.js";
import { noise } from "./noise.js";
import { point } from "./point.js";
import { det, eigmax, eigmin, expm, inverse, logm } from "./tensor-functions.js";
import { algebra, described, known, rankName, scalarCall, type Term, tensorOf } from "./term.js";
import { integral, mean } from "./uniform.js";
import type { Names } from "./value.js";

/** A plain zero has every rank. */
export function widenZero(term: Term, rank: number, grid: Grid): Term {
  return term.rank === 0 && term.isZero && rank > 0 ? known(tensors.zero(rank, grid.chart.dimension), "0", grid) : term;
}

/** Stacks terms of one rank along a new first index. */
export function stack(items: readonly Term[], count: number, what: string): Term {
  if (items.length !== count) throw new FluxfoldError(`${count} ${what} are needed here, not ${items.length}`);
  const odd = items.find((item) => item.rank !== items[0].rank);
  if (odd) throw new FluxfoldError(`a list mixes ${described(items[0])} with ${described(odd)}`);
  const rank = items[0].rank + 1;
  const joined = algebra(
    "list",
    rank,
    items,
    (...parts) => ({ rank, components: parts.flatMap((part) => part.components) }),
    [items.map((_, i) => i)],
  );
  return joined.with({ label: `[${items.map((item) => item.label).join(", ")}]` });
}

const OPERATORS: Record<string, (a: Term, b: Term, c: Term) => Term> = {
  grad,
  div,
  laplace,
  curl,
  transport,
  advect,
  lie,
  lie_covariant: lieCovariant,
  harmonic,
  dot,
  outer,
  cross,
  trace,
  transpose,
  norm,
  perpendicular,
  where,
  integral,
  mean,
  det,
  inverse,
  eigmin,
  eigmax,
  expm,
  logm,
  "+": (a, b) => a.plus(b),
  "-": (a, b) => a.minus(b),
  "*": (a, b) => a.times(b),
  "/": (a, b) => a.over(b),
  negate: (a) => a.negated(),
};

/** The functions that take numbers, and make a value on the grid. */
function fromNumbers(name: "point" | "noise", args: readonly Term[], grid: Grid): Term {
  const numbers = args.map((arg) => {
    const [value] = arg.rank === 0 && arg.fields.size === 0 ? tensorOf(analytic(arg)).components : [];
    if (!value || !isConstant(value)) throw new FluxfoldError(`${name} takes fixed numbers, and ${arg.label} is none`);
    return value.value;
  });
  if (name === "point") return point(grid, ...numbers);
  if (numbers.length !== 1) throw new FluxfoldError("noise takes one whole number, its seed");
  return noise(grid, numbers[0]);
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
    if (name === "point" || name === "noise") return fromNumbers(name, args, grid);
    if (!Object.hasOwn(OPERATORS, name)) {
      return scalarCall(
        name,
        args,
        scalarOperation(
          name,
          args.length,
          undefined,
          Object.keys(OPERATORS).filter((key) => /^\w/.test(key)),
        ),
      );
    }
    const wanted = OPERATORS[name].length;
    if (args.length !== wanted)
      throw new FluxfoldError(`${name} takes ${wanted} argument${wanted > 1 ? "s" : ""}, not ${args.length}`);
    const [a, b, c] = args;
    return name === "where"
      ? where(a, widenZero(b, c.rank, grid), widenZero(c, b.rank, grid))
      : OPERATORS[name](a, b, c);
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
      throw new FluxfoldError(error.reason, { offset: syntax.offset });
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
  const sides = [widenZero(left, right.rank, grid), widenZero(right, left.rank, grid)];
  if (sides[0].rank !== sides[1].rank)
    throw new FluxfoldError(`the left side is ${rankName(left.rank)}, but the right side is ${rankName(right.rank)}`);
  return sides[0].minus(sides[1]).with({ label: source, path });
}

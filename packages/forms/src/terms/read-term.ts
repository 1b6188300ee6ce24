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
import { ricci, shapeOperator, surfaceNormal } from "./curvature.js";
import { integral, mean, normal } from "./integral.js";
import { probe } from "./measures.js";
import { motion } from "./motion.js";
import { noise } from "./noise.js";
import { type DefinedOperator, OPERATORS } from "./operator.js";
import { fixed } from "./parameter.js";
import { point } from "./point.js";
import { fixedPoint, pointOfNumbers } from "./position.js";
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

function fixedNumber(arg: Term, name: string): number {
  const isFormula = arg.rank === 0 && arg.isFormula;
  const [value] = isFormula ? tensorOf(analytic(fixed(arg, name))).components : [];
  if (!value || !isConstant(value)) throw new FluxfoldError(`${name} takes fixed numbers, and ${arg.label} is none`);
  return value.value;
}

function noiseOf(args: readonly Term[], grid: Grid): Term {
  if (args.length !== 1) throw new FluxfoldError("noise takes one whole number, its seed");
  return noise(grid, fixedNumber(args[0], "noise"));
}

/** The names of the grid's own tensors. Any name of the user's comes first. */
const GEOMETRY: Readonly<Record<string, (grid: Grid) => Term>> = {
  metric,
  motion,
  ricci,
  shape_operator: shapeOperator,
  normal,
  surface_normal() {
    throw new FluxfoldError("surface_normal points out of the surface, so take a component, as in surface_normal.z");
  },
};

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
    const term = names.get(name) ?? (expr ? known(tensors.of(expr), name, grid) : names.otherwise?.(name));
    if (term) return term;
    if (Object.hasOwn(GEOMETRY, name)) return GEOMETRY[name](grid);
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
    if (name === "noise") return noiseOf(args, grid);
    return scalarFunction(
      name,
      args,
      operators.map((own) => own.name),
    );
  };

  /** The point that some arguments give: its numbers, or a position in space as one list. */
  const pointOf = (name: string, args: readonly Syntax[]): readonly number[] => {
    const [first] = args;
    const isList = args.length === 1 && first.kind === "list";
    const numbers = (isList ? first.args : args).map((arg) => fixedNumber(build(arg), name));
    return isList ? fixedPoint(grid, numbers) : pointOfNumbers(grid, numbers, name);
  };

  const isProbe = (name: string, args: readonly Syntax[]): boolean =>
    name === "at" && args.length > 0 && !operators.some((own) => own.name === name);

  /** The calls that take a place and not a value. A plugin's operator of the same name comes first. */
  const placed = (name: string, args: readonly Syntax[]): Term | undefined => {
    const operator = operators.find((own) => own.name === name);
    if (name === "point" && !operator) return point(grid, pointOf(name, args));
    if (isProbe(name, args)) return probe(build(args[0]), grid, pointOf(name, args.slice(1)));
    if (!["integral", "mean"].includes(name) || args.length !== 2 || operator?.apply?.length !== 1) return undefined;
    const [, over] = args;
    if (over.kind !== "name")
      throw new FluxfoldError(`the second argument of ${name} is the name of a side or a coordinate`);
    return (name === "mean" ? mean : integral)(build(args[0]), over.name);
  };

  /** Some components, one after the other. Those of a probe are taken at its point, in the frame there. */
  const member = (owner: Syntax, ...parts: string[]): Term => {
    const partOf = (whole: Term): Term => parts.reduce((term, name) => component(term as Term<1>, name) as Term, whole);
    if (owner.kind === "member") return member(owner.args[0], owner.name, ...parts);
    if (owner.kind === "call" && isProbe(owner.name, owner.args))
      return probe(partOf(build(owner.args[0])), grid, pointOf(owner.name, owner.args.slice(1)));
    const isNormal = owner.kind === "name" && owner.name === "surface_normal" && parts.length === 1;
    return isNormal && !(names.get(owner.name) ?? names.otherwise?.(owner.name))
      ? surfaceNormal(grid, parts[0] as "x")
      : partOf(build(owner));
  };

  const build = (syntax: Syntax): Term => {
    const label = source.slice(syntax.offset, syntax.end).trim().replace(/\s+/g, " ");
    try {
      if (syntax.kind === "name") return named(syntax.name);
      if (syntax.kind === "number") return known(tensors.of(constant(syntax.value)), label, grid);
      if (syntax.kind === "list")
        return stack(syntax.args.map(build), grid.chart.dimension, "components").with({ path });
      if (syntax.kind === "member") return member(syntax.args[0], syntax.name).with({ label, path });
      return (placed(syntax.name, syntax.args) ?? called(syntax.name, syntax.args.map(build))).with({ label, path });
    } catch (error) {
      if (!(error instanceof FluxfoldError) || error.place.path || error.place.offset !== undefined) throw error;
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

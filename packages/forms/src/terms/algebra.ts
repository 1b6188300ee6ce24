// Pointwise tensor algebra.

import { FluxfoldError, UnsupportedCombination, unknownName } from "@fluxfold/errors";
import { componentIndices, type Tensor, tensors, transpose as transposed } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { canonicalName, constant, type Expr, mul, piecewiseConstant, sampled } from "@fluxfold/symbolic";
import {
  type Added,
  type Among,
  algebra,
  described,
  known,
  type Lowered,
  lift,
  type Raised,
  type Rank,
  type Scalar,
  scalarCall,
  Term,
  wrongRank,
} from "./term.js";

/** @internal The grid of a term that must have at least the given rank. */
export function needRank(name: string, term: Term, least: number): Grid {
  if (term.rank < least)
    throw wrongRank(
      `${name} needs ${least === 1 ? "a vector or a tensor" : `a tensor of rank ${least} or more`}, not ${described(term)}`,
    );
  if (!term.grid) throw new FluxfoldError(`${name} needs a value on a grid, and ${term.label} is a plain number`);
  return term.grid;
}

/** Contracts the last index of `a` with the first of `b`. */
export function dot<R extends Rank, S extends Rank>(
  a: Term<R> & Among<R, 1 | 2 | 3 | 4>,
  b: Term<S> & Among<S, 1 | 2 | 3 | 4>,
): Term<Added<Lowered<R>, Lowered<S>>>;
export function dot<R extends Rank>(a: Term<Raised<R>>, b: Term<1>): Term<R>;
export function dot<R extends Rank>(a: Term<1>, b: Term<Raised<R>>): Term<R>;
export function dot<R extends Rank>(a: Term<Raised<R>>, b: Term<2>): Term<Raised<R>>;
export function dot(a: Term, b: Term): Term {
  for (const term of [a, b]) needRank("dot", term, 1);
  return algebra("dot", a.rank + b.rank - 2, [a, b], tensors.dot);
}

/** The tensor product. */
export function outer<R extends Rank>(a: Term<R>, b: Term<1>): Term<Raised<R>>;
export function outer<R extends Rank>(a: Term<1>, b: Term<R>): Term<Raised<R>>;
export function outer<R extends Rank, S extends Rank>(a: Term<R>, b: Term<S>): Term<Added<R, S>>;
export function outer(a: Term, b: Term): Term {
  return algebra("outer", a.rank + b.rank, [a, b], tensors.outer);
}

/** Contracts the last two indices. That of a gradient is the divergence. */
export function trace<R extends Rank>(a: Term<R> & Among<R, 2 | 3 | 4>): Term<Lowered<Lowered<R>>>;
export function trace<R extends Rank>(a: Term<Raised<Raised<R>>>): Term<R>;
export function trace<R extends 2 | 3 | 4>(a: Term<R>): Term<Lowered<Lowered<R>>>;
export function trace(a: Term): Term {
  needRank("trace", a, 2);
  const [operand] = a.args;
  if (a.operation.kind === "grad")
    return new Term((a.rank - 2) as Rank, { kind: "div" }, [operand], `trace(${a.label})`);
  return algebra("trace", a.rank - 2, [a], tensors.trace);
}

/** Swaps the last two indices. */
export function transpose<R extends Rank>(a: Term<R> & Among<R, 2 | 3 | 4>): Term<R>;
export function transpose<R extends 2 | 3 | 4>(a: Term<R>): Term<R>;
export function transpose(a: Term): Term {
  needRank("transpose", a, 2);
  return algebra("transpose", a.rank, [a], tensors.transpose);
}

/** The magnitude: the root of the sum of the squares of the frame components. */
export function norm(a: Term): Term<0> {
  return algebra("norm", 0, [a], (tensor) => tensors.of(tensors.norm(tensor)));
}

/** The metric, which in the frame is the identity. */
export function metric(grid: Grid): Term<2> {
  return known(tensors.identity(grid.chart.dimension), "metric", grid);
}

const handednesses = new WeakMap<Grid, Term<0>>();

/** @internal 1 where the frame is right-handed, and -1 where it is not. `name` is that of the operator which asks. */
export function handedness(grid: Grid, name: string): Term<0> {
  const { orientations } = grid.topology;
  if (!orientations)
    throw new UnsupportedCombination(
      "no-orientation",
      `${name} needs an orientation, and this manifold has none: a way round it through its joins mirrors the frame, as on a Moebius band`,
    );
  const byPanel = piecewiseConstant("handedness", (panel) => orientations[panel | 0]);
  const isUniform = orientations.every((sign) => sign === orientations[0]);
  const sign = isUniform ? constant(orientations[0]) : sampled(byPanel, grid.chart.parts.variables.slice(-1));
  if (!handednesses.has(grid)) handednesses.set(grid, known(tensors.of(sign), "the handedness", grid));
  return handednesses.get(grid) as Term<0>;
}

/** @internal The volume form e, which is 1 where its indices are in right-handed order. */
export function volumeForm({ chart: { dimension } }: Grid, { components: [sign] }: Tensor): Tensor {
  return tensors.map(tensors.zero(dimension, dimension), (_, c) => {
    const [i, j, k] = componentIndices(c, dimension, dimension);
    return mul(sign, k === undefined ? j - i : ((j - i) * (k - i) * (k - j)) / 2);
  });
}

/** @internal Contracts the last two indices with the volume form: a[i][j] e[…][i][j]. */
export function antisymmetricPart(a: Tensor, { components: [sign] }: Tensor): Tensor {
  const twist = tensors.scale(tensors.sub(a, tensors.transpose(a)), sign).components;
  return twist.length === 4 ? tensors.of(twist[1]) : tensors.vector([twist[5], twist[6], twist[1]]);
}

/** The cross product: a vector in three dimensions, and with `cross<0>`, a scalar in two. */
export function cross<Result extends 0 | 1 = 1>(a: Term, b: Term): Term<Result> {
  const grid = needRank("cross", a, 1);
  if (a.rank !== 1 || b.rank !== 1 || grid.chart.dimension < 2) {
    throw wrongRank(`cross needs two vectors in two or three dimensions, not ${described(a)} and ${described(b)}`);
  }
  const apply = (p: Tensor, q: Tensor, sign: Tensor): Tensor => antisymmetricPart(tensors.outer(p, q), sign);
  const product = algebra<Result>("cross", grid.chart.dimension - 2, [a, b, handedness(grid, "cross")], apply);
  return product.with({ label: `cross(${a.label}, ${b.label})` });
}

/** A vector on a plane or surface, given a quarter turn anticlockwise as seen from outside. */
export function perpendicular<R extends Rank>(v: Term<R> & Among<R, 1>): Term<1> {
  const grid = needRank("perpendicular", v, 1);
  if (v.rank !== 1 || grid.chart.dimension !== 2)
    throw wrongRank(`perpendicular needs a vector in two dimensions, not ${described(v)} in ${grid.chart.dimension}`);
  const apply = (a: Tensor, sign: Tensor): Tensor => tensors.dot(a, volumeForm(grid, sign));
  return algebra<1>("perpendicular", 1, [v, handedness(grid, "perpendicular")], apply).with({
    label: `perpendicular(${v.label})`,
  });
}

/** Fixes the first index at an axis of the chart, or else at Cartesian x, y or z. */
export function component<R extends Rank>(a: Term<R> & Among<R, 1 | 2 | 3 | 4>, name: string): Term<Lowered<R>>;
export function component<R extends Rank>(a: Term<Raised<R>>, name: string): Term<R>;
export function component<R extends 1 | 2 | 3 | 4>(a: Term<R>, name: string): Term<Lowered<R>>;
export function component(a: Term, name: string): Term {
  const grid = needRank(`.${name}`, a, 1);
  const { coordinates, spaceDimension } = grid.chart;
  const names = [...coordinates, ..."xyz".slice(0, spaceDimension)];
  const index = names.indexOf(canonicalName(name));
  if (index < 0) throw unknownName("component", name, new Set(names));
  const direction: readonly Expr[] =
    index < coordinates.length
      ? tensors.part(tensors.identity(coordinates.length), index).components
      : transposed(grid.chart.toFrame("cartesian"))[index - coordinates.length];
  return dot(known(tensors.vector(direction), name, grid), a).with({ label: `${a.label}.${name}` });
}

/** `a` where the test is not zero, and `b` elsewhere. */
export function where<R extends Rank = 0, S extends Rank = 0>(
  test: Scalar<S>,
  a: Term<R> | number,
  b: Term<R> | number,
): Term<R> {
  const [condition, first, second] = [test, a, b].map(lift);
  if (condition.rank > 0 || first.rank !== second.rank) {
    throw wrongRank(
      `where needs a scalar test and two values of one rank, not ${[condition, first, second].map(described).join(", ")}`,
    );
  }
  return algebra("where", first.rank, [condition, first, second], (t, p, q) => tensors.select(t.components[0], p, q));
}

/** Any function or comparison of scalars that formulas know, such as `call("tanh", c)` or `call("<", a, b)`. */
export function call(name: string, ...args: Scalar[]): Term<0> {
  return scalarCall(name, args.map(lift));
}

/** The least of some scalars. */
export const min = (...args: Scalar[]): Term<0> => call("min", ...args);
/** The greatest of some scalars. */
export const max = (...args: Scalar[]): Term<0> => call("max", ...args);
/** A scalar's absolute value. */
export const abs = (a: Scalar): Term<0> => call("abs", a);
/** A scalar's square root. */
export const sqrt = (a: Scalar): Term<0> => call("sqrt", a);

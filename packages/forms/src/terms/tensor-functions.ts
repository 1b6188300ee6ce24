// Pointwise functions of a rank-2 tensor.

import { type Tensor, tensorFunctions, tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { abs, add, div, type Expr, max, mul, rewrite } from "@fluxfold/symbolic";
import { analytic } from "./calculus.js";
import { demanding } from "./demands.js";
import { type Among, algebra, described, type Rank, type Term, wrongRank } from "./term.js";

/** The asymmetry that passes for round-off: a fraction of the largest entry, and of the terms that cancel in one. */
const SHARE_OF_ENTRIES = 1e-9;
const SHARE_OF_TERMS = 1e-12;

/** The times at which a formula that changes is checked for symmetry as it is read. */
const TIMES = [0, 0.0137, 0.618];

/** What an expression would come to if none of its terms cancelled. Its round-off is in proportion to that. */
const withoutCancelling = rewrite<Expr>((expr, [a, b]) => {
  if (expr.op === "add" || expr.op === "sub") return add(a, b);
  if (expr.op === "mul") return mul(a, b);
  if (expr.op === "div") return div(a, abs(expr.args[1]));
  return expr.op === "neg" ? a : abs(expr);
});

function roundOff({ components }: Tensor): Tensor {
  const entries = mul(SHARE_OF_ENTRIES, components.map(abs).reduce(max));
  const terms = mul(SHARE_OF_TERMS, components.map((entry) => withoutCancelling(entry)).reduce(max));
  return tensors.of(add(entries, terms));
}

function gridOf(name: string, a: Term): Grid {
  if (a.rank !== 2 || !a.grid) throw wrongRank(`${name} needs a rank-2 tensor, not ${described(a)}`);
  return a.grid;
}

/** A scalar that judges the argument of a function. */
const measure = (a: Term, apply: (a: Tensor) => Tensor): Term => algebra("check", 0, [analytic(a)], apply);

function ofSymmetric(name: "eigmin" | "eigmax" | "expm" | "logm", rank: Rank, a: Term): Term {
  const grid = gridOf(name, a);
  const demand = {
    excess: measure(a, tensorFunctions.asymmetry),
    allowance: measure(a, roundOff),
    describe: (where: string) =>
      `${name} needs a symmetric tensor, and ${a.label} is not symmetric ${where}; ` +
      "for the symmetric part of a tensor A, write (A + transpose(A))/2",
  };
  return demanding(algebra(name, rank, [analytic(a)], tensorFunctions[name]), demand, grid, TIMES);
}

/** The determinant of a rank-2 tensor's frame components. */
export function det<R extends Rank>(a: Term<R> & Among<R, 2>): Term<0> {
  gridOf("det", a);
  return algebra("det", 0, [a], tensorFunctions.det);
}

/** The inverse of a rank-2 tensor, which must not be singular in any cell. */
export function inverse<R extends Rank>(a: Term<R> & Among<R, 2>): Term<2> {
  const grid = gridOf("inverse", a);
  const demand = {
    excess: measure(a, tensorFunctions.isSingular),
    suspicion: `${a.label} may be turning singular, so that it has no inverse`,
    describe: (where: string) => `${a.label} has no inverse ${where}: it is singular there, to round-off`,
  };
  return demanding(algebra("inverse", 2, [analytic(a)], tensorFunctions.inverse), demand, grid) as Term<2>;
}

/** The least eigenvalue of a symmetric tensor. */
export function eigmin<R extends Rank>(a: Term<R> & Among<R, 2>): Term<0> {
  return ofSymmetric("eigmin", 0, a) as Term<0>;
}

/** The greatest eigenvalue of a symmetric tensor. */
export function eigmax<R extends Rank>(a: Term<R> & Among<R, 2>): Term<0> {
  return ofSymmetric("eigmax", 0, a) as Term<0>;
}

/** The exponential of a symmetric tensor. */
export function expm<R extends Rank>(a: Term<R> & Among<R, 2>): Term<2> {
  return ofSymmetric("expm", 2, a) as Term<2>;
}

/** The logarithm of a symmetric tensor, whose eigenvalues must be positive in every cell. */
export function logm<R extends Rank>(a: Term<R> & Among<R, 2>): Term<2> {
  const grid = gridOf("logm", a);
  const demand = {
    excess: measure(a, tensorFunctions.isNotPositive),
    suspicion: `an eigenvalue of ${a.label} may be falling to zero, and logm needs a positive tensor`,
    describe: (where: string) =>
      `logm needs a positive tensor, and ${a.label} has an eigenvalue that is negative, or zero to round-off, ${where}`,
  };
  return demanding(ofSymmetric("logm", 2, a), demand, grid) as Term<2>;
}

// Functions of a rank-2 tensor of expressions, in one, two or three dimensions. `eigmin`, `eigmax`, `expm` and `logm`
// take their argument to be symmetric; the caller checks that, with `asymmetry`.
import { abs, add, apply, div, dot, type Expr, max, min, mul, ONE, select, sub, sum, ZERO } from "@fluxfold/symbolic";
import { largest, type Pair, pairOf, scaled, secondInvariant, thirdInvariant, tripleOf } from "./spectrum.js";
import type { Tensor } from "./tensor.js";
import * as tensors from "./tensor.js";

/** What is smaller than this share of the terms that it came from cannot be told from zero. */
const ROUND_OFF = 2e-15;

/** The signed minors, each in the place of its entry. */
function cofactors(a: Tensor): Tensor {
  const n = tensors.dimensionOf(a);
  const at = (i: number, j: number): Expr => a.components[(i % n) * n + (j % n)];
  return tensors.map(a, (_, c) => {
    const i = Math.floor(c / n);
    const j = c % n;
    if (n === 1) return ONE;
    if (n === 2) return mul(i === j ? 1 : -1, at(i + 1, j + 1));
    return sub(mul(at(i + 1, j + 1), at(i + 2, j + 2)), mul(at(i + 1, j + 2), at(i + 2, j + 1)));
  });
}

/**
 * The determinant of a tensor that has been scaled. In three dimensions it comes from cof(cof(A)) = det(A) A, and loses
 * digits as the condition number does. Expansion along a row would lose them as its square, near a tensor of rank one.
 */
function scaledDeterminant(shape: Tensor, isZero: Expr): Expr {
  const { components } = shape;
  const n = tensors.dimensionOf(shape);
  const minors = cofactors(shape);
  if (n < 3) return dot(components.slice(0, n), minors.components);
  return div(dot(cofactors(minors).components, components), select(isZero, 1, dot(components, components)));
}

export function det(a: Tensor): Tensor {
  if (tensors.dimensionOf(a) < 3) return tensors.of(scaledDeterminant(a, ZERO));
  const { shape, size, isZero } = scaled(a);
  return tensors.of([size, size, size].reduce(mul, scaledDeterminant(shape, isZero)));
}

/** cof(A)^T / det(A). It is not finite where the determinant is zero. */
export function inverse(a: Tensor): Tensor {
  const { shape, size, isZero } = scaled(a);
  return tensors.scale(tensors.transpose(cofactors(shape)), div(1, mul(size, scaledDeterminant(shape, isZero))));
}

/** 1 where rounding the entries could make the determinant zero, and else 0. */
export function isSingular(a: Tensor): Tensor {
  const { shape, isZero } = scaled(a);
  const minors = cofactors(shape).components;
  const sensitivity = sum(shape.components.map((entry, c) => abs(mul(entry, minors[c]))));
  return tensors.of(max(isZero, apply("atMost", abs(scaledDeterminant(shape, isZero)), mul(ROUND_OFF, sensitivity))));
}

/** The largest difference between the entries (i, j) and (j, i). */
export const asymmetry = (a: Tensor): Tensor => tensors.of(largest(tensors.sub(a, tensors.transpose(a))));

/** The least eigenvalue and the greatest. Where two meet, the derivative of either is that of their mean. */
function extremes(a: Tensor): { least: Expr; greatest: Expr } {
  const n = tensors.dimensionOf(a);
  if (n === 1) return { least: a.components[0], greatest: a.components[0] };
  const triple = n === 3 ? tripleOf(a) : undefined;
  const { mean, radius } = triple?.pair ?? pairOf(a);
  const least = sub(mean, radius);
  const greatest = add(mean, radius);
  return triple ? { least: min(least, triple.lone), greatest: max(greatest, triple.lone) } : { least, greatest };
}

export const eigmin = (a: Tensor): Tensor => tensors.of(extremes(a).least);
export const eigmax = (a: Tensor): Tensor => tensors.of(extremes(a).greatest);

/** 1 where the least eigenvalue is negative, or zero to round-off, and else 0. */
export function isNotPositive(a: Tensor): Tensor {
  const { least, greatest } = extremes(a);
  return tensors.of(apply("atMost", least, mul(ROUND_OFF, abs(greatest))));
}

/** A function with its Taylor series: f(m + unit(m) w) = f(m) + gain(f(m)) (c[1] w + c[2] w^2 + …). */
interface Analytic {
  readonly name: "exp" | "log";
  readonly coefficients: readonly number[];
  unit(mean: Expr): Expr;
  gain(value: Expr): Expr;
}

/** Eigenvalues within this many units of their mean take the series, whose derivatives are right where they meet. */
const NEAR = 1 / 32;
const POWERS = Array.from({ length: 11 }, (_, k) => k);

const factorial = (k: number): number => (k === 0 ? 1 : k * factorial(k - 1));

const EXPONENTIAL: Analytic = {
  name: "exp",
  coefficients: POWERS.map((k) => (k === 0 ? 0 : 1 / factorial(k))),
  unit: () => ONE,
  gain: (value) => value,
};

const LOGARITHM: Analytic = {
  name: "log",
  coefficients: POWERS.map((k) => (k === 0 ? 0 : (-1) ** (k + 1) / k)),
  unit: (mean) => mean,
  gain: () => ONE,
};

/**
 * The series as a sum of the first few `powers` of W, by Horner's rule. The next power is their sum with the weights
 * `reduction`, by the theorem of Cayley and Hamilton. `value` is the function of the mean.
 */
function series(f: Analytic, value: Expr, powers: readonly Tensor[], reduction: readonly Expr[]): Tensor {
  let weights = powers.map(() => ZERO);
  for (const coefficient of f.coefficients.toReversed()) {
    const highest = weights[weights.length - 1];
    const raised = [coefficient, ...weights];
    weights = reduction.map((share, k) => add(raised[k], mul(highest, share)));
  }
  const factors = weights.map((weight, k) => add(k === 0 ? value : ZERO, mul(f.gain(value), weight)));
  return tensors.sum(powers.map((power, k) => tensors.scale(power, factors[k])));
}

/** f on the plane of two eigenvalues, whose projectors are (plane -+ direction)/2. */
function onPlane(f: Analytic, pair: Pair, least = sub(pair.mean, pair.radius)): Tensor {
  const { mean, radius, plane, deviator, direction } = pair;
  const unit = f.unit(mean);
  const isNear = apply("less", radius, mul(NEAR, unit));
  // One call serves both arms.
  const value = apply(f.name, select(isNear, mean, add(mean, radius)));
  const w = tensors.map(deviator, (entry) => div(entry, unit));
  const near = series(f, value, [plane, w], [secondInvariant(w), ZERO]);
  const upper = tensors.scale(tensors.add(plane, direction), mul(0.5, value));
  const lower = tensors.scale(tensors.sub(plane, direction), mul(0.5, apply(f.name, least)));
  return tensors.select(isNear, near, tensors.add(upper, lower));
}

function inSpace(f: Analytic, a: Tensor): Tensor {
  const { mean, deviator, lone, line, pair } = tripleOf(a);
  const unit = f.unit(mean);
  const isNear = apply("less", abs(sub(lone, mean)), mul(NEAR, unit));
  const value = apply(f.name, select(isNear, mean, lone));
  const w = tensors.map(deviator, (entry) => div(entry, unit));
  const powers = [tensors.identity(3), w, tensors.dot(w, w)];
  const near = series(f, value, powers, [thirdInvariant(w), secondInvariant(w), ZERO]);
  return tensors.select(isNear, near, tensors.add(tensors.scale(line, value), onPlane(f, pair)));
}

function ofEigenvalues(f: Analytic, a: Tensor): Tensor {
  const n = tensors.dimensionOf(a);
  if (n === 1) return tensors.map(a, (entry) => apply(f.name, entry));
  return n === 2 ? onPlane(f, pairOf(a)) : inSpace(f, a);
}

export const expm = (a: Tensor): Tensor => ofEigenvalues(EXPONENTIAL, a);

/** It is not finite where an eigenvalue is zero or negative. */
export function logm(a: Tensor): Tensor {
  if (tensors.dimensionOf(a) !== 2) return ofEigenvalues(LOGARITHM, a);
  // As the determinant over the greatest eigenvalue, the least keeps the digits that a difference would lose.
  const pair = pairOf(a);
  const greatest = add(pair.mean, pair.radius);
  const [xx, , , yy] = a.components;
  const xy = pair.deviator.components[1];
  return onPlane(LOGARITHM, pair, sub(mul(div(xx, greatest), yy), mul(div(xy, greatest), xy)));
}

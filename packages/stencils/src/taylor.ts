import { FluxfoldError } from "@fluxfold/errors";
import {
  type Fraction,
  factorial,
  monomial,
  type Rational,
  range,
  rational,
  solveExactly,
  total,
  ZERO,
} from "./rational.js";

/** `sum(weights[i] f(points[i] h)) / h^derivative` equals the derivative plus `error h^order f^(derivative + order)`. */
export interface TaylorStencil {
  /** Which derivative it gives. */
  readonly derivative: number;
  /** Positions from the place of the derivative, in steps. */
  readonly points: readonly Fraction[];
  /** The weight of each point. */
  readonly weights: readonly Fraction[];
  /** Infinite where the stencil makes no error at all. */
  readonly order: number;
  /** The coefficient of the leading error. */
  readonly error: Fraction;
}

const MOST_POINTS = 40;

/** The weights for a derivative at `at` from the values at any distinct points. */
export function taylorStencil(options: {
  derivative: number;
  points: readonly Rational[];
  at?: Rational;
}): TaylorStencil {
  const { derivative } = options;
  const given = options.points.map(rational);
  if (!Number.isInteger(derivative) || derivative < 0) throw new FluxfoldError("the derivative must be 0, 1, 2, …");
  if (given.length <= derivative) {
    throw new FluxfoldError(`derivative ${derivative} needs at least ${derivative + 1} points, not ${given.length}`);
  }
  if (given.length > MOST_POINTS) throw new FluxfoldError(`a stencil has at most ${MOST_POINTS} points`);
  const repeated = given.find((x, i) => given.findIndex((y) => y.equals(x)) < i);
  if (repeated) throw new FluxfoldError(`the point ${repeated.toFraction()} is repeated; points must be distinct`);
  const points = given.map((x) => x.sub(rational(options.at ?? 0)));
  const exactness = range(points.length).map((m) => [
    ...points.map((x) => monomial(x, m)),
    monomial(ZERO, m, derivative),
  ]);
  const weights = solveExactly(exactness);
  const moment = (m: number): Fraction => total(points.map((x, i) => weights[i].mul(monomial(x, m)))).div(factorial(m));
  const first = range(points.length + 1, points.length).find((m) => !moment(m).equals(0));
  if (first === undefined) return { derivative, points, weights, order: Number.POSITIVE_INFINITY, error: ZERO };
  return { derivative, points, weights, order: first - derivative, error: moment(first) };
}

/** The weights that interpolate to `at` from values at `points`, in floating point. */
export function lagrangeWeights(points: readonly number[], at: number): number[] {
  return points.map((x, i) =>
    points.reduce((weight, other, j) => (i === j ? weight : (weight * (at - other)) / (x - other)), 1),
  );
}

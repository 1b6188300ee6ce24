import { FluxfoldError } from "@fluxfold/errors";
import { Fraction, factorial, monomial, ONE, range, solveExactly, total } from "./rational.js";
import { taylorStencil } from "./taylor.js";

/** `sum(left[i] u^(derivative)[j + i - 1]) = sum(weights[i] u[j + points[i]]) / h^derivative`. */
export interface CompactScheme {
  /** Which derivative it gives: 1 or 2. */
  readonly derivative: number;
  /** Its order of accuracy. */
  readonly order: number;
  /** Three weights, of which the middle one is 1. */
  readonly left: readonly Fraction[];
  /** The positions of the values, in steps. */
  readonly points: readonly Fraction[];
  /** The weight of each value. */
  readonly weights: readonly Fraction[];
  /** The coefficient of h^order u^(derivative + order) in the error of the derivative. */
  readonly error: Fraction;
}

/** The tridiagonal Pade scheme of an even order from 4 to 12, for a first or second derivative. */
export function compactScheme({ derivative, order = 4 }: { derivative: number; order?: number }): CompactScheme {
  if (derivative !== 1 && derivative !== 2) throw new FluxfoldError("compact schemes are for derivatives 1 and 2");
  if (![4, 6, 8, 10, 12].includes(order)) throw new FluxfoldError("a compact scheme has an even order from 4 to 12");
  const points = range(order - 1, 1 - order / 2).map((k) => new Fraction(k));
  const sides = (m: number): Fraction => total([-1, 1].map((k) => monomial(new Fraction(k), m, derivative)));
  const middle = (m: number): Fraction => monomial(new Fraction(0), m, derivative);
  const conditions = range(order + derivative).map((m) => [
    sides(m).neg(),
    ...points.map((x) => monomial(x, m)),
    middle(m),
  ]);
  const [alpha, ...weights] = solveExactly(conditions);
  const m = order + derivative;
  const defect = total(points.map((x, i) => weights[i].mul(monomial(x, m)))).sub(alpha.mul(sides(m)));
  const error = defect.div(factorial(m)).div(alpha.mul(2).add(1));
  return { derivative, order, left: [alpha, ONE, alpha], points, weights, error };
}

/** The Thomas algorithm. `row(i)` gives the entries below, on and above the diagonal. */
function solveTridiagonal(row: (i: number) => readonly number[], right: ArrayLike<number>): Float64Array {
  const x = Float64Array.from(right);
  const upper = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) {
    const [below, diagonal, above] = row(i);
    const pivot = diagonal - (i > 0 ? below * upper[i - 1] : 0);
    upper[i] = above / pivot;
    x[i] = (x[i] - (i > 0 ? below * x[i - 1] : 0)) / pivot;
  }
  for (let i = x.length - 2; i >= 0; i--) x[i] -= upper[i] * x[i + 1];
  return x;
}

/** The same with the ends joined, by the Sherman-Morrison formula. */
function solveCyclic(alpha: number, right: ArrayLike<number>): Float64Array {
  const last = right.length - 1;
  const row = (i: number): number[] => [alpha, i === 0 || i === last ? 1 - alpha : 1, alpha];
  const x = solveTridiagonal(row, right);
  const z = solveTridiagonal(
    row,
    Array.from(right, (_, i) => (i === 0 || i === last ? alpha : 0)),
  );
  const share = (x[0] + x[last]) / (1 + z[0] + z[last]);
  return x.map((value, i) => value - share * z[i]);
}

function checkData(values: ArrayLike<number>, least: number, spacing: number): void {
  if (values.length < least)
    throw new FluxfoldError(`this scheme needs at least ${least} points, not ${values.length}`);
  const bad = Array.from(values).findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw new FluxfoldError(`value number ${bad} is not finite`);
  if (!(spacing > 0)) throw new FluxfoldError("the spacing must be positive");
}

/** Differentiates evenly spaced data. Near the ends of data that is not periodic, one-sided stencils keep the order. */
export function applyCompact(
  scheme: CompactScheme,
  values: ArrayLike<number>,
  options: { spacing: number; periodic?: boolean },
): Float64Array {
  const { derivative, order } = scheme;
  const n = values.length;
  const reach = order / 2 - 1;
  const width = order + derivative;
  checkData(values, options.periodic ? order - 1 : width, options.spacing);
  const isEdge = (i: number): boolean => !options.periodic && (i < reach || i >= n - reach);
  const centred = scheme.weights.map(Number);
  const right = range(n).map((i) => {
    const start = isEdge(i) ? (i < reach ? 0 : n - width) : i - reach;
    const weights = isEdge(i)
      ? taylorStencil({ derivative, points: range(width, start), at: i }).weights.map(Number)
      : centred;
    return weights.reduce((sum, w, k) => sum + w * values[(start + k + n) % n], 0) / options.spacing ** derivative;
  });
  const left = scheme.left.map(Number);
  return options.periodic
    ? solveCyclic(left[0], right)
    : solveTridiagonal((i) => (isEdge(i) ? [0, 1, 0] : left), right);
}

/** Solves u'' = f to fourth order on evenly spaced points, both ends included, where u has the values `ends`. */
export function compactPoisson(
  source: ArrayLike<number>,
  options: { spacing: number; ends: readonly [number, number] },
): Float64Array {
  checkData(source, 3, options.spacing);
  const { left, weights } = compactScheme({ derivative: 2 });
  const blend = left.map(Number);
  const difference = weights.map(Number);
  const isEnd = (i: number): boolean => i === 0 || i === source.length - 1;
  const right = Array.from(source, (_, i) =>
    isEnd(i)
      ? options.ends[Number(i > 0)]
      : options.spacing ** 2 * blend.reduce((sum, w, k) => sum + w * source[i + k - 1], 0),
  );
  return solveTridiagonal((i) => (isEnd(i) ? [0, 1, 0] : difference), right);
}

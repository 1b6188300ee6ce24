// For each special function, values whose hull bounds it from x = a to b: those at the ends and where it turns.
// A NaN among them says that there is no bound.
import { besseli, besselj, besselk, bessely, sphericalBesseli, sphericalBesselj } from "./bessel.js";
import { gamma, polygamma } from "./gamma.js";
import { gegenbauer } from "./gegenbauer.js";

type Curve = (x: number) => number;

/** A function is level where it turns, so half the digits of the place give all those of the value. */
const HALVINGS = 26;

/** The value where a function turns, if it does. It must not turn twice. */
function turn(f: Curve, slope: Curve, a: number, b: number): number[] {
  const rises = slope(a) > 0;
  if (a === b || rises === slope(b) > 0) return [];
  let low = a;
  let high = b;
  for (let n = 0; n < HALVINGS; n++) {
    const middle = (low + high) / 2;
    if (slope(middle) > 0 === rises) low = middle;
    else high = middle;
  }
  return [f(low)];
}

/**
 * For x >= 0, a Bessel function of the first or second kind. It does not turn before x reaches its order, its turns are
 * more than 2 apart, and each is lower than the last (Sonin's theorem). So the first two are all that matter.
 */
function oscillating(member: (order: number, x: number) => number, order: number, a: number, b: number): number[] {
  const f: Curve = (x) => member(order, x);
  const slope: Curve = (x) => (order === 0 ? 0 : (order / x) * f(x)) - member(order + 1, x);
  if (a > 1e15) return [-1, 1];
  const turns: number[] = [];
  for (let x = Math.max(a, order); x < b && turns.length < 2; x += 2)
    turns.push(...turn(f, slope, x, Math.min(x + 2, b)));
  return [f(a), f(b), ...turns];
}

/** Extends bounds for x >= 0 to a function that is even or odd, as a whole order is. Other orders end at zero. */
function mirrored(order: number, a: number, b: number, positive: (a: number, b: number) => number[]): number[] {
  if (!Number.isInteger(order)) return positive(Math.max(a, 0), Math.max(b, 0));
  const above = b >= 0 ? positive(Math.max(a, 0), b) : [];
  const below = a < 0 ? positive(Math.max(-b, 0), -a) : [];
  return [...above, ...below.map((value) => (-1) ** order * value)];
}

/** Gamma and its logarithmic derivatives have poles at 0, -1, -2, …, and turn at most once between two. */
function betweenPoles(f: Curve, slope: Curve, a: number, b: number): number[] {
  if (a <= 0 && Math.ceil(a) <= b) return [Number.NaN];
  // Above 2, none of them turns.
  return [f(a), f(b), ...turn(f, slope, Math.min(a, 2), Math.min(b, 2))];
}

/**
 * The polynomial turns only between -1 and 1, at angles acos(x) that are more than 1/(n + alpha) apart. Over several
 * turns it is bounded by the root of f^2 + (1 - x^2) f'^2/(n (n + 2 alpha)), which grows with |x| (Sonin's theorem).
 */
function ofGegenbauer(a: number, b: number, n: number, alpha: number): number[] {
  const f: Curve = (x) => gegenbauer(n, alpha, x);
  const slope: Curve = (x) => 2 * alpha * gegenbauer(n - 1, alpha + 1, x);
  const [low, high] = [a, b].map((x) => Math.min(Math.max(x, -1), 1));
  if ((Math.acos(low) - Math.acos(high)) * (n + alpha) < 1) return [f(a), f(b), ...turn(f, slope, low, high)];
  const x = Math.max(-low, high);
  const envelope = Math.hypot(f(x), slope(x) * Math.sqrt((1 - x * x) / (n * (n + 2 * alpha))));
  return [f(a), f(b), -envelope, envelope];
}

export const EXTREMES: Readonly<Record<string, (a: number, b: number, ...constants: number[]) => number[]>> = {
  besselj: (a, b, order) => mirrored(order, a, b, (p, q) => oscillating(besselj, order, p, q)),
  bessely: (a, b, order) => oscillating(bessely, order, Math.max(a, 0), Math.max(b, 0)),
  besseli: (a, b, order) => mirrored(order, a, b, (p, q) => [besseli(order, p), besseli(order, q)]),
  besselk: (a, b, order) => [a, b].map((x) => besselk(order, Math.max(x, 0))),
  spherical_besselj: (a, b, n) => mirrored(n, a, b, (p, q) => oscillating(sphericalBesselj, n, p, q)),
  spherical_besseli: (a, b, n) => mirrored(n, a, b, (p, q) => [sphericalBesseli(n, p), sphericalBesseli(n, q)]),
  gegenbauer: ofGegenbauer,
  gamma: (a, b) => betweenPoles(gamma, (x) => polygamma(0, x), a, b),
  polygamma: (a, b, n) =>
    betweenPoles(
      (x) => polygamma(n, x),
      (x) => polygamma(n + 1, x),
      a,
      b,
    ),
};

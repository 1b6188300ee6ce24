// Bessel functions of a real order that is not negative, by Temme's methods for Y and K. One routine serves both kinds:
// its `sign` is -1 for J and Y, and +1 for I and K. `npm run special` translates this file to C.
import { gamma, reciprocalGammaPart } from "./gamma.js";

type Sign = -1 | 1;
/** The values at an order and at the next. */
type Neighbours = readonly [number, number];

const { PI, abs, cos, exp, log, sin, sqrt } = Math;
/** Beyond this argument, I overflows and K underflows at every order that formulas allow. */
const OUT_OF_RANGE = 800;

/** Whether the terms of the power series fall from the first one on. */
const isSmall = (order: number, x: number): boolean => x * x <= 4 * (order + 1);

/** The sum of (sign x^2/4)^k / (k! (order + 1) … (order + k)) (DLMF 10.2.2 and 10.25.2). */
function powerSeries(sign: Sign, order: number, x: number): number {
  let total = 1;
  for (let k = 1, term = 1; abs(term) > 1e-17; k++) {
    term *= (sign * x * x) / (4 * k * (order + k));
    total += term;
  }
  return total;
}

/** (x/2)^order / gamma(order + 1), by factors that overflow only if the result does. */
function leadingTerm(order: number, x: number): number {
  const rest = order - Math.floor(order);
  let value = rest === 0 ? 1 : (x / 2) ** rest / gamma(1 + rest);
  for (let k = 1; k <= order; k++) value *= x / (2 * (rest + k));
  return value;
}

/**
 * Y or K at the orders mu and mu + 1, for |mu| <= 1/2 and x <= 2. Temme's series has no pole at mu = 0:
 * K_mu = sum c_k f_k and K_(mu+1) = (2/x) sum c_k (p_k - k f_k), with c_k = (sign x^2/4)^k / k!, p_k = p_(k-1)/(k - mu),
 * q_k = q_(k-1)/(k + mu) and f_k = (k f_(k-1) + p_(k-1) + q_(k-1))/(k^2 - mu^2). For -(pi/2) Y, f_k gains a share of q_k.
 */
function nearOrigin(sign: Sign, mu: number, x: number): Neighbours {
  const even = reciprocalGammaPart(0, mu);
  const odd = reciprocalGammaPart(1, mu);
  const logarithm = -log(x / 2);
  const sigma = mu * logarithm;
  const power = (x / 2) ** -mu;
  const sinhSigma = abs(sigma) < 1 ? Math.sinh(sigma) : (power - 1 / power) / 2;
  const share = sign > 0 || mu === 0 ? 0 : (2 * sin((PI * mu) / 2) ** 2) / mu;
  let f = mu === 0 ? logarithm - odd : (PI * (even * sinhSigma - (mu * odd * (power + 1 / power)) / 2)) / sin(PI * mu);
  let p = power / (2 * (even + mu * odd));
  let q = 1 / (2 * power * (even - mu * odd));
  let first = 0;
  let second = 0;
  for (let k = 0, c = 1; abs(c) > 1e-18 * x; ) {
    const g = f + share * q;
    first += c * g;
    second += c * (p - k * g);
    k++;
    c *= (sign * x * x) / (4 * k);
    f = (k * f + p + q) / (k * k - mu * mu);
    p /= k - mu;
    q /= k + mu;
  }
  const factor = sign > 0 ? 1 : -2 / PI;
  return [factor * first, (2 * factor * second) / x];
}

/**
 * For z = re + i im with |z| > 2, the real and imaginary parts of S and r in K_mu(z) = sqrt(pi/(2z)) exp(-z) / S and
 * K_(mu+1)(z) = K_mu(z) (mu + 1/2 + z - r)/z. Going down from a large k, Temme's recurrence of confluent hypergeometric
 * functions gives r_k = ((k - 1/2)^2 - mu^2)/(k (2 (z + k) - (k + 1) r_(k+1))) and S_k = 1 + r_k S_(k+1).
 */
function confluent(mu: number, re: number, im: number): readonly [number, number, number, number] {
  let sumRe = 1;
  let sumIm = 0;
  let ratioRe = 0;
  let ratioIm = 0;
  for (let k = Math.ceil(10 + 340 / (2 * re + abs(im))); k > 0; k--) {
    const belowRe = 2 * (re + k) - (k + 1) * ratioRe;
    const belowIm = 2 * im - (k + 1) * ratioIm;
    const factor = ((k - 0.5) * (k - 0.5) - mu * mu) / (k * (belowRe * belowRe + belowIm * belowIm));
    ratioRe = factor * belowRe;
    ratioIm = -factor * belowIm;
    const nextRe = 1 + ratioRe * sumRe - ratioIm * sumIm;
    sumIm = ratioRe * sumIm + ratioIm * sumRe;
    sumRe = nextRe;
  }
  return [sumRe, sumIm, ratioRe, ratioIm];
}

/** J (0) or Y (1) at mu and mu + 1 for x > 2, from J + iY = sqrt(2/(pi x)) exp(i (x - pi mu/2 - pi/4)) / S at z = -ix. */
function hankelPart(part: 0 | 1, mu: number, x: number): Neighbours {
  const [sumRe, sumIm, ratioRe, ratioIm] = confluent(mu, 0, -x);
  // The phase is turned, not subtracted, so a large x keeps all its digits. A further quarter turn makes Y the real part.
  const lag = (PI / 2) * (mu + 0.5 + part);
  const cosine = cos(x) * cos(lag) + sin(x) * sin(lag);
  const sine = sin(x) * cos(lag) - cos(x) * sin(lag);
  const size = sqrt(2 / PI / x) / (sumRe * sumRe + sumIm * sumIm);
  const re = size * (cosine * sumRe + sine * sumIm);
  const im = size * (sine * sumRe - cosine * sumIm);
  return [re, (re * (mu + 0.5 - ratioRe)) / x + im * (1 + ratioIm / x)];
}

/** exp(x) K at mu and mu + 1. */
function scaledK(mu: number, x: number): Neighbours {
  if (x <= 2) {
    const [first, second] = nearOrigin(1, mu, x);
    return [first * exp(x), second * exp(x)];
  }
  const [total, , ratio] = confluent(mu, x, 0);
  const value = sqrt(PI / (2 * x)) / total;
  return [value, (value * (mu + 0.5 + x - ratio)) / x];
}

/** Goes up from mu by C_(n+1) = (2n/x) C_n + sign C_(n-1). That is stable for Y and K, and for J up to the order x. */
function raised(sign: Sign, mu: number, steps: number, x: number, start: Neighbours): Neighbours {
  let [value, next] = start;
  for (let k = 1; k <= steps; k++) {
    const after = Number.isFinite(next) ? (2 * (mu + k) * next) / x + sign * value : next;
    value = next;
    next = after;
  }
  return [value, next];
}

/** Y, or exp(x) K, at an order and the next. */
function secondKind(sign: Sign, order: number, x: number): Neighbours {
  const steps = Math.round(order);
  const mu = order - steps;
  if (sign > 0) return raised(sign, mu, steps, x, scaledK(mu, x));
  return raised(sign, mu, steps, x, x <= 2 ? nearOrigin(sign, mu, x) : hankelPart(1, mu, x));
}

/** J or I. The continued fraction DLMF 10.10.1 or 10.33.1 gives the ratio of two orders, and the Wronskian their size. */
function byWronskian(sign: Sign, order: number, x: number): number {
  let ratio = 0;
  for (let k = Math.ceil(15 + 7 * sqrt(x)); k > 0; k--) ratio = x / (2 * (order + k) + sign * x * ratio);
  const [value, next] = secondKind(sign, order, x);
  if (sign < 0) return 2 / (PI * x * (ratio * value - next));
  return (exp(x / 2) / (x * (ratio * value + next))) * exp(x / 2);
}

/** The factor between the values at -x and at x. Only a whole order has one. */
const parity = (order: number): number => (Number.isInteger(order) ? 1 - 2 * (order % 2) : Number.NaN);

function firstKind(sign: Sign, order: number, x: number): number {
  if (x < 0) return parity(order) * firstKind(sign, order, -x);
  if (isSmall(order, x)) return leadingTerm(order, x) * powerSeries(sign, order, x);
  if (sign > 0 && x > OUT_OF_RANGE) return Number.POSITIVE_INFINITY;
  if (sign > 0 || order > x) return byWronskian(sign, order, x);
  if (x === Number.POSITIVE_INFINITY) return 0;
  const steps = Math.round(order);
  return raised(sign, order - steps, steps, x, hankelPart(0, order - steps, x))[0];
}

/** sqrt(pi/(2x)) times J or I of the order n + 1/2. Near zero it begins with x^n / (1*3*5 … (2n + 1)). */
function spherical(sign: Sign, n: number, x: number): number {
  if (x < 0) return parity(n) * spherical(sign, n, -x);
  if (!isSmall(n + 0.5, x)) return sqrt(PI / 2 / x) * firstKind(sign, n + 0.5, x);
  let value = powerSeries(sign, n + 0.5, x);
  for (let k = 1; k <= n; k++) value *= x / (2 * k + 1);
  return value;
}

export const besselj = (order: number, x: number): number => firstKind(-1, order, x);
export const besseli = (order: number, x: number): number => firstKind(1, order, x);
export const sphericalBesselj = (n: number, x: number): number => spherical(-1, n, x);
export const sphericalBesseli = (n: number, x: number): number => spherical(1, n, x);

export function bessely(order: number, x: number): number {
  if (!(x > 0)) return x === 0 ? Number.NEGATIVE_INFINITY : Number.NaN;
  return x === Number.POSITIVE_INFINITY ? 0 : secondKind(-1, order, x)[0];
}

export function besselk(order: number, x: number): number {
  if (!(x > 0)) return x === 0 ? Number.POSITIVE_INFINITY : Number.NaN;
  return x > OUT_OF_RANGE ? 0 : secondKind(1, order, x)[0] * exp(-x / 2) * exp(-x / 2);
}

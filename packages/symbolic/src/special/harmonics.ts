// Legendre functions and spherical harmonics. Both rest on P_l^m(x) = (-1)^m (2m - 1)!! (1 - x^2)^(m/2) C_(l-m)^(m+1/2)(x)
// (DLMF 14.3.21), whose polynomial has finite derivatives at the poles.
import { abs, add, apply, div, dot, mul, pow, sqrt, sub } from "../arithmetic.js";
import { type Expr, ONE, ZERO } from "../expr.js";
import { gegenbauer } from "./families.js";

/** The product of a factor for each k from 1 to m. */
function product(m: number, factor: (k: number) => number): number {
  let value = 1;
  for (let k = 1; k <= m; k++) value *= factor(k);
  return value;
}

/** (1 - x^2)^(m/2). Of a cosine it is a power of the sine, which keeps its digits near a pole. */
function taper(m: number, x: Expr): Expr {
  if (x.op !== "cos") return pow(mul(sub(1, x), add(1, x)), m / 2);
  const sine = apply("sin", x.args[0]);
  return pow(m % 2 === 0 ? sine : abs(sine), m);
}

/** P_l^m(x) with the sign (-1)^m of Condon and Shortley. P_l^-m = (-1)^m (l - m)!/(l + m)! P_l^m. */
export function legendre(l: number, order: number, x: Expr): Expr {
  const m = Math.abs(order);
  const factor = product(m, (k) => (order > 0 ? 1 - 2 * k : (2 * k - 1) / ((l + k) * (l - k + 1))));
  return mul(factor, mul(taper(m, x), gegenbauer(l - m, m + 0.5, x)));
}

/** The harmonic, given cos(theta), and sin(theta)^m times cos(m phi) or sin(m phi). Its square has the integral 1. */
function harmonic(l: number, m: number, height: Expr, wave: Expr): Expr {
  const ofDegree = Math.sqrt(((m === 0 ? 1 : 2) * (2 * l + 1)) / (4 * Math.PI));
  const ofOrder = product(m, (k) => (2 * k - 1) / Math.sqrt((l + k) * (l - k + 1)));
  return mul(mul(ofDegree * ofOrder, gegenbauer(l - m, m + 0.5, height)), wave);
}

/** The real spherical harmonic: with cos(m phi) for an order m >= 0, and with sin(m phi) for an order -m. */
export function harmonicOfAngles(l: number, order: number, theta: Expr, phi: Expr): Expr {
  const m = Math.abs(order);
  const wave = mul(pow(apply("sin", theta), m), apply(order < 0 ? "sin" : "cos", mul(m, phi)));
  return harmonic(l, m, apply("cos", theta), wave);
}

/** The same in the direction of a vector. The wave is a part of ((x + iy)/r)^m, so the poles are like any other point. */
export function harmonicOfDirection(l: number, order: number, vector: readonly Expr[]): Expr {
  const m = Math.abs(order);
  const length = sqrt(dot(vector, vector));
  const [x, y, z] = vector.map((component) => div(component, length));
  let wave = [ONE, ZERO];
  for (let k = 0; k < m; k++) {
    const [re, im] = wave;
    wave = [sub(mul(re, x), mul(im, y)), add(mul(re, y), mul(im, x))];
  }
  return harmonic(l, m, z, wave[order < 0 ? 1 : 0]);
}

// The members of each family of functions as expressions, and their derivatives, which stay in the family.
import { add, apply, mul, neg, sub } from "../arithmetic.js";
import { type Expr, ONE, ZERO } from "../expr.js";
import type { Family } from "../functions.js";

export type Cylindrical = "besselj" | "bessely" | "besseli" | "besselk";

/** A Bessel function of any real order. A negative one is reflected, by DLMF 10.4.7, 10.4.8, 10.27.2 and 10.27.3. */
export function bessel(name: Cylindrical, order: number, x: Expr): Expr {
  const size = Math.abs(order);
  const own = apply(name, size, x);
  if (order >= 0 || name === "besselk") return own;
  const whole = Math.round(size);
  if (whole === size) return name === "besseli" ? own : mul((-1) ** whole, own);
  const sine = (-1) ** whole * Math.sin(Math.PI * (size - whole));
  const cosine = (-1) ** whole * Math.sin(Math.PI * (0.5 - Math.abs(size - whole)));
  if (name === "besseli") return add(own, mul((2 / Math.PI) * sine, apply("besselk", size, x)));
  if (name === "besselj") return sub(mul(cosine, own), mul(sine, apply("bessely", size, x)));
  return add(mul(cosine, own), mul(sine, apply("besselj", size, x)));
}

export function gegenbauer(n: number, alpha: number, x: Expr): Expr {
  if (n <= 0) return n === 0 ? ONE : ZERO;
  return apply("gegenbauer", n, alpha, x);
}

/** (C_(n-1) + sign C_(n+1))/2 (DLMF 10.6.1 and 10.29.1). It does not divide by x, so it holds on the axis. */
const ofNeighbours = (name: Cylindrical, sign: number, order: number, x: Expr): Expr =>
  mul(0.5, add(bessel(name, order - 1, x), mul(sign, bessel(name, order + 1, x))));

/** (n f_(n-1) + sign (n + 1) f_(n+1))/(2n + 1) (DLMF 10.51.1 and 10.51.4). */
function ofSphericalNeighbours(name: Family, sign: number, n: number, x: Expr): Expr {
  const below = n === 0 ? ZERO : mul(n / (2 * n + 1), apply(name, n - 1, x));
  return add(below, mul((sign * (n + 1)) / (2 * n + 1), apply(name, n + 1, x)));
}

/** The derivative of a family's member with respect to x. */
export const SLOPES: Record<Family, (x: Expr, ...constants: number[]) => Expr> = {
  besselj: (x, order) => ofNeighbours("besselj", -1, order, x),
  bessely: (x, order) => ofNeighbours("bessely", -1, order, x),
  besseli: (x, order) => ofNeighbours("besseli", 1, order, x),
  besselk: (x, order) => neg(ofNeighbours("besselk", 1, order, x)),
  spherical_besselj: (x, n) => ofSphericalNeighbours("spherical_besselj", -1, n, x),
  spherical_besseli: (x, n) => ofSphericalNeighbours("spherical_besseli", 1, n, x),
  gegenbauer: (x, n, alpha) => mul(2 * alpha, gegenbauer(n - 1, alpha + 1, x)),
  polygamma: (x, n) => apply("polygamma", n + 1, x),
};

// The special functions as formulas call them: their orders are checked, and become plain numbers.
import { FluxfoldError } from "@fluxfold/errors";
import { add, apply, div, mul, select, sqrt } from "../arithmetic.js";
import { type Expr, isConstant, ONE } from "../expr.js";
import { bessel, type Cylindrical, gegenbauer } from "./families.js";
import { harmonicOfAngles, harmonicOfDirection, legendre } from "./harmonics.js";

/** Up to these, nothing overflows on the way to a result that does not. */
const HIGHEST_ORDER = 200;
const HIGHEST_DEGREE = 500;
const HIGHEST_POLYGAMMA = 20;

function numberIn(what: string, expr: Expr, least: number, most: number, kind = "number"): number {
  if (isConstant(expr) && expr.value >= least && expr.value <= most) return expr.value;
  const found = isConstant(expr) ? expr.value : "a value that varies";
  throw new FluxfoldError(`${what} must be a constant ${kind} from ${least} to ${most}, not ${found}`);
}

function wholeIn(what: string, expr: Expr, least: number, most: number): number {
  const value = numberIn(what, expr, least, most, "whole number");
  if (!Number.isInteger(value)) throw new FluxfoldError(`${what} must be a whole number, not ${value}`);
  return value;
}

/** The square of an expression that has a root as a factor, without that root. */
function squareOfRoot(x: Expr): Expr | undefined {
  const [a, b] = x.args;
  if (x.op === "sqrt" || (x.op === "pow" && isConstant(b) && b.value === 0.5)) return a;
  if (x.op === "neg") return squareOfRoot(a);
  if (x.op !== "mul" && x.op !== "div") return undefined;
  const [first, second] = x.args.map(squareOfRoot);
  return first || second ? apply(x.op, first ?? mul(a, a), second ?? mul(b, b)) : undefined;
}

/**
 * A function of order zero is even, and so is smooth where a distance such as hypot(x, y) is not. Near zero it is written
 * as its series in the square: the sum of (sign x^2/4)^k / (k! (shift + 1) … (shift + k)).
 */
function smoothOnAxis(value: Expr, x: Expr, sign: number, shift: number): Expr {
  const square = squareOfRoot(x);
  if (!square) return value;
  let series = ONE;
  for (let k = 7; k > 0; k--) series = add(1, mul(mul(sign / (4 * k * (shift + k)), square), series));
  return select(apply("less", apply("abs", square), 1 / 16), series, value);
}

function cylindrical(name: Cylindrical, order: Expr, x: Expr): Expr {
  const n = numberIn(`the order of ${name}, its first argument,`, order, -HIGHEST_ORDER, HIGHEST_ORDER);
  const value = bessel(name, n, x);
  const isEven = n === 0 && (name === "besselj" || name === "besseli");
  return isEven ? smoothOnAxis(value, x, name === "besselj" ? -1 : 1, 0) : value;
}

function spherical(kind: Cylindrical, order: Expr, x: Expr): Expr {
  const n = wholeIn(`the order of spherical_${kind}, its first argument,`, order, 0, HIGHEST_ORDER);
  if (kind === "bessely" || kind === "besselk") return mul(sqrt(div(Math.PI / 2, x)), bessel(kind, n + 0.5, x));
  const value = apply(`spherical_${kind}`, n, x);
  return n === 0 ? smoothOnAxis(value, x, kind === "besselj" ? -1 : 1, 0.5) : value;
}

const degreeOf = (name: string, degree: Expr): number =>
  wholeIn(`the degree of ${name}, its first argument,`, degree, 0, HIGHEST_DEGREE);

function indicesOf(name: string, degree: Expr, order: Expr): [l: number, m: number] {
  const l = degreeOf(name, degree);
  return [l, wholeIn(`the order of ${name}, its second argument,`, order, -l, l)];
}

/** The forms of each function, which differ in their number of arguments. */
export const SPECIAL_CALLS: Readonly<Record<string, readonly ((...args: Expr[]) => Expr)[]>> = {
  besselj: [(order, x) => cylindrical("besselj", order, x)],
  bessely: [(order, x) => cylindrical("bessely", order, x)],
  besseli: [(order, x) => cylindrical("besseli", order, x)],
  besselk: [(order, x) => cylindrical("besselk", order, x)],
  spherical_besselj: [(order, x) => spherical("besselj", order, x)],
  spherical_bessely: [(order, x) => spherical("bessely", order, x)],
  spherical_besseli: [(order, x) => spherical("besseli", order, x)],
  spherical_besselk: [(order, x) => spherical("besselk", order, x)],
  legendre: [
    (l, x) => legendre(degreeOf("legendre", l), 0, x),
    (l, m, x) => legendre(...indicesOf("legendre", l, m), x),
  ],
  spherical_harmonic: [
    (l, m, theta, phi) => harmonicOfAngles(...indicesOf("spherical_harmonic", l, m), theta, phi),
    (l, m, x, y, z) => harmonicOfDirection(...indicesOf("spherical_harmonic", l, m), [x, y, z]),
  ],
  gegenbauer: [
    (n, alpha, x) => {
      const parameter = numberIn("the second argument of gegenbauer", alpha, 0, HIGHEST_DEGREE + 1);
      return gegenbauer(degreeOf("gegenbauer", n), parameter, x);
    },
  ],
  polygamma: [
    (n, x) => apply("polygamma", wholeIn("the order of polygamma, its first argument,", n, 0, HIGHEST_POLYGAMMA), x),
  ],
};

/** How many of a call's first arguments are orders and degrees, which must be constants. */
export function constantArguments(name: string, count: number): number {
  if (!Object.hasOwn(SPECIAL_CALLS, name)) return 0;
  return name === "spherical_harmonic" ? 2 : count - 1;
}

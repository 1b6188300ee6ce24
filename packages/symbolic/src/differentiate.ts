import { add, apply, div, dot, mul, neg, pow, quotient, sampled, select, sqrt, sub } from "./arithmetic.js";
import { constant, type Expr, isConstant, ONE, type Op, ZERO } from "./expr.js";
import type { Family } from "./functions.js";
import { rewrite } from "./graph.js";
import { SLOPES } from "./special/families.js";

type Branching = "select" | "min" | "max";
const square = (x: Expr): Expr => mul(x, x);
const isFamily = (op: string): op is Family => op in SLOPES;
const flat = (): Expr[] => [ZERO, ZERO];

/** The partial derivatives of each operation f(a, b). */
const PARTIALS: Record<Exclude<Op, Branching | Family>, (f: Expr, a: Expr, b: Expr) => Expr[]> = {
  add: () => [ONE, ONE],
  sub: () => [ONE, constant(-1)],
  neg: () => [constant(-1)],
  mul: (_, a, b) => [b, a],
  div: (f, _, b) => [div(1, b), neg(div(f, b))],
  pow: (f, a, b) => [mul(b, pow(a, sub(b, 1))), mul(f, apply("log", a))],
  abs: (_, a) => [sub(apply("less", 0, a), apply("less", a, 0))],
  sqrt: (f) => [div(0.5, f)],
  cbrt: (f) => [div(1 / 3, square(f))],
  exp: (f) => [f],
  expm1: (f) => [add(f, 1)],
  log: (_, a) => [div(1, a)],
  log1p: (_, a) => [div(1, add(1, a))],
  log2: (_, a) => [div(Math.LOG2E, a)],
  log10: (_, a) => [div(Math.LOG10E, a)],
  erf: (_, a) => [mul(2 / Math.sqrt(Math.PI), apply("exp", neg(square(a))))],
  erfc: (_, a) => [mul(-2 / Math.sqrt(Math.PI), apply("exp", neg(square(a))))],
  gamma: (f, a) => [mul(f, apply("polygamma", 0, a))],
  sin: (_, a) => [apply("cos", a)],
  cos: (_, a) => [neg(apply("sin", a))],
  tan: (f) => [add(1, square(f))],
  asin: (_, a) => [div(1, sqrt(sub(1, square(a))))],
  acos: (_, a) => [div(-1, sqrt(sub(1, square(a))))],
  atan: (_, a) => [div(1, add(1, square(a)))],
  atan2: (_, y, x) => [x, neg(y)].map((top) => div(top, add(square(x), square(y)))),
  sinh: (_, a) => [apply("cosh", a)],
  cosh: (_, a) => [apply("sinh", a)],
  tanh: (f) => [sub(1, square(f))],
  asinh: (_, a) => [div(1, sqrt(add(square(a), 1)))],
  acosh: (_, a) => [div(1, sqrt(sub(square(a), 1)))],
  atanh: (_, a) => [div(1, sub(1, square(a)))],
  floor: flat,
  ceil: flat,
  less: flat,
  atMost: flat,
  equal: flat,
  frozen: flat,
};

function chained(op: Exclude<Op, Branching>, expr: Expr, rates: readonly Expr[]): Expr {
  const { args } = expr;
  if (!isFamily(op)) return dot(rates, PARTIALS[op](expr, args[0], args[1]));
  const last = args.length - 1;
  const constants = args.filter(isConstant).map(({ value }) => value);
  return mul(rates[last], SLOPES[op](args[last], ...constants));
}

/**
 * A function that differentiates by the chain rule, given the derivative of each variable. A root, such as a norm, has no derivative at zero.
 * With `"subgradient"` it has the slope zero there, as `abs` has, so that the Jacobian of |u| u is finite at rest.
 * Likewise `min` and `max` then take the mean slope at a tie, so that max(u, 0) + min(u, 0) has the slope 1 at rest.
 */
export function differentiator(ofVariable: (leaf: Expr) => Expr, atZero?: "subgradient"): (expr: Expr) => Expr {
  return rewrite<Expr>((expr, rates) => {
    if (expr.op === "variable") return ofVariable(expr);
    if (expr.op === "constant" || rates.every((rate) => rate === ZERO)) return ZERO;
    const [a, b] = expr.args;
    // A branch that is not taken may be undefined, so it must be chosen away and not multiplied by zero.
    if (expr.op === "select") return select(a, rates[1], rates[2]);
    if (expr.op === "min" || expr.op === "max") {
      const [aIsLess, bIsLess] = [apply("less", a, b), apply("less", b, a)];
      const [aWins, bWins] = expr.op === "min" ? [aIsLess, bIsLess] : [bIsLess, aIsLess];
      return select(bWins, rates[1], atZero ? select(aWins, rates[0], mul(0.5, add(rates[0], rates[1]))) : rates[0]);
    }
    if (atZero && expr.op === "sqrt") return mul(rates[0], quotient(0.5, expr));
    if (atZero && expr.op === "pow" && isConstant(b) && b.value > 0 && b.value < 1)
      return mul(rates[0], quotient(mul(b, expr), a));
    if (expr.op !== "sampled") return chained(expr.op, expr, rates);
    const partials = expr.args.map((_, i) => sampled(expr.source.derivative(i), expr.args));
    return dot(rates, partials);
  });
}

const byVariable = new WeakMap<Expr, (expr: Expr) => Expr>();

/** The exact partial derivative of `expr` with respect to the variable `by`. */
export function differentiate(expr: Expr, by: Expr): Expr {
  const derivative = byVariable.get(by) ?? differentiator((leaf) => (leaf === by ? ONE : ZERO));
  byVariable.set(by, derivative);
  return derivative(expr);
}

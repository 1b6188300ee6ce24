// Constructors of expressions. They fold constants, zeros and ones, and never change how a result is rounded.
import { constant, type Expr, isConstant, node, ONE, type Op, type Sampled, sampledNode, ZERO } from "./expr.js";
import { OPERATIONS } from "./functions.js";

export type Operand = Expr | number;

const lift = (a: Operand): Expr => (typeof a === "number" ? constant(a) : a);
const is = (a: Expr, value: number): boolean => isConstant(a) && a.value === value;

const RULES: Partial<Record<Op, (a: Expr, b: Expr, c: Expr) => Expr | undefined>> = {
  neg: (a) => (a.op === "neg" ? a.args[0] : undefined),
  add(a, b) {
    if (a === ZERO || b === ZERO) return a === ZERO ? b : a;
    if (b.op === "neg") return sub(a, b.args[0]);
    return a.op === "neg" ? sub(b, a.args[0]) : undefined;
  },
  sub(a, b) {
    if (b === ZERO) return a;
    if (a === ZERO || a === b) return a === b ? ZERO : neg(b);
    if (b.op === "neg") return add(a, b.args[0]);
    return a.op === "neg" ? neg(add(a.args[0], b)) : undefined;
  },
  mul(a, b) {
    if (a === ZERO || b === ZERO) return ZERO;
    if (a === ONE || b === ONE) return a === ONE ? b : a;
    if (is(a, -1) || is(b, -1)) return neg(is(a, -1) ? b : a);
    if (a.op === "neg") return neg(mul(a.args[0], b));
    return b.op === "neg" ? neg(mul(a, b.args[0])) : undefined;
  },
  div(a, b) {
    if (a === ZERO || b === ONE) return a;
    return a.op === "neg" ? neg(div(a.args[0], b)) : undefined;
  },
  pow: (a, b) => (b === ZERO ? ONE : b === ONE ? a : undefined),
  abs: (a) => (a.op === "neg" ? abs(a.args[0]) : a.op === "abs" ? a : undefined),
  min: (a, b) => (a === b ? a : undefined),
  max: (a, b) => (a === b ? a : undefined),
  select: (test, a, b) => (a === b ? a : isConstant(test) ? (test === ZERO ? b : a) : undefined),
};

/** Any operation, by name. */
export function apply(op: Op, ...operands: Operand[]): Expr {
  const args = operands.map(lift);
  if (args.every(isConstant)) {
    const evaluate: (...values: number[]) => number = OPERATIONS[op];
    return constant(evaluate(...args.map((arg) => arg.value)));
  }
  return RULES[op]?.(args[0], args[1], args[2]) ?? node(op, args);
}

export function sampled(source: Sampled, args: readonly Expr[]): Expr {
  return args.every(isConstant) ? constant(source.evaluate(...args.map((a) => a.value))) : sampledNode(source, args);
}

/** The operation of `expr` on other arguments. */
export function withArgs(expr: Expr, args: readonly Expr[]): Expr {
  if (expr.op === "constant" || expr.op === "variable" || args.every((arg, i) => arg === expr.args[i])) return expr;
  return expr.op === "sampled" ? sampled(expr.source, args) : apply(expr.op, ...args);
}

export const add = (a: Operand, b: Operand): Expr => apply("add", a, b);
export const sub = (a: Operand, b: Operand): Expr => apply("sub", a, b);
export const mul = (a: Operand, b: Operand): Expr => apply("mul", a, b);
export const div = (a: Operand, b: Operand): Expr => apply("div", a, b);
export const pow = (a: Operand, b: Operand): Expr => apply("pow", a, b);
export const min = (a: Operand, b: Operand): Expr => apply("min", a, b);
export const max = (a: Operand, b: Operand): Expr => apply("max", a, b);
export const neg = (a: Operand): Expr => apply("neg", a);
export const abs = (a: Operand): Expr => apply("abs", a);
export const sqrt = (a: Operand): Expr => apply("sqrt", a);
export const select = (test: Operand, a: Operand, b: Operand): Expr => apply("select", test, a, b);
export const sum = (terms: readonly Operand[]): Expr => terms.reduce<Expr>(add, ZERO);
export const dot = (a: readonly Operand[], b: readonly Operand[]): Expr => sum(a.map((entry, i) => mul(entry, b[i])));

/** a/b, or zero where b is. */
export const quotient = (a: Operand, b: Operand): Expr => select(b, div(a, b), 0);

/** A function that is constant between its jumps, so that its derivatives are zero. */
export const piecewiseConstant = (name: string, evaluate: Sampled["evaluate"]): Sampled => ({
  name,
  evaluate,
  derivative: () => VANISHING,
});

const VANISHING = piecewiseConstant("0", () => 0);

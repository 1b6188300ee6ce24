// A formula can change fast only through a function that is steep somewhere, and then mostly near a zero of an inner expression:
// that of t - 5 in exp(-((t - 5)/1e-6)^2).

import {
  abs,
  add,
  div,
  type Expr,
  isConstant,
  isStep,
  mul,
  rewrite,
  select,
  sorted,
  triggerOf,
} from "@fluxfold/symbolic";

const GENTLE = ["add", "sub", "neg", "mul", "select", "frozen", "sin", "cos"];
/** A higher power of a sine is a train of pulses. */
const HIGHEST_GENTLE_POWER = 8;

export const isKink = ({ op }: Expr): boolean => op === "abs" || op === "min" || op === "max";
export const isOscillating = ({ op }: Expr): boolean => op === "sin" || op === "cos";
const isSum = ({ op }: Expr): boolean => op === "add" || op === "sub";

function steepArguments(node: Expr): readonly Expr[] {
  const { op, args } = node;
  if (isStep(node) || isKink(node)) return [triggerOf(node)];
  if (op === "div") return [args[1]];
  const power = op === "pow" && isConstant(args[1]) ? args[1].value : 0;
  const isPolynomial = Number.isInteger(power) && power > 0 && power <= HIGHEST_GENTLE_POWER;
  return GENTLE.includes(op) || isPolynomial ? [] : args;
}

/** The whole sums, the sines and the variables that lie under a steep function among some nodes. Inner ones come first. */
export function triggersBelow(nodes: readonly Expr[], isFixed: (node: Expr) => boolean): Expr[] {
  const roots = nodes.flatMap(steepArguments);
  const below = sorted(roots, isFixed);
  const wholes = new Set([...roots, ...below.filter((node) => !isSum(node)).flatMap(({ args }) => args)]);
  return below.filter((node) => node.op === "variable" || isOscillating(node) || (isSum(node) && wholes.has(node)));
}

/** The size of the terms that make up an expression, before any cancel. */
export const sizeOfTerms = rewrite<Expr>((node, [a, b, c]) => {
  if (["add", "sub", "min", "max"].includes(node.op)) return add(a, b);
  if (node.op === "neg" || node.op === "abs") return a;
  if (node.op === "mul") return mul(a, b);
  if (node.op === "div") return div(a, abs(node.args[1]));
  return node.op === "select" ? select(node.args[0], b, c) : abs(node);
});

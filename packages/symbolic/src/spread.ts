// A formula can hide a dependence in a small region, or at a late time, only through a few operations: steps, kinks, and
// functions that flatten out. With gentle ones in their place it depends on the same variables, and shows that everywhere.
import { add, apply, div, mul, sub, withArgs } from "./arithmetic.js";
import { compile } from "./compile.js";
import { constant, type Expr, isConstant } from "./expr.js";
import { rewrite, sorted } from "./graph.js";
import { enclosure, type Interval } from "./interval.js";

const FLATTENING = ["exp", "expm1", "tanh", "erf", "erfc", "cosh", "sinh", "besseli", "besselk"];

/** Whether a node's value jumps as its arguments change. */
export const isStep = ({ op }: Expr): boolean => ["less", "atMost", "floor", "ceil"].includes(op);

/** What a step, a kink or a flattening function turns on. */
export function triggerOf({ op, args }: Expr): Expr {
  if (["less", "atMost", "min", "max"].includes(op)) return sub(args[1], args[0]);
  return FLATTENING.includes(op) ? args[args.length - 1] : args[0];
}

const isFeature = (node: Expr): boolean =>
  isStep(node) ||
  [...FLATTENING, "min", "max"].includes(node.op) ||
  (node.op === "pow" && isConstant(node.args[1]) && Math.abs(node.args[1].value) > 8);

/** Whether some formulas could hide anything from a few points. */
export const hasFeatures = (formulas: readonly Expr[]): boolean => sorted(formulas).some(isFeature);

/** The formulas with their features spread out over a box. `points` are samples of it. */
export function spreadOut(
  formulas: readonly Expr[],
  inputs: readonly Expr[],
  box: readonly Interval[],
  points: readonly ArrayLike<number>[],
): Expr[] {
  const features = sorted(formulas).filter((node) => isFeature(node) || node.op === "abs");
  if (features.length === 0) return [...formulas];
  const triggers = features.map(triggerOf);
  const bounds = enclosure([...features, ...triggers], inputs)(box);
  const values = compile(triggers, inputs);
  const sizes = triggers.map(() => 0);
  for (const point of points)
    for (const [n, value] of values(point).entries())
      if (Number.isFinite(value)) sizes[n] = Math.max(sizes[n], Math.abs(value));
  // One scale for all keeps exp(a) exp(b) = exp(a + b).
  const scale = Math.max(1, ...sizes.filter((_, n) => FLATTENING.includes(features[n].op)));
  const spread = rewrite<Expr>((node, args) => {
    const [a, b, c] = args;
    if (node.op === "select" && node.args[0].op !== "equal") return add(c, mul(a, sub(b, c)));
    const n = features.indexOf(node);
    if (n < 0) return withArgs(node, args);
    if (bounds[n][0] === bounds[n][1]) return constant(bounds[n][0]);
    if (FLATTENING.includes(node.op)) return withArgs(node, args.with(-1, div(args[args.length - 1], scale)));
    if (node.op === "pow") return apply("pow", a, 2);
    if (node.op === "floor" || node.op === "ceil") return a;
    if (isStep(node)) return add(0.5, div(sub(b, a), 4 * (sizes[n] || 1)));
    const [least, most] = bounds[features.length + n];
    // A kink becomes a hyperbola. Straight lines in its place could cancel, or leave a uniform derivative.
    const rounded = (gap: Expr): Expr => apply("sqrt", add(mul(gap, gap), (sizes[n] || 1) ** 2));
    if (node.op === "abs") return least >= 0 || most <= 0 ? withArgs(node, args) : rounded(a);
    if (least >= 0 || most <= 0) return least >= 0 === (node.op === "max") ? b : a;
    return mul(0.5, (node.op === "max" ? add : sub)(add(a, b), rounded(sub(b, a))));
  });
  return formulas.map((formula) => spread(formula));
}

import { add, apply, div, mul, neg, sub, sum, withArgs } from "./arithmetic.js";
import { type Expr, isConstant, ONE, ZERO } from "./expr.js";
import { dependence, rewrite } from "./graph.js";

type Products = Map<Expr, Expr>;
const MOST_PRODUCTS = 8;
/** The volume element of a chart whose three coordinates each have a travelling wave has about so many. */
const MOST_OPENED_PRODUCTS = 24;

/**
 * Writes `expr` as a short sum of products f(t) g(x), where `t` is the variable `by` and x are all the others
 * that are no parameters.
 * Returns each g under its f, or nothing if no such sum is found.
 */
export function separate(expr: Expr, by: Expr, most = MOST_PRODUCTS): Products | undefined {
  const collect = (pairs: (readonly [Expr, Expr])[]): Products | undefined => {
    const products: Products = new Map();
    for (const [factor, rest] of pairs) products.set(factor, add(products.get(factor) ?? 0, rest));
    return products.size <= most ? products : undefined;
  };
  const hasIt = dependence((leaf) => leaf === by);
  const hasOthers = dependence((leaf) => leaf !== by && !(leaf.op === "variable" && leaf.usual !== undefined));
  return rewrite<Products | undefined>((part, args) => {
    if (!hasIt(part)) return collect([[ONE, part]]);
    if (!hasOthers(part)) return collect([[part, ONE]]);
    if (args.includes(undefined)) return undefined;
    const [a, b] = args.map((products) => [...(products ?? [])]);
    const negated = (pairs: typeof a): typeof a => pairs.map(([f, g]) => [f, neg(g)]);
    if (part.op === "neg") return collect(negated(a));
    if (part.op === "add" || part.op === "sub") return collect([...a, ...(part.op === "add" ? b : negated(b))]);
    if (part.op !== "mul" && (part.op !== "div" || b.length > 1)) return undefined;
    const combine = part.op === "mul" ? mul : div;
    return collect(a.flatMap(([f, g]) => b.map(([p, q]) => [combine(f, p), combine(g, q)] as const)));
  })(expr);
}

/** The same, after small powers have been multiplied out, and sin, cos and exp of f(t) + g(x) opened by their addition theorems. */
export function separateFully(expr: Expr, by: Expr): Products | undefined {
  const hasIt = dependence((leaf) => leaf === by);
  const hasOthers = dependence((leaf) => leaf !== by);
  const addendsOf = (argument: Expr): [ofTime: Expr, ofPlace: Expr] | undefined => {
    const products = separate(argument, by);
    const timed = [...(products ?? [])].filter(([factor]) => factor !== ONE);
    if (!products || timed.some(([, rest]) => hasOthers(rest))) return undefined;
    return [sum(timed.map(([factor, rest]) => mul(factor, rest))), products.get(ONE) ?? ZERO];
  };
  const opened = rewrite<Expr>((node, args) => {
    const [base, power] = args;
    if (!hasIt(node) || !hasOthers(node)) return node;
    if (node.op === "pow" && isConstant(power) && [2, 3, 4].includes(power.value))
      return Array<Expr>(power.value).fill(base).reduce(mul);
    const addends = ["sin", "cos", "exp"].includes(node.op) ? addendsOf(base) : undefined;
    if (!addends) return withArgs(node, args);
    const [sines, cosines, exponentials] = (["sin", "cos", "exp"] as const).map((op) =>
      addends.map((addend) => apply(op, addend)),
    );
    if (node.op === "sin") return add(mul(sines[0], cosines[1]), mul(cosines[0], sines[1]));
    return node.op === "cos" ? sub(cosines.reduce(mul), sines.reduce(mul)) : exponentials.reduce(mul);
  });
  return separate(opened(expr), by, MOST_OPENED_PRODUCTS);
}

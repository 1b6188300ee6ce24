import { add, div, mul, neg } from "./arithmetic.js";
import { type Expr, ONE } from "./expr.js";
import { dependence, rewrite } from "./graph.js";

type Products = Map<Expr, Expr>;
const MOST_PRODUCTS = 8;

function collect(pairs: (readonly [Expr, Expr])[]): Products | undefined {
  const products: Products = new Map();
  for (const [factor, rest] of pairs) products.set(factor, add(products.get(factor) ?? 0, rest));
  return products.size <= MOST_PRODUCTS ? products : undefined;
}

/**
 * Writes `expr` as a short sum of products f(t) g(x), where `t` is the variable `by` and x are all the others
 * that are no parameters.
 * Returns each g under its f, or nothing if no such sum is found.
 */
export function separate(expr: Expr, by: Expr): Products | undefined {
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

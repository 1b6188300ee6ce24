import { withArgs } from "./arithmetic.js";
import type { Expr } from "./expr.js";

/** Every node below `roots` once, arguments first. Nodes that `known` accepts are left out, with all below them. */
export function sorted(roots: readonly Expr[], known: (expr: Expr) => boolean = () => false): Expr[] {
  const order: Expr[] = [];
  const done = new Set<Expr>();
  const stack = roots.toReversed();
  while (stack.length > 0) {
    const top = stack[stack.length - 1];
    if (done.has(top) || known(top)) {
      stack.pop();
      continue;
    }
    const waiting = top.args.find((arg) => !done.has(arg) && !known(arg));
    if (waiting) stack.push(waiting);
    else {
      done.add(top);
      order.push(top);
    }
  }
  return order;
}

/** The variables below `roots`. */
export function leavesOf(roots: readonly Expr[]): Expr[] {
  return sorted(roots).filter((expr) => expr.op === "variable");
}

/** A function that folds a graph from its leaves up, and remembers each node's result while the node lives. */
export function rewrite<T>(visit: (expr: Expr, args: T[]) => T): (root: Expr) => T {
  const results = new WeakMap<Expr, T>();
  const resultOf = (expr: Expr): T => results.get(expr) as T;
  return (root) => {
    for (const expr of sorted([root], (known) => results.has(known))) {
      results.set(expr, visit(expr, expr.args.map(resultOf)));
    }
    return resultOf(root);
  };
}

/** A function that replaces each variable for which `replacement` gives an expression. */
export function substitute(replacement: (leaf: Expr) => Expr | undefined): (root: Expr) => Expr {
  return rewrite<Expr>((expr, args) => (expr.op === "variable" ? (replacement(expr) ?? expr) : withArgs(expr, args)));
}

/** A function that tells whether an expression holds a variable that `matters`. */
export function dependence(matters: (leaf: Expr) => boolean): (root: Expr) => boolean {
  return rewrite<boolean>((expr, args) => (expr.op === "variable" ? matters(expr) : args.includes(true)));
}

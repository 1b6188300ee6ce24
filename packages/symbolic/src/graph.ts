import { withArgs } from "./arithmetic.js";
import type { Expr } from "./expr.js";

/** Visits each node below `root` that is not `done`, arguments first. A visit must make its node done. */
function walk(root: Expr, done: (expr: Expr) => boolean, visit: (expr: Expr) => void): void {
  if (done(root)) return;
  const stack = [root];
  /** For each node on the stack, its next argument. */
  const next = [0];
  while (stack.length > 0) {
    const top = stack.length - 1;
    const { args } = stack[top];
    while (next[top] < args.length && done(args[next[top]])) next[top]++;
    if (next[top] < args.length) {
      stack.push(args[next[top]++]);
      next.push(0);
    } else {
      next.pop();
      visit(stack.pop() as Expr);
    }
  }
}

/** Every node below `roots` once, arguments first. Nodes that `known` accepts are left out, with all below them. */
export function sorted(roots: readonly Expr[], known?: (expr: Expr) => boolean): Expr[] {
  const order = new Set<Expr>();
  const done = (expr: Expr): boolean => order.has(expr) || known?.(expr) === true;
  const visit = (expr: Expr): unknown => order.add(expr);
  for (const root of roots) walk(root, done, visit);
  return [...order];
}

/** The variables below `roots`. */
export function leavesOf(roots: readonly Expr[]): Expr[] {
  return sorted(roots).filter((expr) => expr.op === "variable");
}

/** A function that folds a graph from its leaves up, and remembers each node's result while the node lives. */
export function rewrite<T>(visit: (expr: Expr, args: T[]) => T): (root: Expr) => T {
  const results = new WeakMap<Expr, T>();
  const resultOf = (expr: Expr): T => results.get(expr) as T;
  const done = (expr: Expr): boolean => results.has(expr);
  const fold = (expr: Expr): unknown => results.set(expr, visit(expr, expr.args.map(resultOf)));
  return (root) => {
    walk(root, done, fold);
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

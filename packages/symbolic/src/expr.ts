import type { OPERATIONS } from "./functions.js";

export type Op = keyof typeof OPERATIONS;

/** A function known by its values, such as the interpolant of a mesh's nodes. */
export interface Sampled {
  readonly name: string;
  evaluate(...args: number[]): number;
  /** The partial derivative. It must return the same object each time. */
  derivative(argument: number): Sampled;
}

/** A node of a scalar expression graph. Nodes never change, and equal subexpressions share one node. */
export type Expr = { readonly id: number; readonly args: readonly Expr[] } & (
  | { readonly op: "constant"; readonly value: number }
  | { readonly op: "variable"; readonly name: string }
  | { readonly op: "sampled"; readonly source: Sampled }
  | { readonly op: Op }
);

let nextId = 0;
const shared = new Map<string, Expr>();
const sourceIds = new WeakMap<Sampled, number>();

/** Sharing only saves work, so the table may forget: that bounds its memory in a long-lived process. */
const MOST_SHARED = 1 << 20;

function share(key: string, create: (id: number) => Expr): Expr {
  let expr = shared.get(key);
  if (!expr) {
    if (shared.size >= MOST_SHARED) shared.clear();
    expr = create(nextId++);
    shared.set(key, expr);
  }
  return expr;
}

export const ZERO: Expr = { id: nextId++, op: "constant", args: [], value: 0 };
export const ONE: Expr = { id: nextId++, op: "constant", args: [], value: 1 };

export function constant(value: number): Expr {
  if (value === 0 || value === 1) return value === 0 ? ZERO : ONE;
  return share(`#${value}`, (id) => ({ id, op: "constant", args: [], value }));
}

/** A new variable, distinct from every other. Its name serves only for printing. */
export function variable(name: string): Expr {
  return { id: nextId++, op: "variable", args: [], name };
}

/** The node for an operation, as it stands. */
export function node(op: Op, args: readonly Expr[]): Expr {
  const ids = args.map((arg) => arg.id);
  if (op === "add" || op === "mul") ids.sort((a, b) => a - b);
  return share(`${op} ${ids.join(" ")}`, (id) => ({ id, op, args }));
}

export function sampledNode(source: Sampled, args: readonly Expr[]): Expr {
  if (!sourceIds.has(source)) sourceIds.set(source, nextId++);
  const key = `@${sourceIds.get(source)} ${args.map((arg) => arg.id).join(" ")}`;
  return share(key, (id) => ({ id, op: "sampled", args, source }));
}

export function isConstant(expr: Expr): expr is Expr & { op: "constant" } {
  return expr.op === "constant";
}

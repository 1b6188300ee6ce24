import type { OPERATIONS } from "./functions.js";
import { ShareTable } from "./share-table.js";

export type Op = keyof typeof OPERATIONS;

/** A function known by its values, such as the interpolant of a mesh's nodes. */
export interface Sampled {
  readonly name: string;
  evaluate(...args: number[]): number;
  /** The partial derivative. It must return the same object each time. */
  derivative(argument: number): Sampled;
}

interface Vertex {
  readonly id: number;
  readonly args: readonly Expr[];
  /** The id of the youngest variable in it; -1 if it has none. */
  readonly youngest: number;
  /** The nodes that are shared through this one. */
  users: ShareTable<Expr> | undefined;
}

/** A node of a scalar expression graph. Nodes never change, and equal subexpressions share one node. */
export type Expr = Vertex &
  (
    | { readonly op: "constant"; readonly value: number }
    /** Where a variable with a `usual` value is given none, it has that one. */
    | { readonly op: "variable"; readonly name: string; readonly usual?: number }
    | { readonly op: "sampled"; readonly source: Sampled }
    | { readonly op: Op }
  );

let nextId = 0;
const sourceIds = new WeakMap<Sampled, number>();

/** Other nodes know a constant by its value and not by its node, so this table may forget. */
const constants = new Map<number, Expr>();
const MOST_CONSTANTS = 1 << 16;

const keyOf = (expr: Expr): string => (isConstant(expr) ? `#${expr.value}` : String(expr.id));

const isYounger = (a: Expr, b: Expr): boolean => (a.youngest - b.youngest || a.id - b.id) > 0;

/**
 * A node is kept by the argument that holds its youngest variable. So the expressions of a run go with the run's own
 * variables, while those of a living chart stay.
 */
function share(key: string, args: readonly Expr[], create: (id: number, youngest: number) => Expr): Expr {
  const keeper = args.reduce((best, arg) => (isYounger(arg, best) ? arg : best));
  keeper.users ??= new ShareTable();
  let expr = keeper.users.get(key);
  if (!expr) {
    expr = create(nextId++, keeper.youngest);
    keeper.users.set(key, expr);
  }
  return expr;
}

function newConstant(value: number): Expr {
  return { id: nextId++, op: "constant", args: [], youngest: -1, users: undefined, value };
}

export const ZERO: Expr = newConstant(0);
export const ONE: Expr = newConstant(1);

export function constant(value: number): Expr {
  if (value === 0 || value === 1) return value === 0 ? ZERO : ONE;
  let expr = constants.get(value);
  if (!expr) {
    if (constants.size === MOST_CONSTANTS) constants.clear();
    expr = newConstant(value);
    constants.set(value, expr);
  }
  return expr;
}

/** A new variable, which is equal only to itself. */
export const variable = (name: string): Expr => variableWith(name);

/** A new variable that stands for its `usual` value wherever it is given no other. */
export function variableWith(name: string, usual?: number): Expr {
  const id = nextId++;
  return { id, op: "variable", args: [], youngest: id, users: undefined, name, usual };
}

/** The node for an operation, as it stands. */
export function node(op: Op, args: readonly Expr[]): Expr {
  const keys = args.map(keyOf);
  if (op === "add" || op === "mul") keys.sort();
  return share(`${op} ${keys.join(" ")}`, args, (id, youngest) => ({ id, op, args, youngest, users: undefined }));
}

export function sampledNode(source: Sampled, args: readonly Expr[]): Expr {
  if (!sourceIds.has(source)) sourceIds.set(source, nextId++);
  const key = `@${sourceIds.get(source)} ${args.map(keyOf).join(" ")}`;
  return share(key, args, (id, youngest) => ({ id, op: "sampled", args, youngest, users: undefined, source }));
}

export function isConstant(expr: Expr): expr is Expr & { op: "constant" } {
  return expr.op === "constant";
}

/** The value of a variable that is given none. */
export function usualValue({ name, usual }: Expr & { op: "variable" }): number {
  if (usual === undefined) throw new Error(`the variable ${name} has no value`);
  return usual;
}

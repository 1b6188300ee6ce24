import {
  add,
  dependence,
  div,
  type Expr,
  isConstant,
  mul,
  neg,
  ONE,
  rewrite,
  sorted,
  sqrt,
  sub,
  substitute,
  withArgs,
} from "@fluxfold/symbolic";
import { accessesIn, accessOf, type Kernel, type Output, Stage, shift } from "./program.js";

/** A function that tells whether an expression changes along a line of cells. What does not is computed once a line. */
export const variesAlongLine = (): ((expr: Expr) => boolean) =>
  dependence((leaf) => accessOf(leaf)?.source.varies(2) ?? true);

function wholePower(base: Expr, exponent: number): Expr {
  if (exponent < 0) return div(1, wholePower(base, -exponent));
  if (exponent < 1) return exponent === 0 ? ONE : sqrt(base);
  if (exponent < 2 || exponent % 1 !== 0) return mul(base, wholePower(base, exponent - 1));
  const root = wholePower(base, Math.floor(exponent / 2));
  return mul(mul(root, root), exponent % 2 === 1 ? base : ONE);
}

/** A function that gathers the factors which are fixed along a line, so that they are multiplied outside the loop. */
function regrouper(): (expr: Expr) => Expr {
  const varies = variesAlongLine();
  const split = rewrite<readonly [fixed: Expr, varying: Expr]>((expr, parts) => {
    const [a, b] = parts;
    const args = parts.map(([fixed, varying]) => mul(fixed, varying));
    if (expr.op === "frozen") return a;
    if (!varies(expr)) return [withArgs(expr, args), ONE];
    if (expr.op === "neg") return [a[0], neg(a[1])];
    if (expr.op === "mul") return [mul(a[0], b[0]), mul(a[1], b[1])];
    if (expr.op === "div" && b[1] === ONE) return [div(a[0], b[0]), a[1]];
    if ((expr.op === "add" || expr.op === "sub") && a[0] === b[0])
      return [a[0], (expr.op === "add" ? add : sub)(a[1], b[1])];
    const exponent = expr.op === "pow" && isConstant(args[1]) ? args[1].value : Number.NaN;
    return [
      ONE,
      Number.isInteger(2 * exponent) && Math.abs(exponent) <= 16 ? wholePower(args[0], exponent) : withArgs(expr, args),
    ];
  });
  return (expr) => mul(...split(expr));
}

/** A function that writes out every stage. */
export function flatten(): (expr: Expr) => Expr {
  const expand: (expr: Expr) => Expr = substitute((leaf) => {
    const access = accessOf(leaf);
    return access?.source instanceof Stage
      ? shift(access.offset)(expand(access.source.values[access.component]))
      : undefined;
  });
  return expand;
}

/** Up to this many operations a value, computing it again is cheaper than storing and loading it. */
const CHEAP = 3;

const results = new WeakMap<readonly Output[], Output[]>();

/** Writes out the stages that are not worth storing, and takes fixed factors out of the loops. */
export function optimise(outputs: readonly Output[]): Output[] {
  if (!results.has(outputs)) results.set(outputs, optimised(outputs));
  return results.get(outputs) as Output[];
}

function optimised(outputs: readonly Output[]): Output[] {
  const regroup = regrouper();
  const varies = variesAlongLine();
  const isCheap = (values: Expr[]): boolean => {
    const work = sorted(values).filter((expr) => expr.args.length > 0 && varies(expr));
    return work.length <= CHEAP * values.length && work.every((expr) => ["add", "sub", "mul", "neg"].includes(expr.op));
  };
  const replacements = new Map<Stage, readonly Expr[]>();
  const expand: (expr: Expr) => Expr = substitute((leaf) => {
    const { source, component = 0, offset } = accessOf(leaf) ?? {};
    if (!(source instanceof Stage) || !offset) return undefined;
    if (!replacements.has(source)) {
      const values = source.values.map((value) => regroup(expand(value)));
      const kept = new Stage(values);
      replacements.set(
        source,
        isCheap(values) ? values : values.map((value, c) => (value.args.length === 0 ? value : kept.at(c))),
      );
    }
    return shift(offset)((replacements.get(source) as Expr[])[component]);
  });
  return outputs.map((output) => ({ ...output, value: regroup(expand(output.value)) }));
}

/** Roughly the operations of a kernel at each point. */
export function operationsOf({ outputs }: Kernel): number {
  const values = outputs.map((output) => output.value);
  return sorted([...values, ...stagedValues(stagesOf(values))]).length;
}

/** The expressions of the components that are used, stage by stage. */
export function stagedValues(stages: ReadonlyMap<Stage, readonly number[]>): Expr[] {
  return [...stages].flatMap(([source, components]) => components.map((c) => source.values[c]));
}

/** The stages that some values need, each after those that it needs itself, with the components that are used. */
export function stagesOf(values: readonly Expr[]): Map<Stage, number[]> {
  const used = new Map<Stage, Set<number>>();
  const order: Stage[] = [];
  const visit = (exprs: readonly Expr[]): void => {
    for (const { source } of accessesIn(exprs)) {
      if (!(source instanceof Stage) || used.has(source)) continue;
      used.set(source, new Set());
      visit(source.values);
      order.push(source);
    }
  };
  const mark = (exprs: readonly Expr[]): void => {
    for (const { source, component } of accessesIn(exprs))
      if (source instanceof Stage) used.get(source)?.add(component);
  };
  visit(values);
  mark(values);
  for (const source of order.toReversed()) mark([...(used.get(source) ?? [])].map((c) => source.values[c]));
  const entries = order.map((source): [Stage, number[]] => [
    source,
    [...(used.get(source) ?? [])].sort((a, b) => a - b),
  ]);
  return new Map(entries.filter(([, components]) => components.length > 0));
}

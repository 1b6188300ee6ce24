// The values and the integrals of formulas, along lines of cells or faces.

import { gaussRule, TIME } from "@fluxfold/geometry";
import {
  compileLines,
  constant,
  dependence,
  type Expr,
  leavesOf,
  mul,
  neg,
  ONE,
  rewrite,
  sorted,
  substitute,
  withArgs,
} from "@fluxfold/symbolic";
import type { Placed } from "../storage/placed.js";
import { type ByLine, innerAxis } from "./lines.js";

/** A point of a quadrature rule: how far it lies from the middle along each axis, as a share of the width. */
type Node = readonly number[];

/** A function that gives formulas at any node. What changes only along the lines is computed once for all that are alike. */
function compiled(grid: Placed, formulas: readonly Expr[]): (node: Node) => ByLine {
  const variables = [...grid.domain.chart.parts.variables, TIME];
  const along = variables[innerAxis(grid)];
  const moves = dependence((leaf) => leaf === along);
  const differs = dependence((leaf) => leaf !== along);
  const isShared = (expr: Expr): boolean => moves(expr) && !differs(expr);
  const shared = [...new Set([...formulas, ...sorted(formulas, isShared).flatMap(({ args }) => args)])].filter(
    isShared,
  );
  const ofShared = compileLines(shared, { fixed: [], moving: [along] });
  const values = compileLines(formulas, { fixed: variables, moving: shared });
  return (node) => {
    const inputs = { fixed: new Float64Array(variables.length), moving: [] as Float64Array[] };
    let last: Float64Array | undefined;
    return {
      write({ site, axis, coordinates, widths }, columns, start) {
        const count = coordinates.length;
        inputs.fixed.set(site.point);
        for (let a = 0; a < node.length; a++) inputs.fixed[a] += node[a] * site.widths[a];
        if (last !== coordinates) {
          if (last?.length !== count) inputs.moving = shared.map(() => new Float64Array(count));
          const moved = coordinates.map((q, k) => q + (node[axis] ?? 0) * widths[k]);
          ofShared({ fixed: [], moving: [moved] }, count, inputs.moving, 0);
          last = coordinates;
        }
        values(inputs, count, columns, start);
      },
    };
  };
}

/** The same for any formulas. A chart of panels has a branch for each, so every panel is given only its own. */
function atNodes(grid: Placed, written: readonly Expr[]): (node: Node) => ByLine {
  const { chart, reduced } = grid.domain;
  const formulas = written.map(reduced);
  const panel = chart.parts.variables[chart.dimension];
  if (chart.parts.cells || !leavesOf(formulas).includes(panel)) return compiled(grid, formulas);
  const byPanel: ReturnType<typeof compiled>[] = [];
  const onPanel = (n: number): ReturnType<typeof compiled> => {
    byPanel[n] ??= compiled(grid, formulas.map(substitute((leaf) => (leaf === panel ? constant(n) : undefined))));
    return byPanel[n];
  };
  return (node) => {
    const values: ByLine[] = [];
    return {
      write(line, columns, start) {
        values[line.site.panel] ??= onPanel(line.site.panel)(node);
        values[line.site.panel].write(line, columns, start);
      },
    };
  };
}

/** The values of formulas, by default at the middles. */
export function formulasByLine(grid: Placed, formulas: readonly Expr[], node: Node = []): ByLine {
  return atNodes(grid, formulas)(node);
}

/** The nodes of a product of Gauss rules, with weights that add up to one. */
export function productRule(orders: readonly number[]): { node: number[]; weight: number }[] {
  let nodes = [{ node: [] as number[], weight: 1 }];
  for (const rule of orders.map(gaussRule)) {
    nodes = nodes.flatMap(({ node, weight }) =>
      Array.from(rule.nodes, (share, i) => ({ node: [...node, share], weight: weight * rule.weights[i] })),
    );
  }
  return nodes;
}

function addWeighted(
  column: Float64Array,
  start: number,
  weight: number,
  widths: Float64Array,
  values: Float64Array,
): void {
  for (let k = 0; k < widths.length; k++) column[start + k] += weight * (widths[k] || 1) * values[k];
}

/** The same formula but for rounding, with the factors that do not change along a line, and those that change only there, taken together. */
function regrouped(formula: Expr, along: Expr): Expr {
  const moves = dependence((leaf) => leaf === along);
  const differs = dependence((leaf) => leaf !== along);
  const product = (factors: readonly Expr[]): Expr => factors.reduce(mul);
  const split = rewrite<readonly [fixed: Expr, shared: Expr, mixed: Expr]>((expr, parts) => {
    if (!moves(expr)) return [expr, ONE, ONE];
    if (!differs(expr)) return [ONE, expr, ONE];
    const [a, b] = parts;
    if (expr.op === "neg") return [neg(a[0]), a[1], a[2]];
    if (expr.op === "mul") return [mul(a[0], b[0]), mul(a[1], b[1]), mul(a[2], b[2])];
    return [ONE, ONE, withArgs(expr, parts.map(product))];
  });
  return product(split(formula));
}

/** The integral of a formula over the cells, or the faces `across` an axis, with `orders[a]` points along axis a. */
export function integralByLine(grid: Placed, formula: Expr, orders: readonly number[], across?: number): ByLine {
  const { chart, reduced } = grid.domain;
  const valuesAt = atNodes(grid, [regrouped(reduced(formula), chart.parts.variables[innerAxis(grid)])]);
  const needed = orders.map((order, a) => (a === across || grid.domain.axes[a].symmetric ? 1 : order));
  const rule = productRule(needed).map(({ node, weight }) => ({ weight, values: valuesAt(node) }));
  let found = [new Float64Array(0)];
  return {
    write(line, [column], start) {
      const { site, axis, widths } = line;
      if (found[0].length < widths.length) found = [new Float64Array(widths.length)];
      const measure = site.measure / (site.widths[axis] || 1);
      column.fill(0, start, start + widths.length);
      for (const { weight, values } of rule) {
        values.write(line, found, 0);
        addWeighted(column, start, weight * measure, widths, found[0]);
      }
    },
  };
}

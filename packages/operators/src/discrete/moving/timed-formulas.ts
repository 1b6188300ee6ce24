// Formulas of position and time as expressions of a kernel. Whatever in them is steady is a table, and the rest is worked out there.

import { type Box, integrate, TIME } from "@fluxfold/geometry";
import {
  byPoint,
  closedWithoutArea,
  formulasByLine,
  type Grid,
  integralByLine,
  type Location,
  type Motion,
  productRule,
  type Site,
  sampleBoxes,
  type TableRecipe,
  tabulate,
} from "@fluxfold/mesh";
import {
  constant,
  dependence,
  type Expr,
  isConstant,
  leavesOf,
  mul,
  ONE,
  rewrite,
  separateFully,
  sorted,
  substitute,
  sum,
  withArgs,
} from "@fluxfold/symbolic";
import { load } from "../load.js";

/** Some values at a time, which is an expression of a kernel. */
export type AtTime<T> = (time: Expr) => T;

/** The integral of a formula over each cell or face. */
export interface Integral {
  readonly at: AtTime<Expr>;
  /** If it is a sum of products f(t) g: each table g under its formula f. */
  readonly products?: ReadonlyMap<Expr, Expr>;
}

const isTimed = dependence((leaf) => leaf === TIME);

export const withTime = (time: Expr): ((formula: Expr) => Expr) =>
  substitute((leaf) => (leaf === TIME ? time : undefined));

export class TimedFormulas {
  constructor(
    private readonly grid: Grid,
    private readonly motion: Motion,
    /** The times at which a rule of quadrature must reach round-off. */
    private readonly times: readonly number[],
  ) {}

  /** Tables of some steady formulas, which `more` says how to compute. */
  private tables(
    formulas: readonly Expr[],
    location: Location,
    more: Pick<TableRecipe, "compute"> & Partial<TableRecipe>,
  ): Expr[] {
    const { chart, domain, axes } = this.grid;
    const leaves = leavesOf(formulas.map((formula) => domain.reduced(formula)));
    // The widths of the cells may differ along an axis, and what lies beyond its ends differs from what lies within.
    const differs = (a: number): boolean => axes[a]?.uniform === false || a === (more.ghosts ?? location.axis);
    const depends = chart.parts.variables.map((variable, a) => leaves.includes(variable) || differs(a));
    const recipe = { label: "the chart's geometry", location, depends, groups: formulas.map(() => 1), ...more };
    return tabulate(this.grid, recipe).map(load);
  }

  private withTables(formulas: readonly Expr[], tablesOf: (parts: Expr[]) => Expr[]): AtTime<Expr[]> {
    const isSteady = (expr: Expr): boolean => !isTimed(expr);
    const all = new Set([...formulas, ...sorted(formulas, isSteady).flatMap(({ args }) => args)]);
    const parts = [...all].filter((part) => isSteady(part) && !isConstant(part));
    const tables = new Map((parts.length > 0 ? tablesOf(parts) : []).map((table, n) => [parts[n], table]));
    return (time) => {
      const read = rewrite<Expr>((expr, args) => (expr === TIME ? time : (tables.get(expr) ?? withArgs(expr, args))));
      return formulas.map((formula) => read(formula));
    };
  }

  /** The values of formulas at the middles of the cells or faces, or at a node of each. */
  values(formulas: readonly Expr[], location: Location, node?: readonly number[]): AtTime<Expr[]> {
    return this.withTables(formulas, (parts) =>
      this.tables(parts, location, { compute: formulasByLine(this.grid, parts, node) }),
    );
  }

  /** The same in the cells and in the ghost cells along an axis, each at its own coordinate along that. */
  alongAxis(formulas: readonly Expr[], axis: number, coordinateOf: (site: Site) => number): AtTime<Expr[]> {
    return this.withTables(formulas, (parts) => {
      const values = this.grid.chart.compile(parts);
      const compute = (site: Site): Float64Array => values(site.point.with(axis, coordinateOf(site)));
      return this.tables(parts, {}, { compute, ghosts: axis });
    });
  }

  /** A number for each of those cells. */
  numberAlong(axis: number, numberOf: (site: Site) => number): Expr {
    const panel = this.grid.chart.parts.variables.slice(-1);
    return this.tables(panel, {}, { compute: (site) => [numberOf(site)], ghosts: axis })[0];
  }

  /** The points to each axis that integrate a formula to the rounding of `size`, at all of some times. */
  private ordersFor(density: Expr, size: Expr, location: Location, times: readonly number[]): readonly number[] {
    const { chart, domain } = this.grid;
    const all = sampleBoxes(this.grid, location);
    const atTime = ({ point, widths }: Box, time: number): Box => ({
      point: Float64Array.from(point).with(-1, time),
      widths,
    });
    // Each time takes its share of the boxes.
    const boxes = all.map((box, n) => atTime(box, times[n % times.length]));
    const magnitude = chart.compile([domain.reduced(size)]);
    const largest = boxes.reduce((most, box) => Math.max(most, Math.abs(magnitude(box.point)[0]) || 0), 0);
    const { orders } = integrate(chart, [domain.reduced(density)], { boxes, size: largest });
    return orders.map((order, a) => (a === location.axis || this.grid.axes[a].symmetric ? 1 : order));
  }

  private steadyIntegral(density: Expr, location: Location): Expr {
    const { grid } = this;
    const { axis } = location;
    const orders = this.ordersFor(density, density, location, [grid.chart.time]);
    const integrals = integralByLine(grid, density, orders, axis);
    const compute = axis === undefined ? integrals : closedWithoutArea(axis, integrals);
    return this.tables([density], location, { compute })[0];
  }

  /** A formula as a sum of products f(t) g, if it is a short one. */
  private productsOf(density: Expr): ReadonlyMap<Expr, Expr> | undefined {
    const growth = this.motion.growthOf([density]);
    if (growth) return new Map([[growth, withTime(constant(this.grid.chart.time))(density)]]);
    return separateFully(density, TIME);
  }

  /** The integral of a formula over each cell or face: to the rounding of `size`, unless a kernel would need more than `mostPoints` to an axis. */
  integral(
    density: Expr,
    location: Location,
    { size = density, mostPoints = Number.POSITIVE_INFINITY } = {},
  ): Integral {
    const { axis } = location;
    const separated = this.motion.vanishes(density, size) ? new Map() : this.productsOf(density);
    if (separated) {
      const products = new Map([...separated].map(([factor, rest]) => [factor, this.steadyIntegral(rest, location)]));
      return {
        products,
        at: (time) => sum([...products].map(([factor, table]) => mul(withTime(time)(factor), table))),
      };
    }
    const rule = productRule(
      this.ordersFor(density, size, location, this.times).map((order) => Math.min(order, mostPoints)),
    );
    const nodes = rule.map(({ node }) => this.values([density], location, node));
    const compute = byPoint((site) => [site.measure * (axis === undefined ? 1 : site.openness(axis))]);
    const [measure] = this.tables([ONE], location, { compute });
    return { at: (time) => mul(measure, sum(rule.map(({ weight }, n) => mul(weight, nodes[n](time)[0])))) };
  }
}

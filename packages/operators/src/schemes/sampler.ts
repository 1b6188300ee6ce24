import { within } from "@fluxfold/errors";
import { isSymbol, type Origin, type Reader, type Timeline } from "@fluxfold/forms";
import { type Box, integrate, type Tensor, TIME, tensors } from "@fluxfold/geometry";
import { accessOf, stage } from "@fluxfold/kernels";
import {
  formulasByLine,
  type Grid,
  type Location,
  productRule,
  sampleBoxes,
  type TableRecipe,
  tabulate,
} from "@fluxfold/mesh";
import {
  dependence,
  type Expr,
  isConstant,
  leavesOf,
  mul,
  ONE,
  rewrite,
  separate,
  sorted,
  sum,
  withArgs,
} from "@fluxfold/symbolic";
import { load } from "../discrete/load.js";
import { orderOf } from "../discrete/order.js";
import { TIME_NOW } from "../discrete/steps.js";
import { faceIntegrals, roughFaceIntegrals } from "./face-integrals.js";
import type { FormulaTables } from "./formula-tables.js";

/** A point of a face's quadrature rule, as a fraction of its width along each axis. */
type Node = readonly number[];

/** Brings formulas of position and time into kernels: whatever does not change with time becomes a table. */
export class Sampler {
  /** The formulas of position and time that kernels have been given. */
  readonly timed = new Set<Expr>();
  /** The same for the records that they read. */
  readonly timelines = new Set<Timeline>();
  private readonly tables = new Map<string, Expr>();
  private readonly sides: Location["patches"][] = [];
  private readonly boxes = new Map<string, Box[]>();
  private readonly flows = new Map<string, Expr>();
  private readonly isStored = dependence((leaf) => accessOf(leaf) !== undefined || isSymbol(leaf));
  private readonly isTimed = dependence((leaf) => leaf === TIME);
  private readonly changes = (expr: Expr): boolean => this.isStored(expr) || this.isTimed(expr);

  constructor(
    private readonly grid: Grid,
    private readonly reader: Reader,
    private readonly formulaTables: FormulaTables,
    /** The times at which a flow that changes must be integrated to round-off. */
    private readonly times: readonly number[] = [0, 0.0137, 0.618, 2.72],
  ) {
    if (grid.motion) for (const formula of grid.chart.formulas) this.timed.add(formula);
  }

  /** How messages name some formulas. */
  private originOf(formulas: readonly Expr[], label = "a formula"): Origin {
    return this.reader.originOf(sum(formulas)) ?? { label };
  }

  private sideNumber({ patches }: Location): number | undefined {
    if (patches && !this.sides.includes(patches)) this.sides.push(patches);
    return patches && this.sides.indexOf(patches);
  }

  private depends(formulas: readonly Expr[]): boolean[] {
    const { chart, domain } = this.grid;
    const leaves = leavesOf(formulas.map((formula) => domain.reduced(formula)));
    return chart.parts.variables.map((variable) => leaves.includes(variable));
  }

  /** Axes along which the faces' widths differ count too. */
  private dependsOverFaces(formulas: readonly Expr[]): boolean[] {
    return this.depends(formulas).map(
      (depends, a) => depends || this.grid.axes[a]?.uniform === false || orderOf(this.grid).values === "points",
    );
  }

  /** A tensor whose formulas are read from tables at a location, or at a node of each face. Its atoms stay. */
  sample(tensor: Tensor, location: Location, name?: string, node?: Node): Tensor {
    const keyOf = (expr: Expr): string => `${expr.id} ${location.axis} ${this.sideNumber(location)} ${node}`;
    const { isStored } = this;
    const formulas = [
      ...tensor.components,
      ...sorted(tensor.components, (expr) => !isStored(expr)).flatMap((expr) => expr.args),
    ];
    for (const formula of formulas) if (this.changes(formula) && !isStored(formula)) this.timed.add(formula);
    const isSteady = (expr: Expr): boolean => !this.changes(expr);
    const parts = [...tensor.components, ...sorted(tensor.components, isSteady).flatMap((expr) => expr.args)];
    const fresh = [...new Set(parts)].filter(
      (expr) => isSteady(expr) && !(isConstant(expr) && Number.isFinite(expr.value)) && !this.tables.has(keyOf(expr)),
    );
    // The components of one tensor share a scale for round-off. Other parts each go by themselves, along their own axes.
    for (const group of tensor.components.every(isSteady) ? [fresh] : fresh.map((expr) => [expr])) {
      if (group.length === 0) continue;
      const { label, path } = this.originOf(group, name);
      const depends = this.depends(group);
      const recipeOf = (valued: readonly Expr[]): TableRecipe => ({
        label,
        location,
        depends,
        groups: [group.length],
        compute: formulasByLine(this.grid, valued, node),
      });
      const tables = within(path, () => this.formulaTables.of(group, recipeOf));
      for (const [i, expr] of group.entries()) this.tables.set(keyOf(expr), tables[i]);
    }
    return tensors.map(
      tensor,
      rewrite<Expr>((expr, args) =>
        expr === TIME ? TIME_NOW.at() : (this.tables.get(keyOf(expr)) ?? withArgs(expr, args)),
      ),
    );
  }

  /** The integral over each face of a velocity formula's normal part, so that a solenoidal flow stays solenoidal. */
  flow(velocity: Tensor, axis: number): Expr {
    const area = this.grid.tables.areaDensity(axis);
    const [density] = tensors.dot(velocity, area).components;
    const key = `${density.id} ${axis}`;
    if (!this.flows.has(key)) {
      const { label, path } = this.originOf(velocity.components, "a velocity");
      const products = separate(density, TIME);
      const size = mul(tensors.norm(velocity), tensors.norm(area));
      const term = ([ofTime, ofPlace]: [Expr, Expr]): Expr =>
        mul(
          this.sample(tensors.of(ofTime), {}, label).components[0],
          this.steadyFlow(ofPlace, this.changes(size) ? ofPlace : size, axis, label),
        );
      const create = (): Expr =>
        products ? sum([...products].map(term)) : this.changingFlow(density, size, axis, label);
      this.flows.set(key, within(path, create));
    }
    return this.flows.get(key) as Expr;
  }

  private rule(density: Expr, size: Expr, axis: number, times: readonly number[]): ReturnType<typeof integrate> {
    const { chart, domain } = this.grid;
    const key = `${axis} ${times}`;
    const atTimes = ({ point, widths }: Box): Box[] =>
      times.map((t) => ({ point: Float64Array.from(point).with(-1, t), widths }));
    const boxes = this.boxes.get(key) ?? sampleBoxes(this.grid, { axis }).flatMap(atTimes);
    this.boxes.set(key, boxes);
    const magnitude = chart.compile([domain.reduced(size)]);
    return integrate(chart, [domain.reduced(density)], {
      boxes,
      size: boxes.reduce((most, box) => Math.max(most, Math.abs(magnitude(box.point)[0]) || 0), 0),
    });
  }

  private steadyFlow(density: Expr, size: Expr, axis: number, label: string): Expr {
    const { grid } = this;

    const depends = this.dependsOverFaces([density]).map(
      (along, a) => along || (a === axis && !this.grid.invariant[a]),
    );
    const recipeOf = ([integrand, magnitude]: readonly Expr[]): TableRecipe => ({
      label,
      location: { axis },
      depends,
      groups: [1],
      compute: faceIntegrals(grid, axis, integrand, this.rule(integrand, magnitude, axis, [0])),
      unit: roughFaceIntegrals(grid, axis, magnitude),
    });
    return this.formulaTables.of([density, size], recipeOf)[0];
  }

  /** A flow whose shape changes with time is integrated in the kernel, at every stage. Above order 2, its point value serves. */
  private changingFlow(density: Expr, size: Expr, axis: number, label: string): Expr {
    const { grid } = this;
    const { orders } = this.rule(density, size, axis, this.times);
    const isPoint = (a: number): boolean => a === axis || grid.axes[a].symmetric || orderOf(grid).values === "points";
    const nodes = productRule(orders.map((order, a) => (isPoint(a) ? 1 : order)));
    const mean = sum(
      nodes.map(({ node, weight }) =>
        mul(weight, this.sample(tensors.of(density), { axis }, label, node).components[0]),
      ),
    );
    const depends = this.dependsOverFaces([ONE]).map((along, a) => along || a === axis);
    const [width] = tabulate(grid, {
      label,
      location: { axis },
      depends,
      groups: [1],
      compute: (site) => [site.measure * site.openness(axis)],
    });
    return stage([mul(load(width), mean)])[0];
  }
}

// What the stencils must know of merged cells. Within a group a field is linear, and between two groups it jumps.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { type End, type Grid, type Location, type Site, tabulate } from "@fluxfold/mesh";
import { apply, dot, type Expr, ONE, sub, sum } from "@fluxfold/symbolic";
import { faceDerivative, storedOnFaces } from "../discrete/differences.js";
import { load } from "../discrete/load.js";
import { atFaces } from "../discrete/located.js";
import { packingFor } from "../discrete/packing.js";
import { type Arrays, boundariesOf, type Stored } from "../discrete/stored.js";
import { Groups, type Line } from "./groups.js";
import { Merger, mergeableOf } from "./merger.js";

/** A cell in its group. */
interface Member {
  /** Its thickness, and its group's. */
  readonly own: number;
  readonly whole: number;
  /** The faces within its group. */
  readonly innerFaces: number;
}

const BEYOND: Member = { own: 0, whole: 0, innerFaces: 0 };

function memberOf({ edges, groupOf, cellThicknesses, groupThicknesses }: Line, i: number): Member {
  const g = groupOf[i];
  return { own: cellThicknesses[i], whole: groupThicknesses[g], innerFaces: edges[g + 1] - edges[g] - 1 };
}

export class Merging {
  readonly groups: Groups;
  private ownMerger?: Merger;
  private readonly derivatives = new Map<Stored, Tensor[]>();
  private readonly tables = new Map<string, Expr[]>();

  constructor(
    private readonly grid: Grid,
    /** Whether a value's diffusion is stepped explicitly, on merged cells. A solve must see the thin ones as they are. */
    private readonly isDiffused: (operand: Tensor) => boolean = () => false,
  ) {
    this.groups = new Groups(grid);
  }

  get merger(): Merger {
    this.ownMerger ??= new Merger(this.groups);
    return this.ownMerger;
  }

  private table(key: string, location: Location, count: number, compute: (site: Site) => number[]): Expr[] {
    const { grid, groups } = this;
    const depends = [...groups.frozen.map((isFrozen, a) => !isFrozen || groups.axes.includes(a)), false];
    const recipe = { label: "the groups of cells", location, depends, groups: Array(count).fill(1), compute };
    const tables = this.tables.get(key) ?? tabulate(grid, recipe).map(load);
    this.tables.set(key, tables);
    return tables;
  }

  /** A cell's thickness over its group's. What crosses its faces changes the group by this fraction of what it would the cell. */
  thicknessRatio(axis: number): Expr {
    const { groups } = this;
    if (!groups.axes.includes(axis)) return ONE;
    const [weight] = this.table(`weight ${axis}`, {}, 1, ({ index }) => {
      const { own, whole } = memberOf(groups.line(axis, index), index[axis]);
      return [Math.min(own / whole, 1)];
    });
    return weight;
  }

  /**
   * The same for what a symmetric angle adds within a cell. That goes as |grad q|^2, which is huge in the cell at a pole,
   * and counts only with its mean over the group.
   */
  get weightAtCentre(): Expr {
    const { grid, groups } = this;
    const { forms } = grid.chart;
    const [axis] = groups.axes;
    const symmetric = forms.duals.filter((_, a) => grid.axes[a].symmetric).flat();
    if (symmetric.length === 0) return ONE;
    const { centres, widths } = grid.axes[axis];
    const formulas = grid.chart.compile([forms.volumeElement, dot(symmetric, symmetric)]);
    const [weight] = this.table("centre", {}, 1, ({ index, point }) => {
      const { edges, groupOf } = groups.line(axis, index);
      const g = groupOf[index[axis]];
      let volume = 0;
      let amount = 0;
      for (let i = edges[g]; i < edges[g + 1]; i++) {
        const [density, rate] = formulas(point.with(axis, centres[i]));
        volume += density * widths[i];
        amount += density * widths[i] * rate;
      }
      return [amount / volume / formulas(point)[1]];
    });
    return weight;
  }

  /** 1 in a cell that is in no group with others, and else 0. */
  get isAlone(): Expr {
    const { groups } = this;
    const [isAlone] = this.table("alone", {}, 1, ({ index }) => [
      Number(groups.axes.every((axis) => memberOf(groups.line(axis, index), index[axis]).innerFaces === 0)),
    ]);
    return isAlone;
  }

  /** The weights w, a and b of `derivative` on a face. At the `given` ends, the face value stands in for a group. */
  private weights(axis: number, { index }: Site, given: readonly End[]): number[] {
    const { cells, periodic } = this.grid.axes[axis];
    const line = this.groups.line(axis, index);
    const face = index[axis];
    const [below, above] = [face - 1, face].map((i) =>
      periodic || (i >= 0 && i < cells) ? memberOf(line, (i + cells) % cells) : BEYOND,
    );
    const innerFaces = below.innerFaces + above.innerFaces;
    const isFree = [below, above].some((cell, end) => cell === BEYOND && !given.includes(end as End));
    if (innerFaces === 0 || isFree) return [1, 0, 0];
    const w = Math.min((below.own + above.own) / (below.whole + above.whole), 1);
    if (line.groupOf[face - 1] === line.groupOf[face]) return [w, 0, 0];
    return [w, ((1 - w) * below.innerFaces) / innerFaces, ((1 - w) * above.innerFaces) / innerFaces];
  }

  /**
   * The derivative of a diffused value across the faces, from the compact one d. Between two groups, d spreads their jump
   * over one thin cell, and so would make them as stiff as that. The difference of their means over their distance is
   *
   *     w d + a d(the face before) + b d(the face after),     w + a + b = 1,
   *
   * with w the cells' thickness over the groups'. Only the first term counts in the bound on the step.
   */
  derivative(operand: Tensor, stored: Stored, axis: number): Tensor | undefined {
    if (!this.isDiffused(operand) || !this.groups.axes.includes(axis)) return undefined;
    const byAxis = this.derivatives.get(stored) ?? [];
    this.derivatives.set(stored, byAxis);
    byAxis[axis] ??= this.acrossGroups(stored, axis);
    return byAxis[axis];
  }

  /** The gradient on the faces with that derivative, from the one with the compact difference. */
  gradient(operand: Tensor, stored: Stored, axis: number, compact: Tensor): Tensor {
    const { geometry } = stored.arrays;
    const derivative = this.derivative(operand, stored, axis);
    if (!derivative) return compact;
    const change = tensors.sub(derivative, faceDerivative(geometry, stored.values, axis));
    return tensors.add(compact, tensors.outer(change, geometry.dual(axis, { axis })));
  }

  private acrossGroups(stored: Stored, axis: number): Tensor {
    const { geometry } = stored.arrays;
    const compact = faceDerivative(geometry, stored.values, axis);
    const isGiven = (end: End): boolean =>
      boundariesOf(geometry, axis).every(
        (side) => side.end !== end || ["value", "mirror"].includes(stored.closure(side)?.outside ?? ""),
      );
    const given = ([0, 1] as const).filter(isGiven);
    const [w, a, b] = this.table(`weights ${axis} ${given}`, { axis }, 3, (site) => this.weights(axis, site, given));
    const d = storedOnFaces(stored.arrays, atFaces(compact, axis), 1);
    const rest = tensors.sum([
      tensors.scale(geometry.move(d, axis, -1), a),
      tensors.scale(geometry.move(d, axis, 1), b),
      tensors.scale(d, sub(1, sum([w, a, b]))),
    ]);
    return tensors.add(
      tensors.scale(compact, w),
      tensors.map(rest, (entry) => apply("frozen", entry)),
    );
  }

  /** The mean of a value over each cell's group. */
  averaged({ geometry, producers }: Arrays, value: Tensor): Tensor {
    const { rank } = value;
    const [rows, store] = [0, 1].map(() => geometry.store(rank, 1, packingFor([value])));
    const gather = (cells: Float64Array, means: Float64Array): void => {
      means.set(cells);
      this.merger.average(mergeableOf(store, rank, means));
    };
    const body = [geometry.kernel({}, [[geometry.read(rows, rank), value]]), { store, rows, gather }];
    producers.set(store, { body: () => body });
    return geometry.read(store, rank);
  }
}

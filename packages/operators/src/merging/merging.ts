// What the stencils must know of merged cells. Within a group a field is linear, and between two groups it jumps.

import { packingFor } from "../stencils/packing.js";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { type End, type Grid, type Location, type Site, tabulate } from "@fluxfold/mesh";
import { apply, type Expr, ONE, sub, sum } from "@fluxfold/symbolic";
import { faceDerivative, storedOnFaces } from "../stencils/differences.js";
import { load } from "../stencils/geometry.js";
import { type Arrays, boundariesOf, type Stored } from "../stencils/stored.js";
import type { Term } from "../terms/term.js";
import { Groups } from "./groups.js";
import { Merger, mergeableOf } from "./merger.js";

/** One of the two cells of a face. */
interface Neighbour {
  /** Its thickness, and its group's. */
  readonly own: number;
  readonly whole: number;
  /** The faces within its group. */
  readonly innerFaces: number;
}

export class Merging {
  readonly groups: Groups;
  readonly merger: Merger;
  private readonly derivatives = new Map<Stored, Tensor[]>();
  private readonly tables = new Map<string, Expr[]>();

  constructor(
    private readonly grid: Grid,
    /** The fields whose diffusion is stepped explicitly, on merged cells. */
    private readonly diffused: ReadonlySet<Term>,
  ) {
    this.groups = new Groups(grid);
    this.merger = new Merger(this.groups);
  }

  private table(key: string, location: Location, count: number, compute: (index: number[], site: Site) => number[]): Expr[] {
    const { grid, groups } = this;
    const name = `${key} ${location.axis}`;
    const recipe = {
      label: "the groups of cells",
      location,
      depends: [...groups.frozen.map((isFrozen, a) => !isFrozen || groups.axes.includes(a)), false],
      groups: Array(count).fill(1),
      compute: (site: Site) => compute([...site.index], site),
    };
    const tables = this.tables.get(name) ?? tabulate(grid, recipe).map(load);
    this.tables.set(name, tables);
    return tables;
  }

  private neighbour(axis: number, index: readonly number[]): Neighbour {
    const { edges, groupOf, thicknesses } = this.groups.partition(axis, index);
    const g = groupOf[index[axis]];
    return { own: this.groups.thickness(axis, index), whole: thicknesses[g], innerFaces: edges[g + 1] - edges[g] - 1 };
  }

  /** A cell's thickness over its group's. What crosses its faces changes the group by this share of what it would the cell. */
  share(axis: number): Expr {
    if (!this.groups.axes.includes(axis)) return ONE;
    return this.table(`share ${axis}`, {}, 1, (index) => {
      const { own, whole } = this.neighbour(axis, index);
      return [own < (1 - 1e-9) * whole ? own / whole : 1];
    })[0];
  }

  /** The weights w, a and b of `derivative` on a face. At the `given` ends, the face value stands in for a group. */
  private weights(axis: number, index: readonly number[], given: readonly End[]): number[] {
    const { cells, periodic } = this.grid.axes[axis];
    const face = index[axis];
    const [below, above] = [face - 1, face].map((i) =>
      periodic || (i >= 0 && i < cells)
        ? this.neighbour(axis, index.with(axis, (i + cells) % cells))
        : { own: 0, whole: 0, innerFaces: 0 },
    );
    const innerFaces = below.innerFaces + above.innerFaces;
    const isEnd = below.whole === 0 || above.whole === 0;
    if (innerFaces === 0 || (isEnd && !given.includes(face === 0 ? 0 : 1))) return [1, 0, 0];
    const w = Math.min((below.own + above.own) / (below.whole + above.whole), 1);
    if (!this.groups.partition(axis, index).edges.includes(face)) return [w, 0, 0];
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
  derivative(operand: Term, stored: Stored, axis: number): Tensor | undefined {
    const isMerged = [...operand.fields].some((field) => this.diffused.has(field));
    if (!isMerged || !this.groups.axes.includes(axis)) return undefined;
    const byAxis = this.derivatives.get(stored) ?? [];
    this.derivatives.set(stored, byAxis);
    byAxis[axis] ??= this.acrossGroups(stored, axis);
    return byAxis[axis];
  }

  private acrossGroups(stored: Stored, axis: number): Tensor {
    const { geometry } = stored.arrays;
    const compact = faceDerivative(geometry, stored.values, axis);
    const isGiven = (end: End): boolean =>
      boundariesOf(geometry, axis).every(
        (side) => side.end !== end || ["value", "mirror"].includes(stored.closure(side)?.outside ?? ""),
      );
    const given = ([0, 1] as const).filter(isGiven);
    const [w, a, b] = this.table(`weights ${given}`, { axis }, 3, (index) => this.weights(axis, index, given));
    const d = storedOnFaces(stored.arrays, compact, axis, 1);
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

import type { Box } from "@fluxfold/geometry";
import type { Axis } from "../domain/axis.js";
import { type End, indicesIn } from "../domain/domain.js";
import { holds, type Patch, type Side } from "../topology/sides.js";
import type { Placed } from "./placed.js";
import type { Slab } from "./slabs.js";
import type { StoredBox } from "./storage.js";

/** Cell centres; or the faces across an axis; or, with an `end`, only the faces on that side. */
export interface Location {
  readonly axis?: number;
  readonly end?: End;
  /** The part of that end, if not all of it. */
  readonly patches?: readonly Patch[];
  /** Whether those lie within their panels. */
  readonly isInner?: boolean;
}

/** One cell or face while a grid is swept. Its arrays have an entry for each axis of the chart, and are reused. */
export class Site implements Box {
  /** The coordinates, the panel and the time. */
  readonly point: Float64Array;
  /** Quadrature weights; zero across a face and along a symmetric axis. */
  readonly widths: Float64Array;
  /** The cell's or face's number in its panel. Across a periodic side it is wrapped round. */
  readonly index: Int32Array;
  /** The position in this process's arrays, along each direction of storage. */
  readonly storage = new Int32Array(3);
  private readonly faceAxis: number;
  private readonly end?: End;
  private readonly patches?: readonly Patch[];
  /** The axes of its panel, and the patches there if the location has only some faces. */
  private axes: readonly Axis[];
  private parts?: readonly Patch[];

  constructor(
    private readonly grid: Placed,
    location: Location = {},
    /** Axes that are represented by their reference coordinate, because nothing of interest changes along them. */
    private readonly frozen: readonly boolean[] = grid.domain.axes.map(() => false),
  ) {
    const { axes, reference, chart } = grid.domain;
    this.axes = axes;
    this.faceAxis = location.axis ?? -1;
    this.end = location.end;
    this.patches = location.patches;
    this.point = Float64Array.from([...reference, 0, chart.time]);
    this.widths = new Float64Array(axes.length);
    this.index = new Int32Array(axes.length);
  }

  /** The product of the widths that are not zero. */
  get measure(): number {
    let product = 1;
    for (let a = 0; a < this.widths.length; a++) product *= this.widths[a] || 1;
    return product;
  }

  get panel(): number {
    return this.point[this.index.length];
  }

  set panel(panel: number) {
    this.point[this.index.length] = panel;
    this.axes = this.grid.domain.panels[panel].axes;
    this.parts = this.patches?.filter((patch) => patch.panel === panel);
  }

  axis(a: number): Axis {
    return this.axes[a];
  }

  /** Whether its location has only some faces of a side. */
  get isPartial(): boolean {
    return this.patches !== undefined;
  }

  /** False on a face that the location leaves out. */
  get isOnSide(): boolean {
    return !this.parts || this.parts.some((patch) => holds(patch, this.index, this.faceAxis));
  }

  /** What lies at one end of the grid line through here. */
  kindAt(a: number, end: End): Side["kind"] {
    return this.grid.topology.at(this.panel, a, end, this.index).side.kind;
  }

  /** 0 on a face across an axis that has no area, else 1. */
  openness(a: number): number {
    const index = this.index[a];
    const isEnd = index === 0 || index === this.axes[a].cells;
    return Number(!isEnd || this.kindAt(a, index === 0 ? 0 : 1) !== "axis");
  }

  /** Moves to cell or face i along one axis. */
  move(a: number, i: number): void {
    const axis = this.axes[a];
    const isFace = a === this.faceAxis;
    const index = isFace && this.end !== undefined ? this.end * axis.cells : axis.periodic ? axis.inside(i) : i;
    this.index[a] = index;
    this.widths[a] = isFace ? 0 : axis.weights[axis.inside(index)];
    if (!this.frozen[a]) this.point[a] = isFace ? this.faceAt(a, index) : this.centreAt(a, index);
  }

  private centreAt(a: number, i: number): number {
    const axis = this.axes[a];
    const continues = (i < 0 || i >= axis.cells) && this.kindAt(a, i < 0 ? 0 : 1) === "seam";
    return continues ? axis.continued(i + 0.5) : axis.centres[axis.inside(i)];
  }

  /** A face without area has no frame, and formulas may be singular on it, so its cell's centre stands in for it. */
  private faceAt(a: number, i: number): number {
    const axis = this.axes[a];
    if (i > 0 && i < axis.cells) return axis.faces[i];
    const end = i <= 0 ? 0 : 1;
    const kind = this.kindAt(a, end);
    return kind === "seam" ? axis.continued(i) : kind === "axis" ? axis.centres[axis.inside(i)] : axis.range[end];
  }

  /** The coordinate of this cell's lower or upper face along an axis. */
  faceCoordinate(a: number, end: End): number {
    return this.frozen[a] ? this.point[a] + (end - 0.5) * this.axes[a].widths[0] : this.faceAt(a, this.index[a] + end);
  }
}

/** Visits a box of a slab, given by a span of the panel's indices along each direction of storage. */
export function sweep(grid: Placed, site: Site, slab: Slab, spans: StoredBox, visit: () => void): void {
  const [outer, middle, inner] = grid.storage.slots;
  const { hasParts } = grid.topology;
  site.panel = slab.panel;
  for (let i = spans[0][0]; i < spans[0][1]; i++) {
    site.storage[0] = slab.row + i - slab.from;
    if (outer !== undefined) site.move(outer, i);
    for (let j = spans[1][0]; j < spans[1][1]; j++) {
      site.storage[1] = j;
      if (middle !== undefined) site.move(middle, j);
      for (let k = spans[2][0]; k < spans[2][1]; k++) {
        site.storage[2] = k;
        site.move(inner as number, k);
        // What lies at the end of an outer axis may change along the inner ones.
        if (hasParts && middle !== undefined) site.move(middle, j);
        if (hasParts && outer !== undefined) site.move(outer, i);
        visit();
      }
    }
  }
}

/** Visits the cells of this process in order. */
export function forEachCell(grid: Placed, visit: (site: Site, cell: number) => void): void {
  const site = new Site(grid);
  let cell = 0;
  grid.storage.forEachSpan((slab, i, j, from, to) =>
    sweep(
      grid,
      site,
      slab,
      [
        [i, i + 1],
        [j, j + 1],
        [from, to],
      ],
      () => visit(site, cell++),
    ),
  );
}

/** Cells or faces spread over the whole grid, on which to choose a quadrature rule. */
export function sampleBoxes(grid: Placed, location: Location, frozen: readonly boolean[] = []): Box[] {
  const { resolved, axes, panels } = grid.domain;
  const site = new Site(grid, location, frozen.length > 0 ? frozen : undefined);
  const varying = resolved.filter((a) => !frozen[a]).length;
  const used = frozen[axes.length] ? panels.slice(0, 1) : panels;
  const most = Math.ceil([1, 65, 21, 7][varying] / Math.max(used.length / 6, 1) ** (1 / resolved.length));
  return used.flatMap((own, panel) => {
    const lasts = resolved.map((a) => own.axes[a].cells - Number(a !== location.axis));
    const counts = resolved.map((a, n) => (frozen[a] ? 1 : Math.min(lasts[n] + 1, most)));
    site.panel = panel;
    return indicesIn(
      counts.map(() => 0),
      counts,
    ).map((steps) => {
      const moves = resolved.map((a, n) => [a, Math.round((steps[n] * lasts[n]) / Math.max(counts[n] - 1, 1))]);
      for (const [a, i] of [...moves, ...moves.filter(([a]) => a === location.axis)]) site.move(a, i);
      return { point: site.point.slice(), widths: site.widths.slice() };
    });
  });
}

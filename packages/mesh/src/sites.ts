import type { Box } from "@fluxfold/geometry";
import type { Block } from "./blocks.js";
import type { End, Grid } from "./grid.js";

/** Cell centres; or the faces across an axis; or, with an `end`, only the faces on that side. */
export interface Location {
  readonly axis?: number;
  readonly end?: End;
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

  constructor(
    private readonly grid: Grid,
    location: Location = {},
    /** Axes that are represented by their reference coordinate, because nothing of interest changes along them. */
    private readonly frozen: readonly boolean[] = grid.axes.map(() => false),
  ) {
    this.faceAxis = location.axis ?? -1;
    this.end = location.end;
    this.point = Float64Array.from([...grid.reference, 0, 0]);
    this.widths = new Float64Array(grid.axes.length);
    this.index = new Int32Array(grid.axes.length);
  }

  /** The product of the widths that are not zero. */
  get measure(): number {
    let product = 1;
    for (let a = 0; a < this.widths.length; a++) product *= this.widths[a] || 1;
    return product;
  }

  set panel(panel: number) {
    this.point[this.index.length] = panel;
  }

  /** Moves to cell or face i along one axis. */
  move(a: number, i: number): void {
    const axis = this.grid.axes[a];
    const isFace = a === this.faceAxis;
    const index = isFace && this.end !== undefined ? this.end * axis.cells : axis.periodic ? axis.inside(i) : i;
    this.index[a] = index;
    this.widths[a] = isFace ? 0 : axis.weights[axis.inside(index)];
    if (!this.frozen[a]) this.point[a] = isFace ? this.faceAt(a, index) : this.centreAt(a, index);
  }

  private centreAt(a: number, i: number): number {
    const axis = this.grid.axes[a];
    const continues = (i < 0 || i >= axis.cells) && this.grid.side(a, i < 0 ? 0 : 1).kind === "seam";
    return continues ? axis.continued(i + 0.5) : axis.centres[axis.inside(i)];
  }

  /** A face without area has no frame, and formulas may be singular on it, so its cell's centre stands in for it. */
  private faceAt(a: number, i: number): number {
    const axis = this.grid.axes[a];
    if (i > 0 && i < axis.cells) return axis.faces[i];
    const { kind, end } = this.grid.side(a, i <= 0 ? 0 : 1);
    return kind === "seam" ? axis.continued(i) : kind === "axis" ? axis.centres[axis.inside(i)] : axis.range[end];
  }

  /** The coordinate of this cell's lower or upper face along an axis. */
  faceCoordinate(a: number, end: End): number {
    return this.frozen[a]
      ? this.point[a] + (end - 0.5) * this.grid.axes[a].widths[0]
      : this.faceAt(a, this.index[a] + end);
  }
}

/** Visits a block's rows from `from` up to `to`, over the given ranges of the other two directions of storage. */
export function sweep(
  grid: Grid,
  site: Site,
  block: Block,
  ranges: readonly (readonly [number, number])[],
  visit: () => void,
): void {
  const [outer, middle, inner] = grid.slots;
  site.panel = block.panel;
  for (let i = ranges[0][0]; i < ranges[0][1]; i++) {
    site.storage[0] = block.row + i - block.from;
    if (outer !== undefined) site.move(outer, i);
    for (let j = ranges[1][0]; j < ranges[1][1]; j++) {
      site.storage[1] = j;
      if (middle !== undefined) site.move(middle, j);
      for (let k = ranges[2][0]; k < ranges[2][1]; k++) {
        site.storage[2] = k;
        site.move(inner as number, k);
        visit();
      }
    }
  }
}

/** Visits the cells of this process in order. */
export function forEachCell(grid: Grid, visit: (site: Site, cell: number) => void): void {
  const site = new Site(grid);
  let cell = 0;
  for (const block of grid.blocks) {
    sweep(
      grid,
      site,
      block,
      [
        [block.from, block.to],
        [0, grid.extent(1)],
        [0, grid.extent(2)],
      ],
      () => visit(site, cell++),
    );
  }
}

/** Cells or faces spread over the whole grid, on which to choose a quadrature rule. High orders use point values. */
export function sampleBoxes(grid: Grid, location: Location, frozen: readonly boolean[] = []): Box[] {
  if (grid.order > 2) return [];
  const site = new Site(grid, location, frozen.length > 0 ? frozen : undefined);
  const varying = grid.resolved.filter((a) => !frozen[a]).length;
  const most = [1, 65, 21, 7][varying];
  let boxes: number[][] = [[]];
  for (const a of grid.resolved) {
    const last = grid.axes[a].cells - Number(a !== location.axis);
    const count = frozen[a] ? 1 : Math.min(last + 1, most);
    boxes = boxes.flatMap((box) =>
      Array.from({ length: count }, (_, i) => [...box, Math.round((i * last) / Math.max(count - 1, 1))]),
    );
  }
  const panels = frozen[grid.axes.length] ? 1 : grid.chart.panels;
  return boxes.flatMap((indices) =>
    Array.from({ length: panels }, (_, panel) => {
      site.panel = panel;
      for (const [i, a] of grid.resolved.entries()) site.move(a, indices[i]);
      return { point: site.point.slice(), widths: site.widths.slice() };
    }),
  );
}

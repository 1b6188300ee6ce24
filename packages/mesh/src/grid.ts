import { FluxfoldError, within } from "@fluxfold/errors";
import type { Chart } from "@fluxfold/geometry";
import type { Order } from "@fluxfold/stencils";
import type { Expr } from "@fluxfold/symbolic";
import { collapsesAt } from "./angles.js";
import type { Axis } from "./axis.js";
import { farSide } from "./axis-links.js";
import { type Block, type Communicator, HALO, type Layout, layoutOf, partition, SINGLE_PROCESS } from "./blocks.js";
import { checkChart, findInvariance, findOrientation } from "./check-chart.js";
import { GridTables } from "./grid-tables.js";
import { probePoints } from "./probes.js";
import { type AxesOptions, readAxes } from "./read-axes.js";
import { findSeams, type Seams, spaceRotation } from "./seams.js";
import { forEachCell } from "./sites.js";
import { symmetricMeasure } from "./symmetry.js";
import { valueAt } from "./table.js";

/** The lower or the upper end of an axis. */
export type End = 0 | 1;

/** One end of an axis. Only a `boundary` takes a condition; an `axis` is a line or point where faces have no area. */
export interface Side {
  /** Such as "r+". */
  readonly name: string;
  readonly axis: number;
  readonly end: End;
  readonly kind: "boundary" | "periodic" | "axis" | "seam";
}

export interface GridLayoutOptions extends AxesOptions {
  /** Named numbers that the formulas in the options may use. */
  readonly constants?: ReadonlyMap<string, Expr>;
  readonly communicator?: Communicator;
}

/** A chart divided into cells. Cells are numbered by panel and then along the axes, the last varying fastest. */
export class Grid {
  /** One for each coordinate of the chart. */
  readonly axes: readonly Axis[];
  readonly sides: readonly Side[];
  readonly order: Order;
  /** The number of cells. */
  readonly cells: number;
  /** The cell counts of the axes that are not symmetric, after the number of panels if there are several. */
  readonly shape: readonly number[];

  /** @internal The numbers of the axes that have cells. */
  readonly resolved: readonly number[];
  /** @internal The axis along each of the three directions of storage, of which the last is contiguous. */
  readonly slots: readonly (number | undefined)[];
  /** @internal */
  readonly communicator: Communicator;
  /** @internal */
  readonly allBlocks: readonly Block[];
  /** @internal The blocks of this process. */
  readonly blocks: readonly Block[];
  /** @internal Points scattered through the grid. */
  readonly probes: readonly number[][];
  /** @internal Whether the metric is the same all along each axis, and last, on every panel. */
  readonly invariant: readonly boolean[];
  /** @internal The coordinates at which an axis that is symmetric, or invariant, is represented. */
  readonly reference: readonly number[];
  /** @internal What the symmetric axes multiply every volume and area by. */
  readonly measure: number;
  /** @internal 1 where the frame is right-handed, else -1. */
  readonly orientation: number;
  /** @internal */
  readonly seams: Seams;
  /** @internal */
  readonly tables: GridTables;
  private cellVolumes?: Float64Array;

  constructor(
    readonly chart: Chart,
    options: GridLayoutOptions,
  ) {
    const axes = readAxes(chart, options, options.constants ?? new Map(), options.communicator?.size ?? 1);
    this.axes = axes;
    this.order = options.order ?? 2;
    this.resolved = axes.flatMap((axis, a) => (axis.symmetric ? [] : [a]));
    const [first, second, third] = this.resolved;
    this.slots = [
      [undefined, undefined, first],
      [first, undefined, second],
      [first, second, third],
    ][this.resolved.length - 1];
    this.shape = [...(chart.panels > 1 ? [chart.panels] : []), ...this.resolved.map((a) => axes[a].cells)];
    this.cells = this.shape.reduce((a, b) => a * b);
    this.communicator = options.communicator ?? SINGLE_PROCESS;
    this.allBlocks = partition(
      chart.panels,
      this.extent(0),
      this.communicator.size,
      this.order > 2 ? 2 * this.order : HALO,
    );
    this.blocks = this.allBlocks.filter((block) => block.owner === this.communicator.rank);
    this.probes = probePoints(
      chart,
      axes.map((axis) => axis.range),
    );
    this.invariant = findInvariance(this);
    this.reference = axes.map(({ range: [lower, upper], symmetric, centres }, a) =>
      this.invariant[a] && lower <= 0 && upper >= 0 ? 0 : symmetric ? (lower + upper) / 2 : centres[0],
    );
    within(["grid", "chart"], () => checkChart(this));
    this.measure = symmetricMeasure(this);
    this.seams = within(["grid"], () => findSeams(this));
    this.sides = this.resolved.flatMap((axis) => ([0, 1] as const).map((end) => this.classify(axis, end)));
    this.orientation = findOrientation(this);
    this.tables = new GridTables(this);
    const obstacle = this.order > 2 && this.obstacleToHighOrder();
    if (obstacle)
      throw new FluxfoldError(`order ${this.order} cannot be kept on ${obstacle}`, { path: ["scheme", "order"] });
  }

  private classify(axis: number, end: End): Side {
    const { name, periodic, range, centres } = this.axes[axis];
    const side = { name: name + "-+"[end], axis, end };
    if (periodic) return { ...side, kind: "periodic" };
    if (this.seams.has(2 * axis + end)) return { ...side, kind: "seam" };
    const collapses = collapsesAt(this.chart, axis, range[end], centres[end * (centres.length - 1)], this.probes);
    return { ...side, kind: collapses ? "axis" : "boundary" };
  }

  private obstacleToHighOrder(): string | undefined {
    const axis = this.sides.find((side) => side.kind === "axis");
    if (axis) return `a grid that touches an axis, origin or pole, as this does at ${axis.name}`;
    if (this.chart.panels > 1) return "a grid of several panels";
    return this.chart.parts.cells && "a mesh with straight edges";
  }

  /** @internal */
  side(axis: number, end: End): Side {
    return this.sides[2 * this.resolved.indexOf(axis) + end];
  }

  /** @internal Whether there are cells across an axis, origin or pole. A sector with walls has none. */
  hasFarSide(side: Side): boolean {
    return farSide(this, side) !== undefined;
  }

  /** @internal How frame components turn between points on two panels. */
  seamRotation(): ReturnType<typeof spaceRotation> {
    return spaceRotation(this.chart);
  }

  /** @internal The cells of a panel along a direction of storage. */
  extent(slot: number): number {
    const axis = this.slots[slot];
    return axis === undefined ? 1 : this.axes[axis].cells;
  }

  /** @internal The rows of this process's arrays. */
  get rows(): number {
    const last = this.blocks.at(-1);
    return last ? last.row + last.to - last.from : 0;
  }

  /** @internal The cells of this process. */
  get localCells(): number {
    return this.blocks.reduce((rows, block) => rows + block.to - block.from, 0) * this.extent(1) * this.extent(2);
  }

  /** @internal */
  layout(varies: readonly boolean[] = [true, true, true]): Layout {
    const counts = [this.rows, this.extent(1), this.extent(2)];
    return layoutOf(counts.map((count, slot) => (varies[slot] && this.slots[slot] !== undefined ? count : undefined)));
  }

  /** The volume of every cell. It covers the whole of any symmetric axis. */
  get volumes(): Float64Array {
    if (!this.cellVolumes) {
      const [volumes, table] = [new Float64Array(this.localCells), this.tables.volume().size];
      forEachCell(this, (site, cell) => {
        volumes[cell] = valueAt(table, site);
      });
      this.cellVolumes = volumes;
    }
    return this.cellVolumes;
  }

  /** The coordinates of a cell's centre, and then its panel if the chart has several. */
  centre(cell: number): number[] {
    const point = [...this.reference];
    let rest = cell;
    for (const axis of this.resolved.toReversed()) {
      point[axis] = this.axes[axis].centres[rest % this.axes[axis].cells];
      rest = Math.floor(rest / this.axes[axis].cells);
    }
    return this.chart.panels > 1 ? [...point, rest] : point;
  }
}

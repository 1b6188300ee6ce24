// Round an axis or a pole, the cells of a ring are much thinner than they are deep. This parts them into groups that are not.

import { tensors } from "@fluxfold/geometry";
import { centreOf, type Grid, indicesIn } from "@fluxfold/mesh";
import { div, type NumericFunction } from "@fluxfold/symbolic";
import { collapsingAxes } from "../discrete/origin.js";

/** A group is at least this fraction as thick as it is deep, or as the outermost cells are thick. */
const LEAST_THICKNESS = 0.7;
/** The frame turns by no more than this angle within a group, so that a ring has four groups at least. */
const MOST_TURN = 2.2;

type Index = readonly number[];

/** The cells from one corner up to another. */
interface Block {
  readonly from: Index;
  readonly to: Index;
}

/** The mean cell of a block, along one axis. */
interface Size {
  readonly thickness: number;
  readonly turn: number;
}

/** The groups on a grid line. */
interface Partition {
  /** The first cell of each group, and last the number of cells. */
  readonly edges: readonly number[];
  /** For each cell, the number of its group. */
  readonly groupOf: readonly number[];
  readonly groupThicknesses: readonly number[];
}

/** A grid line, which stands for all that are like it. */
export interface Line extends Partition {
  /** Its first cell. */
  readonly start: Index;
  readonly cellThicknesses: readonly number[];
}

const total = (sizes: readonly Size[], key: keyof Size): number => sizes.reduce((sum, size) => sum + size[key], 0);

/**
 * Halves a run of cells for as long as both halves are thick enough, and returns where each part starts. An odd cell goes
 * to the half that is nearer to the last cut, so that the parts keep the mirror symmetries of the line.
 */
function halve(sizes: readonly Size[], least: number, from: number, to: number, isUpper = false): number[] {
  const middle = (isUpper ? Math.ceil : Math.floor)((from + to) / 2);
  const halves = [sizes.slice(from, middle), sizes.slice(middle, to)];
  const isThick = halves.every((half) => total(half, "thickness") >= least);
  if (to - from === 1 || !(isThick || total(halves.flat(), "turn") > MOST_TURN)) return [from];
  return [...halve(sizes, least, from, middle), ...halve(sizes, least, middle, to, true)];
}

/** For each coordinate with cells whose lines shrink to nothing at some sides, the axes that lead away from those. */
export function depthAxes(grid: Grid): Map<number, number[]> {
  const depths = new Map<number, number[]>();
  for (const side of grid.sides) {
    const angles = collapsingAxes(grid, side).filter((a) => grid.axes[a].cells > 1);
    for (const a of angles) depths.set(a, [...(depths.get(a) ?? []), side.axis]);
  }
  return depths;
}

/** The groups of a grid of one panel. They follow from the chart alone, so every process finds the same. */
export class Groups {
  /** The one or two angles along which cells merge. All lines of the second that cross a group of the first part alike. */
  readonly axes: readonly number[];
  /** The axes along which all cells are alike. */
  readonly frozen: readonly boolean[];
  private readonly depths: ReadonlyMap<number, readonly number[]>;
  private readonly widest: ReadonlyMap<number, number>;
  private readonly formulas: readonly NumericFunction[];
  private readonly partitions = new Map<string, Partition>();
  private readonly lines = new Map<number, Line>();

  constructor(readonly grid: Grid) {
    const { forms } = grid.chart;
    this.depths = depthAxes(grid);
    const isPolar = (a: number): boolean => [...this.depths.values()].flat().includes(a);
    this.axes = [...this.depths.keys()].sort((a, b) => Number(isPolar(b)) - Number(isPolar(a)) || a - b);
    this.frozen = grid.axes.map((axis, a) => axis.symmetric || (grid.invariant[a] && axis.uniform));
    this.formulas = grid.axes.map((_, a) =>
      grid.chart.compile([
        forms.volumeElement,
        tensors.norm(tensors.vector(forms.duals[a])),
        div(tensors.norm(tensors.vector(forms.connection[a].flat())), Math.SQRT2),
      ]),
    );
    this.widest = new Map(this.axes.map((a) => [a, this.widestAlong(a)]));
  }

  /** One cell of a block for all that are alike. */
  private distinctCells({ from, to }: Block): number[][] {
    const ends = to.map((end, a) => (this.frozen[a] ? from[a] + 1 : end));
    const cells = indicesIn(from, ends);
    return cells.map((index) => index.map((i, a) => (this.frozen[a] ? 0 : i)));
  }

  /** The thickness is the cells' volume over their area across the axis. */
  private sizeOf(block: Block, axis: number): Size {
    const { domain, axes } = this.grid;
    let volume = 0;
    let area = 0;
    let turn = 0;
    for (const index of this.distinctCells(block)) {
      const [density, steepness, turning] = this.formulas[axis](centreOf(domain, { panel: 0, index }));
      const own = index.reduce((product, i, a) => product * axes[a].widths[i], density);
      const width = axes[axis].widths[index[axis]];
      volume += own;
      area += (own * steepness) / width;
      turn += own * turning * width;
    }
    return { thickness: volume / area, turn: turn / volume };
  }

  /** The size of each layer of cells across an axis, on the lines along it that pass through a block. */
  private layersOf({ from, to }: Block, axis: number): Size[] {
    const sizeAt = (i: number): Size => this.sizeOf({ from: from.with(axis, i), to: to.with(axis, i + 1) }, axis);
    const common = this.frozen[axis] ? sizeAt(0) : undefined;
    return Array.from({ length: this.grid.axes[axis].cells }, (_, i) => common ?? sizeAt(i));
  }

  /** The greatest mean thickness of the cells on any line along an axis. */
  private widestAlong(axis: number): number {
    const counts = this.grid.axes.map(({ cells }) => cells);
    const starts = this.distinctCells({ from: counts.map(() => 0), to: counts.with(axis, 1) });
    const lineFrom = (from: Index): Block => ({ from, to: from.map((i) => i + 1).with(axis, counts[axis]) });
    return starts.reduce((most, from) => Math.max(most, this.sizeOf(lineFrom(from), axis).thickness), 0);
  }

  /** The lines along an axis that part as the one through a cell does. */
  private bundleOf(axis: number, index: Index): Block {
    const spans = this.grid.axes.map(({ cells }, a) => {
      if (!this.axes.includes(a)) return this.frozen[a] ? [0, 1] : [index[a], index[a] + 1];
      if (this.axes.indexOf(a) >= this.axes.indexOf(axis)) return [0, cells];
      const { edges, groupOf } = this.partition(a, index);
      return edges.slice(groupOf[index[a]], groupOf[index[a]] + 2);
    });
    return { from: spans.map(([from]) => from), to: spans.map(([, to]) => to) };
  }

  /** How deep a bundle is. Round a pole of a ball that is the thickness of its band of latitude. */
  private depthOf(axis: number, bundle: Block): number {
    const all = this.depths.get(axis) as readonly number[];
    const merged = all.filter((a) => this.axes.includes(a));
    const across = (a: number): number => (bundle.to[a] - bundle.from[a]) * this.sizeOf(bundle, a).thickness;
    return Math.min(...(merged.length > 0 ? merged : all).map(across));
  }

  private partition(axis: number, index: Index): Partition {
    const bundle = this.bundleOf(axis, index);
    const key = `${axis} ${bundle.from}`;
    const partition = this.partitions.get(key) ?? this.part(axis, bundle);
    this.partitions.set(key, partition);
    return partition;
  }

  private part(axis: number, bundle: Block): Partition {
    const { cells } = this.grid.axes[axis];
    const sizes = this.layersOf(bundle, axis);
    const least = LEAST_THICKNESS * Math.min(this.depthOf(axis, bundle), this.widest.get(axis) as number);
    const edges = [...halve(sizes, least, 0, cells), cells];
    const groups = edges.slice(1).map((end, g) => sizes.slice(edges[g], end));
    return {
      edges,
      groupOf: groups.flatMap((members, g) => members.map(() => g)),
      groupThicknesses: groups.map((members) => total(members, "thickness")),
    };
  }

  /** The line along an axis through a cell. */
  line(axis: number, index: ArrayLike<number>): Line {
    const { grid, frozen } = this;
    const own = (a: number): number => (a === axis || frozen[a] ? 0 : index[a]);
    const key = grid.axes.reduce((number, { cells }, a) => number * cells + own(a), axis);
    const line =
      this.lines.get(key) ??
      this.lineFrom(
        axis,
        grid.axes.map((_, a) => own(a)),
      );
    this.lines.set(key, line);
    return line;
  }

  private lineFrom(axis: number, start: Index): Line {
    const sizes = this.layersOf({ from: start, to: start.map((i) => i + 1) }, axis);
    return { ...this.partition(axis, start), start, cellThicknesses: sizes.map(({ thickness }) => thickness) };
  }
}

// The grid lines along one angle that hold groups, and how their values get from the arrays into one buffer and back.

import { propagatorOf, type Tensor } from "@fluxfold/geometry";
import { type Axis, centreOf, indicesIn, type Slab } from "@fluxfold/mesh";
import type { Groups } from "./groups.js";

/** What lines that are alike have in common. A group's frame is the one at its middle, and rotations are held by rows. */
export interface Shape {
  readonly axis: Axis;
  /** The first cell of each group, and last the number of cells. */
  readonly edges: readonly number[];
  /** The middle of each cell. */
  readonly points: readonly number[][];
  /** For each cell, the rotation from its frame to its group's. */
  readonly toGroup: Float64Array;
  /** For each group, the rotations to its frame from those of the groups below and above it. */
  readonly fromNeighbours: Float64Array;
}

function shapeOf({ grid }: Groups, a: number, start: readonly number[], edges: readonly number[]): Shape {
  const axis = grid.axes[a];
  const propagator = propagatorOf(grid.chart);
  const first = centreOf(grid.domain, { panel: 0, index: start });
  const rotation = (from: number, to: number): number[] => [...propagator(first.with(a, from), first.with(a, to))];
  const middles = edges.slice(1).map((end, g) => (axis.faces[edges[g]] + axis.faces[end]) / 2);
  const period = axis.range[1] - axis.range[0];
  const middleOf = (g: number): number =>
    middles[g] ?? (axis.periodic ? (g < 0 ? middles[middles.length - 1] - period : middles[0] + period) : middles.at(g < 0 ? 0 : -1));
  const centres = [...axis.centres];
  const toGroup = middles.flatMap((middle, g) =>
    centres.slice(edges[g], edges[g + 1]).flatMap((centre) => rotation(centre, middle)),
  );
  const fromNeighbours = middles.flatMap((middle, g) => [g - 1, g + 1].flatMap((n) => rotation(middleOf(n), middle)));
  return {
    axis,
    edges,
    points: centres.map((centre) => first.with(a, centre)),
    toGroup: Float64Array.from(toGroup),
    fromNeighbours: Float64Array.from(fromNeighbours),
  };
}

/** A buffer holds the lines one after another, with all components of a cell together. */
export class Lines {
  readonly shapes: Shape[] = [];
  readonly volumes: Float64Array;
  /** Where each cell lies in an array of this process, or -1 if another has it. */
  private readonly places: Int32Array;
  /** Whether the lines run across the cuts between processes. Each process then works on all of them. */
  private readonly isShared: boolean;
  private readonly sampled = new Map<Tensor, Float64Array>();

  constructor(
    private readonly groups: Groups,
    axis: number,
  ) {
    const { grid, frozen } = groups;
    const { storage, axes } = grid;
    const { cells } = axes[axis];
    this.isShared = storage.slots[0] === axis && storage.isCut;
    const known = new Map<string, Shape>();
    const places: number[] = [];
    for (const start of this.startsAlong(axis)) {
      const { edges } = groups.partition(axis, start);
      if (edges.length > cells) continue;
      const typical = start.map((i, a) => (frozen[a] ? 0 : i));
      const shape = known.get(`${typical}`) ?? shapeOf(groups, axis, typical, edges);
      known.set(`${typical}`, shape);
      this.shapes.push(shape);
      for (let i = 0; i < cells; i++) places.push(this.placeOf(start.with(axis, i)));
    }
    this.places = Int32Array.from(places);
    const volumes = new Float64Array(storage.layout().length);
    storage.forEachLine((stored, compact, length) =>
      volumes.set(grid.volumes.subarray(compact, compact + length), stored),
    );
    this.volumes = new Float64Array(places.length);
    this.gather([volumes], this.volumes);
  }

  /** The first cell of each line that this process works on. */
  private startsAlong(axis: number): number[][] {
    const { storage, axes } = this.groups.grid;
    const from = axes.map(() => 0);
    const to = axes.map(({ cells }) => cells);
    const blocks = this.isShared ? [{ from, to }] : storage.partsOf({ panel: 0, from, to });
    return blocks.flatMap((block) => indicesIn(block.from, block.to.with(axis, 1)));
  }

  private placeOf(index: readonly number[]): number {
    const { storage, communicator } = this.groups.grid;
    const slab: Slab = storage.slabOf({ panel: 0, index });
    if (slab.owner !== communicator.rank) return -1;
    const { origin, strides } = storage.layout();
    const first = origin + (slab.row - slab.from) * strides[0];
    return storage.slots.reduce<number>(
      (place, a, slot) => (a === undefined ? place : place + index[a] * strides[slot]),
      first,
    );
  }

  /** Copies an array for each component into a buffer. A component without an array is zero. */
  gather(arrays: readonly (Float64Array | undefined)[], buffer: Float64Array): void {
    const { places } = this;
    const width = arrays.length;
    for (const [c, values] of arrays.entries())
      for (let i = 0; i < places.length; i++) buffer[i * width + c] = values && places[i] >= 0 ? values[places[i]] : 0;
    if (this.isShared) this.groups.grid.communicator.reduce("sum", buffer.subarray(0, places.length * width));
  }

  scatter(buffer: Float64Array, arrays: readonly (Float64Array | undefined)[]): void {
    const { places } = this;
    const width = arrays.length;
    for (const [c, values] of arrays.entries())
      for (let i = 0; values && i < places.length; i++) if (places[i] >= 0) values[places[i]] = buffer[i * width + c];
  }

  /** A buffer with the values of a formula. */
  sample(formula: Tensor): Float64Array {
    if (!this.sampled.has(formula)) {
      const at = this.groups.grid.chart.compile(formula.components);
      const values = this.shapes.flatMap(({ points }) => points.flatMap((point) => [...at(point)]));
      this.sampled.set(formula, Float64Array.from(values));
    }
    return this.sampled.get(formula) as Float64Array;
  }
}

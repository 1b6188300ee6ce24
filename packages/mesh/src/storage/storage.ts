import type { Communicator } from "../domain/communicator.js";
import type { Address, Extent } from "../domain/domain.js";
import type { Patch } from "../topology/sides.js";
import { type Counts, cellsIn, HALO, type Layout, layoutOf, partition, type Slab } from "./slabs.js";

/** A box in the arrays, as a span along each direction of storage. */
export type StoredBox = readonly [readonly [number, number], readonly [number, number], readonly [number, number]];

/** Makes an array of zeros that is about as large as a grid. */
export type Allocate = (length: number) => Float64Array;

/** Where each cell lies in the arrays of its process. Slabs are stacked along the first direction, with room for the widest. */
export class Storage {
  /** The slabs of this process. */
  readonly slabs: readonly Slab[];
  /** The rows of this process's arrays, and the most cells along the other two directions. */
  readonly extents: Counts;
  /** The cells of this process. They follow each other in the grid's numbering, from `firstCell` on. */
  readonly localCells: number;
  readonly firstCell: number;
  private readonly byPanel: Slab[][] = [];

  constructor(
    /** The axis along each of the three directions of storage. */
    readonly slots: readonly (number | undefined)[],
    readonly allSlabs: readonly Slab[],
    readonly communicator: Communicator,
    readonly allocate: Allocate = (length) => new Float64Array(length),
  ) {
    const total = (slabs: readonly Slab[]): number => slabs.reduce((cells, slab) => cells + cellsIn(slab), 0);
    const most = (size: (slab: Slab) => number): number =>
      allSlabs.reduce((cells, slab) => Math.max(cells, size(slab)), 0);
    this.slabs = allSlabs.filter(({ owner }) => owner === communicator.rank);
    const last = this.slabs.at(-1);
    this.extents = [
      last ? last.row + last.to - last.from : 0,
      most(({ height }) => height),
      most(({ width }) => width),
    ];
    this.localCells = total(this.slabs);
    this.firstCell = total(allSlabs.filter(({ owner }) => owner < communicator.rank));
    for (const slab of allSlabs) this.byPanel[slab.panel] = [...(this.byPanel[slab.panel] ?? []), slab];
  }

  static of({ resolved, panels, communicator, order }: Extent, allocate?: Allocate): Storage {
    const [first, second, third] = resolved;
    const slots = [
      [undefined, undefined, first],
      [first, undefined, second],
      [first, second, third],
    ][resolved.length - 1];
    const counts = panels.map(
      ({ axes }) => slots.map((a) => (a === undefined ? 1 : axes[a].cells)) as unknown as Counts,
    );
    return new Storage(
      slots,
      partition(counts, communicator.size, order > 2 ? 2 * order : HALO),
      communicator,
      allocate,
    );
  }

  /** Whether some panel is cut between processes. */
  get isCut(): boolean {
    return this.allSlabs.length > this.byPanel.length;
  }

  layout(varies: readonly boolean[] = [true, true, true], extents: readonly number[] = this.extents): Layout {
    return layoutOf(extents.map((count, slot) => (varies[slot] && this.slots[slot] !== undefined ? count : undefined)));
  }

  /** The layout of a table that is the same on all slabs of this process, which must be of one size. */
  repeatingLayout(varies: readonly boolean[]): Layout {
    const [first, second] = this.slabs;
    return { ...this.layout(varies, this.extents.with(0, first.to - first.from)), period: second.row };
  }

  /** The slab that holds a cell, or has it as a ghost cell. */
  slabOf({ panel, index }: Address): Slab {
    const slabs = this.byPanel[panel];
    let n = slabs.length - 1;
    while (n > 0 && slabs[n].from > index[this.slots[0] as number]) n--;
    return slabs[n];
  }

  /** The parts of a patch that lie in this process's slabs, each with its slab. */
  partsOf({ panel, from, to }: Patch): (Patch & { slab: Slab })[] {
    const [first] = this.slots;
    const own = this.byPanel[panel].filter(({ owner }) => owner === this.communicator.rank);
    if (first === undefined) return own.map((slab) => ({ panel, from, to, slab }));
    return own
      .filter((slab) => from[first] < slab.to && to[first] > slab.from)
      .map((slab) => ({
        panel,
        from: from.with(first, Math.max(from[first], slab.from)),
        to: to.with(first, Math.min(to[first], slab.to)),
        slab,
      }));
  }

  /** Where this process has the cells of some patches; by default, all its cells. */
  boxesOf(patches?: readonly Patch[]): StoredBox[] {
    if (!patches)
      return this.slabs.map(({ from, to, row, height, width }) => [
        [row, row + to - from],
        [0, height],
        [0, width],
      ]);
    return patches
      .flatMap((patch) => this.partsOf(patch))
      .map(({ from, to, slab }) => {
        const span = (slot: number, shift = 0): [number, number] => {
          const a = this.slots[slot];
          return a === undefined ? [0, 1] : [from[a] + shift, to[a] + shift];
        };
        return [span(0, slab.row - slab.from), span(1), span(2)];
      });
  }

  /** Visits each line of cells, by its start in an array with the full layout and in a compact one. */
  forEachLine(visit: (stored: number, compact: number, length: number) => void): void {
    const { origin, strides } = this.layout();
    let compact = 0;
    for (const { row, from, to, height, width } of this.slabs) {
      for (let i = row; i < row + to - from; i++)
        for (let j = 0; j < height; j++, compact += width)
          visit(origin + i * strides[0] + j * strides[1], compact, width);
    }
  }

  /** Visits each run of several cells along a direction, by its first cell, its stride and its length in a compact array. */
  forEachRun(slot: number, visit: (first: number, stride: number, length: number) => void): void {
    let start = 0;
    for (const slab of this.slabs) {
      const length = [slab.to - slab.from, slab.height, slab.width][slot];
      const stride = [slab.height * slab.width, slab.width, 1][slot];
      for (let outer = 0; length > 1 && outer < cellsIn(slab); outer += length * stride)
        for (let inner = 0; inner < stride; inner++) visit(start + outer + inner, stride, length);
      start += cellsIn(slab);
    }
  }
}

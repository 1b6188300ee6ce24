import type { Communicator } from "../domain/communicator.js";
import type { Address, Extent } from "../domain/domain.js";
import type { Patch } from "../topology/sides.js";
import { type Counts, cellsIn, HALO, type Layout, layoutOf, partition, type Slab, withAnnex } from "./slabs.js";

/** A box in the arrays, as a span along each direction of storage. */
export type StoredBox = readonly [readonly [number, number], readonly [number, number], readonly [number, number]];

/** Makes an array of zeros that is about as large as a grid. */
export type Allocate = (length: number) => Float64Array;

/** What a mask and inner walls change in the arrays. */
export interface Cuts {
  /** For each cell of the whole grid, its number among those that remain, or -1. */
  readonly numbers?: Int32Array;
  /** The number of inner faces. Each has its ghost cells in an annex, at the end of every array. */
  readonly faces: number;
}

/** Visits the cells from one index up to another on line j of row i of a slab. */
type SpanVisitor = (slab: Slab, i: number, j: number, from: number, to: number) => void;

function countKept(numbers: Int32Array): number {
  const isKept = (number: number): boolean => number >= 0;
  return (numbers.findLast(isKept) ?? -1) + 1 - (numbers.find(isKept) ?? 0);
}

/** Where each cell lies in the arrays of its process. Slabs are stacked along the first direction, with room for the widest. */
export class Storage {
  /** The slabs of this process. */
  readonly slabs: readonly Slab[];
  /** The rows of this process's arrays, and the most cells along the other two directions. */
  readonly extents: Counts;
  /** The cells of this process. They follow each other in the grid's numbering, from `firstCell` on. */
  readonly localCells: number;
  readonly firstCell: number;
  /** The number of its first cell in the whole grid, which counts those that are left out. */
  readonly firstOfWhole: number;
  private readonly byPanel: Slab[][] = [];
  /** Under a mask, the five numbers of each visit of `forEachSpan`. */
  private readonly spans?: Int32Array;
  private uncut?: Storage;

  constructor(
    /** The axis along each of the three directions of storage. */
    readonly slots: readonly (number | undefined)[],
    readonly allSlabs: readonly Slab[],
    readonly communicator: Communicator,
    readonly allocate: Allocate = (length) => new Float64Array(length),
    private readonly cuts?: Cuts,
  ) {
    const total = (slabs: readonly Slab[]): number => slabs.reduce((cells, slab) => cells + cellsIn(slab), 0);
    const kept = (first: number, count: number): number =>
      cuts?.numbers ? countKept(cuts.numbers.subarray(first, first + count)) : count;
    const most = (size: (slab: Slab) => number): number =>
      allSlabs.reduce((cells, slab) => Math.max(cells, size(slab)), 0);
    this.slabs = allSlabs.filter(({ owner }) => owner === communicator.rank);
    const last = this.slabs.at(-1);
    this.extents = [
      last ? last.row + last.to - last.from : 0,
      most(({ height }) => height),
      most(({ width }) => width),
    ];
    this.firstOfWhole = total(allSlabs.filter(({ owner }) => owner < communicator.rank));
    this.localCells = kept(this.firstOfWhole, total(this.slabs));
    this.firstCell = kept(0, this.firstOfWhole);
    if (cuts?.numbers) this.spans = this.findSpans(cuts.numbers);
    for (const slab of allSlabs) this.byPanel[slab.panel] = [...(this.byPanel[slab.panel] ?? []), slab];
  }

  static of({ resolved, panels, communicator, order }: Extent, allocate?: Allocate, cuts?: Cuts): Storage {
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
      cuts,
    );
  }

  /** The same slabs with all their cells, and no annex. */
  get whole(): Storage {
    this.uncut ??= this.cuts ? new Storage(this.slots, this.allSlabs, this.communicator, this.allocate) : this;
    return this.uncut;
  }

  /** Whether some panel is cut between processes. */
  get isCut(): boolean {
    return this.allSlabs.length > this.byPanel.length;
  }

  /** The layout of a table that varies along some directions; or by default that of a field, with its annex. */
  layout(varies?: readonly boolean[], extents: readonly number[] = this.extents): Layout {
    const layout = layoutOf(
      extents.map((count, slot) => (varies?.[slot] !== false && this.slots[slot] !== undefined ? count : undefined)),
    );
    return varies || !this.cuts ? layout : withAnnex(layout, this.cuts.faces);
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

  private findSpans(numbers: Int32Array): Int32Array {
    const spans: number[] = [];
    let first = this.firstOfWhole;
    for (const [n, slab] of this.slabs.entries()) {
      const { height, width } = slab;
      for (let line = 0; line < (slab.to - slab.from) * height; line++, first += width) {
        for (let to = 0; to < width; to++) {
          const from = to;
          while (to < width && numbers[first + to] >= 0) to++;
          if (to > from) spans.push(n, slab.from + Math.floor(line / height), line % height, from, to);
        }
      }
    }
    return Int32Array.from(spans);
  }

  /** Visits this process's cells in order, in unbroken spans along the last direction. */
  forEachSpan(visit: SpanVisitor): void {
    const { spans, slabs } = this;
    if (spans) {
      for (let n = 0; n < spans.length; n += 5)
        visit(slabs[spans[n]], spans[n + 1], spans[n + 2], spans[n + 3], spans[n + 4]);
      return;
    }
    for (const slab of slabs)
      for (let i = slab.from; i < slab.to; i++) for (let j = 0; j < slab.height; j++) visit(slab, i, j, 0, slab.width);
  }

  /** Visits each such span, by its start in an array with the full layout and in a compact one. */
  forEachLine(visit: (stored: number, compact: number, length: number) => void): void {
    const { origin, strides } = this.layout();
    let compact = 0;
    this.forEachSpan((slab, i, j, from, to) => {
      visit(origin + (slab.row + i - slab.from) * strides[0] + j * strides[1] + from, compact, to - from);
      compact += to - from;
    });
  }

  /** Visits each unbroken run of several cells along a direction, with their places in a compact array. That list is reused. */
  forEachRun(slot: number, visit: (cells: Int32Array) => void): void {
    const { firstCell, firstOfWhole } = this;
    const numbers = this.cuts?.numbers;
    let start = 0;
    for (const slab of this.slabs) {
      const length = [slab.to - slab.from, slab.height, slab.width][slot];
      const stride = [slab.height * slab.width, slab.width, 1][slot];
      const run = new Int32Array(length);
      const visitLine = (first: number): void => {
        let count = 0;
        for (let n = 0, cell = firstOfWhole + first; n < length; n++, cell += stride) {
          const number = numbers ? numbers[cell] : cell;
          if (number >= 0) run[count++] = number - firstCell;
          else if (count > 1) visit(run.subarray(0, count));
          if (number < 0) count = 0;
        }
        if (count > 1) visit(run.subarray(0, count));
      };
      for (let outer = 0; length > 1 && outer < cellsIn(slab); outer += length * stride)
        for (let inner = 0; inner < stride; inner++) visitLine(start + outer + inner);
      start += cellsIn(slab);
    }
  }
}

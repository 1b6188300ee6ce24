import { type Expr, leavesOf, substitute } from "@fluxfold/symbolic";
import { bisectLeft } from "d3-array";
import type { Heap } from "./heap.js";
import { flatten } from "./optimise.js";
import { type Access, accessOf, type Kernel, type Output, type RimPoints, Store } from "./program.js";
import type { EntryPoint } from "./region.js";

// Runs a kernel on the points of a rim: copies what they read into lines, computes along those, and puts the results in place.

/** The points in one row of the lines. */
const CHUNK = 16;

/** One line: the entries of a store that it is copied from, or to. */
interface Line {
  readonly store: Store;
  readonly slot: number;
  readonly shift: number;
  readonly places: Int32Array;
  /** Where it starts in its own store. */
  readonly start: number;
}

function copyIn(values: Float64Array, to: number, from: number, places: Int32Array, first: number, last: number): void {
  for (let n = first; n < last; n++) values[to + n] = values[from + places[n]];
}

function copyOut(
  values: Float64Array,
  from: number,
  to: number,
  places: Int32Array,
  first: number,
  last: number,
): void {
  for (let n = first; n < last; n++) values[to + places[n]] = values[from + n];
}

function reduceOut(
  values: Float64Array,
  from: number,
  to: number,
  places: Int32Array,
  first: number,
  last: number,
  isSum: boolean,
): void {
  for (let n = first; n < last; n++) {
    const at = to + places[n];
    const value = values[from + n];
    if (isSum) values[at] += value;
    else if (value > values[at]) values[at] = value;
  }
}

export class RimSweep {
  /** The same kernel without offsets, from the lines of inputs to those of results. */
  readonly kernel: Kernel;
  /** The addresses of those two. */
  private readonly inputs: number;
  private readonly results: number;
  private readonly tables: Line[];
  private readonly arrays: Line[];
  private readonly targets: (Line & Pick<Output, "reduce">)[];
  /** The first point in each row or after it. */
  private readonly firsts: Int32Array;
  private hasTables = false;

  constructor(
    private readonly heap: Heap,
    outputs: readonly Output[],
    points: RimPoints,
  ) {
    const values = outputs.map(({ value }) => value).map(flatten());
    const leaves = leavesOf(values).filter((leaf) => !((accessOf(leaf) as Access).source as Store).isNumbers);
    const chunks = Math.ceil(points.rows.length / CHUNK);
    // An odd number of cache lines to each line keeps them from competing for the same cache sets.
    const layout = { strides: [CHUNK, 0, 1], origin: 0, length: chunks * CHUNK + 8 } as const;
    const lineOf = (entry: Expr, n: number): Line => {
      const { source, component, offset } = accessOf(entry) as Access & { source: Store };
      const places = points.placesIn(source, offset);
      return {
        store: source,
        slot: heap.slotOf(source),
        shift: component * source.layout.length,
        places,
        start: n * layout.length,
      };
    };
    const lines = leaves.map(lineOf);
    this.firsts = new Int32Array((points.rows.at(-1) ?? 0) + 2).map((_, row) => bisectLeft(points.rows, row));
    const inputs = new Store(leaves.length, layout);
    const results = new Store(outputs.length, layout);
    this.inputs = heap.addressOf(inputs);
    this.results = heap.addressOf(results);
    for (const { store } of lines) heap.addressOf(store);
    this.tables = lines.filter(({ store }) => store.initial);
    this.arrays = lines.filter(({ store }) => !store.initial);
    this.targets = outputs.map(({ target, reduce }, n) => ({ ...lineOf(target, n), reduce }));
    const inLines = new Map(leaves.map((leaf, n) => [leaf, inputs.at(n)]));
    const fromLines = substitute((leaf) => inLines.get(leaf));
    this.kernel = {
      region: {
        boxes: [
          [
            [0, chunks],
            [0, 1],
            [0, CHUNK],
          ],
        ],
      },
      outputs: values.map((value, n) => ({ target: results.at(n), value: fromLines(value) })),
    };
  }

  /** Has the tables copied again, since some have new contents. */
  forgetTables(): void {
    this.hasTables = false;
  }

  private firstFrom(row: number): number {
    return this.firsts[Math.min(Math.max(row, 0), this.firsts.length - 1)];
  }

  /** Computes the points in some rows. It must run before the boxes, which may overwrite what it reads. */
  compute(entry: EntryPoint, from: number, to: number, scratch: number): void {
    const { heap, inputs } = this;
    const { values, words } = heap;
    const first = this.firstFrom(from);
    const last = this.firstFrom(to);
    if (first === last) return;
    if (!this.hasTables)
      for (const { slot, shift, places, start } of this.tables)
        copyIn(values, inputs + start, words[slot] + shift, places, 0, places.length);
    this.hasTables = true;
    for (const { slot, shift, places, start } of this.arrays)
      copyIn(values, inputs + start, words[slot] + shift, places, first, last);
    entry(Math.floor(first / CHUNK), Math.ceil(last / CHUNK), 0, 1, 0, CHUNK, scratch);
  }

  /** Puts those results in place, after the boxes have run. */
  deliver(from: number, to: number): void {
    const { heap, results } = this;
    const { values, words } = heap;
    const first = this.firstFrom(from);
    const last = this.firstFrom(to);
    for (const { slot, shift, places, start, reduce } of this.targets) {
      if (reduce) reduceOut(values, results + start, words[slot] + shift, places, first, last, reduce === "sum");
      else copyOut(values, results + start, words[slot] + shift, places, first, last);
    }
  }
}

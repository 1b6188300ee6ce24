// Runs a kernel on the points of a rim: copies what they read into lines, computes along those, and puts the results in place.

import { type Expr, leavesOf, substitute } from "@fluxfold/symbolic";
import { bisectLeft, flatGroup } from "d3-array";
import type { Heap } from "./heap.js";
import { flatten } from "./optimise.js";
import { type Access, accessOf, type Kernel, type Output, type RimPoints, Store, targetOf } from "./program.js";
import type { EntryPoint } from "./region.js";
import { type Copier, copiersFor } from "./wasm/copies.js";

/** The points in one row of the lines. */
const CHUNK = 16;

/** The entries that are copied between one store and the lines, point by point. */
interface Copies {
  readonly slot: number;
  readonly perPoint: number;
  /** The address in bytes of their list. */
  readonly pairs: number;
  readonly copier: Copier;
}

/** What the rims of one machine share. Their lines are in use only during one sweep, so the same few stay in the cache. */
export class RimSpace {
  readonly copiers: ReturnType<typeof copiersFor>;
  private latest = { address: 0, size: 0 };

  constructor(readonly heap: Heap) {
    this.copiers = copiersFor(heap);
  }

  /** Gives some stores room, one after another, that those of other sweeps may have too. */
  share(stores: readonly Store[]): void {
    const size = stores.reduce((total, store) => total + store.size, 0);
    if (size > this.latest.size) this.latest = { address: this.heap.reserve(2 * size), size: 2 * size };
    let { address } = this.latest;
    for (const store of stores) {
      this.heap.place(store, address);
      address += store.size;
    }
  }
}

export class RimSweep {
  /** The same kernel without offsets, from the lines of inputs to those of results. */
  readonly kernel: Kernel;
  private readonly heap: Heap;
  /** For the tables, the other arrays and the results: the address in bytes of their lines, and their copies. */
  private readonly parts: Record<
    "tables" | "arrays" | "results",
    { readonly lines: number; readonly copies: Copies[] }
  >;
  /** The first point in each row or after it. */
  private readonly firsts: Int32Array;
  private hasTables = false;

  constructor(
    private readonly space: RimSpace,
    outputs: readonly Output[],
    private readonly points: RimPoints,
  ) {
    const { rows } = points;
    const values = outputs.map(({ value }) => value).map(flatten());
    const storeOf = (leaf: Expr): Store => (accessOf(leaf) as Access).source as Store;
    const leaves = leavesOf(values).filter((leaf) => !storeOf(leaf).isNumbers);
    const ofTables = leaves.filter((leaf) => storeOf(leaf).initial);
    const ofArrays = leaves.filter((leaf) => !storeOf(leaf).initial);
    const chunks = Math.ceil(rows.length / CHUNK);
    // An odd number of cache lines to each line keeps them from competing for the same cache sets.
    const layout = { strides: [CHUNK, 0, 1], origin: 0, length: chunks * CHUNK + 8 } as const;
    const [tables, arrays, results] = [ofTables, ofArrays, outputs].map(({ length }) => new Store(length, layout));
    this.heap = space.heap;
    space.share([arrays, results]);
    const asRead = (list: readonly Expr[]): { target: Expr }[] => list.map((target) => ({ target }));
    this.parts = {
      tables: this.partOf(tables, asRead(ofTables), false),
      arrays: this.partOf(arrays, asRead(ofArrays), false),
      results: this.partOf(results, outputs, true),
    };
    this.firsts = new Int32Array((rows.at(-1) ?? 0) + 2).map((_, row) => bisectLeft(rows, row));
    const inLines = new Map([
      ...ofTables.map((leaf, n) => [leaf, tables.at(n)] as const),
      ...ofArrays.map((leaf, n) => [leaf, arrays.at(n)] as const),
    ]);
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

  /** The copies between some entries of stores and the lines that stand for them, to the stores if they `areWritten`. */
  private partOf(
    lines: Store,
    entries: readonly Pick<Output, "target" | "reduce">[],
    areWritten: boolean,
  ): RimSweep["parts"]["arrays"] {
    const { heap, points, space } = this;
    const accesses = entries.map((entry, line) => ({ ...targetOf(entry), reduce: entry.reduce, line }));
    const copies = flatGroup(
      accesses,
      ({ source }) => source,
      ({ reduce }) => reduce,
    ).map(([store, reduce, own]): Copies => {
      const pairs = heap.reserve(own.length * points.rows.length);
      heap.addressOf(store);
      const { words } = heap;
      for (const [k, { component, offset, line }] of own.entries()) {
        const places = points.placesIn(store, offset);
        for (let n = 0, at = 2 * (pairs + k); n < places.length; n++, at += 2 * own.length) {
          words[at + Number(!areWritten)] = 8 * (component * store.layout.length + places[n]);
          words[at + Number(areWritten)] = 8 * (line * lines.layout.length + n);
        }
      }
      return {
        slot: heap.slotOf(store),
        perPoint: own.length,
        pairs: 8 * pairs,
        copier: space.copiers[reduce ?? "copy"],
      };
    });
    return { lines: 8 * heap.addressOf(lines), copies };
  }

  /** Has the tables copied again, since some have new contents. */
  forgetTables(): void {
    this.hasTables = false;
  }

  private firstFrom(row: number): number {
    return this.firsts[Math.min(Math.max(row, 0), this.firsts.length - 1)];
  }

  private fetch({ lines, copies }: RimSweep["parts"]["arrays"], first: number, last: number): void {
    const { words } = this.heap;
    for (const { slot, perPoint, pairs, copier } of copies)
      copier(lines, 8 * words[slot], pairs, perPoint * first, perPoint * last);
  }

  /** Computes the points in some rows. It must run before the boxes, which may overwrite what it reads. */
  compute(entry: EntryPoint, from: number, to: number, scratch: number): void {
    const first = this.firstFrom(from);
    const last = this.firstFrom(to);
    if (first === last) return;
    if (!this.hasTables) this.fetch(this.parts.tables, 0, this.points.rows.length);
    this.hasTables = true;
    this.fetch(this.parts.arrays, first, last);
    entry(Math.floor(first / CHUNK), Math.ceil(last / CHUNK), 0, 1, 0, CHUNK, scratch);
  }

  /** Puts those results in place, after the boxes have run. */
  deliver(from: number, to: number): void {
    const { words } = this.heap;
    const { lines, copies } = this.parts.results;
    const first = this.firstFrom(from);
    const last = this.firstFrom(to);
    if (first === last) return;
    for (const { slot, perPoint, pairs, copier } of copies)
      copier(8 * words[slot], lines, pairs, perPoint * first, perPoint * last);
  }
}

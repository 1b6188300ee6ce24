// Sweeps that have been asked for, and are put off so that they can run together as a wavefront.

import type { Footprint } from "./footprint.js";
import type { Heap } from "./heap.js";
import type { Store } from "./program.js";
import { type RowTask, runAsWavefront, type Touch } from "./wavefront.js";

/** The bytes that a wavefront may fill: of a core's own cache, or else of the one that the cores share. */
const OWN_CACHE = 512 * 2 ** 10;
const SHARED_CACHE = 6 * 2 ** 20;
/** Each piece of a sweep has to start up, which spoils the gain if it has fewer rows. */
const FEWEST_ROWS = 12;
/** Beyond so many sweeps of the whole grid, little traffic is left to save. */
const MOST_SWEEPS = 16;

interface PendingTask extends RowTask {
  /** What follows it, once all have run. */
  readonly sequels: (() => void)[];
}

export class Backlog {
  private entries: PendingTask[] = [];
  private sweeps = 0;
  /** The bytes in a row of each array that is touched, by its address. */
  private readonly rowBytes = new Map<number, number>();
  /** The stores that have been recorded. Their places, and those that are single numbers, change with each task. */
  private readonly stores = new Set<Store>();
  /** For each store of row sums, the addresses that stand in for it, and how many of them are taken. */
  private readonly standIns = new Map<Store, { readonly addresses: number[]; taken: number }>();

  constructor(private readonly heap: Heap) {}

  get isEmpty(): boolean {
    return this.entries.length === 0;
  }

  /** The rows that fit in a cache; nothing if they are too few. */
  private get stride(): number | undefined {
    const bytes = [...this.rowBytes.values()].reduce((total, more) => total + more, 1);
    return [OWN_CACHE, SHARED_CACHE].map((cache) => Math.floor(cache / bytes)).find((rows) => rows >= FEWEST_ROWS);
  }

  /** Whether further sweeps would gain from joining. */
  get hasRoom(): boolean {
    return this.sweeps > 0 && this.sweeps < MOST_SWEEPS && this.stride !== undefined;
  }

  /** Zeros for one task's row sums. */
  private standInFor(store: Store): number {
    const pool = this.standIns.get(store) ?? { addresses: [], taken: 0 };
    this.standIns.set(store, pool);
    pool.addresses[pool.taken] ??= this.heap.reserve(store.size);
    const address = pool.addresses[pool.taken++];
    this.heap.values.fill(0, address, address + store.size);
    return address;
  }

  /** Notes a sweep, with the arrays that its stores now stand for and the present values of those that are single numbers. */
  add({ rows, uses, reductions, isWhole }: Footprint, run: (from: number, to: number) => void): void {
    const { heap } = this;
    const places: number[] = [];
    const numbers: number[] = [];
    const touches: Touch[] = [];
    const sequels: (() => void)[] = [];
    for (const { store, reads, writes } of uses) {
      const own = heap.addressOf(store);
      const address = reductions.includes(store) ? this.standInFor(store) : own;
      if (address !== own) sequels.push(() => heap.values.copyWithin(own, address, address + store.size));
      if (store.isNumbers) for (let c = 0; c < store.size; c++) numbers.push(address + c, heap.values[address + c]);
      places.push(heap.slotOf(store), address);
      touches.push({ array: address, reads, writes });
      this.rowBytes.set(address, 8 * store.components * store.layout.strides[0]);
      this.stores.add(store);
    }
    const restoreAndRun = (from: number, to: number): void => {
      const { words, values } = heap;
      for (let n = 0; n < places.length; n += 2) words[places[n]] = places[n + 1];
      for (let n = 0; n < numbers.length; n += 2) values[numbers[n]] = numbers[n + 1];
      run(from, to);
    };
    this.entries.push({ rows, touches, sequels, run: restoreAndRun });
    this.sweeps += Number(isWhole);
  }

  /** Has an action follow the last sweep. It may read that one's row sums. */
  follow(action: () => void): void {
    this.entries[this.entries.length - 1].sequels.push(action);
  }

  /** Runs everything, and is empty afterwards. */
  clear(): void {
    const { heap, entries } = this;
    const stride = (this.sweeps > 1 && this.stride) || Number.POSITIVE_INFINITY;
    const present = [...this.stores].map((store) => ({ store, values: store.isNumbers && heap.view(store).slice() }));
    this.entries = [];
    this.sweeps = 0;
    this.rowBytes.clear();
    this.stores.clear();
    for (const pool of this.standIns.values()) pool.taken = 0;
    runAsWavefront(entries, stride);
    for (const { store, values } of present) {
      heap.place(store, heap.addressOf(store));
      if (values) heap.view(store).set(values);
    }
    for (const { sequels } of entries) for (const action of sequels) action();
  }
}

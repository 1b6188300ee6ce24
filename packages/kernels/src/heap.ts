import { FluxfoldError, LIMITS, short } from "@fluxfold/errors";
import type { Host } from "./backend.js";
import type { Store } from "./program.js";

const PAGE = 65536;
const SLOTS = 16384;
/** Room round each store, for vectors that run past an end. An odd number of cache lines also staggers the stores. */
const GAP = 72;
/** Where address space is scarce, each memory weighs this much more, so that dead ones are collected at once. */
const SCARCE_BALLAST = 2 ** 26;

/** Runs an allocation, and turns the engine's refusal into our own. */
function allocating<T>(allocate: () => T): T {
  try {
    return allocate();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new FluxfoldError(
      "there is not enough memory or address space for the arrays; if ulimit -v is set, raise it. A program may also need node --disable-wasm-trap-handler",
    );
  }
}

/** One memory, and where each store lies in it. Addresses count values. */
export class Heap implements Host {
  /** The bytes that the memory may grow to. */
  readonly reserved: number;
  /** The memory as whole numbers, which begin with the table of stores, and as values. Ask again after any allocation. */
  words: Int32Array;
  values: Float64Array;
  private readonly slots = new Map<Store, number>();
  private readonly addresses = new Map<Store, number>();
  private readonly views = new Map<number, Float64Array>();
  private top = SLOTS / 2 + GAP;
  private own?: WebAssembly.Memory;
  /**
   * The garbage collector does not weigh shared memory, so dead ones would pile up. It does weigh these buffers, which
   * add up to the same size and are never touched, so they take no pages.
   */
  private readonly ballast: ArrayBuffer[] = [];

  constructor(
    private readonly isShared: boolean,
    /** It reserves address space for this many bytes, and cannot grow beyond them. */
    private readonly mostBytes: number,
  ) {
    const maximum = Math.min(Math.floor(mostBytes / PAGE), 65536);
    this.reserved = maximum * PAGE;
    this.own = allocating(() => new WebAssembly.Memory({ initial: 4, maximum, shared: isShared }));
    this.words = new Int32Array(this.memory.buffer);
    this.values = new Float64Array(this.memory.buffer);
    if (Number.isFinite(mostBytes)) this.ballast.push(allocating(() => new ArrayBuffer(SCARCE_BALLAST)));
  }

  get memory(): WebAssembly.Memory {
    if (!this.own) throw new FluxfoldError("this simulation has been disposed of");
    return this.own;
  }

  /** The address of room for so many values. */
  reserve(values: number): number {
    const start = this.top;
    this.top += 8 * Math.ceil(values / 8) + GAP;
    const needed = 8 * this.top;
    const held = this.memory.buffer.byteLength;
    if (needed > LIMITS.memoryBytes) {
      throw new FluxfoldError(
        `too many cells: the arrays need over ${short(needed / 2 ** 30, 3)} GiB, and one process holds 4`,
        { path: ["grid"] },
      );
    }
    if (needed > held) {
      const wanted = Math.max(needed, Math.min(2 * needed, LIMITS.memoryBytes, this.mostBytes - PAGE));
      const pages = Math.ceil((wanted - held) / PAGE);
      allocating(() => this.memory.grow(pages));
      if (this.isShared) this.ballast.push(allocating(() => new ArrayBuffer(pages * PAGE)));
      this.words = new Int32Array(this.memory.buffer);
      this.values = new Float64Array(this.memory.buffer);
      this.views.clear();
    }
    return start;
  }

  slotOf(store: Store): number {
    if (!this.slots.has(store)) {
      if (this.slots.size === SLOTS) throw new FluxfoldError(`the equations need more than ${SLOTS} arrays`);
      this.slots.set(store, this.slots.size);
    }
    return this.slots.get(store) as number;
  }

  addressOf(store: Store): number {
    const known = this.addresses.get(store);
    if (known !== undefined) return known;
    const address = this.reserve(store.size);
    this.place(store, address);
    if (store.initial) this.view(store).set(store.initial);
    return address;
  }

  place(store: Store, address: number): void {
    this.addresses.set(store, address);
    this.words[this.slotOf(store)] = address;
  }

  view(store: Store): Float64Array {
    const address = this.addressOf(store);
    let view = this.views.get(address);
    if (!view) {
      view = new Float64Array(this.memory.buffer, 8 * address, store.size);
      this.views.set(address, view);
    }
    return view;
  }

  /** Lets go of the memory for good. */
  dispose(): void {
    this.own = undefined;
    this.words = new Int32Array(0);
    this.values = new Float64Array(0);
    this.ballast.length = 0;
    this.views.clear();
  }
}

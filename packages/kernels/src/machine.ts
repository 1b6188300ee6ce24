import { FluxfoldError, LIMITS, short } from "@fluxfold/errors";
import type { Backend, Code, Host, Team, TeamFactory } from "./backend.js";
import { hasStages, type Kernel, readsOf, type Store, targetOf } from "./program.js";
import { cutsOf, type Entry, encode, type Region, runShare, type Share, tiled } from "./region.js";

const PAGE = 65536;
const ALL_ROWS = 2 ** 30;
const SLOTS = 16384;
/** Room round each store, for vectors that run past an end. An odd number of cache lines also staggers the stores. */
const GAP = 72;
/** Where address space is scarce, each machine weighs this much more, so that dead ones are collected at once. */
const SCARCE_BALLAST = 2 ** 26;

interface Prepared {
  readonly entry: Entry;
  readonly index: number;
  readonly code?: Code;
  readonly reductions: readonly Store[];
  /** The word of the memory at which its region is written. */
  readonly region: number;
  /** The rows at which threads part it. */
  readonly cuts?: readonly number[];
}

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

/** Holds the arrays of a computation in one memory, and runs kernels on them. */
export class Machine implements Host {
  readonly threads: number;
  /** The bytes that the memory may grow to. */
  readonly reserved: number;
  private readonly slots = new Map<Store, number>();
  private readonly addresses = new Map<Store, number>();
  private readonly views = new Map<number, Float64Array>();
  private readonly regions = new Map<string, number>();
  private readonly prepared = new Map<Kernel, Prepared>();
  /** The memory as whole numbers. It begins with the table of stores. */
  private table: Int32Array;
  private top = SLOTS / 2 + GAP;
  private scratch = { start: 0, size: 0 };
  private heap?: WebAssembly.Memory;
  /**
   * The garbage collector does not weigh shared memory, so dead machines would pile up. It does weigh these buffers, which
   * add up to the same size and are never touched, so they take no pages.
   */
  private readonly ballast: ArrayBuffer[] = [];
  private team?: Team;

  constructor(
    private current: Backend,
    parallel?: { readonly threads: number; readonly createTeam: TeamFactory },
    /** The memory reserves address space for this many bytes, and cannot grow beyond them. */
    private readonly mostBytes = Number.POSITIVE_INFINITY,
  ) {
    this.threads = parallel?.threads ?? 1;
    const maximum = Math.min(Math.floor(mostBytes / PAGE), 65536);
    this.reserved = maximum * PAGE;
    this.heap = allocating(() => new WebAssembly.Memory({ initial: 4, maximum, shared: this.threads > 1 }));
    this.table = new Int32Array(this.memory.buffer);
    if (Number.isFinite(mostBytes)) this.ballast.push(allocating(() => new ArrayBuffer(SCARCE_BALLAST)));
    // Helpers take a tenth of a second to start, which can pass during set-up.
    if (parallel && this.threads > 1) this.team = parallel.createTeam(this.memory, this.threads - 1);
  }

  get memory(): WebAssembly.Memory {
    if (!this.heap) throw new FluxfoldError("this simulation has been disposed of");
    return this.heap;
  }

  get backend(): Backend {
    return this.current;
  }

  /** Kernels are compiled anew for another back end; the data stays. */
  set backend(backend: Backend) {
    if (backend !== this.current) this.prepared.clear();
    this.current = backend;
  }

  /** Every kernel that has been compiled. */
  get kernels(): Kernel[] {
    return [...this.prepared.keys()];
  }

  private reserve(values: number): number {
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
      if (this.team) this.ballast.push(allocating(() => new ArrayBuffer(pages * PAGE)));
      this.table = new Int32Array(this.memory.buffer);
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

  private addressOf(store: Store): number {
    const known = this.addresses.get(store);
    if (known !== undefined) return known;
    const address = this.reserve(store.components * store.layout.length);
    this.place(store, address);
    if (store.initial) this.view(store).set(store.initial);
    return address;
  }

  private place(store: Store, address: number): void {
    this.addresses.set(store, address);
    this.table[this.slotOf(store)] = address;
  }

  /** Makes `name`, wherever kernels use it, stand for the memory of another store of the same shape. */
  bind(name: Store, store: Store): void {
    this.place(name, this.addressOf(store));
  }

  /** Makes `name` stand for another store during an action. */
  standIn(name: Store, store: Store, action: () => void): void {
    const address = this.addressOf(name);
    this.bind(name, store);
    action();
    this.place(name, address);
  }

  /** The contents of a store. Ask again after anything that may allocate. */
  view(store: Store): Float64Array {
    const address = this.addressOf(store);
    let view = this.views.get(address);
    if (!view) {
      view = new Float64Array(this.memory.buffer, 8 * address, store.components * store.layout.length);
      this.views.set(address, view);
    }
    return view;
  }

  private placeOf(region: Region): number {
    const words = encode(region);
    const key = words.join();
    if (!this.regions.has(key)) {
      const place = 2 * this.reserve(words.length / 2);
      this.table.set(words, place);
      this.regions.set(key, place);
    }
    return this.regions.get(key) as number;
  }

  /** Compiles, in one go, those kernels that are new. */
  prepare(kernels: readonly Kernel[]): void {
    if (kernels.every((kernel) => this.prepared.has(kernel))) return;
    const fresh = [...new Set(kernels)].filter((kernel) => !this.prepared.has(kernel));
    for (const { outputs } of fresh) {
      for (const { source } of readsOf(outputs.flatMap(({ target, value }) => [target, value]))) this.addressOf(source);
    }
    const inTiles = fresh.map((kernel) => (hasStages(kernel) ? { ...kernel, region: tiled(kernel.region) } : kernel));
    const { entries, scratch, code } = this.current.compile(inTiles, this);
    if (scratch > this.scratch.size) this.scratch = { start: this.reserve(scratch * this.threads), size: scratch };
    for (const [index, kernel] of fresh.entries()) {
      const reductions = new Set(
        kernel.outputs.filter((output) => output.reduce).map((output) => targetOf(output).source),
      );
      const region = this.placeOf(inTiles[index].region);
      const cuts = code && this.team && cutsOf(kernel.region, this.threads);
      this.prepared.set(kernel, { entry: entries[index], index, code, reductions: [...reductions], region, cuts });
    }
  }

  run(kernel: Kernel): void {
    if (!this.prepared.has(kernel)) this.prepare([kernel]);
    const { entry, index, code, reductions, region, cuts } = this.prepared.get(kernel) as Prepared;
    for (const store of reductions) this.view(store).fill(0);
    const { start, size } = this.scratch;
    if (!cuts || !code || !this.team) {
      runShare(entry, this.table, [region, 0, ALL_ROWS, start]);
      return;
    }
    const [own, ...others] = cuts
      .slice(1)
      .map((to, thread): Share => [region, cuts[thread], to, start + thread * size]);
    this.team.run(code, index, others, () => runShare(entry, this.table, own));
  }

  /** Ends the helper threads. They start again if they are needed. */
  rest(): void {
    this.team?.close();
  }

  /** Ends the helper threads, and lets go of the memory for good. */
  dispose(): void {
    this.rest();
    this.team = undefined;
    this.heap = undefined;
    this.table = new Int32Array(0);
    this.ballast.length = 0;
    this.views.clear();
    this.prepared.clear();
  }
}

import type { Backend, Code, Host, Team, TeamFactory } from "./backend.js";
import { Backlog } from "./backlog.js";
import { type Footprint, footprintOf } from "./footprint.js";
import { Heap } from "./heap.js";
import { operationsOf } from "./optimise.js";
import type { Kernel, Region, Store } from "./program.js";
import { cutsOf, type EntryPoint, encode, runShare, type Share } from "./region.js";
import { splitAtRim } from "./rim.js";
import { RimSpace, RimSweep } from "./rim-sweep.js";
import { tiled } from "./tiles.js";
import { type SparseMap, SparseSums } from "./wasm/sparse-sums.js";

/** Below this many operations, waking the other threads and moving the data to their caches costs more than it saves. */
const SMALLEST_SHARED = 1e5;

interface Prepared {
  readonly entry: EntryPoint;
  readonly index: number;
  readonly code?: Code;
  readonly footprint: Footprint;
  /** The word of the memory at which its region is written. */
  readonly region: number;
  /** The rows at which threads part it. */
  readonly cuts?: readonly number[];
  /** What has been compiled for it. */
  readonly parts: readonly Kernel[];
  readonly rim?: { readonly sweep: RimSweep; readonly entry: EntryPoint };
}

/** A kernel as it is compiled: the sweep of its boxes, and that of its rim. */
interface Parts {
  readonly bulk: Kernel;
  readonly rim?: RimSweep;
  readonly footprint: Footprint;
}

/** Holds the arrays of a computation in one memory, and runs kernels on them. */
export class Machine implements Host {
  readonly threads: number;
  private readonly heap: Heap;
  private readonly backlog: Backlog;
  private sums?: SparseSums;
  private rims?: RimSpace;
  private readonly regions = new Map<string, number>();
  private readonly prepared = new Map<Kernel, Prepared>();
  private scratch = { start: 0, size: 0 };
  private team?: Team;
  /** While sweeps are put off: whether some have had to run already. */
  private deferral?: { isInterrupted: boolean };

  constructor(
    private current: Backend,
    parallel?: { readonly threads: number; readonly createTeam: TeamFactory },
    /** The memory reserves address space for this many bytes, and cannot grow beyond them. */
    mostBytes = Number.POSITIVE_INFINITY,
  ) {
    this.threads = parallel?.threads ?? 1;
    this.heap = new Heap(this.threads > 1, mostBytes);
    this.backlog = new Backlog(this.heap);
    // Helpers take a tenth of a second to start, which can pass during set-up.
    if (parallel && this.threads > 1) this.team = parallel.createTeam(this.memory, this.threads - 1);
  }

  get memory(): WebAssembly.Memory {
    return this.heap.memory;
  }

  /** The bytes that the memory may grow to. */
  get reserved(): number {
    return this.heap.reserved;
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
    return [...this.prepared.values()].flatMap(({ parts }) => parts);
  }

  slotOf(store: Store): number {
    return this.heap.slotOf(store);
  }

  /** Makes `name`, wherever kernels use it, stand for the memory of another store of the same shape. */
  bind(name: Store, store: Store): void {
    this.heap.place(name, this.heap.addressOf(store));
  }

  /** Makes `name` stand for another store during an action. */
  standIn(name: Store, store: Store, action: () => void): void {
    const address = this.heap.addressOf(name);
    this.bind(name, store);
    action();
    this.heap.place(name, address);
  }

  /** Gives a store its memory now. */
  allocate(store: Store): void {
    this.heap.addressOf(store);
  }

  /** The contents of a store. Ask again after anything that may allocate. */
  view(store: Store): Float64Array {
    if (!store.isNumbers) this.catchUp();
    return this.heap.view(store);
  }

  private placeOf(region: Region): number {
    const words = encode(region);
    const key = words.join();
    if (!this.regions.has(key)) {
      const place = 2 * this.heap.reserve(words.length / 2);
      this.heap.words.set(words, place);
      this.regions.set(key, place);
    }
    return this.regions.get(key) as number;
  }

  private partsOf(kernel: Kernel): Parts {
    const { region, outputs } = kernel;
    if (!region.rim) return { bulk: kernel, footprint: footprintOf(kernel) };
    const { bulk, points } = splitAtRim(kernel, region.rim);
    const { rows } = points;
    const swept = region.boxes.length > 0 ? bulk : { ...bulk, outputs: [] };
    // A sum of no points still starts from zero.
    if (rows.length === 0) return { bulk: swept, footprint: footprintOf(bulk) };
    const own = footprintOf(swept).uses.map(({ store }) => store);
    const all = footprintOf({ region, outputs: [...outputs, ...swept.outputs] });
    // The rim has its own copies of the tables.
    const both = { ...all, uses: all.uses.filter(({ store }) => !store.initial || own.includes(store)) };
    const span = [Math.min(both.rows[0], rows[0]), Math.max(both.rows[1], rows[rows.length - 1] + 1)] as const;
    this.rims ??= new RimSpace(this.heap);
    return { bulk: swept, rim: new RimSweep(this.rims, outputs, points), footprint: { ...both, rows: span } };
  }

  /** Compiles, in one go, those kernels that are new. */
  prepare(kernels: readonly Kernel[]): void {
    if (kernels.every((kernel) => this.prepared.has(kernel))) return;
    const fresh = [...new Set(kernels)].filter((kernel) => !this.prepared.has(kernel));
    const all = fresh.map((kernel) => this.partsOf(kernel));
    for (const { footprint } of all) for (const { store } of footprint.uses) this.allocate(store);
    const inTiles = all.map(({ bulk }) => tiled(bulk, this.current.fetchesAhead));
    const rims = all.flatMap(({ rim }) => rim ?? []);
    const { entries, scratch, code } = this.current.compile([...inTiles, ...rims.map(({ kernel }) => kernel)], this);
    if (scratch > this.scratch.size) this.scratch = { start: this.heap.reserve(scratch * this.threads), size: scratch };
    for (const [index, { bulk, rim: sweep, footprint }] of all.entries()) {
      const region = this.placeOf(inTiles[index].region);
      const cuts = code && this.team && cutsOf(bulk.region, this.threads, SMALLEST_SHARED / operationsOf(bulk));
      const rim = sweep && { sweep, entry: entries[all.length + rims.indexOf(sweep)] };
      const parts = sweep ? [bulk, sweep.kernel] : [bulk];
      this.prepared.set(fresh[index], { entry: entries[index], index, code, footprint, region, cuts, parts, rim });
    }
  }

  /** Gives a table new contents. */
  refill(table: Store, contents: Float64Array): void {
    this.view(table).set(contents);
    for (const { rim } of this.prepared.values()) rim?.sweep.forgetTables();
  }

  /** Runs a kernel on some rows: its rim on this thread, and its boxes by `sweepBoxes`. */
  private sweep(prepared: Prepared, from: number, to: number, sweepBoxes = this.alone): void {
    const { rim } = prepared;
    rim?.sweep.compute(rim.entry, from, to, this.scratch.start);
    sweepBoxes.call(this, prepared, from, to);
    rim?.sweep.deliver(from, to);
  }

  private alone({ entry, region }: Prepared, from: number, to: number): void {
    runShare(entry, this.heap.words, [region, from, to, this.scratch.start]);
  }

  /** All rows, which the threads share if they are many. */
  private together(prepared: Prepared, from: number, to: number): void {
    const { index, code, region, cuts } = prepared;
    const { start, size } = this.scratch;
    if (!cuts || !code || !this.team) {
      this.alone(prepared, from, to);
      return;
    }
    const others = cuts.slice(2).map((last, n): Share => [region, cuts[n + 1], last, start + (n + 1) * size]);
    this.team.run(code, index, others, () => this.alone(prepared, cuts[0], cuts[1]));
  }

  run(kernel: Kernel): void {
    if (!this.prepared.has(kernel)) this.prepare([kernel]);
    const prepared = this.prepared.get(kernel) as Prepared;
    const { footprint } = prepared;
    if (this.putsOff(footprint) && kernel.region.rim?.keepsRows !== false) {
      this.backlog.add(footprint, (from, to) => this.sweep(prepared, from, to));
      return;
    }
    this.catchUp();
    for (const store of footprint.reductions) this.heap.view(store).fill(0);
    this.sweep(prepared, footprint.rows[0], footprint.rows[1], this.together);
  }

  /** Applies a sparse map within a store. */
  applyMap(map: SparseMap, store: Store): void {
    this.catchUp();
    this.sums ??= new SparseSums(this.heap);
    this.sums.apply(map, this.heap.addressOf(store));
  }

  /** Runs some work of the caller's on one store, as if it were a kernel. */
  runOnRows(footprint: Footprint, work: (values: Float64Array, from: number, to: number) => void): void {
    const [{ store }] = footprint.uses;
    if (!this.putsOff(footprint)) {
      work(this.view(store), footprint.rows[0], footprint.rows[1]);
      return;
    }
    const address = this.heap.addressOf(store);
    this.backlog.add(footprint, (from, to) => work(this.heap.values.subarray(address), from, to));
  }

  private putsOff({ uses }: Footprint): boolean {
    return this.isDeferring && uses.every(({ store, writes }) => !writes || store.varies(0));
  }

  get isDeferring(): boolean {
    return this.deferral !== undefined;
  }

  /** Whether all that was asked for has been put off, and more sweeps would gain from joining it. */
  get awaitsMore(): boolean {
    return this.deferral?.isInterrupted === false && this.backlog.hasRoom;
  }

  private catchUp(): void {
    if (this.backlog.isEmpty) return;
    if (this.deferral) this.deferral.isInterrupted = true;
    this.backlog.clear();
  }

  /** During an action, sweeps are put off until a view of an array is asked for, and then run on this thread alone. */
  deferring(action: () => void): void {
    this.deferral = { isInterrupted: false };
    try {
      action();
    } finally {
      this.deferral = undefined;
      this.catchUp();
    }
  }

  /** Runs an action once the sweeps so far have run. It may look only at their row sums. */
  afterwards(action: () => void): void {
    if (this.backlog.isEmpty) action();
    else this.backlog.follow(action);
  }

  /** Lets the helper threads end. They start again if they are needed. */
  rest(): void {
    this.team?.rest();
  }

  /** Ends the helper threads, and lets go of the memory for good. */
  dispose(): void {
    this.team?.close();
    this.team = undefined;
    this.sums = undefined;
    this.rims = undefined;
    this.heap.dispose();
    this.prepared.clear();
  }
}

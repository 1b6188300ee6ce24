import type { Machine, Store } from "@fluxfold/kernels";
import { CellData, CellValues, type Grid, type Halo, MovingHalo } from "@fluxfold/mesh";
import { packingOf } from "../discrete/packing.js";
import { remembered } from "../discrete/remembered.js";
import { fractionOf, SPAN, SPAN_FRACTION, type Span, type Sweep, TIME_NOW } from "../discrete/steps.js";
import { EndResults } from "./end-results.js";
import type { Plan } from "./plan.js";

/** Carries plans out on a machine, and moves values in and out of its stores. */
export class Runner {
  /** The step that is being taken, if the chart moves. */
  span?: Span;
  /** For each sweep whose result lasts, the time, the span or the step for which it last ran. */
  private readonly filled = new Map<Sweep, number | Span>();
  private readonly endResults = new Map<Sweep, EndResults>();
  /** The number of steps begun, and that of the present one. Between steps it is not a number. */
  private begun = 0;
  private step = Number.NaN;

  constructor(
    readonly grid: Grid,
    readonly machine: Machine,
  ) {}

  /** The time of the last plan that was given one. */
  get time(): number {
    return this.machine.view(TIME_NOW)[0];
  }

  set time(time: number) {
    const { machine, span } = this;
    machine.view(TIME_NOW)[0] = time;
    if (!this.grid.motion) return;
    machine.view(SPAN).set(span ? [span.from, span.to, 1 / span.length] : [time, time, 0]);
    machine.view(SPAN_FRACTION)[0] = fractionOf(span, time);
  }

  /** A plan that only works on arrays needs no time, and leaves the clock as it is. */
  run({ steps, kernels }: Plan, time = this.time): void {
    const { machine } = this;
    machine.prepare(kernels);
    this.time = time;
    for (const step of steps) {
      if ("outputs" in step) this.sweep(step, time);
      else if ("halo" in step) this.fill(step.halo, step.store, step.isLinear);
      else if ("gather" in step) step.gather(machine.view(step.rows), machine.view(step.store));
      else step.fill(machine.view(step.store), time, this.span);
    }
  }

  private sweep(sweep: Sweep, time: number): void {
    if (sweep.ends) {
      this.sweepEnds(sweep, time);
      return;
    }
    const moment = { run: 0, span: this.span ?? time, time, step: this.step }[sweep.lasts ?? "run"];
    if (this.filled.get(sweep) === moment) return;
    this.machine.run(sweep);
    if (sweep.lasts) this.filled.set(sweep, moment);
  }

  private sweepEnds(sweep: Sweep, time: number): void {
    const { machine, span } = this;
    const times = span ? ([span.from, span.to] as const) : ([time, time] as const);
    let hasMoved = false;
    remembered(this.endResults, sweep, () => new EndResults(machine, sweep)).prepare(times, (end) => {
      this.time = times[end];
      hasMoved = true;
    });
    if (hasMoved) this.time = time;
  }

  /** Runs the stages of one step. */
  inStep<T>(stages: () => T): T {
    this.step = ++this.begun;
    try {
      return stages();
    } finally {
      this.step = Number.NaN;
    }
  }

  /** Runs all that belongs to one attempt at a step on a chart that moves. What was made for a time alone does not hold within it. */
  during<T>(span: Span, attempt: () => T): T {
    const enter = (own?: Span): void => {
      this.span = own;
      for (const sweep of this.filled.keys()) if (sweep.lasts === "time") this.filled.delete(sweep);
    };
    enter(span);
    try {
      return attempt();
    } finally {
      enter();
    }
  }

  /** Gives a table new contents. What has been made from tables is then made again. */
  refill(table: Store, contents: Float64Array): void {
    this.machine.refill(table, contents);
    this.filled.clear();
  }

  private fill(halo: Halo | MovingHalo, store: Store, isLinear?: boolean): void {
    const { machine } = this;
    if (halo instanceof MovingHalo) {
      halo.at(this.time).fill(machine.view(store), isLinear);
      return;
    }
    const byRows = machine.isDeferring ? halo.byRows : undefined;
    if (!byRows) {
      if (halo.isPlain) machine.applyMap(halo, store);
      else halo.fill(machine.view(store), isLinear);
      return;
    }
    const uses = [{ store, reads: byRows.reach, writes: [0, 0] as const }];
    machine.runOnRows({ rows: byRows.rows, uses, reductions: [], isWhole: false }, (data, from, to) =>
      halo.fillRows(data, from, to, isLinear),
    );
  }

  /** A packed store takes either its free components, or all and picks those. */
  write(store: Store, components: readonly Float64Array[]): void {
    const view = this.machine.view(store);
    // Nothing may read a cell that is left out, so it holds what would show at once.
    if (this.grid.mask)
      for (let c = 0; c < store.components; c++)
        this.grid.storage.whole.forEachLine((stored, _, length) =>
          view.fill(Number.NaN, c * store.layout.length + stored, c * store.layout.length + stored + length),
        );
    const free = components.length > store.components ? packingOf(store)?.free : undefined;
    for (const [c, values] of (free?.map((own) => components[own]) ?? components).entries()) {
      this.grid.storage.forEachLine((stored, compact, length) =>
        view.set(values.subarray(compact, compact + length), c * store.layout.length + stored),
      );
    }
  }

  readInto(store: Store, components: readonly Float64Array[]): void {
    const view = this.machine.view(store);
    for (const [c, values] of components.entries()) {
      const start = c * store.layout.length;
      this.grid.storage.forEachLine((stored, compact, length) =>
        values.set(view.subarray(start + stored, start + stored + length), compact),
      );
    }
  }

  read(store: Store, rank: number, time = this.time): CellData {
    const data = new CellData(this.grid, rank, time);
    const packing = packingOf(store);
    this.readInto(store, packing?.free.map((c) => data.components[c]) ?? data.components);
    packing?.complete(data.components);
    return data;
  }

  /** The same without a copy, where that can be. It holds only until the machine next runs or allocates. */
  inspect(store: Store, rank: number, time = this.time): CellValues {
    if (packingOf(store)) return this.read(store, rank, time);
    const view = this.machine.view(store);
    const components = Array.from({ length: store.components }, (_, c) => view.subarray(c * store.layout.length));
    return new CellValues(this.grid, rank, components, true, time);
  }

  /** The greatest value, over all processes, of each component of a store of row maxima. */
  maxima(store: Store): Float64Array {
    const view = this.machine.view(store);
    const { length } = store.layout;
    const result = new Float64Array(store.components);
    for (let c = 0; c < result.length; c++) {
      let most = 0;
      for (let i = c * length; i < (c + 1) * length; i++) if (!(view[i] <= most)) most = Math.max(most, view[i]);
      result[c] = most;
    }
    this.grid.communicator.reduce("max", result);
    return result;
  }
}

import { type Kernel, type Machine, readsOf, type Store } from "@fluxfold/kernels";
import { CellData, type Grid, type Halo, type Side } from "@fluxfold/mesh";
import { TIME_NOW } from "./sampler.js";

/** A kernel, with what the planner must know about it. */
export interface Sweep extends Kernel {
  /** A store whose ghost cells beyond the boundaries it does not need, though it reads at offsets. */
  readonly withoutGhostsOf?: Store;
  /** The side whose ghost cells it sets. */
  readonly setsGhosts?: Side;
}

export type Step =
  | Sweep
  | { readonly halo: Halo; readonly store: Store }
  | { readonly store: Store; fill(values: Float64Array, time: number): void };

/** How a store gets its contents. Each part is asked for only if some kernel turns out to read it. */
export interface Producer {
  body?(): readonly Step[];
  links?(axis: number): readonly Step[];
  ghosts?(axis: number): readonly Step[];
}

/** Everything that must be done to run some kernels, in order. */
export interface Plan {
  readonly steps: readonly Step[];
  readonly kernels: readonly Sweep[];
  /** Every store that is read. */
  readonly reads: ReadonlySet<Store>;
  readonly usesTime: boolean;
}

/** Works back from the goals, through what each kernel reads, to the steps that supply it. */
export function plan(grid: Grid, producers: ReadonlyMap<Store, Producer>, goals: readonly Sweep[]): Plan {
  const steps: Step[] = [];
  const asked = new Map<Store, Set<string>>();
  const supply = (store: Store, part: keyof Producer, axis = 0): void => {
    const parts = asked.get(store) ?? new Set();
    asked.set(store, parts);
    if (parts.has(part + axis)) return;
    parts.add(part + axis);
    for (const step of producers.get(store)?.[part]?.(axis) ?? []) add(step);
  };
  const added = new Set<Step>();
  const add = (step: Step): void => {
    if (added.has(step)) return;
    added.add(step);
    if ("outputs" in step) {
      for (const { source, offset } of readsOf(step.outputs.map((output) => output.value))) {
        supply(source, "body");
        for (const [slot, axis] of grid.slots.entries()) {
          if (offset[slot] === 0 || axis === undefined) continue;
          supply(source, "links", axis);
          if (step.withoutGhostsOf !== source) supply(source, "ghosts", axis);
        }
      }
    }
    steps.push(step);
  };
  for (const goal of goals) add(goal);
  const usesTime = asked.has(TIME_NOW) || steps.some((step) => "fill" in step);
  return { steps, kernels: steps.filter((step) => "outputs" in step), reads: new Set(asked.keys()), usesTime };
}

/** Carries plans out on a machine, and moves values in and out of its stores. */
export class Runner {
  constructor(
    readonly grid: Grid,
    readonly machine: Machine,
  ) {}

  run({ steps, kernels }: Plan, time: number): void {
    const { machine } = this;
    machine.prepare(kernels);
    machine.view(TIME_NOW)[0] = time;
    for (const step of steps) {
      if ("outputs" in step) machine.run(step);
      else if ("halo" in step) step.halo.fill(machine.view(step.store));
      else step.fill(machine.view(step.store), time);
    }
  }

  /** Visits each line of cells, by its start in a store and in a compact array. */
  forEachLine(visit: (stored: number, compact: number, length: number) => void): void {
    const { grid } = this;
    const { origin, strides } = grid.layout();
    const [height, width] = [grid.extent(1), grid.extent(2)];
    let compact = 0;
    for (const { row, from, to } of grid.blocks) {
      for (let i = row; i < row + to - from; i++) {
        for (let j = 0; j < height; j++, compact += width)
          visit(origin + i * strides[0] + j * strides[1], compact, width);
      }
    }
  }

  write(store: Store, components: readonly Float64Array[]): void {
    const view = this.machine.view(store);
    for (const [c, values] of components.entries()) {
      this.forEachLine((stored, compact, length) =>
        view.set(values.subarray(compact, compact + length), c * store.layout.length + stored),
      );
    }
  }

  readInto(store: Store, components: readonly Float64Array[]): void {
    const view = this.machine.view(store);
    for (const [c, values] of components.entries()) {
      const start = c * store.layout.length;
      this.forEachLine((stored, compact, length) =>
        values.set(view.subarray(start + stored, start + stored + length), compact),
      );
    }
  }

  read(store: Store, rank: number): CellData {
    const data = new CellData(this.grid, rank);
    this.readInto(store, data.components);
    return data;
  }

  /** The greatest value, over all processes, of each component of a store of row maxima. */
  maxima(store: Store): Float64Array {
    const [view, { length }] = [this.machine.view(store), store.layout];
    const result = new Float64Array(store.components);
    for (let i = 0; i < view.length; i++)
      result[Math.floor(i / length)] = Math.max(result[Math.floor(i / length)], view[i]);
    this.grid.communicator.reduce("max", result);
    return result;
  }
}

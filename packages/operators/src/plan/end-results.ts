import { type Machine, Store } from "@fluxfold/kernels";
import type { Sweep } from "../discrete/steps.js";

/** A result for one time, with an array for each store that the sweep writes. */
interface Result {
  time: number;
  readonly arrays: readonly Store[];
}

/** The last two results of a sweep that runs for the ends of each span. One step starts where the last has ended, so each needs one run. */
export class EndResults {
  private readonly names: readonly (readonly [target: Store, ends: readonly Store[]])[];
  /** The later one to have been used comes last. */
  private results: Result[];

  constructor(
    private readonly machine: Machine,
    private readonly sweep: Sweep,
  ) {
    this.names = [...(sweep.ends ?? [])];
    this.results = [0, 1].map(() => ({
      time: Number.NaN,
      arrays: this.names.map(([{ components, layout }]) => new Store(components, layout)),
    }));
    for (const { arrays } of this.results) for (const array of arrays) machine.allocate(array);
  }

  /** Makes the results for two times ready to be read. `setClock` takes the kernels' time to one of those. */
  prepare(times: readonly [number, number], setClock: (end: number) => void): void {
    const { machine, names } = this;
    for (const [end, time] of times.entries()) {
      const known = this.results.find((result) => result.time === time);
      const result = known ?? (this.results.find((other) => !times.includes(other.time)) as Result);
      this.results = [...this.results.filter((other) => other !== result), result];
      for (const [n, [target, ends]] of names.entries()) {
        machine.bind(ends[end], result.arrays[n]);
        if (!known) machine.bind(target, result.arrays[n]);
      }
      if (known) continue;
      setClock(end);
      machine.run(this.sweep);
      result.time = time;
    }
  }
}

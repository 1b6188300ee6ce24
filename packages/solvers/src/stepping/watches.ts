// Looks at a run from time to time, for cells in which it cannot be trusted.

import { FluxfoldError, short } from "@fluxfold/errors";
import { tensors } from "@fluxfold/geometry";
import type { Plan } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import type { Watch } from "../problem.js";
import { SummingSweep } from "./sweeps.js";
import type { CompiledSystem } from "./system.js";

const LONGEST_INTERVAL = 100;

export class Watches {
  private readonly sweep: SummingSweep;
  private readonly done = new Set<Watch>();
  private due = 0;

  constructor(
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
    private readonly watches: readonly Watch[],
  ) {
    const tests = watches.map(({ test }) => test);
    this.sweep = new SummingSweep(discretisation.lowering, [], [], tests);
  }

  get plan(): Plan {
    return this.sweep.plan;
  }

  forget(): void {
    this.due = 0;
    this.done.clear();
  }

  private placeOf({ test }: Watch, time: number): string | undefined {
    const { lowering, runner } = this.discretisation;
    const { geometry } = lowering;
    const store = geometry.store(0);
    runner.run(lowering.plan([geometry.kernel({}, [[geometry.read(store, 0), tensors.of(test)]])]), time);
    const data = runner.read(store, 0);
    return data.findAnywhere((cell) => data.components[0][cell] !== 0);
  }

  /** Takes a look if one is due, and returns any new warnings. Looks become rarer as the run goes on. */
  look(steps: number, time: number, isLast: boolean): string[] {
    const { discretisation, system, watches, done } = this;
    if ((steps < this.due && !isLast) || done.size === watches.length) return [];
    this.due = steps + Math.min(3 * steps + 1, LONGEST_INTERVAL);
    system.enter(system.current, time, this.plan);
    discretisation.load();
    const counts = this.sweep.run(discretisation.runner, time);
    const alarmed = watches.filter(
      (watch, n) => !done.has(watch) && counts[n] > watch.share * discretisation.grid.cells,
    );
    return alarmed.map((watch) => {
      const message = watch.describe(`at t = ${short(time)}, near ${this.placeOf(watch, time)}`);
      if (watch.stops) throw new FluxfoldError(message, { path: watch.path });
      done.add(watch);
      return message;
    });
  }
}

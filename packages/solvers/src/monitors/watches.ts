// Checks a run for cells in which it cannot be trusted.

import { type Diagnostic, FluxfoldError, short, warning } from "@fluxfold/errors";
import { tensors } from "@fluxfold/geometry";
import type { Store } from "@fluxfold/kernels";
import { type Plan, STEP } from "@fluxfold/operators";
import { ZERO } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import type { Watch } from "../problem.js";
import type { CompiledSystem } from "../stepping/system.js";
import type { Monitor } from "./monitors.js";

/** Some watches, with one sweep that finds the greatest value of each one's test and allowance. */
class Watches implements Monitor {
  readonly plans: readonly Plan[];
  private readonly done = new Set<Watch>();
  private readonly maxima: Store;
  private readonly tests = new Map<Watch, { readonly store: Store; readonly plan: Plan }>();

  constructor(
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
    private readonly watches: readonly Watch[],
    readonly everyStep: boolean,
  ) {
    const { geometry } = discretisation.lowering;
    const values = watches.flatMap(({ test, allowance = ZERO }) => [test, allowance]);
    this.maxima = geometry.rowStore(values.length);
    const outputs = values.map((value, n) => ({ target: this.maxima.at(n), value, reduce: "max" as const }));
    this.plans = [discretisation.lowering.plan([geometry.kernel({}, [], outputs)])];
  }

  /** The first of the cells that fail a test, if there are too many of them. */
  private placeOf(watch: Watch, allowed: number, time: number): string | undefined {
    const { lowering, runner, grid } = this.discretisation;
    const { geometry } = lowering;
    const store = this.tests.get(watch)?.store ?? geometry.store(0);
    const plan =
      this.tests.get(watch)?.plan ??
      lowering.plan([geometry.kernel({}, [[geometry.read(store, 0), tensors.of(watch.test)]])]);
    this.tests.set(watch, { store, plan });
    runner.run(plan, time);
    const data = runner.read(store, 0);
    const [values] = data.components;
    const failures = Float64Array.of(values.reduce((count, value) => count + Number(value > allowed), 0));
    grid.communicator.reduce("sum", failures);
    return failures[0] > watch.fraction * grid.cells ? data.findAnywhere((cell) => values[cell] > allowed) : undefined;
  }

  forget(): void {
    this.done.clear();
  }

  check(time: number): Diagnostic[] {
    const { discretisation, system, watches, done } = this;
    const [plan] = this.plans;
    if (watches.every((watch) => done.has(watch))) return [];
    system.enter(system.current, time, plan);
    discretisation.runner.machine.view(STEP)[0] = discretisation.relaxation;
    discretisation.run(plan, time);
    const maxima = discretisation.runner.maxima(this.maxima);
    return watches.flatMap((watch, n) => {
      const [worst, allowed] = maxima.subarray(2 * n);
      const place = !done.has(watch) && worst > allowed && this.placeOf(watch, allowed, time);
      if (!place) return [];
      const message = watch.describe(`at t = ${short(time)}, near ${place}`);
      if (watch.stops) throw new FluxfoldError(message, { path: watch.path }, watch.code);
      done.add(watch);
      return [warning(watch.code, message, { path: watch.path })];
    });
  }
}

/** The monitors of a run's watches: one for those that are due at times, and one for those that are due after every step. */
export function watchMonitors(discretisation: Discretisation, system: CompiledSystem): Monitor[] {
  return [false, true].flatMap((everyStep) => {
    const watches = system.dynamics.watches.filter((watch) => Boolean(watch.everyStep) === everyStep);
    return watches.length > 0 ? [new Watches(discretisation, system, watches, everyStep)] : [];
  });
}

// Looks at a run from time to time, for cells in which it cannot be trusted.

import { FluxfoldError, short } from "@fluxfold/errors";
import { tensors } from "@fluxfold/geometry";
import type { Store } from "@fluxfold/kernels";
import { type Plan, STEP } from "@fluxfold/operators";
import { ZERO } from "@fluxfold/symbolic";
import type { Discretisation } from "../discretisation.js";
import type { Watch } from "../problem.js";
import type { CompiledSystem } from "./system.js";

const LONGEST_INTERVAL = 100;

/** Some watches, with one sweep that finds the greatest value of each one's test and allowance. */
class Round {
  readonly plan: Plan;
  private readonly maxima: Store;
  private readonly tests = new Map<Watch, { readonly store: Store; readonly plan: Plan }>();

  constructor(
    private readonly discretisation: Discretisation,
    readonly watches: readonly Watch[],
  ) {
    const { geometry } = discretisation.lowering;
    const values = watches.flatMap(({ test, allowance = ZERO }) => [test, allowance]);
    this.maxima = geometry.rowStore(values.length);
    const outputs = values.map((value, n) => ({ target: this.maxima.at(n), value, reduce: "max" as const }));
    this.plan = discretisation.lowering.plan(outputs.length > 0 ? [geometry.kernel({}, [], outputs)] : []);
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
    return failures[0] > watch.share * grid.cells ? data.findAnywhere((cell) => values[cell] > allowed) : undefined;
  }

  /** The place at which each watch fails, for those that do and are not `done`. */
  alarms(time: number, done: ReadonlySet<Watch>): [Watch, string][] {
    const { discretisation } = this;
    discretisation.run(this.plan, time);
    const maxima = discretisation.runner.maxima(this.maxima);
    return this.watches.flatMap((watch, n): [Watch, string][] => {
      const [worst, allowed] = maxima.subarray(2 * n);
      const place = !done.has(watch) && worst > allowed && this.placeOf(watch, allowed, time);
      return place ? [[watch, place]] : [];
    });
  }
}

export class Watches {
  private readonly constant: Round;
  private readonly occasional: Round;
  private readonly done = new Set<Watch>();
  private due = 0;

  constructor(
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
    watches: readonly Watch[],
  ) {
    const constant = watches.filter(({ everyStep }) => everyStep);
    const occasional = watches.filter(({ everyStep }) => !everyStep);
    this.constant = new Round(discretisation, constant);
    this.occasional = new Round(discretisation, occasional);
  }

  get plans(): Plan[] {
    return [this.constant.plan, this.occasional.plan];
  }

  forget(): void {
    this.due = 0;
    this.done.clear();
  }

  /** Takes the looks that are due, and returns any new warnings. Occasional looks become rarer as the run goes on. */
  look(steps: number, time: number, isLast: boolean): string[] {
    const isDue = steps >= this.due || isLast;
    if (isDue) this.due = steps + Math.min(3 * steps + 1, LONGEST_INTERVAL);
    const rounds = isDue ? [this.occasional, this.constant] : [this.constant];
    return rounds.flatMap((round) => this.warningsOf(round, time));
  }

  private warningsOf(round: Round, time: number): string[] {
    const { discretisation, system, done } = this;
    if (round.watches.every((watch) => done.has(watch))) return [];
    system.enter(system.current, time, round.plan);
    discretisation.runner.machine.view(STEP)[0] = discretisation.relaxation;
    return round.alarms(time, done).map(([watch, place]) => {
      const message = watch.describe(`at t = ${short(time)}, near ${place}`);
      if (watch.stops) throw new FluxfoldError(message, { path: watch.path });
      done.add(watch);
      return message;
    });
  }
}

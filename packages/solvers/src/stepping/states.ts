import type { Balance } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import type { State } from "../steppers/stepper.js";
import type { Register } from "./registers.js";
import { sideNames } from "./sweeps.js";

/** For rates in passing, for the solution of an implicit stage, for a state that is only tried, and for one that is taken to another time. */
type Purpose = "work" | "stage" | "aside" | "moved";

/** The states of a run: the current one, those that steppers work in, and those that are set aside. */
export class States {
  current: Register;
  /** The number of totals in the ledger. */
  private readonly totals: number;
  private readonly spares: Register[] = [];
  private readonly kept: Register[] = [];
  private readonly own: Partial<Record<Purpose, Register>> = {};

  constructor(
    private readonly discretisation: Discretisation,
    private readonly balances: readonly Balance[],
  ) {
    this.totals = balances.reduce((count, balance) => count + balance.totals.length, 0);
    this.current = this.create();
  }

  private create(): Register {
    const { lowering, runner } = this.discretisation;
    const stores = this.balances.map(({ field }) => lowering.storeLike(field));
    for (const store of stores) runner.machine.allocate(store);
    const account = new Float64Array((2 + sideNames(lowering).length) * this.totals);
    return { isState: true, stores, account, time: lowering.grid.chart.time };
  }

  spare(n: number): Register {
    this.spares[n] ??= this.create();
    return this.spares[n];
  }

  /** One that no stepper sees. */
  named(purpose: Purpose): Register {
    this.own[purpose] ??= this.create();
    return this.own[purpose];
  }

  /** Makes a state the current one, and returns the one before, which takes its place. */
  accept(state: State): Register {
    const previous = this.current;
    this.current = state as Register;
    for (const pool of [this.spares, this.kept])
      if (pool.includes(this.current)) pool[pool.indexOf(this.current)] = previous;
    return previous;
  }

  /** Takes a spare state out of the steppers' reach, until another is kept under the same number. */
  keep(state: State, n: number): Register {
    const index = this.spares.indexOf(state as Register);
    if (index >= 0) this.spares[index] = this.kept[n] ?? this.create();
    this.kept[n] = state as Register;
    return this.kept[n];
  }
}

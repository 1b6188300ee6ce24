// Looks during a run at what its functions demand of their arguments: a symmetric, a positive or a regular tensor.
import { FluxfoldError } from "@fluxfold/errors";
import { type Demand, type Plan, TIME_NOW } from "@fluxfold/operators";
import type { Discretisation } from "./discretisation.js";
import type { Problem } from "./problem.js";
import type { CompiledSystem } from "./stepping/system.js";

/** Looks follow the steps 1, 2, 4 and so on, until they are this far apart. */
const LONGEST_INTERVAL = 128;

export class Demands {
  private readonly demands: readonly Demand[];
  private readonly readsSolved: boolean;

  constructor(
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
    private readonly problem: Problem,
  ) {
    const { equations = [], model } = problem;
    const terms = [...equations.map(({ term }) => term), ...(model?.terms ?? [])];
    this.demands = [...new Set(terms.flatMap((term) => term.demands))];
    this.readsSolved = equations.some(
      ({ kind, field }) => kind === "solve" && this.demands.some(({ excess }) => excess.fields.has(field)),
    );
  }

  /** Everything that a look may run. */
  get plans(): Plan[] {
    const terms = this.demands.flatMap(({ excess, allowance }) => (allowance ? [excess, allowance] : [excess]));
    return terms.map((term) => this.discretisation.prepare(term).plan);
  }

  /** Checks the equations and the reported values, in the first state. Later, the latter are checked as they are evaluated. */
  lookAtStart(time: number): void {
    const reported = (this.problem.report ?? []).flatMap((term) => term.demands);
    this.discretisation.check([...new Set([...this.demands, ...reported])], time);
  }

  /** The steps that may be taken before a look is due. */
  stepsToLook(steps: number): number {
    if (this.demands.length === 0) return Number.POSITIVE_INFINITY;
    return Math.min(2 ** Math.ceil(Math.log2(steps + 1)) - steps, LONGEST_INTERVAL - (steps % LONGEST_INTERVAL));
  }

  /** Checks the current state, if a look is due. */
  look(steps: number, time: number, isLast: boolean): void {
    const isDue = isLast || steps % LONGEST_INTERVAL === 0 || Number.isInteger(Math.log2(steps));
    if (!isDue || this.demands.length === 0) return;
    if (this.readsSolved) this.system.enter(this.system.current, time);
    else this.system.settle(this.system.current, time);
    this.discretisation.check(this.demands, time);
  }

  /** Runs `action`. If it fails on a state that breaks a demand, that is given as the cause. */
  explaining<T>(time: number, action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw error instanceof FluxfoldError ? this.causeOf(error, time) : error;
    }
  }

  /** The fields and the clock still point at the stage that failed. An error with a place has advice of its own. */
  private causeOf(error: FluxfoldError, time: number): unknown {
    const { discretisation, demands } = this;
    if (demands.length === 0) return error;
    try {
      discretisation.check(demands, Math.max(time, discretisation.runner.machine.view(TIME_NOW)[0]));
    } catch (breach) {
      if (!(breach instanceof FluxfoldError) || !error.place.path) return breach;
      return new FluxfoldError(`${breach.reason}; ${error.reason}`, breach.place);
    }
    const suspect = demands.find(({ suspicion }) => suspicion);
    if (!suspect || error.place.path) return error;
    return new FluxfoldError(`${error.reason}; or ${suspect.suspicion}`, { path: suspect.path });
  }
}

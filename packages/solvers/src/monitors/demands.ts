// Checks during a run what its functions demand of their arguments: a symmetric, a positive or a regular tensor.

import { type Diagnostic, FluxfoldError } from "@fluxfold/errors";
import type { Demand } from "@fluxfold/forms";
import type { Plan } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import type { Problem } from "../problem.js";
import type { CompiledSystem } from "../stepping/system.js";
import type { Monitor } from "./monitors.js";

export class Demands implements Monitor {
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

  get plans(): Plan[] {
    const terms = this.demands.flatMap(({ excess, allowance }) => (allowance ? [excess, allowance] : [excess]));
    return terms.map((term) => this.discretisation.prepare(term).plan);
  }

  /** Checks the equations and the reported values, in the first state. Later, the latter are checked as they are evaluated. */
  checkAtStart(time: number): void {
    const reported = (this.problem.report ?? []).flatMap((term) => term.demands);
    this.discretisation.check([...new Set([...this.demands, ...reported])], time);
  }

  check(time: number): Diagnostic[] {
    if (this.demands.length === 0) return [];
    if (this.readsSolved) this.system.enter(this.system.current, time);
    this.discretisation.check(this.demands, time);
    return [];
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
    if (demands.length === 0 || error.code === "broken-demand") return error;
    try {
      discretisation.check(demands, Math.max(time, discretisation.runner.time));
    } catch (breach) {
      if (!(breach instanceof FluxfoldError) || !error.place.path) return breach;
      return breach.amended(`${breach.reason}; ${error.reason}`);
    }
    const suspect = demands.find(({ suspicion }) => suspicion);
    if (!suspect || error.place.path) return error;
    return error.amended(`${error.reason}; or ${suspect.suspicion}`, { path: suspect.path });
  }
}

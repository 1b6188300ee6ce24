// The CFL bound: the longest step with which the explicit terms are stable.

import { type Plan, SpectralBound } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import type { CompiledSystem } from "../stepping/system.js";

/** How much faster the flow may become within a step. It keeps the explicit steppers' radius of 1.7 below 2. */
const SLACK = 1.15;

/** Bounds on the eigenvalues of the explicit terms, and of those without operators. */
interface Rates {
  readonly all: number;
  readonly local: number;
}

export class CflBound {
  readonly changesWithState: boolean;
  private readonly bound: SpectralBound<"all" | "local">;
  /** The last two measurements. Where the bounds follow the time, a step asks for those at both of its ends. */
  private recent: {
    readonly version: number;
    readonly revision: number;
    readonly time: number;
    readonly rates: Rates;
  }[] = [];

  constructor(
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
    readonly radius: number,
    /** Turns a bound on the eigenvalues into the one to go by. */
    private readonly check = (bound: number, _time: number): number => bound,
    explicit = system.dynamics.explicit,
  ) {
    const parts = explicit.map((balance) => balance.stiffness());
    this.bound = new SpectralBound(
      discretisation.lowering,
      explicit.map(({ field }) => field),
      { all: parts.map(({ all }) => all), local: parts.map(({ local }) => local) },
    );
    this.changesWithState = [...discretisation.moving].some((store) => this.plan.reads.has(store));
  }

  get plan(): Plan {
    return this.bound.plan;
  }

  /** The bounds at the current state. */
  rates(time: number): Rates {
    const { bound, system, discretisation, recent } = this;
    const known = recent.find(
      (entry) =>
        entry.revision === discretisation.revision &&
        (!this.changesWithState || entry.version === system.version) &&
        (!bound.plan.usesTime || entry.time === time),
    );
    if (known) return known.rates;
    system.enter(system.current, time, bound.plan);
    discretisation.load();
    const { all, local, sides } = bound.measure(discretisation.runner, time);
    const rates = { all: all * sides, local };
    this.recent = [{ version: system.version, revision: discretisation.revision, time, rates }, ...recent.slice(0, 1)];
    return rates;
  }

  /** The largest step that is stable at the current state. */
  stable(time: number): number {
    return this.radius / this.check(this.rates(time).all, time);
  }

  /** The same step, or a shorter one if the formulas of t make it unstable at its end, which is the time `endOf` it. */
  upTo(longest: number, endOf: (dt: number) => number): number {
    let dt = longest;
    while (this.plan.usesTime) {
      const later = this.stable(endOf(dt));
      if (!(dt > SLACK * later)) break;
      dt = Math.max(later, dt / 2);
    }
    return dt;
  }
}

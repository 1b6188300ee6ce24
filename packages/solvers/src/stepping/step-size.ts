import { type Plan, SpectralBound } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import type { CompiledSystem } from "./system.js";

/** How much faster the flow may become within a step. It keeps the explicit steppers' radius of 1.7 below 2. */
const SLACK = 1.15;
/** Where in a step the rates are checked, besides its start. */
const PROBES = [0.382, 1];
/** A change of a field by this fraction of its size does not matter to stability. */
const NEGLIGIBLE = 1e-7;

/** Bounds on the eigenvalues of the explicit terms, and of those without operators. */
export interface Rates {
  readonly all: number;
  readonly local: number;
}

/** Finds the steps with which the explicit terms are stable. */
export class StepSize {
  readonly changesWithState: boolean;
  private readonly bound: SpectralBound<"all" | "local">;
  private last?: { readonly version: number; readonly revision: number; readonly time: number; readonly rates: Rates };

  constructor(
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
    readonly radius: number,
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
    const { bound, system, discretisation, last } = this;
    const isCurrent =
      last?.revision === discretisation.revision && (!this.changesWithState || last.version === system.version);
    if (isCurrent && (!bound.plan.usesTime || last.time === time)) return last.rates;
    system.enter(system.current, time, bound.plan);
    discretisation.load();
    if (bound.plan.reads.has(bound.negligible))
      discretisation.runner.machine.view(bound.negligible).set(system.scales.sizes.map((size) => NEGLIGIBLE * size));
    const { all, local, sides } = bound.measure(discretisation.runner, time);
    this.last = {
      version: system.version,
      revision: discretisation.revision,
      time,
      rates: { all: all * sides, local },
    };
    return this.last.rates;
  }

  /** The largest step that is sure to be stable at the current state. */
  stable(time: number): number {
    return this.radius / this.rates(time).all;
  }

  /** The step to take, up to `longest`. A flow may be still at the start of a step, so later times are tried too. */
  next(time: number, longest: number): number {
    let dt = Math.min(this.stable(time), longest);
    if (!this.plan.usesTime) return dt;
    if (dt === Number.POSITIVE_INFINITY) dt = 1;
    for (;;) {
      const later = Math.min(...PROBES.map((weight) => this.stable(time + weight * dt)));
      if (!(dt > SLACK * later)) return dt;
      dt = Math.max(later, dt / 2);
    }
  }
}

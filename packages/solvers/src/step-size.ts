import { SpectralBound } from "@fluxfold/operators";
import type { CompiledSystem } from "./system.js";
import type { Workspace } from "./workspace.js";

/** Terms without operators, such as reactions, take steps this many times below their stable one, to be accurate. */
const LOCAL_RESOLUTION = 8;
/** How much faster the flow may become within a step. It keeps the explicit steppers' radius of 1.7 below 2. */
const SLACK = 1.15;
/** Where in a step the rates are looked at, besides its start. */
const PROBES = [0.382, 1];

/** Finds steps that the explicit terms allow. */
export class StepSize {
  private readonly bound: SpectralBound;
  private fixed?: { all: number; local: number };

  constructor(
    private readonly workspace: Workspace,
    private readonly system: CompiledSystem,
    private readonly radius: number,
  ) {
    this.bound = new SpectralBound(workspace.lowering, system.dynamics.explicit, [...workspace.moving]);
  }

  get plan(): SpectralBound["plan"] {
    return this.bound.plan;
  }

  private measure(time: number): { all: number; local: number } {
    const { bound, system, workspace } = this;
    if (this.fixed) return this.fixed;
    system.enter(system.current, time, bound.plan);
    workspace.load();
    const found = bound.measure(workspace.runner, time);
    if (!bound.changesWithTime && !bound.changesWithState) this.fixed = found;
    return found;
  }

  /** The largest step that is sure to be stable at the current state. */
  stable(time: number): number {
    return this.radius / this.measure(time).all;
  }

  /** The step to take, up to `longest`. A flow may be still at the start of a step, so later times are tried too. */
  next(time: number, longest: number): number {
    const allowed = (at: number): number => {
      const { all, local } = this.measure(at);
      return this.radius / Math.max(all, LOCAL_RESOLUTION * local);
    };
    let dt = Math.min(allowed(time), longest);
    if (!this.bound.changesWithTime) return dt;
    if (dt === Number.POSITIVE_INFINITY) dt = 1;
    for (;;) {
      const later = Math.min(...PROBES.map((share) => allowed(time + share * dt)));
      if (!(dt > SLACK * later)) return dt;
      dt = Math.max(later, dt / 2);
    }
  }
}

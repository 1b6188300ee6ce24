// Whether merging a run's thin cells would pay, or has done anything.

import { type Diagnostic, hint, short } from "@fluxfold/errors";
import { tensors } from "@fluxfold/geometry";
import { type Balance, depthAxes, Merging } from "@fluxfold/operators";
import { CflBound } from "../control/cfl-bound.js";
import type { Discretisation } from "../discretisation.js";
import type { Problem } from "../problem.js";
import type { March } from "./march.js";
import { obstacleToMerging } from "./merge-option.js";
import type { CompiledSystem } from "./system.js";

/** Merging costs time and some accuracy, which pays from this gain in the step on. */
const LEAST_GAIN = 4;
/** A shorter run has little to gain. */
const LEAST_STEPS = 200;

export class MergeHints {
  private outerSize?: CflBound;

  constructor(
    private readonly problem: Problem,
    private readonly discretisation: Discretisation,
    private readonly system: CompiledSystem,
    private readonly march: March,
  ) {}

  /** The bound on the step from those cells alone that merging leaves as they are. */
  private sizeOfOuterCells(radius: number): CflBound {
    const { discretisation, system } = this;
    const { isAlone } = new Merging(discretisation.grid);
    const outer = (balance: Balance): Balance => {
      const { all, local } = balance.stiffness();
      return { ...balance, stiffness: () => ({ all: tensors.scale(all, isAlone), local }) };
    };
    return new CflBound(discretisation, system, radius, undefined, system.dynamics.explicit.map(outer));
  }

  /** How much longer the outer cells would let the step be, in a finished run whose steps stability has set. */
  private gain(): number {
    const { problem, discretisation, system, march } = this;
    const { time, steps } = march;
    const size = march.controller.cfl;
    if (!size || !march.isFinished || steps < LEAST_STEPS || depthAxes(discretisation.grid).size === 0) return 1;
    if (obstacleToMerging(problem, discretisation.lowering, system.dynamics)) return 1;
    const stable = size.stable(time);
    const meanStep = (time - (problem.time?.start ?? 0)) / steps;
    if (!(stable < LEAST_GAIN * meanStep)) return 1;
    this.outerSize ??= this.sizeOfOuterCells(size.radius);
    return Math.min(this.outerSize.stable(time) / stable, steps);
  }

  /** All processes must ask. */
  list(): Diagnostic[] {
    const { grid, lowering } = this.discretisation;
    if (lowering.scheme.merging) return [];
    if (this.problem.scheme?.merge) {
      const hasThinCells = depthAxes(grid).size > 0;
      const cause = hasThinCells ? "no explicit term limits the step" : "the grid has no cells round an axis or a pole";
      return [hint("merge-has-no-effect", `merge changes nothing here: ${cause}`)];
    }
    const gain = this.gain();
    if (!(gain >= LEAST_GAIN)) return [];
    const cause = `the thin cells round an axis or a pole make the steps up to ${short(Number(gain.toPrecision(2)))} times shorter than the outer cells need`;
    return [hint("merge-would-help", `${cause}; scheme: {merge: true} would lengthen them`)];
  }
}

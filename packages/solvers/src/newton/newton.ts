// Solves g(x) = 0 in the fields' own stores.

import { short, warning } from "@fluxfold/errors";
import { DEFERRAL, DEFERRALS } from "@fluxfold/operators";
import type { Jacobian } from "../linear/jacobian.js";
import { LinearSolve } from "../linear/linear-solve.js";
import type { Attempt } from "./attempt.js";
import { DefectCorrection } from "./defect-correction.js";
import { Iteration } from "./iteration.js";
import { Refinement } from "./refinement.js";
import { NoConvergence, Residual } from "./residual.js";

/** With a limiter: the last correction at which a solve is over, that which draws no warning, and that which is a failure. */
const SETTLED = 1e-11;
const HARMLESS = 1e-6;
const UNSETTLED = 1e-3;

export class Newton {
  readonly linear: LinearSolve;
  readonly residual: Residual;
  readonly iteration: Iteration;
  private readonly refinement: Refinement;
  private correction?: DefectCorrection;

  constructor(private readonly jacobian: Jacobian) {
    this.linear = new LinearSolve(jacobian);
    this.residual = new Residual(jacobian);
    this.refinement = new Refinement(this.residual, this.linear);
    this.iteration = new Iteration(this.residual, this.linear);
  }

  private get isLimited(): boolean {
    return this.jacobian.plan.reads.has(DEFERRAL);
  }

  /** Runs an action with the limiters deferred. */
  deferring<T>(deferral: keyof typeof DEFERRALS, action: () => T): T {
    const { machine } = this.jacobian.discretisation.runner;
    machine.view(DEFERRAL).set(DEFERRALS[deferral]);
    try {
      return action();
    } finally {
      machine.view(DEFERRAL).set(DEFERRALS.none);
    }
  }

  /** Solves by first-order upwinding, in the way of `solver`, and then brings the limited slopes in. */
  private withoutKinks(solver: () => boolean): boolean {
    const { jacobian, residual, linear } = this;
    if (!this.isLimited) return solver();
    if (!this.deferring("upwind", solver)) return false;
    const { tolerance, warnings } = jacobian.discretisation;
    this.correction ??= new DefectCorrection(residual, linear);
    const { correction } = this;
    const error = this.deferring("deferred", () => correction.run(Math.max(tolerance, SETTLED)));
    if (error > Math.max(tolerance, HARMLESS) && error < UNSETTLED) {
      const cause = `the limiter keeps ${residual.label} from settling, so the solution is uncertain by about ${short(10 * error, 1)} of its size`;
      warnings.add(warning("unsettled-limiter", `${cause}; the reconstructions van-leer and centered are smoother`));
    }
    if (error < UNSETTLED) return true;
    const cause = `first-order upwinding solves for ${residual.label}, but the limiter keeps it from settling ${residual.worstPlace()}`;
    throw new NoConvergence(`${cause}; try the reconstruction van-leer, minmod or centered`);
  }

  /** Follows the equations in time from the first guess, and so to a stable solution, where a disturbance has a `growth` rate. */
  march(growth: number): boolean {
    const { iteration } = this;
    return this.withoutKinks(() => {
      iteration.restart();
      return iteration.march(growth);
    });
  }

  private solveNonlinear(attempt: Attempt): boolean {
    const { iteration, isLimited } = this;
    iteration.begin(attempt);
    if (!(isLimited && attempt.isCold) && iteration.newton(attempt)) return true;
    if (attempt.givesUp) return false;
    return this.withoutKinks(() => {
      if (isLimited) iteration.restart();
      if (isLimited && iteration.newton({})) return true;
      iteration.restart();
      return iteration.march();
    });
  }

  solve(attempt: Attempt): void {
    const { jacobian, iteration, residual } = this;
    jacobian.discretisation.statistics.count++;
    if (jacobian.isLinear) this.refinement.solve(attempt);
    else if (!this.solveNonlinear(attempt)) {
      const left = `the residual ends at ${short(iteration.progress, 2)} times the first, and is largest ${residual.worstPlace()}`;
      throw new NoConvergence(`Newton's method did not converge for ${residual.label}: ${left}`);
    }
  }
}

import type { Balance, Plan } from "@fluxfold/operators";
import { LinearSolver } from "./linear/solver.js";
import { addScaled, rescaled, type SparseMatrix } from "./linear/sparse.js";
import { LinearisedSweep } from "./linearised.js";
import type { Register } from "./registers.js";
import type { Workspace } from "./workspace.js";

/** Solves u = from + weight g(u) for linear rates g. The factors are kept for as long as the matrix stays the same. */
export class ImplicitSolver {
  private readonly sweep: LinearisedSweep;
  private matrix?: SparseMatrix;
  private readonly solvers = new Map<number, LinearSolver>();

  constructor(
    private readonly workspace: Workspace,
    balances: readonly Balance[],
  ) {
    workspace.needOneProcess("an implicit stepper");
    this.sweep = new LinearisedSweep(
      workspace,
      balances.map(({ field }) => field),
      balances.map(({ rate }) => rate),
    );
  }

  get plan(): Plan {
    return this.sweep.plan;
  }

  /** The fields must be pointed at `from`. */
  solve(out: Register, from: Register, time: number, weight: number): void {
    const { sweep, solvers } = this;
    const { grid, tolerance, statistics } = this.workspace;
    const rate = sweep.evaluate(time);
    if (!this.matrix || sweep.matrixChanges) {
      this.matrix = sweep.matrix();
      solvers.clear();
    }
    const solver =
      solvers.get(weight) ??
      new LinearSolver(
        rescaled(
          this.matrix,
          () => -weight,
          () => 1,
        ),
        grid,
        tolerance,
        statistics,
      );
    // The usual step and one that is cut short to meet an output time take turns, so the last two are kept.
    solvers.delete(weight);
    for (const old of [...solvers.keys()].slice(0, -1)) solvers.delete(old);
    solvers.set(weight, solver);
    const state = sweep.read(from.stores);
    addScaled(state, weight, solver.solve(rate));
    sweep.write(out.stores, state);
  }
}

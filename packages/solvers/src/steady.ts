import { FluxfoldError, within } from "@fluxfold/errors";
import type { Store } from "@fluxfold/kernels";
import { nonlinearPart, type Plan } from "@fluxfold/operators";
import { GAIN, LinearisedSweep } from "./linearised.js";
import type { Equation } from "./problem.js";
import { SteadySolver } from "./steady-solver.js";
import type { Workspace } from "./workspace.js";

/** Groups the equations that need each other, and puts each group after those that it needs. */
function inOrder(equations: readonly Equation[]): Equation[][] {
  const needs = equations.map((equation) => {
    const reached = new Set([equation]);
    for (const { term } of reached) for (const other of equations) if (term.fields.has(other.field)) reached.add(other);
    return reached;
  });
  const groups = equations.map((equation, i) =>
    equations.filter((other, j) => needs[i].has(other) && needs[j].has(equation)),
  );
  return groups
    .map((group, i) => ({ group, i }))
    .filter(({ group, i }) => group[0] === equations[i])
    .sort((a, b) => needs[a.i].size - needs[b.i].size)
    .map(({ group }) => group);
}

/** Linear equations that are solved together. */
export class SteadyProblem {
  readonly stores: Store[];
  private readonly sweep: LinearisedSweep;
  private readonly label: string;
  private solver?: SteadySolver;
  private isSolved = false;

  static all(workspace: Workspace, equations: readonly Equation[]): SteadyProblem[] {
    return inOrder(equations).map((group) => within(group[0].path, () => new SteadyProblem(workspace, group)));
  }

  private constructor(
    private readonly workspace: Workspace,
    private readonly equations: readonly Equation[],
  ) {
    const { lowering } = workspace;
    const fields = equations.map((equation) => equation.field);
    this.label = fields.map((field) => field.name).join(" and ");
    workspace.needOneProcess(`solve (for ${this.label})`);
    for (const { field, term, path } of equations) {
      const offender = nonlinearPart(term, fields, lowering.scheme);
      if (offender)
        throw new FluxfoldError(`solve takes linear equations, and ${offender} is not linear in ${this.label}`, {
          path,
        });
      if (!term.fields.has(field))
        throw new FluxfoldError(`the equation for ${field.name} does not hold ${field.name}`, { path });
    }
    this.stores = fields.map((field) => lowering.holder(field).store);
    this.sweep = new LinearisedSweep(
      workspace,
      fields,
      equations.map(({ field }) => lowering.atCells(lowering.forms.equation(field))),
    );
  }

  get plan(): Plan {
    return this.sweep.plan;
  }

  /** Brings the fields up to date. It starts from zero each time, so the result does not depend on the past. */
  refresh(time: number): void {
    const { sweep, workspace } = this;
    if (this.isSolved && !workspace.changes(sweep.plan, this.stores)) return;
    within(this.equations[0].path, () => {
      for (const store of this.stores) workspace.runner.machine.view(store).fill(0);
      const offset = sweep.evaluate(time);
      const bad = offset.findIndex((entry) => !Number.isFinite(entry));
      if (bad >= 0)
        throw new FluxfoldError(
          `the equation for ${this.label} is not finite at ${workspace.grid.chart.describePoint(workspace.grid.centre(bad % workspace.grid.cells))}`,
        );
      const product = (x: Float64Array): Float64Array => {
        sweep.write(
          this.stores,
          x.map((entry) => GAIN * entry),
        );
        return sweep.evaluate(time).map((entry, i) => (entry - offset[i]) / GAIN);
      };
      if (!this.solver || sweep.matrixChanges) {
        const fields = this.equations.map(({ field }) => field);
        this.solver = new SteadySolver(workspace, this.label, fields, sweep.matrix(), product);
      }
      const right = offset.map((entry) => -entry);
      sweep.write(this.stores, this.solver.solve(right, product));
    });
    this.isSolved = true;
  }
}

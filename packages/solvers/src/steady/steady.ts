import { FluxfoldError, within } from "@fluxfold/errors";
import type { Store } from "@fluxfold/kernels";
import { type Field, nonlinearPart, type Plan } from "@fluxfold/operators";
import type { Discretisation } from "../discretisation.js";
import type { SparseMatrix } from "../linear/sparse.js";
import { GAIN, LinearisedSweep } from "../linearised.js";
import type { Equation } from "../problem.js";
import { findZigzag } from "../zigzag.js";
import { integral } from "./null-space.js";
import { SteadySolver } from "./steady-solver.js";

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
  private largestData = 0;

  static all(discretisation: Discretisation, equations: readonly Equation[]): SteadyProblem[] {
    return inOrder(equations.filter(({ kind }) => kind === "solve")).map((group) =>
      within(group[0].path, () => new SteadyProblem(discretisation, group)),
    );
  }

  private constructor(
    private readonly discretisation: Discretisation,
    private readonly equations: readonly Equation[],
  ) {
    const { lowering } = discretisation;
    const fields = equations.map((equation) => equation.field);
    this.label = fields.map((field) => field.name).join(" and ");
    discretisation.needOneProcess(`solve (for ${this.label})`);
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
      discretisation,
      fields,
      equations.map(({ field }) => lowering.atCells(lowering.forms.equation(field))),
    );
  }

  get plan(): Plan {
    return this.sweep.plan;
  }

  /** A centred flux that outweighs the diffusion over a cell couples it to its two neighbours with opposite signs. */
  private warnOfRinging({ starts, columns, values }: SparseMatrix): void {
    const { grid, runner, warnings } = this.discretisation;
    let first = 0;
    for (const [f, { field }] of this.equations.entries()) {
      const zigzag = findZigzag(runner.read(this.stores[f], field.rank), 2, 1e-3);
      const row = first + (zigzag?.cell ?? 0);
      first += field.components.length * grid.cells;
      if (!zigzag) continue;
      const step = grid.resolved.filter((a) => a > zigzag.axis).reduce((cells, a) => cells * grid.axes[a].cells, 1);
      const entry = (column: number): number =>
        values[starts[row] + columns.subarray(starts[row], starts[row + 1]).indexOf(column)];
      const holds = (column: number): boolean => columns.subarray(starts[row], starts[row + 1]).includes(column);
      if (!holds(row - step) || !holds(row + step) || !(entry(row - step) * entry(row + step) < 0)) continue;
      const place = grid.chart.describePoint(grid.centre(zigzag.cell));
      const cause = `${field.name} oscillates from cell to cell near ${place}: a centred flux rings where the cell Peclet number is above 2`;
      warnings.add(`${cause}; use more cells there, or transport with the reconstruction upwind`);
    }
  }

  /** Brings the fields up to date. It starts from zero each time, so the result does not depend on the past. */
  refresh(time: number): void {
    const { sweep, discretisation } = this;
    if (this.isSolved && !discretisation.changes(sweep.plan, this.stores)) return;
    within(this.equations[0].path, () => {
      for (const store of this.stores) discretisation.runner.machine.view(store).fill(0);
      const offset = sweep.evaluate(time);
      const bad = offset.findIndex((entry) => !Number.isFinite(entry));
      if (bad >= 0)
        throw new FluxfoldError(
          `the equation for ${this.label} is not finite at ${discretisation.grid.chart.describePoint(discretisation.grid.centre(bad % discretisation.grid.cells))}`,
        );
      const product = (x: Float64Array): Float64Array => {
        sweep.write(
          this.stores,
          x.map((entry) => GAIN * entry),
        );
        return sweep.evaluate(time).map((entry, i) => (entry - offset[i]) / GAIN);
      };
      const fields = this.equations.map(({ field }) => field);
      const matrix = !this.solver || sweep.matrixChanges ? sweep.matrix() : undefined;
      if (matrix) this.solver = new SteadySolver(discretisation, this.label, fields, matrix, product);
      const right = offset.map((entry) => -entry);
      const hasRoughData = this.equations.some(({ term }) =>
        [...term.fields].some((field) => !fields.includes(field as Field)),
      );
      this.largestData = Math.max(this.largestData, integral(discretisation.grid, right, Math.abs));
      sweep.write(this.stores, (this.solver as SteadySolver).solve(right, product, hasRoughData, this.largestData));
      if (!this.isSolved) this.warnOfRinging(matrix as SparseMatrix);
    });
    this.isSolved = true;
  }
}

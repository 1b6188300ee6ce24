import { FluxfoldError, short, within } from "@fluxfold/errors";
import type { Store } from "@fluxfold/kernels";
import { CellData, type Grid } from "@fluxfold/mesh";
import { cartesianTotals, type Field, nonlinearPart, type Plan } from "@fluxfold/operators";
import { LinearSolver } from "./linear/solver.js";
import { addScaled, diagonalOf, multiply, rescaled, rowSizes, type SparseMatrix } from "./linear/sparse.js";
import { LinearisedSweep } from "./linearised.js";
import type { Equation } from "./problem.js";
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

/** How far the sum of some data may be from their integral: a share that falls as 1/n^2, and half of every jump. */
function truncationOf(grid: Grid, data: Float64Array): number {
  const { volumes, cells, shape } = grid;
  const counts = shape.slice(grid.chart.panels > 1 ? 1 : 0);
  const strides = counts.map((_, a) => counts.slice(a + 1).reduce((product, n) => product * n, 1));
  const share = Math.min(2 / Math.min(...counts.filter((n) => n > 1)) ** 2, 0.1);
  return data.reduce((total, value, i) => {
    // Cells next to a boundary hold its flux, which is no roughness of the data.
    const isInner = counts.every(
      (n, a) => n < 5 || Math.abs((Math.floor(i / strides[a]) % n) - (n - 1) / 2) < (n - 1) / 2 - grid.order + 1,
    );
    const bends = isInner
      ? strides.reduce(
          (sum, step, a) => sum + (counts[a] < 5 ? 0 : Math.abs(data[i - step] - 2 * value + data[i + step]) / 4),
          0,
        )
      : 0;
    return total + volumes[i % cells] * (share * Math.abs(value) + (bends || 0));
  }, 0);
}

/** A uniform field that the matrix does not see, with the entry that is held at zero in its place. */
interface Freedom {
  readonly mode: Float64Array;
  readonly pin: number;
}

/** Linear equations that are solved together. */
export class SteadyProblem {
  readonly stores: Store[];
  private readonly sweep: LinearisedSweep;
  private readonly label: string;
  private solver?: (right: Float64Array) => Float64Array;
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
      equations.map(({ term }) => lowering.atCells(term)),
    );
  }

  get plan(): Plan {
    return this.sweep.plan;
  }

  private freedoms(matrix: SparseMatrix): Freedom[] {
    const { grid } = this.workspace;
    const sizes = rowSizes(matrix);
    const cell = grid.volumes.reduce((best, volume, i) => (volume > grid.volumes[best] ? i : best), 0);
    const candidates = (field: Field, start: number): { mode: Float64Array; entries: number[] }[] =>
      cartesianTotals(grid, field.rank).map(([, weight]) => {
        const mode = new Float64Array(matrix.rows);
        for (const [c, values] of CellData.sample(grid, weight).components.entries())
          mode.set(values, start + c * grid.cells);
        return { mode, entries: field.components.map((_, c) => start + c * grid.cells + cell) };
      });
    const found: (Freedom & { reduced: Float64Array })[] = [];
    let start = 0;
    for (const { field } of this.equations) {
      for (const { mode, entries } of candidates(field, start)) {
        if (multiply(matrix, mode).some((image, i) => Math.abs(image) > 1e-13 * sizes[i])) continue;
        const reduced = mode.slice();
        for (const earlier of found)
          addScaled(reduced, -reduced[earlier.pin] / earlier.reduced[earlier.pin], earlier.reduced);
        found.push({
          mode,
          reduced,
          pin: entries.reduce((best, i) => (Math.abs(reduced[i]) > Math.abs(reduced[best]) ? i : best)),
        });
      }
      start += field.components.length * grid.cells;
    }
    return found;
  }

  /**
   * Where the solution is fixed only up to uniform fields, one entry for each is tied down. The uniform source that
   * leaves those ties slack is the data's imbalance: it is taken off if it is of truncation size, and refused if not.
   */
  private solverFor(matrix: SparseMatrix): (right: Float64Array) => Float64Array {
    const { grid, tolerance, statistics } = this.workspace;
    const freedoms = this.freedoms(matrix);
    const sizes = rowSizes(matrix);
    const diagonal = diagonalOf(matrix);
    const ties = new Map(freedoms.map(({ pin }) => [pin, diagonal[pin] || sizes[pin] || 1]));
    const solver = new LinearSolver(
      ties.size === 0
        ? matrix
        : rescaled(
            matrix,
            () => 1,
            (row) => ties.get(row) ?? 0,
          ),
      grid,
      tolerance,
      statistics,
    );
    const responses: { source: Float64Array; response: Float64Array; pin: number }[] = [];
    const slacken = (x: Float64Array, source: Float64Array): void => {
      for (const earlier of responses) {
        const share = x[earlier.pin] / earlier.response[earlier.pin];
        addScaled(x, -share, earlier.response);
        addScaled(source, -share, earlier.source);
      }
    };
    for (const { mode, pin } of freedoms) {
      const [source, response] = [mode.slice(), solver.solve(mode)];
      slacken(response, source);
      responses.push({ source, response, pin });
    }
    const integral = (entry: (i: number) => number): number =>
      sizes.reduce((sum, _, i) => sum + grid.volumes[i % grid.cells] * entry(i), 0);
    return (right) => {
      const x = solver.solve(right);
      if (freedoms.length === 0) return x;
      const removed = new Float64Array(x.length);
      slacken(x, removed);
      const [imbalance, size] = [integral((i) => Math.abs(removed[i])), integral((i) => Math.abs(right[i]))];
      if (imbalance > truncationOf(grid, right)) {
        const cause = `nothing fixes the level of ${this.label}, so its sources and boundary fluxes must cancel`;
        throw new FluxfoldError(
          `no solution: ${cause}, but they leave an imbalance of ${short(imbalance)} (${short((100 * imbalance) / size, 3)}% of their size)`,
        );
      }
      for (const { mode } of freedoms)
        addScaled(x, -integral((i) => mode[i] * x[i]) / integral((i) => mode[i] ** 2), mode);
      return x;
    };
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
      if (!this.solver || sweep.matrixChanges) this.solver = this.solverFor(sweep.matrix());
      sweep.write(this.stores, this.solver(offset.map((entry) => -entry)));
    });
    this.isSolved = true;
  }
}

// The solver of a steady problem, whose solution may be fixed only up to uniform fields.
import { FluxfoldError, short } from "@fluxfold/errors";
import { CellData, type Grid } from "@fluxfold/mesh";
import { cartesianTotals, type Field } from "@fluxfold/operators";
import { LinearSolver } from "./linear/solver.js";
import { addScaled, diagonalOf, largest, multiply, rescaled, rowSizes, type SparseMatrix } from "./linear/sparse.js";
import type { Workspace } from "./workspace.js";

/** A x by the kernels. They take differences first, so they lose fewer digits than the matrix does. */
type Product = (x: Float64Array) => Float64Array;

/** An error below this share of the solution, or below the solver's tolerance, is not worth another solve. */
const HARMLESS = 1e-9;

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

function integral({ volumes, cells }: Grid, values: Float64Array, entry: (value: number, i: number) => number): number {
  return values.reduce((sum, value, i) => sum + volumes[i % cells] * entry(value, i), 0);
}

/** A uniform field that the equations do not see, with the entry that is held at zero in its place. */
interface Freedom {
  readonly mode: Float64Array;
  readonly pin: number;
}

function freedomsOf(grid: Grid, fields: readonly Field[], matrix: SparseMatrix, product: Product): Freedom[] {
  const sizes = rowSizes(matrix);
  const isFree = (mode: Float64Array): boolean => {
    if (multiply(matrix, mode).some((image, i) => Math.abs(image) > 1e-13 * sizes[i])) return false;
    // A term may be weak enough to hide in the matrix's round-off. Unlike round-off, it has one sign.
    const work = product(mode).map((image, i) => image * mode[i]);
    const isScalar = mode.every((entry) => entry === 0 || entry === 1);
    return !isScalar || Math.abs(integral(grid, work, (value) => value)) <= 0.99 * integral(grid, work, Math.abs);
  };
  const cell = grid.volumes.reduce((best, volume, i) => (volume > grid.volumes[best] ? i : best), 0);
  const found: (Freedom & { reduced: Float64Array })[] = [];
  let start = 0;
  for (const field of fields) {
    const entries = field.components.map((_, c) => start + c * grid.cells + cell);
    for (const [, weight] of cartesianTotals(grid, field.rank)) {
      const mode = new Float64Array(matrix.rows);
      for (const [c, values] of CellData.sample(grid, weight).components.entries())
        mode.set(values, start + c * grid.cells);
      if (!isFree(mode)) continue;
      const reduced = mode.slice();
      for (const earlier of found)
        addScaled(reduced, -reduced[earlier.pin] / earlier.reduced[earlier.pin], earlier.reduced);
      const pin = entries.reduce((best, i) => (Math.abs(reduced[i]) > Math.abs(reduced[best]) ? i : best));
      found.push({ mode, reduced, pin });
    }
    start += field.components.length * grid.cells;
  }
  return found;
}

/**
 * Where the solution is fixed only up to uniform fields, one entry for each is tied down. The uniform source that
 * leaves those ties slack is the data's imbalance: it is taken off if it is of truncation size, and refused if not.
 */
export class SteadySolver {
  private readonly solver: LinearSolver;
  private readonly freedoms: readonly Freedom[];
  private readonly responses: { source: Float64Array; response: Float64Array; pin: number }[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly label: string,
    fields: readonly Field[],
    matrix: SparseMatrix,
    product: Product,
  ) {
    const { grid, tolerance, statistics } = workspace;
    this.freedoms = freedomsOf(grid, fields, matrix, product);
    const [sizes, diagonal] = this.freedoms.length > 0 ? [rowSizes(matrix), diagonalOf(matrix)] : [[], []];
    const ties = new Map(this.freedoms.map(({ pin }) => [pin, diagonal[pin] || sizes[pin] || 1]));
    const tied = (): SparseMatrix =>
      rescaled(
        matrix,
        () => 1,
        (row) => ties.get(row) ?? 0,
      );
    this.solver = new LinearSolver(ties.size === 0 ? matrix : tied(), grid, tolerance, statistics);
    for (const { mode, pin } of this.freedoms) {
      const source = mode.slice();
      this.responses.push({ response: this.solveSlack(mode, source), source, pin });
    }
  }

  /** The solution for `right` plus the uniform source that leaves the ties slack, which is added to `source`. */
  private solveSlack(right: Float64Array, source: Float64Array): Float64Array {
    const x = this.solver.solve(right);
    for (const earlier of this.responses) {
      const share = x[earlier.pin] / earlier.response[earlier.pin];
      addScaled(x, -share, earlier.response);
      addScaled(source, -share, earlier.source);
    }
    return x;
  }

  /** The matrix rounds away a weak coupling beside a strong one, as along a thin sheet. So the kernels have the last word. */
  private refine(x: Float64Array, right: Float64Array, source: Float64Array, product: Product): void {
    const takenOff = this.freedoms.length > 0 ? this.solver.estimate(source) : 0;
    const isHarmless = (error: number): boolean =>
      error <= Math.max(HARMLESS, this.workspace.tolerance) * (largest(x) + takenOff);
    for (let before = Number.POSITIVE_INFINITY; ; ) {
      const residual = product(x).map((image, i) => right[i] + source[i] - image);
      if (isHarmless(this.solver.estimate(residual))) return;
      const correction = this.solveSlack(residual, source);
      const error = largest(correction);
      if (!(error < 0.7 * before)) {
        const cause = `the equation for ${this.label} is too near singular for double precision`;
        throw new FluxfoldError(`${cause}: its error stays at ${short(error / largest(x), 2)} of the solution`);
      }
      addScaled(x, 1, correction);
      if (isHarmless(error)) return;
      before = error;
    }
  }

  solve(right: Float64Array, product: Product): Float64Array {
    const { grid } = this.workspace;
    const source = new Float64Array(right.length);
    const x = this.solveSlack(right, source);
    this.refine(x, right, source, product);
    if (this.freedoms.length === 0) return x;
    const [imbalance, size] = [source, right].map((values) => integral(grid, values, Math.abs));
    if (imbalance > truncationOf(grid, right)) {
      const cause = `nothing fixes the level of ${this.label}, so its sources and boundary fluxes must cancel`;
      throw new FluxfoldError(
        `no solution: ${cause}, but they leave an imbalance of ${short(imbalance)} (${short((100 * imbalance) / size, 3)}% of their size)`,
      );
    }
    for (const { mode } of this.freedoms) {
      const level = integral(grid, mode, (value, i) => value * x[i]) / integral(grid, mode, (value) => value ** 2);
      addScaled(x, -level, mode);
    }
    return x;
  }
}

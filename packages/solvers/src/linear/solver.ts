import { FluxfoldError, short } from "@fluxfold/errors";
import type { Grid } from "@fluxfold/mesh";
import { randomNumbers } from "@fluxfold/operators";
import { BandedSolver } from "./banded.js";
import { conjugateGradients, type KrylovSystem, minimalResiduals, weightedNorm } from "./krylov.js";
import { multigrid, type Preconditioner } from "./multigrid.js";
import { addScaled, diagonalOf, dot, largest, multiply, rescaled, rowSizes, type SparseMatrix } from "./sparse.js";

/** What the linear solves of a run have taken. */
export interface SolveStatistics {
  count: number;
  /** The most iterations of any one solve; 0 for a direct one. */
  iterations: number;
  method: string;
}

export const DEFAULT_TOLERANCE = 1e-12;
const MOST_ITERATIONS = 1500;
/** The largest banded factorisation to fall back on: its operations, and its entries. */
const [DIRECT_WORK, DIRECT_SIZE] = [3e10, 2e8];

function isSymmetric(matrix: SparseMatrix): boolean {
  const [p, q] = [1, 2].map((seed) =>
    new Float64Array(matrix.rows).map((_, i) => i).map(randomNumbers({ seed, range: [-1, 1] })),
  );
  const [image, other] = [multiply(matrix, p), multiply(matrix, q)];
  return Math.abs(dot(q, image) - dot(p, other)) < 1e-11 * Math.sqrt(dot(image, image));
}

/** Solves A x = b for many right sides. The unknowns come in runs of one for each cell. */
export class LinearSolver {
  private readonly matrix: SparseMatrix;
  /** Rows are multiplied by the volume, which makes a divergence symmetric, and by a sign that makes them positive. */
  private readonly scales: Float64Array;
  private readonly weights: Float64Array;
  private direct?: Preconditioner;
  private iterative?: KrylovSystem;
  private usesGradients = false;

  constructor(
    matrix: SparseMatrix,
    private readonly grid: Grid,
    private readonly tolerance: number,
    private readonly statistics: SolveStatistics,
  ) {
    const [{ volumes, cells }, diagonal] = [grid, diagonalOf(matrix)];
    if (!matrix.values.every(Number.isFinite)) throw new FluxfoldError("a coefficient of the equation is not finite");
    const signs = Array.from({ length: matrix.rows / cells }, (_, run) =>
      Math.sign(diagonal.subarray(run * cells, (run + 1) * cells).reduce((sum, entry) => sum + Math.sign(entry), 0.5)),
    );
    this.scales = diagonal.map((_, i) => signs[Math.floor(i / cells)] * volumes[i % cells]);
    this.matrix = rescaled(matrix, (i) => this.scales[i]);
    this.weights = rowSizes(this.matrix).map((size) => 1 / size);
    if (!this.weights.every(Number.isFinite))
      throw new FluxfoldError("the equation has no unique solution: in some cells it does not hold the unknown");
    if (grid.resolved.length === 1) this.factorise(new BandedSolver(this.matrix));
    else {
      this.iterative = { matrix: this.matrix, weights: this.weights, precondition: multigrid(this.matrix, cells) };
      this.usesGradients = isSymmetric(this.matrix);
    }
  }

  private factorise(banded: BandedSolver): void {
    if (!banded.factorise())
      throw new FluxfoldError(
        "the equation has no solution, or no unique one: its matrix is singular to double precision",
      );
    this.direct = (right, out) => banded.solve(right, out);
  }

  private residual(right: Float64Array, x: Float64Array): Float64Array {
    return multiply(this.matrix, x).map((image, i) => right[i] - image);
  }

  /** Returns the relative residual that it got stuck at, if it did. */
  private iterate(system: KrylovSystem, right: Float64Array, x: Float64Array): number | undefined {
    const size = weightedNorm(right, this.weights);
    // No residual is smaller than the rounding of A x, and one cycle shows how large x will be.
    const estimate = new Float64Array(x.length);
    system.precondition(right, estimate);
    const goal = 0.5 * this.tolerance * size + Math.min(1e-16 * Math.sqrt(dot(estimate, estimate)), 1e-7 * size);
    let usesGradients = this.usesGradients;
    for (let iterations = 0, before = Number.POSITIVE_INFINITY; ; ) {
      const residual = this.residual(right, x);
      const now = weightedNorm(residual, this.weights);

      if (now <= this.tolerance * size + Math.min(8e-16 * Math.sqrt(dot(x, x)), 1e-6 * size)) {
        this.statistics.iterations = Math.max(this.statistics.iterations, iterations);
        this.statistics.method = `${usesGradients ? "conjugate gradients" : "GMRES"} with multigrid`;
        return undefined;
      }
      if (iterations >= MOST_ITERATIONS || (!usesGradients && !(now < 0.7 * before))) return now / size;
      // A run of conjugate gradients that gains little has met a matrix that is not positive.
      if (usesGradients && !(now < 1e-3 * before)) usesGradients = false;
      iterations += (usesGradients ? conjugateGradients : minimalResiduals)(system, x, residual, goal);
      before = now;
    }
  }

  /** About how large the solution for a right side is, at a small share of a solve's cost. */
  estimate(right: Float64Array): number {
    const x = new Float64Array(right.length);
    (this.direct ?? this.iterative?.precondition)?.(
      right.map((entry, i) => entry * this.scales[i]),
      x,
    );
    return largest(x);
  }

  solve(unscaled: Float64Array): Float64Array {
    // Bringing the right side to unit size keeps sums of squares in range, whatever the units.
    const scaled = unscaled.map((entry, i) => entry * this.scales[i]);
    const unit = scaled.reduce((most, entry, i) => Math.max(most, Math.abs(entry * this.weights[i])), 0);
    const x = new Float64Array(scaled.length);
    this.statistics.count++;
    if (unit === 0) return x;
    if (!Number.isFinite(unit)) return x.fill(Number.NaN);
    const right = scaled.map((entry) => entry / unit);
    const stuck = this.direct || !this.iterative ? undefined : this.iterate(this.iterative, right, x);
    if (stuck !== undefined) {
      const banded = new BandedSolver(this.matrix);
      if (x.length * banded.bandwidth ** 2 > DIRECT_WORK || 3 * x.length * banded.bandwidth > DIRECT_SIZE) {
        throw new FluxfoldError(
          `the solve did not converge on ${this.grid.cells} cells: its relative residual stays at ${short(stuck, 2)}, above the tolerance ${this.tolerance}`,
        );
      }
      this.factorise(banded);
    }
    if (this.direct) {
      const correction = new Float64Array(x.length);
      this.direct(right, x);
      this.direct(this.residual(right, x), correction);
      addScaled(x, 1, correction);
      this.statistics.method = "banded elimination";
    }
    return x.map((entry) => entry * unit);
  }
}

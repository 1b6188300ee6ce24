import type { Preconditioner } from "./multigrid.js";
import { addScaled, dot, multiply, type SparseMatrix } from "./sparse.js";

/** A system whose residuals are measured after multiplying each row by its entry of `weights`. */
export interface KrylovSystem {
  readonly matrix: SparseMatrix;
  readonly precondition: Preconditioner;
  readonly weights: Float64Array;
}

/** Improves `x`, whose residual is given and is overwritten, until that falls to `goal`. Returns the iterations taken. */
export type Krylov = (system: KrylovSystem, x: Float64Array, residual: Float64Array, goal: number) => number;

export function weightedNorm(vector: Float64Array, weights: Float64Array): number {
  let total = 0;
  for (let i = 0; i < vector.length; i++) total += (vector[i] * weights[i]) ** 2;
  return Math.sqrt(total);
}

const LONGEST_RUN = 300;
const RESTART = 50;

/** Conjugate gradients, for a symmetric positive matrix. It stops early if the matrix turns out not to be positive. */
export const conjugateGradients: Krylov = ({ matrix, precondition, weights }, x, residual, goal) => {
  const [direction, work] = [new Float64Array(x.length), new Float64Array(x.length)];
  let iterations = 0;
  for (let before = 1; iterations < LONGEST_RUN && weightedNorm(residual, weights) > goal; iterations++) {
    precondition(residual, work);
    const now = dot(residual, work);
    for (let i = 0, keep = now / before; i < x.length; i++) direction[i] = work[i] + keep * direction[i];
    const curvature = dot(direction, multiply(matrix, direction, work));
    if (!(curvature > 0)) break;
    addScaled(x, now / curvature, direction);
    addScaled(residual, -now / curvature, work);
    before = now;
  }
  return iterations;
};

/** One run of GMRES, preconditioned from the right, with Givens rotations. */
export const minimalResiduals: Krylov = ({ matrix, precondition, weights }, x, residual, goal) => {
  const [work, unweighted] = [new Float64Array(x.length), new Float64Array(x.length)];
  const lift = (vector: Float64Array): Float64Array => {
    for (let i = 0; i < x.length; i++) unweighted[i] = vector[i] / weights[i];
    precondition(unweighted, work);
    return work;
  };
  const size = weightedNorm(residual, weights);
  const basis: Float64Array[] = [residual.map((entry, i) => (entry * weights[i]) / size)];
  const [triangle, rotations, right]: [number[][], number[][], number[]] = [[], [], [size]];
  for (let k = 0; k < RESTART && Math.abs(right[k]) > goal; k++) {
    const next = multiply(matrix, lift(basis[k]));
    for (let i = 0; i < x.length; i++) next[i] *= weights[i];
    const column = basis.map((vector) => {
      const share = dot(next, vector);
      addScaled(next, -share, vector);
      return share;
    });
    const length = Math.sqrt(dot(next, next));
    for (let i = 0; i < x.length; i++) next[i] /= length;
    for (const [j, [c, s]] of rotations.entries())
      [column[j], column[j + 1]] = [c * column[j] + s * column[j + 1], c * column[j + 1] - s * column[j]];
    const radius = Math.hypot(column[k], length);
    if (!(radius > 0)) break;
    rotations.push([column[k] / radius, length / radius]);
    right.splice(k, 1, (column[k] / radius) * right[k], (-length / radius) * right[k]);
    triangle.push(column.with(k, radius));
    basis.push(next);
  }
  residual.fill(0);
  for (let k = triangle.length - 1; k >= 0; k--) {
    const share = right[k] / triangle[k][k];
    for (let j = 0; j < k; j++) right[j] -= share * triangle[k][j];
    addScaled(residual, share, basis[k]);
  }
  addScaled(x, 1, lift(residual));
  return triangle.length;
};

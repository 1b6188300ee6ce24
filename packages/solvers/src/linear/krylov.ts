// Krylov methods for J x = r, on vectors in the machine's memory.

import type { Vector, VectorSpace } from "./vectors.js";

export interface KrylovSystem {
  readonly space: VectorSpace;
  multiply(x: Vector, out: Vector): void;
  precondition(residual: Vector, out: Vector): void;
}

/** What one run of a method has come to: its iterations, and the weighted norm of its residual. */
export interface Progress {
  readonly iterations: number;
  readonly residual: number;
}

/** Adds to `x` until its residual, which is given and is overwritten, falls to `goal`, or until it gains too little. */
export type Krylov = (system: KrylovSystem, x: Vector, residual: Vector, goal: number, most?: number) => Progress;

const LONGEST_RUN = 300;
/** Conjugate gradients must gain a factor of ten in so many iterations. */
const PATIENCE = 25;
const RESTART = 60;

/** For a J that is self-adjoint in the volumes, and of one sign. It stops early if J turns out to be otherwise. */
export const conjugateGradients: Krylov = ({ space, multiply, precondition }, x, residual, goal) => {
  const direction = space.spare(0);
  const work = space.spare(1);
  const sizes = [Math.sqrt(space.weightedDot(residual, residual))];
  for (let before = 0, n = 0; n < LONGEST_RUN && sizes[n] > goal; n++) {
    if (sizes[n] > 0.1 * sizes[n - PATIENCE]) break;
    precondition(residual, work);
    const now = space.dot(residual, work);
    if (n === 0) space.combine(direction, 1, work);
    else space.combine(direction, 1, work, now / before, direction);
    multiply(direction, work);
    const step = now / space.dot(direction, work);
    if (!(step > 0 && Number.isFinite(step))) break;
    sizes.push(space.descend(x, residual, direction, work, step));
    before = now;
  }
  return { iterations: sizes.length - 1, residual: sizes[sizes.length - 1] };
};

/** One run of GMRES (Saad and Schultz 1986), preconditioned from the right, with Givens rotations. */
export const gmres: Krylov = ({ space, multiply, precondition }, x, residual, goal, most = RESTART) => {
  const work = space.spare(0);
  const basis = (k: number): Vector => space.spare(k + 1);
  const size = Math.sqrt(space.weightedDot(residual, residual));
  space.combine(basis(0), 1 / size, residual);
  const triangle: number[][] = [];
  const rotations: number[][] = [];
  const right = [size];
  for (let k = 0; k < Math.min(most, RESTART) && Math.abs(right[k]) > goal; k++) {
    const next = basis(k + 1);
    precondition(basis(k), work);
    multiply(work, next);
    const column = Array.from({ length: k + 1 }, (_, j) => {
      const weight = space.weightedDot(next, basis(j));
      space.combine(next, 1, next, -weight, basis(j));
      return weight;
    });
    const length = Math.sqrt(space.weightedDot(next, next));
    if (length > 0) space.combine(next, 1 / length, next);
    for (const [j, [c, s]] of rotations.entries())
      [column[j], column[j + 1]] = [c * column[j] + s * column[j + 1], c * column[j + 1] - s * column[j]];
    const radius = Math.hypot(column[k], length);
    if (!(radius > 0 && Number.isFinite(radius))) break;
    rotations.push([column[k] / radius, length / radius]);
    right.splice(k, 1, (column[k] / radius) * right[k], (-length / radius) * right[k]);
    triangle.push(column.with(k, radius));
  }
  const iterations = triangle.length;
  if (iterations === 0) return { iterations, residual: size };
  const sum = basis(iterations);
  for (let k = iterations - 1; k >= 0; k--) {
    const weight = right[k] / triangle[k][k];
    for (let j = 0; j < k; j++) right[j] -= weight * triangle[k][j];
    if (k === iterations - 1) space.combine(sum, weight, basis(k));
    else space.combine(sum, 1, sum, weight, basis(k));
  }
  precondition(sum, work);
  space.combine(x, 1, x, 1, work);
  multiply(work, sum);
  space.combine(residual, 1, residual, -1, sum);
  return { iterations, residual: Math.sqrt(space.weightedDot(residual, residual)) };
};

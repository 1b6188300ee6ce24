import { Arnoldi } from "./arnoldi.js";
import type { Jacobian } from "./jacobian.js";
import type { LinearSolve } from "./linear-solve.js";
import type { Vector } from "./vectors.js";

/** The map J^-1 M, by solves that lower their residual by the factor `gain`. `failure` is told of one that falls short. */
export function inverseOf(
  jacobian: Jacobian,
  linear: LinearSolve,
  gain: number,
  failure?: (reached: number) => void,
): (vector: Vector, image: Vector) => void {
  const { space } = jacobian;
  const right = space.create();
  return (vector, image) => {
    space.clear(right);
    jacobian.addMasses(right, vector, 1);
    const reached = linear.solve(right, space.norm(right) || 1, image, gain);
    if (!(reached <= Math.sqrt(gain))) failure?.(reached);
  };
}

/** Arnoldi's method for such a map. The fields with a mass count, each in units of its size in a `typical` vector's image. */
export function arnoldiFor({ space, unknowns }: Jacobian, map: ReturnType<typeof inverseOf>, typical: Vector): Arnoldi {
  const image = space.create();
  map(typical, image);
  const sizes = space.norms(image);
  const inner = (a: Vector, b: Vector): number =>
    space.dots(a, b).reduce((sum, own, f) => sum + (unknowns[f].mass && sizes[f] > 0 ? own / sizes[f] ** 2 : 0), 0);
  return new Arnoldi(space, map, inner);
}

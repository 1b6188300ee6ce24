// The eigenvalues of J v = lambda M v that are nearest to a shift s. They are the largest ones, 1/(lambda - s), of (J - s M)^-1 M.

import { FluxfoldError, short } from "@fluxfold/errors";
import { type RitzPair, sizeOf } from "../linear/arnoldi.js";
import { arnoldiFor, inverseOf } from "../linear/inverse-iteration.js";
import { LinearSolve } from "../linear/linear-solve.js";
import type { Vector } from "../linear/vectors.js";
import type { ModeOptions } from "../problem.js";
import type { Eigenvalue } from "../report.js";
import { NullSpace } from "../steady/null-space.js";
import type { Linearised } from "./linearised.js";

/** The residual of a Ritz pair at which it has converged, and the gain of each solve, which must be well below that. */
const CONVERGED = 1e-7;
const GAIN = 1e-10;
/** The shift is moved by this fraction of the slowest rate on the grid, since `near` itself is often an eigenvalue. */
const OFFSET = 0.0137;
/** The vectors that the basis first grows from. Eigenvalues this close count as one that is repeated. */
const FIRST_BLOCK = 3;
const REPEATED = 1e-5;
const MOST_RESTARTS = 40;

export interface Eigenpair extends Eigenvalue {
  /** The real part of its vector, and the imaginary part if it has one. */
  readonly parts: readonly Vector[];
}

/** Sets the shift near a growth rate, and returns it with the solver for that matrix. */
function shifted(
  { jacobian, shift, discretisation }: Linearised,
  near: number,
  time: number,
): { linear: LinearSolve; at: number } {
  const { grid, runner } = discretisation;
  const work = jacobian.space.create();
  const evaluate = (at: number): boolean => {
    runner.machine.view(shift)[0] = at;
    jacobian.residual(work, time);
    return jacobian.measure();
  };
  if (!evaluate(0)) throw new FluxfoldError("the equations have no finite derivative at this state");
  const slowest = jacobian.takeMasses() / grid.cells ** (2 / grid.resolved.length);
  const at = near + OFFSET * (Number.isFinite(slowest) ? slowest : 1);
  evaluate(at);
  jacobian.nullSpace = new NullSpace(jacobian).find();
  jacobian.residual(work, time);
  const linear = new LinearSolve(jacobian);
  if (!linear.update())
    throw new FluxfoldError(
      `the equations are singular at a growth rate of ${short(at)}; try another near`,
      {},
      "no-convergence",
    );
  return { linear, at };
}

/** The most times that one eigenvalue stands among some pairs. */
function multiplicity(pairs: readonly RitzPair[]): number {
  const isSame = (a: RitzPair, b: RitzPair): boolean =>
    sizeOf({ real: a.real - b.real, imaginary: a.imaginary - b.imaginary }) < REPEATED * sizeOf(a);
  // More of the last one would change nothing.
  const before = pairs.filter((pair) => !isSame(pair, pairs[pairs.length - 1]));
  return Math.max(0, ...before.map((pair) => before.filter((other) => isSame(pair, other)).length));
}

export function eigenpairs(linearised: Linearised, { count = 6, near = 0 }: ModeOptions, time: number): Eigenpair[] {
  const { jacobian, waves } = linearised;
  const { space } = jacobian;
  const { linear, at } = shifted(linearised, near, time);
  const inverse = inverseOf(jacobian, linear, GAIN, (reached) => {
    throw new FluxfoldError(
      `a solve for the modes stays at a relative residual of ${short(reached, 2)}; try a larger near`,
      {},
      "no-convergence",
    );
  });
  // A wave system on the faces has a steady mode for each cell. The map A + s A^2, which is J/(J - s)^2, leaves them out.
  const dropsSteady = waves.vectors.length > 0 && near === 0;
  const work = space.create();
  const withoutSteady = (vector: Vector, image: Vector): void => {
    inverse(vector, work);
    inverse(work, image);
    space.combine(image, 1, work, at, image);
  };
  const eigenvalueOf = ({ real, imaginary }: RitzPair): Eigenvalue => {
    const square = real ** 2 + imaginary ** 2;
    const [growth, frequency] = [real / square, imaginary / square];
    if (!dropsSteady) return { growth: at + growth, frequency };
    // lambda = z + 2 s - s^2/lambda, with z the inverse of the Ritz value. The last term is tiny.
    const correction = at ** 2 / ((growth + 2 * at) ** 2 + frequency ** 2);
    return { growth: (growth + 2 * at) * (1 - correction), frequency: frequency * (1 + correction) };
  };
  const random = space.create();
  let seeds = 0;
  const seeded = (): Vector => {
    jacobian.fillRough(random, ++seeds);
    return random;
  };
  const arnoldi = arnoldiFor(jacobian, dropsSteady ? withoutSteady : inverse, seeded());
  let block = 0;
  const widen = (width: number): void => {
    for (; block < width; block++) arnoldi.add(seeded());
  };
  widen(Math.min(FIRST_BLOCK, count));
  for (let restarts = 0; ; restarts++) {
    arnoldi.extend(arnoldi.size + Math.max(2 * count, 8 * block, 16));
    const pairs = arnoldi.ritzPairs();
    const wanted = pairs.slice(0, count);
    const found = wanted.filter(({ residual }) => residual < CONVERGED);
    const mayHaveMore = multiplicity(found) >= block && arnoldi.waiting > 0;
    if (wanted.length > 0 && found.length === wanted.length && !mayHaveMore) {
      const distance = ({ growth, frequency }: Eigenvalue): number => Math.hypot(growth - near, frequency);
      // The Ritz value with a positive imaginary part belongs to the eigenvalue with a negative one.
      const vectorsOf = ({ parts }: RitzPair): Vector[] =>
        parts.map((weights, n) =>
          arnoldi.combination(
            weights.map((weight) => (n ? -weight : weight)),
            space.create(),
          ),
        );
      return found
        .map((pair) => ({ ...eigenvalueOf(pair), parts: vectorsOf(pair) }))
        .sort((a, b) => distance(a) - distance(b));
    }
    if (restarts === MOST_RESTARTS || wanted.length === 0) {
      const cause = `only ${found.length} of the ${count} modes have converged`;
      throw new FluxfoldError(`${cause}; ask for fewer, or give a near that is closer to them`, {}, "no-convergence");
    }
    arnoldi.restart(pairs.slice(0, count + 2 * block + 4));
    if (mayHaveMore) widen(2 * block);
  }
}

// The eigenvalues of J v = lambda M v that are nearest to a shift s. They are the largest ones, 1/(lambda - s), of (J - s M)^-1 M.

import { FluxfoldError, short } from "@fluxfold/errors";
import { type Arnoldi, type RitzPair, sizeOf } from "../linear/arnoldi.js";
import { arnoldiFor } from "../linear/inverse-iteration.js";
import type { Vector } from "../linear/vectors.js";
import type { ModeOptions } from "../problem.js";
import type { Eigenvalue } from "../report.js";
import type { Linearised } from "./linearised.js";
import { type ShiftedMap, shiftedMap, slowestRate } from "./shifted-map.js";

/** The residual of a Ritz pair at which it has converged, and that which a fresh solve must confirm. */
const CONVERGED = 1e-7;
const CONFIRMED = 1e-4;
/**
 * `near` itself is often an eigenvalue, and one that is very close to the shift drowns the others in the errors of the solves.
 * So the shift is moved by a fraction of a rate: first of the slowest on the grid, and if that was too little, of the farthest wanted.
 */
const OFFSET = 0.0137;
const TOO_CLOSE = OFFSET / 10;
const MOST_SHIFTS = 8;
/** The vectors that the basis first grows from. Eigenvalues this close count as one that is repeated. */
const FIRST_BLOCK = 3;
const REPEATED = 1e-5;
const MOST_RESTARTS = 40;

export interface Eigenpair extends Eigenvalue {
  /** The real part of its vector, and the imaginary part if it has one. */
  readonly parts: readonly Vector[];
}

/** The most times that one eigenvalue stands among some pairs. */
function multiplicity(pairs: readonly RitzPair[]): number {
  const isSame = (a: RitzPair, b: RitzPair): boolean =>
    sizeOf({ real: a.real - b.real, imaginary: a.imaginary - b.imaginary }) < REPEATED * sizeOf(a);
  // More of the last one would change nothing.
  const before = pairs.filter((pair) => !isSame(pair, pairs[pairs.length - 1]));
  return Math.max(0, ...before.map((pair) => before.filter((other) => isSame(pair, other)).length));
}

/** The Ritz value with a positive imaginary part belongs to the eigenvalue with a negative one, so its vector is conjugated. */
function vectorsOf({ jacobian }: Linearised, arnoldi: Arnoldi, { parts }: RitzPair): Vector[] {
  return parts.map((weights, n) =>
    arnoldi.combination(
      weights.map((weight) => (n ? -weight : weight)),
      jacobian.space.create(),
    ),
  );
}

/** The modes of one shift; or, if that is too close to an eigenvalue, the distance to the farthest that is wanted. */
function search(linearised: Linearised, map: ShiftedMap, count: number): Eigenpair[] | number {
  const { jacobian } = linearised;
  const random = jacobian.space.create();
  let seeds = 0;
  const seeded = (): Vector => {
    jacobian.fillRough(random, ++seeds);
    return random;
  };
  const arnoldi = arnoldiFor(jacobian, map.apply, seeded());
  let block = 0;
  const widen = (width: number): void => {
    for (; block < width; block++) arnoldi.add(seeded());
  };
  widen(Math.min(FIRST_BLOCK, count));
  for (let restarts = 0; ; restarts++) {
    arnoldi.extend(arnoldi.size + Math.max(2 * count, 8 * block, 16));
    const pairs = arnoldi.ritzPairs();
    const wanted = pairs.slice(0, count);
    const last = wanted[wanted.length - 1];
    if (last && Math.min(1 / sizeOf(wanted[0]), map.clearance) < TOO_CLOSE / sizeOf(last)) return 1 / sizeOf(last);
    const found = wanted.filter(({ residual }) => residual < CONVERGED);
    const mayHaveMore = multiplicity(found) >= block && arnoldi.waiting > 0;
    const isDone = last && found.length === wanted.length && !mayHaveMore;
    if (isDone && arnoldi.defect(last.parts[0]) < CONFIRMED)
      return found.map((pair) => ({ ...map.eigenvalueOf(pair), parts: vectorsOf(linearised, arnoldi, pair) }));
    if (isDone || restarts === MOST_RESTARTS || !last) {
      const cause = isDone
        ? "the modes are lost in the errors of the solves"
        : `only ${found.length} of the ${count} modes have converged`;
      throw new FluxfoldError(`${cause}; ask for fewer, or give a near that is closer to them`, {}, "no-convergence");
    }
    arnoldi.restart(pairs.slice(0, count + 2 * block + 4));
    if (mayHaveMore) widen(2 * block);
  }
}

export function eigenpairs(linearised: Linearised, { count = 6, near = 0 }: ModeOptions, time: number): Eigenpair[] {
  const distance = ({ growth, frequency }: Eigenvalue): number => Math.hypot(growth - near, frequency);
  let rate = slowestRate(linearised, time);
  for (let n = 0; n < MOST_SHIFTS; n++) {
    const map = shiftedMap(linearised, near, OFFSET * rate, time);
    const found = map ? search(linearised, map, count) : rate / TOO_CLOSE;
    if (typeof found !== "number") return found.sort((a, b) => distance(a) - distance(b));
    rate = found;
  }
  throw new FluxfoldError(
    `the equations are singular at every growth rate that was tried above ${short(near)}`,
    {},
    "no-convergence",
  );
}

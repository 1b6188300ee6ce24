// The map (J - s M)^-1 M, whose largest eigenvalues belong to the modes that are nearest to the shift s.

import { FluxfoldError, short } from "@fluxfold/errors";
import { sumOverCells } from "@fluxfold/mesh";
import type { RitzPair } from "../linear/arnoldi.js";
import { inverseOf } from "../linear/inverse-iteration.js";
import { LinearSolve } from "../linear/linear-solve.js";
import type { Vector } from "../linear/vectors.js";
import type { Eigenvalue } from "../report.js";
import { NullSpace } from "../steady/null-space.js";
import type { Linearised } from "./linearised.js";

/** The factor by which each solve lowers its residual. */
const GAIN = 1e-10;

export interface ShiftedMap {
  apply(vector: Vector, image: Vector): void;
  eigenvalueOf(pair: RitzPair): Eigenvalue;
  /** The distance from the shift to the modes that the map leaves out. */
  readonly clearance: number;
}

/** Sets the shift, and measures the rows. */
function evaluate({ jacobian, shift, discretisation }: Linearised, at: number, time: number): void {
  discretisation.runner.machine.view(shift)[0] = at;
  jacobian.residual(jacobian.space.spare(2), time);
  if (!jacobian.measure()) throw new FluxfoldError("the equations have no finite derivative at this state");
}

/** The rate of a diffusion across the whole grid, were the rate of a cell that of a diffusion. */
export function slowestRate(linearised: Linearised, time: number): number {
  const { grid } = linearised.discretisation;
  evaluate(linearised, 0, time);
  const slowest = linearised.jacobian.takeMasses() / grid.cells ** (2 / grid.resolved.length);
  return Number.isFinite(slowest) ? slowest : 1;
}

/** Takes off a vector what differs from cell to cell in the unknowns that are one number. */
function level({ jacobian, numbers, discretisation }: Linearised, vector: Vector): void {
  const { runner, grid } = discretisation;
  for (const [f, { field }] of jacobian.unknowns.entries()) {
    if (!numbers.has(field)) continue;
    const [values] = runner.read(vector[f], 0).components;
    runner.write(vector[f], [values.fill(sumOverCells(grid, Float64Array.from(values)) / grid.cells)]);
  }
}

/** The inverse of a Ritz value, conjugated. */
function inverted({ real, imaginary }: RitzPair): Eigenvalue {
  const square = real ** 2 + imaginary ** 2;
  return { growth: real / square, frequency: imaginary / square };
}

/** The larger root of (lambda - s)^2 = z lambda, by the iteration lambda = z + 2 s - s^2/lambda. */
function largerRoot(z: Eigenvalue, s: number): Eigenvalue {
  const first = { growth: z.growth + 2 * s, frequency: z.frequency };
  let root = first;
  for (let n = 0; n < 50; n++) {
    const ratio = s ** 2 / (root.growth ** 2 + root.frequency ** 2);
    root = { growth: first.growth - ratio * root.growth, frequency: first.frequency + ratio * root.frequency };
  }
  return root;
}

/** Nothing, if the matrix is singular. */
export function shiftedMap(linearised: Linearised, near: number, offset: number, time: number): ShiftedMap | undefined {
  const { jacobian, waves } = linearised;
  const { space } = jacobian;
  const at = near + offset;
  const work = space.create();
  jacobian.nullSpace = [];
  evaluate(linearised, at, time);
  jacobian.nullSpace = new NullSpace(jacobian).find();
  jacobian.residual(work, time);
  const linear = new LinearSolve(jacobian);
  if (!linear.update()) return undefined;
  const solve = inverseOf(jacobian, linear, GAIN, (reached) => {
    const cause = `a solve for the modes stays at a relative residual of ${short(reached, 2)}`;
    throw new FluxfoldError(`${cause}; try a larger near`, {}, "no-convergence");
  });
  const inverse = (vector: Vector, image: Vector): void => {
    solve(vector, image);
    level(linearised, image);
  };
  if (waves.vectors.length === 0 || near !== 0) {
    const eigenvalueOf = (pair: RitzPair): Eigenvalue => ({ ...inverted(pair), growth: at + inverted(pair).growth });
    return { apply: inverse, eigenvalueOf, clearance: Number.POSITIVE_INFINITY };
  }
  // A wave system on the faces has a steady mode for each cell. The map A + s A^2, which is J/(J - s)^2, leaves them out.
  const apply = (vector: Vector, image: Vector): void => {
    inverse(vector, work);
    inverse(work, image);
    space.combine(image, 1, work, at, image);
  };
  return { apply, eigenvalueOf: (pair) => largerRoot(inverted(pair), at), clearance: offset };
}

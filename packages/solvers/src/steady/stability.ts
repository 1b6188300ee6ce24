// Newton's method finds unstable solutions as readily as stable ones, such as pure conduction in a layer that convects.

import { short, warning } from "@fluxfold/errors";
import { Arnoldi } from "../linear/arnoldi.js";
import type { Jacobian } from "../linear/jacobian.js";
import type { Vector } from "../linear/vectors.js";
import type { Newton } from "../newton/newton.js";

const ARNOLDI_STEPS = 12;
/** The residual below which a Ritz value counts as an eigenvalue, and the gain of the solves that lead to it. */
const CONVERGED = 0.05;
const ROUGHLY = 1e-4;
/** A first guess that is nearer than this to a solution, as a fraction of its range, asks for that very solution. */
const SAME = 1e-6;

/** The inner product of the fields with a mass, each in units of its range. */
function innerProductOf({ space, unknowns }: Jacobian, ranges: Float64Array): (a: Vector, b: Vector) => number {
  return (a, b) =>
    space.dots(a, b).reduce((sum, own, f) => sum + (unknowns[f].mass && ranges[f] > 0 ? own / ranges[f] ** 2 : 0), 0);
}

/** The fastest rate at which a disturbance of the present solution is seen to grow without oscillating, or 0. J v = rate M v. */
function growthRate(jacobian: Jacobian, { linear, residual }: Newton, disturbance: Vector): number {
  const { space } = jacobian;
  residual.update();
  jacobian.takeMasses();
  if (!linear.update()) return 0;
  const inverse = (vector: Vector, image: Vector): void => {
    space.clear(residual.values);
    jacobian.addMasses(residual.values, vector, 1);
    linear.solve(residual.values, space.norm(residual.values) || 1, image, ROUGHLY);
  };
  const first = space.create();
  inverse(disturbance, first);
  const arnoldi = new Arnoldi(space, inverse, innerProductOf(jacobian, space.norms(first)), first);
  for (let n = 0; n < ARNOLDI_STEPS && arnoldi.extend(); n++);
  residual.update();
  const growing = arnoldi
    .ritzValues()
    .filter(({ real, imaginary, residual: left }) => real > 0 && imaginary === 0 && left < CONVERGED);
  return Math.max(0, ...growing.map(({ real }) => 1 / real));
}

/**
 * Where a flow carries a field that acts back on it: if the first guess would move away from the solution that has been found,
 * it is followed in time to another. If there is none, the unstable one stays, with a warning.
 */
export function seekStable(jacobian: Jacobian, newton: Newton): void {
  const { space, values, unknowns, discretisation } = jacobian;
  const carried = unknowns.flatMap(({ mass, field }, f) => (mass && field.rank !== 1 ? [f] : []));
  if (jacobian.isLinear || carried.length === 0 || unknowns.length === 1) return;
  const [found, difference] = [space.create(), space.create()];
  const ranges = space.deviations(values);
  const isApart = (vector: Vector): boolean => {
    space.combine(difference, 1, vector, -1, found);
    return carried.some((f) => space.norms(difference)[f] > SAME * ranges[f]);
  };
  space.combine(found, 1, values);
  const isDisturbed = isApart(newton.iteration.guess);
  if (!isDisturbed) {
    jacobian.fillRough(difference, true);
    space.scale(difference, ranges);
  }
  const growth = growthRate(jacobian, newton, difference);
  if (growth === 0 || (isDisturbed && newton.march(growth) && isApart(values))) return;
  space.combine(values, 1, found);
  newton.residual.update();
  const cause = `this steady state of ${newton.residual.label} is unstable: a disturbance grows at the rate ${short(growth, 2)}`;
  const cure = "for the state that it leads to, add a small disturbance to the initial values, or step in time";
  discretisation.warnings.add(warning("unstable-state", `${cause}; ${cure}`));
}

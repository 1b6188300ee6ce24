// Newton's method finds unstable solutions as readily as stable ones, such as pure conduction in a layer that convects.

import { short, warning } from "@fluxfold/errors";
import { sizeOf } from "../linear/arnoldi.js";
import { arnoldiFor, inverseOf } from "../linear/inverse-iteration.js";
import type { Jacobian } from "../linear/jacobian.js";
import type { Vector } from "../linear/vectors.js";
import type { Newton } from "../newton/newton.js";

const ARNOLDI_STEPS = 16;
/** The residual below which a Ritz value counts as an eigenvalue, and the gain of the solves that lead to it. */
const CONVERGED = 0.05;
const ROUGHLY = 1e-4;
/** A first guess that is nearer than this to a solution, as a fraction of its range, asks for that very solution. */
const SAME = 1e-6;

/** The fraction of their range by which the fields are moved along an unstable mode. */
const NUDGE = 0.02;

interface Instability {
  readonly rate: number;
  /** Its shape, unless it oscillates. */
  readonly mode?: Vector;
}

/** The fastest growth that is seen in a disturbance of the present solution, from J v = rate M v. */
function instabilityIn(jacobian: Jacobian, { linear, residual }: Newton, disturbance: Vector): Instability | undefined {
  residual.update();
  jacobian.takeMasses();
  if (!linear.update()) return undefined;
  const arnoldi = arnoldiFor(jacobian, inverseOf(jacobian, linear, ROUGHLY), disturbance);
  arnoldi.add(disturbance);
  arnoldi.extend(ARNOLDI_STEPS);
  const [fastest] = arnoldi
    .ritzPairs()
    .filter((pair) => pair.real > CONVERGED * sizeOf(pair) && pair.residual < CONVERGED)
    .map((pair) => ({ ...pair, rate: pair.real / sizeOf(pair) ** 2 }))
    .sort((a, b) => b.rate - a.rate);
  if (!fastest) return undefined;
  return {
    rate: fastest.rate,
    mode: fastest.imaginary ? undefined : arnoldi.combination(fastest.parts[0], jacobian.space.create()),
  };
}

/**
 * Where a flow carries a field that acts back on it: if the solution that has been found is unstable, the equations are followed
 * in time to another, from the first guess, or else from beside that solution. If there is none, it stays, with a warning.
 */
export function seekStable(jacobian: Jacobian, newton: Newton): void {
  const { space, values, unknowns, discretisation } = jacobian;
  const { guess } = newton.iteration;
  const carried = unknowns.flatMap(({ mass, field }, f) => (mass && field.rank !== 1 ? [f] : []));
  if (jacobian.isLinear || carried.length === 0 || unknowns.length === 1) return;
  const [found, difference, disturbance] = [0, 1, 2].map(() => space.create());
  space.combine(found, 1, values);
  const ranges = space.deviations(values);
  const sizeIn = (vector: Vector): number => Math.max(...carried.map((f) => space.norms(vector)[f] / ranges[f] || 0));
  const isApart = (vector: Vector): boolean => {
    space.combine(difference, 1, vector, -1, found);
    return sizeIn(difference) > SAME;
  };
  const isDisturbed = isApart(guess);
  jacobian.fillRough(disturbance, 1);
  space.scale(disturbance, ranges);
  space.combine(disturbance, isDisturbed ? sizeIn(difference) : 1, disturbance, 1, difference);
  const instability = instabilityIn(jacobian, newton, disturbance);
  if (!instability) return;
  const { rate, mode } = instability;
  if (isDisturbed && mode) {
    if (newton.march(rate) && isApart(values)) return;
    space.combine(guess, 1, found, NUDGE / sizeIn(mode), mode);
    if (newton.march(rate) && isApart(values)) return;
  }
  space.combine(values, 1, found);
  newton.residual.update();
  const cause = `this steady state of ${newton.residual.label} is unstable: a disturbance grows at the rate ${short(rate, 2)} or faster`;
  const cure = "for what it leads to, add a small disturbance to the initial values, or step in time";
  discretisation.warnings.add(warning("unstable-state", `${cause}; ${cure}`));
}

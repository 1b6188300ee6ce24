// A field with no first guess starts from zero, which in kelvin is far from any solution. Its sides give a better one.

import { boundariesOf, imposedValue } from "@fluxfold/operators";
import { neg } from "@fluxfold/symbolic";
import type { Jacobian } from "../linear/jacobian.js";
import type { Attempt } from "../newton/attempt.js";
import type { Newton } from "../newton/newton.js";
import { NoConvergence } from "../newton/residual.js";

/** The value of largest size that the sides impose on a scalar, while it is zero itself. */
function levelOfSides({ discretisation, unknowns, time }: Jacobian, f: number): number {
  const { lowering, runner } = discretisation;
  const { geometry } = lowering;
  const levels = boundariesOf(geometry).flatMap((side) => {
    const value = imposedValue(lowering, unknowns[f].field, side)?.components[0];
    if (!value) return [];
    const maxima = geometry.rowStore(2);
    const outputs = [value, neg(value)].map((own, n) => ({ target: maxima.at(n), value: own, reduce: "max" as const }));
    discretisation.run(lowering.plan([geometry.kernel(side, [], outputs)]), time);
    const [above, below] = runner.maxima(maxima);
    return [above, -below];
  });
  return levels.reduce((most, level) => (Math.abs(level) > Math.abs(most) ? level : most), 0);
}

/** Solves again, with each scalar that began at zero set to the level of its sides. Says whether that has worked. */
export function solveFromSides(jacobian: Jacobian, newton: Newton, attempt: Attempt): boolean {
  const { space, values, unknowns, discretisation } = jacobian;
  space.combine(values, 1, newton.iteration.guess);
  const sizes = space.largest(values);
  const levels = unknowns.map(({ field, isAuxiliary }, f) =>
    field.rank === 0 && !isAuxiliary && sizes[f] === 0 ? levelOfSides(jacobian, f) : 0,
  );
  if (levels.every((level) => level === 0)) return false;
  for (const [f, level] of levels.entries()) if (level !== 0) discretisation.runner.machine.view(values[f]).fill(level);
  try {
    newton.solve(attempt);
    return true;
  } catch (error) {
    if (error instanceof NoConvergence) return false;
    throw error;
  }
}

// Near a resonance, a solution is one mode divided by its small eigenvalue. The grid shifts that eigenvalue by its truncation
// error, about k^4 h^2/12 for the wave number k. Where the shift is as large as the eigenvalue, the grid sets the amplitude.

import { type Diagnostic, short, warning } from "@fluxfold/errors";
import { withoutOperators } from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import { conductancesOf, type Lowering } from "@fluxfold/operators";
import {
  add,
  differentiate,
  dot,
  type Expr,
  isConstant,
  max,
  mul,
  quotient,
  select,
  sub,
  sum,
  ZERO,
} from "@fluxfold/symbolic";
import type { Jacobian, Unknown } from "../linear/jacobian.js";
import type { Newton } from "../newton/newton.js";
import { SummingSweep } from "../stepping/sweeps.js";

/** The fraction of the solution that the shift may be worth. */
const HARMLESS = 0.25;
const ROUGHLY = 1e-4;

/** How fast a field's own terms without operators make it grow, which only its diffusion holds back. */
function growthOf(lowering: Lowering, { field, form }: Unknown): Expr {
  const [own] = lowering.forms.reader.operand(field).components;
  const slope = differentiate(withoutOperators(form).components[0], own);
  return isConstant(slope) && slope.value <= 0 ? ZERO : max(lowering.atCells(tensors.of(slope)).components[0], 0);
}

/** A cell's part of v . (truncation error of v): its squared second differences, times the diffusivity over 12 h^2. */
function truncationOf(lowering: Lowering, { field, form }: Unknown, v: readonly Expr[]): Expr {
  const { geometry } = lowering;
  const conductances = conductancesOf(lowering, field, form);
  const parts = [...(conductances?.faces ?? [])].map(([axis, conductance]) => {
    const isInner = geometry.awayFromEnds(axis);
    // Fluxes are differenced, and not values, so that a stretched or curved grid adds nothing.
    const above = geometry.shift(conductance, axis, 1);
    const bends = v.map((own) =>
      sub(
        mul(above, sub(geometry.shift(own, axis, 1), own)),
        mul(conductance, sub(own, geometry.shift(own, axis, -1))),
      ),
    );
    return select(isInner, quotient(dot(bends, bends), mul(6, add(conductance, above))), 0);
  });
  return mul(sum(parts), conductances?.factor ?? ZERO);
}

export function resonanceWarnings(jacobian: Jacobian, { linear, residual }: Newton): Diagnostic[] {
  const { space, unknowns, values, discretisation } = jacobian;
  const { lowering, runner, grid } = discretisation;
  const growths = unknowns.map((unknown) => (unknown.isAuxiliary || unknown.mass ? ZERO : growthOf(lowering, unknown)));
  if (growths.every((growth) => growth === ZERO) || !jacobian.isLinear) return [];
  // One step of inverse iteration brings out the mode, and gives its eigenvalue.
  const mode = space.create();
  space.combine(residual.values, 1, values);
  linear.solve(residual.values, space.norm(residual.values) || 1, mode, ROUGHLY);
  const eigenvalue = Math.sqrt(space.dot(values, values) / space.dot(mode, mode));
  const { geometry } = lowering;
  const totals = unknowns.map((unknown, f) => {
    const v = geometry.read(mode[f], unknown.field.rank).components;
    const square = mul(geometry.volume, dot(v, v));
    return growths[f] === ZERO ? [ZERO, ZERO] : [truncationOf(lowering, unknown, v), mul(growths[f], square)];
  });
  const sweep = new SummingSweep(
    lowering,
    [],
    [],
    [0, 1].map((n) => sum(totals.map((own) => own[n]))),
    mode,
  );
  const [shift, growth] = sweep.run(runner, jacobian.time).map((total) => total / space.dot(mode, mode));
  // Each two further orders gain another factor k^2 h^2/12, which is the shift over the growth.
  const error = (shift * (shift / growth) ** (grid.order / 2 - 1)) / eigenvalue;
  if (!(error > HARMLESS && growth > eigenvalue)) return [];
  const cause = `${residual.label} is near a resonance: its equation has an eigenvalue of about ${short(eigenvalue, 2)}, which the grid's own error changes by about ${short(100 * Math.min(error, 1), 2)}%`;
  return [
    warning(
      "resonance",
      `${cause}, and so its amplitude; there may be no solution. Compare with more cells, or add damping`,
    ),
  ];
}

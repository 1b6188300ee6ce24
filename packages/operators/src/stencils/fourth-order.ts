// The value on a side of a second derivative w = k laplace(u) + …, where u has two conditions there.

import { FluxfoldError, within } from "@fluxfold/errors";
import { covariantGradient, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { div, type Expr, mul, sum } from "@fluxfold/symbolic";
import type { Condition } from "../boundary/boundary.js";
import { outerFluxes } from "../terms/closing.js";
import { fluxParts } from "../terms/flux-parts.js";
import { isUniform, nameOf, withoutOperators } from "../terms/structure.js";
import type { Term } from "../terms/term.js";
import type { Context } from "./context.js";
import { unitNormal } from "./geometry.js";
import { levelDistance, levelValue } from "./level.js";
import type { Closure } from "./stored.js";

/** The strongest pull at a clamped side that the step of the cells inside still bears. */
const PULL = 1.5;

/** k, at the cells. */
function coefficientOf(context: Context, term: Term, holder: Term): Expr {
  const parts = outerFluxes(term)
    .filter((flux) => nameOf(flux.term) === "div")
    .flatMap(({ factor, term: { args } }) => fluxParts(args[0]).diffusions.map((diffusion) => ({ factor, diffusion })));
  if (parts.length === 0 || parts.some(({ diffusion }) => diffusion.operand !== holder || diffusion.anisotropy))
    throw new FluxfoldError(`two conditions need a multiple of laplace(${holder.label}) here, not ${term.label}`);
  return sum(parts.map(({ factor, diffusion }) => context.atCells(factor.times(diffusion.factor)).components[0]));
}

export function secondClosure(context: Context, term: Term, holder: Term, condition: Condition, side: Side): Closure {
  const { geometry, grid } = context;
  const { name, data } = condition.second as NonNullable<Condition["second"]>;
  const faceValue: Closure["faceValue"] = (stored, first) => {
    if (grid.order > 2) throw new FluxfoldError(`order ${grid.order} cannot be kept with two conditions on a side`);
    const k = coefficientOf(context, term, holder);
    const given = context.sideData(condition, data, side);
    const field = context.holder(holder);
    const onFace = (field.closure(side) as Closure).faceValue(field);
    const distance = levelDistance(geometry, side);
    // A clamped side: w pulls u towards its value, as the energy (u - value)^2/distance^3 would. That keeps it symmetric.
    if (name === "value") {
      const pull = tensors.scale(tensors.sub(onFace, given), div(mul(PULL, k), mul(distance, distance)));
      return tensors.add(levelValue(stored, side, first), pull);
    }
    // A hinged side: laplace(u) = curvature + div(n) du/dn, where the value is the same all along the side.
    const { value } = condition.data;
    if (holder.rank > 0 || (grid.chart.dimension > 1 && !isUniform(value)))
      throw new FluxfoldError("value with curvature needs a scalar, and a value that is the same all along the side");
    const spread = tensors.trace(covariantGradient(grid.chart.forms, unitNormal(grid, side.axis)));
    const bend = geometry.outward(side, geometry.intrinsic(spread, side).components[0]);
    const slope = tensors.scale(tensors.sub(onFace, levelValue(field, side)), div(1, distance));
    const rest = geometry.onSide(context.atFaces(withoutOperators(term), side.axis), side);
    return tensors.add(rest, tensors.scale(tensors.add(given, tensors.scale(slope, bend)), k));
  };
  return { faceValue: (stored, first) => within(condition.path, () => faceValue(stored, first)) };
}

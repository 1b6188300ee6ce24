// The value on a side of a second derivative w = k laplace(u) + …, where u has two conditions there.

import { FluxfoldError, UnsupportedCombination, within } from "@fluxfold/errors";
import {
  type Condition,
  diffusionsIn,
  holderOf,
  isUniform,
  originOf,
  type Term,
  withoutOperators,
} from "@fluxfold/forms";
import { covariantGradient, type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { div, type Expr, mul, sum } from "@fluxfold/symbolic";
import { levelDistance, levelValue } from "../discrete/level.js";
import { unitNormal } from "../discrete/normal.js";
import type { Closure } from "../discrete/stored.js";
import type { Context } from "./context.js";

/** The strongest pull at a clamped side that the step of the cells inside still bears. */
const PULL = 1.5;

/** k, at the cells. */
function coefficientOf(context: Context, value: Tensor, holder: Term): Expr {
  const parts = diffusionsIn(value);
  if (
    parts.length === 0 ||
    parts.some(({ diffusion }) => holderOf(diffusion.operand) !== holder || diffusion.anisotropy)
  )
    throw new FluxfoldError(
      `two conditions need a multiple of laplace(${holder.label}) here, not ${originOf(value).label}`,
    );
  return context.atCells(tensors.of(sum(parts.map(({ factor, diffusion }) => mul(factor, diffusion.factor)))))
    .components[0];
}

export function secondClosure(
  context: Context,
  second: Tensor,
  holder: Term,
  condition: Condition,
  side: Side,
): Closure {
  const { geometry, grid } = context;
  const { name, data } = condition.second as NonNullable<Condition["second"]>;
  const faceValue: Closure["faceValue"] = (stored, first) => {
    if (grid.order > 2)
      throw new UnsupportedCombination(
        "order-curvature",
        `order ${grid.order} cannot be kept with two conditions on a side`,
      );
    const k = coefficientOf(context, second, holder);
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
    const [value] = context.forms.reader.data(condition.data.value).components;
    if (holder.rank > 0 || (grid.chart.dimension > 1 && !isUniform(value)))
      throw new FluxfoldError("value with curvature needs a scalar, and a value that is the same all along the side");
    const spread = tensors.trace(covariantGradient(grid.chart.forms, unitNormal(grid, side.axis)));
    const bend = geometry.outward(side, geometry.intrinsic(spread, side).components[0]);
    const slope = tensors.scale(tensors.sub(onFace, levelValue(field, side)), div(1, distance));
    const rest = geometry.onSide(context.atFaces(withoutOperators(second), side.axis), side);
    return tensors.add(rest, tensors.scale(tensors.add(given, tensors.scale(slope, bend)), k));
  };
  return { faceValue: (stored, first) => within(condition.path, () => faceValue(stored, first)) };
}

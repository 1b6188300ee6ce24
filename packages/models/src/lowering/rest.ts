// The shape that a fluid has at rest. Merged cells keep it, so that a lake or an atmosphere stays still.

import type { Field } from "@fluxfold/forms";
import { tensors } from "@fluxfold/geometry";
import { linkedCells } from "@fluxfold/operators";
import { type Expr, max, min, neg, sub } from "@fluxfold/symbolic";
import type { Atmosphere } from "./atmosphere.js";
import type { Setting } from "./setting.js";

/** Under a level surface the depth gains what the bed loses, as far as there is water. */
function riseOfLake(
  { lowering, equations, states, cells, equilibrium }: Setting,
  field: Field,
  axis: number,
): Expr | undefined {
  const { dry, carrier } = equations.physics.model;
  const [level] = Object.values(equilibrium?.levels(equations.state) ?? {});
  if (!level || !dry || field.name !== carrier) return undefined;
  const own = lowering.atCells(field);
  const values = linkedCells(lowering, [own, tensors.sub(states.at(cells)(level), own)], axis, 1);
  const [depth, bed] = values.map(({ components }) => components[0]);
  const before = (value: Expr): Expr => lowering.geometry.shift(value, axis, -1);
  return min(max(sub(before(bed), bed), neg(before(depth))), depth);
}

/** At one temperature, the density and the energy follow the pressure's profile. */
function riseOfAtmosphere(
  { lowering, equations }: Setting,
  atmosphere: Atmosphere,
  field: Field,
  axis: number,
): Expr | undefined {
  const isLayered = field.name === equations.physics.model.carrier || atmosphere.heats(field);
  const offsets = isLayered ? atmosphere.profile(lowering.atCells(field)).get(axis) : undefined;
  if (!offsets) return undefined;
  const [lower, upper] = linkedCells(lowering, offsets, axis, 1).map(({ components }) => components[0]);
  return sub(lowering.geometry.shift(upper, axis, -1), lower);
}

/** What a field would rise by from the cell before to this one, along an axis. Nothing, if it would be level. */
export function riseAtRest(
  setting: Setting,
  atmosphere: Atmosphere | undefined,
  field: Field,
  axis: number,
): Expr | undefined {
  return atmosphere ? riseOfAtmosphere(setting, atmosphere, field, axis) : riseOfLake(setting, field, axis);
}

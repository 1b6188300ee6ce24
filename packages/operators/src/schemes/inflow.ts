// What enters through a side whose condition says how much.

import type { Atom } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { type Fluxes, finishFluxes } from "../discrete/fluxes.js";
import { type AdjointBoundaryFlux, fromBoundaryFluxes } from "../discrete/transposes.js";
import type { Context } from "./context.js";

/** The fluxes that add the inflows of a field to its total. */
export function inflowFluxes(context: Context, { closing: { owner } }: Atom<"inflow">): Fluxes {
  const { geometry, conditions } = context;
  const boundaryFluxes = new Map<Side, AdjointBoundaryFlux>();
  for (const side of conditions.suppliedSides(owner)) {
    const condition = conditions.own(owner, side);
    const area = geometry.shift(geometry.area(side.axis), side.axis, side.end);
    boundaryFluxes.set(side, { outward: tensors.scale(context.sideData(condition, condition.data.value, side), area) });
  }
  const { faces, centre } = fromBoundaryFluxes(context, owner.rank, boundaryFluxes);
  return { faces: finishFluxes(context, (axis) => [faces.get(axis) as Tensor], [], { shared: false })[0], centre };
}

// `transport(f, v)`: the divergence of an upwinded flux.

import type { Atom, Carriage } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { mul, sub } from "@fluxfold/symbolic";
import { centreTerms, type Fluxes, finishFluxes, sumOverFaces } from "../discrete/fluxes.js";
import type { Geometry } from "../discrete/geometry.js";
import { centreOverMean } from "../discrete/origin.js";
import type { Context } from "./context.js";
import { donorShare, upwinded } from "./upwinding.js";

/** The terms of div(outer(f, v)) at the centre. */
export function centreOf(context: Context, { operand, velocity }: Carriage): Tensor {
  const atCentre = (): Tensor => tensors.outer(context.atCells(operand), context.atCells(velocity));
  return centreTerms(context.geometry, operand.rank, atCentre, false);
}

/** Fluxes of a vector whose divergence is its value at the centre, also next to an axis or origin of symmetry. */
export function forCentres(geometry: Geometry, fluxes: Fluxes): Fluxes {
  const factors = fluxes.centre.rank === 1 && centreOverMean(geometry);
  if (!factors) return fluxes;
  const mean = sumOverFaces(geometry, (axis) => fluxes.faces.get(axis) as Tensor);
  const change = tensors.map(mean, (component, c) => mul(sub(factors.components[c], 1), component));
  return { ...fluxes, centre: tensors.add(fluxes.centre, change) };
}

export function transportFluxes(context: Context, atom: Atom<"transport">): Fluxes {
  const closed = context.conditions.closedTo(atom.closing, atom.rank);
  const across = upwinded(context, atom, { closed });
  const [faces] = finishFluxes(context, (axis) => [across(axis).flux], closed, {
    donors: (axis) => donorShare(across(axis)),
  });
  return forCentres(context.geometry, {
    faces,
    centre: tensors.sum(atom.parts.map((part) => centreOf(context, part))),
  });
}

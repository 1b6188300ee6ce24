import type { Atom } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { abs, add, apply, div, mul, select, sub } from "@fluxfold/symbolic";
import { backToCells, faceValue, riseAcross } from "../discrete/differences.js";
import { areaDefect, connectionTerms, netOutflow, withoutTrace } from "../discrete/fluxes.js";
import { blend } from "../discrete/geometry.js";
import { centreGradient } from "../discrete/gradients.js";
import { firstCell, levelValue } from "../discrete/level.js";
import { atFaces } from "../discrete/located.js";
import { forDifferences, withSharedFaces } from "../discrete/seams.js";
import { type Bias, difference, interpolation, lowerWeight, type Stencil, weightedMean } from "../discrete/stencil.js";
import { type Arrays, linkedCells, outerSides, type Stored } from "../discrete/stored.js";
import { fromBoundaryFluxes, throughSlant } from "../discrete/transposes.js";
import type { Context } from "./context.js";
import { frameGradient } from "./frame.js";
import { withProfile } from "./profile.js";

/** Halfway from the first cell to its level: where the operators of first order meet a skewed side. */
export function halfLevel(stored: Stored, side: Side): Tensor {
  return blend([firstCell(stored, side).value, levelValue(stored, side)], [0.5, 0.5]);
}

/** Shares the difference across each inner face between its two cells, as their resistances in series do. */
function inSeries(arrays: Arrays, axis: number, bias: Bias, conductivity: Tensor): Stencil {
  const { geometry } = arrays;
  const weight = lowerWeight(geometry, axis, bias);
  const [above] = linkedCells(arrays, [conductivity], axis, 1)[0].components;
  const [own, other] = [mul(weight, geometry.shift(above, axis, -1)), mul(sub(1, weight), above)];
  const isInner = sub(
    1,
    geometry.onAny(geometry.sides.filter((side) => side.axis === axis && side.kind !== "periodic")),
  );
  const inCellAbove = select(mul(isInner, apply("less", 0, abs(add(own, other)))), div(own, add(own, other)), weight);
  return weightedMean(geometry, axis, sub(1, inCellAbove));
}

/** The transposed interpolation of `div`, applied to (difference across the face) S. */
function throughFaces(stored: Stored, axis: number, bias: Bias, conductivity?: Tensor): Tensor {
  const { geometry } = stored.arrays;
  const rise = tensors.outer(riseAcross(stored, difference(geometry, axis)), geometry.vectorArea(axis).vector);
  const plain = interpolation(geometry, axis, -bias as Bias);
  const inLayers = conductivity && plain.reach === 1 && inSeries(stored.arrays, axis, bias, conductivity);
  return backToCells(stored.arrays, inLayers || plain, atFaces(rise, axis));
}

/**
 * The gradient that is the negative adjoint of the divergence, in Green and Gauss's form:
 *
 *     V grad f = sum over the faces of P[(f on the face - f) S] + K f + f D + T'[(f on a side - half level) S]
 *
 * K and D are the centre terms of the divergence, and T is the slant of the level on a skewed boundary or seam.
 */
function adjointGradient(original: Stored, bias: Bias, slanted: readonly Side[], conductivity?: Tensor): Tensor {
  const { arrays, rank, values } = original;
  const { geometry, grid } = arrays;
  const stored = withSharedFaces(original, bias);
  const parts = grid.resolved.map((axis) => throughFaces(stored, axis, bias, conductivity));
  if (rank > 0) {
    const units = grid.axes.map((_, c) => tensors.part(tensors.identity(geometry.dimension), c));
    parts.push(...connectionTerms(geometry, () => values).map((turned, c) => tensors.outer(turned, units[c])));
    parts.push(tensors.outer(withoutTrace(values), areaDefect(geometry)));
  }
  const mismatch = (side: Side): Tensor => {
    const onFace = geometry.onSide(faceValue(geometry, stored.values, side.axis), side);
    const area = tensors.scale(geometry.onSide(geometry.vectorArea(side.axis).vector, side), 2 * side.end - 1);
    return tensors.outer(tensors.sub(onFace, halfLevel(stored, side)), area);
  };
  const boundaryFluxes = slanted.map((side) => [side, throughSlant(geometry, side, () => mismatch(side))] as const);
  parts.push(netOutflow(geometry, fromBoundaryFluxes(arrays, rank + 1, new Map(boundaryFluxes))));
  return tensors.scale(tensors.sum(parts), geometry.inverseVolume);
}

/** The stencil that a gradient in canonical form asks for. */
export function cellGradient(
  context: Context,
  { operand, bias, inFrame, less, conductivity }: Atom<"gradient">,
): Tensor {
  const { geometry, conditions } = context;
  conditions.needWhole(operand);
  const stored = withProfile(context, context.stored(operand), less);
  // What a force leaves of a gradient has no adjoint to match.
  const slanted = less ? [] : outerSides(geometry).filter((side) => context.meetsLevel(side));
  if (inFrame) return frameGradient(forDifferences(stored));
  if (bias !== undefined && geometry.order.keepsEnergy)
    return adjointGradient(stored, bias, slanted, conductivity && context.atCells(conductivity));
  return centreGradient(geometry, forDifferences(stored).values);
}

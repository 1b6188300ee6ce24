// The fluxes of a `div`, part by part.

import {
  type AtomKinds,
  type Closing,
  type Diffusion,
  FluxClosing,
  type FluxParts,
  fluxParts,
  holderOf,
  holdersIn,
  type Interpolated,
  isFormula,
  type Schemed,
  type Work,
} from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { mul, ONE, ZERO } from "@fluxfold/symbolic";
import { faceValue, givenOnFaces } from "../discrete/differences.js";
import { centreTerms, type Fluxes, finishFluxes, sumByKey } from "../discrete/fluxes.js";
import { blend } from "../discrete/geometry.js";
import { levelValue, zeroDerivative } from "../discrete/level.js";
import { opposite, slidingShare, withSharedFaces } from "../discrete/seams.js";
import { type Closure, outerSides, Stored } from "../discrete/stored.js";
import { type AdjointBoundaryFlux, fromBoundaryFluxes, throughSlant } from "../discrete/transposes.js";
import type { Context } from "./context.js";
import { CellEnergy } from "./diffusion/cell-energy.js";
import { HalfCellEnergy } from "./diffusion/half-cell-energy.js";
import { DiffusiveSides } from "./diffusion/sides.js";
import { onFaces } from "./faces.js";
import { halfLevel } from "./gradient.js";
import { fromFields } from "./half-cell.js";
import { normalFluxOf } from "./operator-face.js";
import { withProfile } from "./profile.js";

/** The stencil of one part of a flux. */
interface FluxStencil {
  /** What crosses each face in the direction of its axis. */
  across(axis: number): Tensor;
  readonly centre: Tensor;
  boundaryFlux(side: Side, isClosed: boolean): AdjointBoundaryFlux;
}

type ArrayOf = (value: Tensor) => Stored;

/** The same stencil, with the mean of both blocks' fluxes through a seam. */
function withMeanAtSeams(context: Context, stencil: FluxStencil): FluxStencil {
  const { geometry } = context;
  const own = (side: Side): Tensor => tensors.scale(geometry.onSide(stencil.across(side.axis), side), 2 * side.end - 1);
  const beyond = opposite(context, stencil.centre.rank, own);
  const boundaryFlux = (side: Side, isClosed: boolean): AdjointBoundaryFlux => ({
    ...stencil.boundaryFlux(side, isClosed),
    ...(side.kind === "seam" && { outward: tensors.scale(tensors.add(own(side), beyond(side)), -0.5) }),
  });
  return { ...stencil, boundaryFlux };
}

/**
 * F . S, for an F without derivatives. The vector area S keeps a uniform tensor uniform. On a skewed side,
 * T'[(F on the face - F at the half level) . S] is added as an adjoint boundary flux, as it is in the gradient.
 */
function valueFlux(context: Context, part: Interpolated, array: ArrayOf, hasDiffusion: boolean): FluxStencil {
  const { geometry } = context;
  const { isWhole, bias } = part;
  const closure = (side: Side): Closure => fromFields(context, part.flux, side);
  const product = isWhole && Stored.of(context, context.atCells(part.flux), { closure });
  const flux = (
    axis: number,
    value = (stored: Stored): Tensor => faceValue(geometry, stored.values, axis, bias),
  ): Tensor => {
    const onFace = product
      ? value(withSharedFaces(product, bias))
      : onFaces(context, axis, { bias, array, value })(part.flux, true);
    return tensors.dot(onFace, geometry.vectorArea(axis).vector);
  };
  const outOf = (side: Side, value?: (stored: Stored) => Tensor): Tensor =>
    tensors.scale(geometry.onSide(flux(side.axis, value), side), 2 * side.end - 1);
  const ofLevel = (side: Side): Tensor =>
    outOf(side, (stored) => geometry.move(levelValue(stored, side), side.axis, -side.end));
  const levelBeyond = opposite(context, part.flux.rank - 1, ofLevel);
  /** Where faces slide, the two sides' own fluxes are interpolated, and not their values. That is the adjoint of the gradient. */
  const sliding = (side: Side): Tensor =>
    blend([tensors.scale(levelBeyond(side), -1), ofLevel(side)], [0, slidingShare(context.grid, side, bias ?? 1)]);
  const mismatch = (side: Side, isClosed: boolean): Tensor => {
    if (side.slides)
      return tensors.sub(
        sliding(side),
        outOf(side, (stored) => geometry.move(halfLevel(stored, side), side.axis, -side.end)),
      );
    const inside = flux(side.axis, (stored) => geometry.move(halfLevel(stored, side), side.axis, -side.end));
    // On a closed side this flux is itself zero, unless a diffusive one cancels it.
    const onFace = tensors.scale(flux(side.axis), Number(!isClosed || hasDiffusion));
    return tensors.scale(geometry.onSide(tensors.sub(onFace, inside), side), 2 * side.end - 1);
  };
  /** What the flux of the values that a boundary gives has beyond that of the interpolated ones. */
  const towardsGiven = (side: Side): AdjointBoundaryFlux => {
    const excess = tensors.sub(
      flux(side.axis, (stored) => givenOnFaces(stored, side)),
      flux(side.axis),
    );
    return side.kind === "boundary" ? { outward: tensors.scale(geometry.onSide(excess, side), 2 * side.end - 1) } : {};
  };
  const stencil = withMeanAtSeams(context, {
    across: (axis) => flux(axis),
    centre: centreTerms(geometry, part.flux.rank - 1, () => context.atCells(part.flux), true),
    boundaryFlux(side, isClosed) {
      if (isFormula(part.flux)) return {};
      if (!geometry.order.keepsEnergy) return towardsGiven(side);
      return context.meetsLevel(side) ? throughSlant(geometry, side, () => mismatch(side, isClosed)) : {};
    },
  });
  const boundaryFlux = (side: Side, isClosed: boolean): AdjointBoundaryFlux => ({
    ...stencil.boundaryFlux(side, isClosed),
    ...(side.slides && { outward: tensors.sub(sliding(side), outOf(side)) }),
  });
  return { ...stencil, boundaryFlux };
}

/** (F . n) A, for an F whose derivatives follow the face rule. The plain area A keeps an orthogonal stencil compact. */
function faceRuleFlux(context: Context, flux: Tensor, array: ArrayOf): FluxStencil {
  const { geometry } = context;
  const across = (axis: number): Tensor =>
    tensors.dot(
      onFaces(context, axis, { array })(flux, true),
      tensors.scale(geometry.normal(axis), geometry.area(axis)),
    );
  const centre = centreTerms(geometry, flux.rank - 1, () => context.atCells(flux), false);
  return withMeanAtSeams(context, { across, centre, boundaryFlux: () => ({}) });
}

const ENERGIES = { "half-cells": HalfCellEnergy, cells: CellEnergy };

function diffusiveFlux(context: Context, diffusion: Diffusion, array: ArrayOf): FluxStencil {
  if (!context.geometry.order.keepsEnergy) return faceRuleFlux(context, diffusion.flux, array);
  context.conditions.needWhole(diffusion.operand);
  // A tensor of conductivities is taken at the cells, so it needs no condition. Only its size is interpolated.
  const coefficients: ArrayOf = (value) =>
    diffusion.anisotropy && context.conditions.lacksSome(value)
      ? Stored.of(context, context.atCells(value), { closure: zeroDerivative })
      : array(value);
  const faces = new Map(context.grid.resolved.map((axis) => [axis, onFaces(context, axis, { array: coefficients })]));
  const atFaces = (value: Tensor, axis: number): Tensor => faces.get(axis)?.(value) as Tensor;
  const stored = withSharedFaces(withProfile(context, array(diffusion.operand), diffusion.less), 1, true);
  const energy = new ENERGIES[context.geometry.order.energy](context, diffusion, stored, atFaces);
  const sides = new DiffusiveSides(energy);
  return {
    across: (axis) => energy.across(axis),
    centre: energy.centre(),
    boundaryFlux: (side, isClosed) => sides.boundaryFlux(side, isClosed),
  };
}

/** v . (the flux of div T), so that the energy which a stress moves is just what its force does. */
function workFlux(context: Context, { velocity, stress }: Work): FluxStencil {
  const closing = new FluxClosing(holdersIn(velocity), [{ factor: ONE, flux: stress }], (flux) => flux, false);
  const { faces } = divergenceFluxes(context, { flux: stress, closing });
  const across = (axis: number): Tensor => tensors.dot(context.atFaces(velocity, axis), faces.get(axis) as Tensor);
  return withMeanAtSeams(context, { across, centre: tensors.of(ZERO), boundaryFlux: () => ({}) });
}

/** The flux that a plugin's scheme gives along each face's normal, times the face's area. */
function schemedFlux(context: Context, { factor, atom, flux }: Schemed, array: ArrayOf): FluxStencil {
  const { geometry } = context;
  const across = (axis: number): Tensor => {
    const [scale] = context.atFaces(tensors.of(factor), axis).components;
    return tensors.scale(normalFluxOf(context, atom, axis, array), mul(scale, geometry.vectorArea(axis).size));
  };
  const centre = centreTerms(geometry, flux.rank - 1, () => context.atCells(flux), true);
  return withMeanAtSeams(context, { across, centre, boundaryFlux: () => ({}) });
}

/**
 * In a wave, the fluxes in the rate of a velocity diffuse the displacement, which has none of its own. Where both are
 * closed, it is the displacement's face value that makes those fluxes zero.
 */
function forDiffusedField({ conditions, forms }: Context, diffusions: readonly Diffusion[], closing: Closing): Closing {
  const { owner } = closing;
  const [operand, ...others] = diffusions.map((part) => holderOf(part.operand));
  const isAlone = operand?.rank === owner.rank && others.every((other) => other === operand);
  if (!isAlone || forms.closing(operand)?.written.length !== 0) return closing;
  const closed = conditions.closedSides(owner);
  if (!conditions.closedSides(operand).every((side) => closed.includes(side))) return closing;
  return new FluxClosing([operand], closing.fluxes, (flux) => flux, closing.takesInflow);
}

/** Where a field's face values on its closed sides reach no flux that counts, its plain array serves, with no copy. */
function arraysFor(context: Context, { diffusions }: FluxParts, given?: Closing): ArrayOf {
  const { grid, geometry } = context;
  const closing = given && forDiffusedField(context, diffusions, given);
  const isPlain =
    geometry.order.sides === "half-cell" &&
    !diffusions.some(({ anisotropy }) => anisotropy) &&
    !grid.resolved.some((axis) => geometry.isSkewed(axis));
  return (value) => {
    if (!closing || holderOf(value) !== closing.owner) return context.stored(value);
    return isPlain ? context.holder(value) : context.stored(value, closing);
  };
}

export function divergenceFluxes(context: Context, { flux, closing }: AtomKinds["divergence"]): Fluxes {
  const { geometry, conditions } = context;
  const rank = flux.rank - 1;
  const closed = conditions.closedTo(closing, rank);
  const parts = fluxParts(flux);
  const array = arraysFor(context, parts, closing);
  const stencils = [
    ...parts.values.map((part) => valueFlux(context, part, array, closing?.diffuses ?? false)),
    ...parts.diffusions.map((part) => diffusiveFlux(context, part, array)),
    ...parts.works.map((part) =>
      geometry.order.energy === "cells" ? faceRuleFlux(context, part.flux, array) : workFlux(context, part),
    ),
    ...parts.schemed.map((part) => schemedFlux(context, part, array)),
    ...parts.others.map((part) => faceRuleFlux(context, part.flux, array)),
  ];
  const boundaryFluxAt = (side: Side): AdjointBoundaryFlux => {
    const all = stencils.map((stencil) => stencil.boundaryFlux(side, closed.includes(side)));
    const through = all.flatMap((boundaryFlux) => boundaryFlux.outward ?? []);
    return {
      outward: through.length > 0 ? tensors.sum(through) : undefined,
      alongSide: sumByKey(all.map(({ alongSide }) => alongSide)),
    };
  };
  const handed = fromBoundaryFluxes(
    context,
    rank,
    new Map(outerSides(geometry).map((side) => [side, boundaryFluxAt(side)])),
  );
  const across = (axis: number): Tensor[] => [
    tensors.sum([...stencils.map((stencil) => stencil.across(axis)), handed.faces.get(axis) as Tensor]),
  ];
  return {
    faces: finishFluxes(context, across, closed, { shared: false })[0],
    centre: tensors.sum([...stencils.map(({ centre }) => centre), handed.centre]),
  };
}

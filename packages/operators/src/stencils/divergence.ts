// The fluxes of a `div`, part by part.

import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { ZERO } from "@fluxfold/symbolic";
import { likelyOwner } from "../terms/closing.js";
import { type Diffusion, type FluxParts, fluxParts, type Interpolated, type Work } from "../terms/flux-parts.js";
import { type Closing, closingOf, lift, Term } from "../terms/term.js";
import type { Context } from "./context.js";
import { DiffusiveFlux } from "./diffusion.js";
import { onFaces } from "./faces.js";
import { centreTerms, type Fluxes, finishFluxes, sumByKey } from "./fluxes.js";
import { halfLevel } from "./gradient.js";
import { fromFields } from "./half-cell.js";
import { inflowOf } from "./inflow.js";
import { opposite, withSharedFaces } from "./seams.js";
import { outerSides, Stored } from "./stored.js";
import { type Handback, handedBack, keepsEnergy, throughSlant } from "./transposes.js";

/** The stencil of one part of a flux. */
interface FluxStencil {
  /** What crosses each face in the direction of its axis. */
  across(axis: number): Tensor;
  readonly centre: Tensor;
  handback(side: Side, isClosed: boolean): Handback;
}

type ArrayOf = (term: Term) => Stored;

/** The same stencil, with the mean of both blocks' fluxes through a seam. */
function withMeanAtSeams(context: Context, stencil: FluxStencil): FluxStencil {
  const { geometry } = context;
  const own = (side: Side): Tensor => tensors.scale(geometry.onSide(stencil.across(side.axis), side), 2 * side.end - 1);
  const beyond = opposite(context, stencil.centre.rank, own);
  const handback = (side: Side, isClosed: boolean): Handback => ({
    ...stencil.handback(side, isClosed),
    outward: side.kind === "seam" ? tensors.scale(tensors.add(own(side), beyond(side)), -0.5) : undefined,
  });
  return { ...stencil, handback };
}

/**
 * F . S, for an F without derivatives. The vector area S keeps a uniform tensor uniform. On a skewed side,
 * T'[(F on the face - F at the half level) . S] is handed back, as it is in the gradient.
 */
function valueFlux(context: Context, part: Interpolated, arrayOf: ArrayOf, hasDiffusion: boolean): FluxStencil {
  const { geometry, grid } = context;
  const { term, whole, bias } = part;
  const product =
    whole && Stored.of(context, context.atCells(whole), { closure: (side) => fromFields(context, whole, side) });
  const array = (leaf: Term): Stored => (leaf === whole && product) || arrayOf(leaf);
  const flux = (axis: number, value?: (stored: Stored) => Tensor): Tensor =>
    tensors.dot(onFaces(context, axis, { whole, bias, array, value })(term, true), geometry.vectorArea(axis).vector);
  const mismatch = (side: Side, isClosed: boolean): Tensor => {
    const inside = flux(side.axis, (stored) => geometry.move(halfLevel(stored, side), side.axis, -side.end));
    // On a closed side this flux is itself zero, unless a diffusive one cancels it.
    const onFace = tensors.scale(flux(side.axis), Number(!isClosed || hasDiffusion));
    return tensors.scale(geometry.onSide(tensors.sub(onFace, inside), side), 2 * side.end - 1);
  };
  return withMeanAtSeams(context, {
    across: (axis) => flux(axis),
    centre: centreTerms(geometry, term.rank - 1, () => context.atCells(term), true),
    handback: (side, isClosed) =>
      keepsEnergy(grid) && term.fields.size > 0 ? throughSlant(geometry, side, () => mismatch(side, isClosed)) : {},
  });
}

/** (F . n) A, for an F whose derivatives follow the face rule. The plain area A keeps an orthogonal stencil compact. */
function faceRuleFlux(context: Context, term: Term, array: ArrayOf): FluxStencil {
  const { geometry } = context;
  const across = (axis: number): Tensor =>
    tensors.dot(
      onFaces(context, axis, { array })(term, true),
      tensors.scale(geometry.normal(axis), geometry.area(axis)),
    );
  const centre = centreTerms(geometry, term.rank - 1, () => context.atCells(term), false);
  return withMeanAtSeams(context, { across, centre, handback: () => ({}) });
}

function diffusiveFlux(context: Context, diffusion: Diffusion, array: ArrayOf): FluxStencil {
  if (!keepsEnergy(context.grid)) return faceRuleFlux(context, diffusion.term, array);
  context.conditions.needWhole(diffusion.operand);
  const faces = new Map(context.grid.resolved.map((axis) => [axis, onFaces(context, axis, { array })]));
  const atFaces = (term: Term, axis: number): Tensor => faces.get(axis)?.(term) as Tensor;
  return new DiffusiveFlux(context, diffusion, withSharedFaces(array(diffusion.operand), 1, true), atFaces);
}

/** k v . (the flux of div T), so that the energy which a stress moves is just what its force does. */
function workFlux(context: Context, { factor, velocity, stress }: Work): FluxStencil {
  const plain = new Term(1, { kind: "div" }, [stress], stress.label);
  const owner = likelyOwner(plain);
  const closing = owner && { owner, fluxes: [{ factor: lift(1), term: plain }] };
  const { faces } = divergenceFluxes(context, new Term(1, { kind: "div", closing }, [stress], stress.label));
  const across = (axis: number): Tensor =>
    tensors.outer(
      context.atFaces(factor, axis),
      tensors.dot(context.atFaces(velocity, axis), faces.get(axis) as Tensor),
    );
  return withMeanAtSeams(context, { across, centre: tensors.of(ZERO), handback: () => ({}) });
}

/**
 * In a wave, the fluxes in the rate of a velocity diffuse the displacement, which has none of its own. Where both are
 * closed, it is the displacement's face value that makes those fluxes zero.
 */
function forDiffusedField({ conditions, forms }: Context, diffusions: readonly Diffusion[], closing: Closing): Closing {
  const { owner } = closing;
  const operand = diffusions[0]?.operand ?? owner;
  const isAlone = operand.rank === owner.rank && diffusions.every((part) => part.operand === operand);
  if (!isAlone || forms.closings.get(operand)?.fluxes.length !== 0) return closing;
  const closed = conditions.closedSides(owner);
  return conditions.closedSides(operand).every((side) => closed.includes(side))
    ? { ...closing, owner: operand }
    : closing;
}

/** Where a field's face values on its closed sides reach no flux that counts, its plain array serves, with no copy. */
function arraysFor(context: Context, { diffusions }: FluxParts, given?: Closing): ArrayOf {
  const { grid, geometry } = context;
  const closing = given && forDiffusedField(context, diffusions, given);
  const isPlain =
    grid.order === 2 &&
    !diffusions.some(({ anisotropy }) => anisotropy) &&
    !grid.resolved.some((axis) => geometry.isSkewed(axis));
  return (term) => {
    if (term !== closing?.owner) return context.stored(term);
    return isPlain ? context.holder(term) : context.stored(term, closing);
  };
}

export function divergenceFluxes(context: Context, term: Term): Fluxes {
  const { grid, geometry, conditions } = context;
  const closing = closingOf(term);
  const closed = conditions.closedTo(closing, term.rank);
  const parts = fluxParts(term.args[0]);
  const array = arraysFor(context, parts, closing);
  const hasDiffusion = closing?.fluxes.some((flux) => flux.term.args[0].derivatives > 0) ?? false;
  const stencils = [
    ...parts.values.map((part) => valueFlux(context, part, array, hasDiffusion)),
    ...parts.diffusions.map((part) => diffusiveFlux(context, part, array)),
    ...parts.works.map((part) => (grid.order > 2 ? faceRuleFlux(context, part.term, array) : workFlux(context, part))),
    ...parts.others.map((part) => faceRuleFlux(context, part, array)),
  ];
  const handbackAt = (side: Side): Handback => {
    const all = stencils.map((stencil) => stencil.handback(side, closed.includes(side)));
    const through = all.flatMap((handback) => handback.outward ?? []);
    return {
      outward: through.length > 0 ? tensors.sum(through) : undefined,
      alongSide: sumByKey(all.map(({ alongSide }) => alongSide)),
    };
  };
  const handed = handedBack(context, term.rank, new Map(outerSides(geometry).map((side) => [side, handbackAt(side)])));
  const across = (axis: number): Tensor[] => [
    tensors.sum([...stencils.map((stencil) => stencil.across(axis)), handed.faces.get(axis) as Tensor]),
  ];
  return {
    faces: finishFluxes(context, across, closed, { shared: false, added: inflowOf(context, term) })[0],
    centre: tensors.sum([...stencils.map(({ centre }) => centre), handed.centre]),
  };
}

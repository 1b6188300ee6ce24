// Fluxes of first order, under which a short Euler stage makes each cell a mean of itself and its neighbours.

import { type Tensor, tensors } from "@fluxfold/geometry";
import {
  abs,
  apply,
  differentiate,
  div,
  dot,
  type Expr,
  isConstant,
  leavesOf,
  max,
  min,
  mul,
  ONE,
  select,
  sub,
  substitute,
  sum,
} from "@fluxfold/symbolic";
import type { Context } from "../stencils/context.js";
import type { FaceStates } from "../stencils/face-states.js";
import { onFaces } from "../stencils/faces.js";
import { flowOf } from "../stencils/flows.js";
import { finishFluxes } from "../stencils/fluxes.js";
import { type Diffusion, fluxParts, termsOf } from "../terms/flux-parts.js";
import { hasOperator, nameOf } from "../terms/structure.js";
import { closingOf, type Term } from "../terms/term.js";
import type { Bound } from "./keep.js";

/** A field that is kept within bounds. */
export interface Bounded {
  readonly field: Term;
  readonly bounds: readonly Bound[];
  /** Whether its equation is of second order at most, so that diffusion obeys a maximum principle. */
  readonly isParabolic: boolean;
}

/** Whether a flux k C(grad u) moves each component of a tensor u by that component's own gradient alone. */
function keepsComponentsApart(context: Context, { anisotropy, operand }: Diffusion): boolean {
  const { geometry } = context;
  if (!anisotropy || operand.rank === 0) return true;
  const rise = geometry.unknown(operand.rank);
  const flux = anisotropy(tensors.outer(rise, geometry.unknown(1)), (term) => context.atCells(term));
  const risesIn = (entry: Expr): Expr[] => leavesOf([entry]).filter((leaf) => rise.components.includes(leaf));
  return flux.components.every((entry, c) =>
    risesIn(entry).every((leaf) => leaf === rise.components[Math.floor(c / geometry.dimension)]),
  );
}

/** Whether a tensor is a scalar times the field. */
function isMultipleOf(field: Term, term: Term): boolean {
  const scaled = ["*", "/"].includes(nameOf(term)) && term.args.find(({ rank }) => rank > 0);
  return scaled ? isMultipleOf(field, scaled) : term === field;
}

/** Whether the exact flux cannot carry the field past its bounds: what diffuses is uniform where the field is at one. */
function isHarmless(context: Context, { field, bounds, isParabolic }: Bounded, diffusion: Diffusion): boolean {
  const { operand } = diffusion;
  if (!isParabolic || hasOperator(operand) || !keepsComponentsApart(context, diffusion)) return false;
  if (field.rank > 0 ? !isMultipleOf(field, operand) : !operand.fields.has(field)) return false;
  const own = context.atCells(field).components;
  const unit = field.rank > 0 ? tensors.identity(context.geometry.dimension) : tensors.of(ONE);
  return bounds.every(({ value }) => {
    const atBound = substitute((leaf) => tensors.scale(unit, value).components[own.indexOf(leaf)]);
    return tensors.map(context.atCells(operand), atBound).components.every(isConstant);
  });
}

/** A term's flux through the faces across each axis, as a function f(w) of the field's value w there. */
export interface FluxFunction {
  readonly w: Tensor;
  /** Whether some diffusion has been left out. */
  readonly diffuses?: boolean;
  across(axis: number): Tensor;
}

const follows = (w: Tensor, values: readonly Expr[]): boolean =>
  leavesOf(values).some((leaf) => w.components.includes(leaf));

/** Above order 2, only the filtered flows of a solenoidal velocity add up to zero over a cell's faces. */
function filteredFlows(context: Context, term: Term, w: Tensor, flow: (axis: number) => Expr): (axis: number) => Expr {
  const { order, resolved } = context.grid;
  if (order === 2 || follows(w, resolved.map(flow))) return flow;
  const closed = context.conditions.closedTo(closingOf(term), term.rank);
  const [flows] = finishFluxes(context, (axis) => [tensors.of(flow(axis))], closed);
  return (axis) => (flows.get(axis) as Tensor).components[0];
}

/** That of a `div`, a `transport` or an `advect`, less any harmless diffusion. Nothing, if the field cannot hold it back. */
export function fluxFunction(context: Context, kept: Bounded, term: Term): FluxFunction | undefined {
  const { geometry, grid } = context;
  const { operation, args } = term;
  const w = geometry.unknown(term.rank);
  const given = (holder: Term): Tensor | undefined => (holder === kept.field ? w : undefined);
  const onFace = (axis: number): ReturnType<typeof onFaces> => onFaces(context, axis, { given });
  const ifMoving = (across: FluxFunction["across"]): FluxFunction | undefined =>
    grid.resolved.some((axis) => follows(w, across(axis).components)) ? { w, across } : undefined;

  if (operation.kind !== "div") {
    // The flow of an `advect` must cancel against the one in its f div(v), so it does not follow w.
    const flows = filteredFlows(context, term, w, (axis) =>
      flowOf(context, args[1], axis, operation.kind === "transport" ? onFace(axis) : undefined),
    );
    return ifMoving((axis) => tensors.scale(onFace(axis)(args[0]), flows(axis)));
  }

  const parts = fluxParts(args[0]);
  const diffusions = parts.diffusions.filter((diffusion) => !isHarmless(context, kept, diffusion));
  const through = (part: Term, axis: number): Tensor =>
    term.rank === 0
      ? tensors.of(flowOf(context, part, axis, onFace(axis)))
      : tensors.dot(onFace(axis)(part, true), geometry.vectorArea(axis).vector);
  const rest = termsOf({ ...parts, diffusions });
  const raw = new Map(
    grid.resolved.map((axis) => [axis, tensors.sum([tensors.scale(w, 0), ...rest.map((part) => through(part, axis))])]),
  );
  const slope = (axis: number): Expr => differentiate((raw.get(axis) as Tensor).components[0], w.components[0]);
  const slopes = rest.length > 0 ? filteredFlows(context, term, w, slope) : slope;
  const across = (axis: number): Tensor =>
    tensors.add(raw.get(axis) as Tensor, tensors.scale(w, sub(slopes(axis), slope(axis))));
  return diffusions.length < parts.diffusions.length ? { w, across, diffuses: true } : ifMoving(across);
}

const signOf = (value: Expr): Expr => sub(apply("less", 0, value), apply("less", value, 0));

/** The faces across an axis. */
export interface Face {
  readonly axis: number;
  readonly states: FaceStates;
  /** It has the sign of the term's factor in the rate. */
  readonly factor: Expr;
}

export interface LowOrderFlux {
  readonly flux: Tensor;
  /** df/dw, at the state where it is larger in magnitude. */
  readonly speed: Expr;
}

/**
 * f at the state from which its waves come, by the sign of the chord (f(above) - f(below))/(above - below) and that of the
 * term's `factor` in the rate.
 */
export function lowOrderFlux({ w, across }: FluxFunction, face: Face): LowOrderFlux {
  const flux = across(face.axis);
  const at = face.states.map((state) => substitute((leaf) => state.components[w.components.indexOf(leaf)]));
  const [below, above] = at.map((put) => tensors.map(flux, put));
  const jump = tensors.sub(face.states[1], face.states[0]).components;
  const chord = sum(tensors.sub(above, below).components.map((rise, c) => mul(rise, signOf(jump[c]))));
  const slope = differentiate(flux.components[0], w.components[0]);
  const [first, second] = at.map((put) => put(slope));
  return {
    flux: tensors.select(apply("less", mul(signOf(face.factor), chord), 0), below, above),
    speed: select(apply("less", abs(first), abs(second)), second, first),
  };
}

/** The s for which s `direction` is nearest to a tensor. */
function multipleOf(direction: Tensor, { components }: Tensor, otherwise: number): Expr {
  const square = dot(direction.components, direction.components);
  return select(square, div(dot(components, direction.components), square), otherwise);
}

/** A cell may lose this many times what the upwind flux would take. The stable step leaves room for twice that flux. */
const MOST_AMPLITUDE = 1.5;

/**
 * The multiple of a low-order flux that is nearest to the high-order one. Any multiple keeps a tensor positive, and then
 * only its shape is left to limit. A singular tensor would otherwise be smeared whole, to gain a little in one direction.
 */
export function withAmplitudeOf(high: Tensor, low: Tensor): Tensor {
  return tensors.scale(low, min(max(multipleOf(low, high, 1), 0), MOST_AMPLITUDE));
}

/**
 * The part k (above - below) of a diffusive flux, with k from 0 to the face's `conductance`. It mixes two tensors. Without
 * it a singular one would let nothing in, since any other flux has a part that would carry it outside.
 */
export function twoPointPart(flux: Tensor, { states, factor }: Face, conductance: Expr): Tensor {
  const jump = tensors.scale(tensors.sub(states[1], states[0]), signOf(factor));
  return tensors.scale(jump, min(max(multipleOf(jump, flux, 0), 0), conductance));
}

// Fluxes of first order, under which a short Euler stage makes each cell a mean of itself and its neighbours.

import {
  type Atom,
  addendsOf,
  allParts,
  type Diffusion,
  fluxParts,
  hasOperator,
  type MovingAtom,
  readsField,
  type Term,
} from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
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
import { finishFluxes } from "../discrete/fluxes.js";
import type { Context } from "../schemes/context.js";
import type { FaceStates } from "../schemes/face-states.js";
import { type FaceEvaluator, onFaces } from "../schemes/faces.js";
import { flowOf } from "../schemes/flows.js";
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
  const flux = anisotropy(tensors.outer(rise, geometry.unknown(1)), (value) => context.atCells(value));
  const risesIn = (entry: Expr): Expr[] => leavesOf([entry]).filter((leaf) => rise.components.includes(leaf));
  return flux.components.every((entry, c) =>
    risesIn(entry).every((leaf) => leaf === rise.components[Math.floor(c / geometry.dimension)]),
  );
}

/** Whether a tensor is a scalar times the field. */
function isMultipleOf(field: Term, value: Tensor): boolean {
  const isField = (atom: Atom): atom is Atom<"held"> => atom.kind === "held" && atom.holder === field;
  return tensors.isZero(addendsOf(value, isField).rest);
}

/** Whether the exact flux cannot carry the field past its bounds: what diffuses is uniform where the field is at one. */
function isHarmless(context: Context, { field, bounds, isParabolic }: Bounded, diffusion: Diffusion): boolean {
  const { operand } = diffusion;
  if (!isParabolic || hasOperator(operand) || !keepsComponentsApart(context, diffusion)) return false;
  if (field.rank > 0 ? !isMultipleOf(field, operand) : !readsField(operand, field)) return false;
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
function filteredFlows(
  context: Context,
  closed: readonly Side[],
  w: Tensor,
  flow: (axis: number) => Expr,
): (axis: number) => Expr {
  const { resolved } = context.grid;
  if (!context.geometry.order.filtersFluxes || follows(w, resolved.map(flow))) return flow;

  const [flows] = finishFluxes(context, (axis) => [tensors.of(flow(axis))], closed);
  return (axis) => (flows.get(axis) as Tensor).components[0];
}

/** That of a `div`, a `transport` or an `advect`, less any harmless diffusion. Nothing, if the field cannot hold it back. */
export function fluxFunction(context: Context, kept: Bounded, atom: MovingAtom): FluxFunction | undefined {
  if (atom.kind === "inflow" || atom.kind === "dissipation") return undefined;
  const { geometry, grid } = context;
  const closed = context.conditions.closedTo(atom.closing, atom.rank);
  const w = geometry.unknown(atom.rank);
  const given = (holder: Term): Tensor | undefined => (holder === kept.field ? w : undefined);
  const onFace = (axis: number): FaceEvaluator => onFaces(context, axis, { given });
  const ifMoving = (across: FluxFunction["across"]): FluxFunction | undefined =>
    grid.resolved.some((axis) => follows(w, across(axis).components)) ? { w, across } : undefined;

  if (atom.kind !== "divergence") {
    // The flow of an `advect` must cancel against the one in its f div(v), so it does not follow w.
    const flows = atom.parts.map(({ velocity }) =>
      filteredFlows(context, closed, w, (axis) =>
        flowOf(context, velocity, axis, atom.kind === "transport" ? onFace(axis) : undefined),
      ),
    );
    return ifMoving((axis) =>
      tensors.sum(atom.parts.map(({ operand }, n) => tensors.scale(onFace(axis)(operand), flows[n](axis)))),
    );
  }
  const parts = fluxParts(atom.flux);
  const diffusions = parts.diffusions.filter((diffusion) => !isHarmless(context, kept, diffusion));
  const through = (part: Tensor, axis: number): Tensor =>
    atom.rank === 0
      ? tensors.of(flowOf(context, part, axis, onFace(axis)))
      : tensors.dot(onFace(axis)(part, true), geometry.vectorArea(axis).vector);
  const rest = allParts({ ...parts, diffusions }).map(({ flux }) => flux);
  const raw = new Map(
    grid.resolved.map((axis) => [axis, tensors.sum([tensors.scale(w, 0), ...rest.map((part) => through(part, axis))])]),
  );
  const slope = (axis: number): Expr => differentiate((raw.get(axis) as Tensor).components[0], w.components[0]);
  const slopes = rest.length > 0 ? filteredFlows(context, closed, w, slope) : slope;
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

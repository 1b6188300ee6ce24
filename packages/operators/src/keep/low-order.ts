// Fluxes of first order, under which a short Euler stage makes each cell a mean of itself and its neighbours.

import { type Tensor, tensors } from "@fluxfold/geometry";
import {
  abs,
  apply,
  constant,
  differentiate,
  div,
  dot,
  type Expr,
  isConstant,
  leavesOf,
  max,
  min,
  mul,
  select,
  sub,
  substitute,
  sum,
  ZERO,
} from "@fluxfold/symbolic";
import type { Context } from "../stencils/context.js";
import type { FaceStates } from "../stencils/face-states.js";
import { onFaces } from "../stencils/faces.js";
import { flowOf } from "../stencils/flows.js";
import { type Diffusion, fluxParts, termsOf } from "../terms/flux-parts.js";
import { hasOperator } from "../terms/structure.js";
import type { Term } from "../terms/term.js";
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

/** Whether the exact flux cannot carry the field past its bounds: what diffuses is uniform where the field is at one. */
function isHarmless(context: Context, { field, bounds, isParabolic }: Bounded, diffusion: Diffusion): boolean {
  const { operand } = diffusion;
  if (!isParabolic || hasOperator(operand) || !keepsComponentsApart(context, diffusion)) return false;
  if (field.rank > 0) return operand === field;
  const [own] = context.atCells(field).components;
  const [diffused] = context.atCells(operand).components;
  const at = ({ value }: Bound): Expr => substitute((leaf) => (leaf === own ? constant(value) : undefined))(diffused);
  return operand.fields.has(field) && bounds.map(at).every(isConstant);
}

/**
 * The flux of a `div`, a `transport` or an `advect` through the faces across an axis, as a function f(w) of the field's
 * value w there. Harmless diffusion is left out. Nothing, if what remains is the whole flux and does not depend on w.
 */
function fluxFunction(context: Context, kept: Bounded, term: Term, axis: number, w: Tensor): Tensor | undefined {
  const { geometry } = context;
  const { operation, args } = term;
  const evaluate = onFaces(context, axis, { given: (holder) => (holder === kept.field ? w : undefined) });
  const ifMoving = (flux: Tensor): Tensor | undefined =>
    leavesOf(flux.components).some((leaf) => w.components.includes(leaf)) ? flux : undefined;
  // The flow of an `advect` must cancel against the one in its f div(v), so it does not follow w.
  if (operation.kind !== "div") {
    const flow = flowOf(context, args[1], axis, operation.kind === "transport" ? evaluate : undefined);
    return ifMoving(tensors.scale(evaluate(args[0]), flow));
  }
  const parts = fluxParts(args[0]);
  const diffusions = parts.diffusions.filter((diffusion) => !isHarmless(context, kept, diffusion));
  const across = (part: Term): Tensor =>
    term.rank === 0
      ? tensors.of(flowOf(context, part, axis, evaluate))
      : tensors.dot(evaluate(part, true), geometry.vectorArea(axis).vector);
  const flux = tensors.sum([tensors.scale(w, 0), ...termsOf({ ...parts, diffusions }).map(across)]);
  return diffusions.length < parts.diffusions.length ? flux : ifMoving(flux);
}

const signOf = (value: Expr): Expr => sub(apply("less", 0, value), apply("less", value, 0));

export interface LowOrderFlux {
  readonly flux: Tensor;
  /** |df/dw|, the greater of those at the two states. */
  readonly speed: Expr;
}

/**
 * f at the state from which its waves come, by the sign of the chord (f(above) - f(below))/(above - below) and that of the
 * term's `factor` in the rate. Nothing, if the field cannot hold the term's flux back.
 */
export function lowOrderFlux(
  context: Context,
  kept: Bounded,
  term: Term,
  face: { readonly axis: number; readonly states: FaceStates; readonly factor: Expr },
): LowOrderFlux | undefined {
  const w = context.geometry.unknown(term.rank);
  const flux = fluxFunction(context, kept, term, face.axis, w);
  if (!flux) return undefined;
  const at = face.states.map((state) => substitute((leaf) => state.components[w.components.indexOf(leaf)]));
  const [below, above] = at.map((put) => tensors.map(flux, put));
  const jump = tensors.sub(face.states[1], face.states[0]).components;
  const chord = sum(tensors.sub(above, below).components.map((rise, c) => mul(rise, signOf(jump[c]))));
  const slope = differentiate(flux.components[0], w.components[0]);
  return {
    flux: tensors.select(apply("less", mul(signOf(face.factor), chord), 0), below, above),
    speed: at.map((put) => abs(put(slope))).reduce(max, ZERO),
  };
}

/** A cell may lose this many times what the upwind flux would take. The stable step leaves room for twice that flux. */
const MOST_AMPLITUDE = 1.5;

/**
 * The multiple of a low-order flux that is nearest to the high-order one. Any multiple keeps a tensor positive, and then
 * only its shape is left to limit. A singular tensor would otherwise be smeared whole, to gain a little in one direction.
 */
export function withAmplitudeOf(high: Tensor, low: Tensor): Tensor {
  const square = dot(low.components, low.components);
  const ratio = select(square, div(dot(high.components, low.components), square), 1);
  return tensors.scale(low, min(max(ratio, 0), MOST_AMPLITUDE));
}

// The flux of a carried term through a face, from the states that its two cells reconstruct there.

import { type Atom, type Carriage, heldAtomsIn, holderOf, sharesField, type Term } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import {
  add,
  apply,
  differentiate,
  div,
  dot,
  type Expr,
  max,
  min,
  mul,
  select,
  sub,
  substitute,
  sum,
  ZERO,
} from "@fluxfold/symbolic";
import { boundariesOf, type Stored } from "../discrete/stored.js";
import type { Reconstruction } from "../reconstruction/reconstruction.js";
import type { Context } from "./context.js";
import { type FaceStates, type ReconstructOptions, reconstruct } from "./face-states.js";
import { type FaceEvaluator, onFaces } from "./faces.js";
import { flowOf } from "./flows.js";
import { type FaceScheme, forOrder } from "./point-states.js";
import { shearFlux } from "./shear-flux.js";

export type Carried = Atom<"transport" | "advect">;

/** What a carried term does on the faces across one axis. */
export interface Upwinded {
  readonly flux: Tensor;
  /** The volume that each of the term's velocities moves through the face in unit time. */
  readonly flows: readonly Expr[];
  /** The least and the greatest wave speed times the face's area, with zero among them. */
  readonly slowest: Expr;
  readonly fastest: Expr;
}

/** The share of a flux that comes from the cell below a face, as the HLL flux weighs it. */
export const donorShare = ({ slowest, fastest }: Upwinded): Expr =>
  select(sub(fastest, slowest), div(fastest, sub(fastest, slowest)), 0.5);

export interface UpwindOptions extends Pick<ReconstructOptions, "scheme" | "closed"> {
  /** The array and the states of the operand, if the caller has them. */
  readonly carried?: Stored;
  states?(axis: number): FaceStates;
}

/** The array of what is carried. Nothing is carried through a closed side, so the plain one serves. */
export function carriedArray(context: Context, f: Tensor): Stored {
  context.conditions.needWhole(f);
  return context.holder(f);
}

const knownStates = new WeakMap<Stored, Map<number, FaceStates[]>>();

/** The states of a value on the faces across an axis, where waves may run either way. */
export function statesAcross(context: Context, value: Tensor, axis: number): FaceStates {
  const stored = carriedArray(context, value);
  const states = knownStates.get(stored) ?? reconstruct(context, [stored]);
  knownStates.set(stored, states);
  return (states.get(axis) as FaceStates[])[0];
}

/**
 * The reconstruction of a carried term. A scalar whose velocity follows it, as in a Hamilton-Jacobi equation, counts as a
 * wave: only a scheme that diminishes the total variation is known to find its viscosity solution.
 */
export function reconstructionOf(
  { scheme }: Context,
  { upwinding, parts: [{ operand, velocity }] }: Carried,
): Reconstruction {
  const isPassive = upwinding.by === "flow" && (operand.rank > 0 || !sharesField(operand, velocity));
  return isPassive ? scheme.carrying : scheme.reconstruction;
}

/** The states of one part of a carried term, from its array, where all waves run with the flow. */
export function statesAlong(
  context: Context,
  atom: Carried,
  { operand, velocity }: Carriage,
  carried: Stored,
  closed?: readonly Side[],
): (axis: number) => FaceStates {
  const guide = atom.upwinding.by === "flow" ? atom.upwinding.guide : undefined;
  const states = reconstruct(context, [carried], {
    scheme: forOrder(reconstructionOf(context, atom), context.grid),
    envelope: context.envelopeOf(operand),
    flow: (axis) => flowOf(context, guide ?? velocity, axis),
    closed,
  });
  return (axis) => (states.get(axis) as FaceStates[])[0];
}

/**
 * The flux F(u) = sum of f(u) flow(u) by the rule of Harten, Lax and van Leer (HLL), with the speeds dF/du. It is the upwind
 * one where all waves run one way. A flux that is not convex may have its fastest wave between the two states.
 */
function byWaves(context: Context, { parts }: Carried, value: Tensor, scheme?: FaceScheme): (axis: number) => Upwinded {
  const field = holderOf(value) as Term;
  const atoms = [...new Set([value, ...parts.map(({ operand }) => operand)].flatMap(heldAtomsIn))];
  const holders = atoms.map(({ holder }) => holder);
  const allStates = reconstruct(
    context,
    atoms.map(({ symbols }) => carriedArray(context, symbols)),
    { scheme },
  );
  const u = context.geometry.unknown(field.rank);
  const own = (holder: Term): Tensor | undefined => (holder === field ? u : undefined);
  const at = (state: Tensor): ((expr: Expr) => Expr) =>
    substitute((leaf) => state.components[u.components.indexOf(leaf)]);

  return (axis) => {
    const states = allStates.get(axis) as FaceStates[];
    const [below, above] = states[0];
    const flows = parts.map(({ velocity }) => flowOf(context, velocity, axis, onFaces(context, axis, { given: own })));
    const flow = sum(flows);
    const sides = [below, above].map((state, side) => {
      const given = (holder: Term): Tensor => own(holder) ?? states[holders.indexOf(holder)][side];
      const flux = tensors.sum(
        parts.map(({ operand }, n) => tensors.scale(onFaces(context, axis, { given })(operand), flows[n])),
      );
      const stretch = dot(
        u.components,
        u.components.map((component) => differentiate(flow, component)),
      );
      const speeds =
        field.rank === 0 ? [differentiate(flux.components[0], u.components[0])] : [flow, add(flow, stretch)];
      const isConvex =
        field.rank > 0 || differentiate(differentiate(speeds[0], u.components[0]), u.components[0]) === ZERO;
      const weights = isConvex ? [] : [0.2 + 0.6 * side, 0.4 + 0.2 * side];
      const between = weights.map((weight) => tensors.add(below, tensors.scale(tensors.sub(above, below), weight)));
      return {
        flux: tensors.map(flux, at(state)),
        speeds: [state, ...between].flatMap((point) => speeds.map(at(point))),
      };
    });
    const speeds = sides.flatMap((side) => side.speeds);
    const slowest = speeds.reduce(min, ZERO);
    const fastest = speeds.reduce(max, ZERO);
    const spread = sub(fastest, slowest);
    const jump = tensors.add(
      tensors.sub(sides[0].flux, sides[1].flux),
      tensors.scale(tensors.sub(above, below), fastest),
    );
    const weight = select(spread, div(slowest, spread), -0.5);
    return {
      flux: tensors.add(sides[0].flux, tensors.scale(jump, weight)),
      get flows() {
        return parts.map(({ velocity }) => flowOf(context, velocity, axis));
      },
      slowest,
      fastest,
    };
  };
}

/** The same for a field of a system. Beyond a given value lies its mirror image in that value, so the mean of the two is given. */
export function systemStates(context: Context, field: Tensor, axis: number): FaceStates {
  const { geometry } = context;
  const states: [Tensor, Tensor] = [...statesAcross(context, field, axis)];
  for (const side of boundariesOf(geometry, axis).filter(
    (own) => context.holder(field).closure(own)?.outside === "value",
  )) {
    const [given, inside] = [states[side.end], states[1 - side.end]];
    states[side.end] = tensors.select(
      geometry.indicator(side, "faces"),
      tensors.sub(tensors.scale(given, 2), inside),
      given,
    );
  }
  return states;
}

/** Evaluates values with the states that some fields have below (0) or above (1) the faces across an axis. */
function withStates(context: Context, fields: readonly Tensor[], axis: number, side: number): FaceEvaluator {
  const given = (holder: Term): Tensor | undefined => {
    const field = fields.find((value) => holderOf(value) === holder);
    return field && systemStates(context, field, axis)[side];
  };
  return onFaces(context, axis, { given });
}

/** The central part of Rusanov's flux: the mean of the fluxes that the two states give. */
function byMean(
  context: Context,
  { parts: [{ operand, velocity }] }: Carried,
  fields: readonly Tensor[],
  axis: number,
): Upwinded {
  const sides = (fields.length > 0 ? [0, 1] : [0]).map((side) => {
    const evaluate = withStates(context, fields, axis, side);
    const flow = flowOf(context, velocity, axis, evaluate);
    return { flow, flux: tensors.scale(evaluate(operand), flow) };
  });
  const flux = tensors.scale(tensors.sum(sides.map((side) => side.flux)), 1 / sides.length);
  return { flux, flows: [div(sum(sides.map(({ flow }) => flow)), sides.length)], slowest: ZERO, fastest: ZERO };
}

/** below max(flow, 0) + above min(flow, 0); or the flow times the state from which a `guide` comes. */
export function byFlow([below, above]: FaceStates, flow: Expr, guide?: Expr): Tensor {
  const fromBelow = guide ? mul(flow, mul(0.5, add(apply("less", 0, guide), apply("atMost", 0, guide)))) : max(flow, 0);
  return tensors.add(
    tensors.scale(below, fromBelow),
    tensors.scale(above, guide ? sub(flow, fromBelow) : min(flow, 0)),
  );
}

/** The flux of a carried term, by the upwinding that its canonical form names. */
export function upwinded(context: Context, atom: Carried, options: UpwindOptions = {}): (axis: number) => Upwinded {
  const { upwinding } = atom;
  if (upwinding.by === "waves") return byWaves(context, atom, upwinding.field, options.scheme);
  if (upwinding.by === "mean") return (axis) => byMean(context, atom, upwinding.fields, axis);
  const [{ operand, velocity }] = atom.parts;
  const { guide } = upwinding;
  // The mean over a face matters only beside a reconstruction of high order. It would break the bounds of a scalar's stage.
  const isSheared = reconstructionOf(context, atom).keepsPeaks && (atom.rank > 0 || context.scheme.isCorrected);
  let { states } = options;
  const carried = (): Stored => options.carried ?? carriedArray(context, operand);
  return (axis) => {
    const flow = flowOf(context, velocity, axis);
    return {
      get flux() {
        states ??= statesAlong(context, atom, atom.parts[0], carried(), options.closed);
        const flux = byFlow(states(axis), flow, guide && flowOf(context, guide, axis));
        return isSheared
          ? tensors.add(flux, shearFlux(carried(), flow, axis, context.scheme.isCorrected ? "step" : undefined))
          : flux;
      },
      flows: [flow],
      slowest: min(flow, 0),
      fastest: max(flow, 0),
    };
  };
}

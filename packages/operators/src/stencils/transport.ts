// `transport` and `advect`: fluxes that are upwinded.

import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import {
  abs,
  add,
  apply,
  differentiate,
  div,
  dot,
  type Expr,
  max,
  min,
  mul,
  neg,
  select,
  sub,
  substitute,
  sum,
  ZERO,
} from "@fluxfold/symbolic";
import type { Reconstruction } from "../reconstruction/reconstruction.js";
import { upwind } from "../reconstruction/schemes.js";
import { analytic } from "../terms/calculus.js";
import { likelyOwner } from "../terms/closing.js";
import { holdersIn, isHeld, valuesIn } from "../terms/structure.js";
import { closingOf, type Term } from "../terms/term.js";
import type { Context } from "./context.js";
import { faceGradient } from "./differences.js";
import { type FaceStates, reconstruct } from "./face-states.js";
import { onFaces } from "./faces.js";
import { flowOf } from "./flows.js";
import { cellDivergence, centreTerms, type Fluxes, finishFluxes, sumOverFaces } from "./fluxes.js";
import { frameTurning, inFrame } from "./frame.js";
import { cellAt, faceAt, type Geometry } from "./geometry.js";
import { inflowOf } from "./inflow.js";
import { centreOverMean } from "./origin.js";
import { type Arrays, boundariesOf, type Stored } from "./stored.js";

/** Swirl along a symmetric axis turns a tensor on the spot. Steps this many times below the stable one follow it closely. */
const TURNING_RESOLUTION = 8;

/** The array of what is carried. Nothing is carried through a closed side, so the plain one serves. */
function carriedArray(context: Context, f: Term): Stored {
  context.conditions.needWhole(f);
  return context.holder(f);
}

/** The field whose waves a `transport` or an `advect` carries, if their speed is not simply the velocity's. */
export function waveField(term: Term): Term | undefined {
  const { operation, args } = term;
  const [f, velocity] = args;
  const owner = operation.kind === "advect" ? operation.owner : (closingOf(term)?.owner ?? likelyOwner(term));
  if (!owner || (operation.kind === "advect" && holdersIn(velocity).includes(owner))) return undefined;
  if (f === owner) return valuesIn(velocity).includes(owner) ? owner : undefined;
  return owner.rank === 0 && f.rank === 0 && f.derivatives === 0 && holdersIn(f).includes(owner) ? owner : undefined;
}

interface Waves {
  readonly flux: Tensor;
  /** The least and the greatest speed times the face's area, with zero among them. */
  readonly slowest: Expr;
  readonly fastest: Expr;
}

/**
 * The flux F(u) = f(u) flow(u) by the rule of Harten, Lax and van Leer, with the speeds dF/du. It is the upwind one
 * where all waves run one way. A flux that is not convex may have its fastest wave between the two states.
 */
function wavesOf(context: Context, term: Term, field: Term, scheme?: Reconstruction): Map<number, Waves> {
  const [f, velocity] = term.args;
  const holders = holdersIn(f);
  const arrays = holders.map((holder) => carriedArray(context, holder));
  const u = context.geometry.unknown(field.rank);
  const across = (axis: number, states: readonly FaceStates[]): Waves => {
    const [below, above] = states[holders.indexOf(field)];
    const own = (holder: Term): Tensor | undefined => (holder === field ? u : undefined);
    const flow = flowOf(context, velocity, axis, onFaces(context, axis, { given: own }));
    const at = (state: Tensor): ((expr: Expr) => Expr) =>
      substitute((leaf) => state.components[u.components.indexOf(leaf)]);
    const sides = [below, above].map((state, side) => {
      const given = (holder: Term): Tensor => own(holder) ?? states[holders.indexOf(holder)][side];
      const flux = tensors.scale(onFaces(context, axis, { given })(f), flow);
      const stretch = dot(
        u.components,
        u.components.map((component) => differentiate(flow, component)),
      );
      const speeds =
        field.rank === 0 ? [differentiate(flux.components[0], u.components[0])] : [flow, add(flow, stretch)];
      const isConvex =
        field.rank > 0 || differentiate(differentiate(speeds[0], u.components[0]), u.components[0]) === ZERO;
      const shares = isConvex ? [] : [0.2 + 0.6 * side, 0.4 + 0.2 * side];
      const between = shares.map((share) => tensors.add(below, tensors.scale(tensors.sub(above, below), share)));
      return {
        flux: tensors.map(flux, at(state)),
        speeds: [state, ...between].flatMap((value) => speeds.map(at(value))),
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
    const share = select(spread, div(slowest, spread), -0.5);
    return { flux: tensors.add(sides[0].flux, tensors.scale(jump, share)), slowest, fastest };
  };
  return new Map([...reconstruct(context, arrays, { scheme })].map(([axis, states]) => [axis, across(axis, states)]));
}

/** below max(flow, 0) + above min(flow, 0), and `viscosity` times their difference. */
function upwinded([below, above]: FaceStates, flow: Expr, viscosity = ZERO): Tensor {
  return tensors.add(
    tensors.scale(below, add(max(flow, 0), viscosity)),
    tensors.scale(above, sub(min(flow, 0), viscosity)),
  );
}

function statesOf(context: Context, carried: Stored, velocity: Term, closed?: Side[]): (axis: number) => FaceStates {
  const states = reconstruct(context, [carried], { flow: (axis) => flowOf(context, velocity, axis), closed });
  return (axis) => (states.get(axis) as FaceStates[])[0];
}

/** The terms of div(outer(f, v)) at the centre. */
function centreOf(context: Context, [f, velocity]: readonly Term[]): Tensor {
  const atCentre = (): Tensor => tensors.outer(context.atCells(f), context.atCells(analytic(velocity)));
  return centreTerms(context.geometry, f.rank, atCentre, false);
}

/** Fluxes of a vector whose divergence is its value at the centre, also next to an axis or origin of symmetry. */
export function forCentres(geometry: Geometry, fluxes: Fluxes): Fluxes {
  const factors = fluxes.centre.rank === 1 && centreOverMean(geometry);
  if (!factors) return fluxes;
  const mean = sumOverFaces(geometry, (axis) => fluxes.faces.get(axis) as Tensor);
  const change = tensors.map(mean, (component, c) => mul(sub(factors.components[c], 1), component));
  return { ...fluxes, centre: tensors.add(fluxes.centre, change) };
}

/** The fluxes of `transport(f, v)`. */
export function transportFluxes(context: Context, term: Term): Fluxes {
  const field = waveField(term);
  const waves = field && wavesOf(context, term, field);
  const [f, velocity] = term.args;
  const closed = context.conditions.closedTo(closingOf(term), term.rank);
  const states = waves ? undefined : statesOf(context, carriedArray(context, f), velocity, closed);
  const flux = (axis: number): Tensor =>
    states ? upwinded(states(axis), flowOf(context, velocity, axis)) : (waves?.get(axis)?.flux as Tensor);
  const [faces] = finishFluxes(context, (axis) => [flux(axis)], closed, { added: inflowOf(context, term) });
  return forCentres(context.geometry, { faces, centre: centreOf(context, term.args) });
}

/**
 * What `advect(f, v)` needs beyond upwinding where v depends on f. Where the flow parts at a face, a fan must open. And
 * where v depends on grad f, the waves have the speed d(grad f . v)/d(grad f), which may point the other way.
 */
function viscosityOf(context: Context, [f, velocity]: readonly Term[], axis: number, states: FaceStates): Expr {
  const { geometry } = context;
  if (!isHeld(f) || !holdersIn(velocity).includes(f)) return ZERO;
  const flows = states.map((state) =>
    flowOf(context, velocity, axis, onFaces(context, axis, { given: (holder) => (holder === f ? state : undefined) })),
  );
  const fan = flows[0] === flows[1] ? ZERO : mul(0.25, max(min(neg(flows[0]), flows[1]), 0));
  if (f.rank > 0 || velocity.derivatives === 0) return fan;
  const [rise] = geometry.unknown(0).components;
  const steeper = (gradient: Tensor): Tensor =>
    tensors.add(gradient, tensors.scale(geometry.vectorArea(axis).vector, rise));
  const v = onFaces(context, axis, { gradient: (operand, gradient) => (operand === f ? steeper(gradient) : gradient) });
  const [rate] = tensors.dot(steeper(faceGradient(context.stored(f), axis)), v(velocity)).components;
  const speed = substitute((leaf) => (leaf === rise ? ZERO : undefined))(differentiate(rate, rise));
  const flow = flowOf(context, velocity, axis);
  const against = select(apply("less", mul(speed, flow), 0), mul(0.5, max(sub(abs(speed), abs(flow)), 0)), 0);
  return add(fan, against);
}

/**
 * The flows give a cell's slope the mean velocity over its volume. Along a coordinate that starts at an axis, that is far
 * from the velocity at the centre, so the slope times their difference is added. A limited slope keeps the bounds.
 */
function towardsCentre(context: Context, velocity: Term, axis: number, states: FaceStates): Tensor {
  const { geometry, grid } = context;
  if (grid.order > 2) return tensors.scale(states[0], 0);
  const { widths } = grid.axes[axis];
  const upper = geometry.fetch(states[0], axis, faceAt(1), cellAt(0));
  const lower = geometry.fetch(states[1], axis, faceAt(0), cellAt(0));
  const [speed] = tensors.dot(context.atCells(analytic(velocity)), geometry.dual(axis, {})).components;
  const atCentre = mul(
    speed,
    geometry.alongAxis("inverse width", axis, "cells", (i) => 1 / widths[i]),
  );
  const flow = flowOf(context, velocity, axis);
  const mean = mul(mul(0.5, add(flow, geometry.shift(flow, axis, 1))), geometry.inverseVolume);
  return tensors.scale(tensors.sub(upper, lower), sub(atCentre, mean));
}

/** The volume that leaves each cell in unit time, by the same differences as the fluxes. */
function netFlow(context: Context, flow: (axis: number) => Expr): Expr {
  const raw = (axis: number): Tensor => tensors.of(flow(axis));
  const [final] = context.grid.order > 2 ? finishFluxes(context, (axis) => [raw(axis)], []) : [];
  return sumOverFaces(context.geometry, (axis) => final?.get(axis) ?? raw(axis)).components[0];
}

/** `advect(f, v)`: the divergence of some fluxes, in the geometry of `arrays`, plus what the slopes add within a cell. */
export interface AdvectionParts {
  readonly arrays: Arrays;
  readonly fluxes: Fluxes;
  readonly fromSlopes: Tensor;
}

export function advection(context: Context, term: Term): Tensor {
  const { arrays, fluxes, fromSlopes } = advectionParts(context, term);
  return tensors.add(cellDivergence(arrays.geometry, fluxes), fromSlopes);
}

/** `advect(f, v)`, as `transport(f, v) - f div(v)` with the same flows, so that a uniform f does not change. */
export function advectionParts(context: Context, term: Term): AdvectionParts {
  const { args, operation } = term;
  const [f, velocity] = args;
  const isInFrame = operation.kind === "advect" && operation.inFrame;
  const carried = isInFrame ? inFrame(carriedArray(context, f)) : carriedArray(context, f);
  const { geometry, grid } = carried.arrays;
  const states = statesOf(context, carried, velocity);
  const flow = (axis: number): Expr => flowOf(context, velocity, axis);
  const field = waveField(term);
  const waves = field && wavesOf(context, term, field);
  const flux = (axis: number): Tensor =>
    waves?.get(axis)?.flux ?? upwinded(states(axis), flow(axis), viscosityOf(context, args, axis, states(axis)));
  const [faces] = finishFluxes(carried.arrays, (axis) => [flux(axis)], []);
  const outflow = netFlow(context, flow);
  const value = context.atCells(f);
  const centre = isInFrame
    ? tensors.scale(frameTurning(geometry, value, context.atCells(analytic(velocity))), geometry.volume)
    : centreOf(context, args);
  const radial = grid.resolved.filter((axis) => grid.sides.some((side) => side.axis === axis && side.kind === "axis"));
  const fromSlopes = radial.map((axis) => towardsCentre(context, velocity, axis, states(axis)));
  return {
    arrays: carried.arrays,
    fluxes: { faces, centre: tensors.sub(centre, tensors.scale(value, outflow)) },
    fromSlopes: tensors.sum([tensors.scale(value, 0), ...fromSlopes]),
  };
}

/**
 * A rate k such that Euler steps up to 2/k keep a limited scalar within its bounds: each cell is then a mean of its
 * neighbours. A sloping cell can lose twice its share through a face, and three times next to a given value.
 */
export function transportRate(context: Context, term: Term): Expr {
  const { geometry, grid } = context;
  const [f, velocity] = term.args;
  const { reach, stepsInTime } = context.scheme.reconstruction;
  const field = waveField(term);
  const waves = field && wavesOf(context, term, field, upwind);
  const speeds = grid.resolved.map((axis) => {
    const flow = waves ? ZERO : flowOf(context, velocity, axis);
    const { slowest = min(flow, 0), fastest = max(flow, 0) } = waves?.get(axis) ?? {};
    const share = context.scheme.merging?.share(axis) ?? 1;
    return {
      out: mul(sub(geometry.shift(fastest, axis, 1), slowest), share),
      in: mul(sub(fastest, geometry.shift(slowest, axis, 1)), share),
    };
  });
  const through = max(sum(speeds.map((speed) => speed.out)), sum(speeds.map((speed) => speed.in)));
  const stored = carriedArray(context, field ?? f);
  const given = boundariesOf(geometry).filter((side) =>
    ["value", "face"].includes(stored.closure(side)?.outside ?? ""),
  );
  const besideGiven = given.map((side) => geometry.indicator(side, "cells")).reduce(max, ZERO);
  const factor = reach === 0 || stepsInTime ? 2 : add(4, mul(2, besideGiven));
  const turning = centreTerms(
    geometry,
    Math.min(f.rank, 1),
    () => tensors.outer(tensors.vector(grid.axes.map(() => apply("frozen", 1))), context.atCells(analytic(velocity))),
    false,
  );
  return mul(
    add(mul(factor, through), mul(TURNING_RESOLUTION * f.rank, tensors.norm(turning))),
    geometry.inverseVolume,
  );
}

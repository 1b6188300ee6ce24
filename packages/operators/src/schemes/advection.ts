// `advect(f, v)`, as `transport(f, v) - f div(v)` with the same flows, so that a uniform f does not change.

import { type Atom, type Carriage, derivativesIn, holderOf, holdersIn } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import {
  abs,
  add,
  apply,
  differentiate,
  type Expr,
  max,
  min,
  mul,
  neg,
  select,
  sub,
  substitute,
  ZERO,
} from "@fluxfold/symbolic";
import { cellDivergence, type Fluxes, finishFluxes, sumOverFaces } from "../discrete/fluxes.js";
import { cellAt, faceAt } from "../discrete/geometry.js";
import { faceGradient } from "../discrete/gradients.js";
import type { Donors } from "../discrete/seams.js";
import type { Arrays } from "../discrete/stored.js";
import type { Context } from "./context.js";
import type { FaceStates } from "./face-states.js";
import { onFaces } from "./faces.js";
import { flowOf } from "./flows.js";
import { frameTurning, inFrame } from "./frame.js";
import { centreOf } from "./transport.js";
import { donorShare, statesAlong, type Upwinded, upwinded } from "./upwinding.js";

/**
 * What `advect(f, v)` needs beyond upwinding where v depends on f. Where the flow parts at a face, a fan must open. And
 * where v depends on grad f, the waves have the speed d(grad f . v)/d(grad f), which may point the other way.
 */
function viscosityOf(context: Context, { operand, velocity }: Carriage, axis: number, states: FaceStates): Expr {
  const { geometry } = context;
  const f = holderOf(operand);
  if (!f || !holdersIn(velocity).includes(f)) return ZERO;
  const flows = states.map((state) =>
    flowOf(context, velocity, axis, onFaces(context, axis, { given: (holder) => (holder === f ? state : undefined) })),
  );
  const fan = flows[0] === flows[1] ? ZERO : mul(0.25, max(min(neg(flows[0]), flows[1]), 0));
  if (f.rank > 0 || derivativesIn(velocity) === 0) return fan;
  const [rise] = geometry.unknown(0).components;
  const steeper = (gradient: Tensor): Tensor =>
    tensors.add(gradient, tensors.scale(geometry.vectorArea(axis).vector, rise));
  const v = onFaces(context, axis, {
    gradient: (value, gradient) => (holderOf(value) === f ? steeper(gradient) : gradient),
  });
  const [rate] = tensors.dot(steeper(faceGradient(context.stored(operand), axis)), v(velocity)).components;
  const speed = substitute((leaf) => (leaf === rise ? ZERO : undefined))(differentiate(rate, rise));
  const flow = flowOf(context, velocity, axis);
  const against = select(apply("less", mul(speed, flow), 0), mul(0.5, max(sub(abs(speed), abs(flow)), 0)), 0);
  return add(fan, against);
}

/**
 * The flows give a cell's slope the mean velocity over its volume. Along a coordinate that starts at an axis, that is far
 * from the velocity at the centre, so the slope times their difference is added. A limited slope keeps the bounds.
 */
function towardsCentre(context: Context, velocity: Tensor, axis: number, states: FaceStates): Tensor {
  const { geometry, grid } = context;
  if (geometry.order.values === "points") return tensors.scale(states[0], 0);
  const { widths } = grid.axes[axis];
  const upper = geometry.fetch(states[0], axis, faceAt(1), cellAt(0));
  const lower = geometry.fetch(states[1], axis, faceAt(0), cellAt(0));
  const [speed] = tensors.dot(context.atCells(velocity), geometry.dual(axis, {})).components;
  const atCentre = mul(
    speed,
    geometry.alongAxis("inverse width", axis, "cells", (i) => 1 / widths[i]),
  );
  const flow = flowOf(context, velocity, axis);
  const mean = mul(mul(0.5, add(flow, geometry.shift(flow, axis, 1))), geometry.inverseVolume);
  return tensors.scale(tensors.sub(upper, lower), sub(atCentre, mean));
}

/** The volume that leaves each cell in unit time, by the same differences as the fluxes. */
function netFlow(context: Context, flow: (axis: number) => Expr, donors: Donors): Expr {
  const raw = (axis: number): Tensor => tensors.of(flow(axis));
  const isChanged = context.geometry.order.filtersFluxes || context.grid.topology.slides;
  const [final] = isChanged ? finishFluxes(context, (axis) => [raw(axis)], [], { donors }) : [];
  return sumOverFaces(context.geometry, (axis) => final?.get(axis) ?? raw(axis)).components[0];
}

/** The divergence of some fluxes, in the geometry of `arrays`, plus what the slopes add within a cell. */
export interface AdvectionParts {
  readonly arrays: Arrays;
  readonly fluxes: Fluxes;
  readonly fromSlopes: Tensor;
}

export function advection(context: Context, atom: Atom<"advect">): Tensor {
  const { arrays, fluxes, fromSlopes } = advectionParts(context, atom);
  return tensors.add(cellDivergence(arrays.geometry, fluxes), fromSlopes);
}

export function advectionParts(context: Context, atom: Atom<"advect">): AdvectionParts {
  const { parts, upwinding } = atom;
  const { grid } = context;
  const carried = parts.map(({ operand }) => {
    // This is no flux, so a closed side does not stop it. It needs the value there that the field's fluxes give.
    context.conditions.needWhole(operand);
    const stored = context.stored(operand);
    return atom.inFrame ? inFrame(stored) : stored;
  });
  const { arrays } = carried[0];
  const { geometry } = arrays;
  const states = parts.map((part, n) => statesAlong(context, atom, part, carried[n]));
  const across = upwinded(context, atom, { carried: carried[0], states: states[0] });
  const byAxis = new Map(grid.resolved.map((axis) => [axis, across(axis)]));

  const flux = (axis: number): Tensor => {
    const [below, above] = states[0](axis);
    const viscosity = upwinding.by === "flow" ? viscosityOf(context, parts[0], axis, [below, above]) : ZERO;
    return tensors.add((byAxis.get(axis) as Upwinded).flux, tensors.scale(tensors.sub(below, above), viscosity));
  };
  const donors: Donors = (axis) => donorShare(byAxis.get(axis) as Upwinded);
  const [faces] = finishFluxes(arrays, (axis) => [flux(axis)], [], { donors });

  const centres = parts.map((part, n) => {
    const value = context.atCells(part.operand);
    const turning = atom.inFrame
      ? tensors.scale(frameTurning(geometry, value, context.atCells(part.velocity)), geometry.volume)
      : centreOf(context, part);
    const outflow = netFlow(context, (axis) => (byAxis.get(axis) as Upwinded).flows[n], donors);
    return tensors.sub(turning, tensors.scale(value, outflow));
  });
  const radial = grid.resolved.filter((axis) => grid.sides.some((side) => side.axis === axis && side.kind === "axis"));
  const fromSlopes = parts.flatMap(({ velocity }, n) =>
    radial.map((axis) => towardsCentre(context, velocity, axis, states[n](axis))),
  );
  return {
    arrays,
    fluxes: { faces, centre: tensors.sum(centres) },
    fromSlopes: tensors.sum([tensors.zero(atom.rank, geometry.dimension), ...fromSlopes]),
  };
}

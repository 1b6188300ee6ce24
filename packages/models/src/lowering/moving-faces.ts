// A law on a chart that moves: what crosses a face that moves, and what space does to a fluid as it stretches.

import { UnsupportedCombination } from "@fluxfold/errors";
import { dot, type Field, type Term } from "@fluxfold/forms";
import { type Tensor, tensors, turn } from "@fluxfold/geometry";
import { faceVelocity } from "@fluxfold/operators";
import type { Contrast, FaceState, RiemannSolver, Variables } from "../model.js";
import { eachField, hll, rusanov } from "../riemann.js";
import type { Setting } from "./setting.js";
import type { Values } from "./states.js";

/** A state as a face sees it that moves along its normal at a speed. */
export function seenAtSpeed({ values, flux, slowest, fastest }: FaceState, speed: Term): FaceState {
  return {
    values,
    flux: eachField(flux, (name) => flux[name].minus(values[name].times(speed))),
    slowest: slowest.minus(speed),
    fastest: fastest.minus(speed),
  };
}

/** The flux of each conserved field through the faces across an axis, less what they sweep up. */
export function riemannFlux(
  { lowering: { geometry }, equations, states }: Setting,
  axis: number,
  sides: readonly Values[],
  solver: RiemannSolver,
  contrast: Contrast,
): Variables {
  const { physics, primitives } = equations;
  const { galilean, name } = physics.model;
  const { direction } = geometry.vectorArea(axis);
  const normal = states.wrap<Term<1>>(direction);
  const solve = ([left, right]: FaceState[]): Variables => physics.solve(solver, left, right, normal, contrast);
  const stateOf = (values: Values): FaceState => states.atFace(values, direction, axis);
  const own = faceVelocity(geometry, axis, "over the step");
  if (tensors.isZero(own)) return solve(sides.map(stateOf));
  if (galilean) {
    const velocity = primitives[galilean.velocity];
    const relative = (values: Values): Values =>
      new Map([...values, [velocity, tensors.sub(values.get(velocity) as Tensor, own)]]);
    const flux = solve(sides.map(relative).map(stateOf));
    return { ...flux, ...galilean.boost(flux, states.wrap<Term<1>>(own)) };
  }
  if (solver !== hll && solver !== rusanov)
    throw new UnsupportedCombination(
      "moving-riemann",
      `the Riemann solver of ${name} is for faces at rest; use hll or rusanov, or give the model its galilean`,
      { path: ["model", "riemann"] },
    );
  const speed = dot(states.wrap<Term<1>>(own), normal);
  return solve(sides.map((values) => seenAtSpeed(stateOf(values), speed)));
}

/** The velocity of the cells. */
export function cellVelocity({ lowering: { geometry } }: Setting): Tensor {
  const { moving, dimension } = geometry;
  return moving ? tensors.vector(moving.values(moving.motion.velocity.components, {})) : tensors.zero(1, dimension);
}

/**
 * What a field gains beside its fluxes where space is not flat. Its frame turns. Where space is strained at the rate D, a momentum m
 * loses D . m, as each parcel keeps to a geodesic, and the energy loses the work D : P of the momentum's flux P. A surface that
 * moves unevenly along its normal flings the fluid along it, as a spinning tube does.
 */
export function sourceOfStretching({ lowering, equations, states, cells }: Setting, field: Field): Tensor {
  const { moving, grid, dimension } = lowering.geometry;
  const value = lowering.atCells(field);
  if (!moving || grid.chart.isEuclidean) return tensors.zero(field.rank, dimension);
  const { momentum, carrier, atmosphere } = equations.physics.model;
  const [spin, strain] = [moving.motion.spin.flat(), moving.motion.strain.components].map((components) => ({
    rank: 2,
    components: moving.values(components, {}),
  }));
  const losses = [turn(value, lowering.geometry.matrixOf(spin))];
  const here = states.at(cells);
  const flung = (name: string): Tensor =>
    tensors.outer(here(equations.state[name]), tensors.vector(moving.values(moving.motion.fling.components, {})));
  if (field.name === momentum) losses.push(tensors.dot(strain, value));
  if (field.name === momentum && carrier) losses.push(tensors.scale(flung(carrier), -1));
  if (momentum && field.name === atmosphere?.energy)
    losses.push(tensors.trace(tensors.sub(tensors.dot(strain, here(equations.waves[momentum])), flung(momentum))));
  return tensors.scale(tensors.sum(losses), -1);
}

import { FluxfoldError, within } from "@fluxfold/errors";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { HALO, type Side } from "@fluxfold/mesh";
import { add, apply, type Expr, max, min, mul, neg, sum, ZERO } from "@fluxfold/symbolic";
import { analytic } from "../terms/calculus.js";
import { known, lift, type Term, tensorOf } from "../terms/term.js";
import { mirror } from "./boundary-face.js";
import { faceValue } from "./differences.js";
import { cellDivergence, centreTerms, type Fluxes, finishFluxes, staged, sumOverFaces } from "./divergence.js";
import { cellAt, faceAt } from "./geometry.js";
import type { Lowering } from "./lowering.js";
import { STEP } from "./sampler.js";
import { shareSeamStates } from "./seams.js";
import { Stored } from "./stored.js";

/** A value as the cell below a face and the cell above it see it there, both in the face's frame. */
export type FaceStates = readonly [below: Tensor, above: Tensor];

/** Swirl along a symmetric axis turns a tensor on the spot. Steps this many times below the stable one follow it closely. */
const TURNING_RESOLUTION = 8;

const boundedCopies = new WeakMap<Stored, Stored>();

/** Interpolated ghost cells can overshoot. A limited scalar gets a copy of its own in which they cannot. */
function forLimiter(lowering: Lowering, stored: Stored): Stored {
  const { grid, geometry } = lowering;
  const interpolates = (side: Side): boolean =>
    side.kind === "seam" ||
    (side.kind === "axis" && !grid.hasFarSide(side)) ||
    (side.kind === "boundary" && geometry.isSkewed(side.axis));
  if (stored.rank > 0 || !grid.sides.some(interpolates)) return stored;
  const copy =
    boundedCopies.get(stored) ?? Stored.of(lowering, stored.values, { closure: stored.options.closure, bounded: true });
  boundedCopies.set(stored, copy);
  return copy;
}

/** Replaces the outer state at boundaries whose condition gives it. */
function withOutside(lowering: Lowering, stored: Stored, axis: number, states: FaceStates): FaceStates {
  const { geometry } = lowering;
  const result: [Tensor, Tensor] = [...states];
  for (const side of stored.boundariesOf(axis)) {
    const { outside } = stored.options.closure?.(side) ?? {};
    if (!outside) continue;
    const state =
      outside === "value"
        ? faceValue(geometry, stored.values, axis)
        : mirror(states[1 - side.end], geometry.vectorArea(axis).direction);
    result[side.end] = tensors.select(geometry.indicator(side, "faces"), state, states[side.end]);
  }
  return result;
}

/**
 * The states of some tensors on the faces across each axis. The neighbours are brought into the cell's frame, each
 * component is reconstructed there, and the two face values are carried to their faces.
 */
export function reconstruct(
  lowering: Lowering,
  values: readonly Stored[],
  scheme = lowering.scheme.reconstruction,
  flow?: (axis: number) => Expr,
): Map<number, FaceStates[]> {
  const { geometry, grid } = lowering;
  if (grid.order > 2)
    throw new FluxfoldError(
      `order ${grid.order} cannot be kept by upwind transport; write div(outer(f, v)) for a centred flux of that order`,
    );
  if (![0, 1, 2].includes(scheme.reach))
    throw new FluxfoldError(`the reconstruction ${scheme.name} must have a reach below ${HALO}`);
  if (scheme.stepsInTime && (!flow || grid.resolved.length > 1))
    throw new FluxfoldError(`${scheme.name} is for transport(f, v) on a grid with cells along one axis`);
  const sources = values.map((stored) => (scheme.bounded && scheme.reach > 0 ? forLimiter(lowering, stored) : stored));
  for (const source of sources) source.depth = Math.max(source.depth, scheme.reach + 1);
  const scalar = (expr: Expr): Term<0> => known(tensors.of(expr), "a cell", grid);
  const states = grid.resolved.map((axis) => {
    const courant = (end: number): Term<0> =>
      scalar(
        flow && scheme.stepsInTime ? courantNumber(lowering, axis, geometry.shift(flow(axis), axis, end), end) : ZERO,
      );
    const perCell = sources.flatMap(({ values: tensor }) => {
      const cells = Array.from({ length: 2 * scheme.reach + 1 }, (_, k) =>
        geometry.fetch(tensor, axis, cellAt(k - scheme.reach), cellAt(0)),
      );
      const faces = tensor.components.map((_, c) =>
        scheme.faces(
          cells.map((cell) => scalar(cell.components[c])),
          [courant(0), courant(1)],
        ),
      );
      return [0, 1].map((end) =>
        geometry.carry(
          tensors.map(tensor, (_, c) => tensorOf(lift(faces[c][end])).components[0]),
          axis,
          cellAt(0),
          faceAt(end),
        ),
      );
    });
    const kept = sources.flatMap((_, t) =>
      scheme.stepsInTime ? perCell.slice(2 * t, 2 * t + 2) : staged(perCell.slice(2 * t, 2 * t + 2)),
    );
    return sources.map((source, t) =>
      withOutside(lowering, source, axis, [geometry.move(kept[2 * t + 1], axis, -1), kept[2 * t]]),
    );
  });
  const shared = grid.seams.size > 0 ? shareSeamStates(lowering, states) : states;
  return new Map(grid.resolved.map((axis, n) => [axis, shared[n].map(([below, above]) => [below, above])]));
}

/** The share of the distance between two centres that the flow covers in a step, at a cell's lower or upper face. */
function courantNumber({ geometry, grid }: Lowering, axis: number, flow: Expr, end: number): Expr {
  const { volumes } = grid;
  const between = (i: number): number =>
    (volumes[grid.axes[axis].inside(i - 1)] + volumes[grid.axes[axis].inside(i)]) / 2;
  return mul(
    mul(STEP.at(), flow),
    geometry.shift(
      geometry.alongAxis("inverse volume", axis, "faces", (i) => 1 / between(i)),
      axis,
      end,
    ),
  );
}

/** The volume that crosses each face in unit time. */
function flowOf(lowering: Lowering, velocity: Term, axis: number): Expr {
  if (velocity.fields.size > 0)
    return tensors.dot(lowering.atFaces(velocity, axis, true), lowering.geometry.vectorArea(axis).vector).components[0];
  return within(velocity.path, () =>
    lowering.sampler.flow(lowering.formulaOf(analytic(velocity)), axis, velocity.label),
  );
}

/** The fluxes of `transport(f, v)`. */
export function transportFluxes(lowering: Lowering, [f, velocity]: readonly Term[], closed: readonly Side[]): Fluxes {
  const flow = (axis: number): Expr => flowOf(lowering, velocity, axis);
  const states = reconstruct(lowering, [lowering.stored(f)], undefined, flow);
  const upwind = (axis: number): Tensor[] => {
    const [[below, above]] = states.get(axis) as FaceStates[];
    return [tensors.add(tensors.scale(below, max(flow(axis), 0)), tensors.scale(above, min(flow(axis), 0)))];
  };
  const centre = centreTerms(
    lowering.geometry,
    f.rank,
    () => tensors.outer(lowering.atCells(f), lowering.atCells(analytic(velocity))),
    false,
  );
  return { faces: finishFluxes(lowering, upwind, closed)[0], centre };
}

/** `advect(f, v)`, as `transport(f, v) - f div(v)` with the same flows, so that a uniform f does not change. */
export function advection(lowering: Lowering, args: readonly Term[]): Tensor {
  const { geometry } = lowering;
  const [outflow] = sumOverFaces(geometry, (axis) => tensors.of(flowOf(lowering, args[1], axis))).components;
  const { faces, centre } = transportFluxes(lowering, args, []);
  return cellDivergence(geometry, {
    faces,
    centre: tensors.sub(centre, tensors.scale(lowering.atCells(args[0]), outflow)),
  });
}

/**
 * A rate k such that Euler steps up to 2/k keep a limited scalar within its bounds: each cell is then a mean of its
 * neighbours. A sloping cell can lose twice its share through a face, and three times next to a given value.
 */
export function transportRate(lowering: Lowering, [f, velocity]: readonly Term[]): Expr {
  const { geometry, grid } = lowering;
  const { reach, stepsInTime } = lowering.scheme.reconstruction;
  const outward = grid.resolved.flatMap((axis) => {
    const flow = flowOf(lowering, velocity, axis);
    return [neg(flow), geometry.shift(flow, axis, 1)];
  });
  const through = max(sum(outward.map((flow) => max(flow, 0))), sum(outward.map((flow) => max(neg(flow), 0))));
  const stored = lowering.stored(f);
  const given = stored.boundariesOf().filter((side) => stored.options.closure?.(side).outside === "value");
  const factor =
    reach === 0 || stepsInTime
      ? 2
      : add(4, mul(2, given.map((side) => geometry.indicator(side, "cells")).reduce(max, ZERO)));
  const turning = centreTerms(
    geometry,
    Math.min(f.rank, 1),
    () => tensors.outer(tensors.vector(grid.axes.map(() => apply("frozen", 1))), lowering.atCells(analytic(velocity))),
    false,
  );
  return mul(
    add(mul(factor, through), mul(TURNING_RESOLUTION * f.rank, tensors.norm(turning))),
    geometry.inverseVolume,
  );
}

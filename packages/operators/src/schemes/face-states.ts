// The values that the two cells of a face reconstruct there.

import { FluxfoldError, UnsupportedCombination } from "@fluxfold/errors";
import { known, lift, type Term, tensorOf } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { farSide, HALO, type Side } from "@fluxfold/mesh";
import { apply, type Expr, mul, ONE, ZERO } from "@fluxfold/symbolic";
import { faceValue } from "../discrete/differences.js";
import { staged } from "../discrete/fluxes.js";
import { cellAt, faceAt, type Geometry } from "../discrete/geometry.js";
import { load } from "../discrete/load.js";
import { pushOn } from "../discrete/moving/push.js";
import { shareSeamStates } from "../discrete/seams.js";
import { deepestOf, isAsDeep } from "../discrete/spacing.js";
import { STEP } from "../discrete/steps.js";
import type { Profile } from "../discrete/stored.js";
import { boundariesOf, type Offsets, type Stored } from "../discrete/stored.js";
import { deferrable } from "../reconstruction/deferral.js";
import { type Envelope, NO_ENVELOPE, withinEnvelope } from "../reconstruction/envelope.js";
import type { CellPlace } from "../reconstruction/reconstruction.js";
import { mirror } from "./boundary-face.js";
import type { Context } from "./context.js";
import { continued, type FaceScheme, forOrder, variationOf } from "./point-states.js";

/** A value as the cell below a face and the cell above it see it there, both in the face's frame. */
export type FaceStates = readonly [below: Tensor, above: Tensor];

export interface ReconstructOptions {
  /** By default the run's for waves, in the form for the grid's order. */
  readonly scheme?: FaceScheme;
  /** The range that a scalar has had so far. */
  readonly envelope?: Envelope;
  /** The volume that crosses each face in unit time, where all waves run with it. */
  flow?(axis: number): Expr;
  /** The sides through which the flux is zero, whatever the states. */
  readonly closed?: readonly Side[];
  readonly profiles?: ReadonlyMap<Stored, Profile>;
  /** Not zero in the cells that take no slope along an axis. */
  isFlat?(stored: Stored, axis: number): Expr;
}

/** Interpolated ghost cells can overshoot. A limited scalar gets a copy of its own in which they cannot. */
function forLimiter(context: Context, stored: Stored): Stored {
  const { grid, geometry } = context;
  const interpolates = (side: Side): boolean =>
    side.kind === "seam" ||
    (side.kind === "axis" && (grid.topology.inner !== undefined || !farSide(grid, side))) ||
    (side.kind === "boundary" && geometry.isSkewed(side.axis));
  if (stored.rank > 0 || !grid.sides.some(interpolates)) return stored;
  return stored.copy("bounded", { bounded: true });
}

/** What stands outside a boundary whose condition does not say: the ghost cell's state, the face's value, or the state inside. */
type Otherwise = "ghost" | "face" | "inside";

/** The image of a state in the faces across an axis, as they move. */
export function mirroredState(stored: Stored, axis: number, state: Tensor): Tensor {
  const image = mirror(state, stored.arrays.geometry.vectorArea(axis).direction);
  return tensors.add(image, tensors.scale(pushOn(stored, axis, "over the step"), 2));
}

/** Replaces the outer state at boundaries. */
function withOutside(stored: Stored, axis: number, states: FaceStates, otherwise: Otherwise): FaceStates {
  const { geometry } = stored.arrays;
  const result: [Tensor, Tensor] = [...states];
  for (const side of boundariesOf(geometry, axis)) {
    const outside = stored.closure(side)?.outside ?? otherwise;
    if (outside === "ghost") continue;
    let state = states[1 - side.end];
    if (outside === "mirror") state = mirroredState(stored, axis, state);
    else if (outside !== "inside") state = faceValue(geometry, stored.values, axis);
    result[side.end] = tensors.select(geometry.indicator(side, "faces"), state, result[side.end]);
  }
  return result;
}

/** Not zero on the faces of a side through which nothing is carried in. */
function isFreeAt(geometry: Geometry, side: Side, { flow, closed = [] }: ReconstructOptions): Expr {
  if (closed.includes(side)) return ONE;
  return flow ? apply("atMost", 0, geometry.outward(side, geometry.shift(flow(side.axis), side.axis, side.end))) : ZERO;
}

/** On each face, what the profiles of its two cells rise by from centre to centre. Beyond a side, the profile is continued. */
function profileRise(stored: Stored, axis: number, [lower, upper]: Offsets): Tensor {
  const { geometry } = stored.arrays;
  const fromCell = (offset: Tensor, cell: number): Tensor => geometry.fetch(offset, axis, cellAt(cell), faceAt(0));
  const ends = geometry.sides.filter((side) => side.axis === axis && side.kind !== "periodic");
  return ends.reduce(
    (inside, side) => {
      const [facing, other] = side.end ? [upper, lower] : [lower, upper];
      // A scalar's mirror image says nothing of its slope.
      const isMirrored = stored.rank === 0 && side.kind === "boundary" && stored.closure(side)?.outside === "mirror";
      const parabola = tensors.add(tensors.scale(facing, 3), other);
      const rise = tensors.scale(fromCell(parabola, -side.end), isMirrored ? 0 : 2 * side.end - 1);
      return tensors.select(geometry.indicator(side, "faces"), rise, inside);
    },
    tensors.sub(fromCell(upper, -1), fromCell(lower, 0)),
  );
}

/** The next `reach` cells in one direction, in the frame of each cell. Each takes them over from its neighbour, with one rotation. */
function cellsTowards(
  { arrays: { geometry }, values }: Stored,
  axis: number,
  direction: number,
  reach: number,
): Tensor[] {
  const cells: Tensor[] = [values];
  for (let steps = 1; steps <= reach; steps++) {
    const further = geometry.fetch(cells[steps - 1], axis, cellAt(direction), cellAt(0));
    cells.push(steps < reach ? staged([further])[0] : further);
  }
  return cells.slice(1);
}

/** The cells round each one, in its frame, less what a profile rises by on the way to them. */
function neighbours(stored: Stored, axis: number, reach: number, offsets?: Offsets): Tensor[] {
  const { geometry } = stored.arrays;
  const rise = offsets && reach > 0 && staged([profileRise(stored, axis, offsets)])[0];
  const [below, above] = [-1, 1].map((direction) => cellsTowards(stored, axis, direction, reach));
  return [...below.toReversed(), stored.values, ...above].map((value, n) => {
    const steps = n - reach;
    if (!rise || steps === 0) return value;
    const faces = Array.from({ length: Math.abs(steps) }, (_, k) => (steps > 0 ? k + 1 : -k));
    const total = tensors.sum(faces.map((face) => geometry.fetch(rise, axis, faceAt(face), cellAt(0))));
    return tensors.sub(value, tensors.scale(total, Math.sign(steps)));
  });
}

/**
 * Where a flow runs through the last cell and out of an open side, the cell keeps the slope that it has from inside. No limiter
 * checks that slope, so it would break the bounds if it were carried back through the inner face.
 */
function withFreeOutflow(
  stored: Stored,
  axis: number,
  cells: readonly Tensor[],
  { flow }: ReconstructOptions,
): Tensor[] {
  const { geometry } = stored.arrays;
  const own = cells.length >> 1;
  const result = [...cells];
  const sides = flow && own > 0 && geometry.order.sides === "half-cell" ? boundariesOf(geometry, axis) : [];
  for (const side of sides.filter((one) => deepestOf(one) > 1 && stored.closure(one)?.isFree)) {
    const outward = 2 * side.end - 1;
    const leaves = [0, 1]
      .map((end) => apply("less", 0, geometry.outward(side, geometry.shift(flow?.(axis) ?? ZERO, axis, end))))
      .reduce(mul);
    const rise = tensors.sub(cells[own], cells[own - outward]);
    for (let steps = 1; steps <= own; steps++) {
      const ghost = own + outward * steps;
      result[ghost] = tensors.select(
        mul(mul(geometry.indicator(side, "cells"), isAsDeep(geometry, side, 2)), leaves),
        tensors.add(cells[own], tensors.scale(rise, steps)),
        result[ghost],
      );
    }
  }
  return result;
}

/**
 * The states of some tensors on the faces across each axis. The neighbours are brought into the cell's frame, each
 * component is reconstructed there, and the two face values are carried to their faces.
 */
export function reconstruct(
  context: Context,
  values: readonly Stored[],
  options: ReconstructOptions = {},
): Map<number, FaceStates[]> {
  const { flow, profiles, isFlat, envelope = NO_ENVELOPE } = options;
  const { geometry, grid } = values[0].arrays;
  const scheme: FaceScheme = options.scheme ?? forOrder(context.scheme.reconstruction, grid);
  if (!Number.isInteger(scheme.reach) || scheme.reach < 0 || scheme.reach >= HALO)
    throw new FluxfoldError(`the reconstruction ${scheme.name} must have a reach below ${HALO}`);
  if (scheme.stepsInTime && (!flow || grid.resolved.length > 1))
    throw new UnsupportedCombination(
      "one-step",
      `${scheme.name} is for transport(f, v) on a grid with cells along one axis`,
    );
  const isPolynomial = geometry.order.sides === "polynomial";
  // A run that corrects the fluxes of each step keeps its bounds by that.
  const isBounded = scheme.bounded && scheme.reach > 0 && !context.scheme.isCorrected;
  const defers = context.scheme.isSolved && !context.scheme.reconstruction.linear;
  const sources = values.map((stored) => {
    if (isPolynomial) return continued(stored, (side) => isFreeAt(geometry, side, options));
    return isBounded ? forLimiter(context, stored) : stored;
  });
  // A test for flat cells reads the values themselves, as far as the slopes read their copies.
  for (const source of isFlat ? [...sources, ...values] : sources) source.reachAsFarAs(scheme.reach);
  const scalar = (expr: Expr): Term<0> => known(tensors.of(expr), "a cell", grid);
  const states = grid.resolved.map((axis) => {
    const courant = (end: number): Term<0> =>
      scalar(
        flow && scheme.stepsInTime ? courantNumber(context, axis, geometry.shift(flow(axis), axis, end), end) : ZERO,
      );
    const place: CellPlace = {
      byDistance: (weights) => scalar(geometry.byDistance(axis, weights)),
      get centroid() {
        return scalar(load(grid.tables.centroid(axis)));
      },
    };
    const offsets = values.map((stored) => profiles?.get(stored)?.get(axis));
    const perCell = sources.flatMap((source, t) => {
      const flat = isFlat?.(values[t], axis) ?? ZERO;
      const cells = withFreeOutflow(source, axis, neighbours(source, axis, scheme.reach, offsets[t]), options);
      const faces = source.values.components.map((_, c) => {
        const line = cells.map(({ components }) => components[c]);
        const ends = scheme
          .faces(line.map(scalar), [courant(0), courant(1)], place, scalar(variationOf(cells)))
          .map((face) => tensorOf(lift(face)).components[0]);
        const isHeld = isBounded && scheme.keepsPeaks && source.rank === 0;
        const limited = isHeld ? withinEnvelope(envelope, line.slice(scheme.reach - 1), ends) : ends;
        return defers ? limited.map((face) => deferrable(line[scheme.reach], face)) : limited;
      });
      return [0, 1].map((end) => {
        const sloping = tensors.map(source.values, (_, c) => faces[c][end]);
        const value = tensors.select(flat, source.values, sloping);
        const offset = offsets[t]?.[end];
        return geometry.carry(offset ? tensors.add(value, offset) : value, axis, cellAt(0), faceAt(end));
      });
    });
    const kept = sources.flatMap((_, t) =>
      scheme.stepsInTime ? perCell.slice(2 * t, 2 * t + 2) : staged(perCell.slice(2 * t, 2 * t + 2)),
    );
    return sources.map((source, t) => {
      const inner = [geometry.move(kept[2 * t + 1], axis, -1), kept[2 * t]] as const;
      // Ghost cells have no profile, and at a high order they have no bounds either.
      if (offsets[t] || (isPolynomial && scheme.reach === 0)) return withOutside(source, axis, inner, "inside");
      return withOutside(source, axis, inner, isPolynomial ? "face" : "ghost");
    });
  });
  const shared = grid.topology.hasSeams ? shareSeamStates(context, states) : states;
  return new Map(grid.resolved.map((axis, n) => [axis, shared[n].map(([below, above]) => [below, above])]));
}

/** The fraction of the distance between two centres that the flow covers in a step, at a cell's lower or upper face. */
function courantNumber({ geometry, grid }: Context, axis: number, flow: Expr, end: number): Expr {
  // An index along the only axis counts the cells that are left out too.
  const { volumes } = grid.unmasked;
  const isKept = (cell: number): boolean => !grid.mask || grid.mask.numbers[cell] >= 0;
  const between = (i: number): number => {
    const [below, above] = [i - 1, i].map((index) => grid.axes[axis].inside(index));
    // Beyond the edge of a mask, as beyond the end of an axis, lies the mirror image of the last cell.
    return (volumes[isKept(below) ? below : above] + volumes[isKept(above) ? above : below]) / 2;
  };
  return mul(
    mul(STEP.at(), flow),
    geometry.shift(
      geometry.alongAxis("inverse volume", axis, "faces", (i) => 1 / between(i)),
      axis,
      end,
    ),
  );
}

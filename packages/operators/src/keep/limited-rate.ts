// Flux-corrected transport. An Euler stage u + dt R stays within the bounds of u if
//
//     R = div(F_low + theta (F_high - F_low)) + source,
//
// where the stage with F_low alone does, and each face has the lesser theta in [0, 1] that its two cells allow. Both cells
// get the same flux, so nothing is lost. Where no bound is near, theta is 1 and the scheme is what it would be anyway.

import { UnsupportedCombination } from "@fluxfold/errors";
import { derivativesIn, type Term } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { stage } from "@fluxfold/kernels";
import { type Expr, min, mul, sub } from "@fluxfold/symbolic";
import { cellDivergence, type Fluxes, staged } from "../discrete/fluxes.js";
import { cellAt, faceAt } from "../discrete/geometry.js";
import { thinningInStage } from "../discrete/moving/amounts.js";
import { shareSeamFluxes } from "../discrete/seams.js";
import { STEP } from "../discrete/steps.js";
import { inArray } from "../discrete/stored.js";
import type { RateParts } from "../lowering/balance.js";
import type { Lowering } from "../lowering/lowering.js";
import { slack } from "./faults.js";
import type { KeptSet, LocalBound } from "./keep.js";
import { type Cell, limiterWeights } from "./limiter-weights.js";
import { type Motion, type SortedRate, sortRate } from "./motions.js";
import { agreedWeights, donorsOf } from "./neighbours.js";
import { stretchingRate } from "./stretching.js";

const ENDS = [0, 1] as const;

/** The least slack of a cell and its neighbours. */
function worstAround({ geometry, grid }: Lowering, donors: Tensor, bound: LocalBound): Expr {
  const [own] = stage([slack(donors, { ...bound, value: 0 })]);
  const around = grid.resolved.flatMap((axis) => [-1, 1].map((steps) => geometry.shift(own, axis, steps)));
  return sub(around.reduce(min, own), mul(bound.sign, bound.value));
}

/** The same motion, with its fluxes of high order ready to be read twice. */
function withStoredFluxes(motion: Motion): Motion {
  const { arrays, high } = motion;
  const stored = [...high.faces].map(([axis, flux]) => [axis, inArray(arrays, flux, axis)] as const);
  return { ...motion, high: { ...high, faces: new Map(stored) } };
}

/** The same motion, with one low-order flux for both blocks of a seam. */
function withSharedFluxes(motion: Motion): Motion {
  const { arrays, low } = motion;
  const { resolved, topology } = arrays.grid;
  const own = resolved.map((axis) => [low.faces.get(axis) as Tensor]);
  const shared = topology.hasSeams ? shareSeamFluxes(arrays, own) : own.map(staged);
  return { ...motion, low: { ...low, faces: new Map(resolved.map((axis, n) => [axis, shared[n][0]])) } };
}

const rateOf = ({ arrays, factor }: Motion, fluxes: Fluxes): Tensor =>
  tensors.scale(cellDivergence(arrays.geometry, fluxes), factor);

/** F_high - F_low. */
const correctionOf = ({ high, low }: Motion, axis: number): Tensor =>
  tensors.sub(high.faces.get(axis) as Tensor, low.faces.get(axis) as Tensor);

/** What the correction through a cell's lower or upper face adds to its rate. */
function correctionRate(motion: Motion, axis: number, end: number): Tensor {
  const { geometry } = motion.arrays;
  const flux = geometry.fetch(correctionOf(motion, axis), axis, faceAt(end), cellAt(0));
  return tensors.scale(flux, mul(mul(2 * end - 1, motion.factor), geometry.inverseVolume));
}

/** F_low + theta (F_high - F_low). */
function blended(motion: Motion, theta: (axis: number) => Expr): Fluxes {
  const faces = [...motion.low.faces].map(([axis, low]) => {
    const [flux] = staged([tensors.add(low, tensors.scale(correctionOf(motion, axis), theta(axis)))]);
    return [axis, flux] as const;
  });
  return { faces: new Map(faces), centre: motion.low.centre };
}

export interface LimitedRate extends Pick<RateParts, "fluxes" | "source"> {
  /** A stage is within the bounds only if it is short against one over this rate, too. */
  readonly turnover: Expr;
}

/** The rate, in canonical form, of a field with bounds, for an Euler stage of the length `STEP`. */
export function limitedRate(lowering: Lowering, field: Term, rate: Tensor, set: KeptSet): LimitedRate {
  if (lowering.grid.topology.slides)
    throw new UnsupportedCombination(
      "slide-keep",
      `the bounds of ${field.label} cannot be kept across a join that shifts by a part of a cell; shift by whole cells, or leave them out`,
    );
  const donors = donorsOf(lowering, field);
  const sorted = sortRate(lowering, { field, bounds: set.bounds, isParabolic: derivativesIn(rate) <= 2 }, donors, rate);
  const conserving = sorted.conserving && withStoredFluxes(sorted.conserving);
  const others = sorted.others.map(withStoredFluxes);
  return correctedRate(lowering, field, donors, { ...sorted, conserving, others }, set);
}

/** The rate of low order, with as much of the corrections as keeps a change over `STEP` within the bounds. */
export function correctedRate(
  lowering: Lowering,
  field: Term,
  donors: Tensor,
  sorted: SortedRate,
  set: Pick<KeptSet, "structure"> & { readonly bounds: readonly LocalBound[] },
): LimitedRate {
  const { grid } = lowering;
  const { bounds } = set;
  const before = lowering.atCells(field);
  const conserving = sorted.conserving && withSharedFluxes(sorted.conserving);
  const others = sorted.others.map(withSharedFluxes);
  const motions = conserving ? [conserving, ...others] : others;

  const zero = tensors.scale(before, 0);
  const project = (value: Tensor): Tensor => lowering.packingOf(field)?.project(value) ?? value;
  const thinning = thinningInStage(lowering.geometry);
  const inStage = (value: Tensor): Tensor => tensors.scale(project(value), mul(STEP.at(), thinning));
  const lowRate = tensors.sum([sorted.source, ...motions.map((motion) => rateOf(motion, motion.low))]);
  let low = tensors.add(tensors.scale(before, thinning), inStage(lowRate));
  // Of merged cells only a group's mean need stay within the bounds, and each cell may spend its fraction of that room.
  low = lowering.scheme.merging?.averaged(lowering, low) ?? low;
  let stretching = zero;
  for (const bound of bounds) {
    const added = set.structure ? stretchingRate(before, set.structure, project(lowRate), low, bound) : zero;
    stretching = tensors.add(stretching, added);
    low = tensors.add(low, inStage(added));
  }

  const corrections = grid.resolved.map((axis) =>
    ENDS.map((end) => tensors.sum([zero, ...motions.map((motion) => correctionRate(motion, axis, end))])),
  );
  const changes = [...corrections, [sorted.fromSlopes]].map((group) => group.map(inStage));
  const cell: Cell = { before, low, worst: (bound) => worstAround(lowering, donors, bound) };
  const weights = limiterWeights(cell, bounds, changes);
  const allowed = new Map(grid.resolved.map((axis, n) => [axis, weights[n]]));
  const withinCell = tensors.add(stretching, tensors.scale(sorted.fromSlopes, weights[corrections.length][0]));
  const { onFaces: theta, inCells } = agreedWeights(lowering, allowed, withinCell);

  return {
    fluxes: conserving && blended(conserving, theta),
    source: tensors.sum([sorted.source, inCells, ...others.map((motion) => rateOf(motion, blended(motion, theta)))]),
    turnover: sorted.turnover,
  };
}

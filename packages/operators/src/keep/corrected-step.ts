// One flux correction for a whole step of a carried scalar (Zalesak 1979; for Runge-Kutta steps, Xu 2014).
//
// The stages run without bounds, and keep the means of their fluxes. The step is then taken again, as one Euler step whose
// flux lies between that mean and a flux of low order. But for its terms in v and s, the latter is that of two upwind steps of half the length,
//
//     u + dt (L w + s),  with  w = u + dt/4 (L u - u div v + 2 s).
//
// That keeps bounds up to a CFL number of 2 in a solenoidal flow, and of over 1 in any. Where u is level, w is its value in the
// middle of the step, so both fluxes agree there and a level that rests at a bound needs no correction.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { type Expr, max, min, mul, neg, ONE, ZERO } from "@fluxfold/symbolic";
import { cellDivergence, type Fluxes, finishFluxes, mapFluxes } from "../discrete/fluxes.js";
import { STEP } from "../discrete/steps.js";
import { type Balance, balanceOf } from "../lowering/balance.js";
import type { Lowering } from "../lowering/lowering.js";
import type { Envelope } from "../reconstruction/envelope.js";
import { advectionParts } from "../schemes/advection.js";
import { flowOf } from "../schemes/flows.js";
import { byFlow, type Carried } from "../schemes/upwinding.js";
import type { KeptSet, LocalBound } from "./keep.js";
import { correctedRate } from "./limited-rate.js";
import { type Motion, statesOf } from "./motions.js";
import { donorsOf } from "./neighbours.js";
import { splitCarried } from "./only-carried.js";
import { type Recorded, recorded } from "./step-means.js";

const NOTHING = tensors.of(ZERO);

/** The fluxes of a term that is subtracted from the rate. */
const gained = (fluxes: Fluxes): Fluxes => mapFluxes(fluxes, (flux) => tensors.scale(flux, -1));

/** A carried term as the divergence of some fluxes, and what it has within each cell besides. */
function partsOf(lowering: Lowering, atom: Carried): { faces: Fluxes["faces"]; inCell: Tensor } {
  if (atom.kind === "transport") return { faces: lowering.fluxes(atom).faces, inCell: NOTHING };
  const { fluxes, fromSlopes } = advectionParts(lowering, atom);
  const centre = tensors.scale(fluxes.centre, lowering.geometry.inverseVolume);
  return { faces: fluxes.faces, inCell: tensors.add(centre, fromSlopes) };
}

/** The envelope, narrowed by the bounds of a `keep`. */
function boundsOf(envelope: Envelope, kept?: KeptSet): LocalBound[] {
  return ([1, -1] as const).map((sign, end) => {
    const given = kept?.bounds.find((bound) => bound.sign === sign);
    return { value: given ? (end ? min : max)(envelope[end], given.value) : envelope[end], sign };
  });
}

/** How a carried scalar takes a step. */
export interface CorrectedStep {
  /** Its balance for the stages, and the one with which the step is then taken again as an Euler step. */
  readonly stage: Balance;
  readonly step: Balance;
  /** Once the stages have run, the means of what moves its bounds: its source, and the rate at which the flow compresses it. */
  readonly source: Expr;
  readonly compression: Expr;
}

export function correctedStep(lowering: Lowering, plain: Balance, rate: Tensor, kept?: KeptSet): CorrectedStep {
  const { geometry, grid, conditions } = lowering;
  const { field, stiffness } = plain;
  const { atom, source } = splitCarried(field, rate) as NonNullable<ReturnType<typeof splitCarried>>;
  const isConserving = atom.kind === "transport";
  const { faces, inCell } = partsOf(lowering, atom);
  const flow = (axis: number): Tensor[] => [tensors.of(flowOf(lowering, atom.parts[0].velocity, axis))];
  const [flows] = finishFluxes(lowering, flow, conditions.closedTo(atom.closing, 0), { shared: false });
  const onFaces = new Map(
    [...faces].map(([axis, flux]) => [axis, recorded(lowering, flux, [flows.get(axis) as Tensor], axis)]),
  );
  const fluxesOf = (across: (axis: number) => Tensor): Fluxes => ({
    faces: new Map(grid.resolved.map((axis) => [axis, across(axis)])),
    centre: NOTHING,
  });
  const record = (axis: number): Recorded => onFaces.get(axis) as Recorded;
  const fed = recorded(lowering, lowering.atCells(source));
  const within = recorded(lowering, inCell);

  /** The balance of fluxes that are subtracted, which the ledger takes as a source where they are those of `advect`. */
  const balanceWith = (fluxes: Fluxes, added: Tensor): Balance => {
    const balance = isConserving
      ? balanceOf(lowering, field, gained(fluxes), added)
      : balanceOf(lowering, field, undefined, tensors.add(cellDivergence(geometry, gained(fluxes)), added));
    return { ...balance, stiffness };
  };

  const [divergence] = cellDivergence(
    geometry,
    fluxesOf((axis) => record(axis).means[1]),
  ).components;
  const upwind = (donors: Tensor): Fluxes =>
    fluxesOf((axis) => byFlow(statesOf(lowering, donors, axis), record(axis).means[1].components[0]));
  const lowInCell = (donors: Tensor): Tensor => tensors.scale(donors, isConserving ? 0 : neg(divergence));
  const lowSource = (donors: Tensor): Tensor => tensors.sub(fed.means[0], lowInCell(donors));
  const first = donorsOf(lowering, field);
  const firstRate = balanceWith(upwind(first), lowSource(first)).rate;
  const compression = isConserving ? neg(divergence) : ZERO;
  const change = tensors.sum([firstRate, tensors.scale(first, compression), fed.means[0]]);
  const second = donorsOf(lowering, field, tensors.add(first, tensors.scale(change, mul(0.25, STEP.at()))));

  const high = fluxesOf((axis) => record(axis).means[0]);
  const motion: Motion = { arrays: lowering, factor: ONE, high: gained(high), low: gained(upwind(second)) };
  const sorted = {
    conserving: isConserving ? motion : undefined,
    others: isConserving ? [] : [motion],
    source: lowSource(second),
    fromSlopes: tensors.sub(lowInCell(second), within.means[0]),
    turnover: ZERO,
  };
  const envelope = lowering.envelopes.of(field) as Envelope;
  const bounds = boundsOf(envelope, kept);
  const corrected = correctedRate(lowering, field, first, sorted, { bounds });
  return {
    stage: balanceWith(
      fluxesOf((axis) => record(axis).now),
      tensors.sub(fed.now, within.now),
    ),
    step: { ...balanceOf(lowering, field, corrected.fluxes, corrected.source), stiffness },
    source: fed.means[0].components[0],
    compression,
  };
}

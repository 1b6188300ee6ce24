// One flux correction for a whole step of a carried scalar (Zalesak 1979; for Runge-Kutta steps, Xu 2014).
//
// The stages run without bounds, and keep the means of their fluxes. The step is then taken again, as one Euler step whose
// flux lies between that mean and a flux of low order. The latter is that of two upwind steps of half the length,
//
//     u + dt (L w + s),  with  w = u + dt/4 (L u + s),
//
// which keep bounds up to a CFL number of 2.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { abs, add, type Expr, max, min, mul, neg, ONE, ZERO } from "@fluxfold/symbolic";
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
import { carriageOf } from "./only-carried.js";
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

/**
 * The bounds of a step: the envelope, widened by what the source adds and by what the flow's `divergence` can make of its
 * ends. That is at most exp(x) - 1 < x (1 + x) of them, where x is the divergence times the step. Those of `keep` hold too.
 */
function boundsOf(envelope: Envelope, divergence: Expr, source: Expr, kept?: KeptSet): LocalBound[] {
  const squeeze = abs(mul(STEP.at(), divergence));
  const growth = mul(squeeze, add(1, squeeze));
  return ([-1, 1] as const).map((outwards, end) => {
    const gain = max(mul(outwards, mul(STEP.at(), source)), 0);
    const widened = add(envelope[end], mul(outwards, add(mul(growth, abs(envelope[end])), gain)));
    const given = kept?.bounds.find(({ sign }) => sign === -outwards);
    const value = given ? (end ? min : max)(widened, given.value) : widened;
    return { value, sign: end ? -1 : 1 };
  });
}

/** A scalar's balance for the stages of a step, and the one with which the step is then taken as an Euler step. */
export function correctedStep(
  lowering: Lowering,
  plain: Balance,
  rate: Tensor,
  kept?: KeptSet,
): { stage: Balance; step: Balance } {
  const { geometry, grid, conditions } = lowering;
  const { field, stiffness } = plain;
  const { atom, source } = carriageOf(field, rate) as NonNullable<ReturnType<typeof carriageOf>>;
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
  const second = donorsOf(lowering, field, tensors.add(first, tensors.scale(firstRate, mul(0.25, STEP.at()))));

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
  const bounds = boundsOf(envelope, isConserving ? divergence : ZERO, fed.means[0].components[0], kept);
  const corrected = correctedRate(lowering, field, first, sorted, { bounds });
  return {
    stage: balanceWith(
      fluxesOf((axis) => record(axis).now),
      tensors.sub(fed.now, within.now),
    ),
    step: { ...balanceOf(lowering, field, corrected.fluxes, corrected.source), stiffness },
  };
}

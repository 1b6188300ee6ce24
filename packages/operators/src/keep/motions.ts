// The rate of a bounded field, sorted into what a scheme of low order gives and what the full scheme adds to that.

import {
  type Addend,
  type Atom,
  addendsOf,
  holderOf,
  isCarried,
  isFlux,
  isUniform,
  type MovingAtom,
  movesOwner,
  withoutAtoms,
} from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { abs, constant, type Expr, max, mul, ONE, sub, sum, ZERO } from "@fluxfold/symbolic";
import { conductancesOf } from "../analysis/conductances.js";
import { type Fluxes, mapFluxes, sumFluxes } from "../discrete/fluxes.js";
import { cellAt, faceAt } from "../discrete/geometry.js";
import type { Arrays } from "../discrete/stored.js";
import type { Lowering } from "../lowering/lowering.js";
import { advectionParts } from "../schemes/advection.js";
import type { FaceStates } from "../schemes/face-states.js";
import { type Bounded, fluxFunction, lowOrderFlux, twoPointPart, withAmplitudeOf } from "./low-order.js";
import { withNeighbours } from "./neighbours.js";

/** A part of the rate that is `factor` times a divergence. */
export interface Motion {
  /** Their geometry says how the fluxes are carried from the faces to the cells. */
  readonly arrays: Arrays;
  readonly factor: Expr;
  readonly high: Fluxes;
  /** It has the same terms at the centre. */
  readonly low: Fluxes;
}

export interface SortedRate {
  /** The fluxes that the ledger counts as such, with the factor 1. */
  readonly conserving?: Motion;
  /** Those of `advect`, and those under a factor that varies. */
  readonly others: readonly Motion[];
  /** What needs no limit, or can have none. */
  readonly source: Tensor;
  /** What the field's slopes add within a cell. It is zero where the field touches a bound. */
  readonly fromSlopes: Tensor;
  /** The rate at which the low-order fluxes of the `div` terms exchange a cell's contents. */
  readonly turnover: Expr;
}

type MovingAddend = Addend<MovingAtom["kind"]>;

/** The cells on both sides of each face across an axis, in its frame. */
export function statesOf({ geometry }: Arrays, values: Tensor, axis: number): FaceStates {
  return [geometry.fetch(values, axis, cellAt(-1), faceAt(0)), geometry.fetch(values, axis, cellAt(0), faceAt(0))];
}

/** Something with the sign of a term's factor, on the faces across each axis. */
function signsOf(lowering: Lowering, { factor, atom }: MovingAddend): (axis: number) => Expr {
  // The canonical form has turned each carried term so that its factor is negative.
  if (isCarried(atom)) return () => constant(-1);
  const value = lowering.atCells(tensors.of(factor));
  if (isUniform(factor)) return () => value.components[0];
  const values = withNeighbours(lowering, value);
  return (axis) => tensors.sum(statesOf(lowering, values, axis)).components[0];
}

/** The greater of what enters a cell and what leaves it, given the signed speeds at its two faces along an axis. */
const exchangeOf = (lower: Expr, upper: Expr): Expr => [lower, upper, sub(upper, lower)].map(abs).reduce(max);

/** One divergence at both orders. `donors` is the field with its neighbours. */
function motionOf(
  lowering: Lowering,
  kept: Bounded,
  donors: Tensor,
  addend: MovingAddend,
): Motion & Pick<SortedRate, "fromSlopes" | "turnover"> {
  const { geometry, conditions } = lowering;
  const { atom } = addend;
  const [factor] = lowering.atCells(tensors.of(addend.factor)).components;
  const { arrays, fluxes, fromSlopes } =
    atom.kind === "advect"
      ? advectionParts(lowering, atom)
      : { arrays: lowering, fluxes: lowering.fluxes(atom), fromSlopes: tensors.scale(donors, 0) };
  const closed = conditions.closedTo(atom.closing, atom.rank);
  const moving = fluxFunction(lowering, kept, atom);
  const conductances =
    atom.rank > 0 && moving?.diffuses ? conductancesOf(lowering, kept.field, atom.symbols) : undefined;
  const signOn = signsOf(lowering, addend);
  const isCone = atom.rank > 0 && kept.bounds.every(({ value }) => value === 0);
  const isScaled = isCone && !lowering.scheme.reconstruction.stepsInTime;
  const faces = new Map<number, Tensor>();
  const speeds: Expr[] = [];
  for (const [axis, high] of fluxes.faces) {
    const face = { axis, states: statesOf(arrays, donors, axis), factor: signOn(axis) };
    const { flux, speed } = moving ? lowOrderFlux(moving, face) : { flux: high, speed: ZERO };
    const carried = isScaled && moving ? withAmplitudeOf(high, flux) : flux;
    const conductance = conductances?.faces.get(axis);
    const low = conductance
      ? tensors.add(carried, twoPointPart(tensors.sub(high, carried), face, conductance))
      : carried;
    // Nothing crosses a closed side, at either order.
    faces.set(axis, tensors.select(geometry.onAny(closed.filter((side) => side.axis === axis)), high, low));
    const weight = mul(isScaled ? 2 : 1, lowering.scheme.merging?.thicknessRatio(axis) ?? 1);
    if (atom.kind === "divergence") speeds.push(mul(weight, exchangeOf(speed, geometry.shift(speed, axis, 1))));
  }
  return {
    arrays,
    factor,
    high: fluxes,
    low: { faces, centre: fluxes.centre },
    fromSlopes: tensors.scale(fromSlopes, factor),
    turnover: mul(mul(abs(factor), sum(speeds)), geometry.inverseVolume),
  };
}

/** Several motions with uniform factors as one. */
function joined(arrays: Arrays, motions: readonly Motion[]): Motion {
  const total = (order: "high" | "low"): Fluxes =>
    sumFluxes(motions.map((motion) => mapFluxes(motion[order], (flux) => tensors.scale(flux, motion.factor))));
  return { arrays, factor: ONE, high: total("high"), low: total("low") };
}

/** Sorts a rate that is in canonical form. */
export function sortRate(lowering: Lowering, kept: Bounded, donors: Tensor, rate: Tensor): SortedRate {
  const { addends, rest } = addendsOf<MovingAtom["kind"]>(rate, movesOwner);
  const motions = addends.map((addend) => motionOf(lowering, kept, donors, addend));
  const conserving = motions.filter((_, n) => isUniform(addends[n].factor) && isFlux(addends[n].atom));
  // A term of a scalar's first derivatives, such as v . grad u, is taken with the scalar level.
  const isSlope = (atom: Atom): boolean =>
    atom.kind === "gradient" && atom.rank === 1 && holderOf(atom.operand) === kept.field;
  const source = lowering.atCells(withoutAtoms(rest, isSlope));
  const whole = lowering.atCells(rest);
  return {
    conserving: conserving.length > 0 ? joined(lowering, conserving) : undefined,
    others: motions.filter((motion) => !conserving.includes(motion)),
    source,
    fromSlopes: tensors.sum([tensors.sub(whole, source), ...motions.map(({ fromSlopes }) => fromSlopes)]),
    turnover: sum(motions.map(({ turnover }) => turnover)),
  };
}

// The rate of a bounded field, sorted into what a scheme of low order gives and what the full scheme adds to that.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { abs, constant, type Expr, max, mul, ONE, sub, sum, ZERO } from "@fluxfold/symbolic";
import { conductancesOf } from "../analysis/conductances.js";
import { type Addend, MOST_ADDENDS } from "../lowering/balance.js";
import type { Lowering } from "../lowering/lowering.js";
import type { FaceStates } from "../stencils/face-states.js";
import { type Fluxes, mapFluxes, sumFluxes } from "../stencils/fluxes.js";
import { cellAt, faceAt } from "../stencils/geometry.js";
import type { Arrays } from "../stencils/stored.js";
import { advectionParts } from "../stencils/transport.js";
import { factorOf } from "../terms/closing.js";
import { hasOperator, isUniform, nameOf, partsOf, replaced, zeroLike } from "../terms/structure.js";
import { closingOf, lift, type Term } from "../terms/term.js";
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

const isDivergence = (term: Term): boolean => ["div", "transport", "advect"].includes(nameOf(term));

/** The arguments of which a term is a sum, with scalar factors. A product is opened only if that may find a divergence. */
function openArguments(term: Term): number[] {
  const { args } = term;
  const name = nameOf(term);
  const holdsDivergence = (arg: Term): boolean => arg.rank === term.rank && partsOf(arg).some(isDivergence);
  if (["+", "-", "negate"].includes(name)) return [...args.keys()];
  if (name === "*" && args.some(holdsDivergence)) return [args.findLastIndex(holdsDivergence)];
  if (name === "/" && holdsDivergence(args[0])) return [0];
  return name === "where" && args.slice(1).some(holdsDivergence) ? [1, 2] : [];
}

/** A rate as a sum of terms with scalar factors, opened as far as that brings divergences to the top. */
function addendsOf(term: Term, factor: Term, found: Addend[] = []): Addend[] {
  const opened = hasOperator(term) && found.length <= MOST_ADDENDS ? openArguments(term) : [];
  for (const i of opened) addendsOf(term.args[i], factorOf(term, i, factor), found);
  if (opened.length === 0) found.push({ factor, term });
  return found;
}

/** A term of a scalar's first derivatives, such as v . grad u, with the scalar level. */
function withoutSlopes(term: Term, field: Term): Term {
  if (field.rank > 0 || term.derivatives !== 1) return term;
  const gradients = partsOf(term).filter((part) => nameOf(part) === "grad" && part.args[0] === field);
  return replaced(term, new Map(gradients.map((gradient) => [gradient, zeroLike(gradient)])));
}

function statesOf({ geometry }: Arrays, values: Tensor, axis: number): FaceStates {
  return [geometry.fetch(values, axis, cellAt(-1), faceAt(0)), geometry.fetch(values, axis, cellAt(0), faceAt(0))];
}

/** Something with the sign of a term's factor, on the faces across each axis. */
function signsOf(lowering: Lowering, { factor, term }: Addend): (axis: number) => Expr {
  // The normal form has turned each carried term so that its factor is negative.
  if (nameOf(term) !== "div") return () => constant(-1);
  const value = lowering.atCells(factor);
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
  addend: Addend,
): Motion & Pick<SortedRate, "fromSlopes" | "turnover"> {
  const { geometry, conditions } = lowering;
  const { term } = addend;
  const [factor] = lowering.atCells(addend.factor).components;
  const { arrays, fluxes, fromSlopes } =
    nameOf(term) === "advect"
      ? advectionParts(lowering, term)
      : { arrays: lowering, fluxes: lowering.fluxes(term), fromSlopes: tensors.scale(donors, 0) };
  const closed = conditions.closedTo(closingOf(term), term.rank);
  const moving = fluxFunction(lowering, kept, term);
  const conductances = term.rank > 0 && moving?.diffuses ? conductancesOf(lowering, kept.field, term) : undefined;
  const signOn = signsOf(lowering, addend);
  const isCone = term.rank > 0 && kept.bounds.every(({ value }) => value === 0);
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
    // What a closed side lets in is given, and is never held back.
    faces.set(axis, tensors.select(geometry.onAny(closed.filter((side) => side.axis === axis)), high, low));
    const weight = mul(isScaled ? 2 : 1, lowering.scheme.merging?.share(axis) ?? 1);
    if (nameOf(term) === "div") speeds.push(mul(weight, exchangeOf(speed, geometry.shift(speed, axis, 1))));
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

/** Sorts a rate that is in normal form. */
export function sortRate(lowering: Lowering, kept: Bounded, donors: Tensor, rate: Term): SortedRate {
  const addends = addendsOf(rate, lift(1)).map(({ factor, term }) => ({
    factor: factor.with({ path: rate.path }),
    term,
  }));
  const moving = addends.filter(({ term }) => isDivergence(term));
  const motions = moving.map((addend) => motionOf(lowering, kept, donors, addend));
  const conserving = motions.filter((_, n) => isUniform(moving[n].factor) && nameOf(moving[n].term) !== "advect");
  const zero = tensors.scale(donors, 0);
  const rest = (change: (term: Term) => Term): Tensor => {
    const parts = addends.filter((addend) => !moving.includes(addend));
    return tensors.sum([zero, ...parts.map(({ factor, term }) => lowering.atCells(factor.times(change(term))))]);
  };
  const source = rest((term) => withoutSlopes(term, kept.field));
  const whole = rest((term) => term);
  return {
    conserving: conserving.length > 0 ? joined(lowering, conserving) : undefined,
    others: motions.filter((motion) => !conserving.includes(motion)),
    source,
    fromSlopes: tensors.sum([tensors.sub(whole, source), ...motions.map(({ fromSlopes }) => fromSlopes)]),
    turnover: sum(motions.map(({ turnover }) => turnover)),
  };
}

import {
  addendsOf,
  type Field,
  hasOperator,
  isFlux,
  isUniform,
  ledgerTotals,
  TRACE,
  withoutOperators,
} from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { type Expr, mul, ZERO } from "@fluxfold/symbolic";
import { cellDivergence, type Fluxes, mapFluxes, sumFluxes } from "../discrete/fluxes.js";
import type { Lowering } from "./lowering.js";
import { stiffnessOf } from "./stiffness.js";
import { vanishes } from "./vanishing.js";

/** A total that the scheme balances exactly. */
export interface Total {
  readonly name: string;
  /** The formula that the field is contracted with. */
  readonly weight: Tensor;
  /** False where the weight's magnitude is not one, so that the total's scale is weighted by it. */
  readonly isUnit?: boolean;
  /** The size of what its fluxes can move even where the field is zero, as pressure moves momentum. */
  readonly leastScale?: number;
  /** Whether the field is rebuilt from a state on the faces. It has no fluxes then, and all its change is a source. */
  readonly isRebuilt?: boolean;
  /** Whether it is that of a trace, which older checkpoints lack. */
  readonly isTrace?: boolean;
  /** What enters through each face of a side in unit time, for a kernel that sweeps the cells there. */
  inflow(side: Side): Expr;
  /** What the sources add to each cell in unit time. */
  readonly source: Expr;
}

/** The lowered equation of one field. */
export interface Balance {
  readonly field: Field;
  readonly rate: Tensor;
  readonly totals: readonly Total[];
  /** A stand-in for the rate whose derivatives bound the rate's, and the part of it without operators. */
  stiffness(): { all: Tensor; local: Tensor };
  /** For a fluid's density or energy that is not level at rest: what it then rises by from the cell before. */
  riseAtRest?(axis: number): Expr | undefined;
}

const contract = (a: Tensor, b: Tensor): Expr =>
  tensors.dot(tensors.vector(a.components), tensors.vector(b.components)).components[0];

/** The total of a field whose rate is the divergence of `fluxes` plus `source`. */
export function ledgerTotal(
  lowering: Lowering,
  name: string,
  weight: Tensor,
  fluxes: Fluxes | undefined,
  source: Tensor,
): Total {
  const { geometry, sampler } = lowering;
  const inflow = (side: Side): Expr => {
    const flux = fluxes?.faces.get(side.axis) ?? tensors.scale(source, 0);
    const through = tensors.scale(geometry.onSide(flux, side), 2 * side.end - 1);
    const value = contract(sampler.sample(weight, side, name), through);
    return vanishes(lowering, value, side) ? ZERO : value;
  };
  const added = tensors.isZero(source)
    ? source.components[0]
    : mul(geometry.volume, contract(sampler.sample(weight, {}, name), source));
  return { name, weight, inflow, source: added };
}

/** The rate and the totals of a field, from its fluxes and sources. */
export function balanceOf(
  lowering: Lowering,
  field: Field,
  fluxes: Fluxes | undefined,
  source: Tensor,
): Pick<Balance, "field" | "rate" | "totals"> {
  // A packed field takes only the part of its rate that has its structure, and so do its totals.
  const project = (tensor: Tensor): Tensor => lowering.packingOf(field)?.project(tensor) ?? tensor;
  const kept = fluxes && mapFluxes(fluxes, project);
  const totals = ledgerTotals(lowering.grid, field.rank).map(([suffix, weight]) => ({
    ...ledgerTotal(lowering, field.name + suffix, weight, kept, project(source)),
    isTrace: suffix === TRACE,
  }));
  const rate = fluxes ? tensors.add(cellDivergence(lowering.geometry, fluxes), source) : source;
  return { field, rate: project(rate), totals };
}

/** A rate as the divergence of some fluxes plus a source. */
export interface RateParts extends Pick<Balance, "stiffness"> {
  readonly fluxes?: Fluxes;
  readonly source: Tensor;
}

/** Lowers a rate. Divergences under uniform factors become fluxes, and all else counts as a source. */
export function splitRate(lowering: Lowering, rate: Tensor): RateParts {
  const { addends, rest } = addendsOf(rate, isFlux);
  const conserving = addends.filter(({ factor }) => lowering.scheme.form === "flux" && isUniform(factor));
  const others = addends
    .filter((addend) => !conserving.includes(addend))
    .map(({ factor, atom }) => tensors.scale(atom.symbols, factor));
  const scaled = conserving.map(({ factor, atom }) => {
    const [size] = lowering.atCells(tensors.of(factor)).components;
    return mapFluxes(lowering.fluxes(atom), (flux) => tensors.scale(flux, size));
  });
  return {
    fluxes: scaled.length === 0 ? undefined : sumFluxes(scaled),
    source: lowering.atCells(tensors.sum([rest, ...others])),
    stiffness: () => ({ all: stiffnessOf(lowering, rate), local: lowering.atCells(withoutOperators(rate)) }),
  };
}

/** The balance of a field whose rate is in canonical form. */
export function lowerRate(lowering: Lowering, field: Field, rate: Tensor): Balance {
  const { fluxes, source, stiffness } = splitRate(lowering, rate);
  const balance = balanceOf(lowering, field, fluxes, source);
  const conserves = lowering.scheme.form === "flux" || !hasOperator(rate);
  return { ...balance, totals: conserves ? balance.totals : [], stiffness };
}

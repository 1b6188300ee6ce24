import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { apply, type Expr, mul, ZERO } from "@fluxfold/symbolic";
import { widened } from "../merging/bound.js";
import { cellDivergence, type Fluxes, mapFluxes, sumFluxes } from "../stencils/fluxes.js";
import { transportRate, waveField } from "../stencils/transport.js";
import { dot, outer } from "../terms/algebra.js";
import { div, grad } from "../terms/calculus.js";
import { cartesianTotals } from "../terms/directions.js";
import type { Field } from "../terms/field.js";
import { hasOperator, isUniform, nameOf, withoutOperators } from "../terms/structure.js";
import { algebra, lift, Term } from "../terms/term.js";
import type { Lowering } from "./lowering.js";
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
  const totals = cartesianTotals(lowering.grid, field.rank).map(([suffix, weight]) =>
    ledgerTotal(lowering, field.name + suffix, weight, kept, project(source)),
  );
  const rate = fluxes ? tensors.add(cellDivergence(lowering.geometry, fluxes), source) : source;
  return { field, rate: project(rate), totals };
}

/** A term of a rate, and the scalar that it is multiplied by. */
export interface Addend {
  readonly factor: Term;
  readonly term: Term;
}

export const MOST_ADDENDS = 4096;

/** A rate as a sum of terms with uniform factors. */
function addends(term: Term, factor: Term, found: Addend[] = []): Addend[] {
  const { args } = term;
  const name = nameOf(term);
  const uniform = args.findIndex(isUniform);
  if (!hasOperator(term) || found.length > MOST_ADDENDS) found.push({ factor, term });
  else if (name === "negate") addends(args[0], factor.negated(), found);
  else if (name === "+" || name === "-")
    addends(args[1], name === "+" ? factor : factor.negated(), addends(args[0], factor, found));
  else if (name === "*" && uniform >= 0) addends(args[1 - uniform], factor.times(args[uniform]), found);
  else if (name === "/" && uniform === 1) addends(args[0], factor.over(args[1]), found);
  else found.push({ factor, term });
  return found;
}

/** The term with each limited transport, whose derivatives jump, replaced by a smooth one that is at least as stiff. */
export function smoothed(lowering: Lowering, term: Term, done = new Map<Term, Term>()): Term {
  const create = (): Term => {
    const args = term.args.map((arg) => smoothed(lowering, arg, done));
    if (term.operation.kind !== "transport" && term.operation.kind !== "advect")
      return args.every((arg, i) => arg === term.args[i]) ? term : term.with({ args });
    const [f, velocity] = args;
    const atCells = (): Tensor => tensors.of(apply("frozen", transportRate(lowering, term)));
    const rate = new Term(0, { kind: "lowered", atCells }, term.args, term.label, undefined, term.path);
    const own = (waveField(term) ?? f).times(rate);
    if (velocity.fields.size === 0) return own;
    const frozen = (value: Term): Term =>
      algebra("frozen", value.rank, [value], (tensor) => tensors.map(tensor, (x) => apply("frozen", x)));
    if (term.operation.kind === "transport") return own.plus(div(outer(frozen(f), velocity)));
    return own.plus(dot(frozen(grad(f)) as Term<1>, velocity));
  };
  if (!done.has(term)) done.set(term, create());
  return done.get(term) as Term;
}

/** A rate as the divergence of some fluxes plus a source. */
export interface RateParts extends Pick<Balance, "stiffness"> {
  readonly fluxes?: Fluxes;
  readonly source: Tensor;
}

/** Lowers a rate that is in normal form. Divergences at its top become fluxes, and all else counts as a source. */
export function splitRate(lowering: Lowering, rate: Term): RateParts {
  const isFluxForm = lowering.scheme.form === "flux";
  const parts = addends(rate, lift(1)).map(({ factor, term }) => ({ factor: factor.with({ path: rate.path }), term }));
  const total = (list: Addend[], change = (term: Term): Term => term): Tensor =>
    tensors.sum([
      tensors.zero(rate.rank, lowering.grid.chart.dimension),
      ...list.map(({ factor, term }) =>
        tensors.scale(lowering.atCells(change(term)), lowering.atCells(factor).components[0]),
      ),
    ]);
  const isFlux = ({ term }: Addend): boolean =>
    isFluxForm && (term.operation.kind === "div" || term.operation.kind === "transport");
  const scaled = parts.filter(isFlux).map(({ factor, term }) => {
    const [size] = lowering.atCells(factor).components;
    return mapFluxes(lowering.fluxes(term), (flux) => tensors.scale(flux, size));
  });
  return {
    fluxes: scaled.length === 0 ? undefined : sumFluxes(scaled),
    source: total(parts.filter((part) => !isFlux(part))),
    stiffness: () => ({
      all: total(parts, isFluxForm ? (term) => widened(lowering, smoothed(lowering, term)) : undefined),
      local: lowering.atCells(withoutOperators(rate)),
    }),
  };
}

/** The balance of a field whose rate is a formula in normal form. */
export function lowerRate(lowering: Lowering, field: Field, rate: Term): Balance {
  const { fluxes, source, stiffness } = splitRate(lowering, rate);
  const balance = balanceOf(lowering, field, fluxes, source);
  const conserves = lowering.scheme.form === "flux" || !hasOperator(rate);
  return { ...balance, totals: conserves ? balance.totals : [], stiffness };
}

// Values that are the same in every cell, but change during a run: parameters and integrals.

import { FluxfoldError } from "@fluxfold/errors";
import { type Tensor, TIME, tensors } from "@fluxfold/geometry";
import { CellData, type Grid } from "@fluxfold/mesh";
import { canonicalName, constant, type Expr, isName, mul, ONE, separate, sum } from "@fluxfold/symbolic";
import { needRank } from "./algebra.js";
import { analytic } from "./calculus.js";
import { cartesianTotals } from "./directions.js";
import { replaced, zeroLike } from "./structure.js";
import { algebra, known, lift, type Rank, Term, tensorOf } from "./term.js";

/** A number that can be changed between the steps of a run, with no new compile. */
export class Parameter extends Term<0> {
  constructor(
    grid: Grid,
    /** The name by which `Simulation.set` finds it. */
    readonly name: string,
    /** What a run starts with. */
    readonly value: number,
  ) {
    super(0, { kind: "uniform" }, [], name, grid);
    this.fields.add(this);
  }
}

/** A named number for equations and conditions, which `Simulation.set` can change. */
export function parameter(grid: Grid, name: string, value: number): Parameter {
  if (!isName(name)) throw new FluxfoldError(`"${name}" cannot name a parameter; use letters, digits and underscores`);
  if (!Number.isFinite(value)) throw new FluxfoldError(`the parameter ${name} needs a finite number, not ${value}`);
  return new Parameter(grid, canonicalName(name), value);
}

export const parametersIn = (term: Term): Parameter[] => [...term.fields].filter((leaf) => leaf instanceof Parameter);

/** A term with numbers in place of its parameters: those given, or else their first values. */
export function withParameters(term: Term, values?: ReadonlyMap<Parameter, number>): Term {
  const numberOf = (own: Parameter): Term =>
    known(tensors.of(constant(values?.get(own) ?? own.value)), own.name, own.grid);
  const parameters = parametersIn(term);
  return parameters.length === 0 ? term : replaced(term, new Map(parameters.map((own) => [own, numberOf(own)])));
}

/** The integral of a scalar formula, which may change with time as a sum of products. */
function integralOfFormula(f: Term, grid: Grid): Term<0> {
  const parts = separate(tensorOf(analytic(f)).components[0], TIME);
  if (!parts)
    throw new FluxfoldError(`${f.label} changes its shape with time, so make it a field to take its integral`);
  const totalOf = (shape: Expr): number =>
    CellData.sample(grid, tensors.of(shape))
      .check(f.label)
      .totals([tensors.of(ONE)])[0];
  const total = sum([...parts].map(([ofTime, shape]) => mul(ofTime, totalOf(shape))));
  return known(tensors.of(total), `integral(${f.label})`, grid);
}

/** The integral over the whole grid, kept current at every stage. That of a vector or tensor exists only in flat space. */
export function integral<R extends Rank>(f: Term<R>): Term<R> {
  const grid = needRank("integral", f, 0);
  const label = `integral(${f.label})`;
  if (f.rank === 0)
    return (f.fields.size === 0 ? integralOfFormula(f, grid) : new Term(0, { kind: "uniform" }, [f], label)) as Term<R>;
  if (!grid.chart.isEuclidean || (f.rank > 1 && grid.axes.some(({ symmetric }, a) => symmetric && !grid.invariant[a])))
    throw new FluxfoldError(
      `${f.label} has no total: vectors at different points can be added only on a flat chart with an embedding`,
    );
  const parts = cartesianTotals(grid, f.rank).map(([, weight]) => {
    const along = (value: Tensor, unit: Tensor): Tensor =>
      tensors.dot(tensors.vector(value.components), tensors.vector(unit.components));
    const unit = known(weight, "a direction", grid);
    return unit.times(integral(algebra<0>("part", 0, [f, unit], along, [[0]])));
  });
  return parts.reduce((total, part) => total.plus(part), zeroLike(f)).with({ label }) as Term<R>;
}

/** The integral, divided by the grid's volume. */
export function mean<R extends Rank>(f: Term<R>): Term<R> {
  const volume = integralOfFormula(lift(1), needRank("mean", f, 0));
  return integral(f)
    .over(volume)
    .with({ label: `mean(${f.label})` });
}

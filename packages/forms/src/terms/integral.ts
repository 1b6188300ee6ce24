// Integrals over the whole grid.

import { FluxfoldError } from "@fluxfold/errors";
import { type Tensor, TIME, tensors } from "@fluxfold/geometry";
import { CellData, type Grid } from "@fluxfold/mesh";
import {
  constant,
  type Expr,
  leavesOf,
  mul,
  ONE,
  type Sampled,
  sampled,
  separate,
  substitute,
  sum,
} from "@fluxfold/symbolic";
import { needRank } from "./algebra.js";
import { analytic } from "./calculus.js";
import { cartesianTotals } from "./directions.js";
import { parameterOf } from "./parameter.js";
import { zeroLike } from "./structure.js";
import { algebra, known, lift, type Rank, Term, tensorOf } from "./term.js";

/** The integral of a steady scalar formula, as a function of its parameters. */
function totalOf(shape: Expr, grid: Grid, label: string): Expr {
  const symbols = leavesOf([shape]).filter(parameterOf);
  let last = { key: "none", total: 0 };
  const evaluate = (...values: number[]): number => {
    if (last.key !== values.join()) {
      const valued = substitute((leaf) =>
        symbols.includes(leaf) ? constant(values[symbols.indexOf(leaf)]) : undefined,
      );
      const data = CellData.sample(grid, tensors.of(valued(shape))).check(label);
      last = { key: values.join(), total: data.totals([tensors.of(ONE)])[0] };
    }
    return last.total;
  };
  // Nothing is differentiated by a parameter.
  const level: Sampled = { name: "0", evaluate: () => 0, derivative: () => level };
  return sampled({ name: "integral", evaluate, derivative: () => level }, symbols);
}

/** The integral of a scalar formula, which may change with time as a sum of products. */
function integralOfFormula(f: Term, grid: Grid): Term<0> {
  const parts = separate(tensorOf(analytic(f)).components[0], TIME);
  if (!parts)
    throw new FluxfoldError(`${f.label} changes its shape with time, so make it a field to take its integral`);
  const total = sum([...parts].map(([ofTime, shape]) => mul(ofTime, totalOf(shape, grid, f.label))));
  return known(tensors.of(total), `integral(${f.label})`, grid);
}

/** The integral over the whole grid, kept current at every stage. That of a vector or tensor exists only in flat space. */
export function integral<R extends Rank>(f: Term<R>): Term<R> {
  const grid = needRank("integral", f, 0);
  const label = `integral(${f.label})`;
  if (f.rank === 0)
    return (
      f.fields.size === 0 ? integralOfFormula(f, grid) : new Term(0, { kind: "integral" }, [f], label)
    ) as Term<R>;
  if (!grid.chart.isEuclidean || (f.rank > 1 && grid.axes.some(({ symmetric }, a) => symmetric && !grid.invariant[a])))
    throw new FluxfoldError(
      `${f.label} has no total: vectors at different points can be added only on a flat chart with an embedding`,
    );
  const parts = cartesianTotals(grid, f.rank).map(([, weight]) => {
    const along = (value: Tensor, unit: Tensor): Tensor =>
      tensors.dot(tensors.vector(value.components), tensors.vector(unit.components));
    const unit = known(weight, "a direction", grid);
    return unit.times(integral(algebra<0>("part", 0, [f, unit], along)));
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

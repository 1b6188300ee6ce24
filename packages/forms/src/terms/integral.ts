// Integrals and means: over the whole grid, over a side, or along a coordinate.

import { FluxfoldError, unknownName } from "@fluxfold/errors";
import { type Tensor, TIME, tensors } from "@fluxfold/geometry";
import { CellData, fitsDomain, type Grid, type Side } from "@fluxfold/mesh";
import {
  canonicalName,
  constant,
  type Expr,
  leavesOf,
  mul,
  ONE,
  piecewiseConstant,
  sampled,
  separate,
  substitute,
  sum,
} from "@fluxfold/symbolic";
import { needRank } from "./algebra.js";
import { analytic } from "./calculus.js";
import { cartesianTotals } from "./directions.js";
import { parameterOf } from "./parameter.js";
import { partsOf, replaced, zeroLike } from "./structure.js";
import { algebra, known, type Rank, type Reduction, Term, tensorOf } from "./term.js";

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
  return sampled(piecewiseConstant("integral", evaluate), symbols);
}

/** The integral of a scalar formula, which may change with time as a sum of products. */
function integralOfFormula(f: Term, grid: Grid): Term<0> {
  const parts = separate(tensorOf(analytic(f)).components[0], TIME);
  if (!parts)
    throw new FluxfoldError(`${f.label} changes its shape with time, so make it a field to take its integral`);
  const total = sum([...parts].map(([ofTime, shape]) => mul(ofTime, totalOf(shape, grid, f.label))));
  return known(tensors.of(total), `integral(${f.label})`, grid);
}

/** The same term at one time, with the integrals of formulas over a moving grid worked out. It is then a formula, if it holds no field. */
export function withIntegralsAt(term: Term, grid: Grid, time: number): Term {
  const isPending = ({ operation, args }: Term): boolean =>
    operation.kind === "measure" && operation.reduction.by === "volume" && args[0].isFormula;
  const totals = partsOf(term)
    .filter(isPending)
    .map((part) => {
      const values = CellData.sample(grid, tensorOf(analytic(part.args[0])), time).check(part.label);
      return [part, known(tensors.of(constant(values.totals([tensors.of(ONE)])[0])), part.label, grid)] as const;
    });
  return totals.length === 0 ? term : withIntegralsAt(replaced(term, new Map(totals)), grid, time);
}

/** The outward unit normal of a side. It has a meaning in the data of a condition, and within an integral or a mean over a side. */
export const normal = (grid: Grid): Term<1> => new Term(1, { kind: "normal" }, [], "normal", grid);

/** Whether a name is that of a side, as the grid's `sides` give it or as in `r+`. */
export const isNamed = (side: Side, name: string): boolean => side.label === name || side.name === name;

/** What a name stands for as the domain of an integral. */
function reductionOver(grid: Grid, given: string): Reduction {
  const name = canonicalName(given);
  const sides = grid.sides.filter((side) => isNamed(side, name));
  if (sides.some(({ kind }) => kind === "axis"))
    throw new FluxfoldError(`the side ${name} is an axis or a pole, and has no area`);
  if (sides.length > 0) return { by: "side", name };
  const axis = grid.chart.coordinates.indexOf(name);
  if (axis < 0) {
    const labels = new Set(grid.sides.flatMap(({ label }) => label ?? []));
    const error = unknownName("side or coordinate", name, [...labels, ...grid.chart.coordinates]);
    throw error.amended(
      `${error.reason} (a side gets its name under the grid's sides, as in {wall: {side: ${grid.sides[0].name}}})`,
    );
  }
  if (grid.sides.some((side) => side.axis === axis && side.kind === "seam"))
    throw new FluxfoldError(`the lines of ${name} end at seams, so nothing can be summed along them`);
  return { by: "line", axis };
}

const contraction = (value: Tensor, unit: Tensor): Tensor =>
  tensors.dot(tensors.vector(value.components), tensors.vector(unit.components));

/** The tensors along which the parts of a value are summed: Cartesian ones, or along a symmetry of the chart those of the frame. */
function directionsOf(f: Term, grid: Grid, reduction: Reduction): Tensor[] {
  if (reduction.by === "line" && grid.invariant[reduction.axis]) {
    const zero = tensors.zero(f.rank, grid.chart.dimension);
    return zero.components.map((_, c) => tensors.map(zero, (__, other) => constant(Number(other === c))));
  }
  if (!grid.chart.isEuclidean || (f.rank > 1 && grid.axes.some(({ symmetric }, a) => symmetric && !grid.invariant[a])))
    throw new FluxfoldError(
      `${f.label} has no total: vectors at different points can be added only on a flat chart with an embedding`,
    );
  // A join that turns does not conserve every component, but each still has an integral, such as the force on one blade.
  return cartesianTotals(grid, f.rank, (unit) => fitsDomain(grid.domain, unit)).map(([, weight]) => weight);
}

/** A linear reduction of a value of any rank. */
export function reduced<R extends Rank>(f: Term<R>, grid: Grid, reduction: Reduction, label: string): Term<R> {
  if (f.rank === 0) {
    const isFormula = reduction.by === "volume" && f.isFormula && !grid.motion;
    return (
      isFormula ? integralOfFormula(f, grid) : new Term(0, { kind: "measure", reduction }, [f], label, grid)
    ) as Term<R>;
  }
  const parts = directionsOf(f, grid, reduction).map((direction) => {
    const unit = known(direction, "a direction", grid);
    return unit.times(reduced(algebra<0>("part", 0, [f, unit], contraction), grid, reduction, label));
  });
  return parts.reduce((total, part) => total.plus(part), zeroLike({ rank: f.rank, grid })).with({ label }) as Term<R>;
}

/**
 * The integral over the whole grid; or `over` the side of that name; or along that coordinate, by the length of its lines. It is
 * kept current at every stage. That of a vector or tensor exists only in flat space, or along a symmetry.
 */
export function integral<R extends Rank>(f: Term<R>, over?: string): Term<R> {
  const grid = needRank("integral", f, 0);
  const label = `integral(${[f.label, over ?? []].flat().join(", ")})`;
  return reduced(f, grid, over === undefined ? { by: "volume" } : reductionOver(grid, over), label);
}

/** The integral, divided by the volume, the area or the length. */
export function mean<R extends Rank>(f: Term<R>, over?: string): Term<R> {
  const one = known(tensors.of(ONE), "1", needRank("mean", f, 0));
  return integral(f, over)
    .over(integral(one, over))
    .with({ label: `mean(${[f.label, over ?? []].flat().join(", ")})` });
}

/** Whether a term reads the normal of a side. */
export const readsNormal = (term: Term): boolean => partsOf(term).some(({ operation }) => operation.kind === "normal");

// The greatest and the least value of a scalar, and the value at a point.

import { FluxfoldError } from "@fluxfold/errors";
import { type Grid, tapsAt } from "@fluxfold/mesh";
import { needRank } from "./algebra.js";
import { cartesianTotals } from "./directions.js";
import { reduced } from "./integral.js";
import { fixedPoint, type Position, pointAt } from "./position.js";
import { type Among, described, type Rank, Term, wrongRank } from "./term.js";

/** The greatest value of a scalar in any cell. */
export function maximum<R extends Rank>(f: Term<R> & Among<R, 0>): Term<0> {
  if (f.rank > 0) throw wrongRank(`maximum and minimum take a scalar, not ${described(f)}; use norm`);
  return new Term(
    0,
    { kind: "measure", reduction: { by: "maximum" } },
    [f],
    `maximum(${f.label})`,
    needRank("maximum", f, 0),
  );
}

/** The least value of a scalar in any cell. */
export function minimum<R extends Rank>(f: Term<R> & Among<R, 0>): Term<0> {
  return maximum((f.rank > 0 ? f : f.negated()) as Term<0>)
    .negated()
    .with({ label: `minimum(${f.label})` });
}

/** A probe at a point of a grid, given by all its coordinates. */
export function probe<R extends Rank>(f: Term<R>, grid: Grid, point: readonly number[]): Term<R> {
  if (f.rank > 0 && (!grid.chart.isEuclidean || cartesianTotals(grid, 1).length < grid.chart.dimension))
    throw new FluxfoldError(
      `on this grid ${f.label} cannot be carried away from its point; probe one of its components`,
    );
  const { taps } = tapsAt(grid, point);
  const reduction = {
    by: "probe",
    cells: taps.map(({ cell }) => cell),
    weights: taps.map(({ weight }) => weight),
  } as const;
  return reduced(f, grid, reduction, `at(${f.label})`);
}

/** A probe: the value at a point, interpolated to the grid's order. That of a vector or tensor exists only in flat space. */
export function at<R extends Rank>(f: Term<R>, position: Position): Term<R> {
  const grid = needRank("at", f, 0);
  const isInSpace = "cartesian" in position && Array.isArray(position.cartesian);
  return probe(f, grid, isInSpace ? fixedPoint(grid, position.cartesian as number[]) : pointAt(grid, position));
}

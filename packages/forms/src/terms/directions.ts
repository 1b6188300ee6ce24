import { type Tensor, tensors, transpose } from "@fluxfold/geometry";
import { fitsGrid, type Grid } from "@fluxfold/mesh";
import { ONE } from "@fluxfold/symbolic";

/** The uniform Cartesian tensors that are fields on this grid, or that meet another test, by their indices such as ".x.y". */
export function cartesianTotals(
  grid: Grid,
  rank: number,
  fits = (unit: Tensor): boolean => fitsGrid(grid, unit),
): [suffix: string, weight: Tensor][] {
  if (rank === 0) return [["", tensors.of(ONE)]];
  if (!grid.chart.isEuclidean) return [];
  const units = transpose(grid.chart.toFrame("cartesian"))
    .map((row, i) => [`.${"xyz"[i]}`, tensors.vector(row)] as const)
    .filter(([, unit]) => fits(unit));
  return cartesianTotals(grid, rank - 1, fits).flatMap(([before, weight]) =>
    units.map(([index, unit]): [string, Tensor] => [before + index, tensors.outer(weight, unit)]),
  );
}

export const TRACE = ".trace";

/** The totals that the ledger lists. Parallel transport keeps the metric, so a trace has one on any manifold. */
export function ledgerTotals(grid: Grid, rank: number): [suffix: string, weight: Tensor][] {
  const totals = cartesianTotals(grid, rank);
  return rank === 2 ? [...totals, [TRACE, tensors.identity(grid.chart.dimension)]] : totals;
}

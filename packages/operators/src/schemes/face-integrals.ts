import type { Quadrature } from "@fluxfold/geometry";
import { type ByLine, byPoint, closedWithoutArea, filteredIntegral, type Grid, integralByLine } from "@fluxfold/mesh";
import type { Expr } from "@fluxfold/symbolic";
import { orderOf } from "../discrete/order.js";

/** For each face across an axis, the integral of a density by its `rule`. */
export function faceIntegrals(grid: Grid, axis: number, density: Expr, rule: Quadrature): ByLine {
  // Meshes are integrated piece by piece, and high orders through a filter. Neither is one product rule.
  if (orderOf(grid).values === "points")
    return closedWithoutArea(axis, byPoint(filteredIntegral(grid.domain, 0, rule.over)));
  const integrals = grid.chart.parts.cells ? byPoint(rule.over) : integralByLine(grid, density, rule.orders, axis);
  return closedWithoutArea(axis, integrals);
}

/** Roughly the same, from the middle of each face. */
export function roughFaceIntegrals(grid: Grid, axis: number, density: Expr): ByLine {
  const orders = grid.axes.map(() => 1);
  return closedWithoutArea(axis, integralByLine(grid, density, orders, axis));
}

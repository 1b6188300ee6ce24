import type { Quadrature } from "@fluxfold/geometry";
import { type ByLine, byPoint, filteredIntegral, type Grid, integralsByLine } from "@fluxfold/mesh";
import type { Expr } from "@fluxfold/symbolic";

/** Meshes are integrated piece by piece, and high orders through a filter. Neither is one product rule. */
function faceByFace({ chart, domain, order }: Grid, size: Expr, rule: Quadrature): ByLine {
  const integral = order > 2 ? filteredIntegral(domain, 0, rule.over) : rule.over;
  const magnitude = chart.compile([size]);
  return byPoint((site) => [integral(site)[0], site.measure * magnitude(site.point)[0]]);
}

/** For each face across an axis, the integral of a density by its `rule`, and then roughly that of its `size`. */
export function faceIntegrals(grid: Grid, axis: number, density: Expr, size: Expr, rule: Quadrature): ByLine {
  const orders = rule.orders.map((order, a) => (a === axis || grid.axes[a].symmetric ? 1 : order));
  const integrals =
    grid.order > 2 || grid.chart.parts.cells
      ? faceByFace(grid, size, rule)
      : integralsByLine(grid, [
          { formula: density, orders },
          { formula: size, orders: orders.map(() => 1) },
        ]);
  return {
    write(line, columns, start) {
      const { site, from, coordinates } = line;
      integrals.write(line, columns, start);
      // Only the ends of a line along the axis can lack area. A line across it lacks it everywhere or nowhere.
      const { length } = coordinates;
      const spans =
        line.axis === axis
          ? [
              [0, 1],
              [length - 1, length],
            ]
          : [[0, length]];
      for (const [first, last] of spans) {
        site.move(line.axis, from + first);
        if (!grid.tables.openness(axis, site))
          for (const column of columns) column.fill(0, start + first, start + last);
      }
      site.move(line.axis, from);
    },
  };
}

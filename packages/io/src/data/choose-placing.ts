import type { Place } from "@fluxfold/errors";
import type { Grid } from "@fluxfold/mesh";
import { chartPlacing, checkPanels } from "./chart-placing.js";
import { type Placing, resolvedCount } from "./placing.js";
import type { Coordinate } from "./samples.js";
import { cartesianPlacing, geographicPlacing } from "./space-placing.js";

/** A variable over dimensions that have their own coordinates in a system is a value, as the height z(x, y) is. */
function withoutValues(coordinates: readonly Coordinate[], { directions }: Placing): Coordinate[] {
  const named = directions.flatMap(({ coordinate }) => (coordinate.namesDimension ? coordinate.dimensions : []));
  return coordinates.filter(
    ({ namesDimension, dimensions }) =>
      namesDimension || dimensions.length === 0 || dimensions.some((d) => !named.includes(d)),
  );
}

/**
 * The system of coordinates that the file has the most of. Systems are never mixed: the `r` of a cylinder's `r` and `z`
 * is not a sphere's. The chart's own come first, but for a mesh, whose coordinates only count cells.
 */
export function choosePlacing(grid: Grid, coordinates: readonly Coordinate[], place: Place): Placing {
  const inSpace = [geographicPlacing, cartesianPlacing];
  const systems = grid.chart.parts.cells ? [...inSpace, chartPlacing] : [chartPlacing, ...inSpace];
  const dimensions = new Set(coordinates.flatMap((coordinate) => coordinate.dimensions));
  const needed = resolvedCount(grid);
  let best: { placing: Placing; score: number } | undefined;
  for (const system of systems) {
    const placing = system(grid, withoutValues(coordinates, system(grid, coordinates, place)), place);
    const covered = new Set(placing.directions.flatMap(({ coordinate }) => coordinate.dimensions));
    const count = placing.directions.filter(({ isDiscrete }) => !isDiscrete).length;
    const score = covered.size - dimensions.size + Math.min(count - needed, 0) / 4;
    if (!best || score > best.score) best = { placing, score };
    if (score === 0) break;
  }
  const { placing } = best as { placing: Placing };
  checkPanels(grid, placing, place);
  return placing;
}

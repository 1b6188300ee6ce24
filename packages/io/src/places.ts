// How files say where each cell is.
import { type Grid, hasEqualPanels } from "@fluxfold/mesh";
import type { Values } from "./pieces.js";

interface Column {
  readonly name: string;
  readonly values: Values;
}

function counted(length: number, entry: (n: number) => number): Values {
  return { length, subarray: (from, to) => new Float64Array(to - from).map((_, n) => entry(from + n)) };
}

/** For every cell: its panel if there are several, and its coordinate along each axis that has cells. */
export function placesOf(grid: Grid): Column[] {
  const { chart, resolved } = grid;
  return (chart.panels > 1 ? [chart.dimension, ...resolved] : resolved).map((a) => ({
    name: chart.coordinates[a] ?? "panel",
    values: counted(grid.cells, (cell) => grid.centre(cell)[a]),
  }));
}

/** The dimensions of the grid's shape, with their coordinates. Blocks of unequal size have only `cell`. */
export function dimensionsOf(grid: Grid): Column[] {
  if (!hasEqualPanels(grid)) return [{ name: "cell", values: counted(grid.cells, (cell) => cell) }];
  const { panels } = grid.chart;
  const axes = grid.axes.filter((axis) => !axis.symmetric).map(({ name, centres }) => ({ name, values: centres }));
  return panels > 1 ? [{ name: "panel", values: counted(panels, (panel) => panel) }, ...axes] : axes;
}

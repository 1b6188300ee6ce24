// A table without coordinates is read in the order of the cells, unless one of its columns speaks against that.
import { FluxfoldError } from "@fluxfold/errors";
import type { Grid } from "@fluxfold/mesh";
import { isUsualCoordinate, meaningOf } from "../data/labels.js";
import { stridesOf } from "../data/samples.js";
import { isSpherical } from "../data/space-placing.js";
import type { Columns } from "./columns.js";

/** For each row, the number of its value among the column's evenly spaced ones, if each is there equally often. */
function stepsOf(values: Float64Array, mayCount: (levels: number) => boolean): Float64Array | undefined {
  const levels = [...new Set(values)].sort((a, b) => a - b);
  if (!mayCount(levels.length) || levels.some(Number.isNaN)) return undefined;
  const step = (levels[levels.length - 1] - levels[0]) / (levels.length - 1);
  if (levels.some((level, i) => Math.abs(level - levels[0] - i * step) > 0.05 * step)) return undefined;
  const steps = values.map((value) => Math.round((value - levels[0]) / step));
  const uses = levels.map(() => 0);
  for (const i of steps) uses[i]++;
  return uses.every((count) => count === uses[0]) ? steps : undefined;
}

/** Whether a column holds the centres of the cells along one of the axes, in their order. */
function holdsCentres(values: Float64Array, grid: Grid): boolean {
  return grid.axes.some(({ range, cells }, a) =>
    values.every((q, cell) => Math.abs(q - grid.centre(cell)[a]) <= (0.05 * (range[1] - range[0])) / cells),
  );
}

/** `spare` are the columns that are not known to hold values. */
export function checkRowOrder(columns: Columns, spare: readonly number[], grid: Grid): void {
  const { rows, header } = columns.table;
  const axes = grid.axes.filter((axis) => !axis.symmetric).map(({ name }) => name);
  const systems = new Set([axes.join(", "), [..."xyz"].slice(0, grid.chart.spaceDimension).join(", ")]);
  if (isSpherical(grid)) systems.add("lat, lon");
  const cure = `name the columns of the coordinates ${[...systems].filter(Boolean).join(" or ")}`;
  if (rows.length !== grid.cells) {
    const cause = `the table has ${rows.length} rows, but the grid has ${grid.cells} cells`;
    throw new FluxfoldError(`${cause}; to interpolate, ${cure}`, columns.top);
  }
  const strides = stridesOf(grid.shape);
  // Columns that count along the axes must do so in the order of the axes.
  let nextAxis = 0;
  const countsCells = (steps: Float64Array): boolean => {
    if (steps.every((i, cell) => i === cell)) return true;
    const axis = grid.shape.findIndex((n, d) => steps.every((i, cell) => i === Math.floor(cell / strides[d]) % n));
    const isInOrder = axis >= nextAxis;
    nextAxis = axis;
    return isInOrder;
  };
  for (const column of spare) {
    const values = columns.glance(column);
    if (values.every((value) => Object.is(value, values[0]))) continue;
    const label = columns.label(column);
    // A field may be called phi or z, so a name counts only with even steps. No field is called latitude.
    if (isUsualCoordinate(label)) {
      const isCoordinate = /itude$/.test(meaningOf(label)) || stepsOf(values, () => true);
      if (!isCoordinate || holdsCentres(values, grid)) continue;
    } else {
      const steps = stepsOf(values, (levels) => levels > 2 && [...grid.shape, grid.cells].includes(levels));
      if (!steps || countsCells(steps)) continue;
    }
    const subject = header[column] ? `the column ${header[column]}` : `column ${column + 1}`;
    const cause = `${subject} looks like a coordinate or an index, and does not follow the cells of this grid`;
    throw new FluxfoldError(`${cause}; ${cure}`, columns.top);
  }
}

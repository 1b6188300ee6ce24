import { placesOf } from "./places.js";
import { columnsOf, type Frame, movingPositionsOf, positionNames } from "./writer.js";

const ROWS_TO_A_CHUNK = 4096;

/** One row for each cell, at full precision, with a missing value left empty. Names are identifiers, so none can be taken for a spreadsheet's formula. */
export function* encodeCsv(frame: Pick<Frame, "grid" | "fields"> & Partial<Frame>): Generator<string> {
  const { grid, fields, positions = movingPositionsOf(grid) } = frame;
  const places = [...placesOf(grid), ...positions.map((values, i) => ({ name: positionNames(grid)[i], values }))];
  yield `${[...places.map(({ name }) => name), "volume", ...fields.flatMap(({ data, name }) => data.names(name))].join(",")}\n`;
  for (let start = 0; start < grid.cells; start += ROWS_TO_A_CHUNK) {
    const end = Math.min(start + ROWS_TO_A_CHUNK, grid.cells);
    const columns = [...places.map(({ values }) => values), ...columnsOf(frame)].map((all) => all.subarray(start, end));
    let text = "";
    for (let row = 0; row < end - start; row++)
      text += `${columns.map((values) => (Number.isNaN(values[row]) ? "" : values[row])).join(",")}\n`;
    yield text;
  }
}

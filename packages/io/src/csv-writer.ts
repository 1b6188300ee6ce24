import { columnsOf, dimensionsOf, type Frame } from "./writer.js";

const ROWS_TO_A_CHUNK = 4096;

/** One row for each cell, at full precision. Names are identifiers, so none can be taken for a spreadsheet's formula. */
export function* encodeCsv(frame: Pick<Frame, "grid" | "fields">): Generator<string> {
  const { grid, fields } = frame;
  const dimensions = dimensionsOf(grid);
  const strides = dimensions.map((_, d) => grid.shape.slice(d + 1).reduce((a, b) => a * b, 1));
  yield `${[...dimensions.map(({ name }) => name), "volume", ...fields.flatMap(({ data, name }) => data.names(name))].join(",")}\n`;
  for (let start = 0; start < grid.cells; start += ROWS_TO_A_CHUNK) {
    const end = Math.min(start + ROWS_TO_A_CHUNK, grid.cells);
    const columns = columnsOf(frame).map((values) => values.subarray(start, end));
    let text = "";
    for (let cell = start; cell < end; cell++) {
      const place = dimensions.map(({ values }, d) => values[Math.floor(cell / strides[d]) % values.length]);
      text += `${place.join(",")},${columns.map((values) => values[cell - start]).join(",")}\n`;
    }
    yield text;
  }
}

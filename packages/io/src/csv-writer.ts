import { dimensionsOf, type Frame } from "./writer.js";

const ROWS_TO_A_CHUNK = 4096;

/** One row for each cell, at full precision. Names are identifiers, so none can be taken for a spreadsheet's formula. */
export function* encodeCsv({ grid, fields }: Pick<Frame, "grid" | "fields">): Generator<string> {
  const dimensions = dimensionsOf(grid);
  const strides = dimensions.map((_, d) => grid.shape.slice(d + 1).reduce((a, b) => a * b, 1));
  const columns = [grid.volumes, ...fields.flatMap((field) => field.components)];
  yield `${[...dimensions.map(({ name }) => name), "volume", ...fields.flatMap(({ data, name }) => data.names(name))].join(",")}\n`;
  for (let start = 0; start < grid.cells; start += ROWS_TO_A_CHUNK) {
    let text = "";
    for (let cell = start; cell < Math.min(start + ROWS_TO_A_CHUNK, grid.cells); cell++) {
      const place = dimensions.map(({ values }, d) => values[Math.floor(cell / strides[d]) % values.length]);
      text += `${place.join(",")},${columns.map((values) => values[cell]).join(",")}\n`;
    }
    yield text;
  }
}

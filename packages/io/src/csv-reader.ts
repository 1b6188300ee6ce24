import { FluxfoldError, type Place, short } from "@fluxfold/errors";
import { CellData, type Grid } from "@fluxfold/mesh";
import { canonicalName } from "@fluxfold/symbolic";
import Papa from "papaparse";
import { decodeText, parseNumber } from "./text.js";
import { dimensionsOf } from "./writer.js";

/** The rows below a header. Each comes with its line. */
interface Table {
  readonly header: string[];
  readonly headerLine: number;
  readonly delimiter: string;
  readonly rows: { cells: string[]; line: number }[];
}

const MOST_TITLE_LINES = 100;
const isBlank = (cells: string[]): boolean => cells.every((cell) => cell.trim() === "");
/** A spreadsheet's errors, such as #DIV/0! and #N/A, begin like a comment. */
const isComment = ([first]: string[]): boolean => /^#(?![A-Z]+(\/[A0])?[!?]?$)/.test(first);
const tidy = (cell: string): string => canonicalName(cell.replace(/^\s*#/, "").trim());

function rowsOf(text: string, delimiter: string, preview = 0): Table["rows"] {
  let next = 1;
  return Papa.parse<string[]>(text, { delimiter, newline: "\n", preview }).data.map((cells) => {
    const line = next;
    next += cells.reduce((lines, cell) => lines + cell.split("\n").length - 1, 1);
    return { cells, line };
  });
}

/** The header is the row, and the delimiter the sign, that show the most of the names that are looked for. */
function findTable(text: string, isWanted: (name: string) => boolean): Table | undefined {
  const candidates = [",", ";", "\t", "|"].flatMap((delimiter) =>
    rowsOf(text, delimiter, MOST_TITLE_LINES).map(({ cells, line }) => ({
      delimiter,
      line,
      header: cells.map(tidy),
      score: cells.map(tidy).filter(isWanted).length,
    })),
  );
  const [best] = candidates.sort((a, b) => b.score - a.score || b.header.length - a.header.length || b.line - a.line);
  if (!best?.score) return undefined;
  // A single column has no delimiter, so a comma in it can only be a decimal one.
  const delimiter = best.header.length === 1 ? ";" : best.delimiter;
  const rows = rowsOf(text, delimiter).filter(
    ({ cells, line }) => line > best.line && !isBlank(cells) && !isComment(cells),
  );
  return { header: best.header, headerLine: best.line, delimiter, rows };
}

function placeOf({ cells, line }: Table["rows"][number], index: number, file: string): Place {
  return { file, line, column: cells.slice(0, index).reduce((at, cell) => at + cell.length + 1, 1) };
}

function readColumn({ header, rows }: Table, index: number, file: string): number[] {
  const hasComma = rows.some(({ cells }) => cells[index]?.includes(","));
  return rows.map((row) => {
    const cell = (row.cells[index] ?? "").trim();
    const value = hasComma && cell.includes(".") ? undefined : parseNumber(cell.replace(",", "."));
    if (value !== undefined) return value;
    const cause =
      hasComma && cell.includes(".")
        ? "mixes points and commas; use one as the decimal sign, and none for thousands"
        : `needs a finite number, not "${cell.slice(0, 40)}"`;
    throw new FluxfoldError(`the column ${header[index]} ${cause}`, placeOf(row, index, file));
  });
}

/** The index of the entry of a rising list that is nearest to a value. */
function nearest(values: Float64Array, value: number): number {
  let [low, high] = [0, values.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (value > (values[middle] + values[middle + 1]) / 2) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The cell of each row: by its coordinates if the table has them, and else by its order. */
function cellsOf(table: Table, grid: Grid, columnOf: (name: string) => number, file: string): number[] {
  const { rows, headerLine } = table;
  const dimensions = dimensionsOf(grid);
  const missing = dimensions.filter(({ name }) => columnOf(name) < 0);
  if (missing.length === dimensions.length) return rows.map((_, cell) => cell);
  if (missing.length > 0)
    throw new FluxfoldError(`the table has some coordinates, but no column ${missing[0].name}`, {
      file,
      line: headerLine,
      column: 1,
    });
  let cells = rows.map(() => 0);
  for (const { name, values } of dimensions) {
    cells = readColumn(table, columnOf(name), file).map((q, r) => {
      const i = nearest(values, q);
      const width = grid.axes.find((axis) => axis.name === name)?.widths[i] ?? 0;
      if (Math.abs(q - values[i]) <= 0.05 * width) return cells[r] * values.length + i;
      throw new FluxfoldError(
        `${name} = ${q} is not a cell centre of this grid; the nearest is ${short(values[i], 6)}`,
        placeOf(rows[r], columnOf(name), file),
      );
    });
  }
  const lines = new Map<number, number>();
  for (const [r, cell] of cells.entries()) {
    if (lines.has(cell))
      throw new FluxfoldError(`this row is for the same cell as line ${lines.get(cell)}`, placeOf(rows[r], 0, file));
    lines.set(cell, rows[r].line);
  }
  return cells;
}

/** Reads the frame components of the value `name`, from columns such as `c`, or `v.r` and `v.phi`. */
export function readCsv(content: Uint8Array | string, file: string, grid: Grid, name: string): CellData {
  const wanted = [name, ...dimensionsOf(grid).map((dimension) => dimension.name)].map((word) => word.toLowerCase());
  const table = findTable(decodeText(content, file), (cell) => wanted.includes(cell.split(".")[0].toLowerCase()));
  if (!table) throw new FluxfoldError(`no header row names the column ${name}`, { file, line: 1, column: 1 });
  const { header, rows } = table;
  const top = { file, line: table.headerLine, column: 1 };
  const columnOf = (column: string): number => {
    const matches = (same: (cell: string) => boolean): number[] => header.flatMap((cell, i) => (same(cell) ? [i] : []));
    const exact = matches((cell) => cell === column);
    const found = exact.length > 0 ? exact : matches((cell) => cell.toLowerCase() === column.toLowerCase());
    if (found.length > 1) throw new FluxfoldError(`there are two columns named ${column}`, top);
    return found[0] ?? -1;
  };
  const rank = [0, 1, 2].find((r) => CellData.namesOf(grid, r, name).some((column) => columnOf(column) >= 0)) ?? 0;
  const data = new CellData(grid, rank);
  const absent = data.names(name).find((column) => columnOf(column) < 0);
  if (absent)
    throw new FluxfoldError(`there is no column ${absent}; the columns are ${header.slice(0, 30).join(", ")}`, top);
  const long = rows.find(({ cells }) => !isBlank(cells.slice(header.length)));
  if (long) {
    const cure = table.delimiter === "," ? "; with decimal commas, separate the columns by semicolons" : "";
    throw new FluxfoldError(
      `this row has more entries than the header's ${header.length}${cure}`,
      placeOf(long, header.length, file),
    );
  }
  const columns = data.names(name).map((column) => readColumn(table, columnOf(column), file));
  if (rows.length !== grid.cells)
    throw new FluxfoldError(`the table has ${rows.length} rows, but the grid has ${grid.cells} cells`, top);
  const cells = cellsOf(table, grid, columnOf, file);
  return data.setFromWhole(
    columns.map((values) => {
      const ordered = new Float64Array(grid.cells);
      for (const [r, cell] of cells.entries()) ordered[cell] = values[r];
      return ordered;
    }),
  );
}

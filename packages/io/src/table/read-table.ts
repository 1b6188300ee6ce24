import { FluxfoldError, short, unknownName } from "@fluxfold/errors";
import { CellData, type Grid } from "@fluxfold/mesh";
import { canonicalName } from "@fluxfold/symbolic";
import { group } from "d3-array";
import { nearestCell } from "../data/arrange.js";
import { conversionOf } from "../data/bases.js";
import { indexOfChoice } from "../data/choice.js";
import { choosePlacing } from "../data/choose-placing.js";
import { type Components, componentsOf, shownName } from "../data/components.js";
import { isUsualCoordinate, labelOf, meaningOf, positiveOf } from "../data/labels.js";
import { type Placing, pointOf, resolvedCount } from "../data/placing.js";
import { cellByCell, type Frames, type Reading } from "../data/reading.js";
import { type Layout, Resampled } from "../data/resample.js";
import type { Coordinate, DataName, ReadOptions, Samples } from "../data/samples.js";
import { decodeText } from "../text.js";
import { timesIn } from "./clock.js";
import { Columns, columnsNamed } from "./columns.js";
import { isNumber } from "./decimals.js";
import { findTable } from "./find-table.js";
import { checkRowOrder } from "./row-order.js";

/** A coordinate that is printed with few digits may be this share of a cell from its centre. */
const ROUNDING = 0.05;

/** A table, with the columns that hold the value and those that may say where it lies. */
interface Selection {
  readonly columns: Columns;
  readonly parts: Components;
  readonly values: readonly number[];
  readonly spare: readonly number[];
}

function noHeader(text: string, file: string, name: DataName): FluxfoldError {
  const lines = text.split("\n", 100).filter((line) => /\S/.test(line));
  const firstRow = lines.findIndex((line) => isNumber(line.trim().split(/[\s,;|]/)[0]));
  const seen = firstRow > 0 ? `; the line above the numbers is "${lines[firstRow - 1].slice(0, 200)}"` : "";
  const cure = firstRow === 0 ? '; begin the file with the names of its columns, such as "x y u"' : seen;
  return new FluxfoldError(`no header row names the column ${shownName(name)}${cure}`, { file, line: 1, column: 1 });
}

function findColumns(text: string, file: string, grid: Grid, name: DataName, options: ReadOptions): Selection {
  const reserved = grid.chart.coordinates;
  const stems = (typeof name === "string" ? [name] : Object.values(name)).map((word) =>
    canonicalName(word).toLowerCase(),
  );
  const isValue = (heading: string): boolean =>
    stems.some((stem) => heading.toLowerCase().startsWith(`${stem}.`) || columnsNamed([heading], stem, []).length > 0);
  const isCoordinate = (heading: string): boolean =>
    isUsualCoordinate(labelOf(heading)) || reserved.some((axis) => columnsNamed([heading], axis, []).length > 0);
  const table = findTable(text, (names) =>
    names.some(isValue) ? names.filter((heading) => isValue(heading) || isCoordinate(heading)).length : 0,
  );
  if (!table) throw noHeader(text, file, name);
  const { header } = table;
  const columns = new Columns(table, text, file, options.note);
  const parts = componentsOf(grid, name, (part) => columnsNamed(header, part, reserved).length > 0, columns.top);
  const values = parts.names.map((part) => {
    const [column, twin] = columnsNamed(header, part, reserved);
    if (twin !== undefined) throw new FluxfoldError(`there are two columns named ${part}`, columns.top);
    if (column !== undefined) return column;
    const all = header.filter(Boolean).slice(0, 30).join(", ");
    throw new FluxfoldError(`there is no column ${part}; the columns are ${all}`, columns.top);
  });
  if (table.rows.length === 0) throw new FluxfoldError("the table has no rows", columns.top);
  columns.checkWidths();
  if (options.fill !== undefined) for (const column of values) columns.checkGaps(column);
  const isTaken = (column: number): boolean => options.taken?.includes(columns.label(column).name) ?? false;
  const spare = [...header.keys()].filter((column) => !values.includes(column) && !isTaken(column));
  return { columns, parts, values, spare };
}

type Column = Coordinate & { readonly column: number };

/** Whether another row has the same numbers as the first in some columns. */
function repeatsFirst(columns: Columns, used: readonly number[]): boolean {
  const places = used.map((column) => columns.complete(column));
  return columns.table.rows.some((_, row) => row > 0 && places.every((values) => values[row] === values[0]));
}

function placingBy(coordinates: readonly Column[], columns: Columns, grid: Grid): { placing: Placing; used: number[] } {
  const placing = choosePlacing(grid, coordinates, columns.top);
  return { placing, used: placing.directions.map(({ coordinate }) => (coordinate as Column).column) };
}

/** A depth or a height may be a value, as that of a sea bed is. So it stands for z only if nothing else tells the rows apart. */
function placingOf({ columns, spare }: Selection, grid: Grid): { placing: Placing; used: number[] } {
  const coordinates = spare.map(
    (column): Column => ({
      ...columns.label(column),
      column,
      dimensions: [0],
      precision: 1e-13,
      values: () => columns.complete(column),
    }),
  );
  const plain = placingBy(coordinates, columns, grid);
  const vertical = coordinates.find(({ name }) => positiveOf(name));
  const listsCells = plain.used.length === 0 && columns.table.rows.length === grid.cells && resolvedCount(grid) > 1;
  if (!vertical || listsCells || !repeatsFirst(columns, plain.used)) return plain;
  const alongZ: Column = { ...vertical, axis: "Z", positive: positiveOf(vertical.name) };
  return placingBy(coordinates.with(coordinates.indexOf(vertical), alongZ), columns, grid);
}

/** The rows that have the chosen value in a column, which is then no coordinate. */
function narrowed(selection: Selection, [name, choice]: [string, number | string]): Selection {
  const { columns, spare } = selection;
  const { header } = columns.table;
  const [column] = columnsNamed(header, name, []);
  if (column === undefined) throw unknownName("column", name, header.filter(Boolean), columns.top);
  const values = columns.glance(column).some(Number.isNaN) ? columns.cells(column) : columns.numbers(column);
  const first = indexOfChoice(choice, values, columns.label(column), columns.top);
  const rows = [...values.keys()].filter((row) => values[row] === values[first]);
  return { ...selection, columns: columns.only(rows), spare: spare.filter((other) => other !== column) };
}

/** The columns of times. They are taken for that only if a time is asked for, or if the table repeats a point. */
function clocksOf(selection: Selection, grid: Grid, { isTimed }: ReadOptions): number[] {
  const { columns, spare } = selection;
  const clocks = spare.filter(
    (column) => columns.label(column).name === "t" || meaningOf(columns.label(column)) === "time",
  );
  if (isTimed && clocks.length === 0)
    throw new FluxfoldError("the table has no column time, t or date, so leave out the time", columns.top);
  const { used } = placingOf(selection, grid);
  const { rows } = columns.table;
  const repeats = (): boolean => (used.length > 0 ? repeatsFirst(columns, used) : rows.length > grid.domain.cells);
  return clocks.length > 0 && (isTimed || repeats()) ? clocks : [];
}

/** A column that is not used, though it is named like a coordinate and has several values. */
function strayCoordinate({ columns, spare }: Selection, used: readonly number[]): string | undefined {
  const varies = (column: number): boolean => new Set(columns.glance(column)).size > 1;
  const stray = spare.find((c) => !used.includes(c) && isUsualCoordinate(columns.label(c)) && varies(c));
  return stray === undefined ? undefined : columns.table.header[stray];
}

/** What a table with too few coordinates lacks. */
function lacking({ kind, directions }: Placing, grid: Grid): string | undefined {
  if (directions.filter(({ isDiscrete }) => !isDiscrete).length >= resolvedCount(grid)) return undefined;
  const axes = grid.axes.filter((axis) => !axis.symmetric).map(({ name }) => name);
  const needed = kind === "chart" ? axes : kind === "geographic" ? ["latitude", "longitude", "r"] : [..."xyz"];
  const own = directions.map(({ coordinate }) => meaningOf(coordinate));
  return `the table has some coordinates, but no column ${needed.find((name) => !own.includes(meaningOf({ name })))}`;
}

/** The refusal of a gap. If the table is meant to have a row for each cell, it names the row that is astray. */
function gap({ columns }: Selection, placing: Placing, used: number[], grid: Grid, where: string): FluxfoldError {
  const count = columns.table.rows.length;
  for (const [d, { coordinate, cells }] of placing.directions.entries()) {
    if (!cells || count !== grid.cells) continue;
    const found = Array.from(coordinate.values(), (q) => nearestCell(cells, q, ROUNDING));
    const row = found.findIndex(({ isAtCentre }) => !isAtCentre);
    if (row < 0 || 2 * found.filter(({ isAtCentre }) => isAtCentre).length < count) continue;
    const nearest = short(cells.centres[found[row].cell], 6);
    const cause = `${coordinate.name} = ${coordinate.values()[row]} is not a cell centre of this grid`;
    return new FluxfoldError(`${cause}; the nearest is ${nearest}`, columns.placeOf(row, used[d]));
  }
  const sizes = count < grid.cells ? `the table has ${count} rows, but the grid has ${grid.cells} cells, and ` : "";
  return new FluxfoldError(`${sizes}the row for ${where} is missing`, columns.top);
}

function readInOrder({ columns, spare }: Selection, samples: Samples, placing: Placing, grid: Grid): CellData {
  checkRowOrder(columns, spare, grid.unmasked);
  const { components } = samples;
  const data = new CellData(grid, samples.rank);
  if (samples.basis === "frame") return data.setFromWhole(components);
  const { lower } = conversionOf(samples, placing, grid);
  const { firstCell } = data;
  for (const cell of data.components[0].keys()) {
    const given = components.map((column) => column[grid.wholeNumberOf(firstCell + cell)]);
    const inFrame = lower(given, { coordinates: [] }, pointOf(grid, firstCell + cell));
    for (const [c, component] of data.components.entries()) component[cell] = inFrame[c];
  }
  return data;
}

function readRows(
  selection: Selection,
  file: string,
  grid: Grid,
  name: DataName,
  options: ReadOptions,
  layout?: Layout,
): Reading {
  const { columns, parts, values } = selection;
  const { rows, header } = columns.table;
  const { placing, used } = placingOf(selection, grid);
  const incomplete = lacking(placing, grid);
  // A record in time has one row for each frame.
  const isUniform = used.length === 0 && rows.length === 1 && layout !== undefined;
  const samples: Samples = {
    file,
    name: shownName(name),
    dimensions: isUniform ? [] : [{ name: "its rows", size: rows.length }],
    rank: parts.rank,
    basis: parts.basis,
    components: values.map((column) => columns.numbers(column)),
    holdsCells: header.includes("volume") && placing.kind === "chart",
    rounding: ROUNDING,
    missing: (row, c) => columns.missing(row, values[c], ", unless fill says what it becomes"),
    repeated(first, second, where) {
      const stray = strayCoordinate(selection, used);
      const cause = incomplete ?? (stray && `the column ${stray} is no coordinate of this grid`);
      const reason = `this row is for the same cell as line ${rows[first].line}, at ${where}`;
      return new FluxfoldError(cause ? `${reason}; ${cause}` : reason, columns.placeOf(second, 0));
    },
    absent: (where) => gap(selection, placing, used, grid, where),
  };
  if (used.length === 0 && !isUniform) {
    options.note?.("taken in the order of the cells, as the table has no coordinates");
    if (options.fill === undefined && rows.length === grid.cells && !grid.mask)
      for (const column of values) columns.complete(column);
    return cellByCell(file, readInOrder(selection, samples, placing, grid), options);
  }
  const stray = incomplete && strayCoordinate(selection, used);
  if (stray) throw new FluxfoldError(`${incomplete}; ${stray} cannot stand for it`, columns.top);
  return new Resampled(samples, placing, grid, options, layout);
}

/** Opens a value in the columns of a table, such as `c`, or `v.r` and `v.phi`, for a grid. */
export function tableFrames(
  content: Uint8Array | string,
  file: string,
  grid: Grid,
  name: DataName,
  options: ReadOptions = {},
): Frames {
  const whole = findColumns(decodeText(content, file), file, grid, name, options);
  const selection = Object.entries(options.select ?? {}).reduce(narrowed, whole);
  const about = { file, name: shownName(name), precision: 0 };
  const clocks = clocksOf(selection, grid, options);
  if (clocks.length === 0)
    return {
      ...about,
      times: new Float64Array(0),
      units: {},
      read: () => readRows(selection, file, grid, name, options),
    };
  const { times, units } = timesIn(selection.columns, clocks, options);
  const rowsByTime = group(times.keys(), (row) => times[row]);
  const frames = [...rowsByTime.values()];
  const layout: Layout = {};
  return {
    ...about,
    times: Float64Array.from(rowsByTime.keys()),
    units,
    read: (index = 0) =>
      readRows({ ...selection, columns: selection.columns.only(frames[index]) }, file, grid, name, options, layout),
  };
}

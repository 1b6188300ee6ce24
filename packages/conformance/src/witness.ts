// What is shown of a sample that breaks a law.
import type { CellData, Grid } from "@fluxfold/mesh";
import type { GridOptions } from "@fluxfold/runtime";
import type { Witness } from "./result.js";
import { largestCell, magnitudesOf, type Values } from "./values.js";

/** The values of a larger grid would swamp a report. */
const MOST_CELLS = 2 ** 14;

const optionsOfGrids = new WeakMap<Grid, { readonly options: GridOptions; readonly name?: string }>();

/** Notes what a grid was made from, and the name of its chart if it has been given by one. */
export function noteOptions(grid: Grid, options: GridOptions, name?: string): void {
  optionsOfGrids.set(grid, { options, name });
}

/** Plain data as JavaScript. Text is quoted as in JSON, and so is any key that is no plain name. */
export function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const entries = Object.entries(value)
    .filter(([, entry]) => entry !== undefined && typeof entry !== "function")
    .map(([key, entry]) => `${/^[a-z]\w*$/i.test(key) ? key : `[${JSON.stringify(key)}]`}: ${literal(entry)}`);
  return `{${entries.join(", ")}}`;
}

function codeOf(grid: Grid): string {
  const noted = optionsOfGrids.get(grid);
  if (!noted) return `${grid.chart.name}, with ${grid.shape.join(" by ")} cells`;
  const rest = literal({ ...noted.options, chart: undefined }).slice(1, -1);
  const chart = noted.name === undefined ? "chart" : `chart: ${literal(noted.name)}`;
  return `createGrid({${[chart, rest].filter(Boolean).join(", ")}})`;
}

export interface Fault {
  readonly cell: number;
  /** What happens there. */
  readonly what: string;
}

export function witnessOf(grid: Grid, values: Readonly<Record<string, Values>>, fault?: Fault, time?: number): Witness {
  const shown = grid.cells > MOST_CELLS ? [] : Object.entries(values);
  return {
    grid: codeOf(grid),
    shape: grid.shape,
    time,
    values: Object.fromEntries(shown.map(([name, parts]) => [name, parts.map((part) => Array.from(part))])),
    cell: fault?.cell,
    place: fault && `${grid.chart.describePoint(grid.centre(fault.cell))}: ${fault.what}`,
  };
}

/** Two results that should agree, with the cell in which they differ most. */
export function witnessOfError(found: CellData, expected: CellData, time?: number): Witness {
  const cell = largestCell(magnitudesOf(found.minus(expected).components));
  const values = { found: found.components, expected: expected.components };
  return witnessOf(found.grid, values, { cell, what: "the error is largest" }, time);
}

// The columns of a table, as numbers.
import { FluxfoldError, type Place } from "@fluxfold/errors";
import { canonicalName } from "@fluxfold/symbolic";
import { labelOf } from "../data/labels.js";
import type { Label, ReadOptions } from "../data/samples.js";
import { decimalMark, evidenceOf, numberWith } from "./decimals.js";
import { columnOf, isBlank, SPACES, type Table } from "./find-table.js";

const MISSING = /^(|-+|[-+]?nan|n\/?a|null|none|missing|#n\/a)$/i;

/** The columns with a name: exactly, else without units, else in another letter case, unless they are `reserved`. */
export function columnsNamed(header: readonly string[], name: string, reserved: readonly string[]): number[] {
  const wanted = canonicalName(name);
  const isLike = (word: string): boolean => word.toLowerCase() === wanted.toLowerCase() && !reserved.includes(word);
  // u/u0 is not u.
  const bare = (heading: string): string => (/\/.*[\d_]$/.test(heading) ? heading : labelOf(heading).name);
  const tests = [
    (heading: string) => heading === wanted,
    (heading: string) => bare(heading) === wanted,
    isLike,
    (heading: string) => isLike(bare(heading)),
  ];
  for (const test of tests) {
    const found = header.flatMap((heading, i) => (test(heading) ? [i] : []));
    if (found.length > 0) return found;
  }
  return [];
}

export class Columns {
  readonly top: Place;
  private readonly read = new Map<number, Float64Array>();

  constructor(
    readonly table: Table,
    private readonly text: string,
    private readonly file: string,
    private readonly note?: ReadOptions["note"],
    /** The numbers of a column, where these rows are a part of a table. The whole of that shows its decimal sign best. */
    private readonly inherited?: (column: number) => Float64Array,
  ) {
    this.top = { file, line: table.headerLine, column: 1 };
  }

  placeOf(row: number, column: number): Place {
    const { rows, delimiter } = this.table;
    return { file: this.file, line: rows[row].line, column: columnOf(rows[row], column, delimiter, this.text) };
  }

  /** The same columns, with only some of the rows. */
  only(rows: readonly number[]): Columns {
    const table = { ...this.table, rows: rows.map((row) => this.table.rows[row]) };
    const numbersOf = (column: number): Float64Array => {
      const whole = this.numbers(column);
      return Float64Array.from(rows, (row) => whole[row]);
    };
    return new Columns(table, this.text, this.file, this.note, numbersOf);
  }

  label(column: number): Label {
    const { name, units = this.table.units[column] || undefined } = labelOf(this.table.header[column]);
    return { name, units };
  }

  /** Refuses a row whose cells may have slipped into other columns. */
  checkWidths(): void {
    const { header, rows, delimiter } = this.table;
    const long = rows.findIndex(({ cells }) => cells.length > header.length && !isBlank(cells.slice(header.length)));
    if (long >= 0) {
      const cure = delimiter === "," ? "; with decimal commas, separate the columns by semicolons" : "";
      const reason = `this row has more entries than the header's ${header.length}${cure}`;
      throw new FluxfoldError(reason, this.placeOf(long, header.length));
    }
    const short = delimiter === SPACES ? rows.findIndex(({ cells }) => cells.length < header.length) : -1;
    if (short >= 0) {
      const reason = `an entry is missing: this row has fewer than the header's ${header.length}`;
      throw new FluxfoldError(reason, this.placeOf(short, 0));
    }
  }

  cells(column: number): string[] {
    return this.table.rows.map(({ cells }) => (cells[column] ?? "").trim().replace(/^"(.*)"$/, "$1"));
  }

  /** A column's numbers. A cell that holds none is NaN. */
  numbers(column: number): Float64Array {
    if (!this.read.has(column)) this.read.set(column, this.inherited?.(column) ?? this.parse(column));
    return this.read.get(column) as Float64Array;
  }

  private parse(column: number): Float64Array {
    const { header, delimiter } = this.table;
    const cells = this.cells(column);
    const verdict = decimalMark(cells, () => header.map((_, other) => evidenceOf(this.cells(other))), delimiter);
    if ("cause" in verdict)
      throw new FluxfoldError(`the column ${header[column]} ${verdict.cause}`, this.placeOf(verdict.row, column));
    if (verdict.grouping)
      this.note?.(`the ${verdict.grouping === "," ? "commas" : "points"} in ${header[column]} taken to mark thousands`);
    return Float64Array.from(cells, (cell) => numberWith(verdict.mark, cell) ?? Number.NaN);
  }

  /** The numbers of a column that is not asked for, and so may hold anything. */
  glance(column: number): Float64Array {
    return Float64Array.from(
      this.cells(column),
      (cell) => numberWith(".", cell) ?? numberWith(",", cell) ?? Number.NaN,
    );
  }

  /** A column's numbers, of which none may be missing. */
  complete(column: number): Float64Array {
    const values = this.numbers(column);
    const row = values.findIndex(Number.isNaN);
    if (row >= 0) throw this.missing(row, column);
    return values;
  }

  /** Refuses a cell that holds neither a number nor a sign of a missing one. No `fill` is meant for that. */
  checkGaps(column: number): void {
    const values = this.numbers(column);
    const row = this.cells(column).findIndex((cell, n) => Number.isNaN(values[n]) && !MISSING.test(cell));
    if (row >= 0) throw this.missing(row, column);
  }

  missing(row: number, column: number, cure = ""): FluxfoldError {
    const cell = (this.table.rows[row].cells[column] ?? "").trim().slice(0, 40);
    const gloss = MISSING.test(cell) ? `; a missing value cannot be used${cure}` : "";
    const reason = `the column ${this.table.header[column]} needs a finite number, not "${cell}"${gloss}`;
    return new FluxfoldError(reason, this.placeOf(row, column));
  }
}

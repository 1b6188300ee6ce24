// The times of a table: numbers, or dates.
import { FluxfoldError } from "@fluxfold/errors";
import { numberOfDate, type TimeUnits } from "../data/calendar.js";
import type { ReadOptions } from "../data/samples.js";
import type { Columns } from "./columns.js";

/** It looks like a date, in any order of its parts. */
const DATE = /^\d{1,4}([-/.])\d\d?\1\d|^\d{4}-\d\d$|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)/i;

/** The time of each row. Dates are counted in days from the midnight before the first row's. */
export function timesIn(
  columns: Columns,
  column: number,
  { note }: ReadOptions,
): { times: Float64Array; units: TimeUnits } {
  const cells = columns.cells(column);
  if (!DATE.test(cells[0])) return { times: columns.complete(column), units: columns.label(column) };
  const units = { units: `days since ${/^[\d/-]*/.exec(cells[0])?.[0]}`, calendar: "proleptic_gregorian" };
  const times = Float64Array.from(cells, (cell, row) => {
    try {
      if (!/^\d{4}[-/]/.test(cell))
        throw new FluxfoldError(`write the date "${cell.slice(0, 40)}" with its year first, as in 2020-01-31`);
      return numberOfDate(cell, units, {});
    } catch (error) {
      throw error instanceof FluxfoldError ? error.amended(error.reason, columns.placeOf(row, column)) : error;
    }
  });
  note?.(`its dates counted as ${units.units}`);
  return { times, units };
}

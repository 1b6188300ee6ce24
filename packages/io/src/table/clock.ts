// The times of a table: numbers, or dates.
import { FluxfoldError, type Place } from "@fluxfold/errors";
import { minIndex } from "d3-array";
import { numberOfDate, type TimeUnits } from "../data/calendar.js";
import type { ReadOptions } from "../data/samples.js";
import type { Columns } from "./columns.js";

/** It looks like a date, in any order of its parts. */
const DATE = /^\d{1,4}([-/.])\d\d?\1\d|^\d{4}-\d\d$|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)/i;
const TIME_OF_DAY = /^\d\d?:\d\d/;

function numberOfCell(cell: string, units: TimeUnits, placeOf: () => Place): number {
  try {
    if (!/^\d{4}[-/]/.test(cell))
      throw new FluxfoldError(`write the date "${cell.slice(0, 40)}" with its year first, as in 2020-01-31`);
    return numberOfDate(cell, units, {});
  } catch (error) {
    throw error instanceof FluxfoldError ? error.amended(error.reason, placeOf()) : error;
  }
}

/**
 * The time of each row, from the columns that are named like times. Dates are counted in days from the midnight before
 * the earliest, and their times of day may have a column of their own.
 */
export function timesIn(
  columns: Columns,
  clocks: readonly number[],
  { note }: ReadOptions,
): { times: Float64Array; units: TimeUnits } {
  const isDate = (column: number): boolean => /^date/i.test(columns.label(column).name);
  const ofDay = clocks.find((column) => TIME_OF_DAY.test(columns.cells(column)[0]));
  const others = clocks.filter((column) => column !== ofDay);
  const column = others.find((other) => !isDate(other)) ?? others[0] ?? clocks[0];
  const cells = columns.cells(column);
  if (!DATE.test(cells[0])) return { times: columns.complete(column), units: columns.label(column) };
  const hours = ofDay === undefined || cells[0].includes(":") ? undefined : columns.cells(ofDay);
  const countFrom = (row: number): { times: Float64Array; units: TimeUnits } => {
    const units = { units: `days since ${/^[\d/-]*/.exec(cells[row])?.[0]}`, calendar: "proleptic_gregorian" };
    const times = Float64Array.from(cells, (cell, n) =>
      numberOfCell(hours ? `${cell} ${hours[n]}` : cell, units, () => columns.placeOf(n, column)),
    );
    return { times, units };
  };
  const fromFirst = countFrom(0);
  const earliest = minIndex(fromFirst.times);
  const counted = earliest === 0 ? fromFirst : countFrom(earliest);
  note?.(`its dates counted as ${counted.units.units}`);
  return counted;
}

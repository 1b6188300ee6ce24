// The entry of a coordinate or a column that `select` means.
import { FluxfoldError, type Place } from "@fluxfold/errors";
import { parseNumber } from "../text.js";
import { dateOfNumber, numberOfDate, type TimeUnits } from "./calendar.js";
import { listed } from "./time-series.js";
import { sinceOf } from "./units.js";

interface About extends TimeUnits {
  readonly name: string;
  /** The relative rounding error of the type that the values are stored in. */
  readonly precision?: number;
}

/** A choice may be typed with this share of the way to the next value wrong, as 5.03 is for the depth 5.0335. */
const TYPED = 1e-3;

function indexOfNumber(wanted: number, values: Float64Array, precision = 0): number {
  const distances = values.map((value) => Math.abs(value - wanted));
  const [least, next = 0] = [...new Set(distances.filter(Number.isFinite).sort())];
  const slack = Math.max(precision * Math.abs(wanted), TYPED * Math.min(next - least, Math.abs(wanted)));
  return least <= slack ? distances.indexOf(least) : -1;
}

/** The first entry that holds a choice, which may be a number, a date or a word. */
export function indexOfChoice(
  choice: number | string,
  values: Float64Array | readonly string[],
  about: About,
  place: Place,
): number {
  const text = String(choice).trim();
  let index: number;
  if (values instanceof Float64Array) {
    const number = parseNumber(text) ?? (sinceOf(about.units) ? numberOfDate(text, about, place) : Number.NaN);
    index = indexOfNumber(number, values, about.precision);
  } else
    index = values.includes(text)
      ? values.indexOf(text)
      : values.findIndex((own) => own.toLowerCase() === text.toLowerCase());
  if (index >= 0) return index;
  const entries = [...new Set<number | string>(values)];
  const isDated = parseNumber(text) === undefined && sinceOf(about.units);
  const shown = isDated ? entries.map((time) => dateOfNumber(Number(time), about) ?? time) : entries;
  const units = about.units && !isDated ? ` (${about.units})` : "";
  throw new FluxfoldError(`the file has no ${about.name} ${text}; it has ${listed(shown)}${units}`, place);
}

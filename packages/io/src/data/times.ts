import { FluxfoldError, type Place, short } from "@fluxfold/errors";
import type { TimeUnits } from "./calendar.js";
import { type ReadOptions, rangeOf } from "./samples.js";

const MOST_SHOWN = 20;

/** The one of a file's times that is asked for, by default the latest. */
export function chooseTime(
  times: readonly number[],
  options: ReadOptions,
  precision: number,
  place: Place,
  units: TimeUnits,
): number {
  const time = typeof options.time === "function" ? options.time(units) : options.time;
  if (times.length === 0 || times.some(Number.isNaN)) throw new FluxfoldError("the file's times are missing", place);
  if (time === undefined) return rangeOf(times)[1];
  const nearest = times.reduce((best, saved) => (Math.abs(saved - time) < Math.abs(best - time) ? saved : best));
  if (Math.abs(nearest - time) <= Math.max(precision, 1e-9) * Math.abs(time)) return nearest;
  const shown = times.slice(0, MOST_SHOWN).map((saved) => short(saved, 10));
  if (times.length > MOST_SHOWN) shown.push("…", short(times[times.length - 1], 10));
  throw new FluxfoldError(`the file has no time ${time}; its times are ${shown.join(", ")}`, place);
}

export const latestTimeNote = (time: number, count: number): string =>
  `taken at time ${short(time, 10)}, the latest of ${count}`;

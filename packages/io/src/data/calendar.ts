// Dates, and the numbers that stand for them in a file, by section 4.4 of the CF conventions.
import { FluxfoldError, type Place } from "@fluxfold/errors";
import { bisector, range } from "d3-array";
import { secondsIn, sinceOf } from "./units.js";

/** A date as it is written, in no particular calendar. */
export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  /** Since midnight in the time zone with zero offset. */
  readonly seconds: number;
}

const DAY = 86_400;

const DATE = /^(-?\d{1,4})(?:[-/](\d{1,2})(?:[-/](\d{1,2}))?)?/;
const TIME_OF_DAY = /^(?:(?:T|_|\s+)(\d{1,2})(?::(\d{1,2})(?::(\d{1,2}(?:\.\d*)?))?)?)?/i;
const ZONE = /^\s*(?:Z|UTC|GMT)?\s*(?:([-+]?)(\d{1,2})(?::?(\d\d))?)?$/i;

/** Reads `1990-01-01`, `1992-10-8 15:15:42.5 -6:00`, `2020-01-01T12:00Z` and the like. */
export function parseDate(text: string): CivilDate | undefined {
  const date = DATE.exec(text);
  if (!date) return undefined;
  const rest = text.slice(date[0].length);
  const [time, hour = "0", minute = "0", second = "0"] = TIME_OF_DAY.exec(rest) as RegExpExecArray;
  const zone = ZONE.exec(rest.slice(time.length));
  if (!zone || (zone[2] && !time) || Number(hour) > 24 || Number(minute) > 59 || Number(second) > 60) return undefined;
  const offset = (zone[1] === "-" ? -1 : 1) * (3600 * Number(zone[2] ?? 0) + 60 * Number(zone[3] ?? 0));
  return {
    year: Number(date[1]),
    month: Number(date[2] ?? 1),
    day: Number(date[3] ?? 1),
    seconds: 3600 * Number(hour) + 60 * Number(minute) + Number(second) - offset,
  };
}

/** The number of a day, counted from any fixed one; NaN if the calendar has no such day. */
type Calendar = (date: CivilDate) => number;

const MONTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** `leapYears` counts those from the year 0 up to, but without, a year. */
function calendarWith(months: readonly number[], leapYears: (year: number) => number): Calendar {
  const total = (lengths: readonly number[]): number => lengths.reduce((a, b) => a + b, 0);
  return ({ year, month, day }) => {
    const lengths = months.with(1, months[1] + leapYears(year + 1) - leapYears(year));
    if (!(day >= 1 && day <= lengths[month - 1])) return Number.NaN;
    return total(months) * year + leapYears(year) + total(lengths.slice(0, month - 1)) + day;
  };
}

const julian = calendarWith(MONTHS, (year) => Math.ceil(year / 4));
const gregorian = calendarWith(MONTHS, (year) => Math.ceil(year / 4) - Math.ceil(year / 100) + Math.ceil(year / 400));
const noLeap = calendarWith(MONTHS, () => 0);
const allLeap = calendarWith(MONTHS, (year) => year);
const equalMonths = calendarWith(Array(12).fill(30), () => 0);

/** The Julian 4 October 1582 is followed by the Gregorian 15 October. */
const LAST_JULIAN = julian({ year: 1582, month: 10, day: 4, seconds: 0 });
const FIRST_GREGORIAN = gregorian({ year: 1582, month: 10, day: 15, seconds: 0 });

const standard: Calendar = (date) => {
  if (julian(date) <= LAST_JULIAN) return julian(date) - LAST_JULIAN - 1;
  return gregorian(date) >= FIRST_GREGORIAN ? gregorian(date) - FIRST_GREGORIAN : Number.NaN;
};

const CALENDARS = new Map<string, Calendar>([
  ["standard", standard],
  ["gregorian", standard],
  ["proleptic_gregorian", gregorian],
  ["tai", gregorian],
  ["julian", julian],
  ["noleap", noLeap],
  ["no_leap", noLeap],
  ["365_day", noLeap],
  ["all_leap", allLeap],
  ["366_day", allLeap],
  ["360_day", equalMonths],
  ["360", equalMonths],
]);

/** What a file says of its times. */
export interface TimeUnits {
  /** Such as `days since 1990-01-01`. */
  readonly units?: string;
  readonly calendar?: string;
}

/** The seconds in the unit of some times, if it has a fixed length in their calendar. */
function secondsOfUnit(unit: string, calendar: Calendar): number | undefined {
  // UDUNITS' month is a twelfth of the tropical year, which few writers mean. In 360 days, all months are alike.
  const days = calendar === equalMonths ? { month: 30, year: 360 }[unit.replace(/s$/i, "").toLowerCase()] : undefined;
  return days ? days * DAY : secondsIn(unit);
}

/** The number that stands for a date in some units. */
export function numberOfDate(text: string, { units, calendar: name = "standard" }: TimeUnits, place: Place): number {
  const refuse = (reason: string): never => {
    throw new FluxfoldError(reason, place);
  };
  const cure = "give the time as the number that is stored";
  const since =
    sinceOf(units) ?? refuse(`the file's times have no units such as "days since 2000-01-01", so for ${text} ${cure}`);
  const calendar =
    CALENDARS.get(name.toLowerCase()) ?? refuse(`dates cannot be counted in the file's calendar "${name}"; ${cure}`);
  const unit =
    secondsOfUnit(since.unit, calendar) ??
    refuse(`the file counts its times in ${since.unit}, which have no fixed length; ${cure}`);
  const [date, reference] = [text, since.reference].map((written) => {
    const civil = parseDate(written) ?? refuse(`"${written}" is no date; write one as in 2020-01-31T12:00`);
    if (Number.isNaN(calendar(civil))) refuse(`there is no day ${written} in the calendar "${name}"`);
    return civil;
  });
  return ((calendar(date) - calendar(reference)) * DAY + date.seconds - reference.seconds) / unit;
}

/** The years that a date in a case can have. */
const YEARS = range(10_000);

/** The date that a number stands for in some units, to the millisecond. There is none if they count no dates. */
export function dateOfNumber(time: number, { units, calendar: name = "standard" }: TimeUnits): string | undefined {
  const since = sinceOf(units);
  const calendar = CALENDARS.get(name.toLowerCase());
  const reference = since && parseDate(since.reference);
  const unit = since && calendar && secondsOfUnit(since.unit, calendar);
  if (!calendar || !reference || !unit) return undefined;
  const milliseconds = Math.round(1000 * (time * unit + reference.seconds));
  const days = Math.floor(milliseconds / (1000 * DAY));
  const wanted = calendar(reference) + days;
  const numberOf = (year: number, month = 1, day = 1): number => calendar({ year, month, day, seconds: 0 });
  const year = bisector((other: number) => numberOf(other)).right(YEARS, wanted) - 1;
  const month = range(1, 13).findLast((other) => numberOf(year, other) <= wanted);
  const day = range(1, 32).find((other) => numberOf(year, month, other) === wanted);
  if (year < 0 || !day) return undefined;
  const date = [year, month, day].map((part, i) => String(part).padStart(i === 0 ? 4 : 2, "0")).join("-");
  const timeOfDay = new Date(milliseconds - 1000 * DAY * days).toISOString().slice("1970-01-01".length);
  return date + timeOfDay.replace(/(((T00:00)?:00)?\.000)?Z$/, "");
}

/** Digits that are a factor of a product, as in t/1000/60/60, are no date. */
const standingAlone = ({ source }: RegExp): RegExp =>
  new RegExp(`(?<![\\w.]|[*/^]\\s*)(?:${source})(?![\\w.]|\\s*[*/^])`, "g");

/** A sign after the time of day begins a time zone only if two digits follow at once. */
const DATE_IN_FORMULA = standingAlone(
  /\d{4}(?:([-/])\d\d?\1\d\d?|-[01]\d)(?:(?:T|\s+)\d\d?(?::\d\d){1,2}(?:\.\d+)?(?:\s*(?:Z|UTC)|[-+]\d\d(?::?\d\d)?)?|T\d\dZ?)?/,
);
/** Its day and its month could stand in either order. */
const YEAR_LAST = standingAlone(/\d\d?([-/.])\d\d?\1\d{4}/);

/** A formula with a number in the place of each date, as in `2020-01-01 + t/24`. */
export function withoutDates(formula: string, numberOf: (date: string) => number): string {
  const unclear = formula.match(YEAR_LAST)?.[0];
  if (unclear) throw new FluxfoldError(`write the date ${unclear} with its year first, as in 2020-01-31`);
  return formula.replace(DATE_IN_FORMULA, (date) => `(${numberOf(date)})`);
}

// The units that say what a coordinate is, as the CF conventions spell them and as people head their columns.

/** The unit of an angle. */
export interface Angle {
  /** A full turn. */
  readonly turn: number;
  /** The way in which it counts, as in `degrees_north`. */
  readonly towards?: "north" | "south" | "east" | "west";
}

const BEARINGS = { n: "north", s: "south", e: "east", w: "west" } as const;

/** The plural's "s" is taken first, so only a further letter can mean south. */
const ANGLE = /^(?:(?:decimal|arc|angular)[_ -]?)?(?:(deg(?:ree)?s?|[°º˚])|rad(?:ian)?s?)([_ .,(-]*)(.*)$/is;
const BEARING = /^(north|south|east|west|[nsew])(ward)?[.)]?$/i;
/** What makes degrees those of a temperature, or of a rate. */
const NO_ANGLE = /^([cfkr]\b|cel|cent|fahr|kel|rank)|\/|-\d|\bper\b/i;

export function angleOf(units = ""): Angle | undefined {
  // CF's degreeN has no plural and no gap, and neither has its mirror image degreeS.
  const match = ANGLE.exec(units.trim().replace(/^([Dd]eg(?:ree)?)S$/, "$1_S"));
  if (!match) return undefined;
  const [, degrees, gap, rest] = match;
  const towards = BEARING.test(rest) ? BEARINGS[rest[0].toLowerCase() as keyof typeof BEARINGS] : undefined;
  if (NO_ANGLE.test(rest) || (rest && !gap && !towards)) return undefined;
  return { turn: degrees ? 360 : 2 * Math.PI, towards };
}

const LENGTHS: readonly (readonly [RegExp, number])[] = [
  [/^(m|met(er|re)s?)$/i, 1],
  [/^(km|kilomet(er|re)s?)$/i, 1000],
  [/^(cm|centimet(er|re)s?)$/i, 0.01],
  [/^(mm|millimet(er|re)s?)$/i, 0.001],
  [/^(ft|foot|feet|international_f(oo|ee)t)$/i, 0.3048],
  [/^us_survey_f(oo|ee)t$/i, 1200 / 3937],
];

/** The metres in a unit of length, which may have a factor, as in `1000 m`. */
export function metresIn(units = ""): number | undefined {
  const [, factor = "1", unit] = /^(?:(\d[\d.e+-]*)[ *.]\s*)?(.*)$/s.exec(units.trim()) ?? [];
  const metres = LENGTHS.find(([spelling]) => spelling.test(unit))?.[1];
  return metres && metres * Number(factor);
}

const DURATIONS: readonly (readonly [RegExp, number])[] = [
  [/^(ns|nanosec(ond)?s?)$/i, 1e-9],
  [/^([uµμ]s|microsec(ond)?s?)$/i, 1e-6],
  [/^(ms|msecs?|millisec(ond)?s?)$/i, 1e-3],
  [/^(s|sec(ond)?s?)$/i, 1],
  [/^min(ute)?s?$/i, 60],
  [/^(h|hrs?|hours?)$/i, 3600],
  [/^(d|days?)$/i, 86_400],
  [/^weeks?$/i, 7 * 86_400],
  [/^common_years?$/i, 365 * 86_400],
];

/** The seconds in a unit of time that has a fixed length. */
export const secondsIn = (unit: string): number | undefined => DURATIONS.find(([spelling]) => spelling.test(unit))?.[1];

/** The two parts of the units of a time, as in `days since 1990-01-01`. */
export function sinceOf(units = ""): { unit: string; reference: string } | undefined {
  const match = /^(\S+)\s+(?:since|after|from|ref|@)\s+(-?\d.*)$/is.exec(units.trim());
  return match ? { unit: match[1], reference: match[2] } : undefined;
}

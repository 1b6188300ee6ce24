// What the names and units in a file mean.

import { FluxfoldError, type Place } from "@fluxfold/errors";
import { canonicalName } from "@fluxfold/symbolic";
import type { Coordinate, Label } from "./samples.js";
import { angleOf, sinceOf } from "./units.js";

/** Units after a name: `x (m)`, `x [m]`, R's `x..m.`, `x / m`, `x, m`, `x in m` and `x_m`. */
const WITH_UNITS = [
  /^(.+?)\s*[([{](.*)[)\]}]$/,
  /^(.+?)\.\.(.+)\.$/,
  /^(.+?)\s*(?:[/,]|\sin\s)\s*(.+)$/,
  /^(.+?)[_ ]([kcmun]?m|ft|s|deg(?:rees?)?|rad(?:ians?)?)$/i,
];

/** Other spellings of the usual coordinates, in lower case. */
const SPELLINGS: Readonly<Record<string, RegExp>> = {
  x: cartesian("x", 0),
  y: cartesian("y", 1),
  z: cartesian("z", 2),
  r: /^radius$/,
  latitude: /^(x|nav_|grid_)?lat(itude)?s?(_?(cell|rho|c|\d))?$/,
  longitude: /^(x|nav_|grid_)?(lon|long|lng|longitude)s?(_?(cell|rho|c|\d))?$/,
  colatitude: /^co-?lat(itude)?$/,
  time: /^(valid_)?times?$/,
};

function cartesian(letter: string, index: number): RegExp {
  const word = "(pos(ition)?|coord(inate)?s?|points?|cent(er|re|roid))";
  return new RegExp(`^(${word}[._: -]?${letter}|${letter}[._ -]?(c|${word})|points[:_]${index})$`);
}

/** Splits the heading of a column into a name and units. */
export function labelOf(heading: string): Label {
  const match = heading.length < 200 && WITH_UNITS.map((pattern) => pattern.exec(heading)).find(Boolean);
  return match ? { name: match[1], units: match[2].trim() } : { name: heading };
}

/** The usual name of what a label stands for, or else its own in lower case. */
export function meaningOf({ name, units, standardName = "" }: Label): string {
  const { towards = "" } = angleOf(units) ?? {};
  if (["north", "south"].includes(towards) || standardName === "latitude") return "latitude";
  if (["east", "west"].includes(towards) || standardName === "longitude") return "longitude";
  if (sinceOf(units) || standardName === "time") return "time";
  // These are angles about a rotated pole.
  if (/^grid_l/.test(standardName)) return standardName;
  const word = canonicalName(name).toLowerCase();
  return Object.keys(SPELLINGS).find((usual) => SPELLINGS[usual].test(word)) ?? word;
}

/** Whether a label is one that coordinates usually have, on any grid. */
export const isUsualCoordinate = (label: Label): boolean =>
  /^([xyzr]|theta|phi|xi|eta|panel|(co)?latitude|longitude)$/.test(meaningOf(label));

/** A full turn in a label's units, if they are those of an angle. */
export const turnOf = ({ units }: Label): number | undefined => angleOf(units)?.turn;

/** -1 for an angle that is counted southward or westward. */
export const senseOf = ({ units }: Label): number =>
  ["south", "west"].includes(angleOf(units)?.towards ?? "") ? -1 : 1;

/** The coordinate that is called `name`: exactly, else in another letter case, else by its meaning. */
export function findCoordinate(coordinates: readonly Coordinate[], name: string, place: Place): Coordinate | undefined {
  const meaning = meaningOf({ name });
  const tests = [
    (label: Label) => canonicalName(label.name) === name,
    (label: Label) => canonicalName(label.name).toLowerCase() === name.toLowerCase(),
    (label: Label) => meaningOf(label) === meaning,
    (label: Label) => label.axis?.toLowerCase() === name && /^[xyz]$/.test(name) && !turnOf(label),
  ];
  const [found, other] = tests.map((test) => coordinates.filter(test)).find(({ length }) => length > 0) ?? [];
  if (other)
    throw new FluxfoldError(`both ${found.name} and ${other.name} could be the coordinate ${name}; keep one`, place);
  return found;
}

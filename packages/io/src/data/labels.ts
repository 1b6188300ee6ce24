// What the names and units in a file mean.

import { FluxfoldError, type Place } from "@fluxfold/errors";
import { canonicalName } from "@fluxfold/symbolic";
import { type Coordinate, type Label, rangeOf } from "./samples.js";
import { angleOf, metresIn, sinceOf } from "./units.js";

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
  time: /^((valid_)?times?|date[_ ]?(time)?|time_?stamp)$/,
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
  // The angles about a rotated pole are often given the units of true ones.
  if (/^grid_l(at|ong)itude$/.test(standardName)) return standardName;
  if (/^projection_[xy]_/.test(standardName)) return standardName.split("_")[1];
  const { towards = "" } = angleOf(units) ?? {};
  if (["north", "south"].includes(towards) || standardName === "latitude") return "latitude";
  if (["east", "west"].includes(towards) || standardName === "longitude") return "longitude";
  if (sinceOf(units) || standardName === "time") return "time";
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

const POSITIVES = new Map<string, Label["positive"]>([
  ["depth", "down"],
  ["height", "up"],
  ["altitude", "up"],
]);

/** The way in which a coordinate counts, if its name or its standard name says so by itself. */
export const positiveOf = (name = ""): Label["positive"] => POSITIVES.get(name.toLowerCase());

/** Whether a label is that of an x or a y on a map, or of an angle about a rotated pole. */
export const isOnMap = ({ standardName = "" }: Label): boolean =>
  /^(projection_[xy]_|grid_l(at|ong)itude$)/.test(standardName);

/**
 * The factor from a grid's z to the coordinate that stands for it, with a note if that counts downward. A grid that lies
 * wholly where z is positive cannot be meant to lie below zero, so it counts downward itself.
 */
export function verticalOf(coordinate: Coordinate, lowest: number): { sense: number; notes: string[] } {
  const { name, units, positive } = coordinate;
  // A pressure or a number of a level grows downward too, but is no negative height.
  if (positive !== "down" || (units && !metresIn(units))) return { sense: 1, notes: [] };
  const countsDown = lowest >= 0 && rangeOf(coordinate.values())[0] >= 0;
  return {
    sense: countsDown ? 1 : -1,
    notes: [`${name} counts downward, and is taken as ${countsDown ? "z, which is never negative here" : "-z"}`],
  };
}

/** The coordinate that is called `name`: exactly, else in another letter case, else by its meaning. */
export function findCoordinate(coordinates: readonly Coordinate[], name: string, place: Place): Coordinate | undefined {
  const meaning = meaningOf({ name });
  const isAlong = (label: Label): boolean =>
    label.axis?.toLowerCase() === name && /^[xyz]$/.test(name) && !turnOf(label);
  const tests = [
    (label: Label) => canonicalName(label.name) === name,
    (label: Label) => canonicalName(label.name).toLowerCase() === name.toLowerCase(),
    (label: Label) => meaningOf(label) === meaning,
    (label: Label) => isAlong(label) && metresIn(label.units) !== undefined,
    isAlong,
  ];
  const [found, other] = tests.map((test) => coordinates.filter(test)).find(({ length }) => length > 0) ?? [];
  if (other)
    throw new FluxfoldError(`both ${found.name} and ${other.name} could be the coordinate ${name}; keep one`, place);
  return found;
}

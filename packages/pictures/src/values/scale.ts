import type { PictureStyle } from "@fluxfold/io";
import { nice } from "d3-array";
import type { Range } from "../geometry/vectors.js";
import type { Extent } from "./survey.js";

export interface Scale {
  readonly range: Range;
  readonly isLog?: boolean;
  /** Whether zero lies at the middle, though the ends differ in size. */
  readonly isCentred?: boolean;
}

/** An automatic logarithmic scale has at most so many powers of ten. */
const MOST_DECADES = 12;
/** Values of the other sign that are below this share of the largest are an undershoot. */
const UNDERSHOOT = 0.02;

export const hasBothSigns = ([low, high]: Range): boolean => Math.min(-low, high) > UNDERSHOOT * Math.max(-low, high);

/** A function that gives a value's place on a scale, from 0 to 1. */
export function sharesOn({ range: [low, high], isLog, isCentred }: Scale): (value: number) => number {
  if (isLog) return (value) => (Math.log(value) - Math.log(low)) / (Math.log(high) - Math.log(low));
  if (isCentred) return (value) => 0.5 + (0.5 * value) / (value < 0 ? -low : high);
  return (value) => (value - low) / (high - low);
}

function linearRange({ least, most }: Extent): Range {
  const size = Math.max(Math.abs(least), Math.abs(most));
  if (!(least <= most) || size < 1e-290) return [0, 1];
  // Differences of round-off are not blown up into a pattern.
  if (most - least <= 1e-10 * size) return nice(least - 0.01 * size, most + 0.01 * size, 2);
  const snapped = (value: number): number => (Math.abs(value) < 1e-3 * size ? 0 : value);
  return nice(snapped(least), snapped(most), 25);
}

function logRange({ leastPositive, most }: Extent): Range {
  if (!(most > 0)) return [0.1, 10];
  const high = Math.log10(most);
  const low = Math.max(Math.log10(leastPositive), high - MOST_DECADES);
  const [from, to] = high - low < 1e-9 ? [low - 1, high + 1] : nice(low, high, 25);
  return [10 ** from, 10 ** to];
}

/** Its ends are rounded outward, so a small change in the values seldom moves them. */
export function scaleOf(extent: Extent, { range, scale }: Pick<PictureStyle, "range" | "scale">): Scale {
  const isLog = scale === "log";
  return { range: range ?? (isLog ? logRange(extent) : linearRange(extent)), isLog };
}

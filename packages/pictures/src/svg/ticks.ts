import { range, tickStep, ticks } from "d3-array";
import { type Range, span } from "../geometry/vectors.js";
import type { Scale } from "../values/scale.js";

/** A minor tick has no label. */
export interface Tick {
  readonly value: number;
  readonly label?: string;
}

const withMinus = (digits: string): string => digits.replace("-", "−");

const powerOfTen = (power: number): string =>
  `10${[...String(power)].map((digit) => (digit === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)])).join("")}`;

function scientific(exponential: string): string {
  const [mantissa, power] = exponential.split("e");
  return withMinus(`${mantissa}×`).replace(/^(−?)1×/, "$1") + powerOfTen(Number(power));
}

/** A number as it is printed, with at most so many digits. */
export function numeral(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const isPlain = rounded === 0 || !Number.isFinite(rounded) || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e5);
  return isPlain ? withMinus(String(rounded)) : scientific(rounded.toExponential());
}

function linearTicks([low, high]: Range, count: number): Tick[] {
  const slack = 1e-6 * (high - low);
  const step = tickStep(low, high, count);
  const size = Math.max(Math.abs(low), Math.abs(high));
  const decimals = Math.max(-Math.floor(Math.log10(step) + 1e-9), 0);
  const label = (value: number): string => {
    if (value === 0) return "0";
    if (size >= 2e-3 && size < 1e6) return withMinus(value.toFixed(decimals));
    return scientific(Number(value.toPrecision(13)).toExponential());
  };
  return range(Math.ceil((low - slack) / step), Math.floor((high + slack) / step) + 1).map((n) => ({
    value: n * step,
    label: label(n * step),
  }));
}

function logTicks([low, high]: Range, count: number): Tick[] {
  const decades = Math.log10(high) - Math.log10(low);
  if (decades < 0.8) return linearTicks([low, high], count);
  const every = Math.ceil(decades / (count + 1));
  const factors = every > 1 ? [1] : range(1, 10);
  const all = range(Math.floor(Math.log10(low)), Math.log10(high) + 1).flatMap((power) =>
    factors.map((factor): Tick => {
      const value = factor * 10 ** power;
      if (decades < 2) return { value, label: [1, 2, 5].includes(factor) ? numeral(value) : undefined };
      return { value, label: factor === 1 && power % every === 0 ? powerOfTen(power) : undefined };
    }),
  );
  return all.filter(({ value }) => value >= low * (1 - 1e-9) && value <= high * (1 + 1e-9));
}

/** About so many round values of a scale. */
export function ticksOf({ range: ends, isLog, isCentred }: Scale, count: number): Tick[] {
  if (isLog) return logTicks(ends, count);
  if (!isCentred || ends[0] === -ends[1]) return linearTicks(ends, count);
  return [...linearTicks([ends[0], 0], count / 2), ...linearTicks([0, ends[1]], count / 2).slice(1)];
}

function multipleOfPi(numerator: number, denominator: number): string {
  if (numerator % 2 === 0 && denominator > 1) return multipleOfPi(numerator / 2, denominator / 2);
  if (numerator === 0) return "0";
  const factor = withMinus(String(numerator)).replace(/^(−?)1$/, "$1");
  return `${factor}π${denominator > 1 ? `/${denominator}` : ""}`;
}

/** The ticks of a coordinate. One that runs between multiples of pi/4 has multiples of pi. */
export function coordinateTicks(ends: Range, count: number): Tick[] {
  const quarters = ends.map((end) => (4 * end) / Math.PI);
  const isAngle = quarters.every((quarter) => Math.abs(quarter - Math.round(quarter)) < 1e-6) && span(ends) > 1;
  const parts = [4, 2, 1].find((denominator) => (denominator * span(ends)) / Math.PI < count + 1);
  if (!isAngle || !parts) return linearTicks(ends, count);
  const first = Math.ceil((parts * quarters[0]) / 4 - 1e-3);
  return range(first, (parts * quarters[1]) / 4 + 1e-3).map((n) => ({
    value: (n * Math.PI) / parts,
    label: multipleOfPi(n, parts),
  }));
}

export function degreeTicks([low, high]: Range, count: number): Tick[] {
  const step = [15, 30, 45, 60, 90].find((degrees) => (high - low) / degrees <= count + 1) ?? 180;
  const isWide = high - low >= 60;
  const values = isWide ? range(step * Math.ceil(low / step), high + 1e-9, step) : ticks(low, high, count);
  return values.map((value) => ({ value, label: `${numeral(value, 8)}°` }));
}

import { clamp } from "../geometry/vectors.js";
import { type Scale, sharesOn } from "../values/scale.js";
import type { Size } from "../views/screen.js";
import { INK, type Markup, path, segment, tag } from "./markup.js";
import { FONT_SIZE, type Label, TICK_SIZE, text, widthOf } from "./text.js";
import type { Tick } from "./ticks.js";

export interface Axis {
  readonly scale: Scale;
  readonly label: Label;
  /** About so many ticks. */
  ticks(count: number): Tick[];
}

/** What is drawn round a plot, and how much room it takes to the left, below and to the right. */
export interface Surround {
  readonly markup: Markup;
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
}

export const RULE = { stroke: INK, "stroke-width": 0.8 };
export const tickLength = ({ label }: Tick): number => (label === undefined ? 2.5 : 4.5);
export const widestOf = (ticks: readonly Tick[]): number =>
  Math.max(0, ...ticks.map(({ label = "" }) => widthOf([label], TICK_SIZE)));

const labelsIn = (ticks: readonly Tick[]): number => ticks.filter(({ label }) => label !== undefined).length;

/** A count that suits a length, and gives at least three labels. */
export function countFor(ticks: Axis["ticks"], length: number, spacing: number): number {
  let count = clamp(Math.round(length / spacing), 2, 6);
  while (count < 6 && labelsIn(ticks(count)) < 3) count++;
  return count;
}

/** As many ticks as have room for their labels side by side. */
function ticksAcross({ ticks }: Axis, width: number): Tick[] {
  for (let count = countFor(ticks, width, 70); ; count--) {
    const found = ticks(count);
    if (count === 1 || (widestOf(found) + 12) * (labelsIn(found) - 0.5) <= width) return found;
  }
}

/** A frame at the origin, with ticks and labels below it and to its left. */
export function drawAxes({ width, height }: Size, across: Axis, up: Axis): Surround {
  const x = ({ value }: Tick): number => width * sharesOn(across.scale)(value);
  const y = ({ value }: Tick): number => height * (1 - sharesOn(up.scale)(value));
  const below = ticksAcross(across, width);
  const beside = up.ticks(countFor(up.ticks, height, 70));
  const labelAt = -(widestOf(beside) + 17);
  const marks = [
    ...below.map((tick) => segment(x(tick), height, x(tick), height + tickLength(tick))),
    ...beside.map((tick) => segment(0, y(tick), -tickLength(tick), y(tick))),
  ];
  const centred = { "text-anchor": "middle" };
  const isShort = widthOf(up.label, FONT_SIZE) < 18;
  const parts = [
    tag("rect", { width, height, fill: "none", ...RULE }),
    path(marks, RULE),
    ...below.map((tick) => (tick.label ? text([tick.label], x(tick), height + 19, TICK_SIZE, centred) : "")),
    ...beside.map((tick) =>
      tick.label ? text([tick.label], -8, y(tick) + 4.5, TICK_SIZE, { "text-anchor": "end" }) : "",
    ),
    text(across.label, width / 2, height + 39, FONT_SIZE, centred),
    isShort
      ? text(up.label, labelAt - 4, height / 2 + 5, FONT_SIZE, centred)
      : text(up.label, -height / 2, labelAt, FONT_SIZE, { ...centred, transform: "rotate(-90)" }),
  ];
  return { markup: parts.join(""), left: FONT_SIZE - labelAt, bottom: 45, right: widestOf(below.slice(-1)) / 2 };
}

import { range } from "d3-array";
import { BLANK, COLOUR_MAPS } from "../values/colours.js";
import type { Look } from "../values/look.js";
import { sharesOn } from "../values/scale.js";
import { ZERO } from "../values/survey.js";
import { countFor, RULE, tickLength, widestOf } from "./axes.js";
import { type Markup, moved, path, segment, tag } from "./markup.js";
import { TICK_SIZE, text } from "./text.js";
import { numeral, type Tick, ticksOf } from "./ticks.js";

const WIDTH = 13;
const POINT = 10;
const SWATCH_ROOM = 28;
const STOPS = 32;

function gradient(colours: string): Markup {
  const stops = range(STOPS + 1).map((n) =>
    tag("stop", { offset: `${(100 * n) / STOPS}%`, "stop-color": COLOUR_MAPS[colours](n / STOPS) }),
  );
  return tag("defs", {}, tag("linearGradient", { id: colours, x1: 0, y1: 1, x2: 0, y2: 0 }, ...stops));
}

/** The triangle that says that values go on beyond an end. */
function point(base: number, tip: number, fill: string): Markup {
  return path([[[0, base], ...segment(WIDTH / 2, tip, WIDTH, base)]], { ...RULE, fill });
}

function blankLabel({ blank, scale }: Look): string | undefined {
  if (blank === undefined) return undefined;
  return blank > 0 && blank === ZERO * scale.range[1] ? "0" : `≤ ${numeral(blank, 3)}`;
}

/** The bar with its ticks, from the origin down. Contours of the same quantity are marked on it by their `levels`. */
export function drawColourBar(
  look: Look,
  height: number,
  levels: readonly number[],
): { markup: Markup; width: number } {
  const { scale, colours, exceeds } = look;
  const blank = blankLabel(look);
  const top = exceeds[1] ? POINT : 0;
  const length = height - top - (exceeds[0] ? POINT : 0) - (blank ? SWATCH_ROOM : 0);
  const y = (value: number): number => length * (1 - sharesOn(scale)(value));
  const ticksFor = (count: number): Tick[] => ticksOf(scale, count);
  const ticks = ticksFor(countFor(ticksFor, length, 60));
  const swatch: Tick = { value: 0, label: blank };
  const swatchTop = height - top - WIDTH;
  const inside = levels.filter((level) => level > scale.range[0] && level < scale.range[1]);
  const marks = [
    ...ticks.map((tick) => segment(WIDTH, y(tick.value), WIDTH + tickLength(tick), y(tick.value))),
    ...inside.map((level) => segment(0, y(level), WIDTH, y(level))),
  ];
  const parts = [
    gradient(colours),
    tag("rect", { width: WIDTH, height: length, fill: `url(#${colours})`, ...RULE }),
    exceeds[0] ? point(length, length + POINT, COLOUR_MAPS[colours](0)) : "",
    exceeds[1] ? point(0, -POINT, COLOUR_MAPS[colours](1)) : "",
    path(marks, RULE),
    ...ticks.map(({ value, label }) => (label ? text([label], WIDTH + 8, y(value) + 4.5, TICK_SIZE) : "")),
    blank ? tag("rect", { y: swatchTop, width: WIDTH, height: WIDTH, fill: `rgb(${BLANK})`, ...RULE }) : "",
    blank ? text([blank], WIDTH + 8, swatchTop + 11, TICK_SIZE) : "",
  ];
  return { markup: moved(0, top, ...parts), width: WIDTH + 8 + widestOf([...ticks, swatch]) };
}

// What tells the reader where a surface lies: axes for a plane, a graticule for a map, and three arrows for a solid.
import { range } from "d3-array";
import type { Range } from "../geometry/vectors.js";
import { arrowHead } from "../marks/strokes.js";
import { type Axis, drawAxes, RULE, type Surround } from "../svg/axes.js";
import { clipped, INK, type Markup, path, segment } from "../svg/markup.js";
import { FONT_SIZE, symbol, TICK_SIZE, text, widthOf } from "../svg/text.js";
import { coordinateTicks, degreeTicks, numeral } from "../svg/ticks.js";
import type { Point, Screen } from "../views/screen.js";
import { DEGREE, hammer } from "../views/view.js";

export const coordinateAxis = (name: string, ends: Range): Axis => ({
  scale: { range: ends },
  label: symbol(name),
  ticks: (count) => coordinateTicks(ends, count),
});

const degreeAxis = (name: string, ends: Range): Axis => ({
  scale: { range: ends },
  label: [name],
  ticks: (count) => degreeTicks(ends, count),
});

const LATITUDES = range(-60, 61, 30);
const LONGITUDES = range(-120, 121, 60);

function onMap(screen: Screen, lon: number, lat: number): Point {
  const [x, y] = screen.onPaper(hammer(lon * DEGREE, lat * DEGREE));
  return [x, y];
}

/** If labels stand inside the plot, as a map's longitudes do, a function that tells where marks must keep away. */
export function labelsInside(screen: Screen): ((point: Point) => boolean) | undefined {
  if (screen.view.kind !== "map") return undefined;
  const boxes = LONGITUDES.map((lon) => ({
    top: onMap(screen, lon, 0),
    width: widthOf([`${numeral(lon)}°`], TICK_SIZE),
  }));
  return ([x, y]) => boxes.some(({ top, width }) => Math.abs(y - top[1] - 8) < 6 && Math.abs(x - top[0]) < width / 2);
}

function graticule(screen: Screen, isDarkAt: (point: Point) => boolean): Surround {
  const { width, height } = screen.size;
  const at = (lon: number, lat: number): Point => onMap(screen, lon, lat);
  const meridian = (lon: number): Point[] => range(-90, 91, 2).map((lat) => at(lon, lat));
  const parallel = (lat: number): Point[] => range(-180, 181, 4).map((lon) => at(lon, lat));
  const isInView = ([x, y]: Point): boolean => x >= -1 && x <= width && y >= 0 && y <= height;
  const name = (degrees: number, [x, y]: Point, dx: number, dy: number, anchor: string): Markup => {
    const style = { "text-anchor": anchor, fill: anchor === "middle" && isDarkAt([x, y + dy / 2]) ? "white" : INK };
    return isInView([x, y]) ? text([`${numeral(degrees)}°`], x + dx, y + dy, TICK_SIZE - 1, style) : "";
  };
  const faint = { stroke: "#808080", "stroke-width": 0.5, "stroke-opacity": 0.7 };
  const parts = [
    clipped(
      width,
      height,
      path([...LONGITUDES.map(meridian), ...LATITUDES.map(parallel)], faint),
      path([meridian(-180), meridian(180)], RULE),
    ),
    ...LATITUDES.map((lat) => name(lat, at(-180, lat), -6, 4.5 - lat / 9, "end")),
    ...LONGITUDES.map((lon) => name(lon, at(lon, 0), 0, 12, "middle")),
  ];
  return { markup: parts.join(""), left: 26, bottom: 4, right: 0 };
}

function tripod({ view, size }: Screen): Surround {
  const origin: Point = [6, size.height - 14];
  const arms = view.names.map((name, d) => {
    const dx = view.basis[0][d];
    const dy = -view.basis[1][d];
    const reach = Math.hypot(dx, dy);
    if (reach < 0.2) return "";
    const shaft = segment(...origin, origin[0] + 26 * dx, origin[1] + 26 * dy);
    const [x, y] = shaft[1];
    return [
      path([shaft, arrowHead(shaft[1], [dx / reach, dy / reach], 4)], { ...RULE, fill: INK }),
      text(symbol(name), x + (9 * dx) / reach, y + (9 * dy) / reach + 4, FONT_SIZE, { "text-anchor": "middle" }),
    ].join("");
  });
  return { markup: arms.join(""), left: 34, bottom: 26, right: 0 };
}

export function surroundOf(screen: Screen, isDarkAt: (point: Point) => boolean): Surround {
  const { view, window, size } = screen;
  if (view.kind === "map") return graticule(screen, isDarkAt);
  if (view.kind === "solid") return tripod(screen);
  if (view.kind === "lon-lat")
    return drawAxes(size, degreeAxis("longitude", window[0]), degreeAxis("latitude", window[1]));
  return drawAxes(size, coordinateAxis(view.names[0], window[0]), coordinateAxis(view.names[1], window[1]));
}

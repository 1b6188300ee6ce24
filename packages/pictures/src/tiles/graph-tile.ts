import { groups, max } from "d3-array";
import { clamp, type Range, span } from "../geometry/vectors.js";
import { type Axis, drawAxes } from "../svg/axes.js";
import { clipped, type Markup, moved, path, segment, tag } from "../svg/markup.js";
import type { Tile } from "../svg/page.js";
import { type Label, TICK_SIZE, text, widthOf } from "../svg/text.js";
import { ticksOf } from "../svg/ticks.js";
import { type Scale, sharesOn } from "../values/scale.js";
import type { Point, Size } from "../views/screen.js";

export interface Curve {
  /** Its entry in the legend, if it has one. */
  readonly label?: Label;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  readonly colour: string;
  readonly isDashed?: boolean;
  readonly hasDots?: boolean;
}

export interface Graph {
  readonly across: Axis;
  readonly up: Axis;
  readonly curves: readonly Curve[];
}

export const GRAPH_SIZE: Size = { width: 400, height: 280 };
const LEGEND_LINE = 19;

export const scaleAxis = (label: Label, scale: Scale): Axis => ({
  scale,
  label,
  ticks: (count) => ticksOf(scale, count),
});

/** A scale with a little room beyond its ends, so that curves keep clear of the frame. */
export function padded({ range, isLog }: Scale): Scale {
  const ends: Range = isLog ? [Math.log(range[0]), Math.log(range[1])] : range;
  const [low, high] = [-1, 1].map((side, n) => ends[n] + 0.04 * side * span(ends));
  return { range: isLog ? [Math.exp(low), Math.exp(high)] : [low, high], isLog };
}

/** Of the points within one narrow column, only the lowest and the highest can be seen. */
function thinned(points: readonly Point[]): Point[] {
  return groups(points, ([x]) => Math.floor(4 * x)).flatMap(([, column]) => {
    const lowest = column.reduce((a, b) => (b[1] < a[1] ? b : a));
    const highest = column.reduce((a, b) => (b[1] > a[1] ? b : a));
    return column.filter((point) => point === lowest || point === highest);
  });
}

function drawCurve({ colour, isDashed, hasDots }: Curve, points: readonly Point[], dots = points): Markup {
  const line = path([points], {
    stroke: colour,
    "stroke-width": isDashed ? 1 : 1.6,
    "stroke-linejoin": "round",
    "stroke-dasharray": isDashed ? "4 3" : undefined,
  });
  return line + (hasDots ? dots.map(([cx, cy]) => tag("circle", { cx, cy, r: 2.6, fill: colour })).join("") : "");
}

function legendOf(curves: readonly Curve[]): { markup: Markup; width: number } {
  const named = curves.filter(({ label }) => label);
  const entries = named.map((curve, n) =>
    moved(
      0,
      10 + LEGEND_LINE * n,
      drawCurve(curve, segment(0, 0, 20, 0), [[10, 0]]),
      text(curve.label ?? [], 26, 4.5, TICK_SIZE),
    ),
  );
  return { markup: entries.join(""), width: max(named, ({ label = [] }) => 26 + widthOf(label, TICK_SIZE)) ?? 0 };
}

/** Curves in a frame, with their legend to the right, where it hides none of them. */
export function graphTile({ across, up, curves }: Graph, size = GRAPH_SIZE): Tile {
  const shareAcross = sharesOn(across.scale);
  const shareUp = sharesOn(up.scale);
  const lines = curves.map((curve) => {
    const points = Array.from(curve.x, (x, n): Point => {
      // What a logarithmic scale cannot show leaves the frame at the bottom.
      const share = up.scale.isLog && curve.y[n] <= 0 ? -1 : shareUp(curve.y[n]);
      return [size.width * clamp(shareAcross(x), -100, 100), size.height * (1 - clamp(share, -100, 100))];
    });
    const pieces: Point[][] = [[]];
    for (const point of points) {
      if (point.every(Number.isFinite)) pieces[pieces.length - 1].push(point);
      else if (pieces[pieces.length - 1].length > 0) pieces.push([]);
    }
    return pieces.map((piece) => drawCurve(curve, thinned(piece))).join("");
  });
  const axes = drawAxes(size, across, up);
  const legend = legendOf(curves);
  return {
    ...axes,
    size,
    heading: [],
    markup: clipped(size.width, size.height, ...lines) + axes.markup + moved(size.width + 12, 0, legend.markup),
    right: Math.max(axes.right, legend.width > 0 ? 12 + legend.width : 0),
  };
}

// Grids of one dimension: curves, and plots of space and time.
import { bisectRight, range } from "d3-array";
import type { Line } from "../geometry/line.js";
import { clamp, type Range, span } from "../geometry/vectors.js";
import { contoursOf } from "../marks/contours.js";
import { contourStrokes } from "../marks/strokes.js";
import { drawAxes } from "../svg/axes.js";
import { INK } from "../svg/markup.js";
import type { Tile } from "../svg/page.js";
import { type Label, symbol } from "../svg/text.js";
import { numeral } from "../svg/ticks.js";
import { COLOUR_MAPS, PENS } from "../values/colours.js";
import type { Look } from "../values/look.js";
import type { Panel } from "../values/panels.js";
import type { Sample } from "../values/sample.js";
import type { Scale } from "../values/scale.js";
import { type Curve, GRAPH_SIZE, type Graph, padded, scaleAxis } from "./graph-tile.js";
import { sizeLabel } from "./headings.js";
import { BLANK_VALUE, rasterOf } from "./raster.js";
import { coordinateAxis } from "./surrounds.js";
import { withColourBar } from "./with-colour-bar.js";

/** A scalar or a magnitude along a line, at some time. */
export interface Profile {
  readonly time: number;
  /** As it lies then. All the profiles of a picture have one range. */
  readonly line: Line;
  readonly values: Float64Array;
}

/** Cells get a dot each if there are no more than these. */
const MOST_DOTS = 40;

function graphOf(line: Line, panel: Panel, name: Label, scale: Scale, curves: Curve[]): Graph {
  const label = panel.label === undefined ? name : [panel.label];
  return {
    across: coordinateAxis(line.name, line.range),
    up: scaleAxis(label, panel.range ? scale : padded(scale)),
    curves,
  };
}

const exactCurves = ({ centres }: Line, exact: readonly Float64Array[]): Curve[] =>
  exact.map((y, n) => ({ label: n === 0 ? ["exact"] : undefined, x: centres, y, colour: INK, isDashed: true }));

/** The components of a panel at one time, with their exact values. */
export function componentGraph(line: Line, panel: Panel, { values, marks }: Sample, scale: Scale): Graph {
  const hasLegend = values.length + marks.length > 1;
  const curves = values.map(
    (y, n): Curve => ({
      label: hasLegend ? symbol(panel.components[n]) : undefined,
      x: line.centres,
      y,
      colour: PENS[n % PENS.length],
      hasDots: y.length <= MOST_DOTS,
    }),
  );
  return graphOf(line, panel, symbol(panel.quantity.name), scale, [...curves, ...exactCurves(line, marks)]);
}

/** A panel at several times, of which the last is darkest. The `exact` values are those of that time. */
export function historyGraph(
  panel: Panel,
  profiles: readonly Profile[],
  exact: readonly Float64Array[],
  scale: Scale,
): Graph {
  const curves = profiles.map(
    ({ time, line, values }, n): Curve => ({
      label: [...symbol("t"), ` = ${numeral(time, 3)}`],
      x: line.centres,
      y: values,
      colour: COLOUR_MAPS.viridis(0.85 - (0.75 * n) / (profiles.length - 1)),
    }),
  );
  const name = profileLabel(panel);
  const { line } = profiles[profiles.length - 1];
  return graphOf(line, panel, name, scale, [...curves, ...exactCurves(line, exact)]);
}

const profileLabel = ({ components, quantity }: Panel): Label =>
  components.length === 1 ? symbol(quantity.name) : sizeLabel(quantity);

/** Where a value lies among rising ones: the lower of the two round it, and its share of the way to the next. */
function between(rising: ArrayLike<number>, value: number, isSmooth: boolean): { below: number; share: number } {
  const below = clamp(bisectRight(rising, value) - 1, 0, Math.max(rising.length - 2, 0));
  const share = clamp((value - rising[below]) / (rising[below + 1] - rising[below]) || 0, 0, 1);
  return { below, share: isSmooth ? share : Math.round(share) };
}

function interpolated(entry: (n: number) => number, { below, share }: ReturnType<typeof between>): number {
  return share === 0 ? entry(below) : (1 - share) * entry(below) + share * entry(below + 1);
}

/** Space across and time up. The profiles are read one at a time, and each is kept only at as many places as there are columns of pixels. */
export function spaceTimeTile(
  panel: Panel,
  profiles: Iterable<Profile>,
  look: Look,
  { density, isSmooth }: { density: number; isSmooth: boolean },
): Tile {
  const size = GRAPH_SIZE;
  const columns = Math.ceil(density * size.width);
  const rows = Math.ceil(density * size.height);
  const placeIn = (ends: Range, column: number): number => ends[0] + (span(ends) * (column + 0.5)) / columns;
  const times: number[] = [];
  const strips: number[][] = [];
  const fills: Range[] = [];
  let line!: Line;
  let places: ReturnType<typeof between>[] = [];
  for (const profile of profiles) {
    if (profile.line !== line)
      places = range(columns).map((column) =>
        between(profile.line.centres, placeIn(profile.line.filled, column), isSmooth),
      );
    line = profile.line;
    times.push(profile.time);
    fills.push(line.filled);
    strips.push(places.map((place) => interpolated((cell) => profile.values[cell], place)));
  }
  const period: Range = [times[0], times.length > 1 ? times[times.length - 1] : times[0] + 1];
  const moments = range(rows).map((row) => between(times, period[1] - (span(period) * (row + 0.5)) / rows, isSmooth));
  // Between two frames the ends of the line move evenly, and its values go with them.
  const ends = moments.map((moment) => [0, 1].map((end) => interpolated((frame) => fills[frame][end], moment)));
  const at = (column: number, row: number): number => {
    const [low, high] = ends[row];
    const entry = Math.floor((columns * (placeIn(line.range, column) - low)) / (high - low));
    const value = interpolated((frame) => strips[frame][entry], moments[row]) ?? Number.NaN;
    return value <= (look.blank ?? BLANK_VALUE) ? BLANK_VALUE : value;
  };
  const raster = rasterOf(
    { columns, rows, valueAt: (pixel) => at(pixel % columns, Math.floor(pixel / columns)) },
    look,
  );
  const valueAt = (x: number, y: number): number => at(Math.floor(density * x), Math.floor(density * y));
  const contours = contourStrokes(contoursOf({ size, valueAt }, look), look.levels, look.colours);
  const axes = drawAxes(size, coordinateAxis(line.name, line.range), coordinateAxis("t", period));
  const heading = panel.label === undefined ? profileLabel(panel) : [panel.label];
  return withColourBar({ ...axes, size, heading, raster, markup: contours + axes.markup }, look, look.levels);
}

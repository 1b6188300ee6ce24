import {
  choose,
  FluxfoldError,
  LIMITS,
  type Path,
  refuseUnknownKeys,
  short,
  unknownName,
  within,
} from "@fluxfold/errors";
import type { Chart } from "@fluxfold/geometry";
import { type Order, staggeredRules } from "@fluxfold/stencils";
import {
  canonicalName,
  compile,
  differentiate,
  type Expr,
  type Formula,
  hasFeatures,
  readNumber,
  readScalar,
  variable,
} from "@fluxfold/symbolic";
import { closesOnItself, goesRoundAPoint, wholeRange } from "./angles.js";
import { Axis, type AxisOptions, type Stretch } from "./axis.js";
import { isJoined, type JoinOptions } from "./join-options.js";
import { metricChange, probePoints } from "./probes.js";
import { joinInSpace } from "./shifted-ends.js";

/** How a chart is divided into cells. */
export interface AxesOptions {
  /** The range and the cells of each coordinate. */
  readonly axes?: Readonly<Record<string, AxisOptions>>;
  /** The cell count of every axis that does not give its own. */
  readonly cells?: Formula;
  /** Sides that meet with a shift, a flip or a rotation. */
  readonly joins?: readonly JoinOptions[];
  /** The order of accuracy of the operators on this grid. It sets the quadrature weights, and so the volumes. */
  readonly order?: Order;
  /** Multiplies every cell count. */
  readonly refine?: number;
}

type WrittenAxis = Exclude<AxisOptions, "symmetric">;
type Range = readonly [number, number];
type Names = ReadonlyMap<string, Expr>;

function refuse(reason: string, path: Path): never {
  throw new FluxfoldError(reason, { path });
}

function readEntries(chart: Chart, options: AxesOptions): { entry: WrittenAxis; path: Path }[] {
  if (!Array.isArray(options.joins ?? []))
    refuse("joins is a list, as in [{from: u+, to: u-, map: {v: 1 - v}}]", ["grid", "joins"]);
  const keys = Object.keys(options.axes ?? {});
  const stray = keys.find((key) => !chart.coordinates.includes(canonicalName(key)));
  if (stray) throw unknownName("coordinate", stray, chart.coordinates, { path: ["grid", "axes", stray] });
  return chart.coordinates.map((name) => {
    const [key, twin] = keys.filter((given) => canonicalName(given) === name);
    if (twin) refuse(`the axis ${name} is given twice`, ["grid", "axes", twin]);
    const path = ["grid", "axes", key ?? name];
    const given = options.axes?.[key];
    if (given === undefined && options.cells === undefined && !chart.parts.cells) {
      refuse(`the axis ${name} is missing; give it a range and cells, or call it "symmetric"`, ["grid", "axes"]);
    }
    if (typeof given === "string") return { entry: { [choose("word", given, ["symmetric"], path)]: true }, path };
    refuseUnknownKeys(given ?? {}, ["range", "cells", "periodic", "stretch", "symmetric"], path);
    if (!isJoined(options.joins ?? [], name) || given?.symmetric) return { entry: given ?? {}, path };
    if (given?.periodic) refuse(`${name} has a join at its ends, so it cannot be periodic too`, [...path, "periodic"]);
    return { entry: { ...given, periodic: false }, path };
  });
}

function readRange({ range }: WrittenAxis, names: Names, path: Path): Range | undefined {
  if (range === undefined) return undefined;
  if (!Array.isArray(range) || range.length !== 2) refuse("a range is a list of its two ends", [...path, "range"]);
  const [lower, upper] = range.map((end, i) => within([...path, "range", i], () => readNumber(end, names)));
  if (!(upper > lower))
    refuse(`a range must rise, but this goes from ${short(lower)} to ${short(upper)}`, [...path, "range"]);
  return [lower, upper];
}

function readStretch(formula: string, names: Names, smoothlyPeriodic: boolean): Stretch {
  const s = variable("s");
  const expr = readScalar(formula, new Map([...names, ["s", s]]));
  const compiled = compile([expr, differentiate(expr, s)], [s]);
  const [start, end] = [0, 1].map((at) => [...compiled([at])]);
  if (!(Math.abs(start[0]) + Math.abs(end[0] - 1) < 1e-9)) {
    throw new FluxfoldError(
      `a stretch must map 0 to 0 and 1 to 1, but this gives ${short(start[0])} and ${short(end[0])}`,
    );
  }
  if (smoothlyPeriodic && !(Math.abs(start[1] - end[1]) < 1e-9)) {
    throw new FluxfoldError("above order 2, the stretch of a periodic axis needs the same slope at both ends");
  }
  return (at) => compiled([at]);
}

function readCells(
  chart: Chart,
  axis: number,
  entry: WrittenAxis,
  options: AxesOptions,
  names: Names,
): number | undefined {
  const fixed = chart.parts.cells?.[axis];
  if (fixed && (entry.range || entry.stretch || entry.symmetric || (entry.cells ?? options.cells) !== undefined)) {
    throw new FluxfoldError("a mesh has its own cells, so its axes take only the key periodic");
  }
  if (entry.symmetric) {
    if (entry.cells !== undefined || entry.stretch) throw new FluxfoldError("a symmetric axis has no cells");
    return undefined;
  }
  const given = fixed ?? entry.cells ?? options.cells;
  if (given === undefined) throw new FluxfoldError("the number of cells is missing");
  const cells = readNumber(given, names);
  if (!Number.isInteger(cells) || cells < 1)
    throw new FluxfoldError(`cells must be a whole number from 1 up, not ${cells}`);
  const refined = cells * (options.refine ?? 1);
  if (Math.abs(refined - Math.round(refined)) > 1e-9 || refined < 1) {
    throw new FluxfoldError(`${cells} cells refined by ${options.refine} are not a whole number`);
  }
  return Math.round(refined);
}

/** Takes a rounded pi for pi, and finds out whether the axis is periodic. */
function settle(
  chart: Chart,
  axis: number,
  entry: WrittenAxis,
  given: Range | undefined,
  box: readonly Range[],
): { range: Range; periodic: boolean } {
  const name = chart.coordinates[axis];
  const probes = probePoints(chart, box);
  const whole = wholeRange(chart, axis, probes);
  let range = given ?? whole?.range ?? (entry.symmetric ? ([-0.5, 0.5] as const) : undefined);
  if (!range) throw new FluxfoldError(`${name} is not an angle, so it needs a range`);
  const change = metricChange(chart);
  const fits = ([lower, upper]: Range, points: number[][]): boolean =>
    !points.some((point) => change(point.with(axis, lower), point.with(axis, upper)) > 1e-8);
  const isAngle = !chart.embedding && fits(range, probes) && goesRoundAPoint(chart, axis, range, probes);
  let closed = !whole && (isAngle || closesOnItself(chart, axis, range, probes));
  if (whole) {
    const span = whole.range[1] - whole.range[0];
    const snap = (q: number): number => whole.range.find((end) => Math.abs(q - end) < 1e-8 * span) ?? q;
    range = [snap(range[0]), snap(range[1])];
    const excess = (range[1] - range[0]) / span - 1;
    closed = whole.closed && Math.abs(excess) < 1e-8;
    if (closed) range = [range[0], range[0] + span];
    else if (whole.closed && (excess > 0 || (excess > -1e-3 && entry.periodic !== false))) {
      throw new FluxfoldError(
        `${name} spans ${excess > 0 ? "more than" : "just under"} a full turn; for a full turn leave the range out, or write 2*pi`,
      );
    }
  }
  const periodic = entry.periodic ?? closed;
  if (periodic && !entry.symmetric) {
    const join = joinInSpace(chart, axis, box.with(axis, range));
    if (join) throw new FluxfoldError(`${name} cannot be periodic: ${join}`);
    if (!fits(range, probePoints(chart, box, hasFeatures(chart.forms.metric.flat()) ? 2000 : undefined)))
      throw new FluxfoldError(`${name} cannot be periodic: the metric differs between the two ends of its range`);
  }
  return { range, periodic };
}

/** Reads the axes of a grid, in the order of the chart's coordinates. */
export function readAxes(chart: Chart, options: AxesOptions, names: Names, processes: number): Axis[] {
  const order = options.order ?? 2;
  const { leastCells } = within(["scheme", "order"], () => staggeredRules(order));
  const entries = readEntries(chart, options);
  const counts = entries.map(({ entry, path }, axis) =>
    within(entry.cells === undefined ? path : [...path, "cells"], () => readCells(chart, axis, entry, options, names)),
  );
  const { panelCells, cells: longest = [] } = chart.parts;
  const shares = panelCells?.map((cells) => cells.reduce((share, n, a) => (share * n) / longest[a], 1));
  const total = counts.reduce<number>(
    (product, count) => product * (count ?? 1),
    shares?.reduce((a, b) => a + b) ?? chart.panels,
  );
  if (total > LIMITS.cells * processes || counts.some((count = 0) => count > LIMITS.cellsPerAxis)) {
    const limits = `the limits are ${LIMITS.cells} cells to a process and ${LIMITS.cellsPerAxis} to an axis`;
    refuse(
      `${short(total)} cells do not fit in memory; ${limits}`,
      options.axes ? ["grid", "axes"] : ["grid", "cells"],
    );
  }
  if (counts.every((count) => count === undefined)) refuse("at least one axis must have cells", ["grid", "axes"]);
  const ranges = entries.map(({ entry, path }) => readRange(entry, names, path));
  const box = ranges.map((range, axis) => range ?? chart.parts.ranges?.[axis] ?? ([0.3, 1.2] as const));
  return entries.map(({ entry, path }, axis) =>
    within(path, () => {
      const { range, periodic } = settle(chart, axis, entry, ranges[axis], box);
      const cells = counts[axis];
      if (cells !== undefined && !periodic && cells < leastCells) {
        throw new FluxfoldError(
          `order ${order} needs at least ${leastCells} cells between two boundaries, not ${cells}`,
        );
      }
      const formula = entry.stretch;
      const stretch =
        formula === undefined
          ? undefined
          : within([...path, "stretch"], () => readStretch(formula, names, periodic && order > 2));
      return new Axis({
        name: chart.coordinates[axis],
        range,
        cells,
        periodic,
        isStated: entry.periodic !== undefined,
        stretch,
        order,
      });
    }),
  );
}

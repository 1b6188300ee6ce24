// Data in the coordinates of another chart, whose embedding is inverted at each point of the grid.
import { type Chart, locate, locateOnMesh } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { turnOfAxis } from "./chart-placing.js";
import { KdTree } from "./kd-tree.js";
import { indexOn, lineOf } from "./line.js";
import type { Direction, Located, Placing } from "./placing.js";
import { type Coordinate, rangeOf } from "./samples.js";

/** The chart that a result was saved on. */
export interface Origin {
  readonly chart: Chart;
  /** A point with its panel. Along a symmetric axis, it says which slice the file holds. */
  readonly slice: readonly number[];
}

/** The point of a chart at a position, with its panel. */
type Search = (position: number[]) => number[] | undefined;

/** The most points along an axis from which Newton's method may start, by the dimension. */
const MOST_STARTS = [0, 4096, 384, 48];
/** So many of the nearest are tried in turn. More than one is needed next to a seam or a cut. */
const TRIES = [1, 32];
/** On an axis there is no frame, so a point is moved by this share of the way to its start. */
const NUDGE = 1e-12;

function startsOf({ chart, slice }: Origin, indices: readonly number[], directions: readonly Direction[]): number[][] {
  let starts = [[...slice]];
  for (const index of slice.keys()) {
    const values = directions[indices.indexOf(index)]?.coordinate.values();
    const [lower, upper] = chart.parts.ranges?.[index] ?? [slice[index], slice[index]];
    const count = values ? Math.min(values.length, MOST_STARTS[chart.dimension]) : upper > lower ? 8 : 1;
    const along = Array.from({ length: count }, (_, i) => {
      const share = (i + 0.5) / count;
      return values ? values[Math.floor(share * values.length)] : lower + share * (upper - lower);
    });
    starts = starts.flatMap((start) => along.map((q) => start.with(index, q)));
  }
  return starts;
}

/** Newton's method from the nearest of many points. A point among the data is preferred. */
function byFormulas(origin: Origin, indices: readonly number[], directions: readonly Direction[]): Search {
  const { chart } = origin;
  const lines = directions.map((direction) =>
    lineOf(direction.coordinate.values(), direction, () => ({ holdsCells: true })),
  );
  const starts = startsOf(origin, indices, directions);
  const embedding = chart.compile(chart.embedding ?? []);
  const axes = Array.from({ length: chart.spaceDimension }, (_, i) =>
    Float64Array.from(starts, (start) => embedding(start)[i]),
  );
  const tree = new KdTree(axes);
  const tolerance = 1e-7 * Math.max(...axes.flatMap((values) => rangeOf(values).map(Math.abs)));
  return (target) => {
    let first: number[] | undefined;
    for (const count of TRIES) {
      for (const near of tree.nearest(target, count)) {
        const start = starts[near.point];
        const found = locate(chart, target, start);
        if (!(found.distance <= tolerance)) continue;
        const source = found.point.map((q, a) => q + NUDGE * (start[a] - q));
        if (lines.every((line, d) => !Number.isNaN(indexOn(line, source[indices[d]])))) return source;
        first ??= source;
      }
    }
    return first;
  };
}

function onMesh(chart: Chart): Search {
  return (target) => locateOnMesh(chart, target)[0]?.point;
}

export function inversePlacing(grid: Grid, origin: Origin, coordinates: readonly Coordinate[]): Placing {
  const { chart, slice } = origin;
  const names = [...chart.coordinates, "panel"];
  const own = coordinates.filter(({ name }) => names.includes(name));
  const indices = own.map(({ name }) => names.indexOf(name));
  const directions = own.map((coordinate, d): Direction => {
    if (indices[d] === chart.dimension) return { coordinate, isDiscrete: true };
    return { coordinate, turn: turnOfAxis(chart, indices[d], [slice]) };
  });
  const search = chart.parts.cells ? onMesh(chart) : byFormulas(origin, indices, directions);
  const position = grid.chart.compile(grid.chart.embedding ?? []);
  const lacking = "xyz".slice(grid.chart.spaceDimension, chart.spaceDimension);

  function locateOnChart(point: readonly number[]): Located {
    const here = position(point);
    const source = search(Array.from({ length: chart.spaceDimension }, (_, i) => here[i] ?? 0));
    return { coordinates: indices.map((index) => source?.[index] ?? Number.NaN), source };
  }

  return {
    kind: "other chart",
    directions,
    notes: lacking ? [`taken at ${[...lacking].join(" = ")} = 0`] : [],
    frame: {
      chart,
      pointAt(at) {
        const point = [...slice];
        for (const [d, index] of indices.entries()) point[index] = at[d];
        return point;
      },
    },
    locate: locateOnChart,
  };
}

// The span of time over which a chart that moves is tested. The kit knows no unit of time, so it goes by how much the chart changes.
import type { Chart } from "@fluxfold/geometry";
import { type Grid, metricChange, probePoints } from "@fluxfold/mesh";

/** A chart that has changed by this fraction is far from its first shape beside round-off, and far from a fold. */
const CHANGE = 0.05;
/** The spans that are tried, in powers of two. They reach from femtoseconds to the age of the universe. */
const SPANS = Array.from({ length: 110 }, (_, k) => 2 ** (k - 50));
const BISECTIONS = 20;

/** The larger of the relative change of the metric, and of the distance that a point has gone over the chart's extent. */
function changeOf(chart: Chart, ranges: readonly (readonly [number, number])[]): (time: number) => number {
  const probes = probePoints(chart, ranges);
  const ofMetric = metricChange(chart);
  const position = chart.compile(chart.embedding ?? []);
  const places = probes.map((point) => [...position(point)]);
  const distance = (point: readonly number[], place: readonly number[]): number =>
    Math.hypot(...position(point).map((x, i) => x - place[i]));
  const extent = Math.max(...probes.map((point) => distance(point, places[0]))) || 1;
  return (time) => {
    const changes = probes.map((point, k) => {
      const later = point.with(-1, time);
      return Math.max(ofMetric(point, later), distance(later, places[k]) / extent);
    });
    const most = Math.max(...changes);
    return Number.isNaN(most) ? Number.POSITIVE_INFINITY : most;
  };
}

/**
 * The first time, up to `end`, at which a chart has changed by a twentieth, or by half of the most that it ever does. For a chart
 * that does not change until then, that is its own time.
 */
export function laterTime(
  chart: Chart,
  ranges: readonly (readonly [number, number])[],
  end = Number.POSITIVE_INFINITY,
): number {
  if (!chart.moves) return chart.time;
  const change = changeOf(chart, ranges);
  const times = [...new Set([0, ...SPANS].map((span) => Math.min(chart.time + span, end)))];
  const changes = times.map(change);
  const wanted = Math.min(CHANGE, Math.max(...changes) / 2);
  const first = changes.findIndex((own) => own >= wanted);
  if (first <= 0) return chart.time;
  let [before, after] = [times[first - 1], times[first]];
  for (let round = 0; round < BISECTIONS; round++) {
    const middle = (before + after) / 2;
    if (change(middle) < wanted) before = middle;
    else after = middle;
  }
  return before;
}

const snapshots = new WeakMap<Grid, readonly Grid[]>();

/** A grid at its own time, and if it moves, also at a later one. */
export function snapshotsOf(grid: Grid): readonly Grid[] {
  if (!grid.motion) return [grid];
  const ranges = grid.axes.map(({ range }) => range);
  const known = snapshots.get(grid) ?? [grid, grid.at(laterTime(grid.chart, ranges))];
  snapshots.set(grid, known);
  return known;
}

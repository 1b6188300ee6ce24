// Formulas that the cells or faces misjudge, where no mean can stand in for them.

import { type Tensor, TIME, tensors } from "@fluxfold/geometry";
import { dependence, hasFeatures, type Interval } from "@fluxfold/symbolic";
import { faceOf, indicesIn } from "../domain/domain.js";
import { probePoints, scattered } from "../domain/probes.js";
import type { Grid } from "../grid.js";
import type { Side } from "../topology/sides.js";
import { searchPeak, wholeBoxes } from "./peaks.js";
import { Source } from "./source.js";

/** The share of a formula that the centres may miss without a word. One that moves makes up for its errors at its edges. */
const TOLERATED = 0.25;
/** A formula that changes its shape is looked at in each of this many parts of a run. */
const LOOKS = 3;
const FEW_POINTS = 500;

/** In each part of a run, a time at which a formula is at its largest. */
function timesOf(grid: Grid, tensor: Tensor, [start, end]: Interval): number[] {
  if (start === end || !tensor.components.some(dependence((leaf) => leaf === TIME))) return [start];
  const at = (share: number): number => start + ((end - start) * share) / LOOKS;
  return Array.from({ length: LOOKS }, (_, k) => {
    const { point } = searchPeak(grid, tensor, wholeBoxes(grid, [at(k + 0.0137), at(k + 1)]), 0);
    return point?.at(-1) ?? at(k + scattered(k, 0));
  });
}

/** Whether a few points, far apart in a large grid, already meet a formula's peak. That saves sampling every cell. */
function isBroad(grid: Grid, tensor: Tensor, time: number): boolean {
  if (grid.cells < 30 * FEW_POINTS) return false;
  const magnitude = grid.chart.compile([tensors.norm(tensor)]);
  const ranges = grid.axes.map(({ range }) => range);
  const values = probePoints(grid.chart, ranges, FEW_POINTS).map((point) => magnitude(point.with(-1, time))[0] || 0);
  const seen = Math.max(...values);
  return searchPeak(grid, tensor, wholeBoxes(grid, [time, time]), seen).value <= 10 * seen;
}

/** Whether the centres miss a large share of a formula over some times. */
export function isNarrow(grid: Grid, tensor: Tensor, times: Interval): boolean {
  const { coordinates } = grid.chart.forms;
  if (!tensor.components.some(dependence((leaf) => coordinates.includes(leaf)))) return false;
  const moments = timesOf(grid, tensor, times);
  if (moments.every((time) => isBroad(grid, tensor, time))) return false;
  let missed = 0;
  let size = 0;
  for (const time of moments) {
    const source = new Source(grid, tensor, time);
    const means = source.means(TOLERATED);
    if (means === "unknown") return true;
    missed += means ? source.missedOf(means) : 0;
    size += (means ?? source.centres).norms().l1;
  }
  return missed > TOLERATED * size;
}

/** The largest magnitude of a formula at the middles of a side's faces. */
function largestOnSide(grid: Grid, tensor: Tensor, { axis, end, patches }: Side, time: number): number {
  const magnitude = grid.chart.compile([tensors.norm(tensor)]);
  const points = patches.flatMap(({ panel, from, to }) =>
    indicesIn(from, to).map((index) => faceOf(grid, { panel, index }, axis, end)),
  );
  return points.reduce((most, point) => Math.max(most, magnitude([...point, time])[0] || 0), 0);
}

/** Whether a formula has a peak on a side that falls between the middles of the faces. */
export function hidesOnSide(grid: Grid, tensor: Tensor, side: Side, times: Interval): boolean {
  if (grid.resolved.length < 2 || !hasFeatures(tensor.components)) return false;
  const whole = wholeBoxes(grid, times);
  const boxes = side.patches.map(({ panel, from, to }) =>
    whole[panel].map((span, a): Interval => {
      const axis = grid.panels[panel].axes[a];
      // An inner side lies where its faces do, and not at the end of its axis.
      if (a === side.axis) return [axis.faces[from[a] + side.end], axis.faces[from[a] + side.end]];
      return axis && !axis.symmetric ? [axis.faces[from[a]], axis.faces[to[a]]] : span;
    }),
  );
  const { value, point } = searchPeak(grid, tensor, boxes, 0);
  if (!point) return false;
  // A front that only just enters the side at that time is seen a little later.
  const [time] = point.slice(-1);
  const moments = [time, Math.min(time + (times[1] - times[0]) / 7.3, times[1])];
  return moments.every((moment) => value > 4 * largestOnSide(grid, tensor, side, moment));
}

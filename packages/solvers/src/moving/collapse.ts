// When and where a moving chart folds or collapses. Either way its volume element passes through zero at some point.

import { FluxfoldError, short } from "@fluxfold/errors";
import { type Grid, handedness, indicesIn } from "@fluxfold/mesh";
import { least, range, sort } from "d3-array";

/** The points that are followed, in all. */
const POINTS = 2048;
/** They keep this share of an axis from its ends, where it may have no area. */
const MARGIN = 1e-4;
/** The sample that is nearest to a zero has at most a third of the largest value within two samples. This leaves a margin. */
const DIP = 0.5;
/** A volume element has vanished if it is this fraction of what it was a moment before. */
const VANISHED = 1e-4;
/** Ternary search narrows an interval to 1e-14 of its length in so many rounds. */
const ROUNDS = 80;

export interface Collapse {
  readonly time: number;
  readonly point?: readonly number[];
}

function latticeOf({ panels, resolved, reference }: Grid): number[][] {
  const count = Math.ceil((POINTS / panels.length) ** (1 / resolved.length)) | 1;
  const shareOf = (i: number): number => MARGIN + ((1 - 2 * MARGIN) * i) / (count - 1);
  const corners = [0, count].map((end) => resolved.map(() => end));
  return panels.flatMap(({ axes }, panel) =>
    indicesIn(corners[0], corners[1]).map((index) => [
      ...axes.map((axis, a) => (axis.symmetric ? reference[a] : axis.atShare(shareOf(index[resolved.indexOf(a)])))),
      panel,
      0,
    ]),
  );
}

/** The time of the least value of a function with one dip. Of equal values, it is the earliest. */
function lowest(value: (time: number) => number, from: number, to: number): number {
  let [start, end] = [from, to];
  for (let round = 0; round < ROUNDS; round++) {
    const third = (end - start) / 3;
    if (value(start + third) <= value(end - third)) end -= third;
    else start += third;
  }
  return end;
}

/** The first time at which a function is zero, where it is so at `to` and not at `from`. */
function firstZero(value: (time: number) => number, from: number, to: number): number {
  let [start, end] = [from, to];
  for (let round = 0; round < ROUNDS; round++) {
    const middle = (start + end) / 2;
    if (value(middle) > 0) start = middle;
    else end = middle;
  }
  return end;
}

/** A function that finds the first collapse between two times, from so many samples and from those of some `peaks` between them. */
export function collapseFinder(
  grid: Grid,
  peaks: readonly number[],
): (from: number, to: number, samples: number) => Collapse | undefined {
  const { chart } = grid;
  const element = chart.compile([chart.forms.signedVolume ?? chart.forms.volumeElement]);
  const signs = handedness(grid.domain);
  const points = latticeOf(grid);
  const sizeAt = (point: number[], time: number): number => {
    point[point.length - 1] = time;
    const size = element(point)[0] * signs[point[chart.dimension]];
    return Number.isFinite(size) && size > 0 ? size : 0;
  };
  return (from, to, samples) => {
    const evenly = range(samples + 1).map((k) => from + ((to - from) * k) / samples);
    const times = sort(new Set([...evenly, ...peaks.filter((time) => time > from && time < to)]));
    const firstAt = (point: number[]): Collapse[] => {
      const sizes = times.map((time) => sizeAt(point, time));
      for (const [k, size] of sizes.entries()) {
        const [before, after] = [Math.max(k - 1, 0), Math.min(k + 1, times.length - 1)];
        if (size === 0) return [{ time: firstZero((own) => sizeAt(point, own), times[before], times[k]), point }];
        if (size > sizes[before] || size > sizes[after]) continue;
        const around = Math.max(...sizes.slice(Math.max(k - 2, 0), k + 3));
        if (size > DIP * around) continue;
        const time = lowest((own) => sizeAt(point, own), times[before], times[after]);
        // A size that only falls steeply, as exp(-100 t) does, is as small a moment earlier.
        const earlier = sizeAt(point, Math.max(time - 1e-3 * (times[after] - times[before]), from));
        if (sizeAt(point, time) <= VANISHED * earlier) return [{ time, point }];
      }
      return [];
    };
    return least(points.flatMap(firstAt), ({ time }) => time);
  };
}

export function collapseError({ chart }: Grid, { time, point }: Collapse, isReached: boolean): FluxfoldError {
  const place = point ? `at ${chart.describePoint(point)}` : "in a patch as small as a cell";
  const cause = `the chart folds or collapses at t = ${short(time)}, ${place}: its cells have no volume there`;
  const cure = "end the run earlier, or change the chart";
  return new FluxfoldError(`${cause}; ${cure}`, { path: ["grid", "chart"] }, isReached ? "breakdown" : "folded-chart");
}

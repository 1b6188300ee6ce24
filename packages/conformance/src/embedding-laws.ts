// Laws of a chart as a whole: it is in one piece, and meets each place once.
import { locate } from "@fluxfold/geometry";
import { probePoints } from "@fluxfold/mesh";
import { type Law, law } from "./law.js";
import type { Subject } from "./subject.js";

const PIECES = 64;

const distance = (p: ArrayLike<number>, q: ArrayLike<number>): number =>
  Math.hypot(...Array.from(p, (x, i) => x - q[i]));

/** The largest jump along a coordinate line, over the line's length. The half whose chord is least explained is kept. */
function tear(subject: Subject, point: readonly number[], axis: number): number {
  const { chart } = subject;
  const ranges = subject.rangesOf(point[chart.dimension]);
  const { embedding = [], forms } = chart;
  const position = chart.compile(embedding);
  const tangent = chart.compile(forms.jacobian?.map((row) => row[axis]) ?? []);
  const at = (q: number): number[] => [...point, 0, 0].with(axis, q);
  const unexplained = (a: number, b: number): number => {
    const from = position(at(a)).slice();
    const slope = tangent(at((a + b) / 2));
    return (
      distance(
        position(at(b)),
        from.map((x, i) => x + (b - a) * slope[i]),
      ) || 0
    );
  };
  const [lower, upper] = ranges[axis];
  const cuts = Array.from(
    { length: PIECES + 1 },
    (_, k) => lower + (upper - lower) * (1e-6 + ((1 - 2e-6) * k) / PIECES),
  );
  const length = cuts.slice(1).reduce((sum, q, k) => sum + distance(position(at(q)).slice(), position(at(cuts[k]))), 0);
  const jumps = cuts.slice(1).map((end, k) => {
    let a = cuts[k];
    let b = end;
    for (let halving = 0; halving < 30; halving++) {
      const middle = (a + b) / 2;
      if (unexplained(a, middle) > unexplained(middle, b)) b = middle;
      else a = middle;
    }
    return unexplained(a, b);
  });
  return Math.max(...jumps) / length;
}

/** The farthest other point of the region that lies at the same place, as a share of the ranges. */
function overlap(subject: Subject, point: readonly number[]): number {
  const { chart, ranges, periodic } = subject;
  const place = chart.position(point);
  const starts = probePoints(chart, ranges, 24 * chart.panels).map((start) => start.slice(0, -1));
  const position = chart.compile(chart.embedding ?? []);
  const size = Math.max(...starts.map((start) => distance(position(start), place)));
  const gaps = starts.map((start) => {
    const found = locate(chart, place, start);
    for (const [a, [lower, upper]] of ranges.entries())
      if (periodic[a]) found.point[a] -= (upper - lower) * Math.floor((found.point[a] - lower) / (upper - lower));
    const isInside = subject
      .rangesOf(start[chart.dimension])
      .every(([lower, upper], a) => found.point[a] >= lower && found.point[a] < upper);
    if (!isInside || !(distance(position(found.point), place) < 1e-10 * size)) return 0;
    const shares = ranges.map(([lower, upper], a) => (found.point[a] - point[a]) / (upper - lower));
    const apart = Math.hypot(...shares.map((share, a) => (periodic[a] ? share - Math.round(share) : share)));
    return found.point[chart.dimension] === (point[chart.dimension] ?? 0) ? apart : 1;
  });
  return Math.max(...gaps);
}

export function embeddingLaws(subject: Subject): Law[] {
  const { chart, ranges } = subject;
  const skip = !chart.embedding && "a chart known only by its metric has no positions";
  const axes = [...ranges.keys()];
  return [
    law(
      { name: "the chart is not torn", tolerance: 1e-7, runs: 6, skip },
      () => subject.points(1),
      ([point]) => Math.max(...axes.map((axis) => tear(subject, point, axis))),
    ),
    law(
      { name: "the chart covers no place twice", tolerance: 1e-6, runs: 30, skip },
      () => subject.points(1),
      ([point]) => overlap(subject, point),
    ),
  ];
}

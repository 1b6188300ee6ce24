// The two ends of an axis may lie on each other in space, and yet not point for point. They then need a join.
import { type Chart, locate } from "@fluxfold/geometry";
import { closesOnItself, collapsesAt } from "./angles.js";
import { probePoints } from "./probes.js";

type Range = readonly [number, number];

/** For some points on the upper end of an axis, the point of the lower end at the same position. Nothing, if the ends lie apart. */
function twinsInSpace(
  chart: Chart,
  axis: number,
  ranges: readonly Range[],
): [upper: number[], lower: number[]][] | undefined {
  const [lower, upper] = ranges[axis];
  const probes = probePoints(chart, ranges);
  if (!chart.embedding || chart.parts.cells || closesOnItself(chart, axis, [lower, upper], probes)) return undefined;
  if (collapsesAt(chart, axis, lower, (lower + upper) / 2, probes)) return undefined;
  const position = chart.compile(chart.embedding);
  // A chart that covers space twice, as the parabolic one does, has such twins too, but outside its ranges.
  const isInside = (point: readonly number[]): boolean =>
    ranges.every(([least, most], a) => a === axis || (point[a] >= least && point[a] <= most));
  const pairs = probes.flatMap((point): [number[], number[]][] => {
    const [end, between] = [upper, lower + 0.382 * (upper - lower)].map((q) => [...position(point.with(axis, q))]);
    const size = Math.hypot(...end.map((x, i) => x - between[i]));
    const twins = probes
      .filter((guess) => guess[chart.dimension] === point[chart.dimension])
      .map((guess) => locate(chart, end, guess.with(axis, lower).slice(0, -1)))
      .filter((twin) => twin.distance < 1e-8 * size && Math.abs(twin.point[axis] - lower) < 1e-6 * (upper - lower))
      .map((twin) => twin.point);
    return twins.length > 0 ? [[point.with(axis, upper), twins.find(isInside) ?? twins[0]]] : [];
  });
  return pairs.length === probes.length && pairs.some(([, twin]) => isInside(twin)) ? pairs : undefined;
}

/** A number in a formula, to the digits that the search for twins has. */
const digits = (value: number): string => String(Number(value.toPrecision(10)));

/** The formula that takes a coordinate to that of its twins, if it is a shift or a flip. Angles count round a full turn. */
function formulaOf(name: string, [lower, upper]: Range, pairs: readonly (readonly [number, number])[]): string {
  const span = upper - lower;
  const isZero = (q: number): boolean =>
    [span, 2 * Math.PI].some((period) => Math.abs(q - period * Math.round(q / period)) < 1e-6 * span);
  const [from, to] = pairs[0];
  if (pairs.every(([p, q]) => isZero(q - p - (to - from))))
    return isZero(to - from) ? name : `${name} ${to < from ? "-" : "+"} ${digits(Math.abs(to - from))}`;
  if (!pairs.every(([p, q]) => isZero(q + p - (to + from)))) return `${name} + (its shift)`;
  return isZero(to + from - lower - upper) && lower === -upper ? `-${name}` : `${digits(to + from)} - ${name}`;
}

/** How the two ends of an axis meet in space, with the join to write; nothing, if they lie apart or meet point for point. */
export function joinInSpace(chart: Chart, axis: number, ranges: readonly Range[]): string | undefined {
  const twins = twinsInSpace(chart, axis, ranges);
  if (!twins) return undefined;
  const entries = chart.coordinates
    .map((name, a) => [
      name,
      a === axis
        ? name
        : formulaOf(
            name,
            ranges[a],
            twins.map(([p, q]) => [p[a], q[a]]),
          ),
    ])
    .filter(([name, formula]) => formula !== name);
  const kind = entries.some(([name, formula]) => !formula.startsWith(`${name} `))
    ? "a flip, as on a Moebius band"
    : "a shift";
  const name = chart.coordinates[axis];
  const map = entries.map((entry) => entry.join(": ")).join(", ");
  return `its two ends meet with ${kind}, so write joins: [{from: ${name}+, to: ${name}-, map: {${map}}}] in the grid`;
}

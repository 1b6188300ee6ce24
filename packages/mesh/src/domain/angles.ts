import { type Diagnostic, warning } from "@fluxfold/errors";
import type { Chart } from "@fluxfold/geometry";
import { differentiate, mul, sqrt } from "@fluxfold/symbolic";
import type { Domain } from "./domain.js";
import { metricChange } from "./probes.js";

type Points = readonly (readonly number[])[];

/** Whether two values of a coordinate are the same place. A metric cannot tell, so there the name must say "angle". */
export function closesOnItself(chart: Chart, axis: number, [lower, upper]: readonly number[], probes: Points): boolean {
  if (!chart.embedding) {
    const change = metricChange(chart);
    const isTurn = /^(phi|theta)$/.test(chart.coordinates[axis]) && Math.abs(upper - lower - 2 * Math.PI) < 1e-14;
    return isTurn && probes.every((p) => change(p.with(axis, lower), p.with(axis, upper)) < 1e-9);
  }
  const position = chart.compile(chart.embedding);
  return probes.every((point) => {
    const [start, end, between] = [lower, upper, lower + 0.382 * (upper - lower)].map((q) => [
      ...position(point.with(axis, q)),
    ]);
    const from = (other: number[]): number => Math.hypot(...start.map((x, i) => x - other[i]));
    return from(end) < 1e-12 * from(between);
  });
}

/**
 * Whether a range of a metric's coordinate goes once round a point: somewhere, perhaps outside the grid, its circles
 * shrink to nothing, with a circumference of 2 pi times their distance from there. Newton's method finds that place.
 */
export function goesRoundAPoint(
  chart: Chart,
  axis: number,
  [lower, upper]: readonly number[],
  probes: Points,
): boolean {
  const { metric, coordinates } = chart.forms;
  const circumference = mul(upper - lower, sqrt(metric[axis][axis]));
  return coordinates.some((coordinate, b) => {
    const values = chart.compile([circumference, differentiate(circumference, coordinate), sqrt(metric[b][b])]);
    return probes.some((start) => {
      const point = [...start];
      const [first] = values(point);
      for (let iteration = 0; iteration < 200 && b !== axis; iteration++) {
        const [length, slope, scale] = values(point);
        if (length < 1e-5 * first) return Math.abs(Math.abs(slope / scale) / (2 * Math.PI) - 1) < 1e-4;
        point[b] -= (0.5 * length) / slope;
      }
      return false;
    });
  });
}

/** Whether faces across `axis` have no area at `side`, compared with their area at `inside`. */
export function collapsesAt(chart: Chart, axis: number, side: number, inside: number, probes: Points): boolean {
  const area = chart.compile([chart.forms.areaElement(axis)]);
  return probes.every((point) => area(point.with(axis, side))[0] < 1e-7 * area(point.with(axis, inside))[0]);
}

/** All of a coordinate: as the chart declares it, or from pole to pole, or a full turn. */
export function wholeRange(
  chart: Chart,
  axis: number,
  probes: Points,
): { range: readonly [number, number]; closed: boolean } | undefined {
  const declared = chart.parts.ranges?.[axis];
  if (declared)
    return { range: declared, closed: chart.parts.periodic?.[axis] || closesOnItself(chart, axis, declared, probes) };
  if ([0, Math.PI].every((pole) => collapsesAt(chart, axis, pole, Math.PI / 2, probes)))
    return { range: [0, Math.PI], closed: false };
  const turn = [0, 2 * Math.PI] as const;
  return closesOnItself(chart, axis, turn, probes) ? { range: turn, closed: true } : undefined;
}

/** A complaint for each axis along which the frame turns further within a cell than `angle`, by default a right angle. */
export function coarseTurns(domain: Domain, angle = 1.6): Diagnostic[] {
  const { chart, axes, probes, resolved } = domain;
  return resolved.flatMap((a) => {
    const { name, cells, range } = axes[a];
    if (cells > 3 || chart.parts.cells) return [];
    const connection = chart.compile(chart.forms.connection[a].flat());
    const rate = probes.reduce((sum, point) => sum + Math.hypot(...connection(point)), 0) / probes.length / Math.SQRT2;
    const turn = (rate * (range[1] - range[0])) / cells;
    const cure = `give it more cells, or call it "symmetric" if nothing depends on it`;
    return turn > angle
      ? [
          warning(
            "coarse-turn",
            `a cell of ${name} turns through ${Math.round((180 * turn) / Math.PI)} degrees, too far for vectors and fluxes to be right; ${cure}`,
          ),
        ]
      : [];
  });
}

/** A warning for each coordinate of a metric that spans 2 pi, and of which nothing shows whether it is an angle. */
export function unclearAngles({ chart, axes, probes, invariant }: Domain): Diagnostic[] {
  if (chart.embedding || invariant.every(Boolean)) return [];
  const change = metricChange(chart);
  return axes.flatMap(({ name, range, periodic, symmetric, isStated }, a) => {
    const spansATurn = Math.abs(range[1] - range[0] - 2 * Math.PI) < 1e-9;
    const fits = (point: readonly number[]): boolean => change(point.with(a, range[0]), point.with(a, range[1])) < 1e-9;
    if (periodic || symmetric || isStated || !spansATurn || !probes.every(fits)) return [];
    return [
      warning(
        "unclear-angle",
        `${name} spans 2*pi, but the metric does not show that it is an angle, so it has two sides; say periodic: true or false`,
      ),
    ];
  });
}

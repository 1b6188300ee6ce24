import { type Chart, ChartForms, type Matrix, TIME } from "@fluxfold/geometry";
import { div, type Expr, type Interval, mul, ONE, spreadOut } from "@fluxfold/symbolic";

const STEPS = [0.6180339887498949, 0.7548776662466927, 0.5698402909980532];

/** A share in (0, 1) that follows no pattern a formula is likely to have. */
export const scattered = (k: number, axis: number): number => 0.02 + 0.96 * ((0.31 + (k + 1) * STEPS[axis]) % 1);

/** Points spread through a coordinate box, each with a panel's number and the chart's time after it. */
export function probePoints(chart: Chart, ranges: readonly (readonly [number, number])[], count = 12): number[][] {
  const { panelCells } = chart.parts;
  return Array.from({ length: count }, (_, k) => {
    const panel = k % chart.panels;
    const coordinate = (range: readonly number[], axis: number): number => {
      const [lower, upper] = range.map((q) => Math.min(q, panelCells?.[panel][axis] ?? q));
      return lower + (upper - lower) * scattered(k, axis);
    };
    return [...ranges.map(coordinate), panel, chart.time];
  });
}

/** Formulas with their small or late features spread over a coordinate box and all time, so that a few points show them. */
export function spreadOver(
  chart: Chart,
  formulas: readonly Expr[],
  box: readonly Interval[],
  points: readonly number[][],
): Expr[] {
  const whole: Interval[] = [...box, [0, chart.panels - 1], [chart.time, Number.POSITIVE_INFINITY]];
  return spreadOut(formulas, [...chart.parts.variables, TIME], whole, points);
}

/** The metric of a chart whose formulas have their small features spread out. It has the same symmetries. */
export function spreadMetric(chart: Chart, box: readonly Interval[], points: readonly number[][]): Matrix {
  const { source } = chart.parts;
  const spread = (formulas: readonly Expr[]): Expr[] => spreadOver(chart, formulas, box, points);
  if ("embedding" in source)
    return new ChartForms(chart.forms.coordinates, { embedding: spread(source.embedding) }).metric;
  const entries = spread(source.metric.flat());
  return source.metric.map((row, a) => row.map((_, b) => entries[a * row.length + b]));
}

/** A function that measures how much the metric differs between two points, whatever the coordinates' units. */
export function metricChange(
  chart: Chart,
  axes = chart.coordinates.map((_, a) => a),
  entries: Matrix = chart.forms.metric,
): (p: ArrayLike<number>, q: ArrayLike<number>) => number {
  const n = axes.length;
  const metric = chart.compile(axes.flatMap((a) => axes.map((b) => entries[a][b])));
  const first = new Float64Array(n * n);
  return (p, q) => {
    first.set(metric(p));
    const second = metric(q);
    let change = 0;
    for (let a = 0; a < n; a++) {
      for (let b = a; b < n; b++) {
        const difference = Math.abs(first[a * n + b] - second[a * n + b]);
        if (difference !== 0)
          change = Math.max(change, difference / Math.sqrt(Math.abs(first[a * n + a] * first[b * n + b])));
      }
    }
    return change;
  };
}

/** g_11 … g_nn / det g, which is 1 where the axes are at right angles. Rounding in the frames grows with it. */
export function skewnessOf(chart: Chart): Expr {
  const { metric, volumeElement } = chart.forms;
  const diagonal = metric.map((row, a) => row[a]).reduce(mul, ONE);
  return div(diagonal, mul(volumeElement, volumeElement));
}

import { dot, type NumericFunction } from "@fluxfold/symbolic";
import type { Chart } from "./chart.js";
import { transpose } from "./chart-forms.js";

const compiled = new WeakMap<Chart, NumericFunction>();

/**
 * The point of an embedded chart that is nearest to a Cartesian position, by Gauss-Newton steps from `guess`, on the
 * same panel. Returns the point and its distance from the position.
 */
export function locate(
  chart: Chart,
  position: ArrayLike<number>,
  guess: readonly number[],
): { point: number[]; distance: number } {
  const { embedding = [], dimension, spaceDimension, forms } = chart;
  const gradients = transpose(chart.toFrame("cartesian"));
  const values =
    compiled.get(chart) ??
    chart.compile([...embedding, ...forms.duals.flatMap((dual) => gradients.map((row) => dot(row, dual)))]);
  compiled.set(chart, values);
  const probe = (point: number[]): { point: number[]; distance: number; step: number[] } => {
    const here = values(point);
    const miss = embedding.map((_, i) => position[i] - here[i]);
    const along = (a: number): number => miss.reduce((sum, m, i) => sum + m * here[(a + 1) * spaceDimension + i], 0);
    return { point, distance: Math.hypot(...miss), step: point.map((_, a) => (a < dimension ? along(a) : 0)) };
  };
  let best = probe([...guess]);
  for (let iteration = 0, share = 1; iteration < 100 && share > 1e-3 && best.distance > 0; iteration++) {
    const { point, step } = best;
    const next = probe(point.map((q, a) => q + share * step[a]));
    if (next.distance < best.distance) [best, share] = [next, 1];
    else share /= 4;
  }
  return { point: best.point, distance: best.distance };
}

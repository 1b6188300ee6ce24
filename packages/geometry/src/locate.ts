import { dot, type NumericFunction } from "@fluxfold/symbolic";
import type { Chart } from "./chart.js";
import { transpose } from "./chart-forms.js";

const compiled = new WeakMap<Chart, NumericFunction>();

/** A point, its distance from a position, and the step in the coordinates that leads on to there. */
interface Approach {
  readonly point: number[];
  readonly distance: number;
  readonly step: number[];
}

/** The position, and then the Cartesian gradient of each coordinate. */
function mapOf(chart: Chart): NumericFunction {
  const known = compiled.get(chart);
  if (known) return known;
  const frame = transpose(chart.toFrame("cartesian"));
  const gradients = chart.forms.duals.flatMap((dual) => frame.map((row) => dot(row, dual)));
  const values = chart.compile([...(chart.embedding ?? []), ...gradients]);
  compiled.set(chart, values);
  return values;
}

function approach(chart: Chart, position: ArrayLike<number>, point: number[]): Approach {
  const { dimension, spaceDimension } = chart;
  const here = mapOf(chart)(point);
  const step = point.map(() => 0);
  let square = 0;
  for (let i = 0; i < spaceDimension; i++) {
    const miss = position[i] - here[i];
    square += miss * miss;
    for (let a = 0; a < dimension; a++) step[a] += miss * here[(a + 1) * spaceDimension + i];
  }
  return { point, distance: Math.sqrt(square), step };
}

/** The point of an embedded chart that is nearest to a Cartesian position, by Gauss-Newton steps from `guess`, on its panel. */
export function locate(chart: Chart, position: ArrayLike<number>, guess: readonly number[]): Approach {
  let best = approach(chart, position, [...guess]);
  for (let iteration = 0, share = 1; iteration < 100 && share > 1e-3 && best.distance > 0; iteration++) {
    const { point, step } = best;
    const moved = point.map((q, a) => q + share * step[a]);
    if (moved.every((q, a) => Math.abs(q - point[a]) <= Number.EPSILON * Math.abs(q))) break;
    const next = approach(chart, position, moved);
    share = next.distance < best.distance ? 1 : share / 4;
    if (share === 1) best = next;
  }
  return best;
}

/** The same within one cell of a mesh, `margin` away from its faces. In a thin cell the distance says little, so steps are whole. */
export function locateInCell(chart: Chart, position: ArrayLike<number>, middle: number[], margin: number): Approach {
  let now = approach(chart, position, middle);
  for (let iteration = 0; iteration < 20; iteration++) {
    const { point, step } = now;
    const moved = middle.map((q, a) => q + Math.min(Math.max(point[a] + step[a] - q, margin - 0.5), 0.5 - margin));
    if (moved.every((q, a) => !(Math.abs(q - point[a]) > margin))) break;
    now = approach(chart, position, moved);
  }
  return now;
}

import { constant, type Expr, type NumericFunction, neg, substitute, ZERO } from "@fluxfold/symbolic";
import { mat3, quat, vec3 } from "gl-matrix";
import type { ChartGeometry } from "./chart-geometry.js";

/** The rotation of frame components from one point to another, by rows, in an array that the next call overwrites. */
export type Propagator = (from: ArrayLike<number>, to: ArrayLike<number>) => Float64Array;

// gl-matrix would make single-precision arrays, so every output is passed in.
const doubles = <T>(length: number): T => new Float64Array(length) as T;

const { add, cross, scale, scaleAndAdd, squaredLength, subtract, zero } = vec3;

/** E(to)^T E(from), with E the frame in Cartesian components. */
function euclidean(chart: ChartGeometry): Propagator {
  const n = chart.dimension;
  const frame = chart.compile(chart.toFrame("cartesian").flat());
  const start = new Float64Array(n * n);
  const out = new Float64Array(n * n);
  return (from, to) => {
    start.set(frame(from));
    const end = frame(to);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        let total = 0;
        for (let k = 0; k < n; k++) total += end[i * n + k] * start[j * n + k];
        out[i * n + j] = total;
      }
    }
    return out;
  };
}

/**
 * On a surface of flat or twisted cells, a vector tilts with the normal, from cell to cell: the least rotation that takes
 * m to n gives v - (v . n)(m + n)/(1 + m . n). That is exact along an edge and across a fold.
 */
function tilting(chart: ChartGeometry): Propagator {
  const frame = chart.compile(chart.toFrame("cartesian").flat());
  const point = new Float64Array(3);
  const [first, second, carried, before, normal, sum] = Array.from({ length: 6 }, () => doubles<vec3>(3));
  const out = new Float64Array(4);
  const move = (from: ArrayLike<number>, to: ArrayLike<number>, share: number): void => {
    for (let a = 0; a < 2; a++) point[a] = (1 - share) * from[a] + share * to[a];
    const values = frame(point);
    vec3.set(first, values[0], values[1], values[2]);
    vec3.set(second, values[3], values[4], values[5]);
    vec3.copy(before, normal);
    cross(normal, first, second);
  };
  return (from, to) => {
    const steps = Math.ceil(Math.max(Math.abs(to[0] - from[0]), Math.abs(to[1] - from[1])));
    point[2] = from[2];
    move(from, to, 0);
    vec3.copy(carried, first);
    for (let step = 1; step <= steps; step++) {
      move(from, to, step / steps);
      add(sum, before, normal);
      scaleAndAdd(carried, carried, sum, (-2 * vec3.dot(carried, normal)) / (squaredLength(sum) || 1));
    }
    out[0] = vec3.dot(carried, first);
    out[2] = vec3.dot(carried, second);
    out[1] = -out[2];
    out[3] = out[0];
    return out;
  };
}

/** Compiles formulas for each panel when it is first met. One function for all would work out every panel's formulas at each point. */
function compileByPanel(chart: ChartGeometry, formulas: readonly Expr[]): NumericFunction {
  const compiled: NumericFunction[] = [];
  const compileFor = (panel: number): NumericFunction => {
    const onPanel = substitute((leaf) => (leaf === chart.parts.variables.at(-1) ? constant(panel) : undefined));
    return chart.compile(formulas.map((formula) => onPanel(formula)));
  };
  return (point) => {
    const panel = point[chart.dimension] || 0;
    compiled[panel] ??= compileFor(panel);
    return compiled[panel](point);
  };
}

const GAUSS_OFFSET = Math.sqrt(15) / 10;
const MOST_STEPS = 4096;

/**
 * Integrates dv/ds = -omega v with the sixth-order Magnus method, halving the step until the result stands still.
 * A generator is held as its axial vector and the rotation as a unit quaternion, so the result stays orthogonal.
 */
function integrated(chart: ChartGeometry): Propagator {
  const n = chart.dimension;
  const axial = chart.forms.connection.flatMap((omega) =>
    [omega[2]?.[1], omega[0][2], omega[1]?.[0]].map((entry) => neg(entry ?? ZERO)),
  );
  const connection = compileByPanel(chart, axial);
  const point = new Float64Array(n + 1);
  const [before, middle, after, slope, bend, first, second, left] = Array.from({ length: 8 }, () => doubles<vec3>(3));
  const [step, coarse, fine] = Array.from({ length: 3 }, () => doubles<quat>(4));
  const matrix = doubles<mat3>(9);
  const out = new Float64Array(n * n);

  const generator = (into: vec3, from: ArrayLike<number>, to: ArrayLike<number>, s: number, h: number): void => {
    for (let a = 0; a < n; a++) point[a] = from[a] + s * (to[a] - from[a]);
    const values = connection(point);
    zero(into);
    for (let a = 0; a < n; a++) for (let i = 0; i < 3; i++) into[i] += h * (to[a] - from[a]) * values[3 * a + i];
  };

  const march = (total: quat, from: ArrayLike<number>, to: ArrayLike<number>, steps: number): void => {
    const h = 1 / steps;
    quat.identity(total);
    for (let k = 0; k < steps; k++) {
      generator(before, from, to, h * (k + 0.5 - GAUSS_OFFSET), h);
      generator(middle, from, to, h * (k + 0.5), h);
      generator(after, from, to, h * (k + 0.5 + GAUSS_OFFSET), h);
      scale(slope, subtract(slope, after, before), Math.sqrt(15) / 3);
      scale(bend, scaleAndAdd(bend, add(bend, after, before), middle, -2), 10 / 3);
      cross(first, middle, slope);
      scaleAndAdd(second, slope, cross(second, middle, scaleAndAdd(second, first, bend, 2)), -1 / 60);
      cross(left, scaleAndAdd(left, subtract(left, first, bend), middle, -20), second);
      scaleAndAdd(middle, scaleAndAdd(middle, middle, bend, 1 / 12), left, 1 / 240);
      const angle = Math.sqrt(squaredLength(middle));
      if (angle !== 0) quat.multiply(total, quat.setAxisAngle(step, scale(middle, middle, 1 / angle), angle), total);
    }
    quat.normalize(total, total);
  };

  return (from, to) => {
    point[n] = from[n];
    march(fine, from, to, 1);
    // The error goes as the seventh power of the step, so where the second and third are this small it is below round-off.
    const isShort = squaredLength(middle) < 1e-3 && squaredLength(slope) < 4e-8 && squaredLength(bend) < 4e-12;
    for (let steps = 2, change = Number(!isShort); change > 4e-14 && steps <= MOST_STEPS; steps *= 2) {
      quat.copy(coarse, fine);
      march(fine, from, to, steps);
      change = 0;
      for (let i = 0; i < 4; i++) change += Math.abs(fine[i] - coarse[i]);
    }
    mat3.fromQuat(matrix, fine);
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) out[i * n + j] = matrix[3 * j + i];
    return out;
  };
}

const propagators = new WeakMap<ChartGeometry, Propagator>();

/** Parallel transport along the straight coordinate segment. Both points end with their panel's number. */
export function propagatorOf(chart: ChartGeometry): Propagator {
  const create = chart.isEuclidean ? euclidean : chart.parts.cells ? tilting : integrated;
  const propagator = propagators.get(chart) ?? create(chart);
  propagators.set(chart, propagator);
  return propagator;
}

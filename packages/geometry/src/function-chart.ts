// An embedding that is known only as a function. Its derivatives are central differences of order 8.

import { FluxfoldError, short } from "@fluxfold/errors";
import { type Expr, type Sampled, sampled } from "@fluxfold/symbolic";
import { between, lengthOf } from "./nearness.js";

/** The Cartesian position of a point, which lists its coordinates in the chart's order. */
export type PositionFunction = (point: number[], parameters: Readonly<Record<string, number>>) => ArrayLike<number>;

type Range = readonly [number, number];
type Values = (point: readonly number[]) => readonly number[];

/** The weights of f(q + k h) - f(q - k h) for k = 1 to 4. */
const WEIGHTS = [4 / 5, -1 / 5, 4 / 105, -1 / 280];

/** The step as a share of a range. For a function of a few waves, truncation and round-off are then both near 1e-13. */
const STEP = 1 / 512;

/** A function with a greater error than this in its first derivatives is too rough to be differenced. */
const WORST = 1e-6;

/** The points at which that error is measured. */
const SAMPLES = 500;

function derivativeOf(values: Values, axis: number, step: number): Values {
  return (point) => {
    const rises = WEIGHTS.map((_, k) =>
      between(
        ...([-1, 1].map((sign) => values(point.with(axis, point[axis] + sign * (k + 1) * step))) as [
          number[],
          number[],
        ]),
      ),
    );
    return rises[0].map((_, i) => rises.reduce((sum, rise, k) => sum + WEIGHTS[k] * rise[i], 0) / step);
  };
}

/** The same function, which remembers its last point, since each of its components is asked for in turn. */
function remembering(values: Values): Values {
  let last: { point: readonly number[]; result: readonly number[] } | undefined;
  return (point) => {
    if (!last?.point.every((q, a) => q === point[a])) last = { point, result: values(point) };
    return (last as NonNullable<typeof last>).result;
  };
}

/** The components of a function. Mixed derivatives are one object in whichever order they are taken. */
function componentsOf(position: Values, count: number, steps: readonly number[]): Sampled[] {
  const known = new Map<string, Sampled[]>();
  const along = (axes: readonly number[]): Sampled[] => {
    const create = (): Sampled[] => {
      const values = remembering(axes.reduce((before, axis) => derivativeOf(before, axis, steps[axis]), position));
      return Array.from({ length: count }, (_, i) => ({
        name: "xyz"[i] + "'".repeat(axes.length),
        evaluate: (...point) => values(point)[i],
        derivative: (axis) => along([...axes, axis].sort())[i],
      }));
    };
    if (!known.has(axes.join())) known.set(axes.join(), create());
    return known.get(axes.join()) as Sampled[];
  };
  return along([]);
}

/** The relative error of the first derivatives, from their change when the step is halved; and where it is largest. */
function errorOf(
  position: Values,
  ranges: readonly Range[],
  steps: readonly number[],
): { error: number; point: number[] } {
  const points = Array.from({ length: SAMPLES }, (_, k) =>
    ranges.map(
      ([lower, upper], a) => lower + (upper - lower) * (((k + 0.5) * [1 / SAMPLES, 0.618034, 0.754878][a]) % 1),
    ),
  );
  let worst = { error: 0, point: points[0] };
  for (const [axis, step] of steps.entries()) {
    const [coarse, fine] = [step, step / 2].map((own) => points.map(derivativeOf(position, axis, own)));
    const size = Math.max(...fine.map(lengthOf).filter(Number.isFinite));
    for (const [k, point] of points.entries()) {
      const error = lengthOf(between(coarse[k], fine[k])) / size;
      if (!(error <= worst.error) && !Number.isNaN(worst.error)) worst = { error, point };
    }
  }
  return worst;
}

/** The embedding as formulas of the coordinates, with the relative error of its metric. */
export function sampledEmbedding(
  given: PositionFunction,
  parameters: Readonly<Record<string, number>>,
  coordinates: readonly Expr[],
  ranges: readonly Range[],
): { embedding: Expr[]; accuracy: number } {
  const position: Values = (point) => Array.from(given([...point], parameters) ?? []);
  const middle = position(ranges.map(([lower, upper]) => lower + 0.382 * (upper - lower)));
  if (middle.length < ranges.length || middle.length > 3 || !middle.every(Number.isFinite))
    throw new FluxfoldError(
      `the function must take one list of coordinates, as in ([u, v]) => [u*v, v], and return ${ranges.length} to 3 finite numbers`,
    );
  const steps = ranges.map(([lower, upper]) => STEP * (upper - lower));
  const { error, point } = errorOf(position, ranges, steps);
  const place = `(${point.map((q) => short(q)).join(", ")})`;
  if (Number.isNaN(error))
    throw new FluxfoldError(`the function is not finite near ${place}; it is also called up to 2% beyond the ranges`);
  if (error > WORST)
    throw new FluxfoldError(
      `the function is too rough near ${place}: its derivatives are uncertain by ${short(error, 2)}; write it as a formula, or give its nodes`,
    );
  return {
    embedding: componentsOf(position, middle.length, steps).map((part) => sampled(part, coordinates)),
    accuracy: Math.max(error, Number.EPSILON),
  };
}

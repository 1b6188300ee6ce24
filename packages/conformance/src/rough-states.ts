// The rough fields and the times on which a rate is tried.
import type { Grid } from "@fluxfold/mesh";
import { randomData } from "@fluxfold/runtime";
import { drawsFrom } from "./generators.js";

export type Range = readonly [number, number];

export interface State {
  readonly values: readonly Float64Array[];
  readonly range: Range;
  readonly time: number;
  /** Whether the rate must be defined there. Where the user gives no range, that is so only from 0 to 1. */
  readonly isRequired: boolean;
}

/** The size of the values goes up and down from 1 by these factors, so that a floor or a ceiling anywhere between is met. */
const LADDER = [10, 1e3, 1e6, 1e12];

const LOWER_LEVEL = 1e-3;

/** Each sign alone, and both signs at many sizes. */
const WIDE: readonly Range[] = [
  [-1, 1],
  [-3, 0],
  [1, 4],
  ...LADDER.flatMap((size): Range[] => [
    [-size, size],
    [-1 / size, 1 / size],
  ]),
];

/** The parts of a range that shrink towards its value nearest to zero, so that all of its sizes are met. */
function within([lower, upper]: Range): Range[] {
  const nearest = Math.min(Math.max(0, lower), upper);
  return [1, 1, ...LADDER].map((size) => [nearest + (lower - nearest) / size, nearest + (upper - nearest) / size]);
}

/** Noise, and jumps between two levels, in several ranges. The first state is noise over the whole range, at time 0. */
export function roughStates(grid: Grid, rank: number, seed: number, given?: Range): State[] {
  const draw = drawsFrom(seed);
  const whole = given ?? [0, 1];
  return [whole, whole, ...(given ? within(given) : WIDE)].map((range, n) => {
    const hasJumps = n > 0 && (n === 1 || draw() < 0.25);
    const [lower, upper] = range;
    // Unless the user's range holds it, the rate need not be defined at exactly zero.
    const levels = !given && range === whole ? [LOWER_LEVEL, upper] : range;
    const values = randomData(grid, rank, { seed: 100 * seed + n }).components.map((shares) =>
      shares.map((share) => (hasJumps ? levels[Math.round(share)] : lower + (upper - lower) * share)),
    );
    // Every other time lies between 0.1 and 10, and the rest between 1e-6 and 1e6.
    const time = n === 0 ? 0 : Number((10 ** ((2 * draw() - 1) * (n % 2 ? 1 : 6))).toPrecision(2));
    return { values, range, time, isRequired: n === 0 || given !== undefined || range === whole };
  });
}

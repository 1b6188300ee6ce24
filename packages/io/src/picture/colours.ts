export type Colour = readonly [red: number, green: number, blue: number];

/** Colours that grow lighter at an even pace, from deep blue through green to yellow. */
const RAMP: readonly Colour[] = [
  [38, 22, 88],
  [58, 66, 140],
  [42, 112, 150],
  [32, 152, 140],
  [80, 190, 110],
  [170, 215, 70],
  [250, 232, 70],
];

/** The colour at a share of the scale, from 0 to 1. */
export function colourAt(share: number): Colour {
  const at = Math.min(Math.max(share || 0, 0), 1) * (RAMP.length - 1);
  const low = Math.min(Math.floor(at), RAMP.length - 2);
  const [red, green, blue] = RAMP[low].map((value, c) => value + (at - low) * (RAMP[low + 1][c] - value));
  return [red, green, blue];
}

/** The ends of a scale for some values. Differences of round-off are not blown up into a pattern. */
export function colourScale(values: Iterable<number>): [number, number] {
  let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const value of values) [least, most] = [Math.min(least, value), Math.max(most, value)];
  const size = Math.max(Math.abs(least), Math.abs(most));
  if (most - least <= 1e-10 * size) return [least - (0.01 * size || 1), most + (0.01 * size || 1)];
  return [Math.abs(least) < 1e-6 * size ? 0 : least, most];
}

/** A position or a direction in space. */
export type Triple = readonly number[];

/** The lower and the upper end of an interval. */
export type Range = readonly [number, number];

export const dot = (a: Triple, b: Triple): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const cross = (a: Triple, b: Triple): Triple => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export const minus = (a: Triple, b: Triple): Triple => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

export const times = (factor: number, a: Triple): Triple => [factor * a[0], factor * a[1], factor * a[2]];

/** a + factor * b. */
export const along = (a: Triple, factor: number, b: Triple): Triple => [
  a[0] + factor * b[0],
  a[1] + factor * b[1],
  a[2] + factor * b[2],
];

/** The slower `hypot` serves where the square would overflow or underflow. */
export function length(a: Triple): number {
  const square = dot(a, a);
  return square > 1e-290 && square < 1e290 ? Math.sqrt(square) : Math.hypot(a[0], a[1], a[2]);
}

export const unit = (a: Triple): Triple => times(1 / (length(a) || 1), a);

/** The n-th triple of a flat list. */
export const tripleAt = (list: ArrayLike<number>, n: number): Triple => [list[3 * n], list[3 * n + 1], list[3 * n + 2]];

export const span = ([low, high]: Range): number => high - low;

export const middle = ([low, high]: Range): number => (low + high) / 2;

export const union = (a: Range, b: Range): Range => [Math.min(a[0], b[0]), Math.max(a[1], b[1])];

export const clamp = (value: number, low: number, high: number): number => Math.min(Math.max(value, low), high);

/** The range of each coordinate over a flat list of triples. */
export function boundsOf(list: ArrayLike<number>): Range[] {
  return [0, 1, 2].map((d) => {
    let low = Number.POSITIVE_INFINITY;
    let high = Number.NEGATIVE_INFINITY;
    for (let i = d; i < list.length; i += 3) {
      if (list[i] < low) low = list[i];
      if (list[i] > high) high = list[i];
    }
    return [low, high];
  });
}

export interface Ball {
  readonly centre: Triple;
  readonly radius: number;
}

/** The smallest ball about a centre that holds a flat list of triples. By default that is the middle of their bounds. */
export function ballOf(list: ArrayLike<number>, centre: Triple = boundsOf(list).map(middle)): Ball {
  let radius = 0;
  for (let n = 0; n < list.length / 3; n++) radius = Math.max(radius, length(minus(tripleAt(list, n), centre)));
  return { centre, radius };
}

// Plain loops over large arrays. Each is a function of its own, so that the engine compiles it early.

/** How many of `count` entries from `start` on are finite before the first that is not. */
export function firstNotFinite(values: Float64Array, start = 0, count = values.length): number {
  let k = 0;
  while (k < count && Number.isFinite(values[start + k])) k++;
  return k;
}

/** out += a b in `count` entries, where `b` is read from `start` on. */
export function addProducts(out: Float64Array, a: Float64Array, b: Float64Array, start: number, count: number): void {
  for (let k = 0; k < count; k++) out[k] += a[k] * b[start + k];
}

/** out = a - b. */
export function subtract(out: Float64Array, a: Float64Array, b: Float64Array): void {
  for (let k = 0; k < out.length; k++) out[k] = a[k] - b[k];
}

function writeSizes(out: Float64Array, values: Float64Array, start: number, count: number): void {
  for (let k = 0; k < count; k++) out[k] = Math.abs(values[start + k]);
}

function addSquares(out: Float64Array, values: Float64Array, start: number, count: number): void {
  for (let k = 0; k < count; k++) out[k] += values[start + k] * values[start + k];
}

/** The sums of the components' squares at `count` entries from `start` on. */
function writeSquares(out: Float64Array, components: readonly Float64Array[], start: number, count: number): void {
  out.fill(0);
  for (const values of components) addSquares(out, values, start, count);
}

/** Whether a sum of squares has kept its digits. */
const isInRange = (squares: number): boolean => squares > 1e-290 && squares < 1e290;

/** The magnitude of the tensor at one entry of its components' arrays, given the sum of their squares. */
export function magnitudeAt(components: readonly Float64Array[], at: number, squares: number): number {
  if (isInRange(squares)) return Math.sqrt(squares);
  let size = 0;
  for (let c = 0; c < components.length; c++) if (components[c][at] !== 0) size = Math.hypot(size, components[c][at]);
  return size;
}

/** The magnitudes at `count` entries from `start` on. */
export function writeMagnitudes(
  out: Float64Array,
  components: readonly Float64Array[],
  start: number,
  count: number,
): void {
  if (components.length === 1) {
    writeSizes(out, components[0], start, count);
    return;
  }
  writeSquares(out, components, start, count);
  for (let k = 0; k < count; k++) out[k] = magnitudeAt(components, start + k, out[k]);
}

/** Turns the values into (values / unit)^2. */
export function scaledSquares(values: Float64Array, unit: number): Float64Array {
  for (let k = 0; k < values.length; k++) values[k] = (values[k] / unit) * (values[k] / unit);
  return values;
}

export const emptyRange = (): Float64Array => Float64Array.of(Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY);

/** Widens `ends`, the least and the greatest value so far, to hold some entries. Neither is a number if some entry is not. */
export function widenRange(ends: Float64Array, values: Float64Array, start: number, count: number): void {
  let least = ends[0];
  let most = ends[1];
  for (let k = start; k < start + count; k++) {
    const value = values[k];
    if (value >= least && value <= most) continue;
    least = Math.min(least, value);
    most = Math.max(most, value);
  }
  ends[0] = least;
  ends[1] = most;
}

/** The same for the magnitudes of a tensor. Roots are taken only of the two extremes, unless those have lost digits. */
export function widenByMagnitudes(
  ends: Float64Array,
  work: Float64Array,
  components: readonly Float64Array[],
  start: number,
  count: number,
): void {
  const squares = emptyRange();
  writeSquares(work, components, start, count);
  widenRange(squares, work, 0, count);
  if (squares.every(isInRange)) {
    widenRange(ends, squares.map(Math.sqrt), 0, 2);
    return;
  }
  writeMagnitudes(work, components, start, count);
  widenRange(ends, work, 0, count);
}

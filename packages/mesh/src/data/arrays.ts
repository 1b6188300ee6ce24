// Plain loops over large arrays. Each is a function of its own, so that the engine compiles it early.

/** How many of `count` entries from `start` on are finite before the first that is not. */
export function firstNotFinite(values: Float64Array, start = 0, count = values.length): number {
  let k = 0;
  while (k < count && Number.isFinite(values[start + k])) k++;
  return k;
}

/** out += a b, entry by entry, where `b` is read from `start` on. */
export function addProducts(out: Float64Array, a: Float64Array, b: Float64Array, start: number): void {
  for (let k = 0; k < out.length; k++) out[k] += a[k] * b[start + k];
}

/** out += values^2, where `values` is read from `start` on. */
export function addSquares(out: Float64Array, values: Float64Array, start: number): void {
  for (let k = 0; k < out.length; k++) out[k] += values[start + k] * values[start + k];
}

/** (values / unit)^2, as a new array. */
export function squaresOver(values: Float64Array, unit: number): Float64Array {
  const squares = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) squares[k] = (values[k] / unit) * (values[k] / unit);
  return squares;
}

/** The least and the greatest entry. Neither is a number if some entry is not. */
export function rangeOf(values: Float64Array): [number, number] {
  let least = values[0];
  let most = values[0];
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (value < least) least = value;
    else if (value > most) most = value;
    else if (Number.isNaN(value)) return [value, value];
  }
  return [least, most];
}

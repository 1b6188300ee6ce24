// Plain loops over large arrays. Each is a function of its own, so that the engine compiles it early.

/** How many of `count` entries from `start` on are finite before the first that is not. */
export function firstNotFinite(values: Float64Array, start = 0, count = values.length): number {
  let k = 0;
  while (k < count && Number.isFinite(values[start + k])) k++;
  return k;
}

/** out += a b, entry by entry, where `out` and `b` begin at `start`. */
export function addProducts(out: Float64Array, start: number, count: number, a: Float64Array, b: Float64Array): void {
  for (let k = 0; k < count; k++) out[start + k] += a[k] * b[start + k];
}

/** out *= factors, entry by entry. */
export function multiplyBy(out: Float64Array, factors: Float64Array): Float64Array {
  for (let k = 0; k < out.length; k++) out[k] *= factors[k];
  return out;
}

// Tensors at the cells, as plain arrays.

/** One array for each frame component. */
export type Values = readonly ArrayLike<number>[];

export const valueAt = (values: Values, index: number): number[] => values.map((part) => part[index]);

export function magnitudesOf(values: Values): Float64Array {
  const sizes = new Float64Array(values[0].length);
  for (const part of values) for (let i = 0; i < sizes.length; i++) sizes[i] += part[i] * part[i];
  for (let i = 0; i < sizes.length; i++) sizes[i] = Math.sqrt(sizes[i]);
  return sizes;
}

export function sumOf(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** The cell with the largest size, or the first whose size is not a number. */
export function largestCell(sizes: ArrayLike<number>): number {
  let largest = 0;
  for (let cell = 1; cell < sizes.length && !Number.isNaN(sizes[largest]); cell++)
    if (!(sizes[cell] <= sizes[largest])) largest = cell;
  return largest;
}

export const areFinite = (values: readonly Float64Array[]): boolean =>
  values.every((part) => part.every(Number.isFinite));

/** The same values, but for one cell. */
export const withCell = (values: readonly Float64Array[], cell: number, value: readonly number[]): Float64Array[] =>
  values.map((part, c) => part.with(cell, value[c]));

/** Adds a multiple of other values, in place. */
export function addTo(values: readonly Float64Array[], factor: number, others: Values): readonly Float64Array[] {
  for (const [c, part] of values.entries()) {
    const other = others[c];
    for (let cell = 0; cell < part.length; cell++) part[cell] += factor * other[cell];
  }
  return values;
}

// HDF5 reads and writes boxes of indices, and holds each in a 32-bit memory. So a large array goes slab by slab.
import { PIECE } from "../pieces.js";

const product = (counts: readonly number[]): number => counts.reduce((a, b) => a * b, 1);

/** The shape of the largest slab that has at most `most` entries, all following one another. */
export function slabShape(shape: readonly number[], most = PIECE): number[] {
  return shape.map((count, d) => {
    const fitting = Math.max(1, Math.floor(most / product(shape.slice(d + 1))));
    // Slabs of equal size leave little of the last one empty.
    return Math.ceil(count / Math.ceil(count / fitting));
  });
}

/** The slabs of an array, as ranges of the entries' numbers. */
export function* slabsOf(shape: readonly number[], most = PIECE): Generator<[from: number, to: number]> {
  const slab = slabShape(shape, most);
  const cutAxis = slab.findLastIndex((count, d) => count < shape[d]);
  const period = product(shape.slice(Math.max(cutAxis, 0)));
  const size = product(slab);
  for (let start = 0; start < product(shape); start += period)
    for (let from = 0; from < period; from += size) yield [start + from, start + Math.min(from + size, period)];
}

/** The range of each index within a slab. */
export function boxOf(shape: readonly number[], from: number, to: number): [number, number][] {
  return shape.map((count, d) => {
    const stride = product(shape.slice(d + 1));
    return [Math.floor(from / stride) % count, (Math.floor((to - 1) / stride) % count) + 1];
  });
}

import { positionsOf, type Values } from "@fluxfold/io";
import type { Grid } from "@fluxfold/mesh";
// Files have the shape of the whole grid, with NaN where cells are left out.

/** Values over the cells that remain, as values over all cells. */
export function withGaps({ mask }: Grid, values: Values): Values {
  if (!mask) return values;
  const subarray = (from: number, to: number): Float64Array => {
    const numbers = mask.numbers.subarray(from, to);
    const isKept = (number: number): boolean => number >= 0;
    const first = numbers.find(isKept) ?? 0;
    const kept = values.subarray(first, (numbers.findLast(isKept) ?? -1) + 1);
    return Float64Array.from(numbers, (number) => (isKept(number) ? kept[number - first] : Number.NaN));
  };
  return { length: mask.numbers.length, subarray };
}

/** The volumes and the positions of the cells. Those that are left out have no volume, but keep their positions. */
export function geometryWithGaps(grid: Grid, geometry: readonly Values[]): readonly Values[] {
  return grid.mask ? [withGaps(grid, geometry[0]), ...positionsOf(grid.unmasked)] : geometry;
}

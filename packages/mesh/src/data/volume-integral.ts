import type { Grid } from "../grid.js";
import { layoutOf, startOfLine } from "../storage/slabs.js";
import { Accumulator, totalOfRows } from "../storage/sums.js";
import type { Line } from "../tables/lines.js";
import type { Column } from "../tables/recipe.js";

/** So many products are added plainly, and those sums with compensation. */
const RUN = 32;

/** The sum of values[k] weights[start + stride k], for k from one entry up to another. */
function weightedSum(
  values: Float64Array,
  from: number,
  to: number,
  weights: Float64Array,
  start: number,
  stride: number,
): number {
  let sum = 0;
  for (let k = from; k < to; k++) sum += values[k] * weights[start + stride * k];
  return sum;
}

/** The sum over all processes of volume times a value, taken from this process's cells line by line. */
export class VolumeIntegral {
  private readonly sums: Accumulator;
  private readonly volumes: Column;
  /** Where the sum of row 0 lies, and how far apart the rows do. */
  private readonly rows: Column["layout"];

  constructor(private readonly grid: Grid) {
    const { size } = grid.tables.volume();
    this.volumes = typeof size === "number" ? { layout: layoutOf([]), values: Float64Array.of(size) } : size;
    this.rows = grid.storage.layout([true, false, false]);
    this.sums = new Accumulator(this.rows.length);
  }

  add({ site, from, coordinates: { length } }: Line, values: Float64Array): void {
    const { volumes, rows, sums } = this;
    const { strides } = volumes.layout;
    const start = startOfLine(volumes.layout, site.storage[0], site.storage[1]) + from * strides[2];
    const row = rows.origin + site.storage[0];
    for (let k = 0; k < length; k += RUN)
      sums.add(row, weightedSum(values, k, Math.min(k + RUN, length), volumes.values, start, strides[2]));
  }

  total(): number {
    return totalOfRows(this.grid, this.sums);
  }
}

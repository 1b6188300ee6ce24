import type { Placing } from "./placing.js";
import { rangeOf } from "./samples.js";
import { compassAt } from "./space-placing.js";

export type Embedding = (coordinates: readonly number[]) => number[];

/** A map into a space in which distances mean something, and which has no seam on a sphere. */
export function embeddingOf({ kind, directions, anglesAt }: Placing, columns: readonly Float64Array[]): Embedding {
  const ranges = columns.map(rangeOf);
  if (anglesAt) return (at) => compassAt(anglesAt(at))[2].map((x) => x * (at[2] ?? 1));
  const spans = ranges.map(([least, greatest]) => greatest - least);
  const scales = spans.map((span) => (kind === "cartesian" ? Math.max(...spans) : span) || 1);
  return (at) =>
    directions.map(({ turn }, d) => {
      const middle = (ranges[d][0] + ranges[d][1]) / 2;
      const offset = at[d] - middle;
      return (turn && Math.abs(offset) > turn / 2 ? offset - turn * Math.round(offset / turn) : offset) / scales[d];
    });
}

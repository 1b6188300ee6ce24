// The nearest sample that has a value, for those that lack one.
import { short } from "@fluxfold/errors";
import { type Embedding, embeddingOf } from "./embedding.js";
import { KdTree } from "./kd-tree.js";
import type { Placing } from "./placing.js";
import type { Fill, Samples } from "./samples.js";

export const fillNote = (fill: Fill): string =>
  `missing values filled with ${fill === "nearest" ? "the nearest that the file has" : short(fill, 10)}`;

/** 1 for each sample that has all its components. */
export function maskOf({ components }: Samples): Uint8Array {
  const mask = new Uint8Array(components[0].length).fill(1);
  for (const values of components)
    for (let sample = 0; sample < mask.length; sample++) if (!Number.isFinite(values[sample])) mask[sample] = 0;
  return mask;
}

/** Distances are those of space, wherever the coordinates tell a position. */
function positionsOf(placing: Placing): Embedding {
  const { frame, directions } = placing;
  if (!frame?.chart.embedding)
    return embeddingOf(
      placing,
      directions.map(({ coordinate }) => coordinate.values()),
    );
  const position = frame.chart.compile(frame.chart.embedding);
  return (coordinates) => [...position(frame.pointAt(coordinates))];
}

/** It serves all frames that have the same coordinates and the same `mask`. */
export class Donors {
  private readonly positionOf: Embedding;
  private readonly tree: KdTree;
  /** The samples in the tree, and the donors that have been found for others. */
  private readonly samples: Int32Array;
  private readonly found = new Map<number, number | undefined>();

  constructor(
    readonly mask: Uint8Array,
    placing: Placing,
    private readonly coordinatesOf: (sample: number) => number[],
  ) {
    this.positionOf = positionsOf(placing);
    this.samples = Int32Array.from(mask.keys()).filter((sample) => mask[sample]);
    const dimension = Math.max(this.positionOf(coordinatesOf(0)).length, 1);
    const axes = Array.from({ length: dimension }, () => new Float64Array(this.samples.length));
    for (const [n, sample] of this.samples.entries())
      for (const [a, x] of this.positionOf(coordinatesOf(sample)).entries()) axes[a][n] = x;
    this.tree = new KdTree(axes);
  }

  /** The donor for a sample or for some coordinates; none if all values are missing. */
  nearest(gap: number | readonly number[]): number | undefined {
    if (typeof gap !== "number") return this.samples[this.tree.nearest(this.positionOf(gap), 1)[0]?.point];
    if (!this.found.has(gap)) this.found.set(gap, this.nearest(this.coordinatesOf(gap)));
    return this.found.get(gap);
  }
}

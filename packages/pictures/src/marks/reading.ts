import type { Section } from "../geometry/section-builder.js";
import { along, dot, type Triple } from "../geometry/vectors.js";
import type { Lookup } from "../views/lookup.js";

/** From values in a section's cells to values at its vertices. */
export function atVertices({ starts, sources, weights }: Section, values: ArrayLike<number>): Float64Array {
  const result = new Float64Array(starts.length - 1);
  for (let vertex = 0; vertex < result.length; vertex++)
    for (let n = starts[vertex]; n < starts[vertex + 1]; n++) result[vertex] += weights[n] * values[sources[n]];
  return result;
}

/** The marked quantity of a panel, at any pixel. */
export class Reading {
  private readonly size: Float64Array;
  private readonly components: Float64Array[];

  /** `isBlank` tells the pixels that get no marks. */
  constructor(
    readonly lookup: Lookup,
    marks: readonly Float64Array[],
    private readonly isBlank: (pixel: number) => boolean,
  ) {
    [this.size, ...this.components] = marks.map((values) => atVertices(lookup.section, values));
  }

  /** The pixel at a place on paper, or -1 if it gets no marks. */
  pixelAt(x: number, y: number): number {
    const pixel = this.lookup.pixelAt(x, y);
    return pixel < 0 || this.isBlank(pixel) ? -1 : pixel;
  }

  /** The scalar, or the magnitude. */
  sizeAt(pixel: number): number {
    return this.lookup.blend(this.size, pixel);
  }

  componentsAt(pixel: number): number[] {
    return this.components.map((values) => this.lookup.blend(values, pixel));
  }

  /** The part of a vector that lies in the surface. */
  tangentAt(pixel: number): Triple {
    const vector = this.componentsAt(pixel);
    const normal = this.lookup.normalAt(pixel);
    return along(vector, -dot(vector, normal), normal);
  }
}

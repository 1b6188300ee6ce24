import type { Section } from "../geometry/section-builder.js";

/** For each cell, the largest value among it and the cells that are interpolated with it. */
function largestAround({ starts, sources }: Section, values: Float64Array): Float64Array {
  const result = values.slice();
  for (let vertex = 0; vertex < starts.length - 1; vertex++) {
    let largest = Number.NEGATIVE_INFINITY;
    for (let n = starts[vertex]; n < starts[vertex + 1]; n++) largest = Math.max(largest, values[sources[n]]);
    for (let n = starts[vertex]; n < starts[vertex + 1]; n++)
      result[sources[n]] = Math.max(result[sources[n]], largest);
  }
  return result;
}

/**
 * About how many cells each cell lies from the shore: positive above the level `blank`, and negative elsewhere. A
 * sloping depth d beside a greater one D reaches zero d / (D - d) cells further on; a step ends at the face.
 */
export function distancesFromShore(section: Section, values: Float64Array, blank: number): Float64Array {
  const depths = values.map((value) => Math.max(value - blank, 0));
  const deepest = largestAround(section, depths);
  const wet = depths.map((depth, cell) => (deepest[cell] > 1.5 * depth ? depth / (deepest[cell] - depth) : 0.5));
  const furthest = largestAround(
    section,
    wet.map((distance, cell) => (depths[cell] > 0 ? distance : 0)),
  );
  return depths.map((depth, cell) => (depth > 0 ? Math.max(wet[cell], 0.05) : Math.min(furthest[cell] - 1, -0.05)));
}

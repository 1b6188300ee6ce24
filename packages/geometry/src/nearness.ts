// Which points of a mesh are the same, judged by the size of the cells round them.
import { BoxTree } from "./box-tree.js";

import type { Point } from "./chart.js";

/** Points closer than this share of their cells are one. A mesh made with pi = 3.14159 has such gaps. */
export const SAME_PLACE = 2e-3;

/** An edge that is shorter than this share of the longest at its place has collapsed. */
const COLLAPSED = 1e-12;

export function between(from: ArrayLike<number>, to: ArrayLike<number>): number[] {
  const step: number[] = [];
  for (let i = 0; i < to.length; i++) step.push(to[i] - from[i]);
  return step;
}

function inner(a: Point, b: Point): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export const lengthOf = (vector: Point): number => Math.sqrt(inner(vector, vector));

const longestOf = (edges: readonly Point[]): number => edges.reduce((most, edge) => Math.max(most, lengthOf(edge)), 0);

/** A step as a share of a cell with some edges: the largest share along any of them. Collapsed edges do not count. */
export function shareOfCell(step: Point, edges: readonly Point[]): number {
  const longest = longestOf(edges);
  let share = lengthOf(step) / longest;
  for (const edge of edges)
    if (lengthOf(edge) > COLLAPSED * longest) share = Math.max(share, Math.abs(inner(step, edge)) / inner(edge, edge));
  return share;
}

/** A point with the edges of the cells there. */
export interface Place {
  readonly point: Point;
  readonly edges: readonly Point[];
}

/** The boxes that reach a share of the cells beyond each place. The shortest edge gives a flat cell its thickness. */
function boxesRound(places: readonly Place[], share: number): Float64Array {
  const dimension = places[0].point.length;
  const bounds = new Float64Array(2 * dimension * places.length);
  for (const [n, { point, edges }] of places.entries()) {
    const longest = longestOf(edges);
    const shortest = Math.min(...edges.map(lengthOf).filter((length) => length > COLLAPSED * longest), longest);
    for (let i = 0; i < dimension; i++) {
      const reach = share * edges.reduce((sum, edge) => sum + Math.abs(edge[i]), shortest);
      bounds[2 * (n * dimension + i)] = point[i] - reach;
      bounds[2 * (n * dimension + i) + 1] = point[i] + reach;
    }
  }
  return bounds;
}

/** Visits each pair p < q of places that are within a share of both their cells. */
export function forClosePairs(places: readonly Place[], share: number, visit: (p: number, q: number) => void): void {
  if (places.length === 0) return;
  const tree = new BoxTree(boxesRound(places, share), places[0].point.length);
  for (const [p, { point, edges }] of places.entries()) {
    for (const q of tree.at(point)) {
      if (q <= p) continue;
      const step = between(point, places[q].point);
      if (shareOfCell(step, edges) <= share && shareOfCell(step, places[q].edges) <= share) visit(p, q);
    }
  }
}

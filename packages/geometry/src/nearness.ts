// Which points of a mesh are the same, judged by the size of the cells round them.

export type Point = readonly number[];

/** Points closer than this share of their cells are one. A mesh made with pi = 3.14159 has such gaps. */
export const SAME_PLACE = 2e-3;

export const between = (from: Point, to: Point): number[] => to.map((x, i) => x - from[i]);
const inner = (a: Point, b: Point): number => a.reduce((sum, x, i) => sum + x * b[i], 0);
export const lengthOf = (vector: Point): number => Math.sqrt(inner(vector, vector));

/** A step as a share of a cell with some edges: the largest share along any of them. Collapsed edges do not count. */
export function shareOfCell(step: Point, edges: readonly Point[]): number {
  const longest = Math.max(...edges.map(lengthOf));
  const shares = edges
    .filter((edge) => lengthOf(edge) > 1e-12 * longest)
    .map((edge) => Math.abs(inner(step, edge)) / inner(edge, edge));
  return Math.max(lengthOf(step) / longest, ...shares);
}

/** A direction that no mesh is likely to be flat across. */
const ASKEW = [0.6247, 0.4913, 0.6069];

/** Visits each pair of points that lie within both their radii. They are sorted along one direction, so few pairs are tried. */
export function forClosePairs(
  points: readonly Point[],
  radii: ArrayLike<number>,
  visit: (p: number, q: number) => void,
): void {
  const heights = Float64Array.from(points, (point) => inner(point, ASKEW));
  const order = Int32Array.from(points.keys()).sort((p, q) => heights[p] - heights[q] || p - q);
  for (const [n, p] of order.entries()) {
    for (let m = n + 1; m < order.length && heights[order[m]] - heights[p] <= radii[p]; m++) {
      const q = order[m];
      let squared = 0;
      for (let i = 0; i < points[p].length; i++) squared += (points[p][i] - points[q][i]) ** 2;
      if (Math.sqrt(squared) <= Math.min(radii[p], radii[q])) visit(Math.min(p, q), Math.max(p, q));
    }
  }
}

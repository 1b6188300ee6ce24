import { between, forClosePairs, lengthOf, type Point, SAME_PLACE, shareOfCell } from "./nearness.js";
// Makes the nodes that two faces of a mesh share exactly equal, so that its cells close.

/** A block's node counts, and an array for each Cartesian coordinate. The first index varies fastest. */
export interface NodeBlock {
  readonly shape: readonly number[];
  readonly arrays: readonly Float64Array[];
}

interface OuterNode {
  readonly block: NodeBlock;
  readonly node: number;
  readonly point: Point;
  readonly edges: readonly Point[];
}

function outerNodes(block: NodeBlock): OuterNode[] {
  const { shape, arrays } = block;
  const strides = shape.map((_, a) => shape.slice(0, a).reduce((product, n) => product * n, 1));
  const pointOf = (node: number): number[] => arrays.map((values) => values[node]);
  const indexOf = (node: number, a: number): number => Math.floor(node / strides[a]) % shape[a];
  const nodes: OuterNode[] = [];
  for (let node = 0; node < arrays[0].length; node++) {
    if (!shape.some((count, a) => indexOf(node, a) % (count - 1) === 0)) continue;
    const point = pointOf(node);
    const neighbours = shape.flatMap((count, a) =>
      [-1, 1]
        .filter((step) => (indexOf(node, a) + step + count + 1) % (count + 1) < count)
        .map((step) => node + step * strides[a]),
    );
    nodes.push({ block, node, point, edges: neighbours.map((other) => between(point, pointOf(other))) });
  }
  return nodes;
}

export function weld(blocks: readonly NodeBlock[]): void {
  const nodes = blocks.flatMap(outerNodes);
  const radii = nodes.map(({ edges }) => SAME_PLACE * Math.max(...edges.map(lengthOf)));
  const masters = Int32Array.from(nodes.keys());
  const points = nodes.map(({ point }) => point);
  forClosePairs(points, radii, (p, q) => {
    if (masters[q] <= p) return;
    const step = between(points[p], points[q]);
    if ([p, q].every((n) => shareOfCell(step, nodes[n].edges) <= SAME_PLACE)) masters[q] = p;
  });
  for (const [n, { block, node }] of nodes.entries()) {
    masters[n] = masters[masters[n]];
    for (const [i, values] of block.arrays.entries()) values[node] = points[masters[n]][i];
  }
}

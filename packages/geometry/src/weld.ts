// Makes the nodes that two faces of a mesh share exactly equal, so that its cells close.
import { between, forClosePairs, type Place, SAME_PLACE } from "./nearness.js";
import { type NodeBlock, stridesOf } from "./node-block.js";

interface OuterNode extends Place {
  readonly block: NodeBlock;
  readonly node: number;
}

function outerNodes(block: NodeBlock): OuterNode[] {
  const { shape, arrays } = block;
  const strides = stridesOf(block);
  const pointOf = (node: number): number[] => arrays.map((values) => values[node]);
  const indexOf = (node: number, a: number): number => Math.floor(node / strides[a]) % shape[a];
  const nodes: OuterNode[] = [];
  for (let node = 0; node < arrays[0].length; node++) {
    if (!shape.some((count, a) => indexOf(node, a) % (count - 1) === 0)) continue;
    const point = pointOf(node);
    const edges: number[][] = [];
    for (const [a, stride] of strides.entries()) {
      if (indexOf(node, a) > 0) edges.push(between(point, pointOf(node - stride)));
      if (indexOf(node, a) < shape[a] - 1) edges.push(between(point, pointOf(node + stride)));
    }
    nodes.push({ block, node, point, edges });
  }
  return nodes;
}

export function weld(blocks: readonly NodeBlock[]): void {
  const nodes = blocks.flatMap(outerNodes);
  const masters = Int32Array.from(nodes.keys());
  forClosePairs(nodes, SAME_PLACE, (p, q) => {
    masters[q] = Math.min(masters[q], p);
  });
  for (const [n, { block, node }] of nodes.entries()) {
    masters[n] = masters[masters[n]];
    for (const [i, values] of block.arrays.entries()) values[node] = nodes[masters[n]].point[i];
  }
}

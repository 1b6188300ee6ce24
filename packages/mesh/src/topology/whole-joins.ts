// Most sides of panels meet one other side from end to end. Such a join is found at the corners, and then proved at every node,
// which is far cheaper than a search for each face.

import { between, lengthOf } from "@fluxfold/geometry";
import type { NumericFunction } from "@fluxfold/symbolic";
import { type Domain, type End, indicesIn } from "../domain/domain.js";
import { findJoins } from "./joins.js";
import type { OuterFace } from "./outer-faces.js";
import { beyond, cellsOf, type Join, type Patch } from "./sides.js";

/** The cells of a panel at one end of an axis. */
export interface Layer {
  readonly axis: number;
  readonly end: End;
  readonly patch: Patch;
}

/** Nodes are proved to be the same if their distance is below this share of that to the node before. */
const SAME_NODE = 1e-7;

/** The first face of a layer and its last, in each of its directions. */
function cornersOf({ axis, end, patch: { panel, from, to } }: Layer): OuterFace[] {
  const picks = indicesIn(
    from.map(() => 0),
    from.map((first, a) => Math.min(to[a] - first, 2)),
  );
  return picks.map((pick) => ({ panel, axis, end, index: pick.map((isLast, a) => (isLast ? to[a] - 1 : from[a])) }));
}

/** Whether all nodes of a layer lie where a join says, and each apart from the one before it along every direction. */
function meetsAtNodes({ panels }: Domain, position: NumericFunction, { axis, end, patch }: Layer, join: Join): boolean {
  const placeOf = (panel: number, node: readonly number[]): Float64Array =>
    position([...node.map((i, a) => panels[panel].axes[a].faces[i]), panel]).slice();
  const first = patch.from.map((i, a) => i + Number(a === axis) * end);
  const last = patch.to.map((i, a) => (a === axis ? first[a] + 1 : i + 1));
  const along = [...first.keys()].filter((a) => a !== axis);
  return indicesIn(first, last).every((node) => {
    const here = placeOf(patch.panel, node);
    // A node has the number of the cell above it, which is the cell below where the join turns an axis round.
    const there = beyond(
      join,
      node.map((i, a) => i - Number(join.signs[a] < 0)),
    );
    const gap = lengthOf(between(here, placeOf(join.panel, there.index)));
    const edge = (a: number): number =>
      lengthOf(between(here, placeOf(patch.panel, node.with(a, Math.abs(node[a] - 1)))));
    return along.every((a) => gap < SAME_NODE * edge(a));
  });
}

/** The join of each layer that meets the whole of another. `isOpen` tells the faces that have area. */
export function wholeJoins(
  domain: Domain,
  layers: readonly Layer[],
  isOpen: (face: OuterFace) => boolean,
): Map<Layer, Join> {
  const found = new Map<Layer, Join>();
  if (layers.length === 0) return found;
  const position = domain.chart.compile(domain.chart.embedding ?? []);
  const corners = layers.map(cornersOf);
  const { joins } = findJoins(domain, corners.flat().filter(isOpen));
  for (const [n, layer] of layers.entries()) {
    const meetings = corners[n].map((face) => joins.get(face));
    const [first] = meetings;
    if (
      !first ||
      found.has(layer) ||
      meetings.some((other) => JSON.stringify(other?.join) !== JSON.stringify(first.join))
    )
      continue;
    const other = layers[corners.findIndex((faces) => faces.includes(first.partner))];
    if (other === layer || cellsOf(other.patch) !== cellsOf(layer.patch)) continue;
    if (meetsAtNodes(domain, position, layer, first.join))
      found.set(layer, first.join).set(other, joins.get(first.partner)?.join as Join);
  }
  return found;
}

// The links that fill ghost cells.

import { type End, indicesIn } from "../domain/domain.js";
import { type Crossing, crossings } from "../topology/seam-frames.js";
import { layerOf, type Patch, type Side } from "../topology/sides.js";
import { axisTaps } from "./axis-links.js";
import type { Link, Taps } from "./link.js";
import type { Placed } from "./placed.js";
import { seamTaps } from "./seam-links.js";
import type { Slab } from "./slabs.js";

/** Links for `depth` layers beyond some cells. The ghost cells of one grid line share cache lines, so they come together. */
function linksBeyond(
  slab: Slab,
  patch: Patch,
  cells: Patch,
  axis: number,
  steps: readonly number[],
  taps: Taps,
): Link[] {
  return indicesIn(cells.from, cells.to).flatMap((index) =>
    steps.map((step) => {
      const target = { panel: slab.panel, index: index.with(axis, index[axis] + step) };
      return { slab, target, taps: taps(target, patch) };
    }),
  );
}

const stepsOut = (end: End, depth: number): number[] =>
  Array.from({ length: depth }, (_, d) => (2 * end - 1) * (d + 1));

function sideLinks({ storage }: Placed, side: Side, depth: number, taps: Taps): Link[] {
  return side.patches.flatMap((patch) =>
    storage
      .partsOf(patch)
      .flatMap((part) => linksBeyond(part.slab, patch, part, side.axis, stepsOut(side.end, depth), taps)),
  );
}

/** The links that fill ghost cells across cuts, periods, axes and poles. */
export function linksAlong(grid: Placed, axis: number, depth: number): Link[] {
  const { domain, topology, storage } = grid;
  const copy: Taps = ({ panel, index }) => [
    { panel, index: index.with(axis, domain.panels[panel].axes[axis].inside(index[axis])), weight: 1, near: true },
  ];
  const atSides = topology.sides.flatMap((side) => {
    if (side.axis !== axis || side.kind === "boundary" || side.kind === "seam") return [];
    return sideLinks(grid, side, depth, side.kind === "periodic" ? copy : axisTaps(domain, side));
  });
  const atCuts = (axis === storage.slots[0] ? storage.slabs : []).flatMap((slab) =>
    ([0, 1] as const).flatMap((end) => {
      const { panel, from, to } = layerOf(domain, slab.panel, axis, end);
      const row = end ? slab.to - 1 : slab.from;
      const cells = { panel, from: from.with(axis, row), to: to.with(axis, row + 1) };
      return row === from[axis] ? [] : linksBeyond(slab, cells, cells, axis, stepsOut(end, depth), copy);
    }),
  );
  return [...atSides, ...atCuts];
}

/** The links that interpolate ghost cells beyond seams. */
export function seamLinks(grid: Placed, axis: number, depth: number): Link[] {
  const seams = grid.topology.sides.filter((side) => side.axis === axis && side.kind === "seam");
  return seams.flatMap((side) => sideLinks(grid, side, depth, seamTaps(grid.domain, side)));
}

/** A face on a seam, in a slab of this process. */
export interface SeamFace extends Crossing {
  readonly slab: Slab;
}

export function seamFaces({ domain, topology, storage }: Placed): SeamFace[] {
  if (!topology.hasSeams) return [];
  const cross = crossings(domain);
  return topology.sides.flatMap(({ axis, end, patches }) =>
    patches.flatMap((patch) => {
      const { panel, join } = patch;
      if (!join) return [];
      return storage
        .partsOf(patch)
        .flatMap(({ from, to, slab }) =>
          indicesIn(from, to).map((index) => ({ ...cross({ panel, index, axis, end }, join), slab })),
        );
    }),
  );
}

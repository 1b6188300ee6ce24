// The links that fill ghost cells.

import { type Domain, type End, indicesIn } from "../domain/domain.js";
import { type Crossing, crossings } from "../topology/seam-frames.js";
import { beyond, layerOf, type Patch, type Side } from "../topology/sides.js";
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

const copyAlong =
  ({ panels }: Domain, axis: number): Taps =>
  ({ panel, index }) => [
    { panel, index: index.with(axis, panels[panel].axes[axis].inside(index[axis])), weight: 1, near: true },
  ];

/** The links across the cuts between the slabs of one panel. */
function cutLinks({ domain, storage }: Placed, axis: number, depth: number): Link[] {
  return (axis === storage.slots[0] ? storage.slabs : []).flatMap((slab) =>
    ([0, 1] as const).flatMap((end) => {
      const { panel, from, to } = layerOf(domain, slab.panel, axis, end);
      const row = end ? slab.to - 1 : slab.from;
      const cells = { panel, from: from.with(axis, row), to: to.with(axis, row + 1) };
      return row === from[axis]
        ? []
        : linksBeyond(slab, cells, cells, axis, stepsOut(end, depth), copyAlong(domain, axis));
    }),
  );
}

/** The links that fill ghost cells across cuts and periods, and unless told otherwise across axes and poles. */
export function linksAlong(grid: Placed, axis: number, depth: number, acrossAxes = true): Link[] {
  const { domain, topology } = grid;
  const atSides = topology.sides.flatMap((side) => {
    const isLinked = side.kind === "periodic" || (side.kind === "axis" && acrossAxes);
    if (side.axis !== axis || !isLinked) return [];
    return sideLinks(grid, side, depth, side.kind === "periodic" ? copyAlong(domain, axis) : axisTaps(domain, side));
  });
  return [...atSides, ...cutLinks(grid, axis, depth)];
}

/** The links that interpolate ghost cells beyond seams. */
export function seamLinks(grid: Placed, axis: number, depth: number): Link[] {
  const seams = grid.topology.sides.filter((side) => side.axis === axis && side.kind === "seam");
  return seams.flatMap((side) => sideLinks(grid, side, depth, seamTaps(grid.domain, side, depth)));
}

/** The ghost cell beyond a face at the end of a slab, as a plain copy of the cell on its other side. */
export interface Neighbour extends Link {
  readonly axis: number;
  readonly end: End;
  /** The axis across the face, as the other cell has it. */
  readonly axisThere: number;
}

/** Those across all cuts, periods and seams. */
export function neighbourLinks(grid: Placed): Neighbour[] {
  const { domain, topology, storage } = grid;
  const atSides = topology.sides.flatMap((side) => {
    const { axis, end, kind } = side;
    if (kind === "periodic")
      return sideLinks(grid, side, 1, copyAlong(domain, axis)).map((link) => ({ ...link, axis, end, axisThere: axis }));
    return side.patches.flatMap((patch) => {
      const { join } = patch;
      if (!join) return [];
      const links = sideLinks(grid, { ...side, patches: [patch] }, 1, ({ index }) => [
        { ...beyond(join, index), weight: 1 },
      ]);
      return links.map((link) => ({ ...link, axis, end, axisThere: join.axis }));
    });
  });
  const [axis = 0] = storage.slots;
  const endOf = ({ slab, target }: Link): End => (target.index[axis] < slab.from ? 0 : 1);
  return [...atSides, ...cutLinks(grid, axis, 1).map((link) => ({ ...link, axis, end: endOf(link), axisThere: axis }))];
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

// The links that fill ghost cells.

import { range } from "d3-array";
import { type Address, addressOf, centreOf, type Domain, type End, indicesIn, numberOf } from "../domain/domain.js";
import type { Crossing } from "../topology/seam-frames.js";
import { crossingsOf } from "../topology/seam-frames.js";
import { beyond, type Join, layerOf, type Patch, type Side } from "../topology/sides.js";
import { axisTaps } from "./axis-links.js";
import type { Link, LinkEnd, Taps } from "./link.js";
import type { Placed } from "./placed.js";
import { seamTaps } from "./seam-links.js";
import type { Slab } from "./slabs.js";
import { annexPlace, HALO } from "./slabs.js";
import { slid } from "./slid.js";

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
    return sideLinks(grid, side, depth, side.kind === "periodic" ? copyAlong(domain, axis) : axisTaps(grid, side));
  });
  return [...atSides, ...cutLinks(grid, axis, depth)];
}

/** The links that interpolate ghost cells beyond seams, at any time. */
export function seamLinks(grid: Placed, axis: number, depth: number): (time: number) => Link[] {
  const { domain, topology } = grid;
  const bySide = topology.sides
    .filter((side) => side.axis === axis && side.kind === "seam")
    .map((side) => ({ side, links: sideLinks(grid, side, depth, seamTaps(grid, side, depth)) }));
  const faceBehind = ({ end }: Side, { panel, index }: Address): Crossing => {
    const here = { panel, index: index.with(axis, end * (domain.panels[panel].axes[axis].cells - 1)), axis, end };
    return crossingsOf(domain)(here, topology.at(panel, axis, end, index).patch.join as Join);
  };
  const sliding = bySide.flatMap(({ side, links }) =>
    side.slides ? links.map((link) => ({ link, crossing: faceBehind(side, link.target) })) : [],
  );
  const fixed = bySide.flatMap(({ side, links }) => (side.slides ? [] : links));
  return (time) => [
    ...fixed,
    ...sliding.map(({ link, crossing }) => ({
      ...link,
      taps: slid(domain, link.taps, crossing.slip?.(time), "cubic", (tap) => centreOf(domain, tap)),
    })),
  ];
}

/** The links that bring, from other processes, the ghost cells of the inner faces that lie just beyond this one's rows. */
export function annexLinks({ domain, topology: { inner }, storage }: Placed): Link[] {
  const [first] = storage.slots;
  return (inner?.faces ?? []).flatMap(({ cell, axis }, face) => {
    if (axis !== first) return [];
    const address = addressOf(domain, cell);
    const line = domain.panels[address.panel].axes[axis];
    const rows = range(-HALO - 1, HALO + 2).map((steps) => line.inside(address.index[axis] + steps));
    const slab = storage.slabs.find(
      ({ panel, from, to }) => panel === address.panel && rows.some((row) => row >= from && row < to),
    );
    if (!slab || storage.slabOf(address).owner === slab.owner) return [];
    const ends = range(1, HALO + 1).map((depth) => ({ ...address, annex: annexPlace(face, depth) }));
    return ends.map((end) => ({ slab, target: end, taps: [{ ...end, weight: 1 }] }));
  });
}

/** The ghost cell beyond a face at the end of a slab, as a plain copy of the cell on its other side. */
export interface Neighbour extends Link {
  readonly axis: number;
  readonly end: End;
  /** The axis across the face, as the other cell has it. */
  readonly axisThere: number;
}

/** Those across all cuts, periods and seams, whatever a mask leaves of them. */
export function neighbourLinks(grid: Placed): Neighbour[] {
  const { domain, topology, storage } = grid;
  const atSides = topology.outerSides.flatMap((side) => {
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

/** A face on a seam or a wall, in a slab of this process. */
export interface SeamFace extends Crossing {
  readonly slab: Slab;
}

/** Those of some sides that have cells beyond them. */
export function seamFaces({ domain, storage }: Placed, sides: readonly Side[]): SeamFace[] {
  return sides.flatMap(({ axis, end, patches }) =>
    patches.flatMap((patch) => {
      const { panel, facing, join = facing } = patch;
      if (!join) return [];
      return storage
        .partsOf(patch)
        .flatMap(({ from, to, slab }) =>
          indicesIn(from, to).map((index) => ({ ...crossingsOf(domain)({ panel, index, axis, end }, join), slab })),
        );
    }),
  );
}

/** The ghost cell at a depth beyond a face, wherever it is stored. */
export function ghostOf(
  { domain, topology: { inner } }: Placed,
  { panel, index, axis, end }: Crossing["here"],
  depth: number,
): LinkEnd {
  const face = inner?.at(numberOf(domain, { panel, index }), axis, end) ?? -1;
  return face < 0
    ? { panel, index: index.with(axis, index[axis] + (2 * end - 1) * depth) }
    : { panel, index, annex: annexPlace(face, depth) };
}

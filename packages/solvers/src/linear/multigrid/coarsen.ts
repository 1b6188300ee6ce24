// From one level of multigrid to the next. Cells are joined in pairs along some directions.

import type { Machine, Store } from "@fluxfold/kernels";
import { type Neighbour, type Slab, Storage, stacked } from "@fluxfold/mesh";
import { Level, placeIn } from "./level.js";

/** For each direction of storage, 1 where cells are joined, and else 0. */
export type Halving = readonly number[];

/** A smoother serves a direction only where it conducts this fraction of the best one. The second is the last resort. */
const STRONG_ENOUGH = 0.3;
const BARELY_STRONG = 0.06;
/** The fraction of the cells in which it may fall short. */
const EXCEPTIONS = 0.01;

/** Of some directions, those that nearly everywhere conduct at least a fraction of the best among them. */
function strongAmong(level: Level, machine: Machine, slots: readonly number[], fraction: number): number[] {
  const { storage } = level;
  const { strides } = level.right.layout;
  const arrays = slots.map((slot) => machine.view(level.conductances.get(slot) as Store));
  const diagonal = machine.view(level.diagonal);
  const strengths = new Float64Array(slots.length);
  // For each direction the cells in which it falls short, and last all that were looked at.
  const counts = new Float64Array(slots.length + 1);
  storage.forEachLine((start, _, length) => {
    for (let at = start; at < start + length; at += 1 + (length >> 5)) {
      let best = 0;
      for (let n = 0; n < slots.length; n++) {
        strengths[n] = Math.max(arrays[n][at], arrays[n][at + strides[slots[n]]]);
        best = Math.max(best, strengths[n]);
      }
      counts[slots.length]++;
      for (let n = 0; n < slots.length; n++) if (strengths[n] + diagonal[at] / 2 < fraction * best) counts[n]++;
    }
  });
  storage.communicator.reduce("sum", counts);
  return slots.filter((_, n) => counts[n] <= EXCEPTIONS * counts[slots.length]);
}

/** Whether every line along a direction is long enough to solve, and goes on nowhere but into its own other end. */
function hasWholeLines({ storage, links }: Level, slot: number): boolean {
  const axis = storage.slots[slot];
  const closesLine = ({ target, taps: [source], axisThere }: Neighbour): boolean =>
    axisThere === axis &&
    source.panel === target.panel &&
    source.index.every((i, a) => a === axis || i === target.index[a]);
  const isBroken = Float64Array.of(Number(links.some((link) => link.axis === axis && !closesLine(link))));
  storage.communicator.reduce("max", isBroken);
  return !isBroken[0] && storage.allSlabs.every(({ height, width }) => (slot === 1 ? height : width) > 2);
}

/** The faces of a fine slab that lie in the face of a coarse link. */
function facesWithin(slots: Storage["slots"], fine: Slab, halving: Halving, { target, axis }: Neighbour): number {
  const ends = [fine.to, fine.height, fine.width];
  let faces = 1;
  for (const [slot, a] of slots.entries())
    if (a !== undefined && a !== axis && halving[slot]) faces *= Math.min(2, ends[slot] - 2 * target.index[a]);
  return faces;
}

/** The next level, if the cuts and the joins of this one fall between pairs of cells. */
function halved({ storage, links }: Level, halving: Halving): Level | undefined {
  const { slots, allSlabs, communicator } = storage;
  const half = (count: number, slot: number): number => Math.ceil(count / 2 ** halving[slot]);
  if (halving[0] && allSlabs.some(({ from }) => from % 2 === 1)) return undefined;
  const slabs = allSlabs.map((slab) => ({
    ...slab,
    from: half(slab.from, 0),
    to: half(slab.to, 0),
    height: half(slab.height, 1),
    width: half(slab.width, 2),
  }));
  const coarse = new Storage(slots, stacked(slabs), communicator);
  const layout = coarse.layout();
  const coarseSlabs = new Map(allSlabs.map((slab, n) => [slab, coarse.allSlabs[n]]));
  const shifts = [0, 1, 2].map((axis) => halving[slots.indexOf(axis)] ?? 0);
  const join = (index: readonly number[]): number[] => index.map((i, a) => i >> shifts[a]);

  /** By the place of each coarse ghost cell: its link, and the fine faces that it has yet to meet. */
  const joined = new Map<number, { link: Neighbour; missing: number }>();
  const isBroken = new Float64Array(1);
  for (const { slab: fine, target, taps, axis, end, axisThere } of links) {
    const slab = coarseSlabs.get(fine) as Slab;
    const index = join(target.index);
    const source = { panel: taps[0].panel, index: join(taps[0].index), weight: 1 };
    const place = placeIn(coarse, layout, slab, index);
    let entry = joined.get(place);
    if (!entry) {
      const link = { slab, target: { panel: target.panel, index }, taps: [source], axis, end, axisThere };
      entry = { link, missing: facesWithin(slots, fine, halving, link) };
      joined.set(place, entry);
    }
    entry.missing--;
    const [earlier] = entry.link.taps;
    const isOdd = shifts[axis] === 1 && end === 1 && target.index[axis] % 2 === 1;
    const differs = earlier.panel !== source.panel || earlier.index.some((i, a) => i !== source.index[a]);
    if (isOdd || differs || shifts[axis] !== shifts[axisThere]) isBroken[0] = 1;
  }
  // A coarse face must be all of a join, or the odd end of one.
  const entries = [...joined.values()];
  if (entries.some(({ missing }) => missing !== 0)) isBroken[0] = 1;
  communicator.reduce("max", isBroken);
  return isBroken[0]
    ? undefined
    : new Level(
        coarse,
        entries.map(({ link }) => link),
      );
}

/** How a level is taken to the next. */
export interface Coarsening {
  readonly coarse: Level;
  readonly halving: Halving;
  /** The direction along which its smoother must solve whole lines, if any. */
  readonly lines?: number;
}

/**
 * Cells are joined along the directions in which a smoother works. Where none conducts well everywhere, as on a disc, it solves
 * whole lines along one direction, and the others are joined. Lines never run along the first, which processes part.
 */
export function coarsened(level: Level, machine: Machine): Coarsening | undefined {
  const { allSlabs } = level.storage;
  const isLong = (slot: number): boolean => allSlabs.some(({ to, height, width }) => [to, height, width][slot] > 1);
  for (const fraction of [STRONG_ENOUGH, BARELY_STRONG]) {
    for (const lines of [undefined, 2, 1]) {
      if (lines && !hasWholeLines(level, lines)) continue;
      const others = level.slots.filter((slot) => slot !== lines);
      const directions = strongAmong(level, machine, others, fraction);
      const halving = [0, 1, 2].map((slot) => Number(directions.includes(slot) && isLong(slot)));
      const coarse = halving.includes(1) && halved(level, halving);
      if (coarse) return { coarse, halving, lines };
    }
  }
  return undefined;
}

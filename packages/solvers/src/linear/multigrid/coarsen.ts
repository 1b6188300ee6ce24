// From one level of multigrid to the next. Cells are joined in pairs along some directions.

import type { Machine, Store } from "@fluxfold/kernels";
import { type Address, type Neighbour, Storage, stacked } from "@fluxfold/mesh";
import { Level } from "./level.js";

/** For each direction of storage, 1 where cells are joined, and else 0. */
export type Halving = readonly number[];

/** A point smoother serves a direction only where it conducts this share of the best one. The second is the last resort. */
const STRONG_ENOUGH = [0.3, 0.06];
/** The share of the cells in which it may fall short. */
const EXCEPTIONS = 0.01;

/** For each threshold, the directions that are strong enough nearly everywhere. */
function strongDirections(level: Level, machine: Machine): number[][] {
  const { storage, slots } = level;
  const { strides } = level.right.layout;
  const arrays = slots.map((slot) => machine.view(level.conductances.get(slot) as Store));
  const diagonal = machine.view(level.diagonal);
  const weak = new Float64Array(3 * STRONG_ENOUGH.length + 1);
  const strengths = new Float64Array(3);
  storage.forEachLine((start, _, length) => {
    for (let at = start; at < start + length; at += 1 + (length >> 6)) {
      let best = 0;
      for (let n = 0; n < slots.length; n++) {
        strengths[n] = Math.max(arrays[n][at], arrays[n][at + strides[slots[n]]]);
        best = Math.max(best, strengths[n]);
      }
      weak[weak.length - 1]++;
      for (let t = 0; t < STRONG_ENOUGH.length; t++)
        for (let n = 0; n < slots.length; n++)
          if (strengths[n] + diagonal[at] / 2 < STRONG_ENOUGH[t] * best) weak[3 * t + slots[n]]++;
    }
  });
  storage.communicator.reduce("sum", weak);
  return STRONG_ENOUGH.map((_, t) => slots.filter((slot) => weak[3 * t + slot] <= EXCEPTIONS * weak[weak.length - 1]));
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
  const numbers = new Map(allSlabs.map((slab, n) => [slab, n]));
  const shiftOf = (axis: number): number => halving[slots.indexOf(axis)] ?? 0;
  const join = ({ panel, index }: Address): Address => ({ panel, index: index.map((i, a) => i >> shiftOf(a)) });

  const joined = new Map<string, Neighbour & { faces: number }>();
  const isBroken = new Float64Array(1);
  for (const link of links) {
    const number = numbers.get(link.slab) as number;
    const [target, source] = [link.target, link.taps[0]].map(join);
    const key = `${number} ${target.index}`;
    const earlier = joined.get(key);
    const isOdd = shiftOf(link.axis) === 1 && link.end === 1 && link.target.index[link.axis] % 2 === 1;
    const differs =
      earlier && (earlier.taps[0].panel !== source.panel || earlier.taps[0].index.join() !== source.index.join());
    if (isOdd || differs || shiftOf(link.axis) !== shiftOf(link.axisThere)) isBroken[0] = 1;
    const taps = [{ ...source, weight: 1 }];
    joined.set(key, { ...link, slab: coarse.allSlabs[number], target, taps, faces: (earlier?.faces ?? 0) + 1 });
  }
  // A coarse face must be all of a join, or the odd end of one.
  for (const { slab, target, axis, faces } of joined.values()) {
    const fine = allSlabs[coarse.allSlabs.indexOf(slab)];
    const ends = [fine.to, fine.height, fine.width];
    const countAlong = (a: number | undefined, slot: number): number =>
      a === undefined || a === axis || !halving[slot] ? 1 : Math.min(2, ends[slot] - 2 * target.index[a]);
    if (faces !== slots.map(countAlong).reduce((a, b) => a * b)) isBroken[0] = 1;
  }
  communicator.reduce("max", isBroken);
  return isBroken[0] ? undefined : new Level(coarse, [...joined.values()]);
}

/** The next level and how it is made, along the directions in which this one's smoother works. */
export function coarsened(level: Level, machine: Machine): { coarse: Level; halving: Halving } | undefined {
  const { allSlabs } = level.storage;
  const isLong = (slot: number): boolean => allSlabs.some(({ to, height, width }) => [to, height, width][slot] > 1);
  for (const directions of strongDirections(level, machine)) {
    const halving = [0, 1, 2].map((slot) => Number(directions.includes(slot) && isLong(slot)));
    const coarse = halving.includes(1) && halved(level, halving);
    if (coarse) return { coarse, halving };
  }
  return undefined;
}

// Blocks are divided into patches, so that those which a cut or a window misses cost nothing.
import { pairs, range } from "d3-array";
import type { Block } from "./blocks.js";
import { product } from "./cells.js";
import { type Cut, fixedIndex } from "./cut.js";
import { boundsOf, type Range, span } from "./vectors.js";

/** A box of whole cells. Along the axis that a cut holds fixed, both of its ends are the cut. */
export interface Patch {
  readonly block: Block;
  readonly box: readonly Range[];
}

/** For each direction of space, the range outside which nothing is wanted. */
export type Limits = readonly (Range | undefined)[];

const PATCHES_TO_AN_AXIS = 24;

function boxesOf(block: Block, cut?: Cut): Range[][] {
  const sides = block.counts.map((count): Range[] =>
    pairs([...range(0, count, Math.ceil(count / PATCHES_TO_AN_AXIS)), count]),
  );
  if (!cut || cut.direction !== undefined) return product(sides);
  const fixed = fixedIndex(block, cut);
  return fixed ? product(sides.with(fixed.axis, [[fixed.index, fixed.index]])) : [];
}

/** Whether a patch may reach into the limits. A curved one bulges beyond its corners, but not by half its size. */
function mayReach({ block, box }: Patch, limits: Limits): boolean {
  const bounds = boundsOf(product(box).flatMap((corner) => block.position(corner)));
  const bulge = Math.max(...bounds.map(span)) / 2;
  return limits.every((limit, d) => !limit || (bounds[d][0] - bulge <= limit[1] && bounds[d][1] + bulge >= limit[0]));
}

export function patchesOf(blocks: readonly Block[], cut: Cut | undefined, window: Limits): Patch[] {
  const limits = [0, 1, 2].map((d): Range | undefined => (cut?.direction === d ? [cut.value, cut.value] : window[d]));
  const patches = blocks.flatMap((block) => boxesOf(block, cut).map((box) => ({ block, box })));
  return limits.some(Boolean) ? patches.filter((patch) => mayReach(patch, limits)) : patches;
}

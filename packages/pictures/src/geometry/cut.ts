import { choose, short } from "@fluxfold/errors";
import { bisectRight } from "d3-array";
import { optionPath, refuse } from "../refuse.js";
import type { Block } from "./blocks.js";
import { probesOf } from "./cells.js";
import { boundsOf, clamp, middle, type Range, span } from "./vectors.js";

/** Something along which a volume can be cut: a direction of space, or else a coordinate of the blocks. */
export interface Knife {
  readonly name: string;
  readonly range: Range;
  readonly direction?: number;
}

export interface Cut extends Knife {
  readonly value: number;
}

/** `names` are those of the directions of space. They come first, so a coordinate of the same name is left out. */
export function knivesOf(blocks: readonly Block[], names: readonly string[]): Knife[] {
  const bounds = boundsOf(blocks.flatMap((block) => probesOf(block, 16).flatMap((index) => block.position(index))));
  const knives = new Map<string, Knife>(
    names.map((name, direction) => [name, { name, direction, range: bounds[direction] }]),
  );
  for (const { name, faces } of blocks.flatMap((block) => block.axes)) {
    const known = knives.get(name);
    if (known?.direction !== undefined) continue;
    const ends = [faces[0], faces[faces.length - 1], ...(known?.range ?? [])];
    knives.set(name, { name, range: [Math.min(...ends), Math.max(...ends)] });
  }
  return [...knives.values()];
}

/** The plane through the middle, across the direction in which the volume is thinnest, or the last of such. */
function middleCut(knives: readonly Knife[]): Cut {
  const planes = knives.filter(({ direction }) => direction !== undefined);
  const thinnest = Math.min(...planes.map(({ range }) => span(range)));
  const knife = planes.findLast(({ range }) => span(range) < 1.05 * thinnest) as Knife;
  const value = middle(knife.range);
  return { ...knife, value: Math.abs(value) < 1e-3 * thinnest ? 0 : value };
}

export function readCut(knives: readonly Knife[], option?: Readonly<Record<string, number>>): Cut {
  if (!option) return middleCut(knives);
  const entries = Object.entries(option);
  if (entries.length !== 1) refuse("a cut is one coordinate with its value, as in {z: 0}", "cut");
  const [[given, value]] = entries;
  const names = knives.map((knife) => knife.name);
  const knife = knives[names.indexOf(choose("coordinate", given, names, optionPath("cut", given)))];
  const [low, high] = knife.range;
  // The extent in space is known only from some points, and may be a little larger.
  const slack = (knife.direction === undefined ? 1e-9 : 0.02) * (high - low);
  if (!(value >= low - slack && value <= high + slack))
    refuse(`the cut misses the grid, where ${knife.name} goes from ${short(low)} to ${short(high)}`, "cut", given);
  return { ...knife, value };
}

/** The value moved a little inward, so that a cut along faces has cells on one side only. */
export function offFaces({ value, range }: Cut): number {
  const nudge = 1e-9 * span(range) + 1e-14 * Math.abs(value);
  return value + (value > middle(range) + span(range) / 4 ? -nudge : nudge);
}

/** The axis of a block that a cut along a coordinate holds fixed, and where. Nothing, if it misses the block. */
export function fixedIndex({ axes }: Block, cut: Cut): { axis: number; index: number } | undefined {
  const axis = axes.findIndex(({ name }) => name === cut.name);
  if (axis < 0) return undefined;
  const { faces } = axes[axis];
  const value = offFaces({ ...cut, value: clamp(cut.value, ...cut.range) });
  const cell = bisectRight(faces, value) - 1;
  if (cell < 0 || cell > faces.length - 2) return undefined;
  return { axis, index: cell + (value - faces[cell]) / (faces[cell + 1] - faces[cell]) };
}

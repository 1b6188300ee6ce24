// A line whose chart moves is drawn over its length in space, and not over its coordinate.
import type { PictureOptions } from "@fluxfold/io";
import { pairs, range } from "d3-array";
import type { Block } from "../geometry/blocks.js";
import { distancesOf, type Line, lineOn } from "../geometry/line.js";
import { length, minus, type Range, union } from "../geometry/vectors.js";
import { readWindow } from "../geometry/window.js";
import { lastOf, type Scenery } from "./scenery.js";

const cornersOf = (block: Block): (readonly number[])[] => range(block.counts[0] + 1).map((n) => block.position([n]));

/** The direction of space in which a lone block runs, or -1. */
function directionOf(blocks: readonly Block[]): number {
  const steps = pairs(cornersOf(blocks[0]), (from, to) => minus(to, from));
  const runsAlong = (d: number): boolean => steps.every((step) => step[d] > (1 - 1e-9) * length(step));
  return blocks.length === 1 ? [0, 1, 2].findIndex(runsAlong) : -1;
}

const endsOf = (faces: Float64Array): Range => [faces[0], faces[faces.length - 1]];

/** A curve in a plane or in space may bend, so only a chart that `isEuclidean` can go by x, y or z. */
export function movingLine(
  blocksAt: (time: number) => readonly Block[],
  start: number,
  isEuclidean: boolean,
  window: PictureOptions["window"],
): Scenery<Line> {
  const direction = isEuclidean ? directionOf(blocksAt(start)) : -1;
  const name = "xyz"[direction] ?? "distance";
  const facesAt = lastOf((time) => {
    const blocks = blocksAt(time);
    return direction < 0 ? distancesOf(blocks) : Float64Array.from(cornersOf(blocks[0]), (corner) => corner[direction]);
  });
  const [fixed] = readWindow([name], [endsOf(facesAt(start))], window);
  let extent: Range | undefined;
  const cover = (time: number): void => {
    const ends = endsOf(facesAt(time));
    if (ends.every(Number.isFinite)) extent = union(ends, extent ?? ends);
  };
  const at = (time: number): Line => {
    const ends = endsOf(facesAt(time));
    const shown = fixed ?? extent ?? ends;
    return {
      ...lineOn(name, facesAt(time), shown),
      filled: [Math.max(ends[0], shown[0]), Math.min(ends[1], shown[1])],
    };
  };
  return {
    at,
    cover,
    holds: (time) => fixed !== undefined || String(at(time).filled) === String(endsOf(facesAt(time))),
    foresee: (times) => times.forEach(cover),
  };
}

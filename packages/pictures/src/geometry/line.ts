import type { PictureOptions } from "@fluxfold/io";
import { cumsum, range } from "d3-array";
import type { Block } from "./blocks.js";
import { coordinateAt } from "./cells.js";
import { length, minus, type Range } from "./vectors.js";
import { readWindow } from "./window.js";

/** A grid of one dimension. It is plain data. */
export interface Line {
  readonly name: string;
  readonly centres: Float64Array;
  /** What is shown of it. */
  readonly range: Range;
  /** The part of that range that is drawn in. A line that moves may not reach over all of it. */
  readonly filled: Range;
  /** The cells in that range. */
  readonly shown: Int32Array;
}

/** The distance of each face from the first, with the blocks laid end to end. */
export function distancesOf(blocks: readonly Block[]): Float64Array {
  const widths = blocks.flatMap((block) =>
    range(block.counts[0]).map((cell) => length(minus(block.position([cell + 1]), block.position([cell])))),
  );
  return cumsum([0, ...widths]);
}

export function lineOn(name: string, faces: Float64Array, ends: Range): Line {
  const centres = faces.subarray(1).map((_, cell) => coordinateAt(faces, cell + 0.5));
  const shown = Int32Array.from(centres.keys()).filter((cell) => faces[cell] < ends[1] && faces[cell + 1] > ends[0]);
  return { name, centres, range: ends, filled: ends, shown };
}

/** A lone block has its coordinate, and several have their distances. */
export function lineOf(blocks: readonly Block[], window: PictureOptions["window"]): Line {
  const { name, faces } = blocks.length === 1 ? blocks[0].axes[0] : { name: "distance", faces: distancesOf(blocks) };
  const whole: Range = [faces[0], faces[faces.length - 1]];
  const [ends = whole] = readWindow([name], [whole], window);
  return lineOn(name, faces, ends);
}

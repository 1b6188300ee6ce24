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
  /** The cells in that range. */
  readonly shown: Int32Array;
}

/** A lone block has its coordinate. Several are laid end to end, by their lengths. */
function facesOf(blocks: readonly Block[]): { name: string; faces: Float64Array } {
  if (blocks.length === 1) return blocks[0].axes[0];
  const widths = blocks.flatMap((block) =>
    range(block.counts[0]).map((cell) => length(minus(block.position([cell + 1]), block.position([cell])))),
  );
  return { name: "distance", faces: cumsum([0, ...widths]) };
}

export function lineOf(blocks: readonly Block[], window: PictureOptions["window"]): Line {
  const { name, faces } = facesOf(blocks);
  const centres = faces.subarray(1).map((_, cell) => coordinateAt(faces, cell + 0.5));
  const whole: Range = [faces[0], faces[faces.length - 1]];
  const [ends = whole] = readWindow([name], [whole], window);
  const shown = Int32Array.from(centres.keys()).filter((cell) => faces[cell] < ends[1] && faces[cell + 1] > ends[0]);
  return { name, centres, range: ends, shown };
}

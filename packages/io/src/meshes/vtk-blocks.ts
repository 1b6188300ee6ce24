// What VTK's two families of formats share: the three kinds of structured grid, and numbers as text.
import { FluxfoldError, LIMITS } from "@fluxfold/errors";
import type { Coordinates } from "../plot3d/blocks.js";
import { parseNumber } from "../text.js";
import { MESH_FORMATS } from "./formats.js";

export const damagedVtk = (file: string, cause: string): FluxfoldError =>
  new FluxfoldError(`this VTK file is truncated or damaged: ${cause}`, { file });

export const unstructuredVtk = (kind: string, file: string): FluxfoldError =>
  new FluxfoldError(`this VTK file holds the type ${kind}, which is no structured grid; ${MESH_FORMATS}`, { file });

/** The number of nodes of a grid that has so many along each index. */
export function nodeCount(shape: readonly number[], file: string): number {
  if (shape.length !== 3 || !shape.every((count) => Number.isInteger(count) && count > 0))
    throw damagedVtk(file, "its extent is not three counts of nodes");
  const count = shape[0] * shape[1] * shape[2];
  if (count > LIMITS.cells) throw new FluxfoldError(`${shape.join(" x ")} nodes are too many`, { file });
  return count;
}

/** The first `count` numbers of a text; by default all. */
export function numbersInText(
  text: string,
  what: string,
  file: string,
  count = Number.POSITIVE_INFINITY,
): Float64Array {
  const numbers: number[] = [];
  for (const [word] of text.matchAll(/\S+/g)) {
    if (numbers.length === count) break;
    const number = parseNumber(word);
    if (number === undefined)
      throw damagedVtk(file, `entry ${numbers.length} of ${what} is "${word.slice(0, 40)}", and not a finite number`);
    numbers.push(number);
  }
  return Float64Array.from(numbers);
}

function blockOf(
  shape: readonly number[],
  file: string,
  valueAt: (c: number, node: number, index: readonly number[]) => number,
): Coordinates {
  const count = nodeCount(shape, file);
  const indexOf = (node: number): number[] => [
    node % shape[0],
    Math.floor(node / shape[0]) % shape[1],
    Math.floor(node / shape[0] / shape[1]),
  ];
  return {
    shape,
    arrays: [0, 1, 2].map((c) => new Float64Array(count).map((_, node) => valueAt(c, node, indexOf(node)))),
  };
}

/** A structured grid, with x, y and z side by side for each node. */
export function curvedBlock(shape: readonly number[], points: Float64Array, file: string): Coordinates {
  const needed = 3 * nodeCount(shape, file);
  if (points.length !== needed)
    throw damagedVtk(file, `its points have ${points.length} numbers, and ${shape.join(" x ")} nodes need ${needed}`);
  return blockOf(shape, file, (c, node) => points[3 * node + c]);
}

/** A rectilinear grid, with the positions along each axis. */
export function rectilinearBlock(shape: readonly number[], axes: readonly Float64Array[], file: string): Coordinates {
  if (shape.some((count, c) => axes[c]?.length !== count))
    throw damagedVtk(file, `its coordinates do not fit ${shape.join(" x ")} nodes`);
  return blockOf(shape, file, (c, _, index) => axes[c][index[c]]);
}

/** An image, whose node n lies at origin + direction (spacing * (first + n)). */
export interface Image {
  readonly origin: ArrayLike<number>;
  readonly spacing: ArrayLike<number>;
  /** A matrix, row by row. */
  readonly direction?: ArrayLike<number>;
  readonly first?: readonly number[];
}

export function uniformBlock(shape: readonly number[], image: Image, file: string): Coordinates {
  const { origin, spacing, direction = [1, 0, 0, 0, 1, 0, 0, 0, 1], first = [0, 0, 0] } = image;
  return blockOf(shape, file, (c, _, index) =>
    index.reduce((sum, n, a) => sum + direction[3 * c + a] * spacing[a] * (first[a] + n), origin[c]),
  );
}

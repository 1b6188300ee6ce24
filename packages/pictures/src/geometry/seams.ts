// Blocks are joined by position alone: two cells are neighbours where their outer faces have the same centre.
import { KdTree } from "@fluxfold/io";
import { range } from "d3-array";
import type { Block, Index } from "./blocks.js";
import { cellAt, product } from "./cells.js";
import { length, minus, type Triple } from "./vectors.js";

/** The cell beyond the outer face that has this centre, if there is one. */
export type Beyond = (block: Block, axis: number, face: Index) => number | undefined;

/** Centres agree if they are closer than this share of the distance to the cell's own centre. */
const TOLERANCE = 0.02;

function outerFaces({ counts }: Block): Index[] {
  const centres = counts.map((count) => range(0.5, count));
  return counts.flatMap((count, axis) => product(centres.with(axis, [0, count])));
}

export function seamsOf(blocks: readonly Block[]): Beyond {
  const cells: number[] = [];
  const centres: Triple[] = [];
  for (const block of blocks) {
    for (const face of outerFaces(block)) {
      cells.push(cellAt(block, face));
      centres.push(block.position(face));
    }
  }
  const tree = new KdTree([0, 1, 2].map((d) => Float64Array.from(centres, (centre) => centre[d])));
  const find: Beyond = (block, axis, face) => {
    const centre = block.position(face);
    const inside = block.position(face.with(axis, Math.abs(face[axis] - 0.5)));
    const reach = TOLERANCE * length(minus(centre, inside));
    const met = tree.nearest(centre, 3).filter(({ distance }) => distance <= reach);
    // One of them is the face itself. More than two meet at an axis or a pole, where none is the neighbour.
    if (met.length !== 2) return undefined;
    return met.map(({ point }) => cells[point]).find((cell) => cell !== cellAt(block, face));
  };
  const known = new Map<number, number | undefined>();
  return (block, axis, face) => {
    const key = 6 * cellAt(block, face) + 2 * axis + Number(face[axis] > 0);
    if (!known.has(key)) known.set(key, find(block, axis, face));
    return known.get(key);
  };
}

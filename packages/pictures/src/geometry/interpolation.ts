import type { Block, Index } from "./blocks.js";
import { cellAt } from "./cells.js";
import type { Beyond } from "./seams.js";
import { clamp } from "./vectors.js";

type Take = (cell: number, weight: number) => void;

/** Hands over the cell with this centre. One outside the block is a neighbour's, or is extrapolated linearly. */
function takeCentre(block: Block, centre: Index, weight: number, beyond: Beyond, take: Take): void {
  const { counts } = block;
  if (centre.every((index, a) => index > 0 && index < counts[a])) {
    take(cellAt(block, centre), weight);
    return;
  }
  const outside = [...centre.keys()].filter((a) => centre[a] < 0 || centre[a] > counts[a]);
  const neighbours = outside.map((axis) => {
    const face = centre.map((index, a) =>
      a === axis ? clamp(index, 0, counts[a]) : clamp(index, 0.5, counts[a] - 0.5),
    );
    return beyond(block, axis, face);
  });
  if (neighbours.length === 1 && neighbours[0] !== undefined) {
    take(neighbours[0], weight);
    return;
  }
  // Beyond a corner, extrapolation goes across a boundary rather than a seam.
  const axis = outside[Math.max(neighbours.indexOf(undefined), 0)];
  const inward = centre[axis] < 0 ? 1 : -1;
  const inner = (steps: number): Index =>
    centre.with(axis, clamp(centre[axis] + steps * inward, 0.5, counts[axis] - 0.5));
  takeCentre(block, inner(1), 2 * weight, beyond, take);
  takeCentre(block, inner(2), -weight, beyond, take);
}

/** Hands over the cells and weights of linear interpolation between the centres round a place. */
export function interpolationAt(block: Block, index: Index, beyond: Beyond, take: Take): void {
  const centre = [...index];
  for (let corner = 0; corner < 2 ** index.length; corner++) {
    let weight = 1;
    for (let a = 0; a < index.length; a++) {
      centre[a] = Math.floor(index[a] - 0.5) + 0.5 + ((corner >> a) & 1);
      weight *= 1 - Math.abs(index[a] - centre[a]);
    }
    if (weight > 1e-6) takeCentre(block, centre, weight, beyond, take);
  }
}

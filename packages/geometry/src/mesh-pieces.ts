// A mesh is smooth only within its own cells. A grid that is coarser has boxes that cover several of them.
import type { Box } from "./gauss.js";
import { ON_LINE } from "./node-interpolant.js";

/** The first line of the mesh that lies within a box along an axis, if one does. */
function lineWithin({ point, widths }: Box, axis: number): number | undefined {
  const line = Math.ceil(point[axis] - widths[axis] / 2 + ON_LINE);
  return line < point[axis] + widths[axis] / 2 - ON_LINE ? line : undefined;
}

export function isOnePiece(box: Box, dimension: number): boolean {
  for (let axis = 0; axis < dimension; axis++) if (lineWithin(box, axis) !== undefined) return false;
  return true;
}

/** The parts of a box in each cell of the mesh. */
export function piecesOf(box: Box, dimension: number): Box[] {
  let pieces = [box];
  for (let axis = 0; axis < dimension; axis++) {
    const first = lineWithin(box, axis);
    if (first === undefined) continue;
    const end = box.point[axis] + box.widths[axis] / 2;
    const cuts = [end - box.widths[axis]];
    for (let line = first; line < end - ON_LINE; line++) cuts.push(line);
    pieces = pieces.flatMap(({ point, widths }) =>
      cuts.map((from, n) => {
        const to = cuts[n + 1] ?? end;
        return {
          point: Array.from(point).with(axis, (from + to) / 2),
          widths: Array.from(widths).with(axis, to - from),
        };
      }),
    );
  }
  return pieces;
}

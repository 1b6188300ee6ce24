import { type Domain, indicesIn } from "../domain/domain.js";
import { keyOf, type OuterFace } from "./outer-faces.js";
import { cellAcross, facesOf, type Side } from "./sides.js";
/** Of some sides, those on the other face of a wall. */
export function sidesFacing(domain: Domain, sides: readonly Side[], wall: Side): Side[] {
  const { axis, end, patches } = wall;
  const keys = new Set(
    patches.flatMap(({ from, to, facing }) => {
      if (!facing) return [];
      const other = (index: number[]): OuterFace => ({
        ...cellAcross(facing, index, axis, end),
        axis: facing.axis,
        end: facing.end,
      });
      return indicesIn(from, to).map((index) => keyOf(domain, other(index)));
    }),
  );
  return sides.filter((side) => side.patches[0].facing && facesOf(side).some((face) => keys.has(keyOf(domain, face))));
}

import { type Diagnostic, warning } from "@fluxfold/errors";
import { between, lengthOf, SAME_PLACE } from "@fluxfold/geometry";
import { centreOf, type Domain, faceOf } from "../domain/domain.js";
import { joinInSpace } from "../domain/shifted-ends.js";
import { crossingsOf } from "./seam-frames.js";
import type { Join, Patch, Side } from "./sides.js";
/** A warning for each join of two ends that lie on each other in space, but under another map than the one that is written. */
export function joinsOutOfPlace(domain: Domain, sides: readonly Side[]): Diagnostic[] {
  const { chart, axes } = domain;
  const ranges = axes.map(({ range }) => range);
  const glued = sides.filter(
    ({ axis, end, patches: [{ join }] }) => join?.gluing && !join.gluing.moves && join.axis === axis && end > join.end,
  );
  return glued.flatMap((side) => {
    const cure = joinInSpace(chart, side.axis, ranges);
    if (!cure) return [];
    const position = chart.compile(chart.embedding ?? []);
    const isApart = ({ panel, from, join }: Patch): boolean => {
      const { here, facing } = crossingsOf(domain)(
        { panel, index: from, axis: side.axis, end: side.end },
        join as Join,
      );
      const middle = position(faceOf(domain, here, here.axis, here.end)).slice();
      const size = lengthOf(between(middle, position(centreOf(domain, here))));
      // Along a symmetric axis any point of the line serves.
      const slice = facing().map((q, a) =>
        axes[a]?.symmetric ? (join?.gluing?.image(faceOf(domain, here, here.axis, here.end), 0)[a] ?? q) : q,
      );
      return lengthOf(between(middle, position(slice))) > SAME_PLACE * size;
    };
    const cause = `the join of ${axes[side.axis].name} takes points to other places in space; ${cure}`;
    return side.patches.some(isApart) ? [warning("join-out-of-place", cause)] : [];
  });
}

// An edge that slopes against the grid lines has steps that are one cell high. An edge along them has none.

import { type Domain, type End, numberOf } from "../domain/domain.js";
import type { InnerFaces } from "./inner-faces.js";
import { describeFace } from "./outer-faces.js";
import { facesOf, type Side } from "./sides.js";

const ENDS: readonly End[] = [0, 1];

/** The place of a face of an inner side that lies between a hollow corner and a jutting one, if it has such a face. */
export function describeStep(domain: Domain, inner: InnerFaces, side: Side): string | undefined {
  const isRiser = (cell: number, along: number, end: End): boolean => {
    if (along === side.axis || inner.at(cell, along, end) < 0) return false;
    const above = inner.next(cell, along, (1 - end) as End);
    const onTread = above < 0 ? -1 : inner.next(above, side.axis, side.end);
    return onTread >= 0 && inner.at(onTread, along, end) >= 0;
  };
  const step = facesOf(side).find((face) =>
    domain.axes.some((_, along) => ENDS.some((end) => isRiser(numberOf(domain, face), along, end))),
  );
  return step && describeFace(domain, step);
}

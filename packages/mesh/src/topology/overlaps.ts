// Panels that cover the same place, or touch where their faces do not match.

import { FluxfoldError } from "@fluxfold/errors";
import { between, lengthOf, type Point } from "@fluxfold/geometry";
import { centreOf, type Domain, faceOf, indicesIn } from "../domain/domain.js";
import { scattered } from "../domain/probes.js";
import { finderOf } from "./finders.js";
import { describeFace, type OuterFace } from "./outer-faces.js";
import type { Patch, Side } from "./sides.js";

/** Faces of each free patch that are tried on panels of formulas. On a mesh, all are. */
const TRIED = 5;
/** A point this share of a cell outside a face counts as touching it. */
const OUTSIDE = 0.02;

function triedOn({ chart }: Domain, { from, to, join }: Patch): number[][] {
  if (chart.parts.cells && !join) return indicesIn(from, to);
  return Array.from({ length: join ? 1 : TRIED }, (_, k) =>
    from.map((first, a) => first + Math.floor(scattered(k, a) * (to[a] - first))),
  );
}

/** Refuses panels that overlap. Returns a complaint if free faces lie against cells that they do not match. */
export function checkOverlaps(
  domain: Domain,
  sides: readonly Side[],
  mayTouch: (side: Side, face: OuterFace) => boolean,
): string | undefined {
  const { chart } = domain;
  const position = chart.compile(chart.embedding ?? []);
  const finder = finderOf(domain);
  let complaint: string | undefined;
  const check = (side: Side, face: OuterFace): void => {
    const centre = centreOf(domain, face);
    const inside = Array.from(position(centre));
    const outward = between(inside, position(faceOf(domain, face, side.axis, side.end)));
    const isElsewhere = (point: number[]): boolean =>
      point[chart.dimension] !== face.panel ||
      domain.axes.some(({ widths }, a) => Math.abs(point[a] - centre[a]) > 2 * widths[face.index[a]]);
    const find = (target: Point): number[] | undefined => finder(target, 1e-3 * lengthOf(outward)).find(isElsewhere);
    const beyond = (share: number): number[] | undefined =>
      find(inside.map((x, i) => x + (1 + 2 * share) * outward[i]));
    // A surface may go on at an angle, and then only the face itself lies on it.
    const behind = beyond(OUTSIDE) ?? (chart.isEuclidean ? undefined : beyond(0));
    const twin = (behind || side.kind === "seam") && find(inside);
    if (twin)
      throw new FluxfoldError(
        `the blocks overlap: the cell at ${chart.describePoint(centre)} is also at ${chart.describePoint(twin)}`,
      );
    if (behind && !complaint && side.kind === "boundary" && !mayTouch(side, face))
      complaint = `the faces do not line up at a seam: ${describeFace(domain, face)} touches ${chart.describePoint(behind)}`;
  };
  for (const side of sides.filter(({ kind }) => kind === "boundary" || kind === "seam")) {
    const { axis, end, patches } = side;
    for (const patch of patches)
      for (const index of triedOn(domain, patch)) check(side, { panel: patch.panel, index, axis, end });
  }
  return complaint;
}

// Finds which outer faces of a grid meet, from their corners in space. So no table of neighbours can be wrong.

import { FluxfoldError } from "@fluxfold/errors";
import { forClosePairs, SAME_PLACE } from "@fluxfold/geometry";
import type { Domain } from "../domain/domain.js";
import { axesAlong, bestFit, describeFace, type Fit, type OuterFace, type Shape, shapeOf } from "./outer-faces.js";
import type { Join } from "./sides.js";

/** Faces that miss each other by up to this share of their cells were probably meant to meet. */
const NEAR = 0.1;

interface Meeting {
  readonly partner: OuterFace;
  readonly join: Join;
}

/** Two faces that nearly meet. */
export interface Miss extends Pick<Fit, "gaps"> {
  readonly shapes: readonly [Shape, Shape];
}

/** The join under which one face lies on another, with the axes there that run along those here. */
export function joinAt(here: OuterFace, there: OuterFace, axes: readonly number[], signs: readonly number[]): Join {
  const ghost = here.index.with(here.axis, here.index[here.axis] + 2 * here.end - 1);
  const offsets = ghost.map((i, a) => there.index[axes[a]] - signs[a] * i);
  return { panel: there.panel, axis: there.axis, end: there.end, axes, signs, offsets };
}

function meeting({ face: here }: Shape, { face: there }: Shape, { swaps, flips }: Fit): Meeting {
  const facing = swaps ? axesAlong(there).toReversed() : axesAlong(there);
  const axes = here.index.map(() => there.axis);
  const signs = here.index.map((): number => (here.end === there.end ? -1 : 1));
  for (const [n, a] of axesAlong(here).entries()) {
    axes[a] = facing[n];
    signs[a] = (flips >> n) & 1 ? -1 : 1;
  }
  return { partner: there, join: joinAt(here, there, axes, signs) };
}

/** The join of each face that meets another, and the pairs of other faces that nearly do. */
export function findJoins(
  domain: Domain,
  faces: readonly OuterFace[],
): { joins: Map<OuterFace, Meeting>; misses: Miss[] } {
  return meetingsOf(domain, shapesOf(domain, faces));
}

export function shapesOf(domain: Domain, faces: readonly OuterFace[]): Shape[] {
  const position = domain.chart.compile(domain.chart.embedding ?? []);
  return faces.map((face) => shapeOf(domain, position, face));
}

/** The same, for faces that may have been moved. */
export function meetingsOf(
  domain: Domain,
  shapes: readonly Shape[],
): { joins: Map<OuterFace, Meeting>; misses: Miss[] } {
  const joins = new Map<OuterFace, Meeting>();
  const misses: Miss[] = [];
  forClosePairs(shapes, NEAR, (p, q) => {
    const here = shapes[p];
    const there = shapes[q];
    const fit = bestFit(here, there);
    const gap = Math.max(...fit.gaps);
    if (gap > SAME_PLACE) {
      if (gap <= NEAR) misses.push({ shapes: [here, there], gaps: fit.gaps });
      return;
    }
    if (joins.has(here.face) || joins.has(there.face))
      throw new FluxfoldError(
        `three cells meet in one face, ${describeFace(domain, here.face)}; blocks must not overlap or branch`,
      );
    joins.set(here.face, meeting(here, there, fit));
    joins.set(there.face, meeting(there, here, bestFit(there, here)));
  });
  return { joins, misses: misses.filter((miss) => !miss.shapes.some(({ face }) => joins.has(face))) };
}

// Finds which outer faces of a grid meet, from their corners in space. So no table of neighbours can be wrong.

import { FluxfoldError, short } from "@fluxfold/errors";
import { between, forClosePairs, lengthOf, type Point, SAME_PLACE, shareOfCell } from "@fluxfold/geometry";
import type { NumericFunction } from "@fluxfold/symbolic";
import { type Address, centreOf, type Domain, type End, faceOf } from "../domain/domain.js";
import type { Join } from "./sides.js";

/** Faces that miss each other by up to this share of their cells were probably meant to meet. */
const NEAR = 0.1;

/** A face at the end of a panel, with the cell behind it. */
export interface OuterFace extends Address {
  readonly axis: number;
  readonly end: End;
}

interface Meeting {
  readonly partner: OuterFace;
  readonly join: Join;
}

interface Shape {
  /** Bit n of a corner's number says at which end of the face's n-th axis it lies. */
  readonly corners: readonly Point[];
  readonly middle: Point;
  /** The cell's edges: along the face, and across it. */
  readonly edges: readonly Point[];
}

const axesAlong = ({ index, axis }: OuterFace): number[] => [...index.keys()].filter((a) => a !== axis);

function shapeOf(domain: Domain, position: NumericFunction, face: OuterFace): Shape {
  const { axes } = domain.panels[face.panel];
  const along = axesAlong(face);
  const middle = faceOf(domain, face, face.axis, face.end);
  const corners = Array.from({ length: 2 ** along.length }, (_, corner) => {
    const point = [...middle];
    for (const [n, a] of along.entries()) point[a] = axes[a].faces[face.index[a] + ((corner >> n) & 1)];
    return [...position(point)];
  });
  const inside = [...position(centreOf(domain, face))];
  const across = between([...position(middle)], inside).map((x) => 2 * x);
  const last = corners.length - 1;
  const edges = along.flatMap((_, n) => [
    between(corners[0], corners[1 << n]),
    between(corners[last], corners[last ^ (1 << n)]),
  ]);
  const mean = corners[0].map((_, i) => corners.reduce((sum, corner) => sum + corner[i], 0) / corners.length);
  return { corners, middle: mean, edges: [...edges, across] };
}

/** A way to lay one face on another: whether its two axes swap, and which of them are reversed. */
interface Fit {
  readonly swaps: boolean;
  readonly flips: number;
  /** The largest gap between corners, as a share of the cells. */
  readonly gap: number;
}

function bestFit(here: Shape, there: Shape): Fit {
  const count = here.corners.length;
  let best = { swaps: false, flips: 0, distance: Number.POSITIVE_INFINITY, steps: [] as Point[] };
  for (const swaps of count === 4 ? [false, true] : [false]) {
    for (let flips = 0; flips < count; flips++) {
      const facing = (corner: number): number => (swaps ? [0, 2, 1, 3][corner ^ flips] : corner ^ flips);
      const steps = here.corners.map((corner, n) => between(corner, there.corners[facing(n)]));
      const distance = steps.reduce((sum, step) => sum + lengthOf(step), 0);
      if (distance < best.distance) best = { swaps, flips, distance, steps };
    }
  }
  const shares = best.steps.flatMap((step) => [here, there].map(({ edges }) => shareOfCell(step, edges)));
  return { swaps: best.swaps, flips: best.flips, gap: Math.max(...shares) };
}

function joinOf(here: OuterFace, there: OuterFace, { swaps, flips }: Fit): Join {
  const facing = swaps ? axesAlong(there).toReversed() : axesAlong(there);
  const axes = here.index.map(() => there.axis);
  const signs = here.index.map((): number => (here.end === there.end ? -1 : 1));
  for (const [n, a] of axesAlong(here).entries()) {
    axes[a] = facing[n];
    signs[a] = (flips >> n) & 1 ? -1 : 1;
  }
  const ghost = here.index.with(here.axis, here.index[here.axis] + 2 * here.end - 1);
  const offsets = ghost.map((i, a) => there.index[axes[a]] - signs[a] * i);
  return { panel: there.panel, axis: there.axis, end: there.end, axes, signs, offsets };
}

export const describeFace = (domain: Domain, face: OuterFace): string =>
  `${domain.axes[face.axis].name}${"-+"[face.end]} at ${domain.chart.describePoint(faceOf(domain, face, face.axis, face.end))}`;

/** The join of each face that meets another, and a warning if some nearly do. */
export function findJoins(
  domain: Domain,
  faces: readonly OuterFace[],
  isWall: (face: OuterFace) => boolean,
): { joins: Map<OuterFace, Meeting>; warnings: string[] } {
  const position = domain.chart.compile(domain.chart.embedding ?? []);
  const shapes = faces.map((face) => shapeOf(domain, position, face));
  const radii = shapes.map(({ edges }) => NEAR * Math.max(...edges.map(lengthOf)));
  const joins = new Map<OuterFace, Meeting>();
  const misses: { p: number; q: number; gap: number }[] = [];
  const middles = shapes.map(({ middle }) => middle);
  forClosePairs(middles, radii, (p, q) => {
    if (shareOfCell(between(middles[p], middles[q]), shapes[p].edges) > NEAR) return;
    const fit = bestFit(shapes[p], shapes[q]);
    if (fit.gap > SAME_PLACE) {
      if (fit.gap <= NEAR) misses.push({ p, q, gap: fit.gap });
      return;
    }
    if (joins.has(faces[p]) || joins.has(faces[q]))
      throw new FluxfoldError(
        `three cells meet in one face, ${describeFace(domain, faces[p])}; blocks must not overlap or branch`,
      );
    joins.set(faces[p], { partner: faces[q], join: joinOf(faces[p], faces[q], fit) });
    joins.set(faces[q], { partner: faces[p], join: joinOf(faces[q], faces[p], bestFit(shapes[q], shapes[p])) });
  });
  const open = misses.filter(({ p, q }) => [faces[p], faces[q]].every((face) => !joins.has(face) && !isWall(face)));
  if (open.length === 0) return { joins, warnings: [] };
  const { p, q, gap } = open[open.length >> 1];
  const size = `${short(lengthOf(between(middles[p], middles[q])), 2)}, or ${short(100 * gap, 2)}% of a cell`;
  const cause = `${2 * open.length} faces nearly meet, but are taken as boundaries: ${describeFace(domain, faces[p])} has a gap of ${size}`;
  return {
    joins,
    warnings: [`${cause}; close the gap to make a seam, or name those faces under grid.sides with wall: true`],
  };
}

// The faces at the ends of panels, and their shapes in space.
import { between, lengthOf, type Place, type Point, shareOfCell } from "@fluxfold/geometry";
import type { NumericFunction } from "@fluxfold/symbolic";
import { type Address, centreOf, type Domain, type End, faceOf, numberOf } from "../domain/domain.js";

/** A face at the end of a panel, with the cell behind it. */
export interface OuterFace extends Address {
  readonly axis: number;
  readonly end: End;
}

/** A number that no other outer face has. */
export const keyOf = (domain: Domain, face: OuterFace): number => 6 * numberOf(domain, face) + 2 * face.axis + face.end;

export const axesAlong = ({ index, axis }: OuterFace): number[] => [...index.keys()].filter((a) => a !== axis);

export function describeFace(domain: Domain, face: OuterFace): string {
  const { axis, end } = face;
  return `${domain.axes[axis].name}${"-+"[end]} at ${domain.chart.describePoint(faceOf(domain, face, axis, end))}`;
}

/** The mean of a face's corners, with its cell's edges along the face and across it. */
export interface Shape extends Place {
  readonly face: OuterFace;
  /** Bit n of a corner's number says at which end of the face's n-th axis it lies. */
  readonly corners: readonly Point[];
}

export function shapeOf(domain: Domain, position: NumericFunction, face: OuterFace): Shape {
  const { axes } = domain.panels[face.panel];
  const along = axesAlong(face);
  const at = centreOf(domain, face);
  const inside = position(at).slice();
  at[face.axis] = axes[face.axis].range[face.end];
  const edges = [between(position(at), inside).map((x) => 2 * x)];
  const count = 2 ** along.length;
  const corners: Point[] = [];
  const point = edges[0].map(() => 0);
  for (let corner = 0; corner < count; corner++) {
    for (const [n, a] of along.entries()) at[a] = axes[a].faces[face.index[a] + ((corner >> n) & 1)];
    const here = position(at);
    corners.push(point.map((_, i) => here[i]));
    for (let i = 0; i < point.length; i++) point[i] += here[i] / count;
  }
  for (const n of along.keys()) {
    edges.push(between(corners[0], corners[1 << n]));
    edges.push(between(corners[count - 1], corners[(count - 1) ^ (1 << n)]));
  }
  return { face, corners, point, edges };
}

/** A way to lay one face on another: whether its two axes swap, and which of them are reversed. */
export interface Fit {
  readonly swaps: boolean;
  readonly flips: number;
  /** The gap at each corner, as a share of the cells. */
  readonly gaps: readonly number[];
}

const SWAPPED = [0, 2, 1, 3];

export function bestFit(here: Shape, there: Shape): Fit {
  const count = here.corners.length;
  let best = { swaps: false, flips: 0, distance: Number.POSITIVE_INFINITY, steps: [] as Point[] };
  for (const swaps of count === 4 ? [false, true] : [false]) {
    for (let flips = 0; flips < count && best.distance > 0; flips++) {
      const facing = (corner: number): number => (swaps ? SWAPPED[corner ^ flips] : corner ^ flips);
      const steps = here.corners.map((corner, n) => between(corner, there.corners[facing(n)]));
      const distance = steps.reduce((sum, step) => sum + lengthOf(step), 0);
      if (distance < best.distance) best = { swaps, flips, distance, steps };
    }
  }
  const gaps = best.steps.map((step) => Math.max(shareOfCell(step, here.edges), shareOfCell(step, there.edges)));
  return { swaps: best.swaps, flips: best.flips, gaps };
}

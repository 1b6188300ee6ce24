// How frame components turn between the two sides of a seam.

import type { Chart } from "@fluxfold/geometry";
import { lengthOf } from "@fluxfold/geometry";
import { type Domain, faceOf } from "../domain/domain.js";
import { slipFrom } from "./joins-by-map.js";
import type { OuterFace } from "./outer-faces.js";
import { axesAlong } from "./outer-faces.js";
import { beyond, type Join } from "./sides.js";

/** A function that turns frame components at a point of one panel into those at the same place on another. */
export function spaceRotation(chart: Chart): (from: readonly number[], to: readonly number[]) => Float64Array {
  const n = chart.dimension;
  const m = chart.spaceDimension;
  const frame = chart.compile(chart.toFrame("cartesian").flat());
  return (from, to) => {
    const start = frame(from).slice();
    const end = frame(to);
    const rotation = new Float64Array(n * n);
    for (let i = 0; i < n * n; i++)
      for (let k = 0; k < m; k++) rotation[i] += end[Math.floor(i / n) * m + k] * start[(i % n) * m + k];
    return rotation;
  };
}

/** A face on a seam or a wall, as both sides see it. */
export interface Crossing {
  /** The cells on this side and on the other. */
  readonly here: OuterFace;
  readonly there: OuterFace;
  /** The point there that is the middle of the face here. Unless the join slides, it is the middle of the face there. */
  facing(): number[];
  /** Turns the frame components at that point into those here. */
  rotation(): Float64Array;
  /** Where the join slides: by how many cells that point lies beside the face there at a time, along each axis there. */
  slip?(time: number): number[];
}

/** Gram and Schmidt's orthonormal vectors. */
function orthonormal(vectors: readonly (readonly number[])[]): number[][] {
  const units: number[][] = [];
  for (const vector of vectors) {
    const rest = units.reduce((left, unit) => {
      const share = unit.reduce((sum, entry, i) => sum + entry * left[i], 0);
      return left.map((entry, i) => entry - share * unit[i]);
    }, vector);
    units.push(rest.map((entry) => entry / lengthOf(rest)));
  }
  return units;
}

/** A point on a side, with the steps of the coordinates along the side, and last one across it. */
type Directions = readonly [point: number[], steps: readonly (readonly number[])[]];

/**
 * A function that gives the rotation between two sides: it takes the directions along the one into those along the other, and
 * the normal out of the one into the normal into the other. That unfolds a surface which is creased along the seam.
 */
function rotations(chart: Chart): (here: Directions, there: Directions) => Float64Array {
  const n = chart.dimension;
  const tangents = chart.compile(chart.forms.tangents.flat());
  const basisOf = ([point, steps]: Directions): number[][] => {
    const values = tangents(point);
    return orthonormal(
      steps.map((step) => step.map((_, i) => step.reduce((sum, share, a) => sum + share * values[a * n + i], 0))),
    );
  };
  return (here, there) => {
    const [own, other] = [here, there].map(basisOf);
    return new Float64Array(n * n).map((_, c) =>
      own.reduce((sum, unit, k) => sum + unit[Math.floor(c / n)] * other[k][c % n], 0),
    );
  };
}

/** The slip of the side `to`, which is that of the faces that lie on it, taken back. */
function slipOf(
  domain: Domain,
  here: OuterFace,
  there: OuterFace,
  { gluing, isReturn, axes, signs }: Join,
): Crossing["slip"] {
  if (!gluing?.slides) return undefined;
  const [from, to] = isReturn ? [there, here] : [here, there];
  const point = faceOf(domain, from, from.axis, from.end);
  return (time) => {
    const slips = slipFrom(domain, to, gluing.image(point, time)).map((slip, b) =>
      domain.axes[b].periodic ? slip : 0,
    );
    return isReturn ? slips.map((_, b) => -signs[axes.indexOf(b)] * slips[axes.indexOf(b)]) : slips;
  };
}

const known = new WeakMap<Domain, ReturnType<typeof crossings>>();

/** A function that gives the crossing at a face. */
export function crossingsOf(domain: Domain): ReturnType<typeof crossings> {
  if (!known.has(domain)) known.set(domain, crossings(domain));
  return known.get(domain) as ReturnType<typeof crossings>;
}

function crossings(domain: Domain): (here: OuterFace, join: Join) => Crossing {
  const between = rotations(domain.chart);
  const units = domain.axes.map((_, a) => domain.axes.map((__, b) => Number(a === b)));
  return (here, join) => {
    const { gluing, isReturn, axes, signs } = join;
    const ghost = here.index.with(here.axis, here.index[here.axis] + 2 * here.end - 1);
    const there = { panel: join.panel, index: beyond(join, ghost).index, axis: join.axis, end: join.end };
    const slip = slipOf(domain, here, there, join);
    const facing = (): number[] => {
      const slips = slip?.(0) ?? [];
      return faceOf(domain, there, there.axis, there.end).map((q, b) =>
        slips[b] ? q + slips[b] * domain.axes[b].widths[0] : q,
      );
    };
    const rotationOf = (): Float64Array => {
      const points = [faceOf(domain, here, here.axis, here.end), facing()];
      const from = isReturn ? there : here;
      const order = [...axesAlong(from), from.axis];
      const rows = gluing?.jacobian(points[Number(isReturn === true)]);
      const images = order.map((a) => rows?.map((row) => row[a]) ?? units[axes[a]].map((entry) => signs[a] * entry));
      const steps = [order.map((a) => units[a]), images];
      if (isReturn) steps.reverse();
      return between([points[0], steps[0]], [points[1], steps[1]]);
    };
    let turn: Float64Array | undefined;
    const rotation = (): Float64Array => {
      turn ??= rotationOf();
      return turn;
    };
    return { here, there, facing, rotation, slip };
  };
}

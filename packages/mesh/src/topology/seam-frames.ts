// How frame components turn between the two sides of a seam.
import type { Chart } from "@fluxfold/geometry";
import { type Domain, faceOf } from "../domain/domain.js";
import type { OuterFace } from "./outer-faces.js";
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

/** A face on a seam, as both panels see it. */
export interface Crossing {
  /** The cells on this side and on the other. */
  readonly here: OuterFace;
  readonly there: OuterFace;
  /** Turns the frame components on the face there into those here. */
  rotation(): Float64Array;
}

/**
 * A function that gives the crossing at a face. A surface may be folded along a seam, so there the rotation unfolds it: it
 * keeps the direction along the seam, and turns the normal out of one panel into the normal into the other.
 */
export function crossings(domain: Domain): (here: OuterFace, join: Join) => Crossing {
  const { chart } = domain;
  const inSpace = spaceRotation(chart);
  const vectors = chart.compile([...chart.forms.tangents.flat(), ...chart.forms.duals.flat()]);
  const basis = (point: number[], { axis, end }: OuterFace, sign: number, outward: number): number[][] => {
    const values = [...vectors(point)];
    const unit = (row: number, factor: number): number[] => {
      const vector = values.slice(2 * row, 2 * row + 2);
      return vector.map((entry) => (factor * entry) / Math.hypot(...vector));
    };
    return [unit(1 - axis, sign), unit(2 + axis, outward * (2 * end - 1))];
  };
  const rotationOf = (here: OuterFace, there: OuterFace, join: Join): Float64Array => {
    const to = faceOf(domain, here, here.axis, here.end);
    const from = faceOf(domain, there, there.axis, there.end);
    if (chart.isEuclidean) return inSpace(from, to);
    const own = basis(to, here, 1, 1);
    const other = basis(from, there, join.signs[1 - here.axis], -1);
    const entry = (i: number, j: number): number => own[0][i] * other[0][j] + own[1][i] * other[1][j];
    return Float64Array.of(entry(0, 0), entry(0, 1), entry(1, 0), entry(1, 1));
  };
  return (here, join) => {
    const ghost = here.index.with(here.axis, here.index[here.axis] + 2 * here.end - 1);
    const there = { panel: join.panel, index: beyond(join, ghost).index, axis: join.axis, end: join.end };
    let known: Float64Array | undefined;
    const rotation = (): Float64Array => {
      known ??= rotationOf(here, there, join);
      return known;
    };
    return { here, there, rotation };
  };
}

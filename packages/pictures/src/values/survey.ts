// What must be known of all the frames of a series, so that they can share their scales.
import type { Sample } from "./sample.js";

export interface Extent {
  readonly least: number;
  readonly most: number;
  readonly leastPositive: number;
  /** The counts of values that are zero, that are nearly so, and that are not. */
  readonly zeros: number;
  readonly traces: number;
  readonly others: number;
}

export interface Survey {
  readonly values: Extent;
  readonly marks: Extent;
  /** Whether the marked quantity is a tensor with no negative eigenvalue to speak of. */
  readonly isPositive: boolean;
}

/** These shares of the largest value part zeros from traces, and traces from the rest. */
export const ZERO = 1e-9;
const TRACE = 1e-4;

/** The extent of the finite values in some cells, by default in all. */
export function extentOf(arrays: readonly ArrayLike<number>[], cells?: Int32Array): Extent {
  let least = Number.POSITIVE_INFINITY;
  let most = Number.NEGATIVE_INFINITY;
  let leastPositive = Number.POSITIVE_INFINITY;
  const forEachValue = (visit: (value: number) => void): void => {
    for (const values of arrays) {
      for (let n = 0; n < (cells ?? values).length; n++) {
        const value = values[cells ? cells[n] : n];
        if (Number.isFinite(value)) visit(value);
      }
    }
  };
  forEachValue((value) => {
    least = Math.min(least, value);
    most = Math.max(most, value);
    if (value > 0) leastPositive = Math.min(leastPositive, value);
  });
  const counts = { zeros: 0, traces: 0, others: 0 };
  forEachValue((value) => {
    if (Math.abs(value) <= ZERO * most) counts.zeros++;
    else if (Math.abs(value) <= TRACE * most) counts.traces++;
    else counts.others++;
  });
  return { least, most, leastPositive, ...counts };
}

export function joinExtents(a: Extent, b: Extent): Extent {
  return {
    least: Math.min(a.least, b.least),
    most: Math.max(a.most, b.most),
    leastPositive: Math.min(a.leastPositive, b.leastPositive),
    zeros: a.zeros + b.zeros,
    traces: a.traces + b.traces,
    others: a.others + b.others,
  };
}

/** Sylvester's test on the symmetric part of a 3 x 3 tensor, over `size`, with a little added to its diagonal. */
function isNearlyPositive(tensor: readonly Float64Array[], cell: number, size: number): boolean {
  const s = (i: number, j: number): number =>
    (tensor[3 * i + j][cell] + tensor[3 * j + i][cell]) / (2 * size) + (i === j ? 0.02 : 0);
  const minor = s(0, 0) * s(1, 1) - s(0, 1) ** 2;
  const determinant =
    s(2, 2) * minor + 2 * s(0, 1) * s(1, 2) * s(0, 2) - s(0, 0) * s(1, 2) ** 2 - s(1, 1) * s(0, 2) ** 2;
  return s(0, 0) > 0 && minor > 0 && determinant > 0;
}

/** `cells` are those of a surface that are in view. */
export function surveyOf({ values, marks }: Sample, cells: Int32Array): Survey {
  const [size, ...components] = marks;
  const extent = extentOf([size], cells);
  const isPositive =
    components.length === 9 &&
    cells.every((cell) => Number.isNaN(size[cell]) || isNearlyPositive(components, cell, extent.most || 1));
  return { values: extentOf(values, cells), marks: extent, isPositive };
}

export function joinSurveys(a: Survey, b: Survey): Survey {
  return {
    values: joinExtents(a.values, b.values),
    marks: joinExtents(a.marks, b.marks),
    isPositive: a.isPositive && b.isPositive,
  };
}

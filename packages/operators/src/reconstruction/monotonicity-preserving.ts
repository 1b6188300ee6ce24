// Upwinding of order 9 under the monotonicity-preserving limiter of Suresh and Huynh (J. Comput. Phys. 136, 1997).

import { abs, lift, max, min, type Term } from "@fluxfold/forms";
import { type CellPlace, defineReconstruction } from "./reconstruction.js";

type Number0 = Term<0>;

const REACH = 4;

/** The weights of the cells' means in the value at the middle cell's upper face, for the orders 3, 5, 7 and 9. */
const UPWIND = [
  [-1, 5, 2].map((weight) => weight / 6),
  [2, -13, 47, 27, -3].map((weight) => weight / 60),
  [-3, 25, -101, 319, 214, -38, 4].map((weight) => weight / 420),
  [4, -41, 199, -641, 1879, 1375, -305, 55, -5].map((weight) => weight / 2520),
];

/** The paper's alpha: how many times the difference behind a cell it may rise by, up to its face. */
const ALPHA = 4;

/** The weights of the cell at an offset, by the distance from a boundary. The cell beside a boundary reads one ghost cell. */
function weightsAt(offset: number): number[] {
  return [UPWIND[0], ...UPWIND].map((weights) => weights[(weights.length >> 1) + offset] ?? 0);
}

const ENDLESS_ROW: CellPlace = {
  byDistance: (weights) => lift(weights[REACH]) as Number0,
  centroid: lift(0) as Number0,
};

/** What the polynomial rises by from the middle cell to its lower and its upper face, from its even and its odd part. */
function unlimitedRises(cells: readonly Number0[], { byDistance }: CellPlace): Number0[] {
  const twice = cells[REACH].times(2);
  const parts = Array.from({ length: REACH }, (_, n) => {
    const [below, above] = [cells[REACH - n - 1], cells[REACH + n + 1]];
    const [behind, ahead] = [weightsAt(-n - 1), weightsAt(n + 1)];
    const half = (sign: number): Number0 => byDistance(ahead.map((weight, k) => (weight + sign * behind[k]) / 2));
    return { even: above.plus(below).minus(twice).times(half(1)), odd: above.minus(below).times(half(-1)) };
  });
  const even = parts.map((part) => part.even).reduce((a, b) => a.plus(b));
  const odd = parts.map((part) => part.odd).reduce((a, b) => a.plus(b));
  return [even.minus(odd), even.plus(odd)];
}

/**
 * A tapering cell's mean lies at its centroid (Mignone, J. Comput. Phys. 270, 2014), and so above the value at its centre by
 * the slope times their distance. For a peak on the axis that is at most a sixth of the second difference. The rest is left
 * out: it comes from a slope through the axis, which the values at the centres give exactly.
 */
function towardsCentroid(steps: readonly Number0[], bends: readonly Number0[], { centroid }: CellPlace): Number0 {
  if (centroid.isZero) return centroid;
  const most = max(...bends.map((bend) => abs(bend))).over(6);
  return min(max(steps[1].plus(steps[2]).times(0.5).times(centroid), most.negated()), most);
}

/** The curvature at a face, minmod(4a - b, 4b - a, a, b), from the second differences of its two cells (equation 2.27). */
function faceCurvature(a: Number0, b: Number0): Number0 {
  const [least, most] = [min(a, b), max(a, b)];
  const ifPositive = min(least.times(4).minus(most), least);
  const ifNegative = max(most.times(4).minus(least), most);
  return max(ifPositive, min(ifNegative, 0));
}

/** The cell as one of its faces sees it: the differences and the curvatures behind it and across that face. */
interface Upwind {
  readonly behind: Number0;
  readonly ahead: Number0;
  readonly curvatureBehind: Number0;
  readonly curvatureAhead: Number0;
}

/** Holds a rise within the interval of equation 2.24. That is monotone at a jump, and leaves room round a smooth extremum. */
function limited(rise: Number0, { behind, ahead, curvatureBehind, curvatureAhead }: Upwind): Number0 {
  const median = ahead.minus(curvatureAhead).times(0.5);
  const upperLimit = behind.times(ALPHA);
  const largeCurvature = behind.times(0.5).plus(curvatureBehind.times(4 / 3));
  const least = min(max(min(ahead, median), min(upperLimit, largeCurvature)), 0);
  const most = max(min(max(ahead, median), max(upperLimit, largeCurvature)), 0);
  return min(max(rise, least), most);
}

export const mp9 = defineReconstruction({
  name: "mp9",
  reach: REACH,
  bounded: true,
  keepsPeaks: true,
  faces(cells, _, place = ENDLESS_ROW) {
    const near = cells.slice(REACH - 2, REACH + 3);
    const steps = near.slice(1).map((cell, i) => cell.minus(near[i]));
    const bends = steps.slice(1).map((step, i) => step.minus(steps[i]));
    const lower = faceCurvature(bends[0], bends[1]);
    const upper = faceCurvature(bends[1], bends[2]);
    const [toLower, toUpper] = unlimitedRises(cells, place).map((rise) =>
      rise.minus(towardsCentroid(steps, bends, place)),
    );
    const [below, above] = [steps[1], steps[2]];
    const downwards = {
      behind: above.negated(),
      ahead: below.negated(),
      curvatureBehind: upper,
      curvatureAhead: lower,
    };
    const upwards = { behind: below, ahead: above, curvatureBehind: lower, curvatureAhead: upper };
    return [near[2].plus(limited(toLower, downwards)), near[2].plus(limited(toUpper, upwards))];
  },
});

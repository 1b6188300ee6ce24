// Face values of fifth order, as a weighted mean of the three parabolas through three of five cells.

import { abs } from "../terms/algebra.js";
import { lift, type Term } from "../terms/term.js";

type Number0 = Term<0>;
type Faces = (cells: readonly Number0[]) => [lower: Term, upper: Term];

/** Parabola k rises from the middle cell to its upper face by `rises[k]` times differences k and k + 1, over `divisor`. */
interface Parabolas {
  readonly rises: readonly (readonly [number, number])[];
  readonly divisor: number;
  /** The weights, up to a factor, with which their mean is the quartic. */
  readonly ideal: readonly number[];
}

/** For the cells' means. */
const OF_MEANS: Parabolas = {
  rises: [
    [-2, 5],
    [1, 2],
    [4, -1],
  ],
  divisor: 6,
  ideal: [1, 6, 3],
};

/** For values at the cells' centres. */
const OF_POINTS: Parabolas = {
  rises: [
    [-3, 7],
    [1, 3],
    [5, -1],
  ],
  divisor: 8,
  ideal: [1, 10, 5],
};

const sum = (terms: readonly Number0[]): Number0 => terms.reduce((a, b) => a.plus(b));

/** The Z weights of Borges, Carmona, Costa and Don (2008): 1 + |beta_0 - beta_2|/beta_k, with beta a parabola's roughness. */
function bySmoothness(middle: Number0, [a, b, c, d]: readonly Number0[]): Number0[] {
  const roughness = (bend: Number0, slope: Number0): Number0 =>
    bend
      .power(2)
      .times(13 / 12)
      .plus(slope.power(2).times(0.25));
  const rough = [
    roughness(b.minus(a), b.times(3).minus(a)),
    roughness(c.minus(b), b.plus(c)),
    roughness(d.minus(c), c.times(3).minus(d)),
  ];
  // The floor is relative, so that the result does not depend on units.
  const floor = sum([middle.power(2), ...rough])
    .times(1e-28)
    .plus(1e-300);
  return rough.map((beta) => abs(rough[0].minus(rough[2])).over(beta.plus(floor)).plus(1));
}

function blended({ rises, divisor, ideal }: Parabolas, trustIn: typeof bySmoothness): Faces {
  const rise = (differences: readonly Number0[], trust: readonly Number0[]): Number0 => {
    const weights = trust.map((share, k) => share.times(ideal[k]));
    const candidates = rises.map(([p, q], k) => differences[k].times(p).plus(differences[k + 1].times(q)));
    return sum(candidates.map((candidate, k) => candidate.times(weights[k]))).over(sum(weights).times(divisor));
  };
  return (cells) => {
    const middle = cells[2];
    const differences = cells.slice(1).map((cell, i) => cell.minus(cells[i]));
    const trust = trustIn(middle, differences);
    return [middle.minus(rise(differences.toReversed(), trust.toReversed())), middle.plus(rise(differences, trust))];
  };
}

export const wenoOfMeans = blended(OF_MEANS, bySmoothness);
export const wenoOfPoints = blended(OF_POINTS, bySmoothness);

/** The polynomial through five point values. */
export const quartic = blended(OF_POINTS, () => Array<Number0>(3).fill(lift(1) as Number0));

// Face values of fifth order, as a weighted mean of the three parabolas through three of five cells.

import { abs, lift, type Term } from "@fluxfold/forms";

type Number0 = Term<0>;
type Faces = [lower: Term, upper: Term];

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

/** The fraction of the variation that passes for smooth. A larger one would let a smeared shock ring. */
const SMOOTH_SHARE = 0.1;

const sum = (terms: readonly Number0[]): Number0 => terms.reduce((a, b) => a.plus(b));

const differencesOf = (cells: readonly Number0[]): Number0[] => cells.slice(1).map((cell, i) => cell.minus(cells[i]));

/** The Z weights of Borges, Carmona, Costa and Don (2008): 1 + |beta_0 - beta_2|/beta_k, with beta a parabola's roughness. */
function bySmoothness(cells: readonly Number0[], smooth: Number0 | 0): Number0[] {
  const [a, b, c, d] = differencesOf(cells);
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
  const floor = sum([cells[2].power(2), ...rough])
    .times(1e-28)
    .plus(1e-300)
    .plus(smooth);
  return rough.map((beta) => abs(rough[0].minus(rough[2])).over(beta.plus(floor)).plus(1));
}

function blended({ rises, divisor, ideal }: Parabolas, cells: readonly Number0[], trust: readonly Number0[]): Faces {
  const rise = (differences: readonly Number0[], fractions: readonly Number0[]): Number0 => {
    const weights = fractions.map((weight, k) => weight.times(ideal[k]));
    const candidates = rises.map(([p, q], k) => differences[k].times(p).plus(differences[k + 1].times(q)));
    return sum(candidates.map((candidate, k) => candidate.times(weights[k]))).over(sum(weights).times(divisor));
  };
  const differences = differencesOf(cells);
  return [cells[2].minus(rise(differences.toReversed(), trust.toReversed())), cells[2].plus(rise(differences, trust))];
}

export const wenoOfMeans = (cells: readonly Number0[]): Faces => blended(OF_MEANS, cells, bySmoothness(cells, 0));

/** One component of a smooth tensor may be level in every cell. Judged by itself it would look rough, and lose the order. */
export const wenoOfPoints = (cells: readonly Number0[], variation: Number0): Faces =>
  blended(OF_POINTS, cells, bySmoothness(cells, variation.times(SMOOTH_SHARE)));

/** The polynomial through five point values. */
export const quartic = (cells: readonly Number0[]): Faces =>
  blended(OF_POINTS, cells, Array<Number0>(3).fill(lift(1) as Number0));

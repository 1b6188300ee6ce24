import { mimeticDivergence, type Order } from "./mimetic.js";
import { type Fraction, range, total } from "./rational.js";
import { taylorStencil } from "./taylor.js";

/** All the one-dimensional weights of a scheme, for cells of unit width. Rows start at the lower boundary. */
export interface StaggeredRules {
  /** On the `order` centres round a face: its value, and its derivative. */
  readonly faceValue: readonly number[];
  readonly faceDerivative: readonly number[];
  /** On the `order + 1` centres round a centre. */
  readonly centreDerivative: readonly number[];

  /** The derivative at the boundary, from the boundary value and the centres. */
  readonly boundaryDerivative: readonly number[];
  /** Ghost cells: the polynomial through the boundary value and the first centres. */
  readonly ghosts: readonly (readonly number[])[];
  /**
   * Q D is the plain difference of filtered fluxes. The filter is `fluxFilter`, on the `order - 1` faces round a face,
   * but for the first faces, whose weights on faces 0, 1, 2, … are in `boundaryFilter`.
   */
  readonly fluxFilter: readonly number[];
  readonly boundaryFilter: readonly (readonly number[])[];
  /** The first rows of Q D itself, on the same faces. */
  readonly boundaryDifference: readonly (readonly number[])[];
  /** The first weights Q of the cells. */
  readonly cellWeights: readonly number[];
  readonly leastCells: number;
}

const numbers = (row: readonly Fraction[]): number[] => row.map((entry) => entry.valueOf());
const runningSums = (row: readonly Fraction[]): Fraction[] => row.map((_, i) => total(row.slice(0, i + 1)));

/**
 * What the free parameters of D differ by from the workbench's defaults, in thousandths. With the ghost cells below,
 * D k G then has a real spectrum under value, derivative and Robin conditions, so that no wave grows. The defaults
 * have none at order 6, and barely at order 4; these come from a numerical search of the family. The weights Q are the same for all of it.
 */
const REAL_SPECTRUM = {
  2: [],
  4: [-20, 0, 20],
  6: [-43, 2, 29, -6, 25, -2, 39, -5, -6, 1],
};

/** The cells through which, with the boundary value, ghost cells are extrapolated. */
const GHOST_CELLS = { 2: 1, 4: 4, 6: 6 };

function derive(order: Order): StaggeredRules {
  const defaults = mimeticDivergence(order).parameters;
  const D = mimeticDivergence(
    order,
    defaults.map((value, n) => value.add(REAL_SPECTRUM[order][n], 1000)),
  );
  const half = order / 2;
  const weights = (derivative: number, count: number, at: string | number): number[] =>
    numbers(taylorStencil({ derivative, points: range(count), at }).weights);
  const points = ["0", ...range(GHOST_CELLS[order]).map((i) => `${2 * i + 1}/2`)];
  const ghosts = range(half).map(
    (depth) => taylorStencil({ derivative: 0, points, at: `-${2 * depth + 1}/2` }).weights,
  );
  const atBoundary = (j: number): Fraction =>
    total([
      ...ghosts.map((row, depth) => row[j].mul(D.interior[half - 1 - depth])),
      ...D.interior.slice(half).slice(j - 1, j),
    ]);
  const filterRow = (face: number): Fraction[] =>
    D.rows[0].map((_, j) =>
      total(D.rows.slice(0, face).map((row, i) => row[j].mul(D.weights[i]))).add(Number(j === 0)),
    );
  return {
    faceValue: weights(0, order, `${order - 1}/2`),
    faceDerivative: numbers(D.interior),
    centreDerivative: weights(1, order + 1, half),
    boundaryDerivative: numbers(points.map((_, j) => atBoundary(j))),
    ghosts: ghosts.map(numbers),
    fluxFilter: numbers(runningSums(D.interior.toReversed()).slice(0, -1)),
    boundaryFilter: order === 2 ? [] : range(D.rows.length).map((face) => numbers(filterRow(face))),
    boundaryDifference: D.rows.map((row, i) => numbers(row.map((entry) => entry.mul(D.weights[i])))),
    cellWeights: numbers(D.weights),
    leastCells: D.leastCells,
  };
}

const derived = new Map<Order, StaggeredRules>();

export function staggeredRules(order: Order): StaggeredRules {
  const rules = derived.get(order) ?? derive(order);
  derived.set(order, rules);
  return rules;
}

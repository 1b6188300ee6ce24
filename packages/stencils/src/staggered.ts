import { mimeticDivergence, mimeticGradient, type Order } from "./mimetic.js";
import { type Fraction, range, solveExactly, total, ZERO } from "./rational.js";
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
  /** Ghost cells, from the boundary value and the centres, with which the centred gradient becomes G. */
  readonly ghosts: readonly (readonly number[])[];
  /**
   * Q D is the plain difference of filtered fluxes. The filter is `fluxFilter`, on the `order - 1` faces round a face,
   * but for the first faces, whose weights on faces 0, 1, 2, … are in `boundaryFilter`.
   */
  readonly fluxFilter: readonly number[];
  readonly boundaryFilter: readonly (readonly number[])[];
  /** The first weights Q of the cells. */
  readonly cellWeights: readonly number[];
  readonly leastCells: number;
}

const numbers = (row: readonly Fraction[]): number[] => row.map((entry) => entry.valueOf());
const runningSums = (row: readonly Fraction[]): Fraction[] => row.map((_, i) => total(row.slice(0, i + 1)));

function derive(order: Order): StaggeredRules {
  const [D, G] = [mimeticDivergence(order), mimeticGradient(order)];
  const half = order / 2;
  const weights = (derivative: number, count: number, at: string | number): number[] =>
    numbers(taylorStencil({ derivative, points: range(count), at }).weights);
  // Row i of G, less the centred weights on real cells, is what the ghost cells must supply at face i.
  const byColumn = G.rows[0].map((_, j) =>
    solveExactly(
      range(half).map((i) => [
        ...range(half).map((depth) => G.interior[half - 1 - depth - i] ?? ZERO),
        G.rows[i][j].sub(j === 0 ? ZERO : (G.interior[half + j - 1 - i] ?? ZERO)),
      ]),
    ),
  );
  const filterRow = (face: number): Fraction[] =>
    D.rows[0].map((_, j) =>
      total(D.rows.slice(0, face).map((row, i) => row[j].mul(D.weights[i]))).add(Number(j === 0)),
    );
  return {
    faceValue: weights(0, order, `${order - 1}/2`),
    faceDerivative: numbers(G.interior),
    centreDerivative: weights(1, order + 1, half),
    boundaryDerivative: numbers(G.rows[0]),
    ghosts: range(half).map((depth) => numbers(byColumn.map((column) => column[depth]))),
    fluxFilter: numbers(runningSums(D.interior.toReversed()).slice(0, -1)),
    boundaryFilter: order === 2 ? [] : range(D.rows.length).map((face) => numbers(filterRow(face))),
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

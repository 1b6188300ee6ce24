// Conservative staggered operators after Castillo, Hyman, Shashkov and Steinberg, Appl. Numer. Math. 37 (2001) 171.
// Lengths are in cells. Faces lie at 0, 1, 2, … and centres at 1/2, 3/2, …
import { FluxfoldError } from "@fluxfold/errors";
import { Fraction, monomial, ONE, type Rational, range, rational, solveExactly, total, ZERO } from "./rational.js";
import { taylorStencil } from "./taylor.js";

export type Order = 2 | 4 | 6;

/** The corner of an operator's matrix at the lower boundary. The upper one is its mirror image, with the sign changed. */
export interface Closure {
  /** The first rows of the matrix, which close it at a boundary. */
  readonly rows: readonly (readonly Fraction[])[];
  /** The first quadrature weights, Q or P. All later ones are 1. */
  readonly weights: readonly Fraction[];
}

/** A divergence, from faces to centres; or a gradient, from centres and the two boundary values to faces. */
export interface MimeticOperator extends Closure {
  /** Its order of accuracy. */
  readonly order: Order;
  /** The centred weights, on points at -(order - 1)/2, …, (order - 1)/2. */
  readonly interior: readonly Fraction[];
  /** The values of the family's free parameters: the last entries of each closure row but the first. */
  readonly parameters: readonly Fraction[];
  /** The fewest cells on which the two closures fit. */
  readonly leastCells: number;
  /** The whole matrix on `cells` cells of unit width. */
  matrix(cells: number, options?: { periodic?: boolean }): Fraction[][];
  /** The quadrature weights with which the rows sum to the difference of the boundary values. */
  quadrature(cells: number, options?: { periodic?: boolean }): Fraction[];
}

/** Where an operator's rows and columns lie. */
interface Staggering {
  readonly row: (i: number) => Fraction;
  readonly column: (j: number) => Fraction;
  /** The rows and the columns that there are beyond the number of cells. */
  readonly extra: readonly [rows: number, columns: number];
}

const DIVERGENCE: Staggering = {
  row: (i) => new Fraction(2 * i + 1, 2),
  column: (j) => new Fraction(j),
  extra: [0, 1],
};
const GRADIENT: Staggering = {
  row: (i) => new Fraction(i),
  column: (j) => (j === 0 ? ZERO : new Fraction(2 * j - 1, 2)),
  extra: [1, 2],
};

/** The closure's rows and columns, and the degree up to which they are exact, for each order. */
const SHAPES = {
  2: { rows: 1, columns: 2, degree: 1 },
  4: { rows: 4, columns: 6, degree: 4 },
  6: { rows: 6, columns: 9, degree: 6 },
};

/** Entry (i, j) of the matrix that uses the centred weights everywhere. */
function centred(grid: Staggering, interior: readonly Fraction[], i: number, j: number): Fraction {
  const position = grid.column(j).sub(grid.row(i)).valueOf() + (interior.length - 1) / 2;
  return interior[position] ?? ZERO;
}

function derive(grid: Staggering, order: Order, interior: readonly Fraction[], free: readonly Fraction[]): Closure {
  const { rows, columns, degree } = SHAPES[order];
  // Conservation: the weighted rows of the closure must make up what the centred rows below leave of (-1, 0, 0, …).
  const needed = range(columns).map((j) =>
    total(range(columns + order, rows).map((i) => centred(grid, interior, i, j)))
      .add(j === 0 ? 1 : 0)
      .neg(),
  );
  const moment = (row: readonly Fraction[], m: number): Fraction =>
    total(row.map((w, j) => w.mul(monomial(grid.column(j), m))));
  // Each row is exact on x^m, so applying that sum to x^m gives conditions on the weights alone.
  const weights = solveExactly(
    range(degree, 1).map((m) => [...range(rows).map((i) => monomial(grid.row(i), m, 1)), moment(needed, m)]),
  );
  const perRow = columns - degree - 1;
  const later = range(rows - 1, 1).map((i) => {
    const tail = free.slice((i - 1) * perRow, i * perRow);
    const known = [...range(degree + 1).map(() => ZERO), ...tail];
    const exactness = range(degree + 1).map((m) => [
      ...range(degree + 1).map((j) => monomial(grid.column(j), m)),
      monomial(grid.row(i), m, 1).sub(moment(known, m)),
    ]);
    return [...solveExactly(exactness), ...tail];
  });
  const first = needed.map((entry, j) =>
    entry.sub(total(later.map((row, i) => row[j].mul(weights[i + 1])))).div(weights[0]),
  );
  return { rows: [first, ...later], weights };
}

/** The paper's choice keeps as many rows centred as it can, and the others as short as it can. */
function defaults(grid: Staggering, order: Order, interior: readonly Fraction[]): Fraction[] {
  const { rows, columns, degree } = SHAPES[order];
  if (grid === GRADIENT && order === 4) return ["1/24", "0", "-1/24"].map(rational);
  return range(rows - 1, 1).flatMap((i) =>
    range(columns - degree - 1, degree + 1).map((j) => centred(grid, interior, i, j)),
  );
}

function operator(grid: Staggering, order: Order, chosen?: readonly Rational[]): MimeticOperator {
  if (!SHAPES[order]) throw new FluxfoldError(`the order must be 2, 4 or 6, not ${order}`);
  const interior = taylorStencil({ derivative: 1, points: range(order), at: `${order - 1}/2` }).weights;
  const standard = defaults(grid, order, interior);
  const parameters = chosen?.map(rational) ?? standard;
  if (parameters.length !== standard.length) {
    throw new FluxfoldError(`the family of order ${order} has ${standard.length} parameters, not ${parameters.length}`);
  }
  const { rows, weights } = derive(grid, order, interior, parameters);
  const leastCells = order === 2 ? 1 : 2 * order;
  const count = (cells: number, periodic?: boolean): number[] => {
    const least = periodic ? 1 : leastCells;
    if (!Number.isInteger(cells) || cells < least) {
      throw new FluxfoldError(`the closure of order ${order} needs at least ${least} cells, not ${cells}`);
    }
    return grid.extra.map((extra) => (periodic ? cells : cells + extra));
  };
  return {
    order,
    interior,
    parameters,
    rows,
    weights,
    leastCells,
    quadrature(cells, { periodic } = {}) {
      const [size] = count(cells, periodic);
      return range(size).map((i) => (periodic ? ONE : (weights[Math.min(i, size - 1 - i)] ?? ONE)));
    },
    matrix(cells, { periodic } = {}) {
      const [height, width] = count(cells, periodic);
      const wrapped = (i: number, j: number): Fraction =>
        total(interior.filter((_, k) => (i + k + 1 - order / 2 - grid.extra[0] - j) % cells === 0));
      const lower = (i: number, j: number): Fraction =>
        rows[i] ? (rows[i][j] ?? ZERO) : centred(grid, interior, i, j);
      const bounded = (i: number, j: number): Fraction =>
        2 * i < height ? lower(i, j) : lower(height - 1 - i, width - 1 - j).neg();
      return range(height).map((i) => range(width).map((j) => (periodic ? wrapped : bounded)(i, j)));
    },
  };
}

/** The divergence D with its weights Q. The families of order 4 and 6 have 3 and 10 free parameters. */
export function mimeticDivergence(order: Order, parameters?: readonly Rational[]): MimeticOperator {
  return operator(DIVERGENCE, order, parameters);
}

/** The gradient G with its weights P. The families of order 4 and 6 have 3 and 10 free parameters. */
export function mimeticGradient(order: Order, parameters?: readonly Rational[]): MimeticOperator {
  return operator(GRADIENT, order, parameters);
}

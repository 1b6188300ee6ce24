// Energy laws of the operators, read off their matrices.
import {
  curl,
  div,
  dot,
  grad,
  linearOperator,
  metric,
  outer,
  scalar,
  scalarField,
  tensorField,
  transpose,
  vectorField,
} from "fluxfold";
import { expect } from "vitest";

export const zeroField = (grid, rank, boundary) => [scalarField, vectorField, tensorField][rank](grid, 0, { boundary });

/** The rows of V A, for the matrix A of an operator and the cells' volumes V. */
export function weightedMatrix(operator, field) {
  const { rows, starts, columns, values } = linearOperator(operator(field), field).matrix;
  const { volumes, cells } = field.grid;
  return Array.from({ length: rows }, (_, i) => {
    const row = new Float64Array(field.components.length * cells);
    for (let k = starts[i]; k < starts[i + 1]; k++) row[columns[k]] += volumes[i % cells] * values[k];
    return row;
  });
}

const largest = (rows) => Math.max(...rows.map((row) => Math.max(...row.map(Math.abs))));

/** The largest entry of A + sign B', over that of A. */
export const transposeDefect = (A, B, sign) =>
  largest(A.map((row, i) => row.map((entry, j) => entry + sign * B[j][i]))) / largest(A);

/** Whether round-off minus a symmetric matrix has only positive pivots, so that no eigenvalue is above round-off. */
export function isNotPositive(A) {
  const shift = 1e-11 * largest(A);
  const rows = A.map((row, i) => row.map((entry, j) => shift * Number(i === j) - entry));
  return rows.every((pivotRow, k) => {
    for (const row of rows.slice(k + 1)) {
      const multiple = row[k] / pivotRow[k];
      for (let j = k; j < row.length && multiple !== 0; j++) row[j] -= multiple * pivotRow[j];
    }
    return pivotRow[k] > 0;
  });
}

/** Where one field is zero on the sides and the other is free, the sum over the boundary vanishes. */
export function expectAdjoint(grid, rank, boundaries = ["outflow", { value: 0 }]) {
  const gradient = weightedMatrix(grad, zeroField(grid, rank, boundaries[0]));
  const divergence = weightedMatrix(div, zeroField(grid, rank + 1, boundaries[1]));
  expect(transposeDefect(gradient, divergence, 1)).toBeLessThan(1e-12);
}

export function expectDissipative(grid, [rank, operator], boundary) {
  const A = weightedMatrix(operator, zeroField(grid, rank, boundary));
  expect(transposeDefect(A, A, -1)).toBeLessThan(1e-12);
  expect(isNotPositive(A)).toBe(true);
}

/** Operators of second order, each with the rank of its field. The coefficients suit any chart with an embedding. */
export const DISSIPATIVE = {
  diffusion: [0, (u) => div(grad(u).times(scalar(u.grid, "1.01 + sin(5*x)")))],
  "diffusion along one direction": [
    0,
    (u) => {
      const along = grad(scalar(u.grid, "x + sin(2*y)"));
      return div(dot(outer(along, along), grad(u)));
    },
  ],
  "diffusion of a vector": [1, (u) => div(grad(u))],
  "diffusion of a tensor": [2, (u) => div(grad(u))],
  elasticity: [
    1,
    (d) =>
      div(
        metric(d.grid)
          .times(div(d).times(2))
          .plus(grad(d))
          .plus(transpose(grad(d))),
      ),
  ],
  "-curl curl": [1, (B) => curl(curl(B)).negated()],
};

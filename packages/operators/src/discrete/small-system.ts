import { abs, apply, div, type Expr, max, mul, select, sub, sum } from "@fluxfold/symbolic";

/** A pivot this far below the largest belongs to a direction in which nothing diffuses. */
const SINGULAR = 1e-12;

/** Solves a small system by Gaussian elimination. An unknown without a pivot stays zero. */
export function solveSmall(matrix: readonly (readonly Expr[])[], right: readonly Expr[]): Expr[] {
  const rows = matrix.map((row, i) => [...row, right[i]]);
  const floor = mul(SINGULAR, rows.map((row, i) => abs(row[i])).reduce(max));
  const inverses = rows.map((_, k) => {
    const inverse = select(apply("less", floor, abs(rows[k][k])), div(1, rows[k][k]), 0);
    for (let i = k + 1; i < rows.length; i++) {
      const multiple = mul(rows[i][k], inverse);
      rows[i] = rows[i].map((entry, j) => sub(entry, mul(multiple, rows[k][j])));
    }
    return inverse;
  });
  const solution: Expr[] = [];
  for (let k = rows.length - 1; k >= 0; k--) {
    const later = sum(solution.map((value, n) => mul(rows[k][k + 1 + n], value)));
    solution.unshift(mul(sub(rows[k][rows.length], later), inverses[k]));
  }
  return solution;
}

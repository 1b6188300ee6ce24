// How far linear operators are from keeping energy. <a, b> is the sum over the cells of volume times a . b.
import type { Grid } from "@fluxfold/mesh";
import type { Outcome } from "./law.js";
import type { Witness } from "./result.js";
import { largestCell, magnitudesOf, type Values } from "./values.js";
import { witnessOf } from "./witness.js";

export type Linear = (values: Values) => Values;

export function innerProduct({ volumes }: Grid, a: Values, b: Values): number {
  let total = 0;
  for (const [c, values] of a.entries()) {
    const others = b[c];
    for (let i = 0; i < volumes.length; i++) total += volumes[i] * values[i] * others[i];
  }
  return total;
}

const sizeOf = (grid: Grid, values: Values): number => Math.sqrt(innerProduct(grid, values, values));

/** The search for the cell that is at fault applies an operator once for each unknown, so it is left out beyond so many. */
const MOST_SEARCHED = 4096;

/** The cell in which `second(b)` is furthest from -sign times the adjoint of `first`, which is found column by column. */
function witnessOfPair(
  grid: Grid,
  [first, second]: readonly Linear[],
  [a, b]: readonly Values[],
  sign: number,
): Witness {
  const found = second(b);
  if (a.length * grid.cells > MOST_SEARCHED) return witnessOf(grid, { f: b, found });
  const unit = (c: number, cell: number): Values =>
    a.map((_, k) => new Float64Array(grid.cells).fill(Number(k === c), cell, cell + 1));
  const adjoint = a.map((_, c) =>
    grid.volumes.map((volume, cell) => (-sign * innerProduct(grid, b, first(unit(c, cell)))) / volume),
  );
  const cell = largestCell(magnitudesOf(adjoint.map((part, c) => part.map((value, i) => value - found[c][i]))));
  return witnessOf(grid, { f: b, found, "by the adjoint": adjoint }, { cell, what: "the two differ most" });
}

/** <b, first(a)> + sign <a, second(b)>, over what it would be if nothing cancelled. */
export function pairFinding(
  grid: Grid,
  operators: readonly Linear[],
  values: readonly Values[],
  sign: number,
): Outcome {
  const [a, b] = values;
  const [ofA, ofB] = values.map((own, n) => operators[n](own));
  const size = sizeOf(grid, b) * sizeOf(grid, ofA) + sizeOf(grid, a) * sizeOf(grid, ofB);
  if (size === 0) return { untested: "both operators are zero" };
  return {
    defect: Math.abs(innerProduct(grid, b, ofA) + sign * innerProduct(grid, a, ofB)) / size,
    witness: () => witnessOfPair(grid, operators, values, sign),
  };
}

/** Lanczos steps that look for a field on which an operator is positive. */
const SEARCH_STEPS = 40;

/** The largest eigenvalue of a symmetric tridiagonal matrix, by bisection on the signs of its pivots (Sturm). */
function largestEigenvalue(diagonal: readonly number[], beside: readonly number[], bound: number): number {
  let low = -bound;
  let high = bound;
  for (let halving = 0; halving < 80; halving++) {
    const middle = (low + high) / 2;
    let pivot = -1;
    const isAbove = diagonal.every((entry, k) => {
      pivot = entry - middle - (k > 0 ? beside[k - 1] ** 2 / pivot : 0);
      return pivot < 0;
    });
    if (isAbove) high = middle;
    else low = middle;
  }
  return high;
}

/** The eigenvector of that matrix for its largest eigenvalue, by inverse iteration with a shift just above it. */
function leadingVector(diagonal: readonly number[], beside: readonly number[], shift: number): number[] {
  const pivots: number[] = [];
  for (const [k, entry] of diagonal.entries())
    pivots.push(shift - entry - (k > 0 ? beside[k - 1] ** 2 / pivots[k - 1] : 0));
  const vector = diagonal.map(() => 1);
  for (let k = 1; k < vector.length; k++) vector[k] += (beside[k - 1] * vector[k - 1]) / pivots[k - 1];
  for (let k = vector.length - 1; k >= 0; k--) vector[k] = (vector[k] + beside[k] * (vector[k + 1] ?? 0)) / pivots[k];
  return vector.map((entry) => entry / Math.hypot(...vector));
}

/** A field that grows, with the cell that adds most to its energy. */
function witnessOfGrowth(
  grid: Grid,
  apply: Linear,
  basis: readonly Float64Array[][],
  shares: readonly number[],
): Witness {
  const mode = basis[0].map((part, c) =>
    part.map((_, i) => shares.reduce((sum, share, k) => sum + share * basis[k][c][i], 0)),
  );
  const result = apply(mode);
  const gains = grid.volumes.map((volume, i) =>
    mode.reduce((sum, part, c) => sum + volume * part[i] * result[c][i], 0),
  );
  return witnessOf(grid, { f: mode, result }, { cell: largestCell(gains), what: "this field gains most energy" });
}

/**
 * How far a linear operator is from self-adjoint and not positive, over its size. A rough field alone would show only its
 * large negative eigenvalues, so the largest one is found by Lanczos's method. That ends where only round-off is left.
 */
export function dissipationFinding(grid: Grid, apply: Linear, start: Values, tolerance: number): Outcome {
  const scaled = (values: Values, factor: number): Float64Array[] =>
    values.map((part) => Float64Array.from(part, (x) => factor * x));
  const basis = [scaled(start, 1 / sizeOf(grid, start))];
  const diagonal: number[] = [];
  const beside: number[] = [];
  let asymmetry = 0;
  let size = 0;
  for (let k = 0; k < SEARCH_STEPS; k++) {
    const next = scaled(apply(basis[k]), 1);
    size = Math.max(size, sizeOf(grid, next));
    const shares = basis.map((vector) => innerProduct(grid, vector, next));
    diagonal.push(shares[k]);
    for (let j = 0; j < k; j++) asymmetry = Math.max(asymmetry, Math.abs(shares[j] - (j === k - 1 ? beside[j] : 0)));
    for (const vector of [...basis, ...basis]) {
      const share = innerProduct(grid, vector, next);
      for (const [c, part] of next.entries()) for (let i = 0; i < part.length; i++) part[i] -= share * vector[c][i];
    }
    beside.push(sizeOf(grid, next));
    if (!(beside[k] > 10 * tolerance * size)) break;
    basis.push(scaled(next, 1 / beside[k]));
  }
  if (size === 0) return { untested: "the operator is zero" };
  const growth = largestEigenvalue(diagonal, beside, 3 * size);
  const witness = (): Witness =>
    growth > asymmetry && asymmetry <= tolerance * size
      ? witnessOfGrowth(grid, apply, basis, leadingVector(diagonal, beside, growth * (1 + 1e-6)))
      : witnessOfPair(grid, [apply, apply], [start, start], -1);
  return { defect: Math.max(asymmetry, growth, 0) / size, witness };
}

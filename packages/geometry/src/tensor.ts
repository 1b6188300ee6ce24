// Tensors whose components are expressions, in an orthonormal frame.
import * as scalar from "@fluxfold/symbolic";
import { type Expr, type Operand, ZERO } from "@fluxfold/symbolic";
import type { Matrix } from "./chart-forms.js";

export interface Tensor {
  readonly rank: number;
  /** The last index varies fastest. */
  readonly components: readonly Expr[];
}

export const of = (value: Expr): Tensor => ({ rank: 0, components: [value] });
export const vector = (components: readonly Expr[]): Tensor => ({ rank: 1, components });
export const zero = (rank: number, dimension: number): Tensor => ({
  rank,
  components: Array(dimension ** rank).fill(ZERO),
});

export function identity(dimension: number): Tensor {
  return map(zero(2, dimension), (_, i) => (i % (dimension + 1) === 0 ? scalar.ONE : ZERO));
}

export function dimensionOf({ rank, components }: Tensor): number {
  return Math.round(components.length ** (1 / rank));
}

export function map(a: Tensor, change: (component: Expr, index: number) => Expr): Tensor {
  return { rank: a.rank, components: a.components.map((component, i) => change(component, i)) };
}

export const add = (a: Tensor, b: Tensor): Tensor => map(a, (x, i) => scalar.add(x, b.components[i]));
export const sub = (a: Tensor, b: Tensor): Tensor => map(a, (x, i) => scalar.sub(x, b.components[i]));
export const scale = (a: Tensor, factor: Operand): Tensor => map(a, (x) => scalar.mul(factor, x));
export const sum = (terms: readonly Tensor[]): Tensor => terms.reduce(add);
export const select = (test: Expr, a: Tensor, b: Tensor): Tensor =>
  map(a, (x, i) => scalar.select(test, x, b.components[i]));
export const isZero = (a: Tensor): boolean => a.components.every((x) => x === ZERO);

export function outer(a: Tensor, b: Tensor): Tensor {
  return { rank: a.rank + b.rank, components: a.components.flatMap((x) => b.components.map((y) => scalar.mul(x, y))) };
}

/** Contracts the last index of `a` with the first of `b`. */
export function dot(a: Tensor, b: Tensor): Tensor {
  const n = dimensionOf(a);
  const columns = b.components.length / n;
  const components = Array.from({ length: (a.components.length / n) * columns }, (_, flat) => {
    const row = a.components.slice(Math.floor(flat / columns) * n).slice(0, n);
    return scalar.sum(row.map((x, k) => scalar.mul(x, b.components[k * columns + (flat % columns)])));
  });
  return { rank: a.rank + b.rank - 2, components };
}

/** Contracts the last two indices. */
export function trace(a: Tensor): Tensor {
  const n = dimensionOf(a);
  const diagonal = identity(n).components;
  return map(zero(a.rank - 2, n), (_, i) => scalar.dot(diagonal, a.components.slice(i * n * n)));
}

/** Swaps the last two indices. */
export function transpose(a: Tensor): Tensor {
  const n = dimensionOf(a);
  return map(a, (_, i) => a.components[i - (i % (n * n)) + (i % n) * n + (Math.floor(i / n) % n)]);
}

/** The part of `a` whose first index is `index`. */
export function part(a: Tensor, index: number): Tensor {
  const size = a.components.length / dimensionOf(a);
  return { rank: a.rank - 1, components: a.components.slice(index * size, (index + 1) * size) };
}

export function norm(a: Tensor): Expr {
  const parts = a.components.filter((x) => x !== ZERO);
  return parts.length === 1 ? scalar.abs(parts[0]) : scalar.sqrt(scalar.dot(parts, parts));
}

/** Applies a matrix to one index. `after` is the number of components that the later indices span. */
export function transformIndex(a: Tensor, matrix: Matrix, after: number): Tensor {
  const rows = matrix.length;
  const columns = matrix[0].length;
  const components = Array.from({ length: (a.components.length / columns) * rows }, (_, flat) => {
    const start = Math.floor(flat / (after * rows)) * after * columns + (flat % after);
    const row = matrix[Math.floor(flat / after) % rows];
    return scalar.sum(row.map((entry, j) => scalar.mul(entry, a.components[start + j * after])));
  });
  return { rank: a.rank, components };
}

/** Applies a matrix to every index. Where the entries (i, j) and (j, i) are one expression, they stay one. */
export function transform(a: Tensor, matrix: Matrix): Tensor {
  let result = a;
  for (let done = 0; done < a.rank; done++) result = transformIndex(result, matrix, matrix.length ** done);
  const isSymmetric = a.rank === 2 && transpose(a).components.every((entry, c) => entry === a.components[c]);
  if (!isSymmetric) return result;
  const n = matrix.length;
  const mirrored = transpose(result).components;
  return map(result, (entry, c) => (c % n < Math.floor(c / n) ? mirrored[c] : entry));
}

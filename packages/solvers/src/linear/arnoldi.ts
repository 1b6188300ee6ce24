// The eigenvalues of largest size of a linear map A on vectors in the machine's memory, by Arnoldi's method. The basis grows from
// several vectors at once, so that it can hold several modes of one eigenvalue (Ruhe 1979), and it is restarted thickly (Stewart 2001).
//
// The first vectors V of the basis have been mapped, and A V = [V W] H, with W those that are waiting.

import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import type { Vector, VectorSpace } from "./vectors.js";

/** An imaginary part below this fraction of an eigenvalue is the rounding of a repeated real one. */
const REAL = 1e-6;
/** A vector that loses all but this fraction of its length to the basis is made orthogonal again, or is no new direction. */
const SHORTENED = 0.1;
const EXHAUSTED = 1e-12;

/** An approximate eigenvalue. Of a complex pair it is the one with a positive imaginary part. */
export interface RitzPair {
  readonly real: number;
  readonly imaginary: number;
  /** The norm of its residual, as a fraction of its size. */
  readonly residual: number;
  /** The weights of the basis in its vector's real part, and if it is complex, in the imaginary part. */
  readonly parts: readonly (readonly number[])[];
}

export const sizeOf = ({ real, imaginary }: Pick<RitzPair, "real" | "imaginary">): number =>
  Math.hypot(real, imaginary);

/** An orthonormal basis of the span of some lists of numbers. */
function orthonormal(lists: readonly (readonly number[])[]): number[][] {
  const found: number[][] = [];
  for (const list of lists) {
    let rest = [...list];
    for (const earlier of [...found, ...found]) {
      const weight = earlier.reduce((total, entry, i) => total + entry * rest[i], 0);
      rest = rest.map((entry, i) => entry - weight * earlier[i]);
    }
    const length = Math.hypot(...rest);
    if (length > EXHAUSTED * Math.hypot(...list)) found.push(rest.map((entry) => entry / length));
  }
  return found;
}

export class Arnoldi {
  private basis: Vector[] = [];
  /** The columns of H. Entries beyond the end of one are zero. */
  private columns: number[][] = [];
  private readonly unused: Vector[] = [];

  constructor(
    private readonly space: VectorSpace,
    private readonly map: (vector: Vector, image: Vector) => void,
    private readonly inner: (a: Vector, b: Vector) => number,
  ) {}

  /** The number of vectors that have been mapped, and of those that are waiting. */
  get size(): number {
    return this.columns.length;
  }

  get waiting(): number {
    return this.basis.length - this.size;
  }

  /** Adds the image of a vector to the basis, as far as it is new, and returns its weights there. */
  add(vector: Vector): number[] {
    const { space, basis, inner } = this;
    const next = this.unused.pop() ?? space.create();
    this.map(vector, next);
    const weights = basis.map(() => 0);
    const whole = Math.sqrt(inner(next, next));
    let length = whole;
    for (let pass = 0; pass < 2 && (pass === 0 || length < SHORTENED * whole); pass++) {
      for (const [n, earlier] of basis.entries()) {
        const weight = inner(next, earlier);
        space.combine(next, 1, next, -weight, earlier);
        weights[n] += weight;
      }
      length = Math.sqrt(inner(next, next));
    }
    if (!(length > EXHAUSTED * whole)) {
      this.unused.push(next);
      return weights;
    }
    space.combine(next, 1 / length, next);
    basis.push(next);
    return [...weights, length];
  }

  /** Maps vectors until there are so many, or none is waiting. */
  extend(size: number): void {
    while (this.size < size && this.waiting > 0) this.columns.push(this.add(this.basis[this.size]));
  }

  /** H times the weights of the mapped vectors. */
  private imageOf(weights: readonly number[]): number[] {
    return this.basis.map((_, i) =>
      this.columns.reduce((total, column, j) => total + (column[i] ?? 0) * weights[j], 0),
    );
  }

  /** The largest come first. */
  ritzPairs(): RitzPair[] {
    const { columns, size } = this;
    if (size === 0 || !columns.flat().every(Number.isFinite)) return [];
    const projected = new Matrix(columns.map((_, i) => columns.map((column) => column[i] ?? 0)));
    const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(projected);
    const pairs = realEigenvalues.flatMap((real, n) => {
      const isComplex = Math.abs(imaginaryEigenvalues[n]) > REAL * Math.abs(real);
      const imaginary = isComplex ? imaginaryEigenvalues[n] : 0;
      if (imaginary < 0) return [];
      // The two columns of a complex pair hold the real and the imaginary part of its vector.
      const parts = (isComplex ? [n, n + 1] : [n]).map((column) => eigenvectorMatrix.getColumn(column));
      const missed = Math.hypot(...parts.flatMap((part) => this.imageOf(part).slice(size)));
      return [
        { real, imaginary, parts, residual: missed / (Math.hypot(...parts.flat()) * Math.hypot(real, imaginary)) },
      ];
    });
    return pairs.sort((a, b) => sizeOf(b) - sizeOf(a));
  }

  /** out = the weighted sum of the mapped vectors. */
  combination(weights: readonly number[], out: Vector): Vector {
    this.space.clear(out);
    for (const [n, weight] of weights.entries()) this.space.combine(out, 1, out, weight, this.basis[n]);
    return out;
  }

  /** How far the map, applied afresh to such a sum, is from what H says, as a fraction of the image. */
  defect(weights: readonly number[]): number {
    const { space, inner, unused } = this;
    const [vector, image] = [0, 1].map(() => unused.pop() ?? space.create());
    this.map(this.combination(weights, vector), image);
    const whole = inner(image, image);
    space.combine(image, 1, image, -1, this.combination(this.imageOf(weights), vector));
    unused.push(vector, image);
    return Math.sqrt(inner(image, image) / whole);
  }

  /** Keeps only the span of some pairs among the mapped vectors. */
  restart(pairs: readonly RitzPair[]): void {
    const { size, space, unused } = this;
    const kept = orthonormal(pairs.flatMap(({ parts }) => parts));
    const columns = kept.map((weights) => {
      const image = this.imageOf(weights);
      return [
        ...kept.map((other) => other.reduce((total, weight, i) => total + weight * image[i], 0)),
        ...image.slice(size),
      ];
    });
    const vectors = kept.map((weights) => this.combination(weights, unused.pop() ?? space.create()));
    unused.push(...this.basis.slice(0, size));
    this.basis = [...vectors, ...this.basis.slice(size)];
    this.columns = columns;
  }
}

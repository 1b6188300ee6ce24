// Arnoldi's method: the eigenvalues of largest size of a linear map on vectors in the machine's memory.

import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import type { Vector, VectorSpace } from "./vectors.js";

/** An approximate eigenvalue, with the norm of its residual as a fraction of its size. */
export interface RitzValue {
  readonly real: number;
  readonly imaginary: number;
  readonly residual: number;
}

export class Arnoldi {
  private readonly basis: Vector[];
  /** The columns of the Hessenberg matrix. */
  private readonly columns: number[][] = [];

  constructor(
    private readonly space: VectorSpace,
    private readonly map: (vector: Vector, image: Vector) => void,
    private readonly inner: (a: Vector, b: Vector) => number,
    first: Vector,
  ) {
    this.basis = [space.create()];
    space.combine(this.basis[0], 1 / Math.sqrt(inner(first, first)), first);
  }

  /** Adds a vector to the basis, and says whether there was a new direction. */
  extend(): boolean {
    const { space, basis, inner } = this;
    const next = space.create();
    this.map(basis[basis.length - 1], next);
    const column = basis.map((earlier) => {
      const weight = inner(next, earlier);
      space.combine(next, 1, next, -weight, earlier);
      return weight;
    });
    const length = Math.sqrt(inner(next, next));
    if (!Number.isFinite(length)) return false;
    this.columns.push([...column, length]);
    if (length > 0) space.combine(next, 1 / length, next);
    basis.push(next);
    return length > 0;
  }

  ritzValues(): RitzValue[] {
    const { columns } = this;
    const last = columns.length - 1;
    if (last < 0) return [];
    const hessenberg = new Matrix(columns.map((_, i) => columns.map((column) => column[i] ?? 0)));
    const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(hessenberg);
    return realEigenvalues.map((real, n) => {
      const imaginary = imaginaryEigenvalues[n];
      // The two columns of a complex pair hold the real and the imaginary part of its vector.
      const parts = [n, n + Math.sign(imaginary)].map((column) => eigenvectorMatrix.getColumn(column));
      const share = Math.hypot(...parts.map((part) => part[last])) / Math.hypot(...parts.flat());
      return { real, imaginary, residual: (columns[last][last + 1] * share) / Math.hypot(real, imaginary) };
    });
  }
}

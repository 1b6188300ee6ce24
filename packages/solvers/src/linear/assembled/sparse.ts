import type { SparseMatrix } from "@fluxfold/operators";

export type { SparseMatrix };

/** out = A x */
export function multiply(
  { rows, starts, columns, values }: SparseMatrix,
  x: Float64Array,
  out: Float64Array = new Float64Array(rows),
): Float64Array {
  for (let i = 0; i < rows; i++) {
    let total = 0;
    for (let n = starts[i], end = starts[i + 1]; n < end; n++) total += values[n] * x[columns[n]];
    out[i] = total;
  }
  return out;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** The largest magnitude; not a number if an entry is not. */
export function largest(vector: Float64Array): number {
  let most = 0;
  for (let i = 0; i < vector.length; i++) most = Math.max(most, Math.abs(vector[i]));
  return most;
}

/** y += factor x */
export function addScaled(y: Float64Array, factor: number, x: Float64Array): void {
  for (let i = 0; i < y.length; i++) y[i] += factor * x[i];
}

export function diagonalOf({ rows, starts, columns, values }: SparseMatrix): Float64Array {
  const diagonal = new Float64Array(rows);
  for (let i = 0; i < rows; i++)
    for (let n = starts[i]; n < starts[i + 1]; n++) if (columns[n] === i) diagonal[i] += values[n];
  return diagonal;
}

/** The sum of the magnitudes in each row. */
export function rowSizes({ rows, starts, values }: SparseMatrix): Float64Array {
  const sizes = new Float64Array(rows);
  for (let i = 0; i < rows; i++) for (let n = starts[i]; n < starts[i + 1]; n++) sizes[i] += Math.abs(values[n]);
  return sizes;
}

export function transpose({ rows, columnCount, starts, columns, values }: SparseMatrix): SparseMatrix {
  const result = emptyMatrix(columnCount, rows, starts[rows]);
  for (let n = 0; n < starts[rows]; n++) result.starts[columns[n] + 1]++;
  for (let j = 0; j < columnCount; j++) result.starts[j + 1] += result.starts[j];
  const next = result.starts.slice();
  for (let i = 0; i < rows; i++) {
    for (let n = starts[i]; n < starts[i + 1]; n++) {
      const place = next[columns[n]]++;
      result.columns[place] = i;
      result.values[place] = values[n];
    }
  }
  return result;
}

/** Appends row i of a b at `out.starts[i]`. `seen` holds where each column last stood. */
function productRow(a: SparseMatrix, b: SparseMatrix, i: number, out: SparseMatrix, seen: Int32Array): void {
  const { starts, columns, values } = b;
  const first = out.starts[i];
  let count = first;
  for (let n = a.starts[i], last = a.starts[i + 1]; n < last; n++) {
    const factor = a.values[n];
    for (let m = starts[a.columns[n]], end = starts[a.columns[n] + 1]; m < end; m++) {
      const j = columns[m];
      if (seen[j] >= first) out.values[seen[j]] += factor * values[m];
      else {
        seen[j] = count;
        out.columns[count] = j;
        out.values[count++] = factor * values[m];
      }
    }
  }
  out.starts[i + 1] = count;
}

/** A matrix with no entries yet. Room that stays unused is never touched, so it costs no memory. */
export function emptyMatrix(rows: number, columnCount: number, room: number): SparseMatrix {
  return {
    rows,
    columnCount,
    starts: new Int32Array(rows + 1),
    columns: new Int32Array(room),
    values: new Float64Array(room),
  };
}

export function product(a: SparseMatrix, b: SparseMatrix): SparseMatrix {
  const seen = new Int32Array(b.columnCount).fill(-1);
  let out = emptyMatrix(a.rows, b.columnCount, 2 * Math.max(a.starts[a.rows], b.starts[b.rows]) + b.columnCount);
  for (let i = 0; i < a.rows; i++) {
    if (out.starts[i] + b.columnCount > out.columns.length) {
      const larger = emptyMatrix(a.rows, b.columnCount, 2 * out.columns.length);
      for (const key of ["starts", "columns", "values"] as const) larger[key].set(out[key]);
      out = larger;
    }
    productRow(a, b, i, out, seen);
  }
  return out;
}

/** Each row i times `factor(i)`, plus `shift(i)` on the diagonal, which comes first in the row. */
export function rescaled(
  a: SparseMatrix,
  factor: (row: number) => number,
  shift: (row: number) => number = () => 0,
): SparseMatrix {
  const { rows } = a;
  const { starts, columns, values } = emptyMatrix(rows, rows, a.starts[rows] + rows);
  for (let i = 0, count = 0; i < rows; i++) {
    const scale = factor(i);
    columns[count] = i;
    values[count++] = shift(i);
    for (let n = a.starts[i]; n < a.starts[i + 1]; n++) {
      if (a.columns[n] === i) values[starts[i]] += scale * a.values[n];
      else if (a.values[n] !== 0) {
        columns[count] = a.columns[n];
        values[count++] = scale * a.values[n];
      }
    }
    starts[i + 1] = count;
  }
  return {
    rows,
    columnCount: rows,
    starts,
    columns: columns.subarray(0, starts[rows]),
    values: values.subarray(0, starts[rows]),
  };
}

/** Scales for the rows and the columns that bring the largest entry of each near 1, whatever their units (Ruiz 2001). */
export function equilibrium({ rows, starts, columns, values }: SparseMatrix): {
  left: Float64Array;
  right: Float64Array;
} {
  const [left, right] = [0, 1].map(() => new Float64Array(rows).fill(1));
  for (let pass = 0, worst = Number.POSITIVE_INFINITY; pass < 12 && worst > 2; pass++) {
    const [ofRows, ofColumns] = [0, 1].map(() => new Float64Array(rows));
    for (let i = 0; i < rows; i++) {
      for (let n = starts[i]; n < starts[i + 1]; n++) {
        const size = Math.abs(left[i] * values[n] * right[columns[n]]);
        ofRows[i] = Math.max(ofRows[i], size);
        ofColumns[columns[n]] = Math.max(ofColumns[columns[n]], size);
      }
    }
    worst = 1;
    for (let i = 0; i < rows; i++) {
      left[i] /= Math.sqrt(ofRows[i] || 1);
      right[i] /= Math.sqrt(ofColumns[i] || 1);
      worst = Math.max(worst, ofRows[i], 1 / (ofRows[i] || 1), 1 / (ofColumns[i] || 1));
    }
  }
  return { left, right };
}

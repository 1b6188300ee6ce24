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
  const result = {
    rows: columnCount,
    columnCount: rows,
    starts: new Int32Array(columnCount + 1),
    columns: new Int32Array(starts[rows]),
    values: new Float64Array(starts[rows]),
  };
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

export function product(a: SparseMatrix, b: SparseMatrix): SparseMatrix {
  const starts = new Int32Array(a.rows + 1);
  const seen = new Int32Array(b.columnCount).fill(-1);
  for (let i = 0, count = 0; i < a.rows; i++) {
    for (let n = a.starts[i]; n < a.starts[i + 1]; n++) {
      for (let m = b.starts[a.columns[n]], end = b.starts[a.columns[n] + 1]; m < end; m++) {
        if (seen[b.columns[m]] !== i) count++;
        seen[b.columns[m]] = i;
      }
    }
    starts[i + 1] = count;
  }
  const [columns, values] = [new Int32Array(starts[a.rows]), new Float64Array(starts[a.rows])];
  seen.fill(-1);
  for (let i = 0, count = 0; i < a.rows; i++) {
    for (let n = a.starts[i]; n < a.starts[i + 1]; n++) {
      for (let m = b.starts[a.columns[n]], end = b.starts[a.columns[n] + 1]; m < end; m++) {
        const j = b.columns[m];
        if (seen[j] < starts[i]) {
          seen[j] = count;
          columns[count++] = j;
        }
        values[seen[j]] += a.values[n] * b.values[m];
      }
    }
  }
  return { rows: a.rows, columnCount: b.columnCount, starts, columns, values };
}

/** Each row i times `factor(i)`, plus `shift(i)` on the diagonal, which comes first in the row. */
export function rescaled(
  a: SparseMatrix,
  factor: (row: number) => number,
  shift: (row: number) => number = () => 0,
): SparseMatrix {
  const { rows } = a;
  const [starts, columns, values] = [
    new Int32Array(rows + 1),
    new Int32Array(a.starts[rows] + rows),
    new Float64Array(a.starts[rows] + rows),
  ];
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

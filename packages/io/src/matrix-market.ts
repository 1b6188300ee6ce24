import type { LinearOperator } from "@fluxfold/solvers";

/** A sparse matrix in Matrix Market's coordinate format, or a vector in its array format. */
export function* encodeMatrixMarket(value: LinearOperator["matrix"] | Float64Array): Generator<string> {
  if (value instanceof Float64Array) {
    yield `%%MatrixMarket matrix array real general\n${value.length} 1\n`;
    for (let start = 0; start < value.length; start += 4096)
      yield `${value.subarray(start, start + 4096).join("\n")}\n`;
    return;
  }
  const { rows, columnCount, starts, columns, values } = value;
  let text = `%%MatrixMarket matrix coordinate real general\n${rows} ${columnCount} ${starts[rows]}\n`;
  for (let i = 0; i < rows; i++) {
    for (let n = starts[i]; n < starts[i + 1]; n++) text += `${i + 1} ${columns[n] + 1} ${values[n]}\n`;
    if (text.length < 65536 && i < rows - 1) continue;
    yield text;
    text = "";
  }
}

/** Lines up rows of text: the first column on the left, the others on the right. */
export function table(rows: readonly (readonly string[])[], leftColumns = 1): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => (row[column] ?? "").length)));
  const pad = (cell: string, column: number): string =>
    column < leftColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

export const scientific = (value: number | undefined): string => value?.toExponential(2) ?? "";

/** A user's text without the control characters that would steer a terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, " ");

export const count = (n: number, word: string): string => `${n} ${word}${n === 1 ? "" : "s"}`;

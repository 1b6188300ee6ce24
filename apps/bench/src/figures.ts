// What every section of the benchmark does with its measurements.

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

export const medianRatio = (a: readonly number[], b: readonly number[]): number =>
  median(a.map((value, round) => value / b[round]));

export const figure = (value: number): string =>
  value >= 100 ? value.toFixed(0) : value < 0.01 ? value.toExponential(1) : value.toPrecision(3);

export function table(header: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  const cell = (entry: string | number): string =>
    typeof entry === "string" || Number.isInteger(entry) ? String(entry) : figure(entry);
  return [header, header.map(() => "---"), ...rows].map((row) => `| ${row.map(cell).join(" | ")} |`).join("\n");
}

/** Lets the contenders take turns, so that a slow spell of the machine hits them all. Returns each one's results. */
export function inTurns<T>(rounds: number, contenders: readonly (() => T)[]): T[][] {
  const results = Array.from({ length: rounds }, () => contenders.map((contender) => contender()));
  return contenders.map((_, c) => results.map((round) => round[c]));
}

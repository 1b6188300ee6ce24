// A check's result as text.

import { short } from "@fluxfold/errors";
import { MANUFACTURED } from "./manufactured/law.js";
import type { Conformance, LawResult, Witness } from "./result.js";

const INDENT = " ".repeat(7);
/** The most numbers of one value that are printed. Of a larger one, only those of the cell are. */
const MOST_SHOWN = 200;

/** One component as a table with a row for each line of cells. The cell that is at fault has a star. */
function rowsOf(values: readonly number[], { shape, cell }: Witness): string[] {
  const entries = values.map((value, i) => short(value) + (i === cell ? "*" : " "));
  const width = Math.max(...entries.map(({ length }) => length));
  const count = shape[shape.length - 1];
  return Array.from({ length: values.length / count }, (_, row) =>
    entries
      .slice(row * count, (row + 1) * count)
      .map((entry) => entry.padStart(width + 2))
      .join("")
      .trimEnd(),
  );
}

function linesOfWitness(witness: Witness): string[] {
  const { grid, time, values, cell, place } = witness;
  const tables = Object.entries(values).flatMap(([name, components]) => {
    if (components.flat().length > MOST_SHOWN)
      return cell === undefined ? [] : [`${name} there: ${components.map((part) => short(part[cell])).join(", ")}`];
    const label = (c: number): string => (components.length > 1 ? `${name}[${c}]:` : `${name}:`);
    return components.flatMap((part, c) => [label(c), ...rowsOf(part, witness)]);
  });
  const when = time ? `, at t = ${short(time)}` : "";
  return [`grid: ${grid}${when}`, ...(place ? [`cell ${cell} at ${place}`] : []), ...tables];
}

function linesOf(result: LawResult, seed: number): string[] {
  const { law, status, defect, tolerance, counterexample, reason, note, replay, witness } = result;
  const size = `defect ${defect?.toExponential(1)}`;
  if (status === "skipped") return [`  skip ${law}: ${reason}`];
  if (status === "passed") return [`  ok   ${law}: ${size}${note ? `; ${note}` : ""}`];
  const details = [
    `smallest sample: ${counterexample}`,
    `replay with seed ${seed}${replay ? `: ${replay}` : ""}`,
    ...(note ? [note] : []),
    ...(witness ? linesOfWitness(witness) : []),
  ];
  const verdict = reason ?? `${size}, above ${Number(tolerance.toPrecision(2)).toExponential()}`;
  return [`  FAIL ${law}: ${verdict}`, ...details.map((line) => INDENT + line)];
}

/** One line for each law. For a failure also its sample, code that replays it, and its grid, cell and values. */
export function formatConformance({ subject, seed, results }: Conformance): string {
  const count = (wanted: string): string => `${results.filter(({ status }) => status === wanted).length} ${wanted}`;
  const counts = ["passed", "failed", "skipped"].map(count).join(", ");
  const isEmpty = results.every(({ status }) => status === "skipped");
  const isUnverified = results.some(({ law, status }) => law === MANUFACTURED && status === "skipped");
  const caveat = isUnverified ? "; the order of the case's own equations was not verified" : "";
  const last = counts + (isEmpty ? "; nothing was tested, so the check does not pass" : caveat);
  return [subject, ...results.flatMap((result) => linesOf(result, seed)), last].join("\n");
}

/** Throws the report unless the check passed, which fails a test in any runner. */
export function assertConforms(result: Conformance): void {
  if (!result.passed) throw new Error(formatConformance(result));
}

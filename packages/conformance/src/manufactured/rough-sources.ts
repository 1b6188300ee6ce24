// No smooth solution answers noise or a point source, so a case is verified without them.
import type { WrittenCase } from "../written-case.js";

const CALL = /(?<![\p{L}\p{N}_])(noise|point)\s*\(/u;

/** A formula with zeros in the place of those calls, which are added to `removed`. */
function withoutCalls(formula: string, removed: Set<string>): string {
  const match = CALL.exec(formula);
  if (!match) return formula;
  let end = match.index + match[0].length;
  for (let depth = 1; depth > 0 && end < formula.length; end++)
    depth += Number(formula[end] === "(") - Number(formula[end] === ")");
  removed.add(formula.slice(match.index, end));
  return `${formula.slice(0, match.index)}0${withoutCalls(formula.slice(end), removed)}`;
}

export function withoutRoughSources(written: WrittenCase, removed: Set<string>): WrittenCase {
  const isFormula = (key: string, value: unknown): value is string =>
    typeof value === "string" && !["file", "chart", "title"].includes(key);
  return JSON.parse(JSON.stringify(written), (key, value) =>
    isFormula(key, value) ? withoutCalls(value, removed) : value,
  );
}

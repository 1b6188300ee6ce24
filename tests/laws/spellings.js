// The law of equal spellings: however an equation is rewritten, its result stays the same to round-off.
import fc from "fast-check";
import { loadCase } from "fluxfold";
import { checkSpellings, formatConformance, respellings } from "fluxfold/conformance";
import { caseOf, draws } from "./grammar.js";

const CELLS = 8;

/** A draw on a small grid, for two short steps. */
export function briefCaseOf(draw) {
  const source = caseOf(draw, CELLS);
  return { ...source, time: source.time && { end: 0.001, steps: 2, stepper: source.time.stepper } };
}

async function check({ rewrites, ...draw }) {
  const loaded = await loadCase(JSON.stringify(briefCaseOf(draw)));
  const result = await checkSpellings(loaded, { rewrites });
  const [{ status }] = result.results;
  if (status === "failed") throw new Error(formatConformance(result));
  // A draw is skipped if none of its rewrites applies, or if the case itself is refused, which this then throws.
  if (status === "skipped") loaded.createSimulation({ threads: 1 }).run().dispose();
}

export const spellings = {
  draws: fc.tuple(draws, respellings()).map(([draw, rewrites]) => ({ ...draw, rewrites })),
  check,
};

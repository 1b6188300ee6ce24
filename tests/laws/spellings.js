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
  // This throws if the case itself is refused.
  loaded.createSimulation({ threads: 1 }).dispose();
  const result = await checkSpellings(loaded, { rewrites });
  // A draw to which none of its rewrites applies is skipped.
  if (result.results[0].status === "failed") throw new Error(formatConformance(result));
}

export const spellings = {
  draws: fc.tuple(draws, respellings()).map(([draw, rewrites]) => ({ ...draw, rewrites })),
  check,
};

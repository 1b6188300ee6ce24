// The law of equal spellings: however an equation is rewritten, its result stays the same to round-off.
import fc from "fast-check";
import { respell, respellings } from "fluxfold/conformance";
import { run } from "../support/runs.js";
import { caseOf, draws } from "./grammar.js";

const CELLS = 8;
/** Solves stop at a relative error of 1e-9, and so may differ by that. */
const ROUND_OFF = 1e-8;

export async function valuesOf(source, options) {
  const time = source.time && { end: 0.001, steps: 2, stepper: source.time.stepper };
  const simulation = await run({ ...source, time }, { ...options, backend: "wasm", threads: 1 });
  const names = Object.keys(source.fields);
  const values = names.map((name) => simulation.get(name).components.flatMap((component) => [...component]));
  simulation.dispose();
  return values;
}

async function check({ rewrites, ...draw }) {
  const written = caseOf(draw, CELLS);
  const { source, parameters } = respell(written, rewrites);
  const expected = await valuesOf(written);
  const spelling = Object.values(source.fields).map(({ rate, solve }) => rate ?? solve);
  const found = await valuesOf(source, { parameters }).catch((error) => {
    throw new Error(`${spelling.join("; ")}: ${error.message}`, { cause: error });
  });
  expectEqual(found, expected, spelling.join("; "));
}

export function expectEqual(found, expected, spelling) {
  for (const [f, values] of expected.entries()) {
    const size = Math.max(...values.map(Math.abs));
    const difference = Math.max(...values.map((value, i) => Math.abs(value - found[f][i])));
    if (!(difference <= ROUND_OFF * size))
      throw new Error(`${spelling}: the result changes by ${(difference / size).toPrecision(2)}`);
  }
}

export const spellings = {
  draws: fc.tuple(draws, respellings()).map(([draw, rewrites]) => ({ ...draw, rewrites })),
  check,
};

// A quick slice of the laws in tests/laws. `npm run laws` runs any number of draws, from any seed.
import fc from "fast-check";
import { expect, test } from "vitest";
import { draws, FEATURES, isWellPosed } from "../laws/grammar.js";
import { LAWS, outcomeOf } from "../laws/laws.js";

test.each([
  ["manufactured", 16],
  ["spellings", 30],
  ["models", 8],
])("the law of %s holds", async (name, numRuns) => {
  const outcomes = [];
  await fc.assert(
    fc.asyncProperty(LAWS[name].draws, async (draw) => void outcomes.push(await outcomeOf(LAWS[name], draw))),
    { numRuns, endOnFailure: true },
  );
  expect(outcomes.filter((outcome) => outcome === "held").length).toBeGreaterThan(numRuns / 2);
});

const pairsOf = (draw) =>
  Object.keys(FEATURES).flatMap((first, i, all) =>
    all.slice(i + 1).map((second) => `${first}=${draw[first]} ${second}=${draw[second]}`),
  );

test("the grammar draws every pair of features that some well-posed problem has", () => {
  const possible = new Set();
  const visit = (draw, [feature, ...rest]) => {
    if (feature) for (const value of FEATURES[feature]) visit({ ...draw, [feature]: value }, rest);
    else if (isWellPosed(draw)) for (const pair of pairsOf(draw)) possible.add(pair);
  };
  visit({}, Object.keys(FEATURES));
  // The rarest pairs come about once in 20,000 draws, so batches are drawn until none is missing.
  for (let seed = 0; seed < 20 && possible.size > 0; seed++)
    for (const pair of fc.sample(draws, { numRuns: 10_000, seed }).flatMap(pairsOf)) possible.delete(pair);
  expect([...possible]).toEqual([]);
});

// The kit's own score, which docs/conformance.md quotes.
import { readFileSync } from "node:fs";
import { assertConforms, checkChart, formatConformance } from "fluxfold/conformance";
import { expect, test } from "vitest";
import { VALID_CHARTS } from "./score/charts.js";
import { CORRECT } from "./score/correct.js";
import { PLANTED } from "./score/planted.js";

test.each(Object.entries(PLANTED))("a bug is caught: %s", (_, check) => {
  const result = check();
  const failure = result.results.find(({ status }) => status === "failed");
  // An error in the operator's own code would fail the law too, and prove nothing.
  expect(failure?.defect, formatConformance(result)).toBeGreaterThan(failure?.tolerance ?? 0);
  expect(failure.witness.grid).toContain("createGrid");
});

test.each(Object.entries(CORRECT))("a correct operator passes: %s", (_, check) => assertConforms(check()));

test.each(Object.entries(VALID_CHARTS))("a valid chart passes: %s", (_, chart) =>
  assertConforms(checkChart(chart, { effort: 0.3 })),
);

test("the manual gives this score", () => {
  const manual = readFileSync(new URL("../../../docs/conformance.md", import.meta.url), "utf8");
  const [bugs, operators, charts] = [PLANTED, CORRECT, VALID_CHARTS].map((set) => Object.keys(set).length);
  for (const words of [
    `${bugs} planted bugs`,
    `All ${bugs} are`,
    `${operators} correct operators`,
    `${charts} hard charts`,
  ])
    expect(manual).toContain(words);
  expect(Math.min(bugs, operators)).toBeGreaterThanOrEqual(40);
});

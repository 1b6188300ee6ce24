import { expect, test } from "vitest";
import { line } from "../../../tests/support/helpers.js";
import { report, run } from "../../../tests/support/runs.js";

const heat = (field, more) => ({
  grid: line(16),
  fields: { c: { initial: "x", rate: "laplace(c)", boundary: "no-flux", ...field } },
  time: { steps: 2 },
  ...more,
});

test.each([
  ["unknown-name", heat({ rate: "laplace(d)" })],
  ["wrong-rank", heat({ rate: "grad(c)" })],
  ["wrong-count", heat({ rate: "-transport(c, [1, 2])" })],
  ["missing-condition", heat({ boundary: undefined })],
  ["unsupported-combination", heat({}, { scheme: { order: 4, form: "pointwise" } })],
  ["no-solution", heat({ rate: undefined, solve: "laplace(c) = 1" }, { time: undefined })],
  ["breakdown", heat({}, { time: { steps: 400, dt: 1 } })],
])("an error has the code %s", async (code, source) => {
  await expect(run(source)).rejects.toMatchObject({ severity: "error", code });
});

test.each([
  ["unstable-step", "warning", heat({}, { time: { steps: 1, dt: 1 } })],
  ["not-stepped", "warning", heat({}, { time: undefined })],
  ["unfixed-inflow", "warning", heat({ rate: "-transport(c, [1])", boundary: "extrapolate" })],
  ["merge-has-no-effect", "hint", heat({}, { scheme: { merge: true } })],
])("the report has %s beside its words", async (code, severity, source) => {
  const { diagnostics, warnings, hints = [] } = await report(source);
  expect(diagnostics).toMatchObject([{ code, severity, message: [...warnings, ...hints][0] }]);
});

test("extrapolate draws no warning where the flow leaves", async () => {
  const { warnings } = await report(
    heat({ rate: "-transport(c, [1])", boundary: { "x-": { value: 0 }, "x+": "extrapolate" } }),
  );
  expect(warnings).toEqual([]);
});

test("the ranks of many fields that start at 0 follow from each other", async () => {
  const chain = Array.from({ length: 8 }, (_, n) => [`u${n + 1}`, { initial: 0, rate: `u${n}` }]);
  const fields = {
    ...Object.fromEntries(chain.toReversed()),
    u0: { initial: 0, rate: "grad(x)" },
    S: { initial: 0, rate: "outer(u8, u1)" },
  };
  const simulation = await run({ grid: line(4), fields, time: { steps: 0 } });
  expect(simulation.names.map((name) => simulation.get(name).rank)).toEqual([...Array(9).fill(1), 2]);
});

test("a parameter inside a velocity, a source and a condition equals its number, also once it is set", async () => {
  const source = (k) => ({
    constants: { k },
    ...heat(
      { rate: "laplace(c) - transport(c, [sin(k*x)]) + exp(-(k*40*(x - 0.3))^2)*cos(k*t)", boundary: { value: "k*x" } },
      { time: { end: 0.01 } },
    ),
  });
  const steered = await run(source(2), { parameters: ["k"] });
  steered.set("k", 3).restart().run();
  const [found, expected] = [steered, await run(source(3))].map((simulation) => simulation.get("c").components[0]);
  for (const [cell, value] of found.entries()) expect(value).toBeCloseTo(expected[cell], 12);
});

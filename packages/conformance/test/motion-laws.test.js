import { createRuntime, div, laplace, motion, rate, scalar } from "fluxfold";
import { assertConforms, checkChart, checkConservation } from "fluxfold/conformance";
import { expect, test } from "vitest";

const rod = (embedding) => ({ coordinates: ["s"], embedding: [embedding], sample: { s: [0, 1] } });

test.each(["1e9*t", "max(t - 5, 0)"])("a faint error in the cells' growth is caught where they grow by %s", (time) => {
  const sound = createRuntime();
  const withError = ({ field, term }) => rate(field, term.plus(field.times(div(motion(field.grid))).times(1e-8)));
  const runtime = Object.assign(Object.create(sound), {
    createSimulation: (problem) => sound.createSimulation({ ...problem, equations: problem.equations.map(withError) }),
  });
  const chart = rod(`s*(1 + ${time})`);
  const options = { effort: 0.5, only: "as the chart moves, a scalar that is uniform" };
  assertConforms(checkChart(chart, options));
  expect(checkChart(chart, { ...options, runtime }).results[0].status).toBe("failed");
});

test("a combination that is refused by name is skipped", () => {
  const [result] = checkChart(rod("s*(1 + t)"), {
    axes: { s: { range: [0, 1], periodic: true } },
    only: "as the chart moves, a scalar that is uniform",
  }).results;
  expect(result).toMatchObject({ status: "skipped", reason: expect.stringContaining("differs between ends") });
});

test("an operator is checked on a later shape than the first, and a failure names that time", () => {
  const chart = rod("s + t*s^2");
  assertConforms(checkConservation({ chart, rate: (c) => laplace(c), effort: 0.3 }));
  // The factor is 1 at t = 0.
  const wrong = (c, { grid }) => laplace(c).times(scalar(grid, "x/s"));
  const [{ status, witness }] = checkConservation({ chart, rate: wrong, effort: 0.3 }).results;
  expect(status).toBe("failed");
  expect(witness.grid).toMatch(/time: 0\.0\d/);
});

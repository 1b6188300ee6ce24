import { createGrid, div, grad, laplace, scalar } from "fluxfold";
import { checkAdjoint, checkChart, checkDissipation } from "fluxfold/conformance";
import { describe, expect, test } from "vitest";
import { run } from "../../../tests/support/helpers.js";

const failed = ({ results }) => results.filter(({ status }) => status === "failed").map(({ law }) => law);
const onLine = { chart: "cartesian", axes: { x: { range: [0, 1] } }, effort: 0.3 };

describe("a user's operator", () => {
  test.each([
    ["a diffusion", (c) => laplace(c), true],
    ["a factor outside the divergence", (c, { grid }) => laplace(c).times(scalar(grid, "1 + x/1000")), false],
    ["a growth that only the longest wave shows", (c) => laplace(c).plus(c.times(11)), false],
  ])("is judged for dissipation: %s", (_, apply, passes) =>
    expect(checkDissipation({ ...onLine, apply }).passed).toBe(passes),
  );

  test("is judged for adjointness, with its conditions", () => {
    const passes = (boundary) =>
      checkAdjoint({ ...onLine, first: { apply: grad, boundary }, second: { rank: 1, apply: div } }).passed;
    expect(["outflow", { value: 0 }].map(passes)).toEqual([true, false]);
  });

  test("may be plain arrays, whose shape is checked", () => {
    const decay = (c) => [c.components[0].map((value) => -value)];
    const shift = (c) => [c.components[0].map((value, i, all) => all.at(i - 1) - value)];
    expect([decay, shift].map((apply) => checkDissipation({ ...onLine, apply }).passed)).toEqual([true, false]);
    expect(JSON.stringify(checkDissipation({ ...onLine, apply: () => [[1]] }))).toContain("must be a scalar");
  });
});

test("the chart's energy laws fail on closures that keep no energy, as those of order 4", () => {
  const ofOrder4 = (options) => createGrid({ ...options, axes: { x: { range: [0, 1], cells: 8 } }, order: 4 });
  expect(failed(checkChart("cartesian", { ...onLine, createGrid: ofOrder4, only: "adjoint" }))).toEqual(
    expect.arrayContaining([
      "grad of a scalar is the negative adjoint of div",
      "the elastic operator is self-adjoint and not positive",
    ]),
  );
});

test.each([
  ["the chart is not torn", ["s + (s > 0.51)", "w"], { s: [0, 1], w: [0, 1] }],
  ["the chart covers no place twice", ["exp(w)*cos(s^2)", "exp(w)*sin(s^2)"], { s: [1, 3.5], w: [0, 1] }],
])('"%s" can fail', (law, embedding, sample) => {
  expect(failed(checkChart({ coordinates: ["s", "w"], embedding, sample }, { only: law }))).toEqual([law]);
  expect(failed(checkChart("polar", { only: law }))).toEqual([]);
});

test("a chart that covers the plane twice needs no join in a region that it covers once", async () => {
  const chart = { coordinates: ["sigma", "tau"], embedding: ["sigma*tau", "(tau^2 - sigma^2)/2"] };
  const axes = { sigma: { range: [0.5, 1.5], cells: 4 }, tau: { range: [-1, 1], cells: 4 } };
  const fields = { c: { initial: 1, rate: "laplace(c)" } };
  const refusal = await run({ grid: { chart, axes }, fields, time: { steps: 1 } }).catch((error) => error.message);
  expect(refusal).toContain("needs a boundary condition");
  expect(refusal).not.toContain("join");
});

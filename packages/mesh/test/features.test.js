// Geometry and data are not judged by a few points.
import { createGrid, scalarField } from "fluxfold";
import { describe, expect, test } from "vitest";
import { line, report, run, square } from "../../../tests/support/helpers.js";

const rings = { chart: "polar", axes: { r: { range: [0, 1], cells: 8 }, phi: "symmetric" } };
const heated = (grid, source, more) => ({
  grid,
  fields: { c: { initial: 0, rate: source } },
  boundary: "no-flux",
  time: { end: 1 },
  ...more,
});

describe("a symmetric axis", () => {
  test.each([
    "1 + 1e-6*x",
    "(t > 7.3)*(t < 7.4)*x",
    "1 + exp(-((x - 0.5)^2 + (y - 0.3)^2)/1e-8)",
    "1 + (abs(phi - 2) < 1e-4)",
  ])("refuses %s", (source) => expect(run(heated(rings, source))).rejects.toThrow("breaks the grid's symmetry"));

  test.each(["x^2 + y^2 < 0.25", "max(abs(x), abs(y)) < 5"])("takes %s", (source) => run(heated(rings, source)));

  test("is refused where the metric has a small bump", () => {
    const chart = { coordinates: ["a", "b"], metric: [1, "1 + exp(-((a - 0.3)^2 + (b - 0.2)^2)/1e-4)"] };
    expect(() => createGrid({ chart, axes: { a: { range: [0, 1], cells: 8 }, b: "symmetric" } })).toThrow(
      "cannot be symmetric",
    );
  });
});

test("a small bump in a metric adds its area", () => {
  const chart = { coordinates: ["a", "b"], metric: [1, "(1 + exp(-((a - 0.3)^2 + (b - 0.6)^2)/0.02^2))^2"] };
  const grid = createGrid({ chart, cells: 32, axes: { a: { range: [0, 1] }, b: { range: [0, 1] } } });
  expect((scalarField(grid, 1).integral() - 1) / (Math.PI * 0.02 ** 2)).toBeCloseTo(1, 3);
});

test.each([
  [{ metric: [1, "s^2"] }, "2*pi", true],
  [{ metric: [1, "(s*pi/180)^2"] }, 360, true],
  [{ embedding: ["s*cos(2*pi*w)", "s*sin(2*pi*w)"] }, 1, true],
  [{ metric: [1, "s^2"] }, 6, false],
])("whether an angle of %j up to %s closes is %s", (formulas, end, closes) => {
  const axes = { s: { range: [0.5, 1], cells: 4 }, w: { range: [0, end], cells: 8 } };
  expect(createGrid({ chart: { coordinates: ["s", "w"], ...formulas }, axes }).axes[1].periodic).toBe(closes);
});

test("a Moebius strip is refused", () => {
  const embedding = ["(2 + w*cos(s/2))*cos(s)", "(2 + w*cos(s/2))*sin(s)", "w*sin(s/2)"];
  const axes = { s: { range: ["-pi", "pi"], cells: 8, periodic: true }, w: { range: [-0.5, 0.5], cells: 4 } };
  expect(() => createGrid({ chart: { coordinates: ["s", "w"], embedding }, axes })).toThrow(
    "joins: [{from: s+, to: s-",
  );
});

describe("what is narrower than a cell", () => {
  const spike = (place) => `exp(-((${place})/0.003)^2)/(0.003*sqrt(pi))`;
  const diffusing = (c) => ({ fields: { c: { initial: 1, rate: "laplace(c)", ...c } }, time: { end: 0.01 } });

  test.each([
    [spike("x - 0.5"), line(20)],
    [spike("x - 0.525"), line(20)],
    [`2*t*${spike("x - 0.5")}`, line(20)],
    ["100*(abs(x - 0.5) < 0.005)", line(20)],
    ["exp(-r^2/1e-6)/(pi*1e-6)", rings],
  ])("has its strength as the source %s", async (source, grid) => {
    const { fields, warnings } = await report(heated(grid, source));
    expect(fields.c.integral).toBeCloseTo(1, 3);
    expect(warnings).toEqual([]);
  });

  test.each([
    ["a source that enters late", heated(line(20), spike("x + 3 - 4*t"))],
    ["an initial value", heated(line(20), 0, diffusing({ initial: spike("x - 0.5") }))],
    ["a steep potential", heated(line(20), 0, diffusing({ rate: "div(grad(c) + c*grad(tanh((x - 0.51)/1e-3)))" }))],
    ["a flux on a side", heated(square(8), 0, diffusing({ boundary: { "x-": { derivative: spike("y - 0.5") } } }))],
  ])("draws a warning as %s", async (_, source) =>
    expect((await report(source)).warnings).toEqual([expect.stringMatching(/do not resolve .* use more cells/)]),
  );

  test.each(["1*(x < t)", "1*(abs(x - 0.2 - t/2) < 0.07)", "exp(-((x - t)/0.1)^2)"])(
    "is not seen in %s",
    async (source) => expect((await report(heated(line(20), source))).warnings).toEqual([]),
  );
});

test("a jump under an exact derivative draws a warning, and a kink does not", async () => {
  const warningsOf = async (V) => (await report(heated(line(8), `laplace(c) + grad(${V}).x`))).warnings;
  expect(await warningsOf("1*(x > 0.51)")).toEqual([expect.stringContaining("has a jump at x = 0.51")]);
  expect(await warningsOf("abs(x - 0.51)")).toEqual([]);
});

test("a pole is taken at the centres, where r solves Bessel's equation to round-off", async () => {
  const u = { exact: "r", solve: "laplace(u) - (1/r^2)*u = 0" };
  const { fields, warnings } = await report({ grid: rings, fields: { u }, boundary: "exact" });
  expect(fields.u.error.linf).toBeLessThan(1e-13);
  expect(warnings).toEqual([]);
});

test("a jump that the cells resolve is the same in a rate as in an initial value", async () => {
  const fields = { h: { initial: "k", exact: "k", rate: "k - h" } };
  const result = await report({ grid: line(16), given: { k: "where(x < 0.34, 1, 10)" }, fields, time: { end: 1 } });
  expect(result.fields.h.error.linf).toBe(0);
});

// Charts that move: the geometric conservation law, the meaning of a rate, and what is refused.
import { createChart, createGrid, laplace, motion, rate, scalarField, simulate, transport } from "fluxfold";
import { describe, expect, test } from "vitest";
import { expectClose, report, run } from "../../../tests/support/helpers.js";
import { growingRod } from "../../../tests/support/moving.js";

const DIFFUSING = { initial: 1, rate: "laplace(c)", boundary: "no-flux" };

describe("a chart that moves", () => {
  test("has the geometry of each time", () => {
    const chart = createChart("sphere", { radius: "1 + t" });
    expect(chart.moves).toBe(true);
    expectClose(chart.at(2).curvature([1, 0]).scalar, 2 / 9);
    const grid = createGrid({ chart, cells: 4 });
    expectClose(
      grid.at(2).volumes.reduce((a, b) => a + b),
      36 * Math.PI,
      1e-12,
    );
  });

  test("keeps each cell's amount under transport(c, motion), and a run's fields know their time", () => {
    const grid = createGrid(growingRod(8));
    const c = scalarField(grid, "1 + s", { boundary: "no-flux" });
    const last = simulate({
      equations: [rate(c, transport(c, motion(grid)).negated())],
      time: { end: 3, steps: 2 },
    }).get(c);
    expectClose(last.integral(), 1.5);
    expectClose(last.at({ cartesian: [2] }), 1.5 / 4);
    expectClose(last.mean(), 1.5 / 4);
  });

  test("keeps a uniform field where a step passes over a kink of the motion", async () => {
    const c = { exact: 1, rate: "0.001*laplace(c)", boundary: "exact" };
    const { fields } = await report({
      grid: growingRod(8, "1 + min(t, 0.333)"),
      fields: { c },
      time: { end: 1, steps: 20 },
    });
    expect(fields.c.error.linf).toBeLessThan(1e-14);
  });

  test("ends a run at a test of its present volume, before it collapses", async () => {
    const c = { initial: 1, rate: "-transport(c, motion)" };
    const { time } = await report({
      grid: growingRod(4, "1 - t"),
      fields: { c },
      time: { end: 2, until: "mean(c) > 10" },
    });
    expectClose(time, 0.9, 1e-9);
  });

  test("hints that nothing thins a field where space stretches, unless it is transported", async () => {
    const grid = { chart: { coordinates: ["s"], metric: ["(1 + t)^2"] }, axes: { s: { range: [0, 1], cells: 4 } } };
    const codesOf = async (own) =>
      (await report({ grid, fields: { c: { ...DIFFUSING, rate: own } }, time: { steps: 1 } })).diagnostics.map(
        ({ code }) => code,
      );
    expect(await codesOf("laplace(c)")).toEqual(["nothing-thins"]);
    expect(await codesOf("laplace(c) - transport(c, motion)")).toEqual([]);
  });

  test("leaves a user's own t and motion as they were", async () => {
    const chart = { coordinates: ["s"], parameters: { t: 2 }, embedding: ["t*s"] };
    const grid = { chart, axes: { s: { range: [0, 1], cells: 2 } } };
    const { fields } = await report({
      grid,
      constants: { motion: 3 },
      derived: { total: { value: "integral(motion)" } },
    });
    expectClose(fields.total.max, 6);
  });
});

describe("what a chart that moves refuses", () => {
  const rod = growingRod(8);
  const periodic = { ...rod, axes: { s: { ...rod.axes.s, periodic: true } } };
  const neck = {
    chart: { coordinates: ["h", "phi"], let: { r: "1 - t*exp(-4*h^2)" }, embedding: ["r*cos(phi)", "r*sin(phi)", "h"] },
    axes: { h: { range: [-1, 1], cells: 4 }, phi: "symmetric" },
  };
  test.each([
    ["a fold", { grid: growingRod(8, "1 + t*sin(2*pi*s)/s") }, /folds or collapses at t = 0.1592, at s = 0.5/],
    ["a neck that pinches off", { grid: neck, time: { end: 1.5 } }, /folds or collapses at t = 1, at h = /],
    [
      "a collapse that until does not forestall",
      { grid: growingRod(2, "1 - t"), time: { end: 2, until: "mean(c) < 0" } },
      /collapses at t = 1,/,
    ],
    ["a jump", { grid: growingRod(8, "1 + (t > 0.5)") }, /jumps at t = 0.5/],
    [
      "a period that grows",
      { grid: periodic, fields: { c: { initial: 1, rate: "laplace(c)" } } },
      /write the stretching as a metric/,
    ],
    ["order 4", { scheme: { order: 4 }, grid: growingRod(16) }, /order 4 cannot be kept on a chart that moves/],
    ["a mask", { grid: { ...rod, without: { gap: "s < 0.2" } } }, /cannot have cells that are left out/],
    ["the pointwise form", { scheme: { form: "pointwise" } }, /pointwise form does not work on a chart that moves/],
    ["modes", { modes: { count: 1 } }, /has no modes/],
    ["a point source", { fields: { c: { ...DIFFUSING, rate: "point(0.5)" } } }, /would not follow a chart that moves/],
    ["a probe in space", { derived: { p: { value: "at(c, [0.5])" } } }, /would not follow a chart that moves/],
    ["new space without a condition", { fields: { c: { initial: 1, rate: "-c" } } }, /s\+, which moves through space/],
  ])("%s", async (_, changes, message) => {
    await expect(run({ grid: rod, fields: { c: DIFFUSING }, time: { end: 1 }, ...changes })).rejects.toThrow(message);
  });

  test("a run that starts at another time than its grid", () => {
    const c = scalarField(createGrid(rod), 1, { boundary: "no-flux" });
    expect(() => simulate({ equations: [rate(c, laplace(c))], time: { start: 1, end: 2 } })).toThrow(
      /give createGrid that time/,
    );
  });
});

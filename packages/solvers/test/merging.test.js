import { describe, expect, test } from "vitest";
import { expectClose, report, run, square, worstResidual } from "../../../tests/support/helpers.js";
import { disc, merged, wholeBall } from "../../../tests/support/thin-cells.js";

const SPOT = "(x + 0.2)^2 + (y + 0.1)^2 < 0.09";

const blown = (grid, field, more = {}) => ({
  grid,
  given: { v: { cartesian: [1, 0.3, 0.5].slice(0, Object.keys(grid.axes).length) }, spot: SPOT },
  fields: { q: { rate: "-transport(q, v)", ...field } },
  boundary: { value: 0 },
  time: { end: 0.5 },
  ...more,
});

const heated = (grid, more = {}) => ({
  grid,
  fields: { c: { initial: "x", rate: "laplace(c)" } },
  boundary: "no-flux",
  time: { steps: 1 },
  ...more,
});

describe("the step", () => {
  test.each([
    ["a wind", (n) => blown(disc(n), { initial: "x" }, { time: { steps: 1 } }), 2],
    ["diffusion", (n) => heated(disc(n)), 4],
    ["diffusion in a ball", (n) => heated(wholeBall(n / 2)), 4],
  ])("of %s shrinks with the cells as it does in a box", async (_, source, factor) => {
    const [coarse, fine] = [await run(merged(source(8))), await run(merged(source(16)))];
    expect(coarse.time / fine.time).toBeLessThan(1.15 * factor);
  });

  test("of diffusion on a disc is at least half of that on a square", async () => {
    const [round, box] = [await run(merged(heated(disc(16)))), await run(heated(square(16)))];
    expect(round.time).toBeGreaterThan(box.time / 2);
  });
});

describe("bounds", () => {
  test.each([
    ["a disc with a prime number of cells round it", disc(12, 47)],
    ["a ball", wholeBall(5)],
  ])("a jump crosses the origin of %s within them", async (_, grid) => {
    const found = await report(merged(blown(grid, { initial: "spot" })));
    expect(found.fields.q.min).toBeGreaterThanOrEqual(0);
    expect(found.fields.q.max).toBeLessThanOrEqual(1 + 1e-14);
    expect(worstResidual(found)).toBeLessThan(1e-14);
  });

  test("keep holds a range under centred fluxes", async () => {
    const source = blown(disc(12), { initial: "spot", keep: { range: [0, 1] } });
    const found = await report(merged({ ...source, scheme: { reconstruction: "centered" } }));
    expect(found.fields.q.min).toBeGreaterThanOrEqual(0);
    expect(found.fields.q.max).toBeLessThanOrEqual(1);
    expect(found.warnings).toEqual([]);
    expect(worstResidual(found)).toBeLessThan(1e-14);
  });

  test("keep holds a singular tensor positive", async () => {
    const initial = "spot*outer(n, n)";
    const source = blown(disc(8), { initial, keep: "positive" }, { derived: { least: { value: "eigmin(q)" } } });
    const found = await report(
      merged({ ...source, given: { ...source.given, n: { cartesian: ["cos(5*y)", "sin(5*y)"] } } }),
    );
    expect(found.fields.least.min).toBeGreaterThan(-1e-15);
    expect(worstResidual(found)).toBeLessThan(1e-14);
  });
});

test("a uniform tensor and an axisymmetric one are left as they are", async () => {
  const fields = {
    uniform: {
      exact: {
        cartesian: [
          [1, 2],
          [3, 4],
        ],
      },
      rate: 0,
    },
    swirl: { exact: ["r^2", "sin(3*r)"], rate: 0 },
  };
  const found = await report(merged({ grid: disc(8, 30), fields, time: { steps: 2, dt: 1 } }));
  expectClose([found.fields.uniform.error.linf, found.fields.swirl.error.linf], [0, 0], 1e-14);
});

test("a field that is set is merged, and keeps its total", async () => {
  const simulation = await run(merged(heated(disc(8))));
  const [values] = simulation.set("c", "cos(phi)^2").get("c").components;
  expectClose(values.subarray(0, 32), Array(32).fill(0.5));
  expectClose(simulation.get("c").integral(), Math.PI / 2);
});

describe("the hint", () => {
  const wind = blown(disc(18), { initial: "spot" });

  test("says that merging would pay, and is no warning", async () => {
    const { hints, warnings, steps } = await report(wind);
    expect(hints).toEqual([expect.stringContaining("merge: true")]);
    expect(warnings).toEqual([]);
    const found = await report(merged(wind));
    expect(found.hints).toBeUndefined();
    expect(found.steps).toBeLessThan(steps / 2);
  });

  test("is not given for a rigid rotation, which the thin cells do not slow", async () => {
    const found = await report({ ...wind, given: { spot: SPOT, v: [0, "r"] }, time: { end: 50 } });
    expect(found.steps).toBeGreaterThan(300);
    expect(found.hints).toBeUndefined();
  });

  test("says when there is nothing to merge", async () => {
    expect((await report(merged(heated(square(4))))).hints).toEqual([
      expect.stringContaining("no cells round an axis"),
    ]);
  });
});

test.each([
  ["derivatives in laplace(laplace(c))", { fields: { c: { initial: "x", rate: "-laplace(laplace(c))" } } }],
  ["derivatives in a function of grad(c)", { fields: { c: { initial: "x", rate: "-norm(grad(c))" } } }],
  ["nothing damps the waves", { fields: { c: { initial: "x", rate: "w" }, w: { initial: 0, rate: "laplace(c)" } } }],
  ["needs a given dt", { time: { end: 1, stepper: "imex" } }],
  ["pointwise form", { scheme: { form: "pointwise" }, boundary: { value: 0 } }],
  [
    "the constraint that p keeps",
    {
      fields: { u: { initial: [0, "r"], rate: "laplace(u) - grad(p)" }, p: { solve: "div(u) = 0" } },
      boundary: { value: 0 },
    },
  ],
])("merging is refused with its place: %s", async (words, changes) => {
  const message = await run(merged(heated(disc(4), changes))).catch((error) => error.message);
  expect(message).toContain("scheme.merge");
  expect(message).toContain(words);
});

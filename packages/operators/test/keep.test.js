import { Reader } from "@fluxfold/forms";
import { createGrid, createRuntime, laplace, rate, scalarField, simulate, tensorField, vectorField } from "fluxfold";
import { describe, expect, test } from "vitest";
import { expectClose, line, report, ring, run, square, warped, worstResidual } from "../../../tests/support/helpers.js";
import { Lowering } from "../src/index.js";

const UNIT = { range: [0, 1] };
const PERIODIC = { periodic: true };
const BOX = "abs(mod(x - t, 1) - 0.5) < 0.2";

const withoutKeep = (source) => ({
  ...source,
  fields: Object.fromEntries(Object.entries(source.fields).map(([name, { keep, ...rest }]) => [name, rest])),
});

/** The reports of a case, and of the same without `keep`. */
const bothWays = async (source) => ({ kept: await report(source), plain: await report(withoutKeep(source)) });

/** A scalar `c` stays in [0, 1] without a word, where it would not by itself. */
async function expectHeld(source) {
  const { kept, plain } = await bothWays(source);
  expect(Math.max(-plain.fields.c.min, plain.fields.c.max - 1)).toBeGreaterThan(1e-6);
  expect(kept.fields.c.min).toBeGreaterThanOrEqual(0);
  expect(kept.fields.c.max).toBeLessThanOrEqual(1 + 1e-14);
  expect(kept.warnings).toEqual([]);
  expect(worstResidual(kept)).toBeLessThan(1e-14);
  return { kept, plain };
}

describe("a scalar", () => {
  test.each([
    ["-transport(c, [1])", { reconstruction: "centered" }],
    ["-transport(c, [1])", { reconstruction: "lax-wendroff" }],
    ["-advect(c, [1])", { reconstruction: "centered" }],
    ["div(c*[-1])", {}],
    ["-div(c*[1])", { order: 4 }],
    ["-transport(c, [1])", { order: 4, reconstruction: "centered" }],
  ])("keeps its range and its total, and gains accuracy, under %s with %j", async (change, scheme) => {
    const c = { exact: BOX, rate: change, keep: UNIT };
    const { kept, plain } = await expectHeld({ grid: line(64, PERIODIC), fields: { c }, scheme, time: { end: 1 } });
    expect(kept.fields.c.integral).toBeCloseTo(26 / 64, 14);
    expect(kept.fields.c.error.l1).toBeLessThan(plain.fields.c.error.l1);
  });

  test.each([
    ["a slope that is written out", "-dot([1], grad(c))", BOX, 0.2],
    ["a centred flux that is not linear", "-div([c^2/2])", BOX, 0.2],
    ["a drift that gathers it faster than it diffuses", "div(0.01*grad(c) + c*(1 - c)*[9*sin(2*pi*x)])", "0.4", 0.2],
    ["a film that spreads over dry ground", "-div(c^2*grad(laplace(c)))", "max(0, 1 - 30*(x - 0.5)^2)", 2e-4],
  ])("keeps its range under %s", async (_, change, initial, end) => {
    await expectHeld({ grid: line(32, PERIODIC), fields: { c: { initial, rate: change, keep: UNIT } }, time: { end } });
  });

  test("keeps its heat under conduction along slanted lines, with a capacity that varies", async () => {
    const { kept, plain } = await expectHeld({
      grid: square(12),
      given: { b: [0.8, -0.6] },
      fields: { c: { initial: "hypot(x - 0.5, y - 0.2) < 0.3", rate: "div(b*dot(b, grad(c)))/(1 + x)", keep: UNIT } },
      derived: { heat: { value: "(1 + x)*c" } },
      boundary: "no-flux",
      time: { end: 0.01 },
    });
    expect(kept.fields.heat.integral).toBeCloseTo(plain.fields.heat.integral, 14);
  });

  test("keeps its range and its total through both poles", async () => {
    const { kept, plain } = await expectHeld({
      grid: { chart: "sphere", axes: { theta: { cells: 8 }, phi: { cells: 12 } } },
      given: { v: { cartesian: ["z", 0, "-x"] } },
      fields: { c: { initial: "x > 0.3", rate: "-transport(c, v)", keep: UNIT } },
      scheme: { reconstruction: "centered" },
      time: { end: 1 },
    });
    expect(kept.fields.c.integral).toBeCloseTo(plain.fields.c.integral, 13);
  });

  test("that only reacts needs no boundary condition", async () => {
    const c = { exact: "1/(1 + (1/x - 1)*exp(-t))", rate: "c*(1 - c)", keep: UNIT };
    const { fields, warnings } = await report({ grid: line(8), fields: { c }, time: { end: 1 } });
    expect(fields.c.error.linf).toBeLessThan(1e-7);
    expect(warnings).toEqual([]);
  });

  test("that the equation drives out is not clipped, and the run says when and where", async () => {
    const c = { exact: "1 + cos(pi*x)*exp(-pi^2*t) - 10*t", rate: "laplace(c) - 10", keep: "positive" };
    const { kept, plain } = await bothWays({ grid: line(32), fields: { c }, boundary: "no-flux", time: { end: 0.2 } });
    expect(kept.warnings).toEqual([expect.stringMatching(/^c is below 0 at t = 0\.00\d+, near x = 0\.9844/)]);
    expect(kept.fields.c.error.l2).toBeLessThan(1.05 * plain.fields.c.error.l2);
  });

  test.each([{ value: -1 }, { derivative: -1 }, { inflow: -1 }])("is not held up against %j", async (boundary) => {
    const c = { initial: 0, rate: "laplace(c)", keep: "positive" };
    const { kept, plain } = await bothWays({ grid: line(16), fields: { c }, boundary, time: { end: 0.05 } });
    expect(kept.warnings).toEqual([expect.stringContaining("c is below 0")]);
    expect(kept.fields.c.integral / plain.fields.c.integral).toBeCloseTo(1, 3);
  });

  test("under a stepper that cannot limit runs while it stays inside, and stops if it does not", async () => {
    const source = (change, stepper) => ({
      grid: line(16, PERIODIC),
      fields: { c: { initial: BOX, rate: change, keep: UNIT } },
      time: { end: 0.1, steps: 10, stepper },
    });
    expect((await report(source("laplace(c)", "backward-euler"))).fields.c.min).toBeGreaterThan(0);
    await expect(run(source("-div(c*[1])", "adaptive"))).rejects.toThrow(/c is below 0 at .*adaptive cannot limit/);
  });
});

describe("a tensor", () => {
  const derived = { least: { value: "eigmin(C)" } };

  test("far from its bounds has the values that it would have anyway", async () => {
    const source = {
      grid: warped(8, true),
      given: { e: { cartesian: ["cos(2*pi*x)", "sin(2*pi*y)"] } },
      fields: { C: { initial: "5*metric + outer(e, e)", rate: "0.1*laplace(C) - transport(C, e)", keep: "positive" } },
      time: { steps: 3, dt: 1e-3, stepper: "ssp-rk3" },
    };
    const [kept, plain] = [await run(source), await run(withoutKeep(source))];
    for (const [c, values] of kept.get("C").components.entries()) expectClose(values, plain.get("C").components[c]);
  });

  test.each([
    ["positive", "outer(n, n)", 0],
    [["traceless", { range: [-0.5, 0.5] }], "outer(n, n) - metric/2", -0.5],
  ])("that is kept %j turns on its bound, at second order in time", async (keep, exact, bound) => {
    const errorWith = async (steps) => {
      const { fields, warnings } = await report({
        grid: { chart: "polar", axes: { r: { range: [0.5, 1], cells: 4 }, phi: "symmetric" } },
        given: { n: ["cos(t)", "-sin(t)"] },
        fields: { C: { exact, rate: "-transport(C, [0, r])", keep } },
        derived,
        boundary: "no-flux",
        time: { end: 1, steps, stepper: "ssp-rk3" },
      });
      expect(fields.least.min).toBeGreaterThanOrEqual(bound);
      expect(warnings).toEqual([]);
      return fields.C.error.l2;
    };
    expect(Math.log2((await errorWith(50)) / (await errorWith(100)))).toBeGreaterThan(1.9);
  });

  test("stays positive where a multiple of it diffuses on a skewed grid", async () => {
    const { kept, plain } = await bothWays({
      grid: warped(8),
      fields: { C: { initial: "(a < 0.5)*outer([a, b], [a, b])", rate: "laplace(2*C)", keep: "positive" } },
      derived,
      boundary: "no-flux",
      time: { steps: 3 },
    });
    expect(plain.fields.least.min).toBeLessThan(-1e-6);
    expect(kept.fields.least.min).toBeGreaterThan(-1e-13);
    expect(worstResidual(kept)).toBeLessThan(1e-14);
  });

  test("that is singular diffuses into empty cells as it would anyway", async () => {
    const C = { initial: "(x < 0.3)*outer([cos(9*x), sin(9*x)], [cos(9*x), sin(9*x)])", rate: "laplace(C)" };
    const source = { grid: square(8), fields: { C: { ...C, keep: "positive" } }, boundary: "no-flux" };
    const time = { steps: 10, dt: 3e-3 };
    const [kept, plain] = [await run({ ...source, time }), await run(withoutKeep({ ...source, time }))];
    for (const [c, values] of kept.get("C").components.entries()) expectClose(values, plain.get("C").components[c]);
  });

  test("whose zero eigenvalue needs no help is carried as sharply as without keep", async () => {
    const { kept, plain } = await bothWays({
      grid: ring(6, 32),
      given: { n: { cartesian: [1, 2] } },
      fields: {
        C: { exact: "(2 + x*cos(t) + y*sin(t))*outer(n, n)", rate: "-transport(C, [0, r])", keep: "positive" },
      },
      boundary: "no-flux",
      time: { end: 1, stepper: "ssp-rk3" },
    });
    expect(kept.fields.C.error.l2 / plain.fields.C.error.l2).toBeCloseTo(1, 3);
  });

  test.each([
    ["positive", { initial: "outer([1, 0], [1, 0])", rate: "-C - 0.001*metric" }, "C has an eigenvalue below 0"],
    ["symmetric", { initial: "metric", rate: "dot(outer([1, 0], [0, 1]), C)" }, "the rate of C is not symmetric"],
    ["traceless", { initial: "outer([1, 0], [0, 1])", rate: "metric" }, "the rate of C is not traceless"],
    [
      "symmetric",
      { initial: "metric", rate: "laplace(C)", boundary: { value: "outer([1, 0], [0, 1])" } },
      "the boundary value of C is not symmetric",
    ],
  ])("that is kept %s against %j is reported", async (keep, entry, message) => {
    const source = { grid: square(4), fields: { C: { ...entry, keep } }, boundary: "no-flux", time: { end: 0.1 } };
    expect((await report(source)).warnings).toEqual([expect.stringContaining(`${message} at t = `)]);
  });

  test.each([
    ["symmetric", 3],
    ["traceless", 3],
    [["symmetric", "traceless"], 2],
  ])("that is kept %j is stepped as %i components", (keep, count) => {
    const Q = tensorField(createGrid(ring(4, 8)), "x*[[1, 2], [2, -1]]", { boundary: "no-flux" });
    const [kept, plain] = [{ keep }, {}].map((options) =>
      simulate({ equations: [rate(Q, laplace(Q), options)], time: { steps: 2, dt: 1e-3 } }),
    );
    const reader = new Reader(Q.grid);
    const equations = kept.problem.equations.map((equation) => ({ ...equation, value: reader.read(equation.term) }));
    const lowering = new Lowering(Q.grid, createRuntime().registry, {}, { reader, equations });
    expect(lowering.holder(Q).store.components).toBe(count);
    for (const [c, values] of kept.get(Q).components.entries()) expectClose(values, plain.get(Q).components[c]);
  });
});

describe("refusals", () => {
  test.each([
    [{ initial: "2*x", keep: UNIT }, /fields\.c\.keep: the initial value of c is above 1 at x = 0\.625, y = 0\.125/],
    [{ initial: "[[1, 2*x], [2*x, 1]]", keep: "positive" }, /has an eigenvalue below 0 at x = 0\.625/],
    [{ initial: "[[1, y > 0.5], [0, 1]]", keep: "symmetric" }, /is not symmetric at x = 0\.125, y = 0\.625/],
    [{ initial: "metric", keep: "traceless" }, /is not traceless at x = 0\.125/],
    [{ initial: 1, keep: "postive" }, /did you mean "positive"/],
    [{ initial: 1, keep: { range: [1, 0] } }, /a range is a list of its lower and its upper end/],
    [{ initial: 1, keep: ["positive", { range: [-2, -1] }] }, /leaves no room/],
    [{ initial: 1, keep: "symmetric" }, /only a rank-2 tensor can be kept symmetric/],
    [{ initial: [1, 0], keep: "positive" }, /c is a vector; keep is for a scalar or a rank-2 tensor/],
    [{ initial: "metric", keep: ["positive", "traceless"] }, /could only be zero/],
    [{ rate: undefined, solve: "c = 1", keep: "positive" }, /stepped by its own rate/],
  ])("%j", async (entry, message) => {
    const source = { grid: square(4), fields: { c: { rate: 0, ...entry } }, boundary: "no-flux", time: { steps: 1 } };
    await expect(run(source)).rejects.toThrow(message);
  });

  test("a value that is set must lie in the set too, and the old one stays", () => {
    const grid = createGrid(line(4, PERIODIC));
    const c = scalarField(grid, 1);
    const simulation = simulate({ equations: [rate(c, 0, { keep: "positive" })], time: { steps: 1, dt: 1 } });
    expect(() => simulation.set(c, "x - 0.5")).toThrow("the new value of c is below 0 at x = 0.125");
    expect(simulation.get(c).range()).toEqual([1, 1]);
    expect(() => rate(vectorField(grid, [1]), 0, { kept: "positive" })).toThrow('did you mean "keep"');
  });
});

import { readFileSync } from "node:fs";
import fc from "fast-check";
import { createGrid, curl, div, evaluate, grad, laplace, outer, scalarField, transpose, vectorField } from "fluxfold";
import { assertConforms, checkConservation, warpedCharts } from "fluxfold/conformance";
import { describe, expect, test } from "vitest";
import {
  ball,
  expectClose,
  line,
  orderOf,
  report,
  ring,
  root,
  run,
  square,
  warped,
  worstResidual,
} from "../../../tests/support/helpers.js";

/** An operator on a field, beside the same operator applied exactly to its formula. */
const against = (grid, formula, operator, more = {}) => ({
  grid,
  given: { F: formula, ...more.given },
  fields: { f: { exact: "F" } },
  boundary: "exact",
  scheme: more.scheme,
  derived: { out: { value: operator, exact: operator.replace(/\bf\b/g, "F") } },
});

test.each(JSON.parse(readFileSync(`${root}/test-fixtures/py-pde.json`, "utf8")).cases)(
  "$name equals py-pde's result",
  async ({ case: source, expected }) => {
    const out = (await run(source)).get("out");
    const columns = {
      volume: out.grid.volumes,
      ...Object.fromEntries(out.data.names("out").map((name, c) => [name, out.components[c]])),
    };
    for (const [name, values] of Object.entries(expected))
      expectClose(columns[name], values, 1e-10 * Math.max(1, ...values.map(Math.abs)));
  },
);

describe("on random charts", () => {
  const charts = fc.constantFrom(1, 2, 3).chain(warpedCharts);

  test.each([0, 1, 2])("the divergence theorem holds at rank %i", (rank) => {
    const holds = (chart) =>
      assertConforms(
        checkConservation({ chart, rank, effort: 0.1, rate: (f, { flow }) => div(grad(f).plus(outer(f, flow))) }),
      );
    fc.assert(fc.property(charts, holds), { numRuns: 4 });
  });

  test("the gradient of a constant is zero", () => {
    const holds = (chart) => {
      const grid = createGrid({
        chart,
        cells: 4,
        axes: Object.fromEntries(chart.coordinates.map((name) => [name, { range: [0, 1] }])),
      });
      const size = grid.volumes[0] ** (1 / chart.coordinates.length);
      const uniform = { cartesian: chart.coordinates.map((_, i) => i + 1) };
      expect(evaluate(grad(scalarField(grid, 7, { boundary: "outflow" }))).norm(Infinity)).toBe(0);
      expect(
        evaluate(grad(vectorField(grid, uniform, { boundary: { value: uniform } }))).norm(Infinity) * size,
      ).toBeLessThan(1e-13);
    };
    fc.assert(fc.property(charts, holds), { numRuns: 8 });
  });
});

const S = "sin(2*pi*x)*cos(2*pi*y)";
const V = { cartesian: [S, "sin(2*pi*(x + y))"] };
const T = {
  cartesian: [
    [S, "cos(2*pi*x)"],
    ["sin(2*pi*y)", "sin(2*pi*(x - y))"],
  ],
};

describe.each(["flux", "pointwise"])("in the %s form on a skewed grid", (form) => {
  const given = {
    k: "2 + cos(2*pi*x)",
    K: {
      cartesian: [
        [2, 0.5],
        [0.5, "1 + sin(2*pi*y)/2"],
      ],
    },
    w: { cartesian: [1, "cos(2*pi*x)"] },
  };
  test.each(
    [
      [S, "grad(f)"],
      [S, "div(k*grad(f))"],
      [S, "div(harmonic(k)*grad(f))"],
      [S, "div(dot(K, grad(f)))"],
      [S, "laplace(f^3 - laplace(f))"],
      [S, "curl(f)"],
      [S, "advect(f, w)"],
      [V, "curl(f)"],
      [V, "laplace(f)"],
      [V, "grad(div(f))"],
      [V, "advect(f, f)"],
      [V, "div(grad(f) + transpose(grad(f)) - k*metric*norm(w))"],
      [V, "cross(f, w) + f.x + trace(outer(f, w))*div(f)"],
      [T, "grad(f)"],
      [T, "div(f)"],
      [T, "div(div(f))"],
      [T, "laplace(f)"],
    ].map(([formula, operator]) => [operator, formula]),
  )("%s is of second order", async (operator, formula) => {
    expect(
      await orderOf(
        against(warped(24, true), formula, operator, { given, scheme: { form, reconstruction: "centered" } }),
        "out",
      ),
    ).toBeGreaterThan(1.8);
  });
});

test.each(["laplace(f)", "div(f)", "curl(f)", "div(div(outer(f, f)))", "advect(f, f)", "laplace(outer(f, f))"])(
  "%s converges on the cubed sphere",
  async (operator) => {
    const source = against(
      { chart: "cubed-sphere", cells: 10 },
      { cartesian: ["y*z", "sin(x)", "x + y^2"] },
      operator,
      { scheme: { reconstruction: "centered" } },
    );
    expect(await orderOf(source, "out", "l1")).toBeGreaterThan(1.7);
  },
);

test("curl does not depend on the chart's handedness", () => {
  for (const embedding of [
    ["a", "b", "c"],
    ["b", "a", "c"],
  ]) {
    const grid = createGrid({
      chart: { coordinates: ["a", "b", "c"], embedding, ranges: { a: [0, 1], b: [0, 1], c: [0, 1] } },
      cells: 3,
    });
    const spin = { cartesian: ["-y", "x", 0] };
    expectClose(evaluate(curl(vectorField(grid, spin, { boundary: { value: spin } }))).mean(), [0, 0, 2]);
  }
});

test("div(r e_r) is exact in every cell of a symmetric disc and ball", () => {
  const disc = { chart: "polar", axes: { r: { range: [0, 1], cells: 5, stretch: "s*(1 + s)/2" }, phi: "symmetric" } };
  for (const [options, value] of [
    [disc, 2],
    [ball(5), 3],
  ]) {
    expectClose(
      evaluate(div(vectorField(createGrid(options), { r: "r" }, { boundary: { "normal-value": 1 } }))).components[0],
      Array(5).fill(value),
    );
  }
});

test("rigid rotation has no strain and no viscous force, to second order", () => {
  const sizes = (cells, options) => {
    const spin = { cartesian: ["-y", "x", 0].slice(0, options.chart === "cubed-sphere" ? 3 : 2) };
    const v = vectorField(createGrid({ ...options, refine: cells }), spin, { boundary: "exact", exact: spin });
    const strain = grad(v).plus(transpose(grad(v)));
    return [strain, div(strain)].map((term) => evaluate(term).norm(1));
  };
  for (const options of [ring(8, 24), { chart: "cubed-sphere", cells: 8 }, warped(12)]) {
    const [coarse, fine] = [2, 4].map((refine) => sizes(refine, options));
    expect(Math.log2(coarse[0] / fine[0])).toBeGreaterThan(1.75);
    // The cells next to given values and to seams have a truncation error of their own, so the force is judged on the ring.
    if (options.chart === "polar") expect(fine[1]).toBeLessThan(1e-10);
  }
});

test("viscosity leaves a rigid rotation of the cubed sphere as it is, to second order", async () => {
  const v = { exact: { cartesian: ["-y", "x", 0] }, rate: "div(grad(v) + transpose(grad(v)))" };
  const source = { grid: { chart: "cubed-sphere", cells: 8 }, fields: { v }, time: { end: 0.1 } };
  expect(await orderOf(source, "v")).toBeGreaterThan(1.9);
});

test("a checkerboard decays, also on a skewed grid", async () => {
  const c = { initial: "sin(8*pi*a)*sin(8*pi*b)", rate: "laplace(c)" };
  expect((await report({ grid: warped(8, true), fields: { c }, time: { end: 0.05 } })).fields.c.max).toBeLessThan(1e-2);
});

test.each([
  ["a disc", ring(8, 16, 0), "exp(-2*t)*sin(x + 1)*cos(y)"],
  ["a disc, for a vector", ring(8, 16, 0), { cartesian: ["exp(-2*t)*sin(x + 1)*cos(y)", "exp(-t)*cos(y + 1)"] }],
  ["a sphere", { chart: "sphere", axes: { theta: { cells: 8 }, phi: { cells: 16 } } }, "exp(-2*t)*x + exp(-6*t)*y*z"],
  [
    "an axisymmetric ball, for a vector",
    { chart: "spherical", axes: { r: { range: [0, 1], cells: 8 }, theta: { cells: 8 }, phi: "symmetric" } },
    { cartesian: [0, 0, "exp(-t)*sin(z + 1)"] },
  ],
])("errors next to the axis of %s fall in the maximum norm", async (_, grid, exact) => {
  expect(
    await orderOf(
      { grid, fields: { c: { rate: "laplace(c)", exact } }, boundary: "exact", time: { end: 0.02 } },
      "c",
      "linf",
    ),
  ).toBeGreaterThan(1.6);
});

test("the pointwise form loses mass in a ball, and says nothing of a balance", async () => {
  const heat = (form) =>
    report({
      grid: ball(16),
      fields: { c: { initial: "exp(-20*r^2)", rate: "laplace(c)" } },
      boundary: { derivative: 0 },
      scheme: { form },
      time: { end: 0.1 },
    });
  const [flux, pointwise] = [await heat("flux"), await heat("pointwise")];
  expect(worstResidual(flux)).toBeLessThan(1e-13);
  expect(Math.abs(pointwise.fields.c.integral / flux.ledger.c.initial - 1)).toBeGreaterThan(1e-3);
  expect(pointwise.ledger).toEqual({});
});

describe("boundary conditions", () => {
  const given = { U: "exp(x/2)*sin(y + 0.3) + x^2", n: "grad(b)/norm(grad(b))" };
  const conditions = {
    derivative: { derivative: "dot(grad(U), n)" },
    robin: { robin: { coefficient: "1 + x", value: "dot(grad(U), n) + (1 + x)*U" } },
  };

  test.each(
    Object.keys(conditions).flatMap((kind) => [
      [kind, given.U],
      [kind, { cartesian: [given.U, "cos(x*y)"] }],
    ]),
  )("%s means the true normal on a skewed grid, for %j", async (kind, U) => {
    const u = { solve: "laplace(u) = f", exact: "U", boundary: { "b+": conditions[kind] } };
    expect(
      await orderOf(
        { grid: warped(16), given: { ...given, U, f: "laplace(U)" }, fields: { u }, boundary: "exact" },
        "u",
        "linf",
      ),
    ).toBeGreaterThan(1.8);
  });

  test("so does curvature", async () => {
    const source = against(warped(16), given.U, "grad(f)", { given: { n: given.n } });
    source.fields.f.boundary = { a: "extrapolate", b: { curvature: "dot(n, dot(grad(grad(F)), n))" } };
    source.derived.out = { value: "dot(grad(f), n)", exact: "dot(grad(F), n)" };
    expect(await orderOf(source, "out", "l1")).toBeGreaterThan(1.8);
    source.derived.out = {
      value: "where(abs(a - 0.5) < 0.3, laplace(f), 0)",
      exact: "where(abs(a - 0.5) < 0.3, laplace(F), 0)",
    };
    expect(await orderOf(source, "out", "linf")).toBeGreaterThan(0.8);
  });

  test("a zero derivative lets nothing through a skewed side", async () => {
    const { ledger } = await report({
      grid: warped(9),
      fields: { c: { initial: "x*y", rate: "laplace(c)" } },
      boundary: { derivative: 0 },
      time: { end: 0.05 },
    });
    expect(Math.abs(ledger.c.final / ledger.c.initial - 1)).toBeLessThan(1e-13);
  });

  test("data may be a formula, an array or a function, with the same result", () => {
    const grid = createGrid(square(4));
    const result = (value) =>
      evaluate(
        laplace(vectorField(grid, ["x", "y"], { boundary: { "x+": { value }, "x-": "outflow", y: "outflow" } })),
        { time: 2 },
      ).components;
    const expected = result(["2*y*x", "t"]);
    expect(result([[0.25, 0.75, 1.25, 1.75], 2])).toEqual(expected);
    expect(result(([x, y], t) => [2 * x * y, t])).toEqual(expected);
    expect(() => result([[1, 2, 3], 2])).toThrow("the array has 3 entries, but the side x+ has 4 faces");
  });

  test("a normal-only condition serves div, and is refused elsewhere", () => {
    const v = vectorField(createGrid(warped(5)), ["a", "b^2"], { boundary: { "normal-value": 0 } });
    expect(Math.abs(evaluate(div(v.times(2))).integral())).toBeLessThan(1e-14);
    for (const operator of [grad, laplace, curl])
      expect(() => evaluate(operator(v))).toThrow("its whole value is needed");
  });
});

describe("the automatic step", () => {
  const noise = { random: { seed: 3, range: [-1, 1] } };
  const sheared = {
    chart: { coordinates: ["a", "b"], embedding: ["a + 2*b", "b"] },
    axes: { a: { range: [0, 1], cells: 9 }, b: { range: [0, 1], cells: 12 } },
  };
  test.each([
    ["diffusion next to an axis", ring(6, 12, 0), "laplace(c)", { value: 0 }],
    ["diffusion on a strongly sheared grid", sheared, "laplace(c)", { value: 0 }],
    ["the same with closed sides", sheared, "laplace(c)", "no-flux"],
    ["a fourth-order equation", warped(8), "-laplace(laplace(c))", { value: 0 }],
    [
      "nonlinear diffusion with a reaction",
      line(30, { stretch: "s^2" }),
      "laplace(c^3) - 500*c",
      { robin: { coefficient: 50, value: 0 } },
    ],
    ["the cubed sphere", { chart: "cubed-sphere", cells: 5 }, "laplace(c) - laplace(laplace(c))", undefined],
  ])("is stable for %s", async (_, grid, rate, boundary) => {
    for (const stepper of ["euler", "rk4"])
      expect(
        (await run({ grid, fields: { c: { initial: noise, rate } }, boundary, time: { steps: 1500, stepper } }))
          .get("c")
          .norm(Infinity),
      ).toBeLessThan(1);
  });

  test.each([2, 4, 6])("is stable at order %i for any shear, and not needlessly small", async (order) => {
    for (const shear of [0, 0.3, 1, 3]) {
      const grid = {
        ...sheared,
        chart: { coordinates: ["a", "b"], embedding: [`a + ${shear}*b`, "b"] },
        axes: warped(12).axes,
      };
      const { fields, time, steps } = await report({
        grid,
        fields: { c: { initial: noise, rate: "laplace(c)" } },
        boundary: { value: 0 },
        scheme: { order },
        time: { steps: 1000, stepper: "euler" },
      });
      expect(Math.max(-fields.c.min, fields.c.max)).toBeLessThan(0.5);
      expect((time / steps) * 144 * (2 + shear ** 2)).toBeGreaterThan(0.03);
    }
  });

  test("is the same for a wave in any units", async () => {
    const wave = (size) =>
      report({
        grid: line(50),
        fields: { u: { initial: "sin(pi*x)", rate: `w/${size}` }, w: { initial: 0, rate: `${size}*laplace(u)` } },
        boundary: { value: 0 },
        time: { end: 10 },
      });
    const [usual, scaled] = [await wave(1), await wave(1e12)];
    expect(scaled.steps).toBe(usual.steps);
    expect(usual.steps).toBeLessThan(10 * 50 * 2);
  });

  test("resolves a reaction that has no operator", async () => {
    const { fields } = await report({
      grid: line(2),
      fields: { u: { exact: "cos(t)", rate: "w" }, w: { exact: "-sin(t)", rate: "-u" } },
      time: { end: 100 },
    });
    expect(fields.u.error.l2).toBeLessThan(0.05);
  });
});

test.each([
  [
    "a line",
    line(16),
    "k*u^2",
    { "x-": { derivative: "-cos(x)" }, "x+": { robin: { coefficient: 1, value: "cos(x) + U" } } },
  ],
  [
    "a stretched ring",
    { chart: "polar", axes: { r: { range: [1, 2], cells: 12, stretch: "(s + s^2)/2" }, phi: { cells: 96 } } },
    "k*u",
    { "r-": { derivative: "-cos(x)*x/r" }, "r+": { derivative: "cos(x)*x/r" } },
  ],
])("on %s, the Laplacian of a product keeps second order under flux conditions", async (_, grid, product, boundary) => {
  const given = { U: "2 + sin(x)", k: "exp(x/2)", f: `-laplace(${product.replace("u", "U")})` };
  const fields = { u: { rate: `laplace(${product}) + f`, exact: "U", boundary } };
  expect(await orderOf({ grid, given, fields, time: { end: 0.02 } }, "u", "linf")).toBeGreaterThan(1.8);
});

test("one cell on a full turn draws a warning, and is refused where its faces would let nothing through", async () => {
  const source = (rate) => ({
    grid: ring(8, 1),
    fields: { c: { initial: "r", rate } },
    boundary: "outflow",
    time: { steps: 1 },
  });
  expect((await report(source("laplace(c)"))).warnings.join()).toMatch(/phi turns through 360 degrees.*"symmetric"/);
  await expect(report(source("-div(c*[1, 0])"))).rejects.toThrow('call it "symmetric"');
  expect((await report({ ...source("laplace(c)"), grid: ring(8, 4) })).warnings).toEqual([]);
});

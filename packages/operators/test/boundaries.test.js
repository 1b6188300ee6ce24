import { createGrid, scalarField, vectorField } from "fluxfold";
import { describe, expect, test } from "vitest";
import {
  expectClose,
  line,
  orderOf,
  report,
  ring,
  run,
  warped,
  worstResidual,
} from "../../../tests/support/helpers.js";

describe("no-flux", () => {
  test.each(["laplace(c) - transport(c, [2])", "div(grad(c) - c*[2])/(1 + x)", "div(c*grad(log(c) - 2*x))"])(
    "keeps the equilibrium of %s",
    async (rate) => {
      const source = {
        grid: line(16),
        fields: { c: { exact: "exp(2*x)", rate } },
        boundary: "no-flux",
        time: { end: 0.2 },
      };
      expect((await report(source)).fields.c.error.linf).toBeLessThan(1 / 16 ** 2);
    },
  );

  test("closes a solve on a skewed chart, at second order", async () => {
    const c = { exact: "exp(-y)", solve: "div(grad(c) + c*grad(y)) - c = -exp(-y)" };
    expect(await orderOf({ grid: warped(8), fields: { c }, boundary: "no-flux" }, "c")).toBeGreaterThan(1.8);
  });

  test("closes a reported divergence of the field's flux, whose total is then zero", async () => {
    const fields = { c: { initial: "1 + x^2", rate: "div(grad(c) + c*[1])" } };
    const derived = { change: { value: "div(grad(c) + c*[1])" } };
    const result = await report({ grid: line(8), fields, derived, boundary: "no-flux", time: { steps: 0 } });
    expect(result.fields.change.integral).toBeCloseTo(0, 13);
  });

  test("does not take the wall's force out of another field's equation", async () => {
    const fields = {
      p: { initial: 1, boundary: "no-flux" },
      v: { initial: [0, 0], rate: "-div(p*metric)", boundary: { value: 0 } },
    };
    expect((await report({ grid: ring(4, 8), fields, time: { steps: 1, dt: 1 } })).fields.v.max).toBeLessThan(1e-13);
  });

  test("gives the slope that the zero flux needs", async () => {
    const fields = { c: { initial: "exp(2*x)", rate: "laplace(c) - transport(c, [2])" } };
    const derived = { slope: { value: "grad(c)", exact: ["2*exp(2*x)"] } };
    const source = { grid: line(32), fields, derived, boundary: "no-flux", time: { steps: 0 } };
    expect((await report(source)).fields.slope.error.linf).toBeLessThan(1 / 32);
  });

  test("leaves a heated disc free to expand", async () => {
    const grid = { chart: "polar", axes: { r: { range: [0, 1], cells: 16 }, phi: "symmetric" } };
    const solve = "div((2*div(d) - (1 - r^2))*metric + grad(d) + transpose(grad(d))) = 0";
    const d = { solve, exact: { r: "7*r/48 - r^3/16" } };
    expect(await orderOf({ grid, fields: { d }, boundary: "no-flux" }, "d", "linf")).toBeGreaterThan(1.9);
  });
});

describe("a diffusivity that vanishes", () => {
  const draining = (c, end) => ({
    grid: line(12),
    fields: { c },
    boundary: { "x-": "no-flux", "x+": { value: 0 } },
    time: { end },
  });

  test("on a side still lets the rain out of an aquifer", async () => {
    const source = draining({ exact: "sqrt(1 - x^2)", rate: "1 + div(c*grad(c))" }, 1);
    expect(await orderOf(source, "c")).toBeGreaterThan(1.8);
  });

  test("on a side, and holds a slope too, gives Vialov's ice sheet", async () => {
    const source = draining({ exact: "(2 - 2*x^(4/3))^(3/8)", rate: "1 + div(c^5*norm(grad(c))^2*grad(c))" }, 0.5);
    expect((await report(source)).fields.c.error.l2).toBeLessThan(1 / 24);
  });

  test("below a threshold lets Stefan's front move", async () => {
    // The front is at 2 k sqrt(t), where k exp(k^2) erf(k) = 1/sqrt(pi).
    const derived = { T: { value: "max(H - 1, 0)", exact: "max(0, 1 - erf(x/(2*sqrt(t)))/erf(0.620062633))" } };
    const fields = { H: { initial: 0, rate: "div((H > 1)*grad(H))" } };
    const boundary = { "x-": { value: 2 }, "x+": "no-flux" };
    const result = await report({ grid: line(32), fields, derived, boundary, time: { end: 0.3 } });
    expect(result.fields.T.error.linf).toBeLessThan(1 / 32);
    expect(worstResidual(result)).toBeLessThan(1e-13);
  });
});

test.each([1, 0.01])("a Robin inlet feeds what it says, with a diffusivity of %f", async (D) => {
  const fields = { u: { initial: 0, rate: `${D}*laplace(u) - transport(u, [1])` } };
  const boundary = { "x-": { robin: { coefficient: 1 / D, value: 1 / D } }, "x+": "no-flux" };
  const result = await report({ grid: line(10), fields, boundary, time: { end: 0.2 } });
  expect(result.fields.u.integral).toBeCloseTo(0.2, 12);
});

describe("at()", () => {
  test("meets a given value on a side, also of a vector on a curved one", () => {
    const grid = createGrid(ring(4, 16));
    expect(scalarField(grid, 1, { boundary: { value: 3 } }).at({ r: 1.5, phi: 1 })).toBeCloseTo(3, 13);
    expectClose(vectorField(grid, [1, 1], { boundary: { value: 0 } }).at({ r: 0.5, phi: 1 }), [0, 0]);
  });

  test("is exact for a straight line under a derivative", () => {
    const c = scalarField(createGrid(line(4)), "2*x", {
      boundary: { "x-": { derivative: -2 }, "x+": { derivative: 2 } },
    });
    expectClose(
      [0, 0.05, 1].map((x) => c.at({ x })),
      [0, 0.1, 2],
    );
  });

  test("takes the value of the run's time", async () => {
    const fields = { c: { initial: 0, rate: "laplace(c)" } };
    const result = await run({ grid: line(4), fields, boundary: { value: "t^2" }, time: { end: 0.5 } });
    expect(result.get("c").at({ x: 1 })).toBeCloseTo(0.25, 13);
  });
});

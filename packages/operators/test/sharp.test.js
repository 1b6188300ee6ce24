// The default transport: upwinding of order 9, the envelope, and the correction of whole steps.
import { definePlugin, defineReconstruction } from "fluxfold";
import { describe, expect, test } from "vitest";
import {
  ball,
  expectClose,
  line,
  orderOf,
  report,
  ring,
  run,
  square,
  warped,
  worstResidual,
} from "../../../tests/support/helpers.js";

const BOTH_WAYS = ["rk4", "ssp-rk3"];

describe("the reconstruction", () => {
  test("is of order 9 where no limiter acts", async () => {
    const errorOn = async (cells) => {
      const fields = { q: { exact: ["sin(2*pi*(x - t))"], rate: "-transport(q, [1])" } };
      const source = { grid: line(cells, { periodic: true }), fields, time: { end: 0.01, steps: 20 } };
      return (await report(source)).fields.q.error.linf;
    };
    expect(Math.log2((await errorOn(16)) / (await errorOn(32)))).toBeGreaterThan(8.7);
  });

  test("narrows towards a boundary, and keeps second order there", async () => {
    const c = { exact: "sin(3*(x - t) + y)", rate: "-transport(c, [1, 0])" };
    const boundary = { "x-": "exact", "x+": "outflow", "y-": "no-flux", "y+": "no-flux" };
    expect(await orderOf({ grid: square(16), fields: { c }, boundary, time: { end: 0.7 } }, "c", "l2")).toBeGreaterThan(
      1.8,
    );
  });

  test("of a plugin may reach four cells, and no further", async () => {
    const WEIGHTS = [4, -41, 199, -641, 1879, 1375, -305, 55, -5];
    const mean = (cells) => cells.map((cell, k) => cell.times(WEIGHTS[k] / 2520)).reduce((a, b) => a.plus(b));
    const withReach = (reach) => {
      const faces = (cells) => [mean(cells.toReversed()), mean(cells)];
      return [definePlugin({ name: "own", provides: [defineReconstruction({ name: "wide", reach, faces })] })];
    };
    const source = {
      grid: line(16, { periodic: true }),
      fields: { c: { exact: "sin(2*pi*(x - t))", rate: "-transport(c, [1])" } },
      scheme: { reconstruction: "wide" },
      time: { end: 0.1 },
    };
    expect((await report(source, { plugins: withReach(4) })).fields.c.error.linf).toBeLessThan(1e-6);
    await expect(report(source, { plugins: withReach(5) })).rejects.toThrow("a reach below 5");
  });

  test("follows a peak at the centre of a ball, where the cells taper", async () => {
    const q = { exact: "exp(-3*t - 25*(r*exp(-t))^2)", rate: "-transport(q, [r, 0, 0])", boundary: "outflow" };
    expect((await report({ grid: ball(32), fields: { q }, time: { end: 0.5 } })).fields.q.error.l1).toBeLessThan(0.005);
  });
});

describe.each(BOTH_WAYS)("with %s, a scalar", (stepper) => {
  test.each([
    ["a warped torus", warped(12, true), "curl(sin(2*pi*x)*sin(2*pi*y)/4 + y)"],
    ["a disc", ring(6, 13, 0), { cartesian: [1, 0.3] }],
    ["the cubed sphere", { chart: "cubed-sphere", cells: 7 }, "curl(z + x*y*cos(3*t))"],
    ["a skewed box", warped(10), { cartesian: ["1 + y^2", 0.4] }],
  ])("keeps its bounds and its total on %s, with no keep", async (_, grid, v) => {
    const c = { initial: "2 + (sin(9*x)*cos(7*y) > 0.1)", rate: "-transport(c, v)", boundary: "outflow" };
    if (grid.chart === "cubed-sphere" || grid.axes.a?.periodic) delete c.boundary;
    const found = await report({ grid, given: { v }, fields: { c }, time: { steps: 25, stepper } });
    expect(found.fields.c.min).toBeGreaterThan(2 - 1e-11);
    expect(found.fields.c.max).toBeLessThan(3 + 1e-11);
    expect(worstResidual(found)).toBeLessThan(1e-13);
  });

  test("may outgrow its first range where the flow converges", async () => {
    const c = { exact: "exp(t)*(1 + exp(-30*(x*exp(t))^2))", rate: "-transport(c, [-x])", boundary: "exact" };
    const grid = { chart: "cartesian", axes: { x: { range: [-1, 1], cells: 101 } } };
    expect((await report({ grid, fields: { c }, time: { end: 0.7, stepper } })).fields.c.error.linf).toBeLessThan(0.01);
  });

  test("follows an inflow that rises past all its values so far", async () => {
    const c = { exact: "exp(2*(t - x))", rate: "-advect(c, [1])", boundary: { "x-": "exact", "x+": "outflow" } };
    expect(await orderOf({ grid: line(32), fields: { c }, time: { end: 1, stepper } }, "c")).toBeGreaterThan(1.8);
  });

  test.each([
    ["a source", "sin(2*pi*(x - t)) + t", "1 - transport(c, [1])", line(64, { periodic: true }), undefined, 5e-4],
    ["a given slope", "t - x", "-transport(c, [1])", line(64), { "x-": { derivative: 1 }, "x+": "outflow" }, 1e-3],
    ["compression", "exp(t - 200*((x - 0.5)*exp(t) - 0.2)^2)", "-transport(c, [0.5 - x])", line(256), "exact", 2e-3],
  ])("is not held back where %s lifts its peak", async (_, exact, rate, grid, boundary, bound) => {
    const found = await report({ grid, fields: { c: { exact, rate, boundary } }, time: { end: 1, stepper } });
    expect(found.fields.c.error.l2).toBeLessThan(stepper === "rk4" ? bound : 20 * bound);
  });

  test("has a given flux in the ledger as an inflow", async () => {
    const c = { initial: 0, rate: "-transport(c, [1])", boundary: { "x-": { inflow: 2 }, "x+": "outflow" } };
    const { ledger } = await report({ grid: line(32), fields: { c }, time: { end: 0.25, stepper } });
    expectClose([ledger.c.inflow, ledger.c.source], [0.5, 0], 1e-6);
  });

  test("forgets its old range when it is set", async () => {
    const fields = { c: { initial: "10*sin(2*pi*x)", rate: "-transport(c, [1])" } };
    const simulation = await run({ grid: line(20, { periodic: true }), fields, time: { end: 0.2, stepper } });
    simulation.restart().step();
    const [least, most] = simulation.set("c", "abs(x - 0.5) < 0.08").run().get("c").range();
    expect(Math.max(-least, most - 1)).toBeLessThan(1e-14);
  });
});

describe("a field that is only carried", () => {
  const shear = (inflow) => ({
    grid: square(8),
    fields: { c: { exact: inflow, rate: "-transport(c, [y*(2 - y), 0])" } },
    boundary: { "x-": "exact", "x+": "outflow", "y-": "no-flux", "y+": "no-flux" },
    time: { end: 0.5 },
  });

  test("steps at a CFL number of 1, and by 0.425 once it reacts", async () => {
    const stepsOf = async (rate) =>
      (await report({ grid: line(200, { periodic: true }), fields: { c: { initial: "x", rate } }, time: { end: 1 } }))
        .steps;
    expect(await stepsOf("1 - transport(c, [1])")).toBe(200);
    expect(await stepsOf("-c/1000 - transport(c, [1])")).toBe(Math.ceil(200 / 0.425));
  });

  test("stays layered in a shear flow", async () => {
    expect((await report(shear("exp(y)"))).fields.c.error.linf).toBeLessThan(1e-13);
  });

  test("takes in just what a uniform inflow brings", async () => {
    const source = shear(3);
    source.fields.c.initial = 0;
    source.boundary["x+"] = "no-flux";
    expectClose((await report(source)).ledger.c.inflow, 0.5 * 3 * (2 / 3));
  });

  test("follows a parameter of its flow that is set", async () => {
    const source = (speed) => ({
      constants: { speed },
      grid: square(8, { periodic: true }),
      fields: { c: { initial: "sin(2*pi*x)*cos(2*pi*y)", rate: "-transport(c, [speed*sin(2*pi*y)*cos(t), 0])" } },
      time: { steps: 1, dt: 0.02 },
    });
    const changed = (await run(source(1), { parameters: "all" })).set("speed", 2).restart().run();
    expectClose(changed.get("c").components[0], (await run(source(2))).get("c").components[0]);
  });
});

test.each([
  ["transport", "-transport(T, curl(z + x*y))"],
  ["a centred flux and diffusion", "0.1*laplace(T) - div(outer(T, curl(z + x*y)))"],
])("on a sphere, the trace of a tensor keeps its total under %s", async (_, rate) => {
  const T = { initial: "outer(curl(x*z), curl(y + z)) + (2 + x)*metric", rate };
  const { ledger } = await report({ grid: { chart: "cubed-sphere", cells: 6 }, fields: { T }, time: { steps: 10 } });
  expect(Object.keys(ledger)).toEqual(["T.trace"]);
  expectClose(ledger["T.trace"].final / ledger["T.trace"].initial, 1, 1e-14);
});

test("a merged run is the same after a restart", async () => {
  const c = { initial: "x", rate: "-transport(c, [0, r])", boundary: "no-flux" };
  const simulation = await run({ grid: ring(8, 32, 0), fields: { c }, scheme: { merge: true }, time: { steps: 5 } });
  const [first] = simulation.get("c").components;
  expect(simulation.restart().run().get("c").components[0]).toEqual(first);
});

test("a patch of vectors overshoots by under 3% where it crosses merged cells", async () => {
  const q = { initial: "(hypot(x + 0.5, y) < 0.4)*v", rate: "-transport(q, v)", boundary: "outflow" };
  const source = { grid: ring(24, 64, 0), given: { v: { cartesian: [1, 0] } }, fields: { q }, scheme: { merge: true } };
  expect((await report({ ...source, time: { end: 0.8 } })).fields.q.max).toBeLessThan(1.03);
});

test.each(["mp9", "mc"])(
  "with %s, what enters under a given slope on a skewed side is of second order",
  async (reconstruction) => {
    const outward = (axis, sign) => ({ derivative: `${sign}*dot(grad(C), grad(${axis}))/norm(grad(${axis}))` });
    const source = {
      grid: warped(16),
      given: { C: "exp(x + y/2 - 1.1875*t)", v: { cartesian: [1, 0.5] } },
      fields: { c: { exact: "C", rate: "0.05*laplace(c) - advect(c, v)" } },
      boundary: { "a-": outward("a", -1), "a+": outward("a", 1), "b-": outward("b", -1), "b+": outward("b", 1) },
      scheme: { reconstruction },
      time: { end: 0.2 },
    };
    expect(await orderOf(source, "c", "l1")).toBeGreaterThan(1.7);
  },
);

// Vectors on faces: first-order waves, and forces under a constraint.

import { join } from "node:path";
import { loadCase, restoreCheckpoint, saveCheckpoint } from "fluxfold";
import { describe, expect, test } from "vitest";
import {
  ball,
  expectClose,
  line,
  orderOf,
  report,
  ring,
  run,
  scratch,
  square,
  warped,
  worstResidual,
} from "../../../tests/support/helpers.js";
import { block, cGrid, step } from "../../../tests/support/meshes.js";

const ROUGH = { random: { seed: 1, range: [-1, 1] } };
const start = async (source) => (await loadCase(JSON.stringify(source))).createSimulation();
const valuesOf = (simulation, name) => simulation.get(name).components.flatMap((part) => [...part]);

const sound = (grid, time, vector = {}) => ({
  grid,
  fields: { p: { initial: ROUGH, rate: "-div(v)" }, v: { initial: 0, rank: 1, rate: "-grad(p)", ...vector } },
  boundary: "wall",
  time,
});

describe("a first-order wave", () => {
  test.each([
    ["a mesh", { chart: { nodes: step(3) } }, "rk4"],
    ["the cubed sphere", { chart: "cubed-sphere", cells: 5 }, "leapfrog"],
    ["a disc", ring(5, 8, 0), "ssp-rk3"],
    ["a ball", ball(8), "rk4"],
    ["a skewed grid", warped(6), "crank-nicolson"],
  ])("on %s equals its second-order form", async (_, grid, stepper) => {
    const first = sound(grid, { steps: 8, dt: 0.01, stepper });
    const second = { ...first, fields: { p: { initial: ROUGH, rate: "q" }, q: { initial: 0, rate: "laplace(p)" } } };
    expectClose(valuesOf(await run(first), "p"), valuesOf(await run(second), "p"), 1e-8);
  });

  test("moves a chequerboard, which stands still at the cells", async () => {
    const board = (location) => ({
      grid: line(8, { periodic: true }),
      fields: {
        p: { initial: "sin(8*pi*x)", exact: "sin(8*pi*x)*cos(16*t)", rate: "-div(v)" },
        v: { initial: [0], rate: "-grad(p)", location },
      },
      time: { end: Math.PI / 16, steps: 100 },
    });
    expect((await report(board("faces"))).fields.p.error.linf).toBeLessThan(1e-5);
    expect((await report(board("cells"))).fields.p.error.linf).toBeCloseTo(2, 12);
  });

  test("goes on from a checkpoint bit for bit", async () => {
    const source = sound(warped(6), { steps: 6, dt: 0.01 });
    const path = join(scratch(), "run.checkpoint");
    const whole = await start(source);
    for (let n = 0; n < 3; n++) whole.step();
    saveCheckpoint(whole, path);
    const resumed = restoreCheckpoint(await start(source), path).run();
    whole.run();
    for (const name of ["p", "v"]) expect(valuesOf(resumed, name)).toEqual(valuesOf(whole, name));
  });

  test("takes a vector that is set at the cells", async () => {
    const simulation = await start({
      grid: line(64, { periodic: true }),
      fields: {
        p: { exact: "sin(2*pi*(x - t))", rate: "-div(v)" },
        v: { initial: [0], rate: "-grad(p)" },
      },
      time: { end: 0.25 },
    });
    simulation.set("v", ["sin(2*pi*x)"]);
    const figures = simulation.run().report();
    expect(figures.fields.p.error.linf).toBeLessThan(2e-3);
    expect(worstResidual(figures)).toBeLessThan(1e-13);
  });

  test.each([
    ["the factor of the gradient", "-div(v)", "-max(0, sin(2*pi*x))*grad(p)", 1e-12],
    // The mean of the depth on two faces is short of that at the centre by (2 pi h)^2/8.
    ["the depth", "-div(max(0, sin(2*pi*x))*v)", "-grad(p)", 0.02],
  ])("keeps its vector where %s is zero", async (_, p, v, tolerance) => {
    const fields = { p: { initial: 0, rate: p }, v: { exact: [1], rate: v } };
    const figures = await report({ grid: line(16, { periodic: true }), fields, time: { steps: 1, dt: 1e-9 } });
    expect(figures.fields.v.error.linf).toBeLessThan(tolerance);
  });

  test("keeps its vector when the medium is set, or the vector itself is changed", async () => {
    const fields = { p: { initial: 0, rate: "-div(v)" }, v: { initial: ["sin(8*pi*x)"], rate: "-(1 + A*x)*grad(p)" } };
    const source = { constants: { A: 0 }, grid: line(32, { periodic: true }), fields, time: { steps: 1, dt: 1e-9 } };
    const simulation = (await loadCase(JSON.stringify(source), { parameters: ["A"] })).createSimulation();
    const expected = valuesOf(simulation, "v").map((value) => value + 1);
    simulation.set("A", 3).set("v", ["v.x + 1"]).run();
    expectClose(valuesOf(simulation, "v"), expected, 1e-12);
  });

  test("takes a field's own condition before the default, and warns of two that are its own", async () => {
    const pipe = (boundary) => ({
      grid: line(32),
      fields: {
        p: { exact: "cos(pi*x/2)*cos(pi*t/2)", rate: "-div(v)", boundary: { "x+": { value: 0 } } },
        v: { initial: [0], rate: "-grad(p)/rho", boundary },
        rho: { initial: 1, boundary: "outflow" },
      },
      boundary: "wall",
      time: { end: 1.5 },
    });
    const open = await report(pipe());
    expect([open.fields.p.error.linf < 1e-3, open.warnings]).toEqual([true, []]);
    expect((await report(pipe("wall"))).warnings.join()).toContain("the value of p on x+ is not used");
  });

  test("warns of a piston that no-flux stops", async () => {
    const source = { ...sound(line(8), { steps: 1 }, { boundary: { value: [1] } }), boundary: "no-flux" };
    expect((await report(source)).warnings.join()).toContain("the value of v on x- is not used");
  });

  test.each([
    [{ location: "faces", rate: "laplace(v) - grad(p)" }, "its rate carries or diffuses it"],
    [{ location: "edges" }, "cells"],
  ])("refuses a location that it cannot have: %j", (vector, words) =>
    expect(run(sound(square(4), { steps: 1 }, vector))).rejects.toThrow(words),
  );
});

describe("under a constraint", () => {
  test.each([
    ["in time", { rate: "laplace(u) + g - grad(p)/1000" }, { steps: 4 }],
    ["steady", { solve: "laplace(u) + g = grad(p)/1000" }, undefined],
  ])("water stays at rest on a skewed grid: %s", async (_, u, time) => {
    const { fields, warnings } = await report(
      {
        constants: { gravity: 9.81 },
        grid: warped(8),
        given: { g: { cartesian: [0, "-gravity"] } },
        fields: { u: { ...u, exact: [0, 0], boundary: { value: 0 } }, p: { solve: "div(u) = 0" } },
        time,
      },
      { parameters: "all" },
    );
    expect(fields.u.error.linf).toBeLessThan(1e-8);
    expect(warnings).toEqual([]);
  });

  test.each(["0.2*laplace(u)", "-40*u"])(
    "%s damps a rough flow in the acute corners of a parallelogram",
    async (damping) => {
      const chart = { coordinates: ["a", "b"], embedding: ["a + b", "b"] };
      const { fields } = await report({
        grid: { ...warped(8), chart },
        fields: {
          u: { initial: ROUGH, rank: 1, rate: `${damping} - grad(p)`, boundary: { value: 0 } },
          p: { solve: "div(u) = 0" },
        },
        time: { steps: 100, dt: 0.001 },
      });
      expect(fields.u.max).toBeLessThan(0.1);
    },
  );

  test.each([
    ["where skewed walls meet", warped(12), 4],
    ["times as wide as its neighbour", { chart: { nodes: cGrid(2, 10) } }, 2],
  ])("a flow that may grow draws a warning: %s", async (words, grid, order) => {
    const fields = {
      u: { initial: 0, rate: "laplace(u) - grad(p)", boundary: { value: 0 } },
      p: { solve: "div(u) = 0" },
    };
    const { warnings } = await report({ grid, fields, scheme: { order }, time: { steps: 1 } });
    expect(warnings.join()).toContain(words);
  });

  test("water turns with its bucket", async () => {
    const { fields } = await report({
      grid: { chart: "polar", axes: { r: { range: [0, 0.1], cells: 16 }, phi: "symmetric" } },
      fields: {
        u: { exact: { phi: "5*r" }, rate: "1e-6*laplace(u) - transport(u, u) - grad(p)/1000", boundary: "exact" },
        p: { solve: "div(u) = 0" },
      },
      time: { end: 2 },
    });
    expect(fields.u.error.linf).toBeLessThan(1e-8);
  });

  test("a column follows a piston through many periods at the automatic step", async () => {
    const boundary = { "x-": { value: ["sin(t)"] }, "x+": "outflow" };
    const u = { exact: ["sin(t)"], rate: "-grad(p)", boundary };
    const { fields } = await report({ grid: line(8), fields: { u, p: { solve: "div(u) = 0" } }, time: { end: 102 } });
    expect(fields.u.error.linf).toBeLessThan(0.01);
  });

  test("a uniform Coriolis force changes no flow in the plane", async () => {
    const eddies = (f) => ({
      grid: square(8, { periodic: true }),
      fields: {
        u: { initial: "curl(sin(2*pi*x)*sin(4*pi*y) + cos(2*pi*y))", rate: `-${f}*perpendicular(u) - grad(p)` },
        p: { solve: "div(u) = 0" },
      },
      time: { steps: 4, dt: 0.01 },
    });
    expectClose(valuesOf(await run(eddies(10)), "u"), valuesOf(await run(eddies(0)), "u"), 1e-7);
  });
});

describe("a side adds no slope", () => {
  test("to a carried scalar", async () => {
    const leaving = {
      grid: line(32),
      fields: { c: { exact: "exp(x - t)", rate: "-transport(c, [1])", boundary: { "x-": "exact", "x+": "outflow" } } },
      time: { end: 0.5 },
    };
    expect(await orderOf(leaving, "c", "linf")).toBeGreaterThan(1.8);
  });

  test("to what is advected beside a given heat flux", async () => {
    const boundary = { "x-": { inflow: "-0.05*exp(-0.95*t)" }, "x+": { inflow: "0.05*exp(1 - 0.95*t)" } };
    const c = { exact: "exp(x - 0.95*t)", rate: "0.05*laplace(c) - advect(c, [1])", boundary };
    expect(await orderOf({ grid: line(256), fields: { c }, time: { end: 0.2 } }, "c", "linf")).toBeGreaterThan(1.7);
  });

  test("to a river", async () => {
    // Manning's friction balances the slope of the bed: u = h^(2/3) sqrt(S)/n.
    const { fields } = await report({
      grid: { chart: "cartesian", axes: { x: { range: [0, 1000], cells: 20 } } },
      model: {
        name: "shallow-water",
        bed: "-1e-3*x",
        rates: { momentum: "-9.81*0.03^2*norm(velocity)*velocity/depth^(1/3)" },
        gravity: 9.81,
      },
      fields: { depth: { exact: 1 }, velocity: { exact: ["sqrt(1e-3)/0.03"] } },
      boundary: { "x-": "exact", "x+": "outflow" },
      time: { end: 600 },
    });
    expect(fields.depth.error.linf).toBeLessThan(1e-3);
  });
});

test("a flux through layers is the same in every cell", async () => {
  const { fields } = await report({
    grid: line(10),
    given: { k: "where(x < 0.5, 1, 100)" },
    fields: { h: { solve: "div(harmonic(k)*grad(h)) = 0", boundary: { "x-": { value: 1 }, "x+": { value: 0 } } } },
    derived: { q: { value: "-k*grad(h)", exact: ["1/(0.5 + 0.5/100)"] } },
  });
  expect(fields.q.error.linf).toBeLessThan(1e-7);
});

test("both polarisations of light in a cavity converge at second order, with no warning", async () => {
  const cavity = {
    constants: { w: "sqrt(2)*pi" },
    grid: { chart: "cartesian", axes: { ...square(8).axes, z: "symmetric" } },
    given: { TM: [0, 0, "sin(pi*x)*sin(pi*y)"], TE: [0, 0, "cos(pi*x)*cos(pi*y)"] },
    fields: {
      E: {
        exact: "TM*cos(w*t) + curl(TE)*sin(w*t)/w",
        rate: "curl(B)",
        boundary: { tangential: { value: 0 }, normal: { derivative: 0 } },
      },
      B: { exact: "TE*cos(w*t) - curl(TM)*sin(w*t)/w", rate: "-curl(E)", boundary: "wall" },
    },
    time: { end: 0.5 },
  };
  expect(await orderOf(cavity, "B", "linf")).toBeGreaterThan(1.8);
  expect((await report(cavity)).warnings).toEqual([]);
});

test("an insulator keeps its gradient", async () => {
  const { fields } = await report({
    grid: line(10),
    fields: { T: { initial: "x", rate: "div(where(x < 0.5, 1, 0)*grad(T))", boundary: { value: "x" } } },
    derived: { slope: { value: "grad(T).x*(x > 0.6)", exact: "x > 0.6" } },
    time: { steps: 1, dt: 1e-12 },
  });
  expect(fields.slope.error.linf).toBeLessThan(1e-9);
});

describe("a uniform flow that its sides speed up", () => {
  const accelerating = (time, order) => ({
    grid: { chart: "cartesian", cells: 12, axes: { x: { range: [0, 1] }, y: { range: [0, 1] } } },
    fields: {
      u: { rate: "-grad(p)", exact: ["sin(2*t)", 0], boundary: "exact" },
      p: { solve: "div(u) = 0" },
    },
    scheme: { order },
    time: { end: 0.5, ...time },
  });

  test("is of second order in the step, also at order 4 in space", async () => {
    const [coarse, fine] = await Promise.all([10, 20].map((steps) => report(accelerating({ steps }, 4))));
    expect(Math.log2(coarse.fields.u.error.linf / fine.fields.u.error.linf)).toBeGreaterThan(1.8);
  });

  test("ends under a tolerance that is far below the error in space", async () => {
    const { fields, steps } = await report(accelerating({ stepper: "adaptive", tolerance: 1e-10 }, 2));
    expect(fields.u.error.linf).toBeLessThan(1e-3);
    expect(steps).toBeLessThan(1000);
  });
});

test("the pointwise form warns of waves that cross the seams of a mesh", async () => {
  const nodes = [0, 1].map((k) => block([4, 4], (s, t) => [s + k, t + k * s * 0.5]));
  const fields = { f: { initial: "x", rate: "g" }, g: { initial: 0, rate: "laplace(f)" } };
  const codesIn = async (form) => {
    const source = { grid: { chart: { nodes } }, fields, boundary: { value: 0 }, scheme: { form }, time: { steps: 1 } };
    return (await report(source)).diagnostics.map(({ code }) => code);
  };
  expect([await codesIn("pointwise"), await codesIn("flux")]).toEqual([["pointwise-seam"], []]);
});

// Incompressible flow against exact solutions.
import { loadCase } from "fluxfold";
import { describe, expect, test } from "vitest";
import { expectClose, orderOf, report, ring, run, square, warped } from "../support/helpers.js";

const p = { solve: "div(u) = 0" };

describe("steady flow", () => {
  const kovasznay = {
    constants: { k: "20 - sqrt(400 + 4*pi^2)" },
    grid: {
      chart: { coordinates: ["a", "b"], embedding: ["a + 0.05*sin(2*pi*b)", "b"] },
      axes: { a: { range: [-0.5, 1], cells: 24 }, b: { range: [0, 1], cells: 20, periodic: true } },
    },
    fields: {
      u: {
        initial: { cartesian: [1, 0] },
        exact: { cartesian: ["1 - exp(k*x)*cos(2*pi*y)", "k/(2*pi)*exp(k*x)*sin(2*pi*y)"] },
        solve: "div(outer(u, u)) + grad(p) = laplace(u)/40",
        boundary: "exact",
      },
      p,
    },
  };
  const stokes = (grid, psi, P, drag = 0) => ({
    grid,
    given: { psi, P, U: "curl(psi)", f: `grad(P) - laplace(U) + ${drag}*U` },
    fields: {
      u: { solve: `grad(p) - laplace(u) + ${drag}*u = f`, exact: "U", boundary: "exact" },
      p: { ...p, ...(drag > 0 && { exact: "P" }) },
    },
  });

  test.each([
    ["Kovasznay's wake on a sheared chart", kovasznay],
    ["Stokes flow on a skewed chart", stokes(warped(12), "sin(2*x)*cos(y)", "x*y")],
    ["Stokes flow through an origin", stokes(ring(10, 32, 0), "sin(x + y/2)", "x*y")],
    ["Stokes flow on the cubed sphere", stokes({ chart: "cubed-sphere", cells: 8 }, "x*y + z", "x*z", 1)],
    ["Stokes flow on a torus", stokes({ chart: "torus", cells: 24 }, "x*z", "x", 1)],
  ])("%s has second order in the velocity", async (_, source) => {
    expect(await orderOf(source, "u")).toBeGreaterThan(1.75);
  });

  test("the pressure has no chequerboard", async () => {
    const source = stokes({ chart: "torus", cells: 24 }, "x*z", "x", 1);
    expect(await orderOf(source, "p", "linf")).toBeGreaterThan(1.9);
  });

  test("the driven cavity at a Reynolds number of 100 agrees with Ghia, Ghia and Shin (1982)", async () => {
    const boundary = { x: { value: 0 }, "y-": { value: 0 }, "y+": { value: [1, 0] } };
    const u = { solve: "div(outer(u, u)) + grad(p) = laplace(u)/100", boundary };
    const flow = (await run({ grid: square(48), fields: { u, p } })).get("u");
    const table = [
      [0.1719, -0.1015],
      [0.4531, -0.2109],
      [0.7344, 0.00332],
      [0.9531, 0.68717],
    ];
    for (const [y, speed] of table) expect(Math.abs(flow.at({ x: 0.5, y })[0] - speed)).toBeLessThan(0.008);
  });
});

describe("flow in time", () => {
  test("a Rossby-Haurwitz wave drifts on the cubed sphere at second order", async () => {
    // With rigid rotation at rate 1, a harmonic of degree 2 turns at the rate 1 - 2/6.
    const source = {
      grid: { chart: "cubed-sphere", cells: 12 },
      given: { psi: "z + 0.3*z*(x*cos(2*t/3) + y*sin(2*t/3))" },
      fields: { u: { exact: "curl(psi)", rate: "-transport(u, u) - grad(p)" }, p },
      time: { end: 0.5 },
    };
    expect(await orderOf(source, "u")).toBeGreaterThan(1.7);
  });

  test("the pressure accelerates a flow whose inlet pulses", async () => {
    const boundary = { y: "free-slip", "x-": "exact", "x+": "outflow" };
    const u = { rate: "laplace(u)/100 - transport(u, u) - grad(p)", exact: ["1 + sin(3*t)", 0], boundary };
    const fields = { u, p: { ...p, exact: "3*cos(3*t)*(1 - x)" } };
    const result = await report({ grid: square(8), fields, time: { end: 1 } });
    expect(result.fields.u.error.linf).toBeLessThan(3e-4);
    expect(result.fields.p.error.linf).toBeLessThan(1e-3);
  });

  test("pressures at two openings accelerate a fluid from rest", async () => {
    const u = { initial: 0, rate: "-grad(p)", exact: ["5*t", 0], boundary: { x: "outflow", y: "free-slip" } };
    const fields = { u, p: { ...p, boundary: { "x-": { value: 5 }, "x+": { value: 0 } } } };
    expect((await report({ grid: square(8), fields, time: { end: 0.01 } })).fields.u.error.linf).toBeLessThan(1e-10);
  });

  test("a plug flow follows its inlet at once, at the start and when it is steered", async () => {
    const boundary = { "x-": { value: ["U", 0] }, "x+": "outflow", y: "free-slip" };
    const fields = { u: { initial: 0, rate: "-transport(u, u) - grad(p)", boundary }, p };
    const source = { constants: { U: 1 }, grid: square(8), fields, time: { end: 0.01 } };
    const flow = (await loadCase(JSON.stringify(source), { parameters: ["U"] })).createSimulation();
    expectClose(flow.get("u").range(), [1, 1], 1e-10);
    expectClose(flow.set("U", 2).run().get("u").range(), [2, 2], 1e-10);
  });

  test("a jump in the density at order 4, and a curved slip wall without a stress, draw warnings", async () => {
    const warningsOf = async (grid, rate, scheme) => {
      const fields = { u: { initial: 0, rate, boundary: "free-slip" }, p };
      return (await report({ grid, fields, scheme, time: { end: 1e-3, steps: 1 } })).warnings.join();
    };
    const layered = "laplace(u) - grad(p)/(1 + (y > 0.5))";
    expect(await warningsOf(square(16), layered, { order: 4 })).toContain("false currents");
    expect(await warningsOf(square(8), layered)).toBe("");
    expect(await warningsOf(ring(6, 16), "laplace(u) - grad(p)")).toContain("not zero stress");
    expect(await warningsOf(square(8), "laplace(u) - grad(p)/(1 + y)")).toBe("");
  });

  test("a dye stays uniform, and another within its bounds", async () => {
    const fields = {
      u: {
        initial: { cartesian: ["sin(2*pi*y)", "cos(2*pi*x)/2"] },
        rate: "laplace(u)/200 - transport(u, u) - grad(p)",
      },
      p,
      one: { initial: 1, rate: "-transport(one, 2*u)" },
      dye: { initial: "x < 0.5", rate: "-transport(dye, u)" },
    };
    const result = await report({ grid: warped(16, true), fields, time: { end: 0.3 } });
    expect(result.fields.one.max - result.fields.one.min).toBeLessThan(1e-10);
    expect(result.fields.dye.min).toBeGreaterThan(-1e-12);
    expect(result.fields.dye.max).toBeLessThan(1 + 1e-10);
  });
});

test.each([
  ["steady", { solve: "grad(p) = laplace(u)" }, undefined],
  ["in time", { initial: 0, rate: "laplace(u) - grad(p)" }, { end: 0.01 }],
])("inflows that do not add up are refused, %s", (_, equation, time) => {
  const boundary = { "x-": { value: [1, 0] }, "x+": { value: [0.99, 0] }, y: { value: 0 } };
  return expect(run({ grid: square(16), fields: { u: { ...equation, boundary }, p }, time })).rejects.toThrow(
    "add up to zero",
  );
});

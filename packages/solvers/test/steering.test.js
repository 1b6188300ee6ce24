import { createGrid, createSimulation, laplace, loadCase, parameter, rate, scalarField } from "fluxfold";
import { describe, expect, test } from "vitest";
import { expectClose, line, report, ring, run, warped, worstResidual } from "../../../tests/support/helpers.js";

const open = async (source, options) => (await loadCase(JSON.stringify(source), options)).createSimulation();
const halfway = [{ times: [0.5], observe: () => "stop" }];

describe("steering", () => {
  test("a parameter changes between steps with no new kernel", () => {
    const grid = createGrid(line(4));
    const k = parameter(grid, "k", 1);
    const c = scalarField(grid, 1, { name: "c", boundary: "no-flux" });
    const simulation = createSimulation({ equations: [rate(c, laplace(c).minus(c.times(k)))], time: { end: 1 } });
    const code = simulation.run(halfway).generatedCode();
    simulation.set(k, 3).run();
    expect(simulation.generatedCode()).toBe(code);
    expect(simulation.get(c).mean()).toBeCloseTo(Math.exp(-2), 5);
  });

  test("new values enter the ledger as a source", async () => {
    const fields = { c: { initial: 1, rate: "laplace(c)/100", boundary: "no-flux" } };
    const simulation = await open({ grid: ring(6, 16), fields, time: { end: 1 } });
    const result = simulation.run(halfway).set("c", "2*c + x").run().report();
    expect(result.ledger.c.source).toBeCloseTo(2 * Math.PI, 11);
    expect(worstResidual(result)).toBeLessThan(1e-14);
  });

  test.each(["ssp-rk3", "crank-nicolson", "imex"])("a sweep equals separate runs under %s", async (stepper) => {
    const source = (D) => ({
      constants: { D, edge: "2*D" },
      grid: line(12),
      fields: {
        c: { initial: "D*x", rate: "D*laplace(c) + p", boundary: { value: "edge" } },
        p: { solve: "D*laplace(p) = -1", boundary: { value: 0 } },
      },
      time: { end: 0.1, steps: 100, stepper },
    });
    const simulation = (await open(source(1), { parameters: ["D"] })).run();
    for (const D of [0.5, 0.2]) {
      simulation.set("D", D).restart().run();
      expectClose(simulation.get("c").components[0], (await run(source(D))).get("c").components[0], 1e-10);
    }
  });

  test("a larger parameter shortens the automatic step", async () => {
    const fields = { c: { initial: "cos(pi*x)", rate: "D*laplace(c)", boundary: "no-flux" } };
    const source = { constants: { D: 1e-3 }, grid: line(32), fields, time: { end: 1 } };
    const simulation = (await open(source, { parameters: ["D"] })).run(halfway).set("D", 0.5).run();
    expect(simulation.get("c").norm(Infinity)).toBeCloseTo(Math.exp(-(Math.PI ** 2) * 0.2505), 3);
  });

  test("what cannot be set is refused, and the run goes on unchanged", async () => {
    const source = {
      constants: { L: 1 },
      grid: { chart: "cartesian", axes: { x: { range: [0, "L"], cells: 8 } } },
      fields: { c: { initial: 1, rate: "0*c" }, p: { solve: "laplace(p) = c" } },
      boundary: { value: 0 },
      time: { end: 1 },
    };
    await expect(open(source, { parameters: ["L"] })).rejects.toThrow("the grid");
    const simulation = await open(source);
    expect(() => simulation.set("p", 1)).toThrow("follows from the other fields");
    expect(() => simulation.set("c", "log(x - 2)")).toThrow("finite");
    expect(() => simulation.set("cc", 1)).toThrow("cc");
    expect(simulation.run().get("c").range()).toEqual([1, 1]);
  });

  test("a run that starts late takes its initial values then", async () => {
    const fields = { c: { rate: "laplace(c)", exact: "exp(-x^2/(4*t))/sqrt(t)", boundary: "exact" } };
    const result = await report({ grid: line(64), fields, time: { start: 0.05, end: 0.1 } });
    expect(result.time).toBe(0.1);
    expect(result.fields.c.error.l2).toBeLessThan(2e-4);
  });
});

describe("integrals, points and noise", () => {
  test("a mean is current at every stage", async () => {
    const fields = { c: { initial: "1 + x", rate: "c - mean(c)", exact: "1 + x*exp(t)", boundary: "no-flux" } };
    const result = await report({ grid: ring(6, 16), fields, time: { end: 1, steps: 100, stepper: "rk4" } });
    expect(result.fields.c.error.linf).toBeLessThan(1e-9);
  });

  test("a solve may hold the integral of its own field", async () => {
    // -u'' = 1 - integral(u) gives u = (6/13) x (1 - x).
    const fields = { u: { solve: "laplace(u) = integral(u) - 1", exact: "6/13*x*(1 - x)", boundary: { value: 0 } } };
    expect((await report({ grid: line(64), fields })).fields.u.error.l2).toBeLessThan(5e-4);
  });

  test.each([
    ["a skewed chart", warped(9), "point(0.31, 0.77)"],
    ["an origin", ring(7, 12, 0), "point(0, 0)"],
    ["a corner", warped(9), "point(1, 1)"],
  ])("a point source has unit strength on %s", async (_, grid, source) => {
    const fields = { c: { initial: 0, rate: source, boundary: "no-flux" } };
    expect((await report({ grid, fields, time: { end: 2 } })).fields.c.integral).toBeCloseTo(2, 13);
  });

  test("a point at an origin is shared evenly round it", async () => {
    const fields = { c: { initial: 0, rate: "point(0, 1)", boundary: "no-flux" } };
    const [values] = (await run({ grid: ring(6, 12, 0), fields, time: { end: 1 } })).get("c").components;
    expectClose(values.subarray(0, 12), Array(12).fill(16 / Math.PI), 1e-12);
  });

  test("a point outside the grid is refused", () =>
    expect(
      run({ grid: line(8), fields: { c: { initial: 0, rate: "point(1.5)" } }, boundary: "no-flux", time: { end: 1 } }),
    ).rejects.toThrow("outside"));

  const noisy = (formula, initial, time) => ({
    grid: { chart: "cartesian", axes: { x: { range: [0, 20000], cells: 20000 } } },
    fields: { c: { initial, rate: formula, boundary: "no-flux" } },
    time: { end: 0.5, ...time },
  });

  test.each([10, 80])("noise has the variance t per volume, in %i steps", async (steps) => {
    const walk = (await run(noisy("noise(1)", 0, { steps }))).get("c").components[0];
    expect(walk.reduce((sum, value) => sum + value ** 2, 0) / walk.length).toBeCloseTo(0.5, 1.5);
  });

  test.each([
    ["euler", "Ito", 1],
    ["ssp-rk3", "Stratonovich", Math.exp(0.25)],
  ])("%s reads a noisy factor in the sense of %s", async (stepper, _, mean) => {
    expect((await run(noisy("c*noise(2)", 1, { steps: 100, stepper }))).get("c").mean()).toBeCloseTo(mean, 1.3);
  });

  test("a stepper that chooses its step refuses noise", () =>
    expect(run(noisy("noise(1)", 0, { stepper: "adaptive" }))).rejects.toThrow("noise"));
});

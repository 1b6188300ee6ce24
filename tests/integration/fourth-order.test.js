// Transport and models at order 4: across seams, through axes, and beside walls.
import { describe, expect, test } from "vitest";
import {
  ball,
  cli,
  line,
  orderOf,
  output,
  report,
  ring,
  run,
  scratch,
  warped,
  worstResidual,
} from "../support/helpers.js";
import { mpi } from "../support/mpi.js";

const scheme = { order: 4 };
/** Without WENO's weights, nothing hides a wave that grows. */
const linear = { order: 4, reconstruction: "centered" };
const cube = (cells) => ({ chart: "cubed-sphere", cells });
const sphere = (cells) => ({ chart: "sphere", axes: { theta: { cells }, phi: { cells: 2 * cells } } });
const panels = (...formulas) => ({
  chart: { coordinates: ["a", "b"], panels: formulas, ranges: { a: [0, 1], b: [0, 1] } },
  cells: 8,
});
const kinked = panels(["a - 1", "b"], ["a", "b + a/2"]);
const rk4 = (end) => ({ end, steps: 20, stepper: "rk4" });

describe("the order is 4", () => {
  const turning = { v: { cartesian: [0, "-z", "y"] }, c: "exp(y*cos(t) + z*sin(t))*sin(2*x + 1)" };
  const swirl = { v: { phi: "r" }, c: "r*sin(4*(phi - t))" };
  const wind = { v: { cartesian: [1, 0.5] }, c: "sin(2*(x - t))*cos(2*y - t) + x - t" };

  test.each([
    ["across seams", cube(10), turning, "grad(c)", "-lie(f, v)"],
    ["through the poles", sphere(12), turning, "c", "-transport(f, v)"],
    ["with an inflow on a skewed grid", warped(12), wind, "grad(c)", "-advect(f, v)"],
    ["where one component is level along the flow", ring(8, 48), swirl, "grad(c)", "dot(grad(v), f) - transport(f, v)"],
    ["between unequal panels", { ...panels(["a - 1", "b"], ["2*a", "b"]), cells: 16 }, wind, "c", "-transport(f, v)"],
  ])("%s", async (_, grid, given, exact, rate) => {
    const source = { grid, given, fields: { f: { exact, rate, boundary: "exact" } }, scheme, time: rk4(0.1) };
    expect(await orderOf(source, "f")).toBeGreaterThan(3.7);
  });

  test.each([
    ["across a kink", kinked],
    ["through an axis", ring(10, 32, 0)],
  ])("for diffusion %s", async (_, grid) => {
    const u = { solve: "laplace(u) = 0", exact: "exp(x)*cos(y)" };
    expect(await orderOf({ grid, fields: { u }, boundary: "exact", scheme }, "u")).toBeGreaterThan(3.7);
  });

  test("where the outflow does not meet the side's condition", async () => {
    const c = { exact: "sin(5*(x - t))", rate: "-transport(c, [1])", boundary: { "x-": "exact", "x+": { value: 7 } } };
    expect(await orderOf({ grid: line(32), fields: { c }, scheme, time: rk4(0.1) }, "c")).toBeGreaterThan(3.7);
  });

  test("for a drift against a closed side", async () => {
    const c = { exact: "exp(2*x)", rate: "laplace(c) - transport(c, [2])", boundary: "no-flux" };
    expect(await orderOf({ grid: line(16), fields: { c }, scheme, time: { end: 0.1 } }, "c")).toBeGreaterThan(3.7);
  });

  test("for water that flows over a bed", async () => {
    const source = {
      grid: line(20),
      model: { name: "shallow-water", gravity: 1, bed: "2 - H - 0.02/H^2" },
      given: { H: "1 + 0.2*sin(5*x)" },
      fields: { depth: { exact: "H" }, velocity: { exact: ["0.2/H"] } },
    };
    expect(await orderOf({ ...source, boundary: "exact", scheme, time: { end: 2 } }, "depth")).toBeGreaterThan(3.7);
  });

  test("for a gas that turns between walls, under gravity", async () => {
    const source = {
      grid: ring(16, 48),
      model: { name: "euler", gravity: { r: -1 } },
      fields: {
        density: { exact: 1 },
        pressure: { exact: "4 - r - 0.125/r^2" },
        velocity: { exact: { phi: "0.5/r" } },
      },
    };
    const order = await orderOf({ ...source, boundary: "wall", scheme, time: { end: 0.3 } }, "pressure");
    expect(order).toBeGreaterThan(3.6);
  });
});

describe("what is at rest stays so", () => {
  test.each([
    ["skewed sides", warped(8)],
    ["a period", warped(8, true)],
    ["an axis", ring(8, 12, 0)],
  ])("a uniform tensor in a solenoidal flow, with %s", async (_, grid) => {
    const T = {
      exact: {
        cartesian: [
          [1, 2],
          [3, 4],
        ],
      },
      rate: "-transport(T, curl(sin(2*pi*x)*sin(2*pi*y) + x))",
    };
    const result = await report({ grid, fields: { T }, boundary: "exact", scheme, time: { steps: 5 } });
    expect(result.fields.T.error.linf).toBeLessThan(1e-13);
  });

  test.each([
    ["the cubed sphere", cube(8)],
    ["a skewed basin", warped(8)],
  ])("a lake on %s", async (_, grid) => {
    const bed = "0.3*sin(5*x)*cos(4*y)";
    const fields = { depth: { exact: `1 - ${bed}`, boundary: "wall" }, velocity: { initial: 0, boundary: "wall" } };
    const result = await report({ grid, model: { name: "shallow-water", bed }, fields, scheme, time: { steps: 10 } });
    expect(result.fields.velocity.max).toBeLessThan(1e-13);
  });
});

describe("noise does not grow, and the totals balance", () => {
  test.each([
    ["across seams", cube(8), ["y - z", "z - x", "x - y"]],
    ["through the poles", sphere(8), ["y - z", "z - x", "x - y"]],
    ["where a flow enters by an outlet", warped(10), ["0.7 - y", "x - 0.8"]],
  ])("%s", async (_, grid, cartesian) => {
    const c = { initial: { random: { seed: 1 } }, rate: "-transport(c, v)", boundary: "outflow" };
    const result = await report({
      grid,
      given: { v: { cartesian } },
      fields: { c },
      scheme: linear,
      time: { end: 30 },
    });
    expect(result.fields.c.max).toBeLessThan(0.8);
    expect(result.fields.c.min).toBeGreaterThan(0.2);
    expect(worstResidual(result)).toBeLessThan(1e-13);
  });

  const duct = { density: { "a-": { value: 1 }, "a+": "outflow" }, pressure: { "a-": "outflow", "a+": { value: 1 } } };

  test.each([
    ["in the corners of a rhombus", {}],
    ["between an inlet and an outlet", { ...duct, velocity: { "a-": { value: 0 }, "a+": "outflow" } }],
  ])("as sound %s", async (_, sides) => {
    const grid = { ...warped(8), chart: { coordinates: ["a", "b"], embedding: ["a + b", "b"] } };
    const fields = {
      density: { initial: 1, boundary: sides.density },
      pressure: { initial: "1 + 1e-7*sin(777*x*y + 333*x)", boundary: sides.pressure },
      velocity: { initial: 0, boundary: sides.velocity },
    };
    const source = { grid, model: { name: "euler" }, fields, boundary: "wall", scheme: linear, time: { end: 60 } };
    const result = await report(source);
    expect(result.fields.velocity.max).toBeLessThan(1e-7);
    expect(worstResidual(result)).toBeLessThan(1e-13);
  });
});

test("colliding blast waves keep the density and the pressure positive", async () => {
  const pressure = { initial: "where(x < 0.1, 1000, where(x > 0.9, 100, 0.01))" };
  const fields = { density: { initial: 1 }, velocity: { initial: 0 }, pressure };
  const source = { grid: line(100), model: { name: "euler" }, fields, boundary: "wall", scheme, time: { end: 0.038 } };
  const result = await report(source);
  expect(result.fallbacks).toBeGreaterThan(0);
  expect(Math.min(result.fields.density.min, result.fields.pressure.min)).toBeGreaterThan(0);
  expect(worstResidual(result)).toBeLessThan(1e-13);
});

test("water on the cubed sphere has the same bits on threads and on ranks that cut its panels", () => {
  const grid = cube(16);
  const fields = {
    depth: { initial: "1 + y/10" },
    velocity: { initial: "curl(x)" },
    B: { initial: "grad(x*y)", rate: "-lie(B, velocity)" },
  };
  const source = { grid, model: { name: "shallow-water", bed: "x*z/5" }, fields, scheme, time: { steps: 3 } };
  const folder = scratch({ "case.json": source });
  const results = (launch, ...flags) => {
    const result = JSON.parse(output(launch(["run", "case.json", "--json", ...flags], folder)));
    return [result.fields, result.ledger];
  };
  expect(results((...args) => mpi(4, ...args))).toEqual(results(cli, "--threads", "2"));
});

describe("what cannot keep the order is refused", () => {
  const sector = { chart: "polar", axes: { r: { range: [0, 1], cells: 8 }, phi: { range: [0, 1], cells: 8 } } };
  const stretched = {
    chart: "polar",
    axes: { r: { range: [0, 1], cells: 8, stretch: "s*(2 + s)/3" }, phi: { cells: 8 } },
  };

  test.each([
    ["by the reconstruction mc", line(8), "-advect(c, [1])", { order: 4, reconstruction: "mc" }],
    ["order 6 cannot be kept by upwind transport", line(12), "-transport(c, [1])", { order: 6 }],
    ["several panels; use order 4", cube(12), "laplace(c)", { order: 6 }],
    ["touches an axis", ring(12, 12, 0), "laplace(c)", { order: 6 }],
    ["give phi an even number of equal cells", ring(8, 9, 0), "laplace(c)", scheme],
    ["does not go all round it", sector, "laplace(c)", scheme],
    ["stretched towards the axis", stretched, "laplace(c)", scheme],
    ["at the centre of a ball", ball(8), "-transport(c, [r, 0, 0])", scheme],
    ["does not stay in panel", kinked, "-transport(c, [1, 0])", scheme],
    ["nothing damps the waves of div(c*curl(z))", cube(8), "-div(c*curl(z))", scheme],
  ])("%s", (words, grid, rate, options) => {
    const fields = { c: { initial: 1, rate, boundary: "outflow" } };
    return expect(run({ grid, fields, scheme: options, time: { steps: 1 } })).rejects.toThrow(words);
  });

  test.each([
    ["at a shore", {}, "max(r - 1, 0)"],
    ["where angular momentum is conserved", { conserve: "angular-momentum" }, 1],
  ])("%s", (words, settings, initial) => {
    const model = { name: "shallow-water", ...settings };
    const fields = { depth: { initial }, velocity: { initial: 0 } };
    const source = { grid: ring(8, 8), model, fields, boundary: "wall", scheme, time: { steps: 1 } };
    return expect(run(source)).rejects.toThrow(words);
  });
});

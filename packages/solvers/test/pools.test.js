// What is free, and what is not, on grids that fall into separate pools.
import { describe, expect, test } from "vitest";
import { expectClose, line, report, ring, run, square } from "../../../tests/support/helpers.js";

const JOINT = { joint: { where: "abs(x - 0.5) < 1e-9", wall: true } };
const STRESS = "div(grad(d) + transpose(grad(d)))/2";
const errorOf = async (grid, d) => (await report({ grid, fields: { d } })).fields.d.error.linf;

describe("boundary data that read a vector", () => {
  test("hold a bar on a spring", async () => {
    const boundary = { "x-": { inflow: [-1] }, "x+": { inflow: "-d" } };
    expect(await errorOf(line(16), { solve: "laplace(d) = 0", exact: ["x - 2"], boundary })).toBeLessThan(1e-9);
  });

  test("hold a block that is glued to a fixed one, in any units", async () => {
    const d = {
      solve: `1e9*${STRESS} = 0`,
      exact: ["1e-3*x + 1e-5*(x > 0.5)", 0],
      boundary: {
        "x-": { value: 0 },
        "x+": { inflow: [1e6, 0] },
        y: "no-flux",
        joint: { inflow: "1e11*(across(d) - d)" },
      },
    };
    expect(await errorOf({ ...square(8), sides: JOINT }, d)).toBeLessThan(1e-11);
  });

  const pulled = (inflow, more = {}) => ({
    solve: `${STRESS} = 0`,
    exact: ["x - 1 + (x > 0.5)", 0],
    boundary: { "x-": { inflow: [-1, 0] }, "x+": { inflow: [1, 0] }, y: "no-flux", joint: { inflow }, ...more },
  });

  test.each([
    ["glued", "across(d) - d"],
    ["free to slide", "[across(d.x) - d.x, 0]"],
  ])("leave two free blocks the motions that they share, if %s", async (_, inflow) => {
    expect(await errorOf({ ...square(8), sides: JOINT }, pulled(inflow))).toBeLessThan(1e-8);
  });

  test.each([
    ["force", { "x+": { inflow: [2, 0] } }],
    ["torque", { "x-": { inflow: [0, -1] }, "x+": { inflow: [0, 1] } }],
  ])("do not balance a %s on two glued blocks", async (_, loads) => {
    const d = pulled("across(d) - d", loads);
    await expect(errorOf({ ...square(8), sides: JOINT }, d)).rejects.toThrow(/nothing fixes/);
  });

  test("leave a ring on radial springs free to turn", async () => {
    const boundary = { "r-": { inflow: [-1, 0] }, "r+": { inflow: "[2.5 - d.r, 0]" } };
    const d = { solve: `${STRESS} = 0`, exact: ["r", 0], boundary };
    expect(await errorOf(ring(8, 32), d)).toBeLessThan(0.02);
    const turned = { ...d, boundary: { ...boundary, "r-": { inflow: [0, 1] } } };
    await expect(errorOf(ring(8, 32), turned)).rejects.toThrow(/nothing fixes/);
  });
});

describe("a lake of one cell", () => {
  const SKEWED = { coordinates: ["a", "b"], embedding: ["a + 0.3*b + 0.05*sin(3*b)", "b + 0.1*sin(2*a)"] };
  const axis = { range: [0, 1], cells: 16 };
  const coast = (chart, [a, b], hasLake) => ({
    chart,
    axes: { [a]: axis, [b]: axis },
    without: { land: `(${a} > 0.5)*(hypot(${a} - 0.78125, ${b} - 0.53125) > ${hasLake ? 0.01 : -1})` },
  });
  const level = {
    fields: { f: { solve: "laplace(f) = 0", boundary: { "x-": { value: "y" }, y: "no-flux", land: "no-flux" } } },
  };
  const skewed = {
    fields: { f: { solve: "laplace(f) = 0", boundary: { "a-": { value: "y" }, b: "no-flux", land: "no-flux" } } },
  };
  const flow = (equation) => ({
    f: { ...equation, boundary: { value: 0 } },
    p: { solve: "div(f) = 0" },
  });
  const FORCE = "0.1*laplace(f) - grad(p) + [y*(x < 0.5), 0]";

  test.each([
    ["a level", "cartesian", "xy", level],
    ["a level on a skewed chart", SKEWED, "ab", skewed],
    [
      "a flow in time",
      "cartesian",
      "xy",
      { fields: flow({ initial: [0, 0], rate: FORCE }), time: { steps: 3, dt: 1e-3 } },
    ],
    ["a steady flow", "cartesian", "xy", { fields: flow({ initial: [0, 0], solve: `${FORCE} = 0` }) }],
  ])("rests, and leaves the sea as it is, for %s", async (_, chart, names, source) => {
    const plain = await run({ ...source, grid: coast(chart, names, false) });
    const withLake = await run({ ...source, grid: coast(chart, names, true) });
    for (const [c, values] of plain.get("f").components.entries())
      expectClose(withLake.get("f").components[c], [...values, 0], 1e-8);
  });

  test("has no steady state with a source in it", async () => {
    const fields = { f: { ...level.fields.f, solve: "laplace(f) = 1" } };
    await expect(run({ grid: coast("cartesian", "xy", true), fields })).rejects.toThrow(/separate pool at x = 0.781/);
  });
});

describe("many pools", () => {
  const lakes = (count) => ({
    ...square(4 * count),
    without: { land: `max(mod(${count}*x, 1), mod(${count}*y, 1)) > 0.75` },
  });

  test("need no array each, if their sides fix their levels", async () => {
    const c = { solve: "laplace(c) = 0", exact: "x + 2*y", boundary: "exact" };
    expect((await report({ grid: lakes(60), fields: { c } })).fields.c.error.linf).toBeLessThan(1e-8);
  });

  test("have a mean of zero where nothing fixes it, beside others that are fixed", async () => {
    const c = {
      solve: "laplace(c) = 0",
      exact: "where(x < 0.25, x, mod(x, 0.25) - 3/32)",
      boundary: { "x-": { value: 0 }, y: "no-flux", "land+": { inflow: 1 }, "land-": { inflow: -1 } },
    };
    const grid = { ...square(16), without: { land: "mod(4*x, 1) > 0.75" } };
    expect((await report({ grid, fields: { c } })).fields.c.error.linf).toBeLessThan(1e-8);
  });
});

// What is free, and what is not, on grids that fall into separate pools.
import { describe, expect, test } from "vitest";
import { line, report, ring, square } from "../../../tests/support/helpers.js";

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

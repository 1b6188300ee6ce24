import { expect, test } from "vitest";
import { ball, line, orderOf, report } from "../../../tests/support/helpers.js";

test.each([
  "-transport(c, [1 - c])",
  "-transport(c*(1 - c), [1])",
  "-advect(c*(1 - c), [1])",
  "-advect(c, [1 - 2*c])",
  "-(1 - 2*c)*advect(c, [1])",
])("a queue at a green light opens into a fan under %s", async (rate) => {
  const c = { initial: "x < 0.5", exact: "max(0, min(1, 0.5 - (x - 0.5)/(2*t)))", rate };
  const { fields } = await report({ grid: line(64), fields: { c }, boundary: "outflow", time: { end: 0.25 } });
  expect(fields.c.error.l1).toBeLessThan(1 / 64);
  expect(fields.c.min).toBeGreaterThanOrEqual(0);
  expect(fields.c.max).toBeLessThanOrEqual(1);
});

test("Buckley and Leverett's front, whose flux is not convex, has the speed (1 + sqrt(2))/2", async () => {
  const fields = { s: { initial: 0, rate: "-transport(s^2/(s^2 + (1 - s)^2), [1])" } };
  const boundary = { "x-": { value: 1 }, "x+": "outflow" };
  const result = await report({
    grid: line(64),
    fields,
    derived: { wet: { value: "s > 0.35" } },
    boundary,
    time: { end: 0.5 },
  });
  expect(Math.abs(result.fields.wet.integral - (1 + Math.SQRT2) / 4)).toBeLessThan(1 / 64);
});

test.each([
  ["advect(1 - c, [1])", false],
  ["min(advect(c, [-1]), 100)", false],
  ["transport(-c, [1])", true],
  ["-advect(c/(-2), [-2])", true],
])("the upwind side of %s is where the whole term says", async (rate, isVector) => {
  const wave = "sin(2*pi*(x - t))";
  const source = {
    grid: line(32, { periodic: true }),
    fields: { c: { exact: isVector ? [wave] : wave, rate } },
    time: { end: 3.5 },
  };
  expect(await orderOf(source, "c", "l1")).toBeGreaterThan(1.6);
});

test("a factor that changes its sign in time turns the upwind side", async () => {
  const c = { exact: "sin(2*pi*(x - sin(t)))", rate: "-cos(t)*advect(c, [1])" };
  const source = { grid: line(32, { periodic: true }), fields: { c }, time: { end: 3 } };
  expect(await orderOf(source, "c", "l1")).toBeGreaterThan(1.6);
});

test("a front moves along its normal, and leaves a level floor behind", async () => {
  const rate = "-advect(c, grad(c)/max(norm(grad(c)), 1e-12))";
  const c = { exact: "max(abs(x - 0.5) - t, 0)", rate };
  const { fields } = await report({ grid: line(50), fields: { c }, boundary: "outflow", time: { end: 0.1 } });
  expect(fields.c.error.linf * 0.4).toBeLessThan(1 / 50);
  expect(fields.c.min).toBeGreaterThanOrEqual(0);
});

test.each(["-advect(v, v)", "-transport(v, v) + v*div(v)"])(
  "%s is right in the first cell at an origin",
  async (rate) => {
    const v = { exact: { r: "r/(1 + t)" }, rate };
    const result = await report({
      grid: ball(32),
      fields: { v },
      boundary: "exact",
      derived: { H: { value: "v.r/r", exact: "1/(1 + t)" } },
      time: { end: 0.5 },
    });
    expect(result.fields.H.error.linf).toBeLessThan(0.02);
  },
);

test.each([
  [0.002, ["Peclet"]],
  [0.05, []],
])("a centred flux in a solve, beside a diffusivity of %f, warns of %j", async (D, words) => {
  const fields = { c: { solve: `${D}*laplace(c) - div(c*[1]) = 0` } };
  const { warnings } = await report({ grid: line(20), fields, boundary: { value: "x" } });
  expect(warnings).toEqual(words.map((word) => expect.stringContaining(word)));
});

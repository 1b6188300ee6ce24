import { describe, expect, test } from "vitest";
import { line, report } from "../../../tests/support/helpers.js";

const grid = line(64, { periodic: true });
const warningsOf = async (fields, time) => (await report({ grid, fields, time })).warnings;
const noise = (size) => ({ random: { seed: 1, range: [-size, size] } });
const wave = (rate, initial = "sin(2*pi*x)") => ({ u: { initial, rate: "w" }, w: { initial: 0, rate } });
const single = (rate, initial = "sin(2*pi*x)") => ({ c: { initial, rate } });

describe("a stepper that amplifies waves", () => {
  test.each([
    ["a string", wave("laplace(u)")],
    ["a centred flux", single("-div(c*[1])")],
  ])("is named on %s, with a better one", async (_, fields) =>
    expect((await warningsOf(fields, { steps: 20, stepper: "ssp-rk2" }))[0]).toMatch(
      /ssp-rk2 amplifies .* use ssp-rk3/,
    ),
  );

  test.each([
    ["the step is too short for harm", wave("laplace(u)"), { steps: 20, dt: 1e-4 }],
    ["viscosity damps them", wave("laplace(u) + 0.01*laplace(w)"), { steps: 200 }],
    ["upwinding damps them", single("-transport(c, [1])"), { steps: 200 }],
    ["there are none", single("laplace(c)"), { steps: 200 }],
  ])("is not named where %s", async (_, fields, time) =>
    expect(await warningsOf(fields, { ...time, stepper: "ssp-rk2" })).toEqual([]),
  );
});

describe("growth at the grid scale", () => {
  test.each([
    ["backward diffusion", single("-0.01*laplace(c)"), { end: 0.4 }],
    ["the same beside a decay", single("-0.01*laplace(c) - 5*c"), { end: 0.4 }],
    ["a diffusivity that turns negative near the end", single("0.01*(1 - t)*laplace(c)"), { end: 1.75 }],
    ["an elliptic equation stepped in time", wave("-laplace(u)"), { end: 0.4 }],
  ])("is reported with its field, place and time for %s", async (_, fields, time) =>
    expect(await warningsOf(fields, time)).toEqual([
      expect.stringMatching(/^[cuw] grows at the grid scale, .* near x = [\d.]+, at t = [\d.]+;/),
    ]),
  );

  const turing = {
    a: { initial: { random: { seed: 1, range: [0.999999, 1.000001] } }, rate: "2e-4*laplace(a) + 0.1 - a + a^2*b" },
    b: { initial: 0.9, rate: "4e-3*laplace(b) + 0.9 - a^2*b" },
  };

  test.each([
    ["a shock", single("-transport(c, [c/2])"), { end: 1 }],
    ["a flow that piles mass up in one cell", single("-transport(c, [sin(2*pi*x)])", 1), { end: 3 }],
    ["rough waves", wave("laplace(u)", noise(1)), { end: 5, stepper: "leapfrog" }],
    ["rough data that a reaction amplifies", single("c - c^3 + 1e-6*laplace(c)", noise(1e-6)), { end: 30 }],
    ["phase separation", single("laplace(c^3 - c - 1e-4*laplace(c))", noise(1e-6)), { end: 0.02 }],
  ])("is not seen in %s", async (_, fields, time) => expect(await warningsOf(fields, time)).toEqual([]));

  test("is not seen in a Turing pattern", async () => {
    const { fields, warnings } = await report({ grid, fields: turing, time: { end: 80 } });
    expect(fields.a.max - fields.a.min).toBeGreaterThan(1);
    expect(warnings).toEqual([]);
  });

  test("is not seen under a rough source", async () => {
    const source = { grid, given: { f: noise(1) }, fields: single("1e-5*laplace(c) + f*t^3", 0), time: { end: 1 } };
    expect((await report(source)).warnings).toEqual([]);
  });
});

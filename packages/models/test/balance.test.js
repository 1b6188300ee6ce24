import { describe, expect, test } from "vitest";
import { ball, line, orderOf, report, ring, warped, worstResidual } from "../../../tests/support/helpers.js";

const worstError = ({ fields }) => Math.max(...Object.values(fields).map(({ error }) => error?.linf ?? 0));
const shell = (phi) => ({
  chart: "spherical",
  axes: { r: { range: [0.5, 1.5], cells: 8 }, theta: { cells: 8 }, phi },
});
const exactly = (values) => Object.fromEntries(Object.entries(values).map(([name, exact]) => [name, { exact }]));

describe("gravity", () => {
  test.each([
    ["a skewed box", warped(8), "3*y + x", "wall"],
    ["a skewed box with given sides", warped(8), "3*y + x", "exact"],
    ["a disc", ring(6, 12, 0), "2*y", "outflow"],
    ["the cubed sphere", { chart: "cubed-sphere", cells: 6 }, "2*z + x", "wall"],
    ["a ball", ball(16), "3*r^2", "wall"],
    ["unequal cells", line(16, { stretch: "s^2" }), "8*x", "wall"],
  ])("an isothermal atmosphere stays still on %s", async (_, grid, Phi, boundary) => {
    const fields = exactly({ density: "exp(-Phi)", pressure: "exp(-Phi)", velocity: 0 });
    const model = { name: "euler", gravity: "-grad(Phi)" };
    expect(
      worstError(await report({ grid, given: { Phi }, model, fields, boundary, time: { steps: 30 } })),
    ).toBeLessThan(1e-12);
  });

  test("an atmosphere that its pressure holds only in part falls at second order", async () => {
    const profile = "exp(-1.5*(x + t^2/4))";
    const fields = exactly({ density: profile, pressure: profile, velocity: ["-t/2"] });
    const source = {
      grid: line(32),
      model: { name: "euler", gravity: [-2] },
      fields,
      boundary: "exact",
      time: { end: 1 },
    };
    expect(await orderOf(source, "density", "linf")).toBeGreaterThan(1.9);
  });

  test("energy and a steady potential add up exactly", async () => {
    const total = async (end) =>
      (
        await report({
          grid: warped(8),
          given: { Phi: "3*y + sin(2*x)" },
          model: { name: "euler", gravity: "-grad(Phi)" },
          fields: { density: { initial: 1 }, pressure: { initial: 1 }, velocity: { initial: 0 } },
          derived: { E: { value: "pressure/0.4 + density*(dot(velocity, velocity)/2 + Phi)" } },
          boundary: "wall",
          time: { end },
        })
      ).fields.E.integral;
    expect((await total(1)) / (await total(0))).toBeCloseTo(1, 13);
  });

  test("a gas that attracts itself has Jeans's growth rate", async () => {
    const { fields } = await report({
      grid: line(64, { periodic: true }),
      model: { name: "isothermal", gravity: "-grad(Phi)" },
      fields: {
        density: { initial: "1 + 1e-5*cos(2*pi*x)" },
        velocity: { initial: 0 },
        Phi: { solve: "laplace(Phi) = 8*pi^2*(density - 1)" },
      },
      derived: { excess: { value: "density - 1", exact: "1e-5*cos(2*pi*x)*cosh(2*pi*t)" } },
      time: { end: 0.5 },
    });
    expect(fields.excess.error.l2).toBeLessThan(0.01);
  });
});

describe("rotation", () => {
  const spinning = (radius) =>
    exactly({ density: `exp(${radius}^2/2)`, pressure: `exp(${radius}^2/2)`, velocity: { phi: radius } });

  test.each([
    ["a ring, with viscosity", ring(8, 16), "r", 0.01],
    ["a whole disc, with viscosity", ring(8, 16, 0), "r", 0.01],
    ["a spherical shell", shell("symmetric"), "(r*sin(theta))", 0],
  ])("a rigidly turning gas stays as it is in %s", async (_, grid, radius, viscosity) => {
    const model = { name: "euler", conserve: "angular-momentum", viscosity, conductivity: viscosity };
    expect(
      worstError(await report({ grid, model, fields: spinning(radius), boundary: "wall", time: { steps: 30 } })),
    ).toBeLessThan(1e-13);
  });

  test("viscosity keeps angular momentum, mass and energy between slip walls", async () => {
    const { ledger } = await report({
      grid: ring(8, 16),
      model: {
        name: "euler",
        conserve: "angular-momentum",
        viscosity: "0.02*sqrt(pressure/density)",
        conductivity: 0.05,
      },
      fields: {
        density: { initial: "1 + x/4" },
        pressure: { initial: 1 },
        velocity: { initial: ["y/5", "1/r + x/4"] },
      },
      boundary: "wall",
      time: { steps: 30 },
    });
    expect(Object.keys(ledger)).toEqual(["mass", "angular-momentum", "energy"]);
    for (const { initial, final } of Object.values(ledger)) expect(final / initial).toBeCloseTo(1, 13);
  });

  test.each(["momentum", "angular-momentum"])(
    "a round blast stays round in three dimensions, under %s",
    async (conserve) => {
      const result = await report({
        grid: shell({ cells: 8 }),
        model: { name: "euler", conserve },
        fields: { density: { initial: 1 }, pressure: { initial: "where(r < 0.9, 10, 0.1)" }, velocity: { initial: 0 } },
        derived: { aside: { value: "hypot(velocity.theta, velocity.phi)" } },
        boundary: "wall",
        time: { steps: 20 },
      });
      expect(result.fields.aside.max).toBeLessThan(1e-12 * result.fields.velocity.max);
      expect(worstResidual(result)).toBeLessThan(1e-14);
    },
  );
});

test("a moving wall does the work mu U^2/L, and lets no mass pass", async () => {
  const { ledger } = await report({
    grid: { chart: "cartesian", axes: { x: "symmetric", y: { range: [0, 1], cells: 8 } } },
    model: { name: "euler", viscosity: 0.5, conductivity: 1 },
    fields: { density: { initial: 1 }, pressure: { initial: 1 }, velocity: { exact: ["y", 0], boundary: "exact" } },
    boundary: "wall",
    time: { end: 0.5 },
  });
  expect(ledger.energy.final - ledger.energy.initial).toBeCloseTo(0.25, 12);
  expect(ledger.mass.inflow).toBe(0);
});

describe("dry land", () => {
  test.each(["mc", "weno5"])("a lake rests round an island under %s", async (reconstruction) => {
    const result = await report({
      grid: warped(16),
      given: { hill: "1.5*exp(-20*((x - 0.8)^2 + (y - 0.55)^2))" },
      model: { name: "shallow-water", bed: "hill" },
      fields: exactly({ depth: "max(1 - hill, 0)", velocity: 0 }),
      boundary: "wall",
      scheme: { reconstruction },
      time: { steps: 50 },
    });
    expect(result.fields.depth.min).toBe(0);
    expect(worstError(result)).toBeLessThan(1e-13);
  });

  test("nothing in Thacker's bowl is much faster than the water's 1.57", async () => {
    const { fields } = await report({
      constants: { om: "sqrt(9.81)" },
      grid: { chart: "cartesian", axes: { x: { range: [-2, 2], cells: 200 } } },
      model: { name: "shallow-water", bed: "(x^2 - 1)/2" },
      fields: { depth: { exact: "max(0, (1 - (x + cos(om*t)/2)^2)/2)" }, velocity: { initial: 0 } },
      boundary: "wall",
      time: { end: "2.25*2*pi/om" },
    });
    expect(fields.velocity.max).toBeLessThan(2.2);
    expect(fields.depth.error.l1).toBeLessThan(0.01);
  });

  test("rain on a dry slope all arrives", async () => {
    const { fields } = await report({
      grid: line(50),
      model: { name: "shallow-water", bed: "x/10", rates: { mass: 0.01 } },
      fields: { depth: { initial: 0 }, velocity: { initial: 0 } },
      boundary: "wall",
      time: { end: 2 },
    });
    expect(fields.depth.integral).toBeCloseTo(0.02, 15);
    expect(fields.depth.max).toBeGreaterThan(10 * fields.depth.min);
  });
});

describe("cold flows", () => {
  test("Noh's shock has the right state, with exact totals", async () => {
    const result = await report({
      grid: line(100),
      model: { name: "euler", gamma: "5/3" },
      fields: exactly({
        density: "where(x < t/3, 4, 1)",
        pressure: "where(x < t/3, 4/3, 1e-6)",
        velocity: ["-(x >= t/3)"],
      }),
      boundary: { "x-": "wall", "x+": "exact" },
      time: { end: 0.6 },
    });
    expect(result.fields.pressure.error.l1).toBeLessThan(0.04);
    expect(worstResidual(result)).toBeLessThan(1e-14);
  });

  test("heating reaches the pressure at Mach 85", async () => {
    const { fields } = await report({
      grid: line(8, { periodic: true }),
      model: { name: "euler", rates: { energy: 1e-4 } },
      fields: exactly({ density: 1, velocity: [1], pressure: "1e-4*(1 + 0.4*t)" }),
      time: { end: 1 },
    });
    expect(fields.pressure.error.linf).toBeLessThan(1e-9);
  });

  test("a flow that turns cold later warns, unless it has an entropy", async () => {
    const blob = (model) => ({
      grid: ball(64),
      model: { name: "euler", gamma: "5/3", ...model },
      given: { rho: "1e-6 + exp(-200*r^2)" },
      fields: { density: { initial: "rho" }, pressure: { initial: "rho^(5/3)" }, velocity: { initial: 0 } },
      boundary: "outflow",
      time: { end: 0.5 },
    });
    expect((await report(blob({}))).warnings.join()).toContain("dual-energy: true");
    expect((await report(blob({ "dual-energy": true }))).warnings).toEqual([]);
  });
});

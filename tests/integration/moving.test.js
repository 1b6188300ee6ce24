// Runs on charts that move, against exact solutions.
import { defineModel, definePlugin, dot, norm } from "fluxfold";
import { describe, expect, test } from "vitest";
import { expectClose, orderOf, report, run, worstResidual } from "../support/helpers.js";
import { growingRod, quivering, wobbling } from "../support/moving.js";

const ROUND_OFF = 1e-13;
const HEAT = { exact: "1 + cos(pi*x)*cos(pi*y)*exp(-0.2*pi^2*t)", rate: "0.1*laplace(c)", boundary: "no-flux" };
const WIND = { u: { cartesian: [1, 0.5] } };
const AT_REST = { density: { exact: 1 }, pressure: { exact: 1 } };
const driftOf = ({ initial, final, scale }) => Math.abs(final - initial) / scale;

/** A ball or a shell, whose radius is a formula of s. */
const radial = (r, axes) => ({
  chart: {
    coordinates: ["s", "theta", "phi"],
    let: { r },
    embedding: ["r*sin(theta)*cos(phi)", "r*sin(theta)*sin(phi)", "r*cos(theta)"],
    ranges: { theta: [0, "pi"], phi: [0, "2*pi"] },
  },
  axes,
});

describe("the geometric conservation law", () => {
  test.each(["euler", "ssp-rk43", "rk4", "crank-nicolson", "esdirk4", "imex"])("holds for %s", async (stepper) => {
    const v = { exact: { cartesian: [1, 2] }, rate: "0.1*laplace(v) - advect(v, u)", boundary: "exact" };
    const source = { grid: wobbling(6), given: WIND, fields: { c: HEAT, v }, time: { end: 0.3, steps: 20, stepper } };
    const figures = await report(source);
    expect(figures.fields.v.error.linf).toBeLessThan(ROUND_OFF);
    expect(driftOf(figures.ledger.c)).toBeLessThan(ROUND_OFF);
    expect(worstResidual(figures)).toBeLessThan(ROUND_OFF);
  });

  const twisting = {
    chart: { coordinates: ["r", "phi"], let: { turn: "phi + t*(1 + r^2)" }, embedding: ["r*cos(turn)", "r*sin(turn)"] },
    axes: { r: { range: [0, 1], cells: 4 }, phi: { cells: 12 } },
  };
  const hinged = {
    chart: {
      coordinates: ["a", "b"],
      ranges: { a: [0, 1], b: [0, 1] },
      let: { k: "0.3*sin(3*t)" },
      panels: [
        ["a + k*a*b", "b"],
        ["1 + a + k*b*(1 - a)", "b + k*a*b*(1 - b)"],
      ],
    },
    cells: 5,
  };
  test.each([
    ["a motion that is no sum of products", wobbling(8, { shift: "0.05*sin(pi*a)*sin(pi*b)*tanh(3*(a - t))" })],
    ["a pulse that comes late", wobbling(8, { shift: "0.06*sin(2*pi*a)*sin(2*pi*b)*exp(-900*(t - 0.4)^2)" })],
    ["a disc that twists round its axis", twisting],
    ["two panels whose frames turn against each other", hinged],
  ])("keeps a uniform tensor under %s", async (_, grid) => {
    const T = {
      exact: {
        cartesian: [
          [2, 1],
          [0, 3],
        ],
      },
      rate: "-transport(T, u)",
      boundary: "exact",
    };
    const figures = await report({ grid, given: WIND, fields: { T }, time: { end: 0.4 } });
    expect(figures.fields.T.error.linf).toBeLessThan(ROUND_OFF);
    expect(worstResidual(figures)).toBeLessThan(ROUND_OFF);
  });

  test("holds on a sphere over which the grid slides", async () => {
    const chart = {
      coordinates: ["th", "phi"],
      let: { T: "th + 0.2*sin(2*th)*sin(3*t)", P: "phi + t*cos(th)" },
      embedding: ["sin(T)*cos(P)", "sin(T)*sin(P)", "cos(T)"],
    };
    const figures = await report({
      grid: { chart, axes: { th: { range: [0, "pi"], cells: 6 }, phi: { cells: 12 } } },
      given: { u: { cartesian: [0, "-z", "y"] } },
      fields: { one: { exact: 1, rate: "-transport(one, u)" }, c: { initial: "1 + x", rate: "0.01*laplace(c)" } },
      time: { end: 0.4 },
    });
    expect(figures.fields.one.error.linf).toBeLessThan(ROUND_OFF);
    expect(driftOf(figures.ledger.c)).toBeLessThan(ROUND_OFF);
  });

  test("leaves a gas at rest in a shell whose layers move", async () => {
    const axes = { s: { range: [1, 2], cells: 6 }, theta: { cells: 6 }, phi: "symmetric" };
    const { fields } = await report({
      model: { name: "euler" },
      grid: radial("s + 0.1*sin(pi*s)*sin(4*t)", axes),
      fields: { ...AT_REST, velocity: { initial: [0, 0, 0] } },
      boundary: "wall",
      time: { end: 0.5 },
    });
    expect(fields.velocity.max).toBeLessThan(ROUND_OFF);
    expect(fields.pressure.error.linf).toBeLessThan(ROUND_OFF);
  });

  test("keeps a blot within its bounds", async () => {
    const c = {
      initial: "(x - 0.4)^2 + (y - 0.5)^2 < 0.05",
      rate: "-transport(c, u)",
      keep: { range: [0, 1] },
      boundary: "no-flux",
    };
    const given = { u: "curl(sin(pi*x)*sin(pi*y))/3" };
    const { fields, ledger } = await report({ grid: wobbling(12), given, fields: { c }, time: { end: 0.8 } });
    expect(fields.c.min).toBeGreaterThanOrEqual(0);
    expect(fields.c.max).toBeLessThanOrEqual(1 + ROUND_OFF);
    expect(driftOf(ledger.c)).toBeLessThan(ROUND_OFF);
  });
});

describe("where space stretches", () => {
  test("a curve that also slides keeps its total, at second order", async () => {
    const chart = {
      coordinates: ["q"],
      let: { R: "1 + t", a: "q + t + 0.2*t*sin(q)" },
      embedding: ["R*cos(a)", "R*sin(a)"],
    };
    const c = { exact: "(1 + x/(1 + t)*exp(-t/(1 + t)))/(1 + t)", rate: "laplace(c) - transport(c, [0])" };
    const source = { grid: { chart, axes: { q: { range: [0, "2*pi"], cells: 24 } } }, fields: { c }, time: { end: 1 } };
    expect(await orderOf(source, "c", "linf")).toBeGreaterThan(1.9);
    expect(driftOf((await report(source)).ledger.c)).toBeLessThan(ROUND_OFF);
  });

  test("a universe that is singular at t = 0 thins its dust and stretches its waves", async () => {
    const axes = { p: { range: [0, "2*pi"], cells: 32, periodic: true }, q: "symmetric" };
    const { fields } = await report({
      grid: { chart: { coordinates: ["p", "q"], metric: ["t^(4/3)", "t^(4/3)"] }, axes },
      fields: {
        c: { exact: "(1 + sin(p)*exp(3*(t^(-1/3) - 1)))/t^(4/3)", rate: "laplace(c) - transport(c, motion)" },
        k: { exact: ["t^(-2/3)", 0], rate: "-lie_covariant(k, motion)" },
      },
      time: { start: 1, end: 8 },
    });
    expect(fields.c.error.linf).toBeLessThan(1e-3);
    expect(fields.k.error.linf).toBeLessThan(1e-5);
  });

  test("a gas cools adiabatically, and its peculiar velocity falls as one over the scale", async () => {
    const axes = { p: { range: [0, 1], cells: 4, periodic: true }, q: "symmetric", s: "symmetric" };
    const { fields } = await report({
      model: { name: "euler", gamma: "5/3" },
      grid: { chart: { coordinates: ["p", "q", "s"], let: { A: "(1 + t)^2" }, metric: ["A", "A", "A"] }, axes },
      fields: {
        density: { exact: "(1 + t)^-3" },
        velocity: { exact: ["0.3/(1 + t)", "0.1/(1 + t)", 0] },
        pressure: { exact: "(1 + t)^-5" },
      },
      time: { end: 1 },
    });
    for (const { error } of Object.values(fields)) expect(error.linf).toBeLessThan(1e-6);
  });

  test("tensors cross the seams of a shape that changes", async () => {
    const w = { exact: { cartesian: ["-y", "x", 0] }, rate: "0.1*div(grad(w) + transpose(grad(w))) - lie(w, motion)" };
    const T = { initial: "outer(grad(x), grad(y))", rate: "0.1*laplace(T) - transport(T, motion)" };
    const source = { grid: quivering(8), fields: { w, T }, time: { end: 0.2 } };
    expect(await orderOf(source, "w")).toBeGreaterThan(1.7);
    expect(driftOf((await report(source)).ledger["T.trace"])).toBeLessThan(ROUND_OFF);
  });
});

describe("a wall that moves", () => {
  test("drives the shock of Rankine and Hugoniot, and the ledger shows its work", async () => {
    const pressure = 1 + 0.5 * (0.3 + Math.sqrt(0.09 + 1.4));
    const { fields, ledger } = await report({
      model: { name: "euler" },
      grid: growingRod(200, "1 - t/2"),
      fields: { density: { initial: 1 }, velocity: { initial: [0] }, pressure: { initial: 1 } },
      derived: { behind: { value: "at(pressure, 0.8)" } },
      boundary: "wall",
      time: { end: 0.4 },
    });
    expectClose(fields.behind.max, pressure, 1e-3);
    expectClose(ledger.energy.sides["s+"], pressure * 0.5 * 0.4, 2e-3);
    expect(driftOf(ledger.mass)).toBeLessThan(ROUND_OFF);
  });

  test("works against a viscous stress too", async () => {
    const chart = { coordinates: ["s", "phi"], let: { L: "1 + t/2" }, embedding: ["L*s*cos(phi)", "L*s*sin(phi)"] };
    const source = {
      model: { name: "euler", viscosity: 0.01, conductivity: 0.01 },
      grid: { chart, axes: { s: { range: [1, 2], cells: 8 }, phi: { cells: 24 } } },
      fields: { density: { exact: "(1 + t/2)^-2" }, velocity: { exact: ["s/2", 0] }, pressure: { initial: 1 } },
      boundary: "wall",
      time: { end: 1 },
    };
    expect(await orderOf(source, "density", "linf")).toBeGreaterThan(1.8);
  });

  test("shakes a liquid by its pressure", async () => {
    const grid = { ...wobbling(6), chart: { coordinates: ["a", "b"], embedding: ["a + 0.1*sin(5*t)", "b"] } };
    const u = { exact: ["0.5*cos(5*t)", 0], rate: "-advect(u, u) - grad(p) + 0.01*laplace(u)", boundary: "wall" };
    const p = { exact: "2.5*sin(5*t)*(a - 0.5)", solve: "div(u) = 0" };
    const { fields } = await report({ grid, fields: { u, p }, time: { end: 0.4 } });
    expect(fields.u.error.linf).toBeLessThan(1e-3);
    expect(fields.p.error.linf).toBeLessThan(2e-3);
  });

  test("lets nothing through under no-flux, and what inflow gives", async () => {
    const c = { exact: "exp(t - x)", rate: "laplace(c)", boundary: { "s-": { inflow: "exp(t)" }, "s+": "no-flux" } };
    expect(await orderOf({ grid: growingRod(8), fields: { c }, time: { end: 1 } }, "c", "linf")).toBeGreaterThan(1.8);
  });
});

describe("the motion of a chart changes no solution", () => {
  test("of an incompressible flow, whose dye stays uniform", async () => {
    const decay = "exp(-0.08*pi^2*t)";
    const exact = { cartesian: [`sin(2*pi*x)*cos(2*pi*y)*${decay}`, `-cos(2*pi*x)*sin(2*pi*y)*${decay}`] };
    const fields = {
      u: { exact, rate: "-advect(u, u) - grad(p) + 0.01*laplace(u)" },
      p: { solve: "div(u) = 0" },
      dye: { exact: 1, rate: "-transport(dye, u)" },
    };
    const source = { grid: wobbling(12, { periodic: true }), fields, time: { end: 0.15, steps: 15 } };
    expect(await orderOf(source, "u")).toBeGreaterThan(1.8);
    expect((await report(source)).fields.dye.error.linf).toBeLessThan(1e-11);
  });

  test("of a liquid at rest under gravity", async () => {
    const u = { initial: [0, 0], rate: "-advect(u, u) - grad(p) + g", boundary: "wall" };
    const p = { exact: "-9.81*(y - mean(y))", solve: "div(u) = 0" };
    const given = { g: { cartesian: [0, -9.81] } };
    const { fields } = await report({ grid: wobbling(6), given, fields: { u, p }, time: { end: 0.2, steps: 10 } });
    expect(fields.u.max).toBeLessThan(1e-11);
    expect(fields.p.error.linf).toBeLessThan(1e-10);
  });

  test("of a user's law, whose own Riemann solver is refused", async () => {
    const drift = {
      name: "drift",
      parameters: { wind: { rank: 1 } },
      conserved: { c: 0 },
      flux: ({ c, wind }) => ({ c: wind.times(c) }),
      speed: ({ wind }, normal) => norm(dot(wind, normal)),
      riemann: { upwind: (left) => left.flux },
    };
    const plugins = [definePlugin({ name: "drift", provides: [defineModel(drift)] })];
    const sourceWith = (riemann) => ({
      model: { name: "drift", wind: WIND.u, riemann },
      grid: wobbling(24),
      fields: { c: { exact: "x + y - 1.5*t", boundary: "exact" } },
      time: { end: 0.3 },
    });
    expect((await report(sourceWith("hll"), { plugins })).fields.c.error.linf).toBeLessThan(5e-3);
    await expect(run(sourceWith("upwind"), { plugins })).rejects.toThrow(/is for faces at rest/);
  });
});

test("measures follow the chart", async () => {
  const chart = { coordinates: ["s", "phi"], embedding: ["(1 + t)*s*cos(phi)", "2*s*sin(phi)"] };
  const { fields } = await report({
    grid: { chart, axes: { s: { range: [0, 1], cells: 4 }, phi: { cells: 48 } }, sides: { rim: { side: "s+" } } },
    fields: { c: { initial: "x^2/mean(x^2)", rate: "-transport(c, motion)" } },
    derived: {
      area: { value: "integral(1)" },
      level: { value: "mean(c)" },
      growth: { value: "integral(dot(motion, normal), rim)" },
    },
    time: { end: 1, steps: 2 },
  });
  expectClose(fields.area.max, 4 * Math.PI, 1e-12);
  expectClose(fields.level.max, 0.5);
  expectClose(fields.growth.max, 2 * Math.PI, 1e-2);
});

import { describe, expect, test } from "vitest";
import { line, report, run, square, worstResidual } from "../../../tests/support/helpers.js";
import { errorAtEnd, kineticsCase, ROBERTSON, STANDARD } from "../../../tests/support/kinetics.js";

const kinetics = (equations, time) => report(kineticsCase(equations, time));

describe.each(Object.entries(STANDARD))("%s", (_, { equations, end, last }) => {
  const solve = async (stepper, tolerance) => {
    const { fields, steps } = await kinetics(equations, { end, stepper, tolerance });
    return { steps, error: errorAtEnd(fields, last) };
  };

  test("esdirk4 gains a factor of 30 from a thousandth of the tolerance, for at most 1000^(1/3) times the steps", async () => {
    const [loose, tight] = [await solve("esdirk4", 1e-4), await solve("esdirk4", 1e-7)];
    expect(loose.error).toBeLessThan(100 * 1e-4);
    expect(tight.error).toBeLessThan(Math.min(100 * 1e-7, loose.error / 30));
    expect(loose.steps).toBeLessThan(200);
    expect(tight.steps).toBeLessThan(10 * loose.steps);
  });

  test("tr-bdf2 errs by no more than all its steps may", async () => {
    const { steps, error } = await solve("tr-bdf2", 1e-4);
    expect(error).toBeLessThan(steps * 1e-4);
    expect(steps).toBeLessThan(1000);
  });
});

test.each([
  ["tr-bdf2", 2],
  ["esdirk4", 4],
])("%s has order %i with given steps, and is L-stable", async (stepper, order) => {
  const error = async (steps) => {
    const { fields } = await kinetics({ c: [1, "-2*t*c^2"] }, { end: 2, steps, stepper });
    return Math.abs(fields.c.max - 1 / 5);
  };
  expect(Math.log2((await error(32)) / (await error(64)))).toBeCloseTo(order, 0);
  const { fields } = await kinetics({ c: [1, "-1e7*c"] }, { end: 1, steps: 1, stepper });
  expect(Math.abs(fields.c.max)).toBeLessThan(1e-5);
});

describe.each(["ssp-rk3", "adaptive", "crank-nicolson", "imex", "esdirk4"])("under %s", (stepper) => {
  test("a chain of reactions starts from nothing", async () => {
    const links = [1, 2, 3, 4, 5].map((n) => [`c${n}`, [0, `c${n - 1} - c${n}`]]);
    const { fields, steps } = await kinetics({ c0: [1, "-c0"], ...Object.fromEntries(links) }, { end: 3, stepper });
    expect(fields.c5.max / ((3 ** 5 * Math.exp(-3)) / 120)).toBeCloseTo(1, 3);
    expect(steps).toBeLessThan(600);
  });

  test("a signal of 30 microkelvin is followed on top of 300 K", async () => {
    const { fields } = await kinetics({ T: [300, "1e-3*sin(s) - 5*(T - 300)"], s: [0, "30"] }, { end: 1, stepper });
    const exact = (1e-3 * (5 * Math.sin(30) - 30 * Math.cos(30) + 30 * Math.exp(-5))) / 925;
    expect((fields.T.max - 300) / exact).toBeCloseTo(1, 2);
  });

  test.each([
    ["a narrow window", "5e5*(abs(T - 0.4015) < 1e-6)"],
    ["a window of a mean", "500*(mean(T) > 0.4015)*(mean(T) < 0.4035)"],
    ["a narrow peak", "exp(-((T - 0.4015)/1e-4)^2)/(1e-4*sqrt(pi))"],
    ["the teeth of a comb", "250*(mod(T + 0.1, 0.25) < 1e-3)"],
    ["a race with the time", "500*(t > 0.2 + T/2)*(t < 0.201 + T/2)"],
  ])("a field sets off a source of unit area in %s", async (_, source) => {
    const { fields } = await kinetics({ T: [0, "1"], q: [0, source] }, { end: 1, stepper });
    expect(fields.q.max).toBeCloseTo(1, 1.5);
  });
});

test("a fast equilibrium does not excuse the error of the slow decay beside it", async () => {
  const { fields } = await kinetics(
    { a: [1, "1e11*(b - a)"], b: [0, "1e11*(a - b) - b"] },
    { end: 10, stepper: "esdirk4" },
  );
  expect(fields.a.max / (Math.exp(-5) / 2)).toBeCloseTo(1, 3);
});

test.each(["ssp-rk3", "adaptive"])("%s recovers from a first step that blows up", async (stepper) => {
  // The first value of Robertson's problem at t = 0.4 is 0.985172 (Hindmarsh, in the example of LSODE).
  const { fields } = await kinetics(ROBERTSON, { end: 0.4, stepper });
  expect(fields.a.max).toBeCloseTo(0.985172, 5);
});

test("an absolute tolerance lets a decay go, for all fields or by name", async () => {
  const decay = (atol) => kinetics({ c: [1, "-c"] }, { end: 30, stepper: "tr-bdf2", atol });
  const [usual, loose, named] = [await decay(), await decay(1e-6), await decay({ c: 1e-6 })];
  expect(usual.fields.c.max / Math.exp(-30)).toBeCloseTo(1, 1);
  expect(loose.steps).toBeLessThan(usual.steps / 2);
  expect(named.steps).toBe(loose.steps);
  await expect(decay({ d: 1 })).rejects.toThrow(/time.atol.*unknown stepped field "d"/);
  await expect(decay(-1)).rejects.toThrow(/zero or more/);
  await expect(kinetics({ c: [1, "-c"] }, { end: 1, dt: 0.1, atol: 1 })).rejects.toThrow(/given has no tolerance/);
});

test("a true blow-up names the field, the place and the time", () =>
  expect(
    run({ grid: line(4), fields: { c: { initial: "0.125 + x", rate: "c^2" } }, time: { end: 2 } }),
  ).rejects.toThrow(/at t = 1.*blowing up: c has reached .* at x = 0.875/));

test.each(["esdirk4", "imex"])(
  "ions settle into Boltzmann's layers under %s, far beyond the Debye time",
  async (stepper) => {
    const result = await report({
      grid: line(200),
      fields: {
        p: { initial: 1, rate: "div(grad(p) + p*grad(phi))", boundary: "no-flux" },
        n: { initial: 1, rate: "div(grad(n) - n*grad(phi))", boundary: "no-flux" },
        phi: { solve: "0.005*laplace(phi) = n - p", boundary: { value: "2*x - 1" } },
      },
      derived: { potential: { value: "log(p) + phi" } },
      time: { end: 100, stepper },
    });
    expect(result.fields.potential.max - result.fields.potential.min).toBeLessThan(1e-3);
    expect(result.steps).toBeLessThan(400);
    expect(worstResidual(result)).toBeLessThan(1e-12);
  },
);

test("a plasma on a ring, whose potential has no level, keeps its frequency under implicit steps", async () => {
  const result = await report({
    grid: { chart: "cartesian", axes: { x: { range: [0, "2*pi"], cells: 16, periodic: true } } },
    fields: {
      q: { exact: "sin(x)*cos(3*t)", rate: "w" },
      w: { initial: 0, rate: "9*laplace(V)" },
      V: { solve: "laplace(V) = -q" },
    },
    time: { end: 2 * Math.PI, stepper: "esdirk4" },
  });
  expect(result.fields.q.error.linf).toBeLessThan(1e-3);
});

test.each(["esdirk4", "imex"])("Cahn and Hilliard's mixture reaches its tanh under %s", async (stepper) => {
  const result = await report({
    grid: line(64),
    fields: { c: { initial: "0.1*cos(pi*x)", exact: "tanh((0.5 - x)/(0.08*sqrt(2)))", rate: "laplace(mu)" } },
    derived: { mu: { value: "c^3 - c - 0.0064*laplace(c)" } },
    boundary: "no-flux",
    time: { end: 100, stepper },
  });
  expect(result.fields.c.error.linf).toBeLessThan(0.005);
  expect(result.steps).toBeLessThan(400);
});

test("fields of very different units are each solved to their own size", async () => {
  const result = await report({
    grid: square(8),
    given: { mode: "cos(pi*x)", decay: "(16*sin(pi/16))^2" },
    fields: {
      n: { exact: "1e23*mode*exp(-decay*t)", rate: "laplace(n)" },
      c: { exact: "1e-9*mode*t*exp(-decay*t)", rate: "laplace(c) + 1e-32*n" },
    },
    boundary: "no-flux",
    time: { end: 0.2, stepper: "esdirk4" },
  });
  expect(result.fields.c.error.linf).toBeLessThan(1e-4);
});

test("esdirk4 does not step over an ignition", async () => {
  const { fields } = await kinetics({ b: [1e-6, "1e6*b*(1 - b)"] }, { end: 1, stepper: "esdirk4" });
  expect(fields.b.max).toBeCloseTo(1, 6);
});

test.each(["esdirk4", "tr-bdf2"])("under %s, dry friction brings a block to rest where it should", async (stepper) => {
  const { fields } = await kinetics({ s: [0, "w"], w: [1, "-sign(w)"] }, { end: 2, stepper });
  expect(fields.s.max).toBeCloseTo(0.5, 2);
});

test("a field that grows back from a trace draws a warning, and atol: 0 follows it", async () => {
  const dip = { c: [1, "400*(t - 0.5)*c"] };
  const lost = await kinetics(dip, { end: 1, stepper: "esdirk4" });
  expect(lost.diagnostics.map(({ code }) => code)).toContain("lost-trace");
  const followed = await kinetics(dip, { end: 1, stepper: "esdirk4", atol: 0 });
  expect(followed.fields.c.max).toBeCloseTo(1, 2);
});

import { describe, expect, test } from "vitest";
import { line, report } from "../../../tests/support/helpers.js";

const uniform = (fields, time) => report({ grid: line(4), fields, boundary: "no-flux", time });
const circle = { chart: "cartesian", axes: { x: { range: [0, "2*pi"], cells: 16, periodic: true } } };

describe("a source of unit area is found", () => {
  const area = async (source, stepper) =>
    (await uniform({ c: { initial: 1, rate: source } }, { end: 10, stepper })).fields.c.integral - 1;
  const pulse = "exp(-((t - 5.3)/1e-3)^2)/(1e-3*sqrt(pi))";

  test.each([
    pulse,
    "1e-4/pi/(1e-8 + (t - 5.3)^2)",
    "1000*exp(-1000*t)",
    "500*(t > 5.3)*(t < 5.302)",
    "100*(mod(t, 1) < 1e-3)",
    "0.1*(1 + sign(sin(100*pi*t)))",
    "0.2*sin(10*pi*t)^2",
    "exp(-((t - 5.3)/1e-3)^2 - x/1e6)/(1e-3*sqrt(pi))",
  ])("as %s", async (source) => expect(await area(source)).toBeCloseTo(1, 3));

  test.each(["rk4", "adaptive", "crank-nicolson", "imex"])("by %s", async (stepper) =>
    expect(await area(pulse, stepper)).toBeCloseTo(1, 3),
  );
});

test("a short pulse of boundary flux, or of velocity, is found", async () => {
  const pulse = "(t > 0.5)*(t < 0.501)";
  const heated = { c: { initial: 0, rate: "1e-3*laplace(c)", boundary: { derivative: `5e5*${pulse}` } } };
  expect((await uniform(heated, { end: 1 })).fields.c.integral).toBeCloseTo(1, 9);
  const c = { initial: "sin(x)", exact: "sin(x - 1)", rate: `-transport(c, [1000*${pulse}])` };
  expect((await report({ grid: circle, fields: { c }, time: { end: 1 } })).fields.c.error.l2).toBeLessThan(0.05);
});

test.each([
  ["starts flat", { initial: 0, exact: "tanh(t)", rate: "1 - c^2" }, { end: 300 }],
  ["grows from a trace", { exact: "1/(1 + 1e12*exp(-t))", rate: "c*(1 - c)" }, { end: 28 }],
  ["grows under imex", { exact: "1/(1 + 1e3*exp(-t))", rate: "c - c^2" }, { end: 7, stepper: "imex" }],
  ["ends in finite time", { exact: "1 + max(1 - t/2, 0)^2", rate: "-sqrt(max(c - 1, 0))" }, { end: 3 }],
  ["runs away", { exact: "1/(1 - t)", rate: "c^2" }, { end: 0.95 }],
])("a reaction that %s is followed", async (_, c, time) =>
  expect((await uniform({ c }, time)).fields.c.error.linf).toBeLessThan(1e-3),
);

test("pure diffusion takes the stable step, 1.7 h^2/4, and a given dt is used as it is", async () => {
  const source = { grid: line(16), fields: { c: { initial: "x", rate: "laplace(c)" } }, boundary: "no-flux" };
  expect((await report({ ...source, time: { steps: 10 } })).time).toBeCloseTo((10 * 1.7) / 4 / 16 ** 2, 14);
  const pulsed = { c: { initial: 0, rate: "(t > 0.3)*(t < 0.31)" } };
  expect((await uniform(pulsed, { end: 1, dt: 0.25 })).steps).toBe(4);
});

test("a fast reaction at rest is limited by stability alone", async () => {
  const { steps } = await uniform({ c: { initial: 0, rate: "1000*(1 - c)" } }, { end: 3 });
  expect(steps).toBeLessThan(1.2 * (3000 / 1.7));
});

test.each([-31, 1e6])("a Robin coefficient of %f does not make the step unstable", async (coefficient) => {
  const source = {
    grid: line(16),
    fields: { c: { initial: 1, rate: "laplace(c)" } },
    boundary: { robin: { coefficient, value: 0 } },
  };
  const { fields, warnings } = await report({ ...source, time: { steps: 10 } });
  expect(fields.c.min).toBeGreaterThan(0);
  expect(warnings).toEqual([]);
});

describe("what acts through a solve is followed", () => {
  // On the grid, sin(x) has this eigenvalue in place of 1.
  const k2 = (Math.sin(Math.PI / 16) / (Math.PI / 16)) ** 2;

  test("in Boussinesq's waves, over ten periods", async () => {
    const omega = Math.sqrt(k2 / (1 + k2));
    const fields = {
      u: { exact: `sin(x)*cos(${omega}*t)`, rate: "w" },
      w: { initial: 0, rate: "laplace(p)" },
      p: { solve: "p - laplace(p) = u" },
    };
    const result = await report({ grid: circle, fields, time: { end: (20 * Math.PI) / omega } });
    expect(result.fields.u.error.linf).toBeLessThan(0.01);
  });

  test("in a charge that relaxes in a two-hundredth of the run", async () => {
    const fields = { q: { initial: "sin(x)", rate: "100*laplace(V)" }, V: { solve: "laplace(V) = -q" } };
    const result = await report({ grid: circle, fields, time: { end: 2 } });
    expect(result.fields.q.max).toBeLessThan(1e-12);
  });
});

describe("round-off does not hold the step back", () => {
  test.each(["ssp-rk3", "adaptive", "crank-nicolson", "imex"])(
    "in a field that holds nothing else, under %s",
    async (stepper) => {
      const fields = {
        a: { initial: "0.3 + x/10", rate: "b/2 - a" },
        b: { initial: "0.7 - x/10", rate: "a - b/2" },
        excess: { initial: 0, rate: stepper === "ssp-rk3" ? "(a + b)^2 - 1" : "a + b - 1" },
      };
      const result = await uniform(fields, { end: 3, stepper });
      expect(result.steps).toBeLessThan(200);
      expect(Math.abs(result.fields.excess.integral)).toBeLessThan(1e-13);
      expect(result.warnings).toEqual([]);
    },
  );

  test("in a field that has decayed", async () => {
    const steps = async (end) => (await uniform({ c: { initial: 1, rate: "-c" } }, { end, stepper: "imex" })).steps;
    expect(await steps(600)).toBeLessThan(2 * (await steps(60)));
  });
});

test.each([
  ["the start", { value: 0 }, 0.5],
  ["a later jump", { value: "t < 0.2" }, 0.7],
])("crank-nicolson does not ring after %s", async (_, boundary, end) => {
  const u = { initial: 1, exact: "4/pi*sin(pi*x)*exp(-pi^2/2)", rate: "laplace(u)" };
  const result = await report({
    grid: line(100),
    fields: { u },
    boundary,
    time: { end, dt: 0.005, stepper: "crank-nicolson" },
  });
  // A given step takes a jump to lie anywhere within it.
  expect(result.fields.u.error.linf).toBeLessThan(Math.PI ** 2 * 0.005);
});

describe("undamped waves keep their energy", () => {
  const sound = (wave, end) =>
    report({
      grid: circle,
      fields: { u: { initial: `cos(${wave}*x)`, rate: "v" }, v: { initial: 0, rate: "laplace(u)" } },
      derived: { energy: { value: "integral(v^2 - u*laplace(u))" } },
      time: { end },
    });
  const kept = async (wave, end) => {
    const [before, after] = [await sound(wave, 0), await sound(wave, end)];
    return { ...after, fraction: after.fields.energy.max / before.fields.energy.max };
  };

  test.each([
    [1, 100],
    [3, 10],
  ])("in the wave number %i, up to t = %i", async (wave, end) => {
    const { fraction, warnings } = await kept(wave, end);
    expect(fraction).toBeGreaterThan(0.99);
    expect(warnings).toEqual([]);
  });

  test("and in an oscillator, over 200 periods", async () => {
    const fields = { a: { initial: 1, rate: "b" }, b: { initial: 0, rate: "-a" } };
    const result = await uniform(fields, { end: 400 * Math.PI });
    expect(result.fields.a.max ** 2 + result.fields.b.max ** 2).toBeGreaterThan(0.99);
  });

  test("or else the run names the cure", async () => {
    const { fraction, diagnostics } = await kept(7, 300);
    expect(fraction).toBeLessThan(0.99);
    expect(diagnostics).toMatchObject([{ code: "damped-waves", message: expect.stringContaining("leapfrog") }]);
  });
});

test("factors that are equal only at the start are told apart", async () => {
  const { fields } = await report({
    grid: circle,
    fields: { u: { initial: "sin(x)", rate: "div((1 + t)*grad(u) - grad(u))" } },
    time: { end: 1 },
  });
  const k2 = (Math.sin(Math.PI / 16) / (Math.PI / 16)) ** 2;
  expect(fields.u.max).toBeCloseTo(Math.cos(Math.PI / 16) * Math.exp(-k2 / 2), 5);
});

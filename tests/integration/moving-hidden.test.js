// Motions that hide from a few samples, and terms that a moving chart could silently get wrong.
import { createGrid, evaluate, grad, motion, rate, scalarField, simulate, transport } from "fluxfold";
import { describe, expect, test } from "vitest";
import { expectClose, report, run } from "../support/helpers.js";
import { growingRod, wobbling } from "../support/moving.js";

const unit = (cells, more) => ({ range: [0, 1], cells, ...more });
const line = (embedding, cells, more) => ({ chart: { coordinates: ["s"], embedding }, axes: { s: unit(cells, more) } });
const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code);
const UNIFORM = { exact: 1, rate: "0.01*laplace(c)" };
const EXPANDING = { chart: { coordinates: ["s"], metric: ["(1 + t)^2"] }, axes: { s: unit(4, { periodic: true }) } };

describe("a change that is slow, late or brief", () => {
  test.each([
    ["1 + (t/100)^4", 100],
    ["2 - 1/(1 + (t/10)^6)", 20],
    ["t + abs(t - 1)", 1.5],
    ["1 + abs(t - 1) + abs(t - 1.2) - 2*abs(t - 1.1)", 1.1],
  ])("shows beneath a fast spin: a radius of %s", async (R, end) => {
    const { fields } = await report({
      grid: {
        chart: { coordinates: ["a"], let: { R }, embedding: ["R*cos(a + 2*pi*t)", "R*sin(a + 2*pi*t)"] },
        axes: { a: { range: [0, "2*pi"], cells: 8, periodic: true } },
      },
      fields: { c: { exact: `1/(${R})`, rate: "-transport(c, motion)" } },
      time: { end, steps: 20 },
    });
    expect(fields.c.error.linf).toBeLessThan(1e-13);
  });

  test("a shear that grows from next to nothing keeps a linear solution", async () => {
    const { fields } = await report({
      grid: {
        chart: { coordinates: ["u", "v"], embedding: ["u + 0.5*v*exp(-40*(t - 1)^2)", "v"] },
        axes: { u: unit(6), v: unit(6) },
      },
      fields: { p: { exact: "x + 2*y", solve: "laplace(p) = 0", boundary: "exact" } },
      time: { end: 1, steps: 2 },
    });
    expect(fields.p.error.linf).toBeLessThan(1e-8);
  });

  test("a stretch of the last cells alone adds to the length", () => {
    const { volumes } = createGrid(line(["s + 2*t*max(0, s - 0.95)"], 40)).at(1);
    expectClose(
      volumes.reduce((a, b) => a + b),
      1.1,
    );
  });

  test.each([
    ["a pulse", "0.02*exp(sin(2*pi*(a + b - t)))*max(0, 1 - ((t - 0.25)/0.1)^2)^4", { end: 1 }],
    ["a faint wave, in a run with no end", "0.001*exp(sin(2*pi*(a + b - t)))", { steps: 20 }],
  ])("a uniform field stays so under %s", async (_, shift, time) => {
    const { fields } = await report({ grid: wobbling(8, { periodic: true, shift }), fields: { c: UNIFORM }, time });
    expect(fields.c.error.linf).toBeLessThan(1e-13);
  });

  test("a uniform vector stays so where a pulse bends a seam", async () => {
    const A = "0.02*t + 0.5*max(0, 1 - ((t - 0.7)/0.02)^2)^2";
    const panels = [
      ["u - 1", "v"],
      ["u", "v + A*u"],
    ];
    const { fields } = await report({
      grid: { chart: { coordinates: ["u", "v"], let: { A }, panels }, axes: { u: unit(4), v: unit(4) } },
      fields: { w: { exact: { cartesian: [1, 0.5] }, rate: "0.1*laplace(w)", boundary: "exact" } },
      time: { end: 0.71 },
    });
    expect(fields.w.error.linf).toBeLessThan(1e-13);
  });

  test.each([
    ["a period that grows late", line(["s*(1 + 5*max(0, t - 0.8))"], 8, { periodic: true }), 1, /as a metric/],
    ["a brief fold", line(["s + 0.3*sin(2*pi*s)*exp(-((t - 5.07)/0.02)^2)"], 8), 10, /folds or collapses at t = 5.05/],
    [
      "a fold that passes through",
      line(["s + 0.3*exp(-((s - 500*(t - 5.07))/0.1)^2)"], 16),
      10,
      /folds or collapses at t = 5.0[67]/,
    ],
    ["an infinite speed", growingRod(8, "1 + sqrt(t)"), 1, /speed is not finite at t = 0/],
  ])("%s is refused", async (_, grid, end, message) => {
    const c = { ...UNIFORM, ...(!grid.axes.s.periodic && { boundary: "exact" }) };
    await expect(run({ grid, fields: { c }, time: { end } })).rejects.toThrow(message);
  });

  test.each([
    ["a kink that travels through the cells", line(["s + 0.2*max(0, s - t)"], 20), { end: 0.5 }],
    ["a given step that is too long", wobbling(4), { end: 2, dt: 1, stepper: "esdirk4" }],
  ])("%s draws a warning", async (_, grid, time) => {
    const c = { ...UNIFORM, boundary: "exact" };
    expect(codesOf(await report({ grid, fields: { c }, time }))).toContain("rough-motion");
  });
});

describe("the terms of a rate", () => {
  test.each([
    ["-transport(c, motion) - transport(c, [0.1])", true],
    ["-2*transport(c, [0.1])", true],
    ["-advect(c, motion) - c*div(motion)", true],
    ["-transport(c, motion + [0.1])", false],
    ["-transport(2*c, motion)/2", false],
  ])("%s miscounts the stretching: %s", async (own, warns) => {
    const c = { exact: "1/(1 + t)", rate: own };
    const result = await report({ grid: EXPANDING, fields: { c }, time: { end: 1 } });
    expect(codesOf(result).includes("miscounted-stretching")).toBe(warns);
    expect(result.fields.c.error.linf > 1e-13).toBe(warns);
  });

  test("a number that happens to equal the chart's speed is only a number", async () => {
    const c = { initial: "exp(-200*(s - 0.7)^2)", boundary: "no-flux" };
    const peakAt = async (edge) => {
      const own = { ...c, rate: `-transport(c, motion + [where(s > ${edge}, -1, 1)])` };
      const { fields } = await report({
        grid: line(["s + 0.8*t"], 40),
        fields: { c: own },
        time: { end: 0.1, steps: 40 },
      });
      return fields.c.max;
    };
    expectClose(await peakAt("0.8"), await peakAt("0.8 + 1e-9"), 1e-6);
  });

  test("a multiple of a field is carried as the field is", async () => {
    const own = (change) => ({ initial: "sin(4*s)", rate: change, boundary: { value: 0 } });
    const fields = { c: own("-advect(c, motion)"), d: own("-0.5*advect(2*d, motion)") };
    const result = await report({ grid: growingRod(8), fields, time: { end: 0.2, steps: 4 } });
    expectClose(result.fields.d.min, result.fields.c.min);
  });

  test("a wave that is given both its values on a side draws a warning", async () => {
    const fields = { p: { initial: 0, rate: "-div(u)" }, u: { initial: [0], rate: "-grad(p)" } };
    const result = await report({ grid: growingRod(8), fields, boundary: { value: 0 }, time: { steps: 1 } });
    expect(codesOf(result)).toContain("unused-condition");
  });

  test("a wall does not push a velocity that is relative to the chart", async () => {
    const u = { initial: [0], rate: "laplace(u) - advect(u, motion)", boundary: "wall" };
    const c = { initial: 1, rate: "-transport(c, motion + u)", boundary: "no-flux" };
    const { fields } = await report({ grid: growingRod(8), fields: { u, c }, time: { end: 0.2 } });
    expect(fields.u.max).toBe(0);
  });

  test("a piston sends out the sound p = U(t - x)", async () => {
    const errorAt = async (cells) => {
      const { fields } = await report({
        grid: line(["s + (1 - s)*1e-6*sin(3*t)^4"], cells),
        fields: {
          p: { initial: 0, exact: "12e-6*sin(3*max(0, t - x))^3*cos(3*(t - x))", rate: "-div(u)" },
          u: { initial: [0], rate: "-grad(p)" },
        },
        boundary: "wall",
        time: { end: 0.8 },
      });
      return fields.p.error.l2;
    };
    // The wall accelerates, and its mirror leaves the pressure level, so the order is 1.
    const [coarse, fine] = [await errorAt(100), await errorAt(200)];
    expect(fine).toBeLessThan(0.02);
    expect(coarse / fine).toBeGreaterThan(1.9);
  });

  test("gas in a spinning tube rests at the density exp(s^2/2)", async () => {
    const { fields } = await report({
      model: { name: "isothermal", "sound-speed": 1 },
      grid: line(["s*cos(t)", "s*sin(t)"], 32),
      fields: { density: { exact: "exp(s^2/2)" }, velocity: { initial: 0 } },
      boundary: "wall",
      time: { end: 1 },
    });
    expect(fields.density.error.linf).toBeLessThan(1e-3);
  });

  test("a dye stays uniform in a fluid that sticks to a wall that bends", async () => {
    const { fields } = await report({
      grid: {
        chart: { coordinates: ["a", "b"], embedding: ["a", "b*(1 + 0.3*t*cos(pi*a))"] },
        axes: { a: unit(6), b: unit(6) },
      },
      fields: {
        u: { solve: "grad(p) = laplace(u)", boundary: { value: "motion" } },
        p: { solve: "div(u) = 0" },
        c: { exact: 1, rate: "-transport(c, u)", boundary: "no-flux" },
      },
      time: { end: 0.5, steps: 5 },
    });
    expect(fields.c.error.linf).toBeLessThan(1e-7);
  });

  test("formulas of t that cancel do not hold the step back", async () => {
    const { steps } = await report({
      grid: { chart: { coordinates: ["a", "b"], embedding: ["a + b*t", "b"] }, axes: { a: unit(4), b: unit(4) } },
      fields: { v: { exact: { cartesian: ["exp(-t)", 0] }, rate: "-v", boundary: "exact" } },
      time: { end: 1 },
    });
    expect(steps).toBeLessThan(200);
  });
});

describe("the fields of a run", () => {
  test("do not depend on what is looked at between its steps", async () => {
    const problem = {
      grid: { chart: { coordinates: ["s"], metric: ["(1 + t^2*(1 + s))^2"] }, axes: { s: unit(8) } },
      fields: {
        c: { initial: "1 + s", rate: "p - transport(c, motion)" },
        p: { solve: "laplace(p) - p = transport(c, motion)", boundary: "no-flux" },
      },
      time: { end: 1, steps: 8 },
    };
    const watched = await run({ ...problem, time: { ...problem.time, until: "maximum(p) > 100" } });
    expect(watched.get("c").components).toEqual((await run(problem)).get("c").components);
  });

  test("are evaluated on the chart of their own time", () => {
    const grid = createGrid({ chart: "sphere", parameters: { radius: "1 + t" }, cells: 8 });
    const c = scalarField(grid, "1 + cos(theta)");
    const done = simulate({ equations: [rate(c, transport(c, motion(grid)).negated())], time: { end: 1, steps: 2 } });
    expectClose(evaluate(done.get(c).times(2)).integral(), 8 * Math.PI, 1e-12);
    expectClose(evaluate(grad(done.get(c))).range()[1], done.get(grad(c)).range()[1], 1e-12);
  });
});

test("a flow through the inner side of a shell may change with time", async () => {
  const u = { exact: ["0.3*sin(t)/r^2", 0, 0], rate: "-grad(p)", boundary: { "r-": "exact", "r+": "outflow" } };
  const { fields } = await report({
    grid: { chart: "spherical", axes: { r: { range: [1, 2], cells: 24 }, theta: "symmetric", phi: "symmetric" } },
    fields: { u, p: { solve: "div(u) = 0" } },
    time: { end: 1 },
  });
  expect(fields.u.error.l2).toBeLessThan(0.01);
});

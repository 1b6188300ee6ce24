// Problems whose upwind side, or whose system, does not show in any one term.
import { expect, test } from "vitest";
import { line } from "../../../tests/support/helpers.js";
import { report } from "../../../tests/support/runs.js";

const ring = line(32, { periodic: true });
const strip = {
  chart: "cartesian",
  axes: { x: { range: [0, 1], cells: 32, periodic: true }, y: { range: [0, 1], cells: 4, periodic: true } },
};
const wave = (speed) => `sin(2*pi*(x - ${speed}*t))`;

test.each([
  ["a matrix", "dot([[1, 0], [0, 2]], advect(u, [1, 0]))", [wave(-1), wave(-2)]],
  ["a direction", "[1, 0]*advect(u.x, [1, 0])", [wave(-1), 0]],
  ["a list", "[advect(u.x, [1, 0]), -advect(u.y, [1, 0])]", [wave(-1), wave(1)]],
  ["a matrix that couples its components", "-advect(dot([[0, 1], [1, 0]], u), [1, 0])", [wave(-1), `-${wave(-1)}`]],
])("a term under %s is upwinded", async (_, rate, exact) => {
  const { fields, warnings } = await report({ grid: strip, fields: { u: { exact, rate } }, time: { end: 0.5 } });
  expect(fields.u.error.l2).toBeLessThan(0.04);
  expect(warnings).toEqual([]);
});

test("a nonlinear pair whose fluxes hold both fields stays bounded", async () => {
  const fields = {
    a: { initial: wave(0), rate: "-transport(b*exp(-a/10), [1])" },
    b: { initial: `-${wave(0)}`, rate: "-transport(a*exp(-b/10), [1])" },
  };
  expect((await report({ grid: ring, fields, time: { end: 1 } })).fields.a.max).toBeLessThan(1.3);
});

test("a system under a density keeps the total of its mass", async () => {
  const source = (steps) => ({
    grid: ring,
    given: { rho: "1 + 3*(x > 0.5)" },
    fields: {
      a: { initial: "x < 0.5", rate: "-transport(b, [1])/rho" },
      b: { initial: 0, rate: "-transport(a, [1])" },
    },
    derived: { mass: { value: "rho*a" } },
    time: { steps },
  });
  expect((await report(source(40))).fields.mass.integral).toBeCloseTo(0.5, 13);
});

test.each(["advect(u, [1]) = u", "u = advect(u, [1])", "-advect(u, [-1]) = u"])(
  "%s starts from the side that has a value",
  async (solve) => {
    const fields = { u: { solve, exact: "exp(x)", boundary: { "x-": { value: 1 }, "x+": "outflow" } } };
    expect((await report({ grid: line(32), fields })).fields.u.error.l2).toBeLessThan(5e-3);
  },
);

test("a function of a flux counts beside that flux", async () => {
  const fields = {
    c: { exact: "-exp(-1.5*pi^2*t)*sin(pi*x)", rate: "laplace(c) + abs(laplace(c))/2", boundary: { value: 0 } },
  };
  expect((await report({ grid: line(32), fields, time: { end: 0.05 } })).fields.c.error.l2).toBeLessThan(2e-3);
});

test.each([
  ["div(u + w) = 0", "u + w"],
  ["div(2*u) = div(u)", "u"],
  ["div((2 + sin(2*pi*x))*u) = 0", "(2 + sin(2*pi*x))*u"],
])("under %s, a uniform dye stays so in the flow %s", async (solve, velocity) => {
  const fields = {
    u: { initial: ["sin(2*pi*(x + y))", "cos(2*pi*x)"], rate: "-transport(u, u) - grad(p)" },
    p: { solve },
    c: { exact: 1, rate: `-transport(c, ${velocity})` },
  };
  const result = await report({ grid: strip, given: { w: ["1 + sin(2*pi*x)/2", 0] }, fields, time: { steps: 4 } });
  expect(result.fields.c.error.linf).toBeLessThan(1e-10);
});

test("keep and an exact value show a rank", async () => {
  const source = {
    grid: strip,
    fields: { A: { initial: 0, rate: "-A", keep: "symmetric" }, v: { initial: 0, rate: "-v" } },
    derived: { w: { value: "2*v", exact: [0, 0] } },
    time: { steps: 0 },
  };
  expect(Object.keys((await report(source)).ledger)).toEqual(expect.arrayContaining(["A.x.y", "v.x"]));
});

test("a system whose discharge is zero at the walls keeps its water", async () => {
  const fields = {
    h: { initial: "1 + x/5", rate: "-transport(q, [1])", boundary: "wall" },
    q: { initial: 0, rate: "-transport(q^2/h + 5*h^2, [1])", boundary: { value: 0 } },
  };
  expect((await report({ grid: line(16), fields, time: { end: 0.5 } })).fields.h.integral).toBeCloseTo(1.1, 13);
});

test.each(["u*(1 - u^2)", "u - u^3"])("imex keeps the plateau of %s at a long step", async (reaction) => {
  const fields = { u: { initial: 0.5, exact: 1, rate: `laplace(u) + ${reaction}`, boundary: "no-flux" } };
  const result = await report({ grid: line(4), fields, time: { steps: 100, dt: 0.8, stepper: "imex" } });
  expect(result.fields.u.error.linf).toBeLessThan(1e-6);
});

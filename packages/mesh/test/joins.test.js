// Sides that meet under a map.
import { createGrid } from "fluxfold";
import { describe, expect, test } from "vitest";
import { expectClose, orderOf, report, run, square, worstResidual } from "../../../tests/support/helpers.js";
import { block } from "../../../tests/support/meshes.js";

const unit = (cells, more) => ({ range: [0, 1], cells, ...more });
const strip = (map, cells = 12) => ({
  chart: "cartesian",
  axes: { x: unit(cells), y: unit(cells, { periodic: true }) },
  joins: [{ from: "x+", to: "x-", map }],
});
const MOEBIUS = {
  chart: { coordinates: ["s", "w"], let: { R: "2 + w*cos(s/2)" }, embedding: ["R*cos(s)", "R*sin(s)", "w*sin(s/2)"] },
  axes: { s: { range: [0, "2*pi"], cells: 24 }, w: { range: [-0.5, 0.5], cells: 4 } },
  joins: [{ from: "s+", to: "s-", map: { w: "-w" } }],
};

test("a tensor of rank 2 has second order across a flip", async () => {
  const given = { U: "outer(grad(x*y), grad(z))" };
  const fields = { T: { exact: "U", solve: "laplace(T) - T = laplace(U) - U", boundary: "exact" } };
  expect(await orderOf({ grid: MOEBIUS, given, fields }, "T")).toBeGreaterThan(1.8);
});

test("a quarter of a plane, joined by a rotation, gives what the whole does", async () => {
  const fields = {
    v: { initial: ["-y*exp(-x^2*y^2)", "x*exp(-x^2*y^2)"], rate: "laplace(v)", boundary: { value: 0 } },
  };
  const whole = { chart: "cartesian", cells: 12, axes: { x: { range: [-1, 1] }, y: { range: [-1, 1] } } };
  const grids = [whole, { ...square(6), joins: [{ from: "x-", to: "y-" }] }];
  const [all, quarter] = await Promise.all(grids.map((grid) => run({ grid, fields, time: { steps: 10, dt: 1e-3 } })));
  expectClose(quarter.get("v").at([1 / 12, 5 / 12]), all.get("v").at([1 / 12, 5 / 12]));
});

describe("a shift by a part of a cell", () => {
  test("keeps the totals and the bounds of a front that crosses it, and a uniform field under advect", async () => {
    const fields = {
      c: { initial: "(x > 0.7)*(abs(y - 0.5) < 0.2)", rate: "-transport(c, [1, 0.3])" },
      one: { initial: 1, rate: "-advect(one, [1 + sin(2*pi*(y + 0.37*x))/2, 0])" },
    };
    const result = await report({ grid: strip({ y: "y + 0.37" }), fields, time: { end: 0.5 } });
    expect(Math.abs(result.ledger.c.final / result.ledger.c.initial - 1)).toBeLessThan(1e-14);
    expect(result.fields.c.min).toBeGreaterThan(-1e-12);
    expectClose([result.fields.one.min, result.fields.one.max], [1, 1]);
  });

  test("that follows t has second order under implicit steps", async () => {
    const c = { exact: "exp(-0.4*pi^2*(t + t^3/3))*sin(2*pi*(y + x*t))", rate: "0.1*laplace(c) - div(c*[0, -x])" };
    const source = { grid: strip({ y: "y + t" }), fields: { c }, time: { end: 0.3, steps: 40, stepper: "tr-bdf2" } };
    expect(await orderOf(source, "c")).toBeGreaterThan(1.8);
  });
});

test("a blade passage is joined by the rotation that is found, and lists only the totals that it keeps", async () => {
  const passage = (n) =>
    block([n, n], (s, t) => [Math.cos, Math.sin].map((f) => (1 + s) * f(0.3 * s + (Math.PI / 3) * t)));
  const errorOn = async (n) => {
    const grid = { chart: { nodes: passage(n) }, joins: [{ from: "j+", to: "j-" }] };
    const given = { U: "grad(cos(6*atan2(y, x)))" };
    const result = await report({
      grid,
      given,
      fields: { v: { exact: "U", solve: "laplace(v) = laplace(U)", boundary: "exact" } },
    });
    expect(Object.keys(result.ledger)).toEqual([]);
    return result.fields.v.error.l2;
  };
  expect(Math.log2((await errorOn(12)) / (await errorOn(24)))).toBeGreaterThan(1.8);
});

test("a flip mirrors the momentum across it, and the ledger keeps the rest", async () => {
  const fields = { v: { initial: ["1 + cos(2*pi*y)", "sin(2*pi*y)"], rate: "0.1*laplace(v) - transport(v, [1, 0])" } };
  const result = await report({ grid: strip({ y: "1 - y" }), fields, time: { steps: 5 } });
  expect(Object.keys(result.ledger)).toEqual(["v.x"]);
  expect(worstResidual(result)).toBeLessThan(1e-14);
});

test.each(["curl(v)", "cross(v, v)", "perpendicular(v)"])(
  "%s is refused by name without an orientation",
  async (value) => {
    const source = {
      grid: MOEBIUS,
      fields: { v: { initial: [1, 0], boundary: "outflow" } },
      derived: { turned: { value } },
    };
    await expect(run(source)).rejects.toThrow(`${value.split("(")[0]} needs an orientation`);
  },
);

describe("ends that meet in space with a shift", () => {
  const chart = {
    coordinates: ["u", "w"],
    embedding: ["(3 + cos(u))*cos(w + u/8)", "(3 + cos(u))*sin(w + u/8)", "sin(u)"],
  };
  const axes = { u: { range: [0, "2*pi"], cells: 8 }, w: { cells: 8 } };
  const join = /meet with a shift, so write joins: \[\{from: u\+, to: u-, map: \{w: w \+ 0\.785398/;
  const diffusing = (grid) => ({ grid, fields: { c: { initial: "x", rate: "laplace(c)" } }, time: { steps: 1 } });

  test("are told the join that they need", async () => {
    expect(() => createGrid({ chart, axes: { ...axes, u: { ...axes.u, periodic: true } } })).toThrow(join);
    await expect(run(diffusing({ chart, axes }))).rejects.toThrow(join);
  });

  test("draw a warning under a join with the wrong sign, and none under the right one", async () => {
    const warningsOf = async (w) =>
      (await report(diffusing({ chart, axes, joins: [{ from: "u+", to: "u-", map: { w } }] }))).warnings;
    expect((await warningsOf("w - pi/4")).join()).toMatch(join);
    expect(await warningsOf("w + pi/4")).toEqual([]);
  });
});

test.each([
  [
    { chart: "polar", axes: { r: { range: [1, 2], cells: 4 }, phi: { cells: 8 } }, joins: [{ from: "r+", to: "r-" }] },
    /not have the same metric.*r\+ at r = 2/,
  ],
  [strip({ y: "2*y" }), "not have the same metric"],
  [strip({ x: 0 }), "x is the same all over the side"],
  [{ ...square(4), joins: [{ from: "x+", to: "x-", map: { y: "y + 0.1" } }] }, "needs a periodic axis of equal cells"],
  [{ ...square(4), joins: [{ from: "x+", to: "z-" }] }, 'unknown side "z-"'],
  [{ ...square(5), joins: [{ from: "x+", to: "x+", map: { y: "1 - y" } }] }, "an even number of cells"],
  [
    { chart: { nodes: block([3, 3], (s, t) => [s, t * (1 + s)]) }, joins: [{ from: "i+", to: "i-" }] },
    "no translation or rotation",
  ],
])("a join that cannot be is refused: %#", (options, message) => {
  expect(() => createGrid(options)).toThrow(message);
});

test("a join that begins to move late is followed", async () => {
  const c = { initial: "sin(2*pi*y)", rate: "-transport(c, [1, 0])" };
  const result = await run({
    grid: strip({ y: "y + 0.5*(t > 1)*(t < 3)" }, 16),
    fields: { c },
    time: { start: 1.5, end: 2.5 },
  });
  expect(result.get("c").at([0.5, 9 / 32])).toBeCloseTo(-Math.sin((9 * Math.PI) / 16), 2);
});

test("a vector has all of its integral on a grid whose join turns", async () => {
  const { fields } = await report({
    grid: { ...square(4), joins: [{ from: "x-", to: "y-" }] },
    fields: { p: { initial: 3, boundary: "outflow" } },
    derived: { F: { value: "integral(p*[1, 2])", exact: [3, 6] } },
  });
  expect(fields.F.error.linf).toBeLessThan(1e-14);
});

test("a wall on a join that slides is refused", () => {
  const sides = { plate: { side: "x+", where: "y < 0.5", wall: true } };
  expect(() => createGrid({ ...strip({ y: "y + 0.3" }), sides })).toThrow("the wall plate lies on a join that slides");
});

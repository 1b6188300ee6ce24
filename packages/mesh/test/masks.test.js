// Cells that are left out, and inner walls.
import { createGrid, scalarField } from "fluxfold";
import { describe, expect, test } from "vitest";
import { expectClose, line, report, run, square, worstResidual } from "../../../tests/support/helpers.js";

const COAST = "sin(37*x + 5*y^2)*sin(41*y + x) > 0.35";
const SKEWED = { coordinates: ["a", "b"], embedding: ["a + 0.3*b + 0.05*sin(3*b)", "b + 0.1*sin(2*a)"] };

describe("a mask along grid lines gives what the smaller grid does", () => {
  const axis = (from, to) => ({ range: [from / 8, to / 8], cells: to - from });
  const small = { chart: SKEWED, axes: { a: axis(0, 8), b: axis(0, 8) } };
  const large = {
    chart: SKEWED,
    axes: { a: axis(-3, 10), b: axis(0, 9) },
    without: { out: "max(a < 0, a > 1, b > 1)" },
  };

  test.each([
    [
      "a vector that diffuses",
      { fields: { f: { initial: ["x*y", "x"], rate: "laplace(f)" } }, boundary: { value: ["y", 0] } },
    ],
    [
      "a scalar that is carried",
      { fields: { f: { initial: "sin(5*x)", rate: "-transport(f, [1, y])" } }, boundary: { value: 0.5 } },
    ],
    [
      "a gas between walls",
      {
        model: { name: "euler", gamma: 1.4 },
        fields: { density: { initial: 1 }, velocity: { initial: ["y", 0] }, pressure: { initial: "1 + x" } },
        boundary: "wall",
      },
    ],
  ])("for %s", async (_, source) => {
    const [name] = Object.keys(source.fields);
    const [plain, masked] = await Promise.all(
      [small, large].map((grid) => run({ ...source, grid, time: { steps: 4, dt: 1e-3 } })),
    );
    for (const [c, values] of plain.get(name).components.entries()) expectClose(masked.get(name).components[c], values);
  });
});

test("among thin islands, totals balance and a linear temperature is exact", async () => {
  const grid = { ...square(13, { stretch: "s*(2 + s)/3" }), without: { land: COAST } };
  const result = await report({
    grid,
    fields: {
      T: { solve: "laplace(T) = 0", exact: "x + 2*y", boundary: "exact" },
      c: { initial: "x", rate: "0.1*laplace(c) - transport(c, [1, 0.5])", boundary: "no-flux" },
    },
    time: { steps: 5 },
  });
  expect(result.fields.T.error.linf).toBeLessThan(1e-8);
  expect(worstResidual(result)).toBeLessThan(1e-14);
  expect(Math.abs(result.ledger.c.final / result.ledger.c.initial - 1)).toBeLessThan(1e-14);
});

test("a round hole is a staircase, on which a formula need have no value inside", async () => {
  const source = {
    grid: {
      chart: "cartesian",
      cells: 25,
      axes: { x: { range: [-1, 1] }, y: { range: [-1, 1] } },
      without: { hole: "x^2 + y^2 < 0.25" },
    },
    given: { r: "sqrt(x^2 + y^2)" },
    fields: {
      T: {
        solve: "laplace(T) = 0*sqrt(r - 0.4) + 1/r",
        exact: "r",
        boundary: { x: "exact", y: "exact", hole: { value: 0.5 } },
      },
    },
  };
  // The steps lie within half a cell of the circle and |grad r| = 1, so the maximum principle bounds the error by that.
  for (const refine of [1, 4]) {
    const { error } = (await report({ ...source, grid: { ...source.grid, cells: 25 * refine } })).fields.T;
    expect(error.linf).toBeLessThan(1 / (25 * refine));
  }
});

describe("separate pools", () => {
  const grid = { ...line(20), without: { dam: "abs(x - 0.5) < 0.1" } };
  const withSource = (source) => ({
    grid,
    fields: {
      T: { solve: `laplace(T) = ${source}`, boundary: { "x-": { value: 3 }, "x+": "no-flux", dam: "no-flux" } },
    },
  });

  test("one whose level nothing fixes has the mean zero", async () => {
    const T = (await run(withSource("where(x > 0.5, cos(2.5*pi*(x - 0.6)), 0)"))).get("T");
    expect(T.at([0.2])).toBeCloseTo(3, 8);
    expect(T.at([0.8])).toBeCloseTo(0, 8);
    expect(T.at([0.7])).toBeCloseTo(-Math.SQRT1_2 / (2.5 * Math.PI) ** 2, 3);
  });

  test("sources that do not cancel in it are refused with its place, however small beside the rest", async () => {
    await expect(run(withSource("where(x > 0.5, 1e-3, 1)"))).rejects.toThrow("separate pool at x = 0.625");
  });
});

describe("a wall", () => {
  const joint = { joint: { where: "abs(x - 0.5) < 1e-9", wall: true } };

  test("radiates across a gap", async () => {
    // The flux q gives the faces 2 - q/2 and 1 + q/2, and (2 - q/2)^4 - (1 + q/2)^4 = 13.875 q at q = 1/2.
    const radiation = "(across(T)^4 - T^4)/13.875";
    const boundary = { "x-": { value: 2 }, "x+": { value: 1 }, joint: { inflow: radiation } };
    const T = (
      await run({
        grid: { ...line(8), sides: joint },
        fields: { T: { initial: 1.5, solve: "laplace(T) = 0", boundary } },
      })
    ).get("T");
    expectClose([T.at([0.25]), T.at([0.75])], [1.875, 1.125], 1e-8);
  });

  test("takes a condition for each face, and a membrane conserves on a skewed grid", async () => {
    const grid = {
      chart: SKEWED,
      cells: 10,
      axes: { a: { range: [0, 1] }, b: { range: [0, 1] } },
      sides: { skin: { around: "(x - 0.6)^2 + (y - 0.5)^2 < 0.09" } },
    };
    const boundary = {
      a: "no-flux",
      b: "no-flux",
      "skin+": { inflow: "5*(2*across(c) - c)" },
      "skin-": { inflow: "5*(across(c) - 2*c)" },
    };
    const result = await report({
      grid,
      fields: { c: { initial: 1, rate: "laplace(c)", boundary } },
      time: { end: 8, steps: 40, stepper: "backward-euler" },
    });
    expect(Math.abs(result.ledger.c.final / result.ledger.c.initial - 1)).toBeLessThan(1e-9);
    expect(result.fields.c.max / result.fields.c.min).toBeCloseTo(2, 6);
  });

  test("turns a vector that is read across a seam", async () => {
    const nodes = [
      { shape: [3, 2], x: [0, 0.25, 0.5, 0, 0.25, 0.5], y: [0, 0, 0, 1, 1, 1] },
      { shape: [2, 3], x: [1, 1, 0.75, 0.75, 0.5, 0.5], y: [0, 1, 0, 1, 0, 1] },
    ];
    const exact = { cartesian: ["where(x < 0.5, x/2, (x + 1)/2)", "where(x < 0.5, x, x + 1)"] };
    const outer = [{ where: "abs(y - 0.5) > 0.5 - 1e-9", derivative: 0 }, "exact"];
    const boundary = { i: outer, j: outer, joint: { derivative: "across(v) - v" } };
    const result = await report({
      grid: { chart: { nodes }, sides: joint },
      fields: { v: { solve: "laplace(v) = 0", exact, boundary } },
    });
    expect(result.fields.v.error.linf).toBeLessThan(1e-8);
  });
});

test("a field has no value in a gap, and a line shows it as missing", () => {
  const grid = createGrid({ ...square(10), without: { post: ([x, y]) => Math.abs(x - 0.5) < 0.1 && y < 0.5 } });
  const f = scalarField(grid, "x + y", { boundary: "extrapolate" });
  expect(grid.cells).toBe(90);
  expect(f.integral()).toBeCloseTo(1 - 0.1 * 0.75, 13);
  expect(f.at([0.4, 0.22])).toBeCloseTo(0.62, 13);
  expect(() => f.at([0.5, 0.2])).toThrow("lies in post");
  expect(f.line([0.1, 0.2], [0.9, 0.2], { count: 3 }).values.map(Number.isNaN)).toEqual([false, true, false]);
});

test.each([
  [{ without: { all: "x > -1" } }, "grid.without.all: all leaves no cell"],
  [{ without: { none: "x > 2" } }, "none leaves out nothing"],
  [{ without: { short: [1, 0] } }, "the grid has 16 cells, but this has 2 values"],
  [{ sides: { w: { where: "abs(x - 0.4) < 1e-9", wall: true } } }, "no face fits w"],
  [{ without: { land: "x > 0.5" }, order: 4, refine: 4 }, "order 4 cannot be kept on a grid with cells left out"],
])("%j is refused", (options, message) => {
  expect(() => createGrid({ ...square(4), ...options })).toThrow(message);
});

test.each([
  [{ rate: "across(c)" }, "across has a meaning only in the data of a condition on a wall"],
  [{ boundary: { value: "across(c)" } }, "across needs a wall with cells on both of its faces"],
])("across is refused in %j", async (c, message) => {
  const fields = { c: { initial: 1, rate: "laplace(c)", boundary: "no-flux", ...c } };
  await expect(run({ grid: line(4), fields, time: { steps: 1 } })).rejects.toThrow(message);
});

test.each([
  ["x^2 + y^2 < 0.3", { inflow: 1 }, ["staircase"]],
  ["x + 3*y < 1", { robin: { coefficient: 2, value: 0 } }, ["staircase"]],
  ["x^2 + y^2 < 0.3", { value: 1 }, []],
  ["x^2 + y^2 < 0.3", { derivative: 0 }, []],
  ["(abs(x - 0.5) < 0.3)*(abs(y - 0.5) < 0.3)*(x < 0.5 + (y < 0.5))", { inflow: 1 }, []],
])("on the edge of %s, %j draws the warnings %j", async (hole, condition, codes) => {
  const fields = { T: { solve: "laplace(T) = T", boundary: { x: "no-flux", y: "no-flux", hole: condition } } };
  const { diagnostics } = await report({ grid: { ...square(12), without: { hole } }, fields });
  expect(diagnostics.map(({ code }) => code)).toEqual(codes);
});

describe("a formula that jumps at a wall or at the edge of a mask has the value of each face's own cell", () => {
  const grid = { ...line(20), sides: { joint: { where: "abs(x - 0.5) < 1e-9", wall: true } } };
  const given = { k: "where(x < 0.5, 1, 3)" };

  test.each([
    [
      "as a conductivity",
      grid,
      "x*(x < 0.5)",
      { x: { value: 0 }, "joint+": { derivative: 1 }, "joint-": { value: 0 } },
    ],
    ["as data", grid, "k", "exact"],
    ["under across", grid, "k", { "x-": { value: 1 }, "x+": "no-flux", joint: { inflow: "across(c/k) - c/k" } }],
    ["beside a mask", { ...line(20), without: { air: "x > 0.5" } }, "x", { "x-": { value: 0 }, air: { value: 0.5 } }],
  ])("%s", async (_, grid, exact, boundary) => {
    const { fields } = await report({ grid, given, fields: { c: { solve: "div(k*grad(c)) = 0", exact, boundary } } });
    expect(fields.c.error.linf).toBeLessThan(1e-9);
  });

  test("on a staircase, whose faces lie on both sides of the curve", async () => {
    const inside = "hypot(x - 0.5, y - 0.5) < 0.3";
    const boundary = { x: { value: 1 }, y: { value: 1 }, skin: { inflow: "across(c/K) - c/K" } };
    const { fields } = await report({
      grid: { ...square(14), sides: { skin: { around: inside } } },
      given: { K: `where(${inside}, 3, 1)` },
      fields: { c: { solve: "laplace(c) = 0", exact: "K", boundary } },
    });
    expect(fields.c.error.linf).toBeLessThan(1e-8);
  });
});

test("the outer walls of a basin with an island keep its water", async () => {
  const { ledger } = await report({
    grid: { ...square(12), without: { island: "hypot(x - 0.6, y - 0.5) < 0.2" } },
    model: { name: "shallow-water" },
    fields: { depth: { initial: "1 + (x < 0.3)" }, velocity: { initial: 0 } },
    boundary: "wall",
    time: { end: 0.5 },
  });
  expect(Math.abs(ledger.mass.final / ledger.mass.initial - 1)).toBeLessThan(1e-14);
});

test("data that go by the normal are exact on a staircase, and draw no warning", async () => {
  const boundary = { x: "exact", y: "exact", hole: { derivative: "dot([1, 2], normal)" } };
  const { fields, warnings } = await report({
    grid: { ...square(10), without: { hole: "hypot(x - 0.5, y - 0.5) < 0.3" } },
    fields: { c: { solve: "laplace(c) = 0", exact: "x + 2*y", boundary } },
  });
  expect(fields.c.error.linf).toBeLessThan(1e-8);
  expect(warnings).toEqual([]);
});

test("the faces of a wall between two blocks take a condition each", async () => {
  const nodes = [0, 0.5].map((from) => ({ shape: [2, 2], x: [from, from + 0.5, from, from + 0.5], y: [0, 0, 1, 1] }));
  const boundary = { i: "no-flux", j: "no-flux", "joint+": { value: 1 }, "joint-": { value: 2 } };
  const { fields } = await report({
    grid: { chart: { nodes }, sides: { joint: { where: "abs(x - 0.5) < 1e-9", wall: true } } },
    fields: { c: { solve: "laplace(c) = 0", exact: "1 + (x > 0.5)", boundary } },
  });
  expect(fields.c.error.linf).toBeLessThan(1e-9);
});

test("a wall whose test holds in cells has holes, and draws a warning", async () => {
  const { warnings } = await report({
    grid: { ...square(20), sides: { ring: { where: "abs(hypot(x - 0.5, y - 0.5) - 0.3) < 0.01", wall: true } } },
    fields: { c: { initial: "x", rate: "laplace(c)", boundary: "no-flux" } },
    time: { steps: 1 },
  });
  expect(warnings.join()).toContain("the wall ring has holes");
});

test("a side in two named parts keeps its water too", async () => {
  const { ledger } = await report({
    grid: { ...square(8), sides: { quay: { side: "x+", where: "y < 0.5" } } },
    model: { name: "shallow-water" },
    fields: { depth: { initial: "1 + (x + y < 0.7)" }, velocity: { initial: 0 } },
    boundary: "wall",
    time: { end: 0.5 },
  });
  expect(Math.abs(ledger.mass.final / ledger.mass.initial - 1)).toBeLessThan(1e-14);
});

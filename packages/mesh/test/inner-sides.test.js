// The sides that a mask or a join makes lie where their faces do, for everything that asks.
import { join } from "node:path";
import { createGrid, loadCaseFile, scalarField } from "fluxfold";
import { describe, expect, test } from "vitest";
import { describeFreeSides } from "../../../apps/cli/src/describe-grid.js";
import { expectClose, line, report, run, scratch, square } from "../../../tests/support/helpers.js";

/** The grid of a case whose land comes from a table. */
async function gridWithLand(grid, table, limits = {}) {
  const source = {
    grid: { ...grid, without: { land: { file: "land.csv", ...limits } } },
    fields: { c: { initial: 1, rate: "laplace(c)", boundary: "no-flux" } },
    time: { steps: 1 },
  };
  const folder = scratch({ "land.csv": table.join("\n"), "a.json": source });
  return (await loadCaseFile(join(folder, "a.json"))).grid;
}

test("Lax-Wendroff on a masked, stretched line gives what the shorter line does", async () => {
  // The faces from s = 0.2 to 0.8 lie from x = 0.12 to 0.72.
  const masked = { ...line(100, { stretch: "(s + s^2)/2" }), without: { rock: "max(x < 0.12, x > 0.72)" } };
  const short = line(60, { range: [0.12, 0.72], stretch: "0.7*s + 0.3*s^2" });
  const c = { initial: "exp(-(x - 0.5)^2/0.005)", rate: "-transport(c, [1])", boundary: "outflow" };
  const source = { scheme: { reconstruction: "lax-wendroff" }, fields: { c }, time: { end: 0.2, dt: 0.002 } };
  const [found, wanted] = [await run({ ...source, grid: masked }), await run({ ...source, grid: short })];
  expectClose(found.get("c").components[0], wanted.get("c").components[0], 1e-11);
});

test("a cell in the corner of a coast has a value on each of its two faces there", () => {
  const grid = createGrid({ ...square(8), without: { land: "max(x, y) > 0.5" } });
  const c = scalarField(grid, "x - y", { boundary: { value: "x - y" } });
  expectClose([c.at({ x: 0.5, y: 0.4375 }), c.at({ x: 0.4375, y: 0.5 })], [0.0625, -0.0625]);
});

describe("a Moebius band whose chart is periodic", () => {
  const band = {
    chart: {
      coordinates: ["u", "v"],
      embedding: ["(2 + v*cos(u/2))*cos(u)", "(2 + v*cos(u/2))*sin(u)", "v*sin(u/2)"],
      ranges: { u: [0, "2*pi"], v: [-0.5, 0.5] },
      periodic: ["u"],
    },
    cells: 8,
    joins: [{ from: "u+", to: "u-", map: { v: "-v" } }],
  };

  test("has a whole grid under its mask", () => {
    const { unmasked } = createGrid({ ...band, without: { hole: "abs(u - 3) < 0.4" } });
    expect(unmasked.shape).toEqual([8, 8]);
    expectClose(unmasked.volumes, createGrid(band).volumes);
  });

  test("takes a mask from a file", async () => {
    const whole = createGrid(band);
    const rows = Array.from({ length: 64 }, (_, cell) => [...whole.centre(cell), Number(cell === 27)].join());
    const grid = await gridWithLand(band, ["u,v,land", ...rows]);
    expect(grid.cells).toBe(63);
    expect(grid.mask.numbers[27]).toBe(-1);
  });
});

describe("data on an inner side are judged on its faces", () => {
  const withCore = (value) => ({
    grid: { chart: "polar", axes: { r: { range: [0, 2], cells: 16 }, phi: "symmetric" }, without: { core: "r < 1" } },
    fields: { c: { solve: "laplace(c) = 0", boundary: { core: { value }, "r+": { value: 1 } } } },
  });

  test("for their symmetry", async () => {
    await expect(report(withCore("x"))).rejects.toThrow(/x breaks the grid's symmetry/);
    const { c } = (await report(withCore("1 + (r - 1)*sin(phi)"))).fields;
    expectClose([c.min, c.max], [1, 1], 1e-8);
  });

  test.each([
    [0.5, 1],
    [1, 0],
  ])("for a narrow peak at x = %d", async (at, count) => {
    const inflow = `exp(-((x - ${at})^2 + (y - 0.5)^2)/0.005^2)`;
    const { warnings } = await report({
      grid: { ...square(16), without: { rock: "x > 0.5" } },
      fields: { c: { solve: "laplace(c) = 0", boundary: { "x-": { value: 0 }, y: "no-flux", rock: { inflow } } } },
    });
    expect(warnings.filter((text) => /faces of rock\+ do not resolve/.test(text))).toHaveLength(count);
  });
});

describe("a point source near a join", () => {
  const sheared = (shift, x) => ({
    grid: {
      chart: "cartesian",
      cells: 16,
      axes: { x: { range: [0, 1] }, y: { range: [0, 1], periodic: true } },
      joins: [{ from: "x+", to: "x-", map: { y: `y + ${shift}` } }],
    },
    fields: { c: { initial: 0, rate: `point(${x}, 0.25)` } },
    derived: { height: { value: "integral(c*y)/integral(c)" } },
    time: { start: 0.5, end: 0.51, dt: 0.005 },
  });

  test.each([
    ["t", 1, "x <= 0.96875"],
    ["0.1", 0.01, "x >= 0.03125"],
  ])("that slides by %s is refused at x = %d", async (shift, x, cure) => {
    await expect(report(sheared(shift, x))).rejects.toThrow(new RegExp(`a join that slides.*${cure}`));
  });

  test.each([
    ["t", 0.96875, 0.25],
    ["0.5", 1, 0.5],
  ])("with a shift of %s is placed at x = %d", async (shift, x, height) => {
    expectClose((await report(sheared(shift, x))).fields.height.min, height, 1e-12);
  });
});

describe("a mask from a file", () => {
  const gridOf = (values, limits) =>
    gridWithLand(line(4), ["x,land", ...values.map((value, i) => `${(i + 0.5) / 4},${value}`)], limits);

  test.each([
    [[0, 0.3, 0.7, 1], {}, [0, 1]],
    [[0, 1, 7, 0], {}, [0, 3]],
    [[0, 0, 100, 100], {}, [0, 1]],
    [[0, 12.5, 70, 100], { above: 50 }, [0, 1]],
  ])("of %j with the limits %j keeps the cells %j", async (values, limits, kept) => {
    expect([...(await gridOf(values, limits)).mask.wholeNumbers]).toEqual(kept);
  });

  test.each([[[0, 12.5, 70, 80]], [[0, 12, 70, 100]]])("of the percentages %j needs a limit", async (values) => {
    await expect(gridOf(values)).rejects.toThrow(/above: 50 for percentages/);
  });
});

test("the free sides are described without the faces that are left out", () => {
  const grid = createGrid({ ...square(8), without: { step: "(x < 0.25)*(y < 0.5)" } });
  const rows = describeFreeSides(grid).split("\n").slice(2);
  expect(rows.map((row) => row.trim().split(/\s+/).slice(1).join(" "))).toEqual([
    "x- y 0.5 to 1 4",
    "x+ y 0 to 1 8",
    "y- x 0.25 to 1 6",
    "y+ x 0 to 1 8",
  ]);
});

import { join } from "node:path";
import { createRuntime, loadCaseFile, readResult } from "fluxfold";
import { describe, expect, test } from "vitest";
import { ball, expectClose, line, ring, root, scratch, square, warped } from "../../../tests/support/helpers.js";
import { block, disc, plot3d, step, tiles } from "../../../tests/support/meshes.js";
import { Output } from "../../runtime/src/node/output.js";

const runtime = createRuntime();

/** Saves a formula on one grid, reads it on another, and returns the largest difference from `exact` there. */
async function carried(value, from, to, { file = "a.nc", exact = value, hasCase = true, files = {}, refine } = {}) {
  const folder = scratch({
    ...files,
    "a.json": { grid: from, fields: { u: { initial: value } } },
    "b.json": { grid: to, fields: { u: { initial: { file } }, w: { initial: exact } } },
  });
  const first = await loadCaseFile(join(folder, "a.json"));
  const run = first.createSimulation({ backend: "wasm" });
  (await Output.open(runtime, [join(folder, file)], run, { case: hasCase ? first.text : "" })).close(run);
  const { problem, notes } = await loadCaseFile(join(folder, "b.json"), { refine });
  const [found, wanted] = problem.report;
  return { error: found.data.minus(wanted.data).largest(), range: found.data.range(), notes: notes.join("\n") };
}

const sphere = (n, radius = 1) => ({
  chart: "sphere",
  parameters: { radius },
  axes: { theta: { cells: n }, phi: { cells: 2 * n } },
});
const cube = (cells) => ({ chart: "cubed-sphere", cells });
const box = (range, cells, names = "xy") => ({
  chart: "cartesian",
  cells,
  axes: Object.fromEntries([...names].map((name) => [name, { range }])),
});
const tube = (cells) => ({
  chart: "cylindrical",
  axes: { r: { range: [0, 1], cells }, phi: "symmetric", z: { range: [-1, 1], cells } },
});
const SPIN = { cartesian: [0, "z", "-y"] };
const STRESS = {
  cartesian: [
    ["x", "y"],
    [1, "x*y"],
  ],
};

describe("a result goes on to another grid", () => {
  test.each([
    ["a stretched line", "1 + x", line(5, { stretch: "s^3" }), line(200, { stretch: "s^3" })],
    ["a square", "x + 10*y + x*y", square(3), square(8)],
    ["a line, to a square", { cartesian: ["x"] }, line(3), square(4), { exact: { cartesian: ["x", 0] } }],
    ["a single cell", 3, line(1), line(4)],
    ["a disc", { cartesian: [1, 2] }, ring(3, 6, 0), ring(7, 16, 0)],
    ["a square, to a ring", STRESS, box([-2, 2], 4), ring(3, 8)],
    ["a ball, to a box", { cartesian: [..."xyz"] }, ball(4), box([-0.5, 0.5], 3, "xyz")],
    [
      "a ball, to a tube",
      "sqrt(x^2 + y^2 + z^2)",
      { ...ball(4), axes: { ...ball(4).axes, r: { range: [0, 2], cells: 4 } } },
      tube(4),
    ],
    ["a tube, to a box", { cartesian: ["-y", "x", "z"] }, tube(4), box([-0.6, 0.6], 3, "xyz")],
    ["a table of a ring", { cartesian: [1, 2] }, ring(3, 6), ring(6, 12), { file: "a.csv" }],
    ["a program's ring, to a square", { cartesian: [1, 2] }, ring(3, 6), box([0.5, 1], 3), { hasCase: false }],
    ["a program's own chart, to a square", "x + y", warped(8), box([0.6, 0.8], 3), { hasCase: false }],
    [
      "a mesh, to a square",
      { cartesian: ["x", 1] },
      { chart: "m.xyz" },
      square(5),
      { files: { "m.xyz": "4 3\n-1 1 3 5 -2 0 2 4 -3 -1 1 3\n4*-1 4*1 4*3" } },
    ],
  ])("exactly, where it is linear: from %s", async (_, value, from, to, options) => {
    const { error, notes } = await carried(value, from, to, options);
    expect(error).toBeLessThan(1e-10);
    expect(notes).toContain("interpolated");
  });

  test.each([
    ["a periodic line", "sin(2*pi*x)", (n) => line(n, { periodic: true }), line(50, { periodic: true })],
    ["a ring", STRESS, (n) => ring(n, 2 * n), ring(21, 31)],
    ["a ring, to a square", STRESS, (n) => ring(n, 2 * n), box([0.4, 1], 12)],
    ["a sphere", SPIN, sphere, sphere(25)],
    ["a cubed sphere", SPIN, cube, cube(19)],
    ["a cubed sphere, to a sphere", SPIN, cube, sphere(15)],
    ["a sphere, to a cubed sphere", "x + z^2", sphere, cube(7)],
  ])("at second order: from %s", async (_, value, from, to) => {
    const coarse = await carried(value, from(8), to);
    const fine = await carried(value, from(16), to);
    expect(Math.log2(coarse.error / fine.error)).toBeGreaterThan(1.7);
  });

  test("bit for bit, and with no note, on its own grid", async () => {
    for (const file of ["a.nc", "a.csv"])
      expect(await carried(SPIN, cube(4), cube(4), { file })).toMatchObject({ error: 0, notes: "" });
  });

  test.each(["x > 0.1", "x > 0.2", "exp(-40*(1 - x)^2)"])("with no new sign at a wall, for %s", async (value) =>
    expect((await carried(value, line(8), line(64))).range[0]).toBeGreaterThanOrEqual(0),
  );

  test("by its angles, on a sphere of another radius", async () => {
    const { error, notes } = await carried("cos(theta)", sphere(4), sphere(4, 7));
    expect([error, notes]).toEqual([0, expect.stringContaining("another size")]);
  });

  test("by position, where two charts only share the names of their coordinates", async () => {
    const scaled = (k) => ({ ...warped(4), chart: { coordinates: ["a", "b"], embedding: [`${k}*a`, "b"] } });
    expect((await carried("x", scaled(2), scaled(1))).error).toBeLessThan(1e-10);
    await expect(carried("x", scaled(1), scaled(2))).rejects.toThrow("outside the data");
  });

  test.each([
    [ring(4, 8), ring(4, 8, 0.1), "r from 0.5 to 1.5"],
    [ring(4, 8), box([-1, 1], 4), "outside the data"],
    [line(4), line(40, { range: [0, 1.05] }), "x from 0 to 1"],
    [sphere(4), { chart: "torus", cells: 4 }, "whose chart does not reach it"],
    [square(4), line(4), "4 entries along y"],
    [ring(4, 8), { ...ring(4), axes: { ...ring(4).axes, phi: "symmetric" } }, "8 entries along phi"],
  ])("but not where it has no values: %#", (from, to, words) => expect(carried(1, from, to)).rejects.toThrow(words));
});

describe("blocks of unequal size", () => {
  const on = (nodes) => ({ chart: { nodes } });
  const SWIRL = { cartesian: ["-y", "x"] };

  test.each([
    ["a.nc", true],
    ["a.nc", false],
    ["a.csv", true],
  ])("%s comes back exactly (with its case: %s)", async (file, hasCase) => {
    expect(await carried(SWIRL, on(disc(2)), on(disc(2)), { file, hasCase })).toMatchObject({ error: 0, notes: "" });
    expect((await carried("x*y + z", on(step(1)), on(step(1)), { file, hasCase })).error).toBe(0);
  });

  test.each(["a.nc", "a.csv"])("%s goes onto finer cells at second order", async (file) => {
    const errorAt = async (n) => (await carried(SWIRL, on(disc(n)), on(disc(n)), { file, refine: 2 })).error;
    expect(Math.log2((await errorAt(4)) / (await errorAt(8)))).toBeGreaterThan(1.8);
  });

  test("a linear field goes to and from a box, and to another mesh", async () => {
    const files = { "disc.xyz": plot3d(disc(3)) };
    expect((await carried(SWIRL, { chart: "disc.xyz" }, box([-0.3, 0.3], 5), { files })).error).toBeLessThan(1e-14);
    expect((await carried(SWIRL, box([-1.5, 1.5], 6), on(disc(2)))).error).toBeLessThan(1e-14);
    const wide = [block([3, 6], (s, t) => [2 * s - 2, 4 * t - 2]), block([6, 4], (s, t) => [2 - 2 * t, 4 * s - 2])];
    expect((await carried(SWIRL, on(wide), on(tiles(3, 2)))).error).toBeLessThan(1e-13);
    await expect(carried("x", on(tiles(3, 2)), on(wide))).rejects.toThrow("outside the data");
  });

  test("the fixture of version 2 opens", async () => {
    const result = await readResult(join(root, "test-fixtures/format-2/blocks.nc"));
    expect(result).toMatchObject({ names: ["c", "v"], times: [0] });
    expectClose(result.get("v").at({ cartesian: [1.5, 0.5] }, "cartesian"), [-0.5, 1.5]);
  });
});

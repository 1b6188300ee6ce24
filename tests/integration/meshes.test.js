import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { assertConforms, checkChart } from "fluxfold/conformance";
import { describe, expect, test } from "vitest";
import { cli, output, report, root, scratch, worstResidual } from "../support/helpers.js";
import { block, cGrid, disc, globe, moved, nose, plot3d, sectors, star, tiles } from "../support/meshes.js";

const on = (nodes) => ({ chart: { nodes } });
const inSinglePrecision = (nodes) => moved(nodes, (x, y) => [Math.fround(x + 10), Math.fround(y)]);

async function orderOn(mesh, n, source, name = "u") {
  const coarse = await report({ ...source, grid: on(mesh(n)) });
  const fine = await report({ ...source, grid: on(mesh(2 * n)) });
  expect(fine.warnings).toEqual([]);
  if (source.time) expect(worstResidual(fine)).toBeLessThan(1e-13);
  return Math.log2(coarse.fields[name].error.l2 / fine.fields[name].error.l2);
}

test.each([
  ["five blocks at a corner", star(5, 2)],
  ["blocks one cell thick", tiles(3, 1)],
  ["a wake cut in a boundary layer", cGrid(2, 15)],
  ["single precision", inSinglePrecision(disc(2))],
  ["blocks round an axis", sectors(2, 4, { inner: 0 })],
  ["part of a side on an axis", nose(1)],
  ["a closed surface", globe(2)],
])("the kit's laws hold with %s", (_, nodes) => assertConforms(checkChart({ nodes }, { effort: 0.2 })));

describe.each([
  ["three blocks at a corner", (n) => star(3, n)],
  ["five blocks at a corner", (n) => star(5, n)],
  ["a wake cut", cGrid],
])("with %s", (_, mesh) => {
  const wave = "sin(x - t + 0.5*(y - 0.3*t))";
  const wind = { cartesian: [1, 0.3] };

  test("an elastic body has second order", async () => {
    const force = (u) => `div(grad(${u}) + transpose(grad(${u})) + 2*div(${u})*metric)`;
    const given = { U: { cartesian: ["sin(x + y)", "x*cos(y)"] } };
    const fields = { u: { solve: `${force("u")} = ${force("U")}`, exact: "U" } };
    expect(await orderOn(mesh, 8, { given, fields, boundary: "exact" })).toBeGreaterThan(1.8);
  });

  test("so has a tensor that is carried and diffuses", async () => {
    const given = { wind, W: `${wave}*exp(-0.0125*t)` };
    const exact = {
      cartesian: [
        ["W", "-2*W"],
        [0, "W"],
      ],
    };
    const fields = { u: { rate: "0.01*laplace(u) - transport(u, wind)", exact } };
    expect(await orderOn(mesh, 6, { given, fields, boundary: "exact", time: { end: 0.2 } })).toBeGreaterThan(1.8);
  });

  test("an atmosphere stays still", async () => {
    const { fields } = await report({
      grid: on(mesh(4)),
      model: { name: "euler", gravity: { cartesian: [0, -1] }, viscosity: 0.001 },
      fields: { density: { initial: "exp(-y)" }, pressure: { initial: "exp(-y)" }, velocity: { initial: 0 } },
      boundary: "wall",
      time: { steps: 20 },
    });
    expect(fields.velocity.max).toBeLessThan(1e-13);
  });
});

test.each([
  ["upwind", 1],
  ["centered", 2],
  ["mc", 2],
  ["weno5", 2],
])("%s carries a vector through nine blocks at order %i", async (reconstruction, order) => {
  const given = { wind: { cartesian: [1, 0.3] }, W: "sin(x - t + 0.5*(y - 0.3*t) - 0.7)" };
  const fields = { u: { rate: "-transport(u, wind)", exact: { cartesian: ["W", "-2*W"] } } };
  const source = { given, fields, scheme: { reconstruction }, boundary: "exact", time: { end: 0.3 } };
  expect(await orderOn((n) => tiles(3, n), 8, source)).toBeGreaterThan(0.8 * order);
});

test("a Poisson problem whose level is free has second order", async () => {
  const mesh = (n) => [
    block([n, 2 * n], (s, t) => [(s * s + s) / 4, t]),
    block([2 * n, 3 * n], (t, s) => [1 - s / 2, t]),
  ];
  const fields = { u: { solve: "laplace(u) = -4*pi^2*cos(2*pi*x)", exact: "cos(2*pi*x)" } };
  expect(await orderOn(mesh, 8, { fields, boundary: "no-flux" })).toBeGreaterThan(1.8);
});

test.each([["x + 2*y"], [{ cartesian: ["x + 2*y", "3 - x"] }]])(
  "given values on a tapering block drive a nearly linear solution (%#)",
  async (exact) => {
    const grid = on(block([8, 4], (s, t) => [s * (2 - t), t + 0.3 * s * t]));
    const { fields } = await report({ grid, fields: { u: { solve: "laplace(u) = 0", exact } }, boundary: "exact" });
    expect(fields.u.error.linf).toBeLessThan(1e-3);
  },
);

test("the example's aerofoil stops the wind at its nose, and has lift only at an incidence", () => {
  const example = join(root, "examples/aerofoil");
  const folder = scratch({ "case.yaml": readFileSync(join(example, "case.yaml"), "utf8") });
  execFileSync(process.execPath, [join(example, "make-mesh.js"), join(folder, "naca0012.p2dfmt"), "0.5"]);
  const flowAt = (incidence) => {
    const settings = ["--set", `constants.incidence=${incidence}`, "--set", "time.end=3", "--backend", "wasm"];
    return JSON.parse(output(cli(["run", "case.yaml", ...settings, "--json"], folder))).fields;
  };
  const level = flowAt(0);
  const stagnation = (1 + 0.2 * 0.8 ** 2) ** 3.5;
  expect(level.pressure.max / stagnation).toBeCloseTo(1, 1);
  expect(level.lift.max).toBeCloseTo(0, 10);
  // Wagner: a thin wing starts with half of its final lift, 2 pi incidence.
  expect(flowAt(0.02).lift.max).toBeGreaterThan(Math.PI * 0.02);
});

describe("the command on blocks of unequal size", () => {
  const source = {
    grid: { chart: "disc.xyz", sides: { hot: { where: "x > 0.8" } } },
    given: { v: { cartesian: ["-y", "x"] } },
    fields: { c: { initial: "exp(-4*((x - 0.4)^2 + y^2))", rate: "0.02*laplace(c) - transport(c, v)" } },
    boundary: { hot: { value: 0 }, i: "no-flux", j: "no-flux" },
    time: { end: 0.2, steps: 20 },
  };
  const prepared = () => scratch({ "case.json": source, "disc.xyz": plot3d(disc(4)) });
  const same = (folder, ...names) => names.map((name) => readFileSync(join(folder, name), "utf8"));

  test("describes a mesh, and a case's sides", () => {
    const folder = prepared();
    const text = output(cli(["describe", "disc.xyz"], folder));
    expect(text).toContain(`a plane of 192 cells in 5 blocks\nx from -1 to 1, y from -1 to 1, area 3.12145`);
    expect(text).toMatch(/^0 +8 x 8 +right +1 +0 /m);
    expect(text).toMatch(/^0 +j\+ +i 0 to 8 +2 +j- +i 8 to 0$/m);
    expect(
      text
        .split("\n\n")
        .map((part) => part.split("\n").length)
        .slice(-2),
    ).toEqual([2 + 8, 2 + 4 + 1]);
    expect(output(cli(["describe", "case.json"], folder))).toMatch(/^1 +i\+ +j 1 to 7 +hot +6$/m);
  });

  test("gives the same bits on threads, with either back end", () => {
    const folder = prepared();
    for (const backend of ["wasm", "native"]) {
      for (const threads of ["1", "2"])
        output(
          cli(["run", "case.json", "--backend", backend, "--threads", threads, "--save", `${threads}.csv`], folder),
        );
      const [one, two] = same(folder, "1.csv", "2.csv");
      expect(two).toBe(one);
    }
  });

  test("resumes a series as if unbroken, but not on another mesh", () => {
    const folder = prepared();
    const saving = (name) => ["--every", "0.05", "--save", `${name}.nc`, "--save", `${name}.csv`];
    const run = ["run", "case.json", "--set", "time={end: 0.2, dt: 0.01}"];
    expect(output(cli([...run, ...saving("whole")], folder))).toContain("192 cells in 5 blocks");
    output(cli([...run, "--set", "time.end=0.1", ...saving("parts"), "--checkpoint", "a.checkpoint"], folder));
    output(cli(["resume", "a.checkpoint", "--set", "time.end=0.2"], folder));
    const [whole, parts] = same(folder, "whole.csv", "parts.csv");
    expect(parts).toBe(whole);
    const [first, second, third, ...rest] = disc(4);
    writeFileSync(join(folder, "disc.xyz"), plot3d([first, third, second, ...rest]));
    expect(cli(["resume", "a.checkpoint", "--set", "time.end=0.3"], folder).status).toBe(1);
  });

  test("finds second order without an exact solution, and checks the case", () => {
    const folder = prepared();
    const settings = ["--set", "time={end: 0.2}", "--set", "boundary=no-flux", "--set", "fields.c.rate=0.2*laplace(c)"];
    const { c } = JSON.parse(output(cli(["converge", "case.json", ...settings, "--json"], folder)));
    expect(c.levels[1].order.l1).toBeGreaterThan(1.7);
    expect(output(cli(["check", "case.json", "--effort", "0.1"], folder))).toContain(" 0 failed");
  });
});

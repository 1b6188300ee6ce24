// Results and checkpoints of charts that move.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import {
  createRuntime,
  definePlugin,
  defineWriter,
  loadCase,
  loadCaseFile,
  readResult,
  restoreCheckpoint,
  save,
  saveCheckpoint,
} from "fluxfold";
import { describe, expect, test } from "vitest";
import { cli, expectClose, output, root, scratch } from "../support/helpers.js";
import { mpi } from "../support/mpi.js";
import { python } from "../support/python.js";

/** A ring between the radii L and 2 L, where L = 1 + t, which turns by the angle t. */
const ringOf = (size = "1 + t", turn = "t") => ({
  chart: { coordinates: ["s", "phi"], let: { L: size, a: `phi + ${turn}` }, embedding: ["L*s*cos(a)", "L*s*sin(a)"] },
  axes: { s: { range: [1, 2], cells: 8 }, phi: { range: [0, "2*pi"], cells: 48, periodic: true } },
});
const RING = {
  grid: ringOf(),
  fields: { c: { initial: 1, rate: "-transport(c, motion)", boundary: "no-flux" } },
  derived: { east: { value: "x" }, v: { value: { cartesian: [1, 2] } } },
  time: { end: 1, dt: 0.03125 },
  output: { every: 0.5 },
};
const TIMES = [0, 0.5, 1];
const AREAS = TIMES.map((t) => 3 * Math.PI * (1 + t) ** 2);
const SAVES = ["out.nc", "out.pvd", "out-{n}.csv", "out.gif"].flatMap((name) => ["--save", name]);
const SMALL_PICTURE = ["--set", "output.picture={fields: [v], width: 200}"];
const FIXTURE = join(root, "test-fixtures/format-3/growing.nc");

test("xarray and VTK find each frame's positions, volumes and Cartesian components, also from a resume on two ranks", () => {
  const [folder, resumed] = [0, 1].map(() => scratch({ "case.json": RING }));
  output(cli(["run", "case.json", ...SAVES, ...SMALL_PICTURE], folder));
  const read = (where) => python([join(root, "tests/integration/read_moving_results.py")], where);
  const { netcdf, vtk } = read(folder);
  expect(netcdf).toMatchObject({ version: 3, dimensions: ["time", "s", "phi"] });
  expectClose(netcdf.areas, AREAS, 1e-12);
  expectClose(netcdf.totals, Array(3).fill(3 * Math.PI), 1e-12);
  expectClose(netcdf.offsets, [0, 0, 0]);
  expectClose(
    vtk.map(({ area }) => area),
    AREAS,
    1e-12,
  );
  expectClose(
    vtk.map(({ vector }) => vector),
    [0, 0, 0],
  );
  expectClose(
    vtk.flatMap(({ corner }) => corner),
    TIMES.flatMap((t) => [(1 + t) * Math.cos(t), (1 + t) * Math.sin(t), 0]),
  );
  const [header, first] = readFileSync(join(folder, "out-0002.csv"), "utf8").split("\n");
  expect(header).toBe("s,phi,position.x,position.y,volume,c,east,v.s,v.phi");
  const [s, phi, ...rest] = first.split(",").map(Number);
  expectClose(rest.slice(0, 3), [
    2 * s * Math.cos(phi + 1),
    2 * s * Math.sin(phi + 1),
    (4 * s * 2 * Math.PI) / (8 * 48),
  ]);

  output(
    cli(["run", "case.json", ...SAVES, ...SMALL_PICTURE, "--set", "time.end=0.5", "--checkpoint", "half"], resumed),
  );
  output(mpi(2, ["resume", "half", "--set", "time.end=1"], resumed));
  expect(read(resumed)).toEqual({ netcdf, vtk });
  for (const name of ["out-0002.csv", "out-0002.vts", "out.gif"])
    expect(readFileSync(join(resumed, name)).equals(readFileSync(join(folder, name))), name).toBe(true);
});

test("describe prints a metric with t, and the time of the grid's figures", () => {
  const folder = scratch({ "case.json": { ...RING, time: { start: 0.5, end: 1 } } });
  const text = output(cli(["describe", "case.json"], folder));
  expect(text).toContain("g[s, s] = (1 + t)^2");
  expect(text).toContain("those at t = 0.5");
});

test("a lone picture cuts through the middle of where a volume has gone", async () => {
  const axis = { range: [0, 1], cells: 4 };
  const grid = {
    chart: { coordinates: ["a", "b", "h"], embedding: ["a", "b", "h + 3*t"] },
    axes: { a: axis, b: axis, h: axis },
  };
  const run = (
    await loadCase(JSON.stringify({ grid, fields: RING.fields, time: { end: 1, dt: 0.25 } }))
  ).createSimulation();
  const path = join(scratch(), "last.svg");
  await save(run.run(), path, { picture: { width: 200 } });
  expect(readFileSync(path, "utf8")).toContain("= 3.5");
});

test("a plugin's writer gets the grid of the frame's time", async () => {
  const areas = [];
  const write = ({ grid }) => areas.push(grid.volumes.reduce((a, b) => a + b));
  const runtime = createRuntime([
    definePlugin({ name: "areas", provides: [defineWriter({ name: "area", open: () => ({ write }) })] }),
  ]);
  const run = (await runtime.loadCase(JSON.stringify(RING))).createSimulation().run();
  await save(run, join(scratch(), "out.area"), { runtime });
  expectClose(areas, [AREAS[2]], 1e-12);
});

describe("a result of version 3, in which east is x and v is uniform", () => {
  const wedge = (range) => ({ chart: "polar", axes: { r: { range, cells: 4 }, phi: { cells: 10 } } });
  const started = async (grid, time, start) => {
    const file = (name) => ({ file: "growing.nc", name, time });
    const fields = {
      e: { initial: file("east"), rate: 0, exact: "x" },
      w: { initial: file("v"), rate: 0, exact: { cartesian: [1, 2] } },
    };
    const folder = scratch({
      "case.json": { grid, fields, boundary: "extrapolate", time: { start, end: start + 0.1 } },
    });
    cpSync(FIXTURE, join(folder, "growing.nc"));
    const { e, w } = (await loadCaseFile(join(folder, "case.json"))).createSimulation().report().fields;
    return [e.error.linf, w.error.linf];
  };

  test("is read on its own cells, where they lay at the time that is asked for", async () => {
    const result = await readResult(FIXTURE);
    expect([result.times, result.names.toSorted()]).toEqual([TIMES, ["c", "east", "v"]]);
    expectClose(
      TIMES.map((time) => result.get("c", { time }).integral()),
      Array(3).fill(3 * Math.PI),
      1e-12,
    );
    expectClose([...result.get("v").cartesianComponents()[1]], Array(8 * 48).fill(2));
    expect(() => result.get("c", { time: "t" })).toThrow("would not follow a chart that moves");
  });

  test("starts the same chart at a frame's time, cell by cell", async () => {
    expectClose(await started(ringOf(), 0.5, 0.5), [0, 0]);
  });

  // Linear interpolation of cos(phi) over a 48th of a turn is off by at most (2 pi/48)^2/8 = 2.2e-3.
  test.each([
    ["a chart at rest", wedge([2.2, 3.8]), 1, 0],
    ["a chart at rest, between two frames", wedge([2.2, 2.8]), 0.75, 0],
    ["another chart that moves", ringOf("1.5*exp(t - 2)", "-t"), 0.5, 2],
  ])("starts %s by the positions of that time", async (_, grid, time, start) => {
    const [scalar, vector] = await started(grid, time, start);
    expect(scalar).toBeLessThan(2.2e-3);
    expect(vector).toBeLessThan(1e-12);
  });

  test("is refused for cells that the frame does not reach, though an earlier one does", async () => {
    await expect(started(ringOf(), 1, 0)).rejects.toThrow("lies outside the data");
  });
});

test("the result of a program, which holds no case, is placed by its frame's positions too", async () => {
  const path = join(scratch(), "last.nc");
  await save((await loadCase(JSON.stringify(RING))).createSimulation().run(), path);
  const axes = { x: { range: [2.2, 3], cells: 4 }, y: { range: [0, 1], cells: 4 } };
  const { grid } = await loadCase(
    JSON.stringify({ grid: { chart: "cartesian", axes }, fields: { c: { initial: 0 } } }),
  );
  const [values] = (await readResult(path, { grid })).get("east").components;
  expectClose(
    [...values],
    Array.from(values, (_, cell) => grid.centre(cell)[0]),
    3 * 2.2e-3,
  );
});

describe("a checkpoint tells how its chart moves", () => {
  const runOf = async (size) => {
    const grid = {
      chart: { coordinates: ["s"], embedding: [`s*(${size})`] },
      axes: { s: { range: [0, 1], cells: 8 } },
    };
    return (
      await loadCase(JSON.stringify({ grid, fields: RING.fields, time: { end: 1, dt: 0.125 } }))
    ).createSimulation();
  };

  test.each([
    ["exp(t)", "exp(t/2)^2", undefined],
    ["1 + t", "1 + 1.000001*t", "moves in another way"],
    ["1 + t", "1 + t + max(t - 50, 0)^3", "moves in another way"],
    ["1 + t", "1 + t + 1e-4*exp(-((t - 0.7)/0.002)^2)", "moves in another way"],
    ["1 + t", "1", "its chart moves"],
    ["1", "1 + t", "its chart is at rest"],
  ])("a rod of length %s, and one of %s", async (saved, other, refusal) => {
    const path = join(scratch(), "rod.checkpoint");
    const first = await runOf(saved);
    first.step();
    await saveCheckpoint(first, path);
    const second = await runOf(other);
    const restored = (async () => restoreCheckpoint(second, path))().then(() => second.time);
    if (refusal) await expect(restored).rejects.toThrow(refusal);
    else expect(await restored).toBe(0.125);
  });
});

describe("a resume is bit for bit", () => {
  const shift = "0.05*sin(2*pi*a)*sin(2*pi*b)*sin(2*pi*t)";
  const WOBBLING = {
    chart: { coordinates: ["a", "b"], let: { shift }, embedding: ["a + shift", "b + shift/2"] },
    axes: { a: { range: [0, 1], cells: 12 }, b: { range: [0, 1], cells: 12 } },
  };
  const heat = { c: { initial: "1 + cos(pi*x)*y", rate: "0.1*laplace(c)", boundary: "no-flux" } };
  const CASES = {
    explicit: { grid: WOBBLING, fields: heat },
    implicit: { grid: WOBBLING, fields: heat, time: { stepper: "tr-bdf2" } },
    gas: {
      model: { name: "euler" },
      grid: ringOf("1 + t/2", "0"),
      fields: { density: { initial: "1 + 0.1*x" }, velocity: { initial: ["s/2", 0.1] }, pressure: { initial: 1 } },
      boundary: "wall",
    },
    incompressible: {
      grid: WOBBLING,
      fields: {
        u: {
          initial: { cartesian: ["sin(pi*x)^2*sin(2*pi*y)", "-sin(2*pi*x)*sin(pi*y)^2"] },
          rate: "0.01*laplace(u) - transport(u, u) - grad(p)",
          boundary: { value: [0, 0] },
        },
        p: { solve: "div(u) = 0" },
      },
    },
    tensor: {
      grid: {
        chart: {
          coordinates: ["xi", "eta"],
          let: { a: "tan(xi)", b: "tan(eta)", n: "1/sqrt(1 + a^2 + b^2)", m: "(1 + t)*n" },
          panels: [
            ["m", "n*a", "n*b"],
            ["-m*a", "n", "n*b"],
            ["-m", "-n*a", "n*b"],
            ["m*a", "-n", "n*b"],
            ["-m*b", "n*a", "n"],
            ["m*b", "n*a", "-n"],
          ],
          ranges: { xi: ["-pi/4", "pi/4"], eta: ["-pi/4", "pi/4"] },
        },
        cells: 6,
      },
      fields: {
        T: {
          initial: {
            cartesian: [
              [1, "z", 0],
              [0, "x", 0],
              [0, 0, 2],
            ],
          },
          rate: "0.1*laplace(T) - transport(T, motion)",
        },
      },
    },
  };
  const outcome = (folder, result) => {
    const { steps, time, ledger } = JSON.parse(output(result));
    return { steps, time, ledger, table: readFileSync(join(folder, "last.csv"), "utf8") };
  };
  const FLAGS = ["--json", "--save", "last.csv"];

  test.each(Object.keys(CASES))("%s, from two threads to three ranks", (name) => {
    const folder = scratch({ "case.json": { ...CASES[name], time: { ...CASES[name].time, steps: 8 } } });
    const whole = outcome(folder, cli(["run", "case.json", "--threads", "1", ...FLAGS], folder));
    output(cli(["run", "case.json", "--threads", "2", "--set", "time.steps=3", "--checkpoint", "part"], folder));
    expect(outcome(folder, mpi(3, ["resume", "part", "--set", "time.steps=8", ...FLAGS], folder))).toEqual(whole);
    expect(whole.steps).toBe(8);
  });

  test("from the checkpoint that a collapsing chart leaves", () => {
    const folder = scratch({
      "case.json": {
        grid: { chart: { coordinates: ["s"], embedding: ["s*(1 - t)"] }, axes: { s: { range: [0, 1], cells: 8 } } },
        fields: { c: { initial: "1 + s", rate: "-transport(c, motion)", boundary: "no-flux" } },
        time: { end: 2, until: "maximum(c) > 1e9", dt: 2 ** -9 },
      },
    });
    const stopped = mpi(2, ["run", "case.json", "--save", "out.nc"], folder);
    expect(stopped.status).toBe(1);
    expect(stopped.stderr).toMatch(/stopped at t = 0\.98\d+; to go on: fluxfold resume case\.checkpoint/);
    expect(stopped.stderr).toContain("collapses at t = 1");
    const sooner = ["--set", `time.end=${1 - 2 ** -8}`, ...FLAGS];
    const whole = outcome(folder, cli(["run", "case.json", ...sooner], folder));
    expect(outcome(folder, cli(["resume", "case.checkpoint", ...sooner], folder))).toEqual(whole);
    expect(whole.steps).toBe(510);
  });
});

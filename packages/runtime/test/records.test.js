import { join } from "node:path";
import { TimeSeries } from "@fluxfold/io";
import { CellData } from "@fluxfold/mesh";
import {
  createGrid,
  createSimulation,
  loadCaseFile,
  rate,
  readResult,
  restoreCheckpoint,
  saveCheckpoint,
  scalarField,
} from "fluxfold";
import { describe, expect, test } from "vitest";
import { expectClose, line, ring, root, scratch, square, worstResidual } from "../../../tests/support/helpers.js";

/** A table of a function at all combinations of some coordinates. */
function table(name, coordinates, valueAt) {
  const rows = Object.values(coordinates).reduce(
    (list, values) => list.flatMap((row) => values.map((q) => [...row, q])),
    [[]],
  );
  return [[...Object.keys(coordinates), name], ...rows.map((row) => [...row, valueAt(...row)])].join("\n");
}

async function start(source, files, set) {
  const folder = scratch({ ...files, "case.json": source });
  return (await loadCaseFile(join(folder, "case.json"), { set })).createSimulation();
}

const heated = (time, more = {}) => ({
  grid: line(4),
  given: { q: { file: "q.csv", time } },
  fields: { T: { initial: 0, rate: "q" } },
  time: { end: 2 },
  ...more,
});
const RAMP = { "q.csv": table("q", { "t (days since 2020-01-01)": [0, 1, 4] }, (t) => t) };

describe("a given value follows its file", () => {
  test.each(["ssp-rk3", "rk4", "adaptive", "imex", "esdirk4"])(
    "through a pulse that a step of %s would pass over",
    async (stepper) => {
      const files = { "q.csv": "t,q\n0,0\n1.3,0\n1.3001,5000\n1.3004,0\n2,0" };
      const report = (await start(heated("t", { time: { end: 2, stepper } }), files)).run().report();
      expect(report.fields.T.max).toBeCloseTo(1, 8);
      expect(worstResidual(report)).toBeLessThan(1e-13);
      expect(report.notes).toContain("q from q.csv: followed linearly through 5 times from 0 to 2");
    },
  );

  test.each([
    ["2*t", 4],
    ["4 - t", 6],
    ["mod(t, 1)", 1],
    ["2020-01-02 + t/2", 3],
    ["2020-01-02T12:00", 3],
  ])("at the time %s", async (time, total) =>
    expect((await start(heated(time), RAMP)).run().get("T").mean()).toBeCloseTo(total, 10),
  );

  test.each([
    ["with the latest date first", "date,q\n2020-01-03,2\n2020-01-02,1\n2020-01-01,0"],
    ["with the time of day apart", "Date,Time,q\n2020-01-01,0:00,0\n2020-01-01,18:00,0.75\n2020-01-03,06:00,2.25"],
    ["that also counts its days", "date,time,t,q\n2020-01-01,12:00,0,0\n2020-01-03,12:00,2,2"],
  ])("in a table %s", async (_, text) =>
    expect((await start(heated("t"), { "q.csv": text })).run().get("T").mean()).toBeCloseTo(2, 10),
  );

  test("as a velocity, a diffusivity, a source of a solve, and a derived value", async () => {
    const grid = { t: [0, 0.25, 1], x: [0, 1] };
    const files = { "k.csv": table("k", grid, (t, x) => 1 + t * x), "w.csv": table("w.x", grid, (t) => 2 * t) };
    const source = (given) => ({
      grid: line(16),
      given,
      fields: {
        c: { initial: "sin(3*x)", rate: "0.01*div(k*grad(c)) - div(c*w)", boundary: { value: "k" } },
        p: { solve: "div(k*grad(p)) = k", boundary: { value: 0 } },
      },
      derived: { slope: { value: "grad(k).x", exact: "t" } },
      time: { end: 1, dt: 1 / 64, stepper: "imex" },
    });
    const [read, written] = await Promise.all([
      start(source({ k: { file: "k.csv", time: "t" }, w: { file: "w.csv", time: "t" } }), files),
      start(source({ k: "1 + t*x", w: ["2*t"] })),
    ]);
    for (const name of ["c", "p", "slope"])
      expectClose(read.run().get(name).components[0], written.run().get(name).components[0], 1e-9);
  });

  test("bit for bit across a checkpoint", async () => {
    const source = heated("t^2", { fields: { T: { initial: 0, rate: "q - T^2" } } });
    const [whole, resumed] = await Promise.all([start(source, RAMP), start(source, RAMP)]);
    const path = join(scratch(), "run.checkpoint");
    saveCheckpoint(whole.run([{ times: [0.7], observe: () => "stop" }]), path);
    expect(restoreCheckpoint(resumed, path).run().report().fields).toEqual(whole.run().report().fields);
  });

  test("in a program", async () => {
    const result = await readResult(join(root, "test-fixtures/format-3/ring.nc"));
    const total = scalarField(result.grid, 0);
    const source = result.get("c", { time: "t/2" });
    const run = createSimulation({ equations: [rate(total, source)], time: { end: 1 } });
    expect(run.run().get(total).mean()).toBeCloseTo(2.25, 12);
    expect(run.get(source).mean()).toBeCloseTo(2.5, 12);
    expect(() => run.set(source, 1)).toThrow("follows its file");
  });
});

describe("a run beyond the file's times is refused", () => {
  test.each([
    [
      "t",
      { end: 5 },
      "no time 5 (2020-01-06), which the run needs at t = 5; its times are 0, 1, 4 (days since 2020-01-01: 2020-01-01 to 2020-01-05)",
    ],
    ["t", { steps: 5, dt: 1 }, "no time 5"],
    ["t", { start: -1, end: 1 }, "no time -1"],
    ["4.5*sin(t)", { end: 3 }, /no time 4\.[45]/],
    ["x", { end: 1 }, "given.q.time: the time of a file may be a formula of t"],
  ])("before it starts, for %s in %j", (formula, time, words) =>
    expect(start(heated(formula, { time }), RAMP)).rejects.toThrow(words),
  );

  test("when it gets there, if its end is not known", async () => {
    const fields = { T: { initial: 0, rate: "q + 0.01*laplace(T)", boundary: "no-flux" } };
    const run = await start(heated("t", { fields, time: { steps: 100 } }), RAMP);
    expect(() => run.run()).toThrow("which the run needs");
  });
});

describe("boundary data come from a file", () => {
  test("that covers only the side, and follow its times", async () => {
    const files = { "wall.csv": table("c", { t: [0, 0.5, 1], x: [0], y: [0, 1] }, (t, _, y) => t + y) };
    const c = {
      exact: "t + y + x",
      rate: "laplace(c) + 1",
      boundary: { "x-": { value: { file: "wall.csv", time: "t" } } },
    };
    const report = (await start({ grid: square(4), fields: { c }, boundary: "exact", time: { end: 1 } }, files))
      .run()
      .report();
    expect(report.fields.c.error.linf).toBeLessThan(1e-12);
    expect(report.notes.join("\n")).toMatch(/c on its boundary from wall.csv: interpolated linearly from 1 x 2 points/);
    await expect(start({ grid: square(4), fields: { c }, boundary: "exact", time: { end: 2 } }, files)).rejects.toThrow(
      "no time 2",
    );
  });

  test("for a vector, in the frame of each face, and as the default of all fields", async () => {
    const files = { "edge.csv": "x,y,v.x,v.y,c\n-2,-2,1,2,-2\n-2,2,1,2,-2\n2,-2,1,2,2\n2,2,1,2,2" };
    const fields = { v: { rank: 1, solve: "laplace(v) = 0" }, c: { solve: "laplace(c) = 0" } };
    const [read, written] = await Promise.all([
      start({ grid: ring(4, 8), fields, boundary: { value: { file: "edge.csv" } } }, files),
      start({
        grid: ring(4, 8),
        fields: { ...fields, v: { ...fields.v, boundary: { value: { cartesian: [1, 2] } } } },
        boundary: { value: "x" },
      }),
    ]);
    for (const name of ["v", "c"]) expectClose(read.get(name).components[0], written.get(name).components[0], 1e-10);
  });

  test("and speed a flow up to the very end of the record", async () => {
    const inlet = { value: { file: "inlet.csv", time: "t" } };
    const u = {
      exact: ["t", 0],
      rate: "laplace(u)/50 - grad(p)",
      boundary: { "x-": inlet, "x+": "outflow", y: "free-slip" },
    };
    const source = {
      grid: square(6),
      fields: { u, p: { solve: "div(u) = 0", exact: "1 - x" } },
      time: { end: 1, steps: 10 },
    };
    const { fields } = (await start(source, { "inlet.csv": "t,u.x,u.y\n0,0,0\n1,1,0" })).run().report();
    expect(Math.max(fields.u.error.linf, fields.p.error.linf)).toBeLessThan(1e-9);
  });

  test("and a face outside the data is refused", () => {
    const c = { solve: "laplace(c) = 0", boundary: { value: { file: "wall.csv" } } };
    return expect(start({ grid: square(4), fields: { c } }, { "wall.csv": "x,y,c\n0,0,1\n0,1,1" })).rejects.toThrow(
      /the face at .* lies outside the data/,
    );
  });
});

test("each frame is read once, and only a few are held", () => {
  const grid = createGrid(line(2));
  const reads = [];
  const read = (index) => {
    reads.push(index);
    return { cells: () => new CellData(grid, 0) };
  };
  const series = new TimeSeries({ times: Float64Array.from(Array(100).keys()), precision: 0, read }, {});
  for (let time = 0; time < 99; time += 0.3) for (const stage of [0, 0.3, 0.15]) series.cellsAt(time + stage);
  series.cellsAt(90);
  expect(reads).toEqual([...Array(100).keys(), 90]);
});

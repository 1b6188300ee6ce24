import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  createGrid,
  createRuntime,
  createSimulation,
  definePlugin,
  defineWriter,
  laplace,
  loadCaseFile,
  openOutput,
  rate,
  readResult,
  restoreCheckpoint,
  save,
  saveCheckpoint,
  scalarField,
} from "fluxfold";
import { describe, expect, test } from "vitest";
import { cli, expectClose, line, output, ring, root, run, scratch } from "../support/helpers.js";

const RING = {
  grid: ring(4, 8),
  fields: { q: { initial: { cartesian: ["x", 1] }, rate: "laplace(q)" } },
  derived: { T: { value: "grad(q)" } },
  boundary: "outflow",
  time: { end: 0.02 },
};

test("a CSV file has the contract's columns, and reads back bit for bit", async () => {
  const folder = scratch({ "again.json": { ...RING, fields: { q: { initial: { file: "out.csv" } } } } });
  const result = await run(RING);
  await save(result, join(folder, "out.csv"));
  const [header, first, second] = readFileSync(join(folder, "out.csv"), "utf8").split("\n");
  expect(header).toBe("r,phi,volume,q.r,q.phi,T.r.r,T.r.phi,T.phi.r,T.phi.phi");
  expectClose(
    [first, second].map((row) => row.split(",").slice(0, 2).map(Number)),
    [
      [0.625, Math.PI / 8],
      [0.625, (3 * Math.PI) / 8],
    ],
  );
  expect((await loadCaseFile(join(folder, "again.json"))).createSimulation().get("q").components).toEqual(
    result.get("q").components,
  );
});

test("a NetCDF series reads back, and can start another run", async () => {
  const next = (grid) => ({ grid, fields: { p: { initial: { file: "out.nc", name: "q", time: 0.01 } } } });
  const folder = scratch({ "case.json": RING, "next.json": next(RING.grid), "other.json": next(ring(4, 8, 0.2)) });
  output(
    cli(
      ["run", "case.json", "--every", "0.01", "--save", "out.nc", "--save", "q-{n}.csv", "--save", "out.pvd"],
      folder,
    ),
  );
  expect(
    readdirSync(folder)
      .filter((name) => !name.endsWith(".json"))
      .join(" "),
  ).toBe("out-0000.vts out-0001.vts out-0002.vts out.nc out.pvd q-0000.csv q-0001.csv q-0002.csv");
  const result = await readResult(join(folder, "out.nc"));
  expect([result.times, result.names]).toEqual([
    [0, 0.01, 0.02],
    ["q", "T"],
  ]);
  expectClose(result.get("q", { time: 0 }).integral(), [0, 2 * Math.PI]);
  expect((await loadCaseFile(join(folder, "next.json"))).createSimulation().get("p").components).toEqual(
    result.get("q", { time: 0.01 }).components,
  );
  await expect(loadCaseFile(join(folder, "other.json"))).rejects.toThrow("outside the data of q");
  writeFileSync(join(folder, "cut.nc"), readFileSync(join(folder, "out.nc")).subarray(0, 3000));
  await expect(readResult(join(folder, "cut.nc"))).rejects.toThrow("not a whole NetCDF-4 result");
});

test("names and titles stay text in XML", async () => {
  const folder = scratch();
  await save(await run(RING), join(folder, 'a & <b>".pvd'), { title: "<script>" });
  expect(readFileSync(join(folder, 'a & <b>".pvd'), "utf8")).toContain('file="a &#38; &#60;b&#62;&#34;-0000.vts"');
  expect(readFileSync(join(folder, 'a & <b>"-0000.vts'), "utf8")).not.toContain("<script>");
});

test("a write that fails leaves the earlier file whole", async () => {
  function* half() {
    yield "new";
    throw Object.assign(new Error("full"), { code: "ENOSPC" });
  }
  const runtime = createRuntime([
    definePlugin({
      name: "test",
      provides: [defineWriter({ name: "txt", open: (target) => ({ write: () => target.save(target.path, half()) }) })],
    }),
  ]);
  const folder = scratch({ "out.txt": "old" });
  await expect(save(await run(RING), join(folder, "out.txt"), { runtime })).rejects.toThrow("the disk is full");
  expect([readdirSync(folder), readFileSync(join(folder, "out.txt"), "utf8")]).toEqual([["out.txt"], "old"]);
});

test("a path that cannot be written is found before the run", async () => {
  const state = await run({ ...RING, time: undefined });
  await expect(openOutput(state, [join(scratch(), "missing/out.csv")])).rejects.toThrow("no such file or folder");
  await expect(openOutput(state, ["out.cvs"])).rejects.toThrow('did you mean "csv"');
});

describe("checkpoints", () => {
  test.each(["ssp-rk3", "adaptive", "imex"])("a run with %s goes on bit for bit", (stepper) => {
    const create = () => {
      const c = scalarField(createGrid(line(12)), "x^2", { boundary: { value: "1 + t" } });
      return createSimulation({
        equations: [rate(c, laplace(c.power(2)).plus(laplace(c)))],
        time: { end: 0.05, stepper },
      });
    };
    const path = join(scratch(), "run.checkpoint");
    const unbroken = create().run([
      { everySteps: 7, observe: (state) => state.steps === 7 && saveCheckpoint(state, path) },
    ]);
    const resumed = restoreCheckpoint(create(), path);
    expect(resumed.steps).toBe(7);
    const facts = (state) => [state.get("c").components, state.accounts(), state.steps, state.report().stages];
    expect(facts(resumed.run())).toEqual(facts(unbroken));
  });

  const fixture = (name) => join(root, "test-fixtures/format-1", name);

  test("the result and the checkpoint of format version 1 open, and hold the exact solution", async () => {
    const result = await readResult(fixture("ring.nc"));
    expect(result.times).toEqual([0, 0.25, 0.5]);
    expectClose(
      result
        .get("q")
        .cartesianComponents()
        .map((part) => [...part]),
      [Array(32).fill(1.5), Array(32).fill(2)],
      1e-12,
    );
    const folder = scratch({ "ring.checkpoint": readFileSync(fixture("ring.checkpoint")) });
    const { time, fields, ledger } = JSON.parse(
      output(cli(["resume", "ring.checkpoint", "--set", "time.end=1", "--save", "out.csv", "--json"], folder)),
    );
    expect([time, fields.q.error.linf < 1e-12, ledger["q.x"].source]).toEqual([
      1,
      true,
      expect.closeTo(2 * Math.PI, 12),
    ]);
  });

  test.each([
    ["truncated", (bytes) => bytes.subarray(0, -20), "truncated or damaged"],
    ["foreign", () => Buffer.from("PK\x03\x04"), "not a Fluxfold checkpoint"],
    [
      "newer",
      (bytes) => Buffer.from(bytes.toString("latin1").replace("checkpoint 1", "checkpoint 5"), "latin1"),
      "format version 5",
    ],
  ])("a %s one is refused with the reason", (_, change, words) => {
    const folder = scratch({ "bad.checkpoint": change(readFileSync(fixture("ring.checkpoint"))) });
    expect(cli(["resume", "bad.checkpoint"], folder)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(words),
    });
    expect(existsSync(join(folder, "ring.nc"))).toBe(false);
  });
});

test("a NetCDF-4 file whose damage sends HDF5 into an endless loop is refused, and the next one is read", async () => {
  const folder = scratch({ "case.json": RING });
  output(cli(["run", "case.json", "--save", "whole.nc"], folder));
  const bytes = readFileSync(join(folder, "whole.nc"));
  // An entry of no length in the global heap, which lists the dimensions of each variable.
  const heap = bytes.indexOf("GCOL");
  writeFileSync(join(folder, "damaged.nc"), bytes.fill(0, heap + 16, heap + 528));
  await expect(readResult(join(folder, "damaged.nc"))).rejects.toThrow(/damaged.nc: .*truncated or damaged/);
  expect((await readResult(join(folder, "whole.nc"))).times).toEqual([0.02]);
});

test("a result whose values are damaged is refused", async () => {
  const folder = scratch({ "case.json": { grid: line(64), fields: { c: { initial: 1.2345 } } } });
  output(cli(["run", "case.json", "--save", "out.nc"], folder));
  const bytes = readFileSync(join(folder, "out.nc"));
  const values = bytes.indexOf(Buffer.from(Float64Array.of(1.2345).buffer));
  writeFileSync(join(folder, "out.nc"), bytes.fill(0, values + 64, values + 128));
  const result = await readResult(join(folder, "out.nc"));
  expect(() => result.get("c")).toThrow("truncated or damaged");
});

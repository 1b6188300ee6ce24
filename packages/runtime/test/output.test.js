import { readdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { loadCase, openOutput, restoreCheckpoint, saveCheckpoint } from "fluxfold";
import { describe, expect, onTestFinished, test } from "vitest";
import { line, scratch } from "../../../tests/support/helpers.js";
import { Claim } from "../src/node/claim.js";

async function growth(end, grid = line(2)) {
  const source = { grid, fields: { c: { initial: 0, rate: 1 } }, time: { end, dt: 1 } };
  return (await loadCase(JSON.stringify(source))).createSimulation();
}

test("a shorter run leaves none of a longer one's numbered files, and touches no others", async () => {
  const folder = scratch({ "c-2024.csv": "mine" });
  for (const end of [3, 1]) {
    const run = await growth(end, { chart: "cubed-sphere", cells: 4 });
    const { write, close } = await openOutput(run, [join(folder, "c-{n}.csv"), join(folder, "out.pvd")]);
    close(run.run([{ every: 1, observe: write }]));
  }
  const names = readdirSync(folder);
  expect(names.filter((name) => !name.includes("panel")).join(" ")).toBe(
    "c-0000.csv c-0001.csv c-2024.csv out-0000.vtm out-0001.vtm out.pvd",
  );
  expect(names.filter((name) => name.includes("panel"))).toHaveLength(12);
});

test("a series does not go back in time", async () => {
  const folder = scratch();
  const run = await growth(2);
  saveCheckpoint(run, join(folder, "start.checkpoint"));
  const output = await openOutput(run, [join(folder, "out.pvd")]);
  output.write(run.run());
  expect(() => output.write(restoreCheckpoint(run, join(folder, "start.checkpoint")))).toThrow("another run or branch");
  output.close();
});

test("of two outputs of one program on one path, the later has it", async () => {
  const folder = scratch();
  const run = await growth(1);
  const earlier = await openOutput(run, [join(folder, "c-{n}.csv")]);
  const later = await openOutput(run, [join(folder, "c-{n}.csv")]);
  expect(() => earlier.write(run)).toThrow("another run has begun to write it");
  later.close(run);
  expect(readdirSync(folder)).toEqual(["c-0000.csv"]);
});

test("a format that one process writes is refused before the run if the grid is too large for one", async () => {
  const { grid, names, problem } = await growth(1);
  const shared = Object.create(grid, { cells: { value: 2 ** 27 }, communicator: { value: { rank: 0, size: 4 } } });
  const opening = openOutput({ grid: shared, names, problem }, [join(scratch(), "out.vts")]);
  await expect(opening).rejects.toThrow("save as .nc or .csv");
});

describe("the lock of a run on another machine", () => {
  const locked = () =>
    scratch({ ".out.nc.lock": { place: "elsewhere", pid: 1, token: "theirs" }, "out.nc.7.partial": "" });

  test("holds while that run touches it", async () => {
    const folder = locked();
    let beats = 0;
    const heartbeat = setInterval(() => utimesSync(join(folder, ".out.nc.lock"), 0, ++beats), 1);
    onTestFinished(() => clearInterval(heartbeat));
    await expect(new Claim(join(folder, "out.nc")).take("wait", 5)).rejects.toThrow("another run is writing it; wait");
  });

  test("is taken over once it does not, and what that run left half written goes", async () => {
    const folder = locked();
    const claim = await new Claim(join(folder, "out.nc")).take("wait", 5);
    claim.check();
    claim.release();
    expect(readdirSync(folder)).toEqual([]);
  });
});

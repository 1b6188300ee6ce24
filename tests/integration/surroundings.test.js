import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, renameSync, rmdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { readResult } from "fluxfold";
import { describe, expect, onTestFinished, test } from "vitest";
import { CLI, cli, line, output, root, scratch, square } from "../support/helpers.js";

/** It would take hours. Its field is k, so a result tells which run it is from. */
const LONG = {
  constants: { k: 1 },
  grid: line(8),
  fields: { c: { initial: "k", rate: "laplace(c)" } },
  boundary: "no-flux",
  time: { end: 1e4, dt: 1e-6 },
  output: { times: [0] },
};
const SHORT = { ...LONG, time: { steps: 3 } };

/** Starts a command, and waits until it has saved its first frame as TAG-0000.csv, or has ended. */
async function start(folder, tag, flags = [], launcher = []) {
  const [program, ...args] = [...launcher, process.execPath, CLI, "run", "case.json", "--backend", "wasm", ...flags];
  const child = spawn(program, [...args, "--save", `${tag}-{n}.csv`], { cwd: folder });
  onTestFinished(() => child.kill("SIGKILL"));
  const job = { child, said: "", ended: once(child, "close").then(([status]) => status) };
  child.stderr.on("data", (text) => {
    job.said += text;
  });
  job.until = async (name) => {
    while (!existsSync(join(folder, name)) && child.exitCode === null) await sleep(20);
  };
  job.stop = (signal = "SIGTERM") => {
    child.kill(signal);
    return job.ended;
  };
  await job.until(`${tag}-0000.csv`);
  return job;
}

const shell = (script, args, cwd) =>
  spawnSync("bash", ["-c", script, "bash", process.execPath, CLI, ...args], { cwd, encoding: "utf8" });

const valueIn = (folder, checkpoint) =>
  JSON.parse(output(cli(["resume", checkpoint, "--set", "time.end=0", "--json"], folder))).fields.c.max;

describe("runs side by side", () => {
  test("jobs that are stopped together each say which checkpoint is theirs", async () => {
    const folder = scratch({ "case.json": LONG });
    const jobs = await Promise.all([1, 2].map((k) => start(folder, `job${k}`, ["--set", `constants.k=${k}`])));
    expect(await Promise.all(jobs.map((job) => job.stop()))).toEqual([143, 143]);
    expect(jobs.map(({ said }) => valueIn(folder, /resume (\S+)/.exec(said)[1]))).toEqual([1, 2]);
  });

  test("a series and a named checkpoint are refused to a second job", async () => {
    const folder = scratch({ "case.json": LONG, "short.json": SHORT });
    const second = (...flags) => cli(["run", "short.json", ...flags], folder).stderr;
    const job = await start(folder, "first", ["--save", "out.nc", "--checkpoint", "it's.checkpoint"]);
    expect(second("--save", "out.nc")).toContain("out.nc: another run is writing it");
    expect(second("--checkpoint", "it's.checkpoint")).toContain("another run is writing it");
    await job.stop();
    expect(job.said).toContain(String.raw`fluxfold resume 'it'\''s.checkpoint'`);
    expect(second("--checkpoint", "it's.checkpoint")).toContain("holds an unfinished run with other settings");
    expect(readdirSync(folder).filter((name) => name.endsWith(".lock"))).toEqual([]);
  });
});

describe("terminals, pipes and signals", () => {
  test("without a terminal, a hang-up saves a checkpoint, and the run goes on with its pipes closed", async () => {
    const folder = scratch({ "case.json": LONG });
    const job = await start(folder, "frame");
    job.child.stderr.destroy();
    job.child.stdout.destroy();
    job.child.kill("SIGHUP");
    await job.until("case.checkpoint");
    expect(await job.stop("SIGUSR2")).toBe(140);
    expect(valueIn(folder, "case.checkpoint")).toBe(1);
  });

  test("a terminal that closes stops the run with a checkpoint", async () => {
    const terminal = `import os, pty, sys
pid, master = pty.fork()
if pid == 0: os.execv(sys.argv[1], sys.argv[1:])
sys.stdin.read()
os.close(master)
sys.exit(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))`;
    const folder = scratch({ "case.json": LONG });
    const job = await start(folder, "frame", [], ["python3", "-c", terminal]);
    job.child.stdin.end();
    expect([await job.ended, valueIn(folder, "case.checkpoint")]).toEqual([129, 1]);
  });

  test("more Ctrl-Cs begin no further step, and do not cut the saving short", () => {
    const plugin = `import { definePlugin, defineStepper, defineWriter } from "fluxfold";
      const press = () => process.kill(process.pid, "SIGINT");
      function step(system, from, time, dt) {
        // Nothing else waits for this step, so it alone outlasts a slice.
        if (time > 0 && press() && press()) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
        return system.advance(system.spare(0), from, time, dt);
      }
      const stepper = defineStepper({ name: "pressing", order: 1, stableRadius: 1, step });
      const writer = defineWriter({ name: "pressed", open: () => ({ write() {}, close: press }) });
      export default definePlugin({ name: "keys", provides: [stepper, writer] });`;
    const folder = scratch({
      "case.json": { ...LONG, time: { ...LONG.time, stepper: "pressing" } },
      "keys.mjs": plugin,
    });
    const result = cli(["run", "case.json", "--plugin", "keys.mjs", "--save", "a.pressed", "--save", "out.nc"], folder);
    expect(result).toMatchObject({
      status: 130,
      stderr: expect.stringContaining("t = 2e-6; to go on: fluxfold resume case.checkpoint --plugin keys.mjs"),
    });
    expect(existsSync(join(folder, "out.nc"))).toBe(true);
  });

  test.each([
    ['"$@" > /dev/full', 1],
    ['ulimit -f 1; head -c 1000 /dev/zero > log; "$@" >> log', 1],
    ['exec 3> >(:); wait $!; "$@" >&3', 141],
  ])("a report that is lost to %s ends with a failing status", (script, status) => {
    expect(shell(script, ["run", "case.json", "--json"], scratch({ "case.json": SHORT })).status).toBe(status);
  });

  test("a warning that arises during the run is printed, once", () => {
    const plugin = `import { createGrid, createSimulation, definePlugin } from "fluxfold";
      const { prototype } = createSimulation({ grid: createGrid({ chart: "torus", cells: 4 }) }).constructor;
      Object.defineProperty(prototype, "warnings", { get() { return this.steps >= 2 ? ["something is late"] : []; } });
      export default definePlugin({ name: "late", provides: [] });`;
    const folder = scratch({ "case.json": SHORT, "late.mjs": plugin });
    expect(cli(["run", "case.json", "--plugin", "late.mjs"], folder).stderr.match(/warning.*/g)).toEqual([
      "warning: something is late",
    ]);
  });
});

describe("files that cannot be written", () => {
  test("a frame stops the run with a checkpoint, from which nothing is lost", async () => {
    const folder = scratch({ "case.json": { ...LONG, time: { end: 0.03 }, output: { every: 0.01 } } });
    mkdirSync(join(folder, "c-0002.csv"));
    const result = cli(["run", "case.json", "--save", "out.nc", "--save", "c-{n}.csv"], folder);
    expect(result).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/resume case.checkpoint\n.*c-0002.csv: cannot/),
    });
    rmdirSync(join(folder, "c-0002.csv"));
    output(cli(["resume", "case.checkpoint"], folder));
    expect((await readResult(join(folder, "out.nc"))).times).toEqual([0, 0.01, 0.02, 0.03]);
    expect(readdirSync(folder).filter((name) => name.endsWith(".csv"))).toHaveLength(4);
  });

  test("checkpoints cost neither the run nor its results, but fail the command", () => {
    const folder = scratch({ "case.json": { ...SHORT, title: "long ".repeat(500) } });
    const args = ["run", "case.json", "--checkpoint-every", "0", "--save", "out.csv", "--json"];
    const { status, stdout, stderr } = shell('ulimit -f 1; "$@"', args, folder);
    expect([status, JSON.parse(stdout).steps, existsSync(join(folder, "out.csv"))]).toEqual([1, 3, true]);
    expect(stderr).toContain("the run goes on");
  });

  test("a run that is stopped falls back on the temporary folder", async () => {
    const folder = scratch({ "case.json": LONG });
    mkdirSync(join(folder, "disk"));
    const job = await start(folder, "frame", ["--checkpoint", "disk/run.checkpoint"], ["env", `TMPDIR=${folder}`]);
    renameSync(join(folder, "disk"), join(folder, "unplugged"));
    expect(await job.stop()).toBe(143);
    expect(valueIn(folder, /resume (\S+)/.exec(job.said)[1])).toBe(1);
  });
});

test("under a limit on address space, a case runs on threads, saves, and is stopped as usual", async () => {
  const folder = scratch({ "case.json": { ...LONG, grid: square(96) } });
  const limited = ["bash", "-c", 'ulimit -v 8000000; exec "$@"', "bash"];
  const job = await start(folder, "frame", ["--threads", "2", "--save", "out.nc"], limited);
  expect([await job.stop(), valueIn(folder, "case.checkpoint")]).toEqual([143, 1]);
});

test("a plain loop of unfinished runs holds flat threads and memory, and an idle program has no helpers", () => {
  const program = `import { readdirSync } from "node:fs";
    import { setTimeout as sleep } from "node:timers/promises";
    import * as ff from "fluxfold";
    const threads = () => readdirSync("/proc/self/task").length;
    const marks = [];
    const before = threads();
    for (let n = 1; n <= 120; n++) {
      const grid = ff.createGrid(${JSON.stringify(square(128))});
      const c = ff.scalarField(grid, 1, { boundary: "no-flux" });
      const source = ff.scalar(grid, "sin(x*y + " + n + ")");
      const run = ff.createSimulation({ equations: [ff.rate(c, ff.laplace(c).plus(source))], time: { steps: 2 }, threads: 2 });
      run.step();
      if (n === 120) run.dispose();
      if (n % 60 > 0) continue;
      gc();
      gc();
      marks.push({ threads: threads(), megabytes: process.memoryUsage().arrayBuffers / 1e6 });
    }
    while (threads() > before) await sleep(50);
    console.log(JSON.stringify(marks.map((mark) => ({ ...mark, threads: mark.threads - before }))));`;
  const args = ["--expose-gc", "--input-type=module", "-e", program];
  const [early, late] = JSON.parse(
    output(spawnSync(process.execPath, args, { cwd: root, encoding: "utf8", timeout: 120_000 })),
  );
  expect(late.threads).toBeLessThanOrEqual(2);
  // Each run has a table of 0.15 MB for its source.
  expect(late.megabytes - early.megabytes).toBeLessThan(3);
});

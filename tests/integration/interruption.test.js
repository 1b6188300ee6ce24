import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync, watch } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { readResult } from "fluxfold";
import { expect, test } from "vitest";
import { CLI, cli, output, ring, scratch } from "../support/helpers.js";

const CASE = {
  grid: ring(96, 128),
  given: { v: ["0.2*sin(3*t)", "r"] },
  fields: { c: { initial: "2 + x", rate: "-transport(c, v*c) + 0.1*y" } },
  boundary: "outflow",
  time: { end: 8 },
  output: { every: 1 },
};
const SAVES = ["--save", "out.csv", "--save", "out.nc", "--json"];

async function resultsIn(folder, text) {
  const { steps, stages, time, fields, ledger } = JSON.parse(text);
  const series = await readResult(join(folder, "out.nc"));
  return {
    steps,
    stages,
    time,
    fields,
    ledger,
    table: readFileSync(join(folder, "out.csv"), "utf8"),
    frames: series.times.map((at) => [at, series.get("c", { time: at }).integral()]),
  };
}

let reference;
function unbroken() {
  const folder = scratch({ "case.json": CASE });
  reference ??= resultsIn(folder, output(cli(["run", "case.json", ...SAVES], folder)));
  return reference;
}

const start = (args, cwd) => spawn(process.execPath, [CLI, ...args], { cwd, stdio: "ignore" });

/** Waits until a file of that name is touched, or the process ends. */
async function touched(folder, pattern, child) {
  const watcher = watch(folder);
  await Promise.race([
    new Promise((resolve) => watcher.on("change", (_, name) => pattern.test(name) && resolve())),
    once(child, "exit"),
  ]);
  watcher.close();
}

test("a run that is killed again and again, also while it writes, comes to the same result", async () => {
  const folder = scratch({ "case.json": CASE });
  let kills = 0;
  for (const [n, delay] of fc.sample(fc.nat(60), 6).entries()) {
    const child = start(
      n === 0
        ? ["run", "case.json", "--checkpoint", "run.checkpoint", "--checkpoint-every", "0", ...SAVES]
        : ["resume", "run.checkpoint"],
      folder,
    );
    const ended = once(child, "exit");
    await touched(folder, /^run\.checkpoint$/, child);
    await sleep(delay);
    if (n % 2 === 0) await touched(folder, /partial$/, child);
    child.kill("SIGKILL");
    kills += Number((await ended)[1] === "SIGKILL");
  }
  expect(kills).toBe(6);
  expect(
    await resultsIn(
      folder,
      output(cli(["resume", "run.checkpoint", "--checkpoint-every", "60", "--threads", "2", "--json"], folder)),
    ),
  ).toEqual(await unbroken());
});

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s saves a checkpoint and a readable series", async (signal, status) => {
  const folder = scratch({ "case.json": CASE });
  const child = start(["run", "case.json", ...SAVES], folder);
  const ended = once(child, "exit");
  await touched(folder, /frames$/, child);
  child.kill(signal);
  expect(await ended).toEqual([status, null]);
  expect([(await readResult(join(folder, "out.nc"))).times[0], existsSync(join(folder, "out.csv"))]).toEqual([
    0,
    false,
  ]);
  expect(await resultsIn(folder, output(cli(["resume", "case.checkpoint", "--json"], folder)))).toEqual(
    await unbroken(),
  );
});

test.each(["out.nc", "out.csv"])("when %s cannot grow, the earlier one stays whole", (name) => {
  const folder = scratch({ "case.json": { ...CASE, time: { steps: 1 } } });
  output(cli(["run", "case.json", "--save", name], folder));
  const before = readFileSync(join(folder, name));
  const limit = Math.floor((0.6 * statSync(join(folder, name)).size) / 1024);
  const { status, stderr } = spawnSync(
    "bash",
    ["-c", `ulimit -f ${limit}; exec "$@"`, "bash", process.execPath, CLI, "run", "case.json", "--save", name],
    { cwd: folder, encoding: "utf8" },
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining(`${name}: cannot write it`)]);
  expect(readFileSync(join(folder, name)).equals(before)).toBe(true);
  expect(readdirSync(folder).filter((entry) => entry.endsWith(".partial"))).toEqual([]);
});

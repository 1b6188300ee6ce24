import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { createGrid, laplace, rate, readResult, simulate, transport } from "fluxfold";
import { boundaries, fields, solenoidalFlows, warpedCharts } from "fluxfold/conformance";
import { describe, expect, test } from "vitest";
import { CLI, cli, expectClose, line, output, ring, root, run, scratch, square, warped } from "../support/helpers.js";
import { cGrid, sectors, step, tiles } from "../support/meshes.js";
import { mpi } from "../support/mpi.js";

test("fields and ledgers are the same bits on any number of threads, and agree between back ends", () => {
  const holds = (chart, [a, b], data, flow, boundary, rank, threads) => {
    const grid = createGrid({
      chart,
      axes: { a: { range: [0, 1], cells: a }, b: { range: [0, 1], cells: b, periodic: true } },
    });
    const f = data.on(grid, rank, { boundary: boundary.on(grid, rank) });
    const equations = [
      rate(
        f,
        laplace(f)
          .minus(transport(f, flow.on(grid)))
          .minus(f),
      ),
    ];
    const [wasm, native] = ["wasm", "native"].map((backend) => {
      const [one, several] = [1, threads].map((count) =>
        simulate({ equations, time: { steps: 3 }, backend, threads: count }),
      );
      expectClose(
        several.get(f).components.flatMap((part) => [...part]),
        one.get(f).components.flatMap((part) => [...part]),
        0,
      );
      expect(several.accounts()).toEqual(one.accounts());
      return one.get(f).components.flatMap((part) => [...part]);
    });
    expectClose(native, wasm, 1e-13);
  };
  const cells = fc.tuple(fc.integer({ min: 92, max: 110 }), fc.integer({ min: 92, max: 140 }));
  fc.assert(
    fc.property(
      warpedCharts(2),
      cells,
      fields(),
      solenoidalFlows(),
      boundaries(),
      fc.nat(1),
      fc.integer({ min: 2, max: 5 }),
      holds,
    ),
    { numRuns: 2, endOnFailure: true },
  );
});

test.each([
  ["a wave", { rate: "-div(u)", initial: "exp(3*x)" }, 1e-13],
  ["a constraint", { solve: "div(u) = 0" }, 1e-8],
])("forces on the faces give the same on any number of threads and both back ends: %s", async (_, p, tolerance) => {
  const source = {
    grid: { chart: "cubed-sphere", cells: 48 },
    fields: { u: { initial: "curl(x*z)", rate: "x*grad(y) - z*perpendicular(u) - grad(p)" }, p },
    time: { steps: 2, dt: 0.005 },
  };
  const velocityOn = async (backend, threads) => [...(await run(source, { backend, threads })).get("u").components[0]];
  const alone = await velocityOn("wasm", 1);
  expectClose(await velocityOn("wasm", 3), alone, 0);
  expectClose(await velocityOn("native", 2), alone, tolerance);
});

const mixed = (grid, more = {}) => ({
  grid,
  given: { v: { cartesian: ["1 - y", "x", "0.3 + y"].slice(0, grid.chart === "polar" ? 2 : 3) } },
  fields: {
    q: { initial: { random: { seed: 1 } }, rank: 1, rate: "0.01*laplace(q) - transport(q, v*cos(t))" },
    c: { initial: "x + y^2", rate: "norm(q) - transport(c, q)" },
  },
  boundary: "outflow",
  time: { steps: 4 },
  ...more,
});

const carried = (grid) =>
  mixed(grid, {
    fields: {
      c: { initial: "x + y^2 > 0.3", rate: "x - transport(c, (2 + x*y)*v*cos(t))" },
      q: { initial: "x*v", rate: "-advect(q, y*v)" },
    },
  });

const PLANE_FLOW = { v: { cartesian: ["1 - y", "x"] } };

const ISLANDS = { land: "sin(7*x + 5*y^2)*sin(9*y + x) > 0.3" };
const strip = (cells) => ({
  chart: "cartesian",
  axes: { x: { range: [0, 1], cells }, y: { range: [0, 1], cells, periodic: true } },
});
const shaped = (cells) => [
  ["islands on the cubed sphere", mixed({ chart: "cubed-sphere", cells: Math.ceil(cells / 2), without: ISLANDS })],
  [
    "a join that slides",
    mixed({ ...strip(cells), joins: [{ from: "x+", to: "x-", map: { y: "y + 0.3 + t" } }] }, { given: PLANE_FLOW }),
  ],
  [
    "a membrane",
    {
      grid: { ...strip(cells), sides: { skin: { around: "hypot(x - 0.6, y - 0.5) < 0.3" } } },
      fields: {
        c: { initial: "x*y", rate: "laplace(c)", boundary: { x: "no-flux", skin: { inflow: "across(c) - c" } } },
      },
      time: { steps: 4 },
    },
  ],
];

test.each(shaped(96))("%s gives the same bits on threads, and the same on both back ends", async (_, source) => {
  const valuesOn = async (backend, threads) => [...(await run(source, { backend, threads })).get("c").components[0]];
  const alone = await valuesOn("wasm", 1);
  expectClose(await valuesOn("wasm", 3), alone, 0);
  expectClose(await valuesOn("native", 2), alone, 1e-12);
});

describe("MPI", () => {
  const results = (launch, folder) => {
    const {
      steps,
      time,
      fields: found,
      ledger,
    } = JSON.parse(output(launch(["run", "case.json", "--json", "--save", "out.csv"], folder)));
    return { steps, time, found, ledger, table: readFileSync(join(folder, "out.csv"), "utf8") };
  };

  test.each([
    ["a disc", mixed(ring(11, 9, 0))],
    ...shaped(13),
    [
      "a ball",
      mixed({ chart: "spherical", axes: { r: { range: [0, 1], cells: 10 }, theta: { cells: 5 }, phi: { cells: 6 } } }),
    ],
    ["a sphere", mixed({ chart: "sphere", cells: 11 })],
    ["corrected steps on a disc", carried(ring(17, 9, 0))],
    ["corrected steps on the cubed sphere", carried({ chart: "cubed-sphere", cells: 11 })],
    ["the cubed sphere", mixed({ chart: "cubed-sphere", cells: 9 }, { scheme: { reconstruction: "weno5" } })],
    ["blocks that meet on part of a side", mixed({ chart: { nodes: step(4) } })],
    ["a wake cut", mixed({ chart: { nodes: cGrid(3) } }, { given: PLANE_FLOW, scheme: { reconstruction: "weno5" } })],
    ["blocks round an axis", mixed({ chart: { nodes: sectors(4, 2, { inner: 0 }) } }, { given: PLANE_FLOW })],
    [
      "given values on skewed sides",
      {
        grid: { chart: { nodes: cGrid(3) } },
        fields: { v: { exact: { cartesian: ["x*y + t", "sin(x)"] }, rate: "laplace(v)" } },
        boundary: "exact",
        time: { steps: 4 },
      },
    ],
    [
      "water on small blocks",
      {
        grid: { chart: { nodes: tiles(4, 1) } },
        model: { name: "shallow-water" },
        fields: { depth: { initial: "x < 0.5" }, velocity: { initial: 0 } },
        boundary: "wall",
        time: { steps: 12 },
      },
    ],
    [
      "sixth order",
      {
        grid: warped(37),
        fields: { c: { rate: "laplace(c)", exact: "exp(-t)*sin(x)" } },
        boundary: "exact",
        scheme: { order: 6 },
        time: { steps: 3, stepper: "adaptive" },
      },
    ],
    [
      "a near vacuum",
      {
        grid: warped(12, true),
        model: { name: "euler" },
        fields: {
          density: { initial: 1 },
          velocity: { initial: ["where(a < 0.5, -20, 20)", 0] },
          pressure: { initial: 0.1 },
        },
        time: { steps: 12 },
      },
    ],
    [
      "waves on the faces",
      {
        grid: { chart: "cubed-sphere", cells: 9 },
        fields: {
          h: { initial: "exp(3*x)", rate: "-div((2 + y)*u)  + div(noise(1)*curl(z))" },
          u: { initial: "curl(x*z)", rate: "-grad(h) - z*perpendicular(u)" },
        },
        time: { steps: 4, dt: 0.01 },
      },
    ],
    [
      "a line, which one rank holds",
      {
        grid: line(9),
        fields: { c: { initial: "x", rate: "laplace(c)" } },
        boundary: { value: 1 },
        time: { steps: 3 },
      },
    ],
  ])("%s gives the same bits on 1 and 3 ranks", (_, source) => {
    const folder = scratch({ "case.json": source });
    const alone = results(cli, folder);
    expect(results((args) => mpi(3, args, folder), folder)).toEqual(alone);
  });

  const turning = { initial: "curl(z + x*z)", rate: "-transport(u, u) - grad(p)" };
  test.each([
    ["a nonlinear solve", { u: { solve: "laplace(u) - u^3 = x*y + z", initial: 1 } }, undefined],
    [
      "an implicit step",
      { u: { initial: "x*y", rate: "laplace(u)" } },
      { steps: 2, dt: 0.1, stepper: "backward-euler" },
    ],
    [
      "a balanced force",
      {
        u: { ...turning, rate: "-transport(u, u) - z*perpendicular(u) + x*grad(y) - grad(p)" },
        p: { solve: "div(u) = 0" },
      },
      { steps: 2 },
    ],
    ["a constraint", { u: turning, p: { solve: "div(u) = 0" } }, { steps: 2 }],
  ])("%s agrees on 1 and 2 ranks, in about as many iterations", (_, entries, time) => {
    const folder = scratch({ "case.json": { grid: { chart: "cubed-sphere", cells: 24 }, fields: entries, time } });
    const args = ["run", "case.json", "--json"];
    const [alone, shared] = [cli(args, folder), mpi(2, args, folder)].map((result) => JSON.parse(output(result)));
    expect(shared.fields.u.max).toBeCloseTo(alone.fields.u.max, 9);
    expect(shared.solves.iterations).toBeLessThanOrEqual(1.3 * alone.solves.iterations);
  });

  const swirl = "transport(u, [sin(pi*x)*cos(pi*y), -cos(pi*x)*sin(pi*y)])";
  test.each([
    [
      "strong transport",
      square(48),
      { solve: `laplace(u)/2000 - ${swirl} = -x`, boundary: { value: 0 } },
      "algebraic-multigrid",
    ],
    [
      "a vector across seams",
      { chart: "cubed-sphere", cells: 9 },
      { solve: "laplace(u) - u = curl(x*z)" },
      "algebraic-multigrid",
    ],
    ["a free level", square(30), { solve: "laplace(u) = cos(pi*x)", boundary: "no-flux" }, "algebraic-multigrid"],
    ["a line with idle ranks", line(7), { solve: "laplace(u) = -x", boundary: { value: 0 } }, "banded"],
    ["lines round an origin", ring(48, 96, 0), { solve: "laplace(u) = -1 - x", boundary: { value: 0 } }, "multigrid"],
  ])("%s takes the same iterations on 1 and 3 ranks", (_, grid, u, method) => {
    const source = { grid, fields: { u }, scheme: { reconstruction: "upwind" }, solver: { method } };
    const folder = scratch({ "case.json": source });
    const args = ["run", "case.json", "--json"];
    const [alone, shared] = [cli(args, folder), mpi(3, args, folder)].map((result) => JSON.parse(output(result)));
    expect(shared.fields.u.max / alone.fields.u.max).toBeCloseTo(1, 9);
    expect(Math.abs(shared.solves.iterations - alone.solves.iterations)).toBeLessThanOrEqual(1);
  });

  test("a checkpoint from two ranks goes on, on three, as if unbroken", () => {
    const folder = scratch({ "case.json": mixed({ chart: "cubed-sphere", cells: 6 }, { time: { steps: 8 } }) });
    const unbroken = results(cli, folder);
    output(mpi(2, ["run", "case.json", "--set", "time.steps=3", "--checkpoint", "run.checkpoint"], folder));
    expect(
      results(
        (args) => mpi(3, ["resume", "run.checkpoint", "--set", "time.steps=8", ...args.slice(2)], folder),
        folder,
      ),
    ).toEqual(unbroken);
  });

  test("a series of more than one piece is streamed, resumed, and equals that of one process", async () => {
    const source = {
      grid: square(1030),
      fields: { c: { initial: "x + y^2", rate: 1 } },
      time: { end: 2, dt: 1, stepper: "euler" },
      output: { every: 1 },
    };
    const folder = scratch({ "case.json": source });
    output(cli(["run", "case.json", "--save", "alone.nc"], folder));
    output(
      mpi(3, ["run", "case.json", "--set", "time.end=1", "--save", "out.nc", "--checkpoint", "run.checkpoint"], folder),
    );
    output(mpi(2, ["resume", "run.checkpoint", "--set", "time.end=2"], folder));
    const results = await Promise.all(["alone.nc", "out.nc"].map((name) => readResult(join(folder, name))));
    for (const time of [0, 1, 2]) {
      const [alone, shared] = results.map((result) => result.get("c", { time }).components[0]);
      expect(alone.at(-2)).toBeCloseTo(1029.5 / 1030 + (1028.5 / 1030) ** 2 + time, 12);
      expect(Buffer.from(shared.buffer).equals(Buffer.from(alone.buffer))).toBe(true);
    }
  });

  test("a format that needs the whole grid gets it, and a frame that cannot be written stops all ranks in order", () => {
    const folder = scratch({ "case.json": mixed(ring(12, 8), { time: { end: 0.02 }, output: { every: 0.01 } }) });
    output(cli(["run", "case.json", "--save", "alone.vts"], folder));
    mkdirSync(join(folder, "c-0001.vts"));
    expect(mpi(2, ["run", "case.json", "--save", "c-{n}.vts"], folder)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("to go on: fluxfold resume case.checkpoint --mpi"),
    });
    rmdirSync(join(folder, "c-0001.vts"));
    output(mpi(2, ["resume", "case.checkpoint"], folder));
    expect(readFileSync(join(folder, "c-0002.vts"), "utf8")).toBe(readFileSync(join(folder, "alone.vts"), "utf8"));
  });

  test.each([
    [{ c: { initial: 1, rate: "log(1.4 - r)" } }, "log(1.4 - r) is not finite at r = 1.4"],
    [{ u: { solve: "laplace(u) = 1" } }, "no solution"],
  ])("failure %# ends every rank with its message", (entries, words) => {
    const { status, stderr } = mpi(
      2,
      ["run", "case.json"],
      scratch({ "case.json": { grid: ring(12, 4), fields: entries, boundary: "outflow", time: { end: 1 } } }),
    );
    expect([status, stderr]).toEqual([1, expect.stringContaining(words)]);
  });
});

describe("native kernels", () => {
  const args = ["run", "case.json", "--backend", "native", "--json"];

  test("two runs may fill the cache at once, and a damaged entry is built again", async () => {
    const folder = scratch({ "case.json": mixed(ring(5, 8)) });
    const env = { XDG_CACHE_HOME: folder };
    const runs = [0, 1].map(() =>
      once(
        spawn(process.execPath, [CLI, ...args], { cwd: folder, env: { ...process.env, ...env }, stdio: "ignore" }),
        "exit",
      ),
    );
    expect(await Promise.all(runs)).toEqual([
      [0, null],
      [0, null],
    ]);
    const before = JSON.parse(output(cli(args, folder, env))).fields;
    for (const name of readdirSync(join(folder, "fluxfold"))) truncateSync(join(folder, "fluxfold", name), 700);
    expect(JSON.parse(output(cli(args, folder, env))).fields).toEqual(before);
  });

  test("a compiler that fails on one of its files is named with its own words", () => {
    const failing = 'case "$*" in *unit0.c*) echo "no room" >&2; exit 1;; esac; exec cc "$@"';
    const folder = scratch({ "case.json": mixed(ring(5, 8)), "my cc; true": `#!/bin/sh\n${failing}\n` });
    const compiler = join(folder, "my cc; true");
    chmodSync(compiler, 0o755);
    const { status, stderr } = cli(args, folder, { XDG_CACHE_HOME: folder, FLUXFOLD_CC: compiler });
    // With one core there is one file, which comes through a pipe.
    const expected = availableParallelism() > 1 ? [1, expect.stringMatching(/my cc; true" failed: no room/)] : [0, ""];
    expect([status, stderr]).toEqual(expected);
    expect(readdirSync(join(folder, "fluxfold")).filter((name) => name.startsWith("build-"))).toEqual([]);
  });

  /** A folder with a long case, and the surroundings in which a script is the compiler. */
  function withCompiler(script) {
    const heat = { c: { initial: "x", rate: "laplace(c)" } };
    const folder = scratch({
      "case.json": {
        grid: ring(64, 64),
        fields: heat,
        boundary: "no-flux",
        time: { end: 1e3, until: "maximum(c) < 1.48" },
      },
      cc: `#!/bin/sh\n[ "$1" = --version ] && exit\n${script}\n`,
    });
    chmodSync(join(folder, "cc"), 0o755);
    return { folder, env: { XDG_CACHE_HOME: folder, FLUXFOLD_CC: join(folder, "cc") } };
  }

  test.each([
    ["any library", "true"],
    ["the library of the kernels", 'grep -q kernel0 "$2"'],
  ])("WebAssembly runs if %s builds but does not load", (_, isSpoilt) => {
    const script = `cc "$@"; while [ "$1" != -o ]; do shift; done; case "$2" in *.so) ! ${isSpoilt} || echo junk > "$2";; esac`;
    const { folder, env } = withCompiler(script);
    const { backend, backendReason } = JSON.parse(output(cli(["run", "case.json", "--json"], folder, env)));
    expect([backend, backendReason]).toEqual(["wasm", expect.stringContaining("does not load")]);
    expect(cli(args, folder, env).stderr).toMatch(/^fluxfold: .*compiled C does not load/);
  });

  test("Ctrl-C during a compile leaves no build folder", async () => {
    const { folder, env } = withCompiler("kill -INT $PPID");
    expect(cli(args, folder, env).signal).toBe("SIGINT");
    await expect.poll(() => readdirSync(join(folder, "fluxfold")), { timeout: 60_000 }).toEqual([]);
  });

  test("the command keeps its own compiled code, replaces it when it is damaged, and does without a cache", () => {
    const folder = scratch({ "case.json": mixed(ring(5, 8)), blocked: "a file" });
    const fieldsWith = (cache) =>
      JSON.parse(output(cli(["run", "case.json", "--json"], folder, { XDG_CACHE_HOME: join(folder, cache) }))).fields;
    const kept = () => readdirSync(join(folder, "cache/fluxfold")).map((name) => join(folder, "cache/fluxfold", name));
    const expected = fieldsWith("cache");
    const [first] = kept();
    const { mtimeMs, size } = statSync(first);
    expect(fieldsWith("cache")).toEqual(expected);
    expect(kept().map((path) => statSync(path).mtimeMs)).toEqual([mtimeMs]);
    writeFileSync(first, readFileSync(first).fill(255, size >> 1));
    expect(fieldsWith("cache")).toEqual(expected);
    expect(kept().map((path) => readFileSync(path).at(-9) === 255 && readFileSync(path).at(-999) === 255)).toEqual([
      false,
    ]);
    expect(fieldsWith("blocked")).toEqual(expected);
  });

  test.each([
    ["throws", '(() => { throw new Error("out of order"); })()', "out of order"],
    ["exits", "process.exit(1)", "ended"],
  ])("a worker that %s ends the run with an error", (_, statement, words) => {
    const folder = scratch({ "case.json": mixed(ring(100, 100)), "package.json": { type: "module", version: "0" } });
    cpSync(join(root, "dist"), join(folder, "dist"), { recursive: true });
    symlinkSync(join(root, "node_modules"), join(folder, "node_modules"));
    const worker = join(folder, "dist/worker.js");
    writeFileSync(worker, readFileSync(worker, "utf8").replace("loaded[mailbox[CODE]]", `${statement}; $&`));
    const { status, stderr } = spawnSync(process.execPath, ["dist/cli.js", "run", "case.json", "--threads", "2"], {
      cwd: folder,
      encoding: "utf8",
      timeout: 20_000,
    });
    expect([status, stderr]).toEqual([1, expect.stringMatching(`a worker thread failed: .*${words}`)]);
  });
});

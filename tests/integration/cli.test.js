import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cli, line, output, root, scratch } from "../support/helpers.js";

const HEAT = {
  title: "Heat \u001b[31m",
  grid: line(16),
  fields: { c: { rate: "laplace(c)", exact: "1 + exp(-pi^2*t)*cos(pi*x)" } },
  boundary: "no-flux",
  time: { end: 0.05 },
};

test("every command has help with an example", () => {
  const commands = [...output(cli(["--help"])).matchAll(/^ {2}([a-z]+) [[<]/gm)]
    .map(([, name]) => name)
    .filter((name) => !["help", "fluxfold"].includes(name));
  expect(commands.sort()).toEqual([
    "charts",
    "check",
    "converge",
    "describe",
    "init",
    "playground",
    "resume",
    "run",
    "stencil",
  ]);
  for (const name of commands) expect(output(cli([name, "--help"]))).toContain(`Example:\n  fluxfold ${name}`);
});

test("run prints the report as JSON and nothing else, or a summary, or its kernels", () => {
  const folder = scratch({ "heat.json": HEAT });
  const result = JSON.parse(output(cli(["run", "heat.json", "--json", "--refine", "2"], folder)));
  expect(result).toMatchObject({
    cells: 32,
    stages: 3 * result.steps,
    time: 0.05,
    backend: "wasm",
    threads: 1,
    ledger: { c: { initial: expect.closeTo(1, 14), inflow: 0, source: 0 } },
  });
  expect(output(cli(["run", "heat.json"], folder))).toMatch(
    /^Heat {2}\[31m\n.*\nwasm kernels, because.*\nledger +initial/s,
  );
  expect(output(cli(["run", "heat.json", "--show-code"], folder))).toMatch(/void kernel0\((?!.*\bc\b)/s);
});

test("converge prints the order, also where a given step must shrink with the square", () => {
  const folder = scratch({ "heat.json": HEAT });
  const { c } = JSON.parse(
    output(cli(["converge", "heat.json", "--json", "--set", "time.dt=0.001", "--set", "time.stepper=euler"], folder)),
  );
  expect(c.levels[2].order.l2).toBeCloseTo(2, 1);
  expect(output(cli(["converge", "heat.json", "--levels", "2"], folder))).toMatch(/\n +32 +\S+ +2\.00/);
});

test("init writes a case that runs, and overwrites nothing", () => {
  const folder = scratch();
  output(cli(["init", "case", "--example", "heat-ball"], folder));
  expect(output(cli(["run", "case.yaml"], folder))).toContain("insulated ball");
  expect(cli(["init"], folder)).toMatchObject({ status: 1, stderr: expect.stringContaining("already there") });
});

test("stencil derives, warns, analyses and plots", () => {
  const folder = scratch();
  const text = output(cli(["stencil", "--points=-1,0,1", "--stepper", "euler", "--save", "waves.png"], folder));
  for (const words of ["order 2; leading error 1/6 h^2 u^(3)", "odd and even points decouple", "no step is stable"])
    expect(text).toContain(words);
  expect(existsSync(join(folder, "waves.png"))).toBe(true);
  expect(JSON.parse(output(cli(["stencil", "--mimetic", "4", "--json"]))).D.weights[0]).toBe("649/576");
});

describe("plugins", () => {
  const plugin = readFileSync(join(root, "examples/plugin/index.js"), "utf8");

  test("a loose file is loaded, listed, described and checked", () => {
    const folder = scratch({ "own.mjs": plugin, "case.yaml": readFileSync(join(root, "examples/plugin/case.yaml")) });
    const withPlugin = (...args) => output(cli([...args, "--plugin", "own.mjs"], folder));
    expect(withPlugin("charts")).toMatch(/parabolic +sigma, tau +scale = 1/);
    expect(withPlugin("describe", "parabolic")).toContain("g[sigma, sigma] = ");
    expect(withPlugin("check", "case.yaml", "--effort", "0.2")).toContain(" 0 failed");
  });

  test.each([
    [plugin.replace('"parabolic",', '"parabolic"'), "own.mjs:5:3: the plugin failed to load"],
    [`${plugin}\nundefined.x;`, "own.mjs:14:11: the plugin failed to load"],
    ["export default {};", "own.mjs: a plugin's default export must be"],
  ])("broken one %# is refused with its place", (text, words) => {
    expect(cli(["charts", "--plugin", "own.mjs"], scratch({ "own.mjs": text }))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(words),
    });
  });
});

test.each([
  [["run", "none.yaml"], "none.yaml: cannot read it"],
  [["run", "heat.json", "--backend", "native"], "install gcc or clang"],
  [["run", "heat.json", "--mpi"], "install Open MPI or MPICH"],
  [["run", "heat.json", "--threads", "0"], "threads must be a whole number"],
  [["check", "polr"], 'did you mean "polar"'],
])("%j fails with one line and no stack", (args, words) => {
  const { status, stdout, stderr } = cli(args, scratch({ "heat.json": HEAT }), {
    FLUXFOLD_CC: "no-such-compiler",
    FLUXFOLD_MPICC: "no-such-compiler",
  });
  expect([status, stdout, stderr.trim().split("\n").length]).toEqual([1, "", 1]);
  expect(stderr).toContain(words);
});

test("the JSON Schema describes every key, and allows no other", () => {
  const schema = JSON.parse(readFileSync(join(root, "dist/case.schema.json"), "utf8"));
  expect(schema).toMatchObject({ required: ["grid"], additionalProperties: false });
  expect(schema.properties.time.properties.stepper.examples).toContain("imex");
});

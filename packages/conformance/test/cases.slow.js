import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  createRuntime,
  defineOperator,
  definePlugin,
  defineReconstruction,
  div,
  grad,
  loadCase,
  loadCaseFile,
} from "fluxfold";
import {
  assertConforms,
  checkConvergence,
  checkManufactured,
  checkSpellings,
  formatConformance,
} from "fluxfold/conformance";
import { describe, expect, onTestFinished, test } from "vitest";
import { root } from "../../../tests/support/helpers.js";
import { ELLIPSOID } from "./score/charts.js";

const fixture = (name) => loadCaseFile(join(root, "test-fixtures/cases", `${name}.yaml`));
const ring = (periodic) => ({ chart: "cartesian", axes: { x: { range: [0, 1], cells: 100, periodic } } });
const carried = {
  grid: ring(true),
  fields: { c: { initial: "sin(2*pi*x)", rate: "-transport(c, [1])" } },
  time: { end: 1 },
};

describe("a manufactured solution", () => {
  test.each([
    "equations/ball-diffusion",
    "equations/moving-robin",
    "equations/droplet-cahn-hilliard",
    "nonlinear/clamped-beam",
    "nonlinear/given-flux",
    "nonlinear/half-a-side",
    "nonlinear/point-source",
    "nonlinear/radiating-end",
    "nonlinear/stokes-flow",
    "meaning/net-torque",
    "joins/contact-resistance",
    "joins/periodic-mesh",
    "joins/solid-block",
    "models/drag-as-gravity",
    "models/rain",
  ])("converges at second order for %s", async (name) => {
    const result = await checkManufactured(await fixture(name));
    assertConforms(result);
    for (const order of Object.values(result.results[0].orders)) expect(Math.abs(order - 2)).toBeLessThan(0.5);
    expect(result.results[0].note).toContain("has order");
  });

  test("converges at fourth order where the case asks for that", async () => {
    const [{ orders }] = (await checkManufactured(await fixture("high-order/poisson-order-4"))).results;
    expect(orders.u).toBeGreaterThan(3.5);
  });

  test("converges on the ellipsoid, though the Laplacian at its seams does not", async () => {
    const source = { grid: { chart: ELLIPSOID, cells: 8 }, fields: { u: { solve: "laplace(u) - u = z" } } };
    const [{ orders }] = (await checkManufactured(await loadCase(JSON.stringify(source)))).results;
    expect(orders.u).toBeGreaterThan(1.9);
  });

  test("finds a reconstruction with half the slope to be of first order", async () => {
    const faces = ([a, b, c]) => [b.minus(c.minus(a).over(8)), b.plus(c.minus(a).over(8))];
    const plugin = definePlugin({ name: "mine", provides: [defineReconstruction({ name: "timid", reach: 1, faces })] });
    const loaded = await createRuntime([plugin]).loadCase(
      JSON.stringify({ ...carried, scheme: { reconstruction: "timid" } }),
    );
    const [{ status, orders }] = (await checkManufactured(loaded)).results;
    expect([status, orders.c]).toEqual(["failed", expect.closeTo(1, 1)]);
  });

  test("shrinks the steps where no cell sets them", async () =>
    assertConforms(await checkManufactured(await fixture("nonlinear/thermal-noise"))));

  test("gives no verdict where a coefficient jumps", async () => {
    const result = await checkManufactured(await fixture("solvers/two-layer-slab"));
    expect([result.passed, result.results[0].reason]).toEqual([false, expect.stringContaining("jumps")]);
  });
});

test("a wrong exact solution does not converge", async () => {
  const passes = async (exact) => {
    const text = JSON.stringify({ ...carried, fields: { c: { ...carried.fields.c, exact } }, time: { end: 0.1 } });
    return (await checkConvergence(async (refine) => (await loadCase(text, { refine })).createSimulation())).passed;
  };
  expect([await passes("sin(2*pi*(x - t))"), await passes("sin(2*pi*(x - 1.001*t))")]).toEqual([true, false]);
});

test("the spellings of a case agree, unless an operator depends on them", async () => {
  assertConforms(await checkSpellings(await fixture("equations/moving-robin")));
  const apply = (f) => div(grad(f)).times(f.label === "c" ? 1 : 2);
  const plugin = definePlugin({ name: "mine", provides: [defineOperator({ name: "spread", apply })] });
  const source = { ...carried, fields: { c: { initial: "sin(2*pi*x)", rate: "spread(c)" } } };
  const loaded = await createRuntime([plugin]).loadCase(JSON.stringify(source));
  const result = await checkSpellings(loaded, { rewrites: [{ rule: "add zero", place: 1 }] });
  expect(formatConformance(result)).toMatch(/FAIL.*as spread\(\(c \+ 0\*c\)\)/s);
});

test("the command reports a case's order, and its replay of a failure survives a shell", () => {
  const folder = mkdtempSync(join(tmpdir(), "fluxfold-check-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const shell = (line) =>
    spawnSync("bash", ["-c", `fluxfold() { node "$CLI" "$@"; }; ${line}`], {
      cwd: folder,
      encoding: "utf8",
      env: { ...process.env, CLI: join(root, "dist/cli.js") },
    });
  writeFileSync(join(folder, "case.json"), JSON.stringify(carried));
  expect(shell("fluxfold check case.json --only manufactured").stdout).toMatch(/ok .*c has order \d/);

  const torn = { coordinates: ["s", "w"], embedding: ["s + (s > 0.51)", "w"], sample: { s: [0, 1], w: [0, 1] } };
  writeFileSync(join(folder, "it's $torn.json"), JSON.stringify(torn));
  const [failure] = JSON.parse(shell("fluxfold check it*.json --only torn --json").stdout).results;
  const again = shell(`${failure.replay} --json`);
  expect([again.status, JSON.parse(again.stdout).results]).toEqual([1, [failure]]);
});

test("a check tells of each law before it begins", async () => {
  const seen = [];
  await checkSpellings(await fixture("equations/moving-robin"), {
    effort: 0.2,
    onProgress: (...step) => seen.push(step),
  });
  expect(seen).toEqual([[expect.stringContaining("spellings"), 0, 1]]);
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cli, expectClose, orderOf, output, report, run, scratch, worstResidual } from "../support/helpers.js";
import { mpi } from "../support/mpi.js";
import { cylinder, disc, globe, merged, spiral, wholeBall } from "../support/thin-cells.js";

/** A blob that drifts through the origin along x and spreads, in two or three dimensions. */
const blob = (dimension) =>
  `exp(-3*((x + 0.2 - t)^2 + (y - 0.05)^2${dimension === 3 ? " + z^2" : ""})/(1 + 0.12*t))/(1 + 0.12*t)^${dimension / 2}`;

const drifting = (grid, dimension, exact = blob(dimension)) =>
  merged({
    grid,
    given: { v: { cartesian: [1, 0, 0].slice(0, dimension) } },
    fields: { q: { exact, rate: "0.01*laplace(q) - transport(q, v)" } },
    boundary: "exact",
    time: { end: 0.4 },
  });

test.each([
  [
    "a tensor on a skewed disc",
    drifting(spiral(10), 2, {
      cartesian: [
        [blob(2), 1],
        [0, `2*${blob(2)}`],
      ],
    }),
  ],
  ["a scalar in a cylinder", drifting(cylinder(8), 3)],
  ["a scalar in a ball", drifting(wholeBall(6), 3)],
  [
    "a vector over the poles of a sphere",
    merged({
      grid: globe(16),
      given: { v: { cartesian: [0, "-z", "y"] } },
      fields: { q: { exact: { cartesian: ["-y*cos(t) - z*sin(t)", "x*cos(t)", "x*sin(t)"] }, rate: "-lie(q, v)" } },
      time: { end: 2 },
    }),
  ],
])("%s converges at second order on merged cells", async (_, source) => {
  expect(await orderOf(source, "q")).toBeGreaterThan(1.7);
});

describe("a fluid on merged cells", () => {
  const blast = (grid, centre, model = {}) =>
    merged({
      grid,
      model: { name: "euler", ...model },
      fields: {
        density: { initial: 1 },
        velocity: { initial: 0 },
        pressure: { initial: `where(${centre} < 0.3, 100, 0.01)` },
      },
      boundary: "wall",
      time: { steps: 12 },
    });

  test("stays round in a blast from the origin of a ball", async () => {
    const [density] = (await run(blast(wholeBall(5), "r"))).get("density").components;
    expect(density[0]).toBeLessThan(0.9);
    expectClose(
      density,
      density.map((_, cell) => density[cell - (cell % 200)]),
      1e-12,
    );
  });

  test("keeps its angular momentum in a blast beside the axis", async () => {
    const source = blast(disc(10), "sqrt((x - 0.2)^2 + y^2)", { conserve: "angular-momentum" });
    const found = await report({ ...source, fields: { ...source.fields, velocity: { initial: [0, "r*(1 + x)"] } } });
    const { initial, final } = found.ledger["angular-momentum"];
    expect(final / initial).toBeCloseTo(1, 13);
    expect(worstResidual(found)).toBeLessThan(1e-13);
  });

  test.each([
    ["an atmosphere", { name: "euler", gravity: { cartesian: [0, -1] } }, { density: "exp(-y)", pressure: "exp(-y)" }],
    [
      "a lake whose shore crosses the origin",
      { name: "shallow-water", bed: "0.3*x" },
      { depth: "max(0.01 - 0.3*x, 0)" },
    ],
  ])("rests as %s", async (_, model, values) => {
    const fields = Object.fromEntries(
      Object.entries({ ...values, velocity: 0 }).map(([name, exact]) => [name, { exact }]),
    );
    const found = await report(merged({ grid: disc(8), model, fields, boundary: "wall", time: { steps: 50 } }));
    expect(Math.max(...Object.values(found.fields).map(({ error }) => error.linf))).toBeLessThan(1e-13);
  });

  test("keeps the sum of its fractions", async () => {
    const source = blast(disc(8), "sqrt((x - 0.2)^2 + y^2)", { passive: ["a", "b", "c"] });
    const fractions = {
      a: { initial: "(x > 0.1)/2" },
      b: { initial: "(y > 0.1)/2" },
      c: { initial: "1 - (x > 0.1)/2 - (y > 0.1)/2" },
    };
    const derived = { sum: { value: "a + b + c" } };
    const { fields } = await report({ ...source, fields: { ...source.fields, ...fractions }, derived });
    expectClose([fields.sum.min, fields.sum.max], [1, 1], 1e-13);
  });
});

describe("merged cells give the same bits", () => {
  const rough = (grid, wind) =>
    merged({
      grid,
      given: { v: { cartesian: wind } },
      fields: {
        q: { initial: { random: { seed: 1 } }, rank: 1, rate: "0.01*laplace(q) - transport(q, v)" },
        c: { initial: "x > 0.1", keep: { range: [0, 1] }, rate: "-advect(c, v)" },
      },
      boundary: "outflow",
      time: { steps: 3 },
    });

  test("on any number of threads, and nearly so on both back ends", async () => {
    const source = rough(disc(40), [1, "x"]);
    const valuesOf = async (options) => [...(await run(source, options)).get("q").components[0]];
    const wasm = await valuesOf({ backend: "wasm", threads: 1 });
    expectClose(await valuesOf({ backend: "wasm", threads: 3 }), wasm, 0);
    expectClose(await valuesOf({ backend: "native", threads: 2 }), wasm, 1e-13);
  });

  test.each([
    [
      "a ball",
      rough(
        { chart: "spherical", axes: { r: { range: [0, 1], cells: 9 }, theta: { cells: 18 }, phi: { cells: 12 } } },
        [1, "x", 0.5],
      ),
    ],
    ["rings that are cut between the ranks", { ...rough(spiral(6), [1, "x"]), time: { steps: 40 } }],
  ])("on 1 and 3 ranks, for %s", (_, source) => {
    const folder = scratch({ "case.json": source });
    const results = (launch) => {
      const { time, ledger } = JSON.parse(output(launch(["run", "case.json", "--json", "--save", "out.csv"], folder)));
      return { time, ledger, table: readFileSync(join(folder, "out.csv"), "utf8") };
    };
    expect(results((args) => mpi(3, args, folder))).toEqual(results(cli));
  });
});

test("the summary says when merging would pay", () => {
  const source = { ...drifting(disc(12), 2), scheme: {} };
  const { stdout, stderr } = cli(["run", "case.json"], scratch({ "case.json": source }));
  expect(stdout).toContain("scheme: {merge: true} would lengthen them");
  expect(stderr).not.toContain("warning");
});

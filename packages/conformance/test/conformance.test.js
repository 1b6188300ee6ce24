import {
  createGrid,
  createRuntime,
  defineBoundaryKind,
  defineChart,
  definePlugin,
  defineReconstruction,
  defineStepper,
  laplace,
  scalar,
  transport,
} from "fluxfold";
import {
  assertConforms,
  checkChart,
  checkConservation,
  checkReconstruction,
  formatConformance,
} from "fluxfold/conformance";
import { describe, expect, test } from "vitest";
import { line } from "../../../tests/support/helpers.js";

const failures = (result) => result.results.filter(({ status }) => status === "failed");

// The integration tests check every built-in chart.
test.each(["polar", "torus"])("%s conforms", (name) => assertConforms(checkChart(name, { effort: 0.3 })));

test("a rough body-fitted mesh conforms", () => {
  const nodes = Array.from({ length: 6 * 13 }, (_, n) => [
    1 + (n % 6) / 4 + 0.05 * Math.sin(7 * (n % 72)),
    (Math.floor(n / 6) * Math.PI) / 6 + 0.08 * Math.cos(5 * (n % 72)),
  ]);
  const chart = {
    nodes: {
      shape: [6, 13],
      x: nodes.map(([r, phi]) => r * Math.cos(phi)),
      y: nodes.map(([r, phi]) => r * Math.sin(phi)),
    },
  };
  expect(createGrid({ chart }).axes.map((axis) => axis.periodic)).toEqual([false, true]);
  assertConforms(checkChart(chart, { effort: 0.5 }));
});

test("laws that do not apply are skipped with the reason", () => {
  const result = checkChart("sphere", { only: "total of a vector" });
  expect(formatConformance(result)).toContain(
    "skip the total of a vector balances: vectors on a curved surface have no total",
  );
  expect(() => assertConforms(result)).toThrow("nothing was tested");
});

describe("the kit can fail", () => {
  test("on an operator that does not conserve, with a small grid and a seed that replays it", () => {
    const claim = { chart: "polar", seed: 7, rate: (c, { grid }) => laplace(c).times(scalar(grid, "1 + r/1000")) };
    const result = checkConservation(claim);
    expect(formatConformance(result)).toMatch(
      /FAIL the rate of a scalar integrates to zero: defect \d.*\n.*cells: 3.*cells: 3.*\n.*seed 7/,
    );
    expect(checkConservation(claim)).toEqual(result);
    expect(() => assertConforms(result)).toThrow("FAIL");
    expect(checkConservation({ ...claim, rate: (c, { flow }) => laplace(c).minus(transport(c, flow)) }).passed).toBe(
      true,
    );
  });

  test("on a user's own arrays that ignore the volumes", () => {
    const shuffle =
      (weighted) =>
      (c, { grid }) => [
        c.components[0].map((value, i, all) => (all.at(i - 1) - value) / (weighted ? grid.volumes[i] : 1)),
      ];
    expect(
      [true, false].map((weighted) => checkConservation({ chart: "polar", rate: shuffle(weighted) }).passed),
    ).toEqual([true, false]);
  });

  test("on a reconstruction that overshoots while it claims bounds", () => {
    const greedy = defineReconstruction({
      name: "greedy",
      reach: 1,
      bounded: true,
      faces: ([a, b, c]) => [b.minus(c.minus(a).over(4)), b.plus(c.minus(a).over(4))],
    });
    expect(failures(checkReconstruction(greedy)).map(({ law }) => law)).toEqual([
      "a limited scalar stays within its bounds",
    ]);
  });

  test("on a grid that does not turn the vectors that it carries", () => {
    const createBroken = (options) => {
      const grid = createGrid(options);
      grid.tables.toFace = () => [1, 0, 0, 1];
      return grid;
    };
    expect(
      failures(checkChart("cubed-sphere", { createGrid: createBroken, only: "gradient of a vector" })).map(
        ({ law }) => law,
      ),
    ).toEqual(["the gradient of a vector converges at second order"]);
  });

  test("on an axis that is falsely declared periodic", () => {
    const cone = defineChart({
      name: "cone",
      coordinates: ["r", "phi"],
      metric: [1, "r^2"],
      ranges: { r: [1, 2] },
      periodic: ["r"],
    });
    expect(failures(checkChart(cone))[0]).toMatchObject({
      law: "periodic axes close",
      defect: expect.closeTo(1.5, -1),
    });
  });
});

describe("plugins", () => {
  const plugin = (name, ...provides) => definePlugin({ name, provides });

  test("two that claim one name are refused, naming both", () => {
    const chart = defineChart({ name: "Polar", coordinates: ["a"], embedding: ["a"] });
    expect(() => createRuntime([plugin("mine", chart)])).toThrow(
      'the plugins "fluxfold/grid-cylindrical" and "mine" both provide the chart "polar"',
    );
  });

  test("a definition of the wrong shape is refused", () => {
    expect(() => defineChart({ name: "c", coordinates: ["a"], embeding: ["a"] })).toThrow('unknown key "embeding"');
    expect(() => defineChart({ name: "c", coordinates: ["a"], embedding: ["b"] })).toThrow(
      'c.embedding[0]: unknown name "b"',
    );
    expect(() => defineStepper({ name: "s", order: 1, stableRadius: 1 })).toThrow(
      'needs "step" to be of type function',
    );
    expect(() => plugin("p", {})).toThrow('a list "provides"');
  });

  test("a boundary kind and a stepper work by name, with the ledger", async () => {
    const twice = defineBoundaryKind({
      name: "twice",
      data: { value: "whole" },
      faceValue: (_, { value }) => value.times(2),
    });
    const midpoint = defineStepper({
      name: "midpoint",
      order: 2,
      stableRadius: 1.7,
      step: (system, from, time, dt) =>
        system.combine(system.spare(0), from, [
          [dt, system.rate(system.spare(1), system.advance(system.spare(0), from, time, dt / 2), time + dt / 2)],
        ]),
    });
    const source = {
      grid: line(8),
      fields: { c: { initial: 0, rate: "laplace(c)" } },
      boundary: { twice: 3 },
      time: { end: 3, stepper: "midpoint" },
    };
    const { fields, ledger } = (await createRuntime([plugin("mine", twice, midpoint)]).loadCase(JSON.stringify(source)))
      .createSimulation()
      .run()
      .report();
    expect([fields.c.min, ledger.c.inflow]).toEqual([expect.closeTo(6, 9), expect.closeTo(6, 9)]);
  });
});

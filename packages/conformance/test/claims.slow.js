import { createGrid, evaluate, laplace, scalar, scalarField, transport } from "fluxfold";
import {
  checkChart,
  checkConservation,
  checkConsistency,
  checkDissipation,
  formatConformance,
} from "fluxfold/conformance";
import { describe, expect, test } from "vitest";
import { afterwards, diffusive, finiteVolumes, turned } from "./score/by-hand.js";

const diffusion = finiteVolumes(diffusive);
const nothing = (c) => c.components.map((part) => part.map(() => 0));

/** The grid, the flow and the faces of a claim's first sample. */
function contextOn(chart, options) {
  let first;
  const rate = (c, context) => {
    first ??= context;
    return nothing(c);
  };
  checkConservation({ chart, rate, effort: 0.1, ...options });
  return first;
}

/** The sum over each cell's faces of what goes out through them. */
function outOfCells({ grid, faces }, amountsOf) {
  const sums = Array.from(grid.volumes, () => [0, 0, 0]);
  for (let f = 0; f < faces.count; f++) {
    for (const [c, amount] of amountsOf(f, faces.toLeft[f]).entries()) sums[faces.left[f]][c] += amount;
    if (faces.right[f] >= 0)
      for (const [c, amount] of amountsOf(f, faces.toRight[f]).entries()) sums[faces.right[f]][c] -= amount;
  }
  return Math.max(...sums.flat().map(Math.abs));
}

describe("the faces as arrays", () => {
  test.each(["polar", "spherical", "bipolar"])("have vector areas that close on %s", (chart) => {
    const context = contextOn(chart);
    const areaOf = (f, rotation) =>
      turned(
        rotation,
        context.faces.vectorAreas.map((part) => part[f]),
      );
    expect(outOfCells(context, areaOf)).toBeLessThan(1e-12);
  });

  test.each(["polar", "cubed-sphere", "cylindrical"])("have flows without a divergence on %s", (chart) => {
    const context = contextOn(chart, { open: true });
    const { flows, right } = context.faces;
    const largest = Math.max(...flows.map(Math.abs));
    expect(outOfCells(context, (f) => [flows[f]])).toBeLessThan(1e-11 * largest);
    const crossing = flows.filter((_, f) => right[f] < 0).map(Math.abs);
    expect(crossing.length === 0 || Math.max(...crossing) > largest / 100).toBe(true);
  });

  test("give the area of a ring's rim, and its outward normals", () => {
    const { faces } = contextOn("polar", { axes: { r: { range: [1, 2] } } });
    const overSide = (name) =>
      faces.areas.reduce((sum, area, f) => sum + (faces.side[f] === name) * area * faces.normals[0][f], 0);
    expect(["r-", "r+"].map(overSide)).toEqual([expect.closeTo(-2 * Math.PI, 12), expect.closeTo(4 * Math.PI, 12)]);
  });
});

describe("a check that tested nothing does not pass", () => {
  const mesh = { nodes: { shape: [2, 2], x: [0, 1, 0, 1], y: [0, 0, 1, 1] } };
  test.each([
    ["a rate of zeros", () => checkConservation({ chart: "polar", rate: nothing })],
    ["an operator of zeros", () => checkDissipation({ chart: "polar", apply: nothing })],
    ["a mesh under refinement", () => checkConsistency({ chart: mesh, apply: laplace, reference: laplace })],
    [
      "a tolerance that hides the result",
      () => checkConsistency({ chart: "polar", apply: diffusion, reference: laplace, tolerance: 0.5 }),
    ],
  ])("%s", (_, check) => {
    const result = check();
    expect(result.passed).toBe(false);
    expect(formatConformance(result)).toContain("nothing was tested");
  });

  test.each([
    [{ tolerance: 2 }, "between 0 and 1"],
    [{ range: [1, 1] }, "least and the greatest"],
    [{ rate: undefined }, "rate to be a function"],
    [{ symmetric: true }, "rank: 1"],
    [{ path: "0; rm" }, "numbers with colons"],
  ])("the options %j are refused", (options, message) =>
    expect(() => checkConservation({ chart: "polar", rate: laplace, ...options })).toThrow(message),
  );
});

test("a term that is built from the field's values or the time is built again for each", () => {
  const ofValues = (c) => laplace(c).plus(Math.max(c.range()[1] - 100, 0));
  const ofTime = (c, { time }) => laplace(c).plus(Number(time > 0));
  const ofArrays = (c, { grid }) => laplace(scalarField(grid, c.components[0].map(Math.tanh), { boundary: "no-flux" }));
  const passes = (rate) => checkConservation({ chart: "polar", rate, effort: 0.2 }).passed;
  expect([ofValues, ofTime, ofArrays].map(passes)).toEqual([false, false, true]);
});

test("values at which a rate is not finite are noted, and fail within a given range", () => {
  const rate = finiteVolumes((a, b, face) => diffusive(Math.sqrt(a), Math.sqrt(b), face));
  expect(formatConformance(checkConservation({ chart: "polar", rate }))).toMatch(/ok .*not tested from -1 to 1/);
  expect(checkConservation({ chart: "polar", rate, range: [-1, 1] }).passed).toBe(false);
});

test("single precision fails without a tolerance, and is told so", () => {
  const rate = finiteVolumes(diffusive, { round: Math.fround });
  expect(formatConformance(checkConservation({ chart: "polar", rate }))).toMatch(/FAIL.*needs a tolerance/s);
});

test("a tolerance follows from the chart's conditioning", () => {
  const toleranceOf = (shear) =>
    checkChart({ coordinates: ["a", "b"], embedding: [`a + ${shear}*b`, "b"] }, { only: "orthonormal" }).results[0]
      .tolerance;
  expect(toleranceOf(100) / toleranceOf(0)).toBeCloseTo(1 + 100 ** 2, 3);
});

describe("a failure", () => {
  const leaking = afterwards(diffusion, (rate, c, { grid }, cell) => (cell === grid.cells - 2 ? rate - c : rate));

  test.each([
    ["checkConservation", { chart: "polar", rate: leaking }],
    ["checkConservation", { chart: "torus", rank: 1, rate: leaking }],
    [
      "checkDissipation",
      {
        chart: "polar",
        apply: afterwards(leaking, (rate, c, { grid }, cell) => rate + 1e3 * c * (cell === grid.cells - 2)),
      },
    ],
  ])("of %s names the cell, and its code replays it", (name, claim) => {
    const check = { checkConservation, checkDissipation }[name];
    const failure = check({ ...claim, seed: 5 }).results.find(({ status }) => status === "failed");
    const { shape, cell } = failure.witness;
    expect(cell).toBe(shape[0] * shape[1] - 2);
    expect(new Function(name, "claim", `return ${failure.replay}`)(check, claim).results).toEqual([failure]);
  });

  test("shows a grid and values from which its rate follows", () => {
    const rate = (c, { grid }) => laplace(c).times(scalar(grid, "r"));
    const result = checkConservation({ chart: "polar", rate });
    const { witness } = result.results[0];
    const grid = new Function("createGrid", `return ${witness.grid}`)(createGrid);
    const found = evaluate(rate(scalarField(grid, witness.values.f[0], { boundary: "no-flux" }), { grid }));
    expect([...found.components[0]]).toEqual(witness.values.rate[0].map((value) => expect.closeTo(value, 10)));
    expect(formatConformance(result)).toMatch(/cell \d at r = .*\n +f:\n.*\*.*rate:/s);
  });

  test("of an order tells the one that was seen", () => {
    const apply = (c, { flow }) => transport(c, flow);
    const [{ orders }] = checkConsistency({
      chart: "polar",
      apply,
      reference: apply,
      scheme: { reconstruction: "upwind" },
    }).results;
    expect(orders.inside).toBeCloseTo(1, 1);
  });
});

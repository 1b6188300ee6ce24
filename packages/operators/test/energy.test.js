import { createGrid, curl, evaluate, grad, laplace, scalar, scalarField } from "fluxfold";
import { describe, expect, test } from "vitest";
import {
  DISSIPATIVE,
  expectAdjoint,
  expectDissipative,
  isNotPositive,
  transposeDefect,
  weightedMatrix,
  zeroField,
} from "../../../tests/support/energy.js";
import { ball, expectClose, line, orderOf, report, ring, run, warped } from "../../../tests/support/helpers.js";

const grids = {
  "a skewed chart": createGrid(warped(4)),
  "a disc with an odd count": createGrid(ring(3, 5, 0)),
  "a ball of shells": createGrid(ball(6)),
  "a stretched line": createGrid(line(7, { stretch: "s*(1 + 3*s)/4" })),
  "the cubed sphere": createGrid({ chart: "cubed-sphere", cells: 4 }),
};

describe("in an equation", () => {
  test.each([
    ["a skewed chart", 0],
    ["a skewed chart", 1],
    ["a disc with an odd count", 0],
    ["a ball of shells", 0],
    ["a stretched line", 0],
    ["the cubed sphere", 0],
  ])("grad is the negative adjoint of div on %s, at rank %i", (name, rank) => expectAdjoint(grids[name], rank));

  test("so it is between walls", () => expectAdjoint(grids["a skewed chart"], 0, ["wall", "wall"]));

  test("curl is its own adjoint", () => {
    const grid = grids["a skewed chart"];
    const ofScalar = weightedMatrix(curl, zeroField(grid, 0, { value: 0 }));
    const ofVector = weightedMatrix(curl, zeroField(grid, 1, "outflow"));
    expect(transposeDefect(ofScalar, ofVector, -1)).toBeLessThan(1e-12);
  });

  test.each([
    ["diffusion", "a skewed chart", { robin: { coefficient: 2, value: 0 } }],
    ["diffusion along one direction", "a skewed chart", "no-flux"],
    ["diffusion along one direction", "a disc with an odd count", { value: 0 }],
    ["elasticity", "a skewed chart", "no-flux"],
    ["elasticity", "a disc with an odd count", { value: 0 }],
    ["-curl curl", "a skewed chart", "wall"],
    ["diffusion", "the cubed sphere", undefined],
  ])("%s is self-adjoint and not positive on %s with %j", (operator, name, boundary) =>
    expectDissipative(grids[name], DISSIPATIVE[operator], boundary),
  );

  test("the test of sign tells a least eigenvalue of pi^2 from one a little above", () => {
    const u = zeroField(createGrid(line(16)), 0, { value: 0 });
    const isStable = (growth) => isNotPositive(weightedMatrix((f) => laplace(f).plus(f.times(growth)), u));
    expect([9.7, 10].map(isStable)).toEqual([true, false]);
  });
});

test("a gradient that is only evaluated is the central difference, exact for r^2 beside an origin", () => {
  const grid = grids["a ball of shells"];
  const f = scalarField(grid, "r^2", { boundary: "outflow" });
  const [found, wanted] = [grad(f), grad(scalar(grid, "r^2"))].map((term) => evaluate(term).components[0].slice(0, -1));
  expectClose(found, wanted);
});

test.each([
  ["through an origin", ball(12), [0, 0, 0]],
  ["between skewed walls", warped(5), [0, 0]],
])("rough sound at the cells %s keeps its energy", async (_, grid, still) => {
  const fields = {
    p: { initial: { random: { seed: 1, range: [-1, 1] } }, rate: "-div(v)" },
    v: { initial: still, rate: "-grad(p)", location: "cells" },
  };
  const source = { grid, fields, derived: { E: { value: "p^2 + dot(v, v)" } }, boundary: "wall" };
  const dt = 0.005;
  const before = await report({ ...source, time: { steps: 0 } });
  const after = await report({ ...source, time: { steps: 4000, dt, stepper: "leapfrog" } });
  // Leapfrog's energy swings by (omega dt)^2/4, and omega is below 40 here.
  expect(Math.abs(after.fields.E.integral / before.fields.E.integral - 1)).toBeLessThan((40 * dt) ** 2 / 4);
  expect(after.warnings).toEqual([]);
});

test("anisotropic diffusion on a skewed chart is of second order in every cell", async () => {
  const given = {
    U: "exp(x/2)*sin(2*y + 0.3)",
    K: [
      ["2 + x", 0.7],
      [0.7, 1],
    ],
    f: "div(dot(K, grad(U)))",
  };
  const fields = { u: { solve: "div(dot(K, grad(u))) = f", exact: "U" } };
  expect(await orderOf({ grid: warped(16), given, fields, boundary: "exact" }, "u", "linf")).toBeGreaterThan(1.8);
});

describe.each([4, 6])("waves at order %i", (order) => {
  const string = (rate) => ({
    u: { initial: { random: { seed: 3, range: [-1, 1] } }, rate: "w" },
    w: { initial: 0, rate },
  });
  const sound = { p: { initial: 1, rate: "-div(v)" }, v: { initial: [0], rate: "-grad(p)" } };
  const setUp = (grid, fields) => run({ grid, fields, boundary: "outflow", scheme: { order }, time: { steps: 0 } });

  test.each([{ value: 0 }, "no-flux", { robin: { coefficient: 3, value: 0 } }])(
    "do not grow on a string with %j",
    async (boundary) => {
      const time = { end: 100, stepper: "leapfrog" };
      const result = await report({ grid: line(14), fields: string("laplace(u)"), boundary, scheme: { order }, time });
      // Without growth, u is a sum of 14 modes that each keep their amplitude.
      expect(Math.max(result.fields.u.max, -result.fields.u.min)).toBeLessThan(14);
    },
  );

  test("are refused where they would grow", async () => {
    await expect(setUp(line(12), sound)).rejects.toThrow("would grow at the grid's sides");
    await expect(setUp(warped(12), string("laplace(u)"))).rejects.toThrow("use order 2");
  });

  test("are taken where the grid has no sides, or diffusion damps them", async () => {
    await setUp(line(12, { periodic: true }), sound);
    await setUp(line(12), { ...sound, v: { initial: [0], rate: "laplace(v) - grad(p)" } });
  });

  test("in a varying medium are refused above order 4", async () => {
    const outcome = await setUp(line(12), string("div((2 + x)*grad(u))")).then(
      () => "runs",
      (error) => error.reason,
    );
    expect(outcome).toMatch(order === 4 ? "runs" : "a uniform factor");
  });
});

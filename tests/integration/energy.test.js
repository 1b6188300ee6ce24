import fc from "fast-check";
import { createGrid, createSimulation, linearOperator, rate, scalarField, vectorField } from "fluxfold";
import { warpedCharts } from "fluxfold/conformance";
import { describe, expect, test } from "vitest";
import { DISSIPATIVE, expectAdjoint, expectDissipative } from "../support/energy.js";
import { orderOf, report, ring, warped } from "../support/helpers.js";

const cubedSphere = (cells) => ({ chart: "cubed-sphere", cells });
const radius = { range: [0, 1], cells: 3 };

describe.each([
  ["a skewed chart", warped(5)],
  ["a disc", ring(4, 6, 0)],
  ["a sector", { chart: "polar", axes: { r: radius, phi: { range: [0, 2], cells: 4 } } }],
  ["the cubed sphere", cubedSphere(4)],
  ["a sphere with poles", { chart: "sphere", axes: { theta: { cells: 4 }, phi: { cells: 6 } } }],
  ["a ball", { chart: "spherical", axes: { r: radius, theta: { cells: 3 }, phi: { cells: 4 } } }],
])("on %s", (_, options) => {
  test.each([0, 1])("grad is the negative adjoint of div at rank %i", (rank) =>
    expectAdjoint(createGrid(options), rank),
  );

  test.each(Object.keys(DISSIPATIVE))("%s is self-adjoint and not positive", (name) => {
    for (const boundary of [{ value: 0 }, "no-flux"])
      expectDissipative(createGrid(options), DISSIPATIVE[name], boundary);
  });
});

test("so is elasticity on random warped charts", () =>
  fc.assert(
    fc.property(
      warpedCharts(2),
      fc.boolean(),
      fc.constantFrom({ value: 0 }, "no-flux"),
      (chart, periodic, boundary) => {
        const axes = { a: { range: [0, 1], cells: 5, periodic }, b: { range: [0, 1], cells: 4 } };
        expectDissipative(createGrid({ chart, axes }), DISSIPATIVE.elasticity, boundary);
      },
    ),
    { numRuns: 8 },
  ));

/** The largest magnitude of a matrix's eigenvalues, by the power method. */
function spectralRadius({ rows, starts, columns, values }) {
  let x = Float64Array.from({ length: rows }, (_, i) => Math.sin(i * i + 1));
  let size = 0;
  for (let iteration = 0; iteration < 300; iteration++) {
    const y = new Float64Array(rows);
    for (let i = 0; i < rows; i++) for (let k = starts[i]; k < starts[i + 1]; k++) y[i] += values[k] * x[columns[k]];
    size = Math.hypot(...y);
    x = y.map((entry) => entry / size);
  }
  return size;
}

test("the automatic step is stable on strongly sheared charts", () =>
  fc.assert(
    fc.property(
      fc.integer({ min: -6, max: 6 }),
      fc.constantFrom(0.1, 1, 10),
      fc.constantFrom("diffusion", "diffusion along one direction", "elasticity"),
      fc.constantFrom({ value: 0 }, "no-flux", "wall", { robin: { coefficient: 100, value: 0 } }),
      (shear, height, name, boundary) => {
        const chart = { coordinates: ["a", "b"], embedding: [`a + ${shear}*b + sin(3*b)/9`, `${height}*b`] };
        const axes = { a: { range: [0, 1], cells: 5 }, b: { range: [0, 1], cells: 4, stretch: "s*(1 + 4*s)/5" } };
        const [rank, operator] = DISSIPATIVE[name];
        const field = [scalarField, vectorField][rank](createGrid({ chart, axes }), 0, { boundary });
        const term = operator(field);
        const run = createSimulation({ equations: [rate(field, term)], time: { steps: 1 } }).run();
        // Euler steps are stable up to 2.
        expect(run.time * spectralRadius(linearOperator(term, field).matrix)).toBeLessThan(2);
        run.dispose();
      },
    ),
  ));

describe("second order holds in every cell", () => {
  const U = "exp(x/2)*sin(2*y + 0.3)";
  const elastic = (d) => `div(2*div(${d})*metric + grad(${d}) + transpose(grad(${d}))) - ${d}`;
  const anisotropic = (u) => `div(dot(metric + outer(grad(x*y), grad(x*y)), grad(${u}))) - ${u}`;

  test.each([
    ["elasticity on a skewed chart", warped(16), elastic, "grad(U) + curl(x*y^2)"],
    ["elasticity on a disc", ring(16, 48, 0), elastic, "grad(U) + curl(x*y^2)"],
    ["elasticity on the cubed sphere", cubedSphere(12), elastic, "grad(U) + curl(x*z)"],
    ["anisotropic diffusion on a disc", ring(16, 48, 0), anisotropic, "U"],
    ["anisotropic diffusion on the cubed sphere", cubedSphere(12), anisotropic, "U"],
  ])("for %s", async (_, grid, operator, W) => {
    const u = { exact: "W", solve: `${operator("u")} = f` };
    const source = { grid, given: { U, W, f: operator("W") }, fields: { u }, boundary: "exact" };
    expect(await orderOf(source, "u", "linf")).toBeGreaterThan(1.75);
  });
});

test("rough elastic waves on the cubed sphere keep their energy over 20000 steps", async () => {
  const stress = "div(d)*metric + grad(d) + transpose(grad(d))";
  const fields = {
    d: { rank: 1, initial: 0, rate: "v" },
    v: { rank: 1, initial: { random: { seed: 5, range: [-1, 1] } }, rate: `div(${stress})` },
  };
  const source = { grid: cubedSphere(4), fields, derived: { E: { value: `dot(v, v) - dot(d, div(${stress}))` } } };
  const dt = 0.005;
  const before = await report({ ...source, time: { steps: 0 } });
  const after = await report({ ...source, time: { steps: 20000, dt, stepper: "leapfrog" } });
  // Leapfrog's energy swings by (omega dt)^2/4, and omega is below 20 here.
  expect(Math.abs(after.fields.E.integral / before.fields.E.integral - 1)).toBeLessThan((20 * dt) ** 2 / 4);
});

test("the guard names the slow growth that order 4 leaves on a coarse shell", async () => {
  const grid = {
    chart: "spherical",
    axes: { r: { range: [0.2, 1], cells: 12 }, theta: "symmetric", phi: "symmetric" },
  };
  const fields = {
    u: { exact: "sin(pi*(r - 0.2)/0.8)/r*cos(pi*t/0.8)", rate: "w" },
    w: { initial: 0, rate: "laplace(u)" },
  };
  const result = await report({
    grid,
    fields,
    boundary: { value: 0 },
    scheme: { order: 4 },
    time: { end: 24, stepper: "leapfrog" },
  });
  expect(result.fields.u.error.l2 < 0.05 || result.warnings.some((text) => text.includes("grid scale"))).toBe(true);
});

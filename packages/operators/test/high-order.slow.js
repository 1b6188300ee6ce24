import { createGrid, scalarField } from "fluxfold";
import { amplificationOf, modifiedEquation, stabilityLimit, taylorStencil } from "fluxfold/stencils";
import { describe, expect, test } from "vitest";
import { ball, line, orderOf, report, run, warped, worstResidual } from "../../../tests/support/helpers.js";

const SCALAR = "exp(x/2)*sin(2*y + 0.3) + cos(2*x)";
const VECTOR = { cartesian: [SCALAR, "cos(x + 2*y)"] };

describe.each([4, 6])("order %i", (order) => {
  const scheme = { order };
  const slack = order === 4 ? 0.35 : 0.7;

  test.each([
    ["values", SCALAR, "exact"],
    ["a derivative", SCALAR, { derivative: "dot(grad(U), n)" }],
    ["a Robin condition, for a vector", VECTOR, { robin: { coefficient: 2, value: "dot(grad(U), n) + 2*U" } }],
  ])("holds in a solve on a skewed grid with %s", async (_, U, condition) => {
    const given = { U, n: "grad(b)/norm(grad(b))", k: "2 + x*y", f: "div(k*grad(U))" };
    const u = { solve: "div(k*grad(u)) = f", exact: "U", boundary: { "b+": condition } };
    expect(await orderOf({ grid: warped(16), given, fields: { u }, boundary: "exact", scheme }, "u")).toBeGreaterThan(
      order - slack,
    );
  });

  test.each([
    ["grad(f)", SCALAR],
    ["grad(f)", VECTOR],
    ["div(f)", VECTOR],
  ])("holds for %s on a stretched ring", async (operator, F) => {
    const grid = {
      chart: "polar",
      axes: { r: { range: [0.5, 1.5], cells: 20, stretch: "s*(2 + s)/3" }, phi: { cells: 48 } },
    };
    const source = {
      grid,
      given: { F },
      fields: { f: { exact: "F" } },
      derived: { out: { value: operator, exact: operator.replace("(f)", "(F)") } },
      boundary: "exact",
      scheme,
    };
    expect(await orderOf(source, "out")).toBeGreaterThan(order - slack);
  });

  test("holds along symmetric axes, and on a curved surface", async () => {
    const shell = { ...ball(16), axes: { ...ball(16).axes, r: { range: [1, 2], cells: 16 } } };
    const band = { chart: "sphere", axes: { theta: { range: [0.6, 2], cells: 16 }, phi: { cells: 24 } } };
    for (const [grid, U] of [
      [shell, { r: "sin(3*r)" }],
      [band, { cartesian: ["y", "z^2", "x"] }],
    ]) {
      expect(
        await orderOf(
          {
            grid,
            given: { U, f: "laplace(U)" },
            fields: { u: { solve: "laplace(u) = f", exact: "U" } },
            boundary: "exact",
            scheme,
          },
          "u",
        ),
      ).toBeGreaterThan(order - slack);
    }
  });

  test("integrals use the matching weights", () => {
    const error = (cells) =>
      Math.abs(scalarField(createGrid({ ...line(cells), order }), "exp(3*x)").integral() - Math.expm1(3) / 3);
    // On coarse grids the fourth-order error passes through zero.
    const cells = order === 4 ? 192 : 24;
    expect(Math.log2(error(cells) / error(2 * cells))).toBeGreaterThan(order - 0.3);
  });

  test.each([{ value: 0 }, "no-flux", { robin: { coefficient: 3, value: 0 } }])(
    "rough data decays under %j, and the ledger balances",
    async (boundary) => {
      const result = await report({
        grid: warped(12),
        fields: { q: { initial: { random: { seed: 2 } }, rank: 1, rate: "laplace(q)" } },
        boundary,
        scheme,
        time: { steps: 1500, stepper: "euler" },
      });
      expect(result.fields.q.max).toBeLessThan(1.2);
      expect(worstResidual(result)).toBeLessThan(1e-13);
    },
  );

  test.each([
    [line(2 * order - 1), "laplace(c)", `at least ${2 * order} cells`],
    [line(12), "div(harmonic(1 + x)*grad(c))", "harmonic"],
  ])("what cannot keep it is refused: %#", (grid, rate, words) =>
    expect(
      run({ grid, fields: { c: { initial: 1, rate } }, boundary: "outflow", scheme, time: { steps: 1 } }),
    ).rejects.toThrow(words),
  );
});

describe("von Neumann analysis", () => {
  const stencil = (derivative, ...points) => taylorStencil({ derivative, points });

  test.each([
    ["explicit diffusion", stencil(2, -1, 0, 1), "euler", 0.5],
    ["centred advection", stencil(1, -1, 0, 1), "euler", 0],
    ["upwind", stencil(1, -1, 0), "euler", 1],
    ["downwind", stencil(1, 0, 1), "euler", 0],
    ["Lax-Wendroff", "lax-wendroff", "euler", 1],
    ["two stages", stencil(1, -1, 0, 1), "ssp-rk2", 0],
    ["three stages", stencil(1, -1, 0, 1), "ssp-rk3", Math.sqrt(3)],
    ["four stages", stencil(1, -1, 0, 1), "rk4", Math.sqrt(8)],
    ["a fourth derivative", stencil(4, -2, -1, 0, 1, 2), "euler", 0.125],
    ["Crank-Nicolson", stencil(2, -1, 0, 1), "crank-nicolson", Infinity],
  ])("finds the limit of %s", (_, space, stepper, limit) =>
    expect(stabilityLimit(amplificationOf(space, stepper))).toBeCloseTo(limit, 5),
  );

  test("finds the numerical diffusion and dispersion", () => {
    expect(modifiedEquation(amplificationOf("upwind"), 0.3)).toEqual({
      speed: 1,
      diffusion: 0.35,
      dispersion: expect.closeTo((-0.7 * 0.4) / 6, 5),
    });
    expect(modifiedEquation(amplificationOf(stencil(1, -1, 0, 1)), 0.3).diffusion).toBeCloseTo(-0.15, 5);
    expect(modifiedEquation(amplificationOf("lax-wendroff"), 0.5)).toEqual({
      speed: 1,
      diffusion: 0,
      dispersion: -0.125,
    });
  });

  test.each([
    ["laplace(c)/20", "mc", 0.5],
    ["-transport(c, [1])", "upwind", 1],
    ["-transport(c, [1])", "lax-wendroff", 1],
    ["-div(c*[1])", "mc", 0],
  ])("real runs of %s with %s agree", async (rate, reconstruction, limit) => {
    const growth = async (step) =>
      (
        await run({
          grid: line(20, { periodic: true }),
          fields: { c: { initial: { random: { seed: 1 } }, rate } },
          scheme: { reconstruction },
          time: { steps: 1000, dt: step / 20, stepper: "euler" },
        })
      )
        .get("c")
        .norm();
    if (limit > 0) expect(await growth(0.98 * limit)).toBeLessThan(1);
    expect(await growth(1.02 * limit || 0.2)).toBeGreaterThan(1e3);
  });
});

test("a stretch that is flat at an end is refused with the reason", () => {
  expect(() => createGrid({ ...line(16, { stretch: "s^2" }), order: 4 })).toThrow("the slope 0 at s = 0");
});

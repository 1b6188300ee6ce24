import { createRuntime, defineLinearSolver, definePlugin } from "fluxfold";
import { describe, expect, test } from "vitest";
import { line, orderOf, report, ring, run, square, warped, worstResidual } from "../../../tests/support/helpers.js";

/** A problem whose solution is the formula U. */
const manufactured = (grid, U, operator) => ({
  grid,
  boundary: "exact",
  given: { U, f: operator.replace(/\bu\b/g, "U") },
  fields: { u: { solve: `${operator} = f`, initial: 0, exact: "U" } },
});

describe("nonlinear solves", () => {
  test.each([
    ["a conductivity that grows, on a skewed chart", warped(12), "sin(x)*exp(y)/2", "div((1 + u^2)*grad(u))"],
    ["a reaction, through an origin", ring(10, 24, 0), "exp(x)*cos(y)/3", "laplace(u) - sinh(u)"],
    ["a soap film", warped(12), "sin(x)*y", "div(grad(u)/sqrt(1 + dot(grad(u), grad(u))))"],
    ["a scalar across seams", { chart: "cubed-sphere", cells: 8 }, "x*z + y", "laplace(u) - u - u^3"],
    ["a vector", ring(10, 32), { cartesian: ["sin(y)", "x*y"] }, "laplace(u) - dot(u, u)*u"],
  ])("%s converges at second order", async (_, grid, U, operator) => {
    expect(await orderOf(manufactured(grid, U, operator), "u")).toBeGreaterThan(1.75);
  });

  const bratu = (heat, initial = 0) => ({
    grid: line(200),
    fields: { u: { initial, solve: `laplace(u) + ${heat}*exp(u) = 0`, boundary: { value: 0 } } },
  });

  test("the first guess chooses between two solutions", async () => {
    // The peak is 2 log cosh(a/4), where a = sqrt(2) cosh(a/4) has the roots 1.5172 and 10.9387.
    const peak = (a) => 2 * Math.log(Math.cosh(a / 4));
    expect((await report(bratu(1))).fields.u.max).toBeCloseTo(peak(1.517165), 4);
    expect((await report(bratu(1, "4*sin(pi*x)"))).fields.u.max).toBeCloseTo(peak(10.938703), 2);
  });

  test("where there is no solution, the error names the field, the residual and a cure", () =>
    expect(run(bratu(4))).rejects.toThrow(/did not converge for u: the residual ends at .* initial value/));

  test("a first guess at which the equation is not finite is refused with the place", () =>
    expect(
      run({ grid: line(8), fields: { u: { solve: "laplace(u) = log(u)", initial: -1, boundary: { value: 1 } } } }),
    ).rejects.toThrow(/not finite at x = /));

  test("without a first guess, the values on the sides serve", async () => {
    const { fields } = await report({
      grid: line(8),
      fields: { u: { solve: "laplace(u) = log(u/300)", boundary: { value: 300 } } },
    });
    expect(fields.u.min).toBeCloseTo(300, 8);
  });

  test("the count of Newton's steps does not grow with the grid", async () => {
    const source = manufactured(square(48), "sin(3*x)*exp(y)", "div((1 + u^2)*grad(u))");
    const coarse = await report(source);
    const fine = await report(source, { refine: 3 });
    expect(fine.solves.newton).toBeLessThanOrEqual(coarse.solves.newton + 2);
  });
});

describe("implicit steps of nonlinear rates", () => {
  test.each([
    ["backward-euler", 1],
    ["crank-nicolson", 2],
  ])("%s has order %i on the logistic equation", async (stepper, order) => {
    const fields = { c: { rate: "c*(1 - c)", exact: "1/(1 + 9*exp(-t))" } };
    const error = async (steps) =>
      (await report({ grid: line(2), fields, boundary: "no-flux", time: { end: 3, steps, stepper } })).fields.c.error
        .l2;
    expect(Math.log2((await error(100)) / (await error(200)))).toBeCloseTo(order, 1);
  });

  test.each(["backward-euler", "crank-nicolson"])("%s conserves under a loose tolerance", async (stepper) => {
    const result = await report({
      grid: warped(10),
      fields: { c: { initial: "0.1 + exp(-9*((x - 0.8)^2 + y^2))", rate: "div(c^2*grad(c))" } },
      boundary: "no-flux",
      solver: { tolerance: 1e-5 },
      time: { end: 1, stepper, tolerance: 1e-3 },
    });
    expect(Math.abs(result.ledger.c.final / result.ledger.c.initial - 1)).toBeLessThan(1e-13);
    expect(worstResidual(result)).toBeLessThan(1e-13);
    expect(result.steps).toBeLessThan(200);
  });
});

test("stiff kinetics find their first step", async () => {
  const fields = {
    A: { initial: 1, rate: "1e4*B*C - 0.04*A" },
    B: { initial: 0, rate: "0.04*A - 1e4*B*C - 3e7*B^2" },
    C: { initial: 0, rate: "3e7*B^2" },
  };
  // Robertson's problem; the value is that of the usual stiff test sets.
  const result = await report({ grid: line(2), fields, time: { end: 4e5, stepper: "crank-nicolson" } });
  expect(result.fields.A.max).toBeCloseTo(4.938e-3, 5);
});

test("a given step that outruns a growth draws a warning", async () => {
  const fields = { c: { initial: 0.01, rate: "c*(1 - c)" } };
  const { warnings } = await report({ grid: line(2), fields, time: { end: 50, dt: 5, stepper: "backward-euler" } });
  expect(warnings.join()).toContain("grows faster than an implicit step");
});

describe("the choice of a linear solver", () => {
  const source = (method) => ({ ...manufactured(ring(12, 32), "x*x*y", "laplace(u)"), solver: { method } });

  test("all built-in methods agree", async () => {
    const errors = [];
    for (const method of ["multigrid", "algebraic-multigrid", "direct", "banded"])
      errors.push((await report(source(method))).fields.u.error.l2);
    expect(Math.max(...errors) - Math.min(...errors)).toBeLessThan(1e-10);
  });

  test("a plugin brings its own", async () => {
    const gaussSeidel = defineLinearSolver({
      name: "gauss-seidel",
      prepare:
        ({ rows, starts, columns, values }) =>
        (right, x) => {
          for (let i = 0; i < rows; i++) {
            let rest = right[i];
            let diagonal = 0;
            for (let at = starts[i]; at < starts[i + 1]; at++) {
              if (columns[at] === i) diagonal += values[at];
              else rest -= values[at] * x[columns[at]];
            }
            x[i] = rest / diagonal;
          }
        },
    });
    const runtime = createRuntime([definePlugin({ name: "mine", provides: [gaussSeidel] })]);
    const own = (await runtime.loadCase(JSON.stringify(source("gauss-seidel")))).createSimulation().report();
    expect(own.solves.method).toContain("gauss-seidel");
    expect(own.fields.u.error.l2).toBeCloseTo((await report(source("banded"))).fields.u.error.l2, 9);
  });
});

test("a quadratic drag is solved from rest, where the norm has no derivative", async () => {
  const { fields } = await report({
    grid: { chart: "cartesian", cells: 4, axes: { x: { range: [0, 1] }, y: { range: [0, 1] } } },
    fields: { u: { solve: "u + norm(u)*u = [18, 24]", exact: [3, 4] } },
  });
  expect(fields.u.error.linf).toBeLessThan(1e-9);
});

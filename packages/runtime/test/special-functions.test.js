import { expect, test } from "vitest";
import { line, orderOf, report, ring, square } from "../../../tests/support/helpers.js";

const wholeBall = { chart: "spherical", cells: 6, axes: { r: { range: [0, 1] } } };

test.each([
  ["a disc", ring(6, 8, 0), "besselj(1, 3*r)*cos(phi) + besselj(0, 3*r)", -9],
  ["a ring", ring(6, 8), "(besselk(2, 3*r) + besseli(2, 3*r))*sin(2*phi)", 9],
  ["a square with a cell on the axis", square(5), "besselj(0, 3*hypot(x - 0.5, y - 0.5))", -9],
  ["a ball", wholeBall, "spherical_besselj(2, 3*r)*spherical_harmonic(2, -1, theta, phi)", -9],
  ["a sphere", { chart: "sphere", cells: 8 }, "legendre(4, 3, cos(theta))*cos(3*phi)", -20],
  [
    "a cubed sphere with cells on the poles",
    { chart: "cubed-sphere", cells: 5 },
    "spherical_harmonic(3, 1, x, y, z)",
    -12,
  ],
])("the exact Laplacian of a mode on %s is a multiple of it", async (_, grid, mode, eigenvalue) => {
  const { fields, warnings } = await report({
    grid,
    given: { mode },
    fields: { f: { initial: "laplace(mode)", exact: `${eigenvalue}*mode` } },
  });
  expect(fields.f.error.linf).toBeLessThan(1e-12);
  expect(warnings).toEqual([]);
});

test("a function of a field works in a flux that meets a side", async () => {
  const source = {
    grid: line(12, { stretch: "(s + s^2)/2" }),
    given: { U: "1 + x^2" },
    fields: { u: { exact: "U", rate: "div(besseli(3, u)*grad(u)) - div(besseli(3, U)*grad(U))", boundary: "exact" } },
    time: { end: 0.2 },
  };
  expect(await orderOf(source, "u")).toBeGreaterThan(1.8);
});

test("a constant named gamma stands beside the function", async () => {
  const { fields } = await report({
    constants: { gamma: 4, six: "gamma(gamma)" },
    grid: line(4),
    fields: { c: { initial: "gamma*gamma(gamma + 1)", exact: "16*six" } },
  });
  expect(fields.c.error.linf).toBe(0);
});

import { spawnSync } from "node:child_process";
import { createGrid, createSimulation, derive, rate, scalar, scalarField, tensorField } from "fluxfold";
import { expect, test } from "vitest";
import { expectClose, line, output, square } from "../support/helpers.js";

/** Each formula of u, and the same for SciPy. */
const FORMULAS = [
  ...[0, 1, 2.3, -0.75, 12].flatMap((n) =>
    ["j", "y", "i", "k"].map((kind) => [`bessel${kind}(${n}, u)`, `${kind}v(${n}, u)`]),
  ),
  ...["j", "y", "i", "k"].map((kind) => [`spherical_bessel${kind}(2, u)`, `spherical_${kind}n(2, u)`]),
  ["besselj(3, -u)", "jv(3, -u)"],
  ["gamma(u - 9)", "gamma(u - 9)"],
  ["polygamma(0, u - 0.5)", "digamma(u - 0.5)"],
  ["polygamma(2, u)", "polygamma(2, u)"],
  ["erfc(u - 2)", "erfc(u - 2)"],
  ["legendre(7, 2, u/16 - 0.9)", "lpmv(2, 7, u/16 - 0.9)"],
];

test.each(["wasm", "native"])("special functions of a field equal SciPy's, on %s", (backend) => {
  const grid = createGrid(line(61));
  const u = scalarField(grid, "30*x^3", { name: "u" });
  const run = createSimulation({ equations: [rate(u, 0)], backend });
  const script = `import json, numpy
from scipy.special import *
u = numpy.array([${u.components[0]}])
print(json.dumps([value.tolist() for value in [${FORMULAS.map(([, twin]) => twin)}]]))`;
  const wanted = JSON.parse(
    output(spawnSync(process.env.FLUXFOLD_PYTHON ?? "/usr/bin/python3", ["-c", script], { encoding: "utf8" })),
  );
  for (const [n, [formula]] of FORMULAS.entries()) {
    const [found] = run.get(scalar(grid, formula, { u })).components;
    // Near a zero, the neighbours give the amplitude. The tolerance is for SciPy's own error.
    const amplitude = (i) =>
      Math.abs(wanted[n][i]) + Math.min(Math.abs(wanted[n][i - 1] ?? 0), Math.abs(wanted[n][i + 1] ?? 0));
    const errors = found.map((value, i) => Math.abs(value - wanted[n][i]) / (amplitude(i) || 1));
    expect(Math.max(...errors), formula).toBeLessThan(2e-13);
  }
});

/** The Wronskians DLMF 10.5.2 and 10.28.2, closed forms, and recurrences. Each formula of u is 1. */
const IDENTITIES = [
  ...[0, 0.25, 0.5, 1, 2.75, 12].flatMap((n) => [
    `pi*u/2*(besselj(${n + 1}, u)*bessely(${n}, u) - besselj(${n}, u)*bessely(${n + 1}, u))`,
    `u*(besseli(${n + 1}, u)*besselk(${n}, u) + besseli(${n}, u)*besselk(${n + 1}, u))`,
  ]),
  "(u*spherical_besselj(0, -u))^2 + cos(u)^2",
  "u*spherical_besseli(0, u)/sinh(u)",
  "gamma(u + 1)/(u*gamma(u))",
  "(polygamma(1, u) - polygamma(1, u + 1))*u^2",
  "gegenbauer(4, 1, cosh(1 + u/30))*sinh(1 + u/30)/sinh(5 + u/6)",
  "erf(u - 2) + erfc(u - 2)",
];

test.each(["wasm", "native"])("special functions of a field obey their identities, on %s", (backend) => {
  const grid = createGrid(line(61));
  const u = scalarField(grid, "30*x^3", { name: "u" });
  const run = createSimulation({ equations: [rate(u, 0)], backend });
  for (const formula of IDENTITIES) {
    const [found] = run.get(scalar(grid, formula, { u })).components;
    expect(Math.max(...found.map((value) => Math.abs(value - 1))), formula).toBeLessThan(2e-14);
  }
});

test("functions of a tensor agree between the back ends", () => {
  const grid = createGrid(square(5));
  const A = tensorField(grid, "metric + outer([x - 0.5, y - 0.5], [x - 0.5, y - 0.5])", { name: "A" });
  const total = derive(scalar(grid, "eigmin(expm(A)) + det(inverse(A))*eigmax(logm(A))", { A }), { name: "total" });
  const [wasm, native] = ["wasm", "native"].map((backend) => createSimulation({ report: [total], backend }).get(total));
  expectClose(native.components[0], wasm.components[0], 1e-14);
});

import { tensorFunctions } from "@fluxfold/geometry";
import { compile, differentiator, sorted, variable, ZERO } from "@fluxfold/symbolic";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../../tests/support/helpers.js";

const range = (n) => Array.from({ length: n }, (_, i) => i);
const size = (values) => Math.max(...values.map(Math.abs));
const between = (min, max) => fc.double({ min, max, noNaN: true });
const spread = (min, max) => fc.noBias(fc.integer({ min: 0, max: 1e9 })).map((k) => min + ((max - min) * k) / 1e9);

/** The rows of a rotation, as a product of turns in the coordinate planes. */
function rotation(n, angles) {
  const rows = range(n).map((i) => range(n).map((j) => Number(i === j)));
  for (const [k, angle] of angles.slice(0, (n * (n - 1)) / 2).entries()) {
    const [p, q] = [rows[k], rows[(k + 1) % n]];
    rows[k] = p.map((x, j) => Math.cos(angle) * x + Math.sin(angle) * q[j]);
    rows[(k + 1) % n] = q.map((x, j) => Math.cos(angle) * x - Math.sin(angle) * p[j]);
  }
  return rows;
}

/** Q^T M Q, for M given by its entries. */
function turned(q, entry) {
  const indices = range(q.length);
  const at = (i, j) => indices.flatMap((k) => indices.map((l) => q[k][i] * q[l][j] * entry(k, l)));
  return indices.flatMap((i) => indices.map((j) => at(i, j).reduce((a, b) => a + b)));
}

const withEigenvalues = (q, values) => turned(q, (k, l) => (k === l ? values[k] : 0));

/** A function of the entries, and its first two derivatives along a direction. */
function compiled(name, n) {
  const entries = range(n * n).map(() => variable("a"));
  const direction = range(n * n).map(() => variable("e"));
  const value = tensorFunctions[name]({ rank: 2, components: entries }).components;
  const along = differentiator((leaf) => direction[entries.indexOf(leaf)] ?? ZERO);
  const slope = value.map((part) => along(part));
  const bend = slope.map((part) => along(part));
  const [ofValue, ofSlope, ofBend] = [value, slope, bend].map((parts) => compile(parts, [...entries, ...direction]));
  return {
    operations: sorted(value).filter(({ args }) => args.length > 0).length,
    value: (a) => [...ofValue(a)],
    slope: (a, e) => [...ofSlope([...a, ...e])],
    bend: (a, e) => [...ofBend([...a, ...e])],
  };
}

describe.each([1, 2, 3])("in %i dimensions", (n) => {
  const names = ["det", "inverse", "eigmin", "eigmax", "expm", "logm", "isSingular", "isNotPositive"];
  const f = Object.fromEntries(names.map((name) => [name, compiled(name, n)]));
  const several = (arbitrary, length = n) => fc.array(arbitrary, { minLength: length, maxLength: length });
  const rotations = several(fc.oneof(fc.constant(0), spread(-4, 4), spread(-4, 4)), 3).map((angles) =>
    rotation(n, angles),
  );
  const gaps = fc.oneof(
    fc.constant(0),
    spread(0, 1),
    spread(-18, 0).map((power) => 10 ** power),
  );
  /** Eigenvalues in [1, 3], which often meet or nearly do. */
  const clusters = several(gaps, 2).map(([a, b]) => [1, 1 + a, 1 + a + b].slice(0, n));
  const units = fc.oneof(
    fc.constant(1),
    spread(-250, 250).map((power) => 10 ** power),
  );
  const holds = (...parts) => fc.assert(fc.property(...parts), { numRuns: 300 });

  test("the extreme eigenvalues are right to round-off, in any units", () => {
    holds(rotations, clusters, fc.constantFrom(0, 1, 2.5), units, (q, cluster, shift, unit) => {
      const values = cluster.map((value) => unit * (value - shift));
      const a = withEigenvalues(q, values);
      const tolerance = 2e-15 * size(values);
      expectClose([f.eigmin.value(a), f.eigmax.value(a)], [values[0], values.at(-1)], tolerance);
    });
  });

  test.skipIf(n === 1)("a tensor of rank one is singular, with a least eigenvalue of zero", () => {
    holds(several(spread(-1, 1)), units, (v, unit) => {
      const a = v.flatMap((x) => v.map((y) => x * y * unit));
      expectClose(f.eigmin.value(a), 0, 1e-15 * Math.hypot(...a));
      expect([f.isSingular.value(a), f.isNotPositive.value(a)].flat()).toEqual([1, 1]);
    });
  });

  test("expm and logm act on the eigenvalues", () => {
    holds(rotations, clusters, units, (q, values, unit) => {
      const powers = values.map((value) => value - 1);
      const exponential = withEigenvalues(q, powers.map(Math.exp));
      expectClose(f.expm.value(withEigenvalues(q, powers)), exponential, 4e-15 * size(exponential));
      const scaled = values.map((value) => value * unit);
      const logarithm = withEigenvalues(q, scaled.map(Math.log));
      expectClose(f.logm.value(withEigenvalues(q, scaled)), logarithm, 2e-15 * (1 + size(logarithm)));
    });
  });

  test("expm does not overflow on eigenvalues that lie far apart", () => {
    const q = rotation(n, [0.3, 1, 2]);
    const values = [0, -3000, -3000];
    expectClose(f.expm.value(withEigenvalues(q, values)), withEigenvalues(q, [1, 0, 0]), 1e-11);
  });

  test("det and inverse lose no more digits than the condition number has", () => {
    const singularValues = several(spread(-9, 0).map((power) => 10 ** power));
    holds(rotations, rotations, singularValues, spread(-90, 90), (p, q, sizes, power) => {
      const values = sizes.map((value) => value * 10 ** power);
      const product = (left, middle, right) =>
        range(n * n).map((c) =>
          middle.reduce((sum, s, k) => sum + left[k][Math.floor(c / n)] * s * right[k][c % n], 0),
        );
      const a = product(p, values, q);
      const reciprocals = values.map((value) => 1 / value);
      const tolerance = 4e-15 * size(values) * size(reciprocals);
      expectClose(f.det.value(a)[0] / values.reduce((x, y) => x * y), 1, tolerance);
      expectClose(f.inverse.value(a), product(q, reciprocals, p), tolerance * size(reciprocals));
      expect(f.isSingular.value(a)).toEqual([0]);
    });
  });

  test("a diagonal of very different sizes is not singular", () => {
    const q = rotation(n, []);
    const a = withEigenvalues(q, [1e200, 1e160, 1e180]);
    expect(f.isSingular.value(a)).toEqual([0]);
    expectClose(f.inverse.value(a).at(-1) * a.at(-1), 1, 1e-15);
  });

  // Daleckii and Krein: in the eigenvectors' basis, the derivative multiplies entry (k, l) by a divided difference.
  test.each([
    ["expm", (x, y) => (x === y ? Math.exp(x) : (Math.exp(y) * Math.expm1(x - y)) / (x - y))],
    ["logm", (x, y) => (x === y ? 1 / x : Math.log1p((x - y) / y) / (x - y))],
  ])("the derivative of %s is right where eigenvalues meet", (name, divided) => {
    holds(rotations, clusters, several(spread(-1, 1), 5), (q, values, numbers) => {
      const change = (k, l) => numbers[k + l];
      const wanted = turned(q, (k, l) => change(k, l) * divided(values[k], values[l]));
      expectClose(f[name].slope(withEigenvalues(q, values), turned(q, change)), wanted, 2e-12);
    });
  });

  test("the second derivative of expm at zero is the square of the direction", () => {
    const q = rotation(n, [0.3, 1, 2]);
    const zero = range(n * n).fill(0);
    expectClose(f.expm.bend(zero, withEigenvalues(q, [1, -2, 3])), withEigenvalues(q, [1, 4, 9]), 1e-14);
  });

  test("an eigenvalue changes no faster than the tensor, also at zero and in underflow", () => {
    const tails = fc.oneof(
      units,
      fc.constant(0),
      spread(-324, -250).map((power) => 10 ** power),
    );
    holds(
      rotations,
      clusters,
      fc.constantFrom(0, 1),
      tails,
      several(between(-1, 1), n * n),
      (q, cluster, shift, unit, e) => {
        const a = withEigenvalues(
          q,
          cluster.map((value) => unit * (value - shift)),
        );
        for (const name of ["eigmin", "eigmax"])
          expect(Math.abs(f[name].slope(a, e)[0])).toBeLessThanOrEqual(1e-9 + 2 * Math.hypot(...e));
        if (unit <= 1) expect([...f.expm.slope(a, e), ...f.det.slope(a, e)].every(Number.isFinite)).toBe(true);
      },
    );
  });

  test.runIf(n === 2)("an eigenvalue takes few operations", () => {
    expect(f.eigmin.operations).toBeLessThan(25);
  });
});

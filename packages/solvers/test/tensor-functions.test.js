import { createGrid, det, eigmax, eigmin, evaluate, expm, inverse, logm, tensor, tensorField } from "fluxfold";
import { describe, expect, test } from "vitest";
import { ball, expectClose, line, report, ring, square } from "../../../tests/support/helpers.js";

const cube = (cells) => ({
  chart: "cartesian",
  cells,
  axes: { x: { range: [0, 1] }, y: { range: [0, 1] }, z: { range: [0, 1] } },
});
const worstError = ({ fields }) => Math.max(...Object.values(fields).map(({ error }) => error?.linf ?? 0));

describe("values", () => {
  // 1 + v v has the eigenvalue 1 + |v|^2 along v, and 1 across it.
  test.each([
    ["a line", line(4), ["x"]],
    ["a ring", ring(3, 8), { cartesian: ["x - 1", "y"] }],
    ["a cube", cube(3), ["x - 0.5", "y - 0.5", "z - 0.5"]],
    ["shells", ball(4), { r: "r" }],
  ])("of fields and of formulas on %s", async (_, grid, v) => {
    const exact = {
      det: "1 + q",
      inverse: "metric - outer(v, v)/(1 + q)",
      eigmin: "where(trace(metric) > 1, 1, 1 + q)",
      eigmax: "1 + q",
      expm: "exp(1)*(metric + where(q > 0, expm1(q)/q, 1)*outer(v, v))",
      logm: "where(q > 0, log1p(q)/q, 1)*outer(v, v)",
    };
    const entries = Object.keys(exact).flatMap((name) =>
      ["A", "F"].map((of) => [`${name}_${of}`, { value: `${name}(${of})`, exact: exact[name] }]),
    );
    const given = { v, q: "dot(v, v)", F: "metric + outer(v, v)" };
    const result = await report({ grid, given, fields: { A: { initial: "F" } }, derived: Object.fromEntries(entries) });
    expect(worstError(result)).toBeLessThan(1e-14);
  });

  test("the library has the same functions", () => {
    const grid = createGrid(square(2));
    const a = tensorField(grid, "[[2, 1], [1, 2]]");
    const scalars = [det(a), eigmin(a), eigmax(a), det(inverse(a)), eigmax(expm(logm(a)))];
    expectClose(
      scalars.map((term) => evaluate(term).components[0][0]),
      [3, 1, 3, 1 / 3, 3],
      1e-14,
    );
    expect(() => logm(tensor(grid, "[[1, 2], [2, 1]]"))).toThrow(/logm needs a positive tensor/);
    expect(() => evaluate(eigmin(tensorField(grid, "[[1, 2], [0, 1]]")))).toThrow(/is not symmetric/);
  });

  test("exact derivatives pass through a point where the eigenvalues meet", async () => {
    const result = await report({
      grid: square(3),
      given: { s: "x - 0.5", E: "[[cosh(s), sinh(s)], [sinh(s), cosh(s)]]" },
      fields: { A: { initial: "laplace(expm([[0, s], [s, 0]]))", exact: "E" } },
    });
    expect(worstError(result)).toBeLessThan(1e-13);
  });

  test("a case's own det and inverse stand beside the functions", async () => {
    const result = await report({
      grid: square(2),
      constants: { det: 3 },
      given: { inverse: "1/det" },
      fields: { c: { initial: "inverse*det(inverse(metric/det))", exact: 3 } },
    });
    expect(worstError(result)).toBeLessThan(1e-14);
  });
});

describe("runs", () => {
  // C = expm(psi) relaxes as dC/dt = 1 - C.
  test.each([
    [2, square(3), "[x - 0.5, y - 0.5]"],
    [3, cube(3), "[x - 0.5, y - 0.5, z - 0.5]"],
  ])("a log-conformation relaxes in %i dimensions, with the automatic step", async (_, grid, v) => {
    const result = await report({
      grid,
      given: { v },
      fields: { psi: { rate: "expm(-psi) - metric", exact: "logm(metric + 4*exp(-t)*outer(v, v))" } },
      time: { end: 1 },
    });
    expect(worstError(result)).toBeLessThan(1e-6);
    expect(result.warnings).toEqual([]);
  });

  test("round-off in a tensor that cancels is not taken for asymmetry", async () => {
    const result = await report({
      grid: ring(4, 16),
      fields: {
        C: {
          initial: {
            cartesian: [
              [1, 0],
              [0, 1],
            ],
          },
          rate: "-transport(C, [0, r])",
        },
      },
      derived: { excess: { value: "eigmax(C - metric)" } },
      boundary: "no-flux",
      time: { steps: 5 },
    });
    expect(result.fields.excess.max).toBeLessThan(1e-13);
  });
});

describe("refusals", () => {
  const skew = "[[1, 1e-6*(x > 0.5)], [0, 1]]";
  const withRate = (rate, A, time = { end: 2 }) => ({ grid: square(2), fields: { A, c: { initial: 0, rate } }, time });

  test.each([
    [
      { given: { a: `1 + eigmin(1e-30*${skew})` } },
      /given\.a: eigmin needs a symmetric tensor.* at x = 0\.75, y = 0\.25/,
    ],
    [{ given: { a: "expm([[0, t], [0, 0]])" } }, /given\.a: expm needs a symmetric tensor.* at t = /],
    [{ given: { a: "logm([[1, 0], [0, 0.5 - y]])" } }, /given\.a: logm needs a positive tensor.* y = 0\.75/],
    [{ given: { a: "inverse(outer([x, 0.3], [0.7, y]))" } }, /given\.a: .* has no inverse at x = 0\.25/],
    [{ given: { a: "det([x, y])" } }, /det needs a rank-2 tensor, not a vector/],
    [{ fields: { A: { initial: "inverse(t*metric)" } } }, /fields\.A\.initial: t\*metric has no inverse at t = 0/],
    [
      { fields: { A: { initial: skew } }, derived: { e: { value: "2*eigmax(A)" } } },
      /derived\.e\.value: eigmax needs a symmetric tensor, and A is not symmetric at t = 0, at x = 0\.75/,
    ],
    [withRate("eigmin(A)", { initial: skew }), /fields\.c\.rate: eigmin needs a symmetric tensor.* at t = 0,/],
    [withRate("trace(logm(A))", { initial: "-metric" }), /fields\.c\.rate: logm needs a positive tensor.* at t = 0,/],
    [withRate("trace(inverse(A))", { initial: "0*metric" }), /fields\.c\.rate: A has no inverse at t = 0,/],
    [
      withRate("eigmin(A)", { initial: "metric", rate: "[[0, t > 1], [0, 0]]" }),
      /fields\.c\.rate: .*A is not symmetric/,
    ],
    [withRate("trace(logm(A))", { initial: "metric", rate: "-metric" }), /fields\.c\.rate: .*logm needs a positive/],
    [withRate("trace(logm(A))", { initial: "metric", rate: "-metric" }, { end: 2, dt: 0.3 }), /logm needs a positive/],
    [withRate("trace(logm((1 - t)*metric))", { initial: 0 }, { end: 2, dt: 0.3 }), /logm needs a positive/],
    [
      withRate(
        "trace(logm(A))",
        { initial: "metric", rate: "-metric + laplace(A)/100", boundary: "no-flux" },
        { end: 2, dt: 0.3 },
      ),
      /logm needs a positive/,
    ],
    [
      {
        fields: {
          K: { initial: "0*metric" },
          u: { solve: "div(dot(inverse(K), grad(u))) = 1", boundary: { value: 0 } },
        },
      },
      /fields\.u\.solve: K has no inverse/,
    ],
  ])("case %#", async (source, message) => {
    await expect(report({ grid: square(2), ...source })).rejects.toThrow(message);
  });
});

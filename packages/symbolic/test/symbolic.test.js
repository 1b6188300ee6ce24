import { FluxfoldError } from "@fluxfold/errors";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  compile,
  differentiate,
  FAMILIES,
  FUNCTIONS,
  format,
  readNumber,
  readScalar,
  separate,
  simplify,
  variable,
} from "../src/index.js";

const [x, y] = ["x", "y"].map(variable);
const read = (text) => readScalar(text, new Map(Object.entries({ x, y })));
const at = (expr, ...point) => compile([expr], [x, y])(point)[0];

const formulas = fc.letrec((tie) => ({
  any: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom("x", "y", "2", "0.5", "-3"),
    fc.tuple(tie("any"), fc.constantFrom("+", "-", "*"), tie("any")).map((parts) => `(${parts.join(" ")})`),
    fc.tuple(fc.constantFrom("sin", "cos", "tanh", "-"), tie("any")).map(([f, a]) => `${f}(${a})`),
    fc.tuple(tie("any"), tie("any")).map(([a, b]) => `(${a}/(2 + (${b})^2))`),
  ),
})).any;

describe("reading formulas", () => {
  test.each([
    ["-2^2", -4],
    ["2^3^2", 512],
    ["2^-2", 0.25],
    ["2**3", 8],
    ["8/4/2", 1],
    ["1 - 2 - 3", -4],
    ["2*-3", -6],
    ["1d-3", 0.001],
    ["1.5D+2", 150],
    ["ln(exp(2))", 2],
    ["3 − 1", 2],
    ["2×π", 2 * Math.PI],
    ["3²", 9],
    ["2⁻¹", 0.5],
    ["arctan2(1, 1)", Math.PI / 4],
    ["where(1 >= 2, 5, max(1, 7, 3))", 7],
    ["mod(-1, 3)", 2],
  ])("%s is %d", (text, value) => expect(readNumber(text)).toBeCloseTo(value, 14));

  test.each([
    ["2x", "write 2*x", 1],
    ["sine(x)", 'did you mean "sin"', 0],
    ["x +", "ends", 3],
    ["0,5", "with a point", 1],
    ["0 < x < 1", "(a < b)*(b < c)", 6],
    ["process.exit(0)", "is code", 0],
    ["constructor(x)", "unknown function", 0],
    ["x; y", '";"', 1],
    ["atan2(x)", "takes 2 arguments", 0],
    ["x = 1", '"=="', 0],
  ])("%s is refused", (text, words, offset) => {
    expect(() => read(text)).toThrow(
      expect.objectContaining({ reason: expect.stringContaining(words), place: { offset } }),
    );
  });

  test("length and nesting are limited", () => {
    expect(() => read("1+".repeat(20000))).toThrow("limit is 20000");
    for (const text of ["(".repeat(5000), "-".repeat(5000), "2^".repeat(5000)])
      expect(() => read(text)).toThrow("nested more than 200");
    expect(() => read(`${"x+".repeat(5000)}x`)).toThrow("more than 1000");
  });

  test("any text gives a result or one of our errors", () => {
    const pieces = fc.constantFrom(..."xy12.e+-*/^(),[]<=φ−² ", "sin", "max", "where", "__proto__");
    const outcome = (text) => {
      try {
        return typeof at(read(text), 1, 2) === "number";
      } catch (error) {
        return error instanceof FluxfoldError;
      }
    };
    fc.assert(fc.property(fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: pieces })), outcome), {
      numRuns: 5000,
    });
  });
});

describe("transforming expressions", () => {
  const slope = (expr, [p, q], h = 1e-5) => (at(expr, p + h, q) - at(expr, p - h, q)) / (2 * h);

  const elementary = Object.keys(FUNCTIONS).filter((name) => !(name in FAMILIES));

  test.each(elementary)("the derivative of %s equals its difference quotient", (name) => {
    const argument = name === "acosh" ? "1 + x" : "x/2";
    const expr = read(FUNCTIONS[name].length === 2 ? `${name}(x + y, x*x)` : `${name}(${argument})`);
    expect(at(differentiate(expr, x), 0.7, 0.4)).toBeCloseTo(slope(expr, [0.7, 0.4]), 7);
  });

  test("a branch that is not taken does not spoil a derivative", () => {
    expect(at(differentiate(read("where(x > 0, sqrt(x), 3*x)"), x), -1, 0)).toBe(3);
  });

  test("erf has its tabulated values", () => {
    expect([0.5, -2, 7].map(FUNCTIONS.erf)).toEqual([
      expect.closeTo(0.5204998778130465, 14),
      expect.closeTo(-0.9953222650189527, 14),
      1,
    ]);
  });

  test("printing, simplifying and differentiating keep their meaning", () => {
    const keeps = (text) => {
      const [expr, point] = [read(text), [0.3, -0.8]];
      for (const other of [read(format(expr)), read(format(simplify(expr)))])
        expect(at(other, ...point)).toBeCloseTo(at(expr, ...point), 9);
      expect(at(differentiate(expr, x), ...point)).toBeCloseTo(slope(expr, point), 5);
    };
    fc.assert(fc.property(formulas, keeps), { numRuns: 300 });
  });

  test("simplifying uses the circular identity and cancels", () => {
    expect(format(simplify(read("((x*cos(y))^2 + (x*sin(y))^2)/x")))).toBe("x");
  });

  test("a sum of products separates, and a travelling wave does not", () => {
    const expr = read("x*sin(y) - cos(x)*(y + x)/y");
    expect(
      [...separate(expr, y)].reduce((sum, [f, g]) => sum + at(f, Number.NaN, 2) * at(g, 3, Number.NaN), 0),
    ).toBeCloseTo(at(expr, 3, 2), 14);
    expect(separate(read("sin(x - y)"), y)).toBeUndefined();
  });
});

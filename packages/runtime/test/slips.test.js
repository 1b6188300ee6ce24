import { describe, expect, test } from "vitest";
import { line, report } from "../../../tests/support/helpers.js";

const LINE = `grid: {chart: cartesian, axes: {x: {range: [0, 1], cells: 4}}}
fields:
  c:
    initial: x
    rate: laplace(c)
boundary: no-flux
time: {steps: 1}
`;

const said = (source, options) =>
  report(source, options).then(
    ({ warnings }) => warnings.map((warning) => `warning: ${warning}`).join(),
    (error) => error.message,
  );

describe("a slip is answered with its cure", () => {
  test.each([
    ["x > 0.2 and x < 0.7", "(a < b)*(c < d)"],
    ["(x > 0.2) && (x < 0.7)", "(a < b)*(c < d)"],
    ["x < 0.2 OR x > 0.7", "max(a < b, c < d)"],
    ["x < 0.2 || x > 0.7", "max(a < b, c < d)"],
    ["not x > 0.5", "1 - (a < b)"],
    ["not(x > 0.5)", "1 - (a < b)"],
    ["1 if x > 0.5 else 0", "where(test, a, b)"],
    ["x > 0.5 ? 1 : 0", "where(test, a, b)"],
    ["x % 2", "mod(a, b)"],
    ["|x|", "abs(a)"],
    ["x => 1", '">="'],
    ["x.^2", 'write "^"'],
    ["sin x", "sin(x)"],
    ["Sin[x]", "round brackets"],
    ["sin^2(x)", "sin(x)^2"],
    ["cos²x", "cos(x)^2"],
    ["sin*x", "sin(x)"],
    ["laplace x", "laplace(x)"],
    ["laplacian(x)", 'did you mean "laplace"'],
    ["e^x", "exp(x)"],
    ["e^{-x}", "round brackets"],
    ["np.pi", "plain names"],
    ["x(1 - x)", "x*(…)"],
    ["(x, 0)", "square brackets"],
    ["√x", "sqrt(a)"],
    ["sin(30°)", "radians"],
  ])("the formula %s", async (formula, cure) =>
    expect(await said(LINE.replace("initial: x", `initial: "${formula}"`))).toContain(cure),
  );

  test.each([
    ["[0, 1]", "(0, 2*pi)", "write [0, 2*pi]"],
    ["[0, 1]", "[0, (max(1, 2))]", "put it in quotes"],
    ["cells", "nx", 'did you mean "cells"'],
    ["no-flux", "Dirichlet", "{value: 0}"],
    ["no-flux", "{dirichlet: 1}", "{value: 0}"],
    ["no-flux", "{x-: neumann, x+: outflow}", "{derivative: 0}"],
    ["no-flux", "{x: periodic}", "periodic: true"],
    ["no-flux", "insulated", 'did you mean "no-flux"'],
    ["no-flux", "{left: outflow}", "this grid has x-, x+"],
    ["no-flux", "{x_max: outflow}", "this grid has x-, x+"],
    ["{steps: 1}", "1", "time: {end: 1}"],
    ["steps", "t_max", 'did you mean "end"'],
    ["time: {steps: 1}", "", "warning: c is not stepped, because time is not given"],
  ])("%s as %j", async (from, to, cure) => expect(await said(LINE.replace(from, to))).toContain(cure));

  const shell = (range, boundary = { value: 0 }) => ({
    grid: {
      chart: "spherical",
      axes: { r: { range: [1, 2], cells: 3 }, theta: { range, cells: 4 }, phi: "symmetric" },
    },
    fields: { c: { initial: 1, rate: "laplace(c)" } },
    boundary,
    time: { steps: 1 },
  });

  test("a rounded pi for a pole runs with a warning, and is named where it makes the case fail", async () => {
    for (const end of [3.14, "3.1415926"])
      expect(await said(shell([0, end]))).toMatch(/^warning: theta ends.*write pi$/);
    expect(await said(shell([0, 3.14], { r: "outflow" }))).toMatch(/needs a boundary condition.*write pi$/);
    expect(await said(shell([0, 180]))).toContain("pole at pi, in radians");
    expect(await said({ grid: { chart: "sphere", cells: 8, axes: { theta: { range: [0, 180] } } } })).toContain(
      "radians",
    );
    for (const end of ["pi", "pi - 0.001", 3, 1.57]) expect(await said(shell([0, end]))).toBe("");
  });
});

test("words that have a cure are still free as the user's own names", async () => {
  const source = {
    grid: line(2),
    constants: { e: 2, and: 3, sin: 4, time: 5 },
    fields: { c: { initial: "e^and + sin*time" } },
  };
  expect(await report(source)).toMatchObject({ fields: { c: { max: 28 } }, warnings: [] });
});

test("an override finds its key in any letter case", async () => {
  const source = LINE.replace("time: {steps: 1}", "Time: {STEPS: 1}");
  expect((await report(source, { set: ["TIME.steps=3"] })).steps).toBe(3);
});

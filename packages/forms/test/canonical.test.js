import { createGrid, parameter, scalar, scalarField, vectorField } from "fluxfold";
import { describe, expect, test } from "vitest";
import {
  addendsOf,
  allAtomsIn,
  diffusionsIn,
  Forms,
  fieldsIn,
  isCarried,
  Reader,
  readTerm,
  splitLinear,
  typicalValue,
} from "../src/index.js";

const unit = { range: [0, 1], cells: 4 };
const grid = createGrid({ chart: "cartesian", axes: { x: unit, y: unit } });
const a = scalarField(grid, "x", { name: "a" });
const b = scalarField(grid, "y", { name: "b" });
const u = vectorField(grid, [1, 0], { name: "u" });
const names = new Map(Object.entries({ a, b, u, k: scalar(grid, "1 + x"), D: parameter(grid, "D", 3) }));

/** The canonical forms of some equations, by the name of their field. */
function formsOf(equations, kind = "rate") {
  const reader = new Reader(grid);
  const forms = new Forms(reader, { isFluxForm: true, hasInflow: () => false, givenSides: () => [] });
  for (const [name, text] of Object.entries(equations))
    forms.declare(names.get(name), kind, reader.read(readTerm(text, grid, names)));
  return forms;
}
const formOf = (text, kind) => formsOf({ a: text }, kind).equation(a);
const kindsIn = (value) =>
  allAtomsIn(value)
    .map(({ kind }) => kind)
    .filter((kind) => kind !== "held");

describe("a diffusion", () => {
  test.each([
    "3*laplace(a)",
    "div(3*grad(a))",
    "laplace(2*a) + div(grad(a))",
    "div(dot(3*metric, grad(a + 1)))",
    "D*laplace(a) + 0*laplace(b)",
  ])("written %s is one isotropic flux of conductivity 3", (text) => {
    const [{ factor, diffusion }, ...others] = diffusionsIn(formOf(text));
    expect(others).toEqual([]);
    expect(diffusion.anisotropy).toBeUndefined();
    expect(typicalValue(grid, factor) * typicalValue(grid, diffusion.factor)).toBe(3);
    expect([...fieldsIn(diffusion.operand)]).toEqual([a]);
  });

  test("has a positive conductivity, whichever side of a solve it stands on", () => {
    for (const text of ["laplace(a) - 1", "1 - laplace(a)"])
      expect(typicalValue(grid, diffusionsIn(formOf(text, "solve"))[0].diffusion.factor)).toBe(1);
  });

  test("of a chemical potential has one operand, however it is distributed", () => {
    expect(diffusionsIn(formOf("laplace(a^3) - laplace(a) - laplace(laplace(a))"))).toHaveLength(1);
  });
});

describe("a carried term", () => {
  const carriedIn = (value) => addendsOf(value, isCarried).addends;

  test("has a negative factor, with the sign in its velocity", () => {
    const [{ factor, atom }, ...others] = carriedIn(formOf("transport(a, [1, 0]) + transport(2*a, [1, 0])"));
    expect(others).toEqual([]);
    expect([factor, atom.parts[0].velocity.components[0]].map((value) => typicalValue(grid, value))).toEqual([-1, -3]);
  });

  test("that is not linear in its field is upwinded by its waves", () => {
    expect(carriedIn(formOf("-transport(a^2/2, [1, 0])"))[0].atom.upwinding.by).toBe("waves");
  });

  test("of fields that carry each other gets the dissipation of their system", () => {
    expect(kindsIn(formsOf({ a: "-advect(b, u)", b: "-advect(a, u)" }).equation(a)).sort()).toEqual([
      "advect",
      "dissipation",
    ]);
    expect(kindsIn(formsOf({ a: "-advect(b, u)", b: "-advect(b, u)" }).equation(a))).toEqual(["advect"]);
  });
});

test("the linear part of a flux is split from the rest inside its divergence", () => {
  const forms = formsOf({ a: "div(k*grad(a) + a^2*u) + b" });
  const { linear, rest, nonlinear } = splitLinear(forms.reader.atoms, forms.equation(a), {
    unknowns: [a],
    carriesLinearly: true,
  });
  expect([...fieldsIn(linear)]).toEqual([a]);
  expect(diffusionsIn(linear)).toHaveLength(1);
  expect(diffusionsIn(rest)).toEqual([]);
  expect(nonlinear.label).toContain("a function of a");
});

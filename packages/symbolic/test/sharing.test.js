import { expect, test } from "vitest";
import { add, apply, format, mul, simplify, sub, variable, ZERO } from "../src/index.js";

test("a living expression keeps its nodes, however many others are made", () => {
  const x = variable("x");
  const square = (name) => mul(apply(name, mul(2, x)), apply(name, mul(2, x)));
  const sine = square("sin");
  const one = add(sine, square("cos"));
  // These are more than either the table of constants or that of a variable holds.
  for (let k = 3; k < 70_000; k++) mul(x, k);
  expect(sub(square("sin"), sine) === ZERO).toBe(true);
  expect(format(simplify(one))).toBe("1");
});

// Moving a subexpression into `derived` or `given` never changes a result.
import fc from "fast-check";
import { expect, test } from "vitest";
import { expectClose, line, ring, run, warped } from "../../../tests/support/helpers.js";

/** A formula is a tree. Each `#` in a node's text stands for its next argument. */
const node = (text, ...args) =>
  fc.record({ text: fc.constant(text), args: fc.tuple(...args), isNamed: fc.boolean(), isGiven: fc.boolean() });
const leaves = (...texts) => fc.oneof(...texts.map((text) => node(text)));

/** Scalars and vectors with at most `derivatives` on the fields, by depth. */
function scalars(depth, derivatives) {
  const leaf = leaves("c", "c", "p", "1 + x/4", "cos(x - t)", "0.5");
  if (depth === 0) return leaf;
  const [a, v] = [scalars, vectors].map((terms) => terms(depth - 1, derivatives));
  const algebra = [node("# + #", a, a), node("#*#", a, a), node("#/(2 + #^2)", a, a), node("max(#, 0.6)", a)];
  return fc.oneof(leaf, ...algebra, node("dot(#, #)", v, v));
}

function vectors(depth, derivatives) {
  const leaf = leaves("v", "grad(x + x^2/4)");
  if (depth === 0) return leaf;
  const [a, v] = [scalars, vectors].map((terms) => terms(depth - 1, derivatives));
  const gradients =
    derivatives > 0 ? [node("grad(# + #)", node("c"), scalars(depth - 1, 0)), node("grad(#)", node("c"))] : [];
  return fc.oneof(leaf, node("#*#", a, v), node("# - #", v, v), ...gradients, ...gradients);
}

const factor = scalars(1, 0);
const gradient = node("grad(#)", node("c"));
const operators = fc.oneof(
  node("div(# + #)", node("#*#", scalars(2, 1), gradient), vectors(2, 1)),
  node("div(#)", node("dot(#, #)", node("metric + outer(#, #)", vectors(1, 0), vectors(1, 0)), gradient)),
  node("laplace(#*#)", factor, node("c")),
  node("transport(#, #)", node("#*#", factor, node("c")), vectors(2, 1)),
  node("transport(#, #)", node("c"), vectors(2, 1)),
  node("advect(#, #)", node("c"), vectors(2, 1)),
  node("div(#)", node("harmonic(#)*#", node("1 + #^2", factor), gradient)),
);
const scalarRates = node("# - # + #", operators, node("#*#", factor, operators), scalars(1, 1));
const strain = node("# + transpose(#)", node("grad(v)"), node("grad(v)"));
const vectorRates = fc.oneof(
  node(
    "div(#) - #",
    node("#*# + #*metric", factor, strain, node("div(v)")),
    node("grad(#)", node("#*#", factor, node("c"))),
  ),
  node("grad(#) - advect(#, #)", node("div(#)", node("v")), node("v"), vectors(1, 0)),
  node("-transport(#, #)", node("#*#", factor, node("v")), vectors(1, 0)),
);

const textOf = ({ text, args }, write) => args.reduce((done, arg) => done.replace("#", `(${write(arg)})`), text);
const writtenOut = (tree) => textOf(tree, writtenOut);

/** The text of a tree, with its chosen parts entered in `given` and `derived`. */
function withNames(tree, names) {
  const value = textOf(tree, (arg) => withNames(arg, names));
  if (!tree.isNamed) return value;
  const name = `n${Object.keys({ ...names.given, ...names.derived }).length}`;
  const holdsField = /\b[cpv]\b/.test(writtenOut(tree));
  const holdsDerived = Object.keys(names.derived).some((other) => new RegExp(`\\b${other}\\b`).test(value));
  if (tree.isGiven && !holdsField && !holdsDerived) names.given[name] = value;
  else names.derived[name] = { value };
  return name;
}

const conditions = fc.constantFrom(
  "no-flux",
  "outflow",
  "wall",
  { value: 0 },
  { derivative: 0 },
  { robin: { coefficient: 2, value: 0 } },
);
const withData = fc.constantFrom({ value: "1 + x*t" }, { derivative: 0.3 }, { robin: { coefficient: 2, value: 1 } });

const problems = fc.record({
  grid: fc.constantFrom(line(6), line(6), warped(4), ring(3, 6, 0)),
  ofScalar: scalarRates,
  ofVector: vectorRates,
  boundary: conditions,
  own: fc.option(fc.oneof(conditions, withData), { nil: undefined, freq: 2 }),
});

function caseOf({ grid, ofScalar, ofVector, boundary, own }, write) {
  const names = { given: {}, derived: {} };
  const fields = {
    c: { initial: "0.6 + sin(3*x)/4", rate: write(ofScalar, names), boundary: own },
    p: { initial: "1 + x^2/2" },
    v: { initial: "grad(sin(2*x))", rate: write(ofVector, names) },
  };
  return { grid, fields, ...names, boundary, time: { steps: 1, dt: 1e-3, stepper: "euler" } };
}

async function outcomeOf(source) {
  const result = await run(source);
  const values = ["c", "v"].flatMap((name) => result.get(name).components.map((part) => [...part]));
  return [...values, result.accounts().c.inflow];
}

test("a random part of a random rate may have a name", () =>
  fc.assert(
    fc.asyncProperty(
      problems.map((problem) => [caseOf(problem, withNames), caseOf(problem, writtenOut)]),
      async ([named, plain]) => expectClose(await outcomeOf(named), await outcomeOf(plain)),
    ),
    { numRuns: 12 },
  ));

test.each(["no-flux", { value: 0 }])(
  "a chemical potential takes the default %j, as it does written out",
  async (boundary) => {
    const source = { grid: line(12), boundary, time: { steps: 3 } };
    const initial = "sin(3*x)";
    const plain = await run({ ...source, fields: { c: { initial, rate: "laplace(c^3 - c - 0.01*laplace(c))" } } });
    const derived = { mu: { value: "c^3 - c - 0.01*laplace(c)" } };
    const named = await run({ ...source, fields: { c: { initial, rate: "laplace(mu)" } }, derived });
    expect(named.time).toBeCloseTo(plain.time, 15);
    expectClose(named.get("c").components[0], plain.get("c").components[0]);
  },
);

test("a named flux in a solve gives the same solution", async () => {
  const source = { grid: warped(6), boundary: { a: "no-flux", b: { value: "x" } } };
  const plain = await run({ ...source, fields: { c: { solve: "div((2 + x)*grad(c) + c*grad(y)) = c" } } });
  const named = await run({
    ...source,
    given: { k: "2 + x", drift: "grad(y)" },
    fields: { c: { solve: "loss = c" } },
    derived: { J: { value: "k*grad(c) + c*drift" }, loss: { value: "div(J)" } },
  });
  expectClose(named.get("c").components[0], plain.get("c").components[0], 1e-11);
});

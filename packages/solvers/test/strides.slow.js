// Large grids take several stages and steps as one wavefront. Nothing that a user sees may tell.
import { createRuntime, definePlugin, defineStepper } from "fluxfold";
import { expect, test } from "vitest";
import { worstResidual } from "../../../tests/support/helpers.js";

/** SSP-RK3, with a look at each stage that makes it run at once. */
const watched = defineStepper({
  name: "watched",
  order: 3,
  stableRadius: 1.7,
  keepsBounds: true,
  step(system, from, time, dt) {
    const seen = (state) => {
      system.distance(state, from);
      return state;
    };
    const first = seen(system.advance(system.spare(0), from, time, dt));
    const second = seen(system.advance(system.spare(1), first, time + dt, dt, [from, 1 / 4]));
    return seen(system.advance(system.spare(0), second, time + dt / 2, dt, [from, 2 / 3]));
  },
});
const runtime = createRuntime([definePlugin({ name: "watched", provides: [watched] })]);

async function simulation(source, options) {
  return (await runtime.loadCase(JSON.stringify(source))).createSimulation({ threads: 1, ...options });
}

function outcome(run) {
  const { steps, stages, time, fields, ledger } = run.report();
  const bytes = run.names.flatMap((name) => run.get(name).components.map((values) => Buffer.from(values.buffer)));
  return { figures: { steps, stages, time, fields, ledger }, values: Buffer.concat(bytes) };
}

function expectSame(first, second) {
  const [a, b] = [first, second].map(outcome);
  expect(a.figures).toEqual(b.figures);
  expect(a.values.equals(b.values)).toBe(true);
}

const disc = { chart: "polar", axes: { r: { range: [0, 1], cells: 300 }, phi: { cells: 450 } } };
const skewed = {
  chart: { coordinates: ["a", "b"], embedding: ["a + 0.3*b", "b + 0.1*sin(3*a)"] },
  axes: { a: { range: [0, 1], cells: 371 }, b: { range: [0, 1], cells: 363 } },
};
const carried = {
  q: { initial: { cartesian: ["2 + sin(3*x)", "cos(2*y)"] }, rate: "-transport(q, v) + 1e-7*laplace(q)" },
};
const given = { v: { cartesian: ["(1 + t)*(0.3 - y)", "(1 + t)*x"] } };

test.each([
  ["through an origin", disc, {}],
  ["on a skewed chart", skewed, {}],
  ["in C", skewed, { backend: "native" }],
  ["across seams", { chart: "cubed-sphere", cells: 150 }, {}],
])("a vector that is carried %s has the bits that stage after stage gives", async (_, grid, options) => {
  const onSphere = grid.chart === "cubed-sphere";
  const source = (stepper) => ({
    grid,
    given: onSphere ? { v: { cartesian: ["-y", "x", 0] } } : given,
    fields: onSphere ? { q: { initial: "x*z", rate: "-transport(q, v)" } } : carried,
    ...(!onSphere && { boundary: { value: [1, "t"] } }),
    time: { steps: 40, dt: 1e-6, stepper },
  });
  const run = (await simulation(source("ssp-rk3"), options)).run();
  expectSame(run, (await simulation(source("watched"), options)).run());
  expect(worstResidual(run.report())).toBeLessThan(1e-13);
});

const heat = (rate, time) => ({
  grid: { chart: "cartesian", axes: { x: { range: [0, 1], cells: 400 }, y: { range: [0, 1], cells: 400 } } },
  fields: { c: { initial: "1 + x*y", rate } },
  boundary: { derivative: 1 },
  time: { stepper: "euler", ...time },
});

test("observers are called at their own steps and times, and see what single steps give", async () => {
  const source = heat("laplace(c)", { end: 4e-4, dt: 1e-6 });
  const [run, single] = [await simulation(source), await simulation(source)];
  const seen = [];
  const note = (at) => {
    while (single.time < at.time) single.step(Math.abs(at.time - 1.234e-4) < 1e-12 ? at.time : undefined);
    expectSame(at, single);
    seen.push(at.steps);
  };
  run.run([
    { everySteps: 150, observe: note },
    { times: [1.234e-4], observe: note },
  ]);
  expect(seen).toEqual([0, 124, 150, 300]);
  expect(run.steps).toBe(401);
});

test("one thread in a wavefront gives the bits of two without", async () => {
  const source = heat("laplace(c) - transport(c, [y, 1])", { steps: 50, dt: 1e-6 });
  expectSame((await simulation(source)).run(), (await simulation(source, { threads: 2 })).run());
});

test.each([
  ["of one line", { x: { range: [0, 1], cells: 140_000 } }],
  [
    "that is periodic both ways",
    { x: { range: [0, 1], cells: 400, periodic: true }, y: { range: [0, 1], cells: 400, periodic: true } },
  ],
  ["with walls", { x: { range: [0, 1], cells: 400 }, y: { range: [0, 1], cells: 400 } }],
])("the command can pause a run on a grid %s every few steps", async (_, axes) => {
  const fields = {
    c: { initial: "sin(2*pi*x)", rate: "laplace(c)", ...(!axes.x.periodic && { boundary: "no-flux" }) },
  };
  const run = await simulation({ grid: { chart: "cartesian", axes }, fields, time: { stepper: "euler", steps: 2000 } });
  expect(run.runUntil([], () => run.steps > 20).steps).toBeLessThanOrEqual(20 + 16);
});

test("a breakdown within a wavefront is told with its own step, and leaves the state before it", async () => {
  const source = heat("1e-9*laplace(c) + c^2", { steps: 4000, dt: 0.01 });
  const [run, single] = [await simulation(source), await simulation(source)];
  const failureOf = (action) => {
    try {
      action();
    } catch (error) {
      return error.message;
    }
  };
  const expected = failureOf(() => single.run([{ observe() {} }]));
  expect(expected).toMatch(/c stopped being finite in step 6\d/);
  expect(failureOf(() => run.run())).toBe(expected);
  expectSame(run, single);
});

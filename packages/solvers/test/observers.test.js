import { createGrid, createRuntime, createSimulation, laplace, rate, scalarField } from "fluxfold";
import { describe, expect, test } from "vitest";
import { line, report } from "../../../tests/support/helpers.js";

function decay(time) {
  const c = scalarField(createGrid(line(2)), 1);
  return createSimulation({ equations: [rate(c, c.negated())], time });
}

describe("observers", () => {
  test.each([
    [{ every: 0.3 }, 0.9, 4],
    [{ every: 0.1 }, 0.3, 4],
    [{ every: 0.7 }, 2.1, 4],
    [{ times: [0.3, 0.9 - 5e-13] }, 0.9, 2],
    [{ times: [0.3, 0.9 + 5e-13] }, 0.9, 2],
  ])("%j meets the end %d once, with no sliver of a step", (schedule, end, calls) => {
    const times = [];
    const run = decay({ end, dt: 0.1 }).run([{ ...schedule, observe: ({ time }) => times.push(time) }]);
    expect([times.length, times.at(-1), run.steps]).toEqual([calls, end, Math.round(10 * end)]);
  });

  test.each([{ every: 0.25 }, { everySteps: 2 }, { times: [0, 0.25, 0.5] }])(
    "%j fires once at each time, though each call of run makes it anew",
    (schedule) => {
      const run = decay({ end: 0.5, dt: 0.125 });
      const times = [];
      for (let call = 0; call < 5; call++)
        run.run([{ ...schedule, observe: ({ time }) => times.push(time) && "stop" }]);
      expect(times).toEqual([0, 0.25, 0.5]);
    },
  );

  test("two of one schedule are both called, and so is a later one of another", () => {
    const calls = [];
    const observer = (name, schedule) => ({ ...schedule, observe: () => calls.push(name) && "stop" });
    const run = decay({ end: 1 }).run([observer("a", { times: [0.5] }), observer("b", { times: [0.5] })]);
    run.run([observer("c", { every: 0.5 })]);
    expect([calls, run.time]).toEqual([["a", "b", "c"], 0.5]);
  });

  test.each([
    ["is async", async () => {}, 0],
    ["returns a promise", () => Promise.reject(new Error("late")), 0.5],
  ])("one that %s is refused", (_, observe, time) => {
    const run = decay({ end: 1 });
    expect(() => run.run([{ times: [0.5], observe }])).toThrow("cannot await");
    expect(run.time).toBe(time);
  });
});

test("imex warns of a step that is too long for its explicit terms, and only of that", async () => {
  const warnings = async (speed) => {
    const fields = { c: { initial: "sin(2*pi*x)", rate: `laplace(c) - transport(c, [${speed}])` } };
    const time = { steps: 1, dt: 0.1, stepper: "imex" };
    return (await report({ grid: line(16, { periodic: true }), fields, time })).warnings;
  };
  expect(await warnings(10)).toEqual([expect.stringContaining("dt = 0.1 may be unstable")]);
  expect(await warnings(0.01)).toEqual([]);
});

test("a simulation that is disposed of refuses to go on, and what was taken from it stays", () => {
  const run = decay({ end: 1 });
  const field = run.get("c");
  run.dispose();
  run[Symbol.dispose]();
  for (const use of [() => run.step(), () => run.get("c"), () => run.report()]) expect(use).toThrow("disposed of");
  field.cartesianComponents()[0].fill(7);
  expect(field.range()).toEqual([1, 1]);
});

test("a runtime's methods work when they are taken off it", async () => {
  const { createGrid: gridOf, evaluate, loadCase, simulate } = createRuntime();
  const c = scalarField(gridOf(line(4)), "x^2", { boundary: { value: "x^2" } });
  expect(evaluate(laplace(c)).components[0][1]).toBeCloseTo(2, 12);
  expect(simulate({ equations: [rate(c, 1)], time: { steps: 2, dt: 1 } }).time).toBe(2);
  expect((await loadCase(JSON.stringify({ grid: line(4) }))).grid.cells).toBe(4);
});

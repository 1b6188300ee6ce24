import { portableWriters } from "@fluxfold/io";
import { createGrid, loadCase } from "fluxfold";
import { describe, expect, test } from "vitest";
import { line, report, square } from "../../../tests/support/helpers.js";
import { arraysOf } from "../src/memory.js";

const load = (source) => loadCase(JSON.stringify({ boundary: { value: 0 }, ...source }));

describe("the memory of a solve", () => {
  const heat = { c: { initial: "x", rate: "laplace(c)" } };
  test.each([
    [square(64), { c: { solve: "laplace(c) = 1" } }],
    [line(4096), { c: { solve: "laplace(c) = 1" } }],
    [square(64), { c: { solve: "c = x" } }],
    [square(64), { v: { rank: 1, solve: "laplace(v) = [1, 2]" } }],
    [square(64), heat, { name: "backward-euler", implicit: "all" }],
    [line(4096), heat, { name: "imex", implicit: "linear" }],
  ])("is no less than foreseen, and less than twice that: %#", async (grid, fields, stepper) => {
    const loaded = await load({ grid, fields, time: stepper && { steps: 1, dt: 0.1, stepper: stepper.name } });
    const { heap } = loaded.createSimulation({ backend: "wasm" }).run().execution.machine;
    const ratio = heap.top / loaded.grid.storage.layout().length / (arraysOf(loaded.problem, loaded.grid, stepper) + 1);
    expect(ratio).toBeGreaterThanOrEqual(1);
    expect(ratio).toBeLessThan(2);
  });

  test("is refused while the case is read, if it cannot fit", () =>
    expect(load({ grid: square(8000), fields: { c: { solve: "laplace(c) = 1" } } })).rejects.toThrow(
      /grid: 6.4e\+7 cells are too many.*GiB/,
    ));
});

test.each([{ end: 1 }, { steps: 10, dt: 0.1 }])("an absurd number of frames is refused for %j", (time) =>
  expect(
    load({ grid: line(2), fields: { c: { initial: 0, rate: 1 } }, time, output: { every: 1e-10 } }),
  ).rejects.toThrow("output.every: this makes 1e+10 frames"),
);

test("a date is no time of a run", () =>
  expect(loadCase("grid: {chart: torus, cells: 4}\ntime: {start: 2020-01-01, end: 3000}")).rejects.toThrow(
    "2:8: time.start: a number is needed here; a date",
  ));

test("the list of a .pvd series costs in proportion to its frames, and ends whole", () => {
  const writer = portableWriters.provides.find(({ name }) => name === "pvd");
  const grid = createGrid(line(8));
  const lists = [];
  const sink = writer.open({
    path: "a.pvd",
    grid,
    names: [],
    earlier: [],
    save: (path, [text]) => path === "a.pvd" && lists.push(text.match(/<DataSet/g).length),
  });
  for (let time = 0; time < 1000; time++) sink.write({ grid, time, title: "", fields: [] });
  sink.close();
  expect([lists[0], lists.at(-1)]).toEqual([1, 1000]);
  expect(lists.reduce((a, b) => a + b)).toBeLessThan((grid.cells + 2) * 1000);
});

test("a field may be called __proto__", async () => {
  const fields = JSON.parse('{"__proto__": {"initial": 1, "rate": "constructor"}, "constructor": {"initial": 2}}');
  const figures = await report({ grid: line(2), fields, time: { end: 1 } });
  expect(Object.entries(figures.fields).map(([name, { max }]) => [name, max])).toEqual([
    ["__proto__", expect.closeTo(3, 12)],
    ["constructor", 2],
  ]);
});

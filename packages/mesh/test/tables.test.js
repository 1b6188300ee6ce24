import { createGrid } from "fluxfold";
import { expect, test } from "vitest";
import { startOfLine, tabulate } from "../src/index.js";

const axis = (cells) => ({ range: [0, 1], cells });
const box = createGrid({ chart: "cartesian", axes: { x: axis(7), y: axis(5), z: axis(6) } });
const recipe = { label: "a table", location: {}, depends: [true, true, true, true] };

function entryOf(table, index) {
  if (typeof table === "number") return table;
  return table.values[index.reduce((at, i, slot) => at + i * table.layout.strides[slot], table.layout.origin)];
}

test.each([
  ["along no axis", () => 2, [false, false, false]],
  ["along the middle axis", (_, j) => j, [false, true, false]],
  ["along the outer two", (i, j) => i * j, [true, true, false]],
  ["in the last row only", (i) => Number(i === 6), [true, false, false]],
  ["in the very last cell only", (i, j, k) => Number(i + j + k === 15), [true, true, true]],
  ["between rows, and late along a line", (i, _, k) => i + Number(i === 5 && k === 3), [true, false, true]],
])("a table that varies %s is stored along just those axes, with every value", (_, value, varies) => {
  const [table] = tabulate(box, { ...recipe, groups: [1], compute: ({ index }) => [value(...index)] });
  expect([0, 1, 2].map((slot) => Boolean(table.layout?.strides[slot]))).toEqual(varies);
  for (let cell = 0; cell < box.cells; cell++) {
    const index = [Math.floor(cell / 30), Math.floor(cell / 6) % 5, cell % 6];
    expect(entryOf(table, index)).toBe(value(...index));
  }
});

test("round-off is judged against a value's group and its unit, and never against one that is not finite", () => {
  const noise = ({ index }) => 1e-17 * index[0];
  const tables = (more) => tabulate(box, { ...recipe, groups: [1], compute: (site) => [noise(site)], ...more });
  expect(tables({ unit: () => [1] })).toEqual([0]);
  expect(tables({ groups: [2], compute: (site) => [noise(site), 1] })).toEqual([0, 1]);
  for (const more of [{}, { unit: () => [Number.POSITIVE_INFINITY] }, { unit: () => [Number.NaN] }])
    expect(entryOf(tables(more)[0], [3, 0, 0])).toBe(3 * 1e-17);
});

test("panels that are alike are computed and stored once, and each has the values", () => {
  const sphere = createGrid({ chart: "cubed-sphere", cells: 4 });
  const panels = new Set();
  const compute = ({ panel, index }) => {
    panels.add(panel);
    return [4 * index[0] + index[1]];
  };
  const [table] = tabulate(sphere, { ...recipe, depends: [true, true, false], groups: [1], compute });
  expect([...panels]).toEqual([0]);
  const entries = sphere.storage.slabs.map(({ row }) => table.values[startOfLine(table.layout, row + 3, 0) + 2]);
  expect(entries).toEqual(Array(6).fill(14));
  expect(5 * table.values.length).toBeLessThan(sphere.storage.layout().length);
});

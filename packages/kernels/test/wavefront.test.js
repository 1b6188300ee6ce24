import { add, apply, mul } from "@fluxfold/symbolic";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Machine, plainBackend, Store, shift, stage, wasmBackend } from "../src/index.js";
import { unitsOf } from "../src/node/compiler.js";
import { tiled } from "../src/tiles.js";
import { runAsWavefront } from "../src/wavefront.js";

const ROWS = 30;
const MARGIN = 4;

test("a wavefront of any stride leaves what its tasks leave one after another", () => {
  const offset = fc.integer({ min: -3, max: 3 });
  const task = fc.record({
    rows: fc.oneof(fc.constant([0, ROWS]), fc.tuple(fc.nat(ROWS), fc.nat(ROWS))),
    arrays: fc.shuffledSubarray([0, 1, 2], { minLength: 2, maxLength: 2 }),
    reads: fc.tuple(offset, offset).map((ends) => ends.sort((a, b) => a - b)),
    writes: offset,
  });
  fc.assert(
    fc.property(fc.array(task, { maxLength: 12 }), fc.integer({ min: 1, max: 9 }), (list, stride) => {
      const after = (run) => {
        const data = [1, 2, 3].map((seed) => Array.from({ length: ROWS + 2 * MARGIN }, (_, i) => Math.sin(seed + i)));
        const tasks = list.map(({ rows, arrays: [source, target], reads, writes }, n) => ({
          rows,
          touches: [
            { array: source, reads },
            { array: target, writes: [writes, writes] },
          ],
          run(from, to) {
            for (let i = from + MARGIN; i < to + MARGIN; i++)
              data[target][i + writes] = Math.sin(n + data[source][i + reads[0]] + 2 * data[source][i + reads[1]]);
          },
        }));
        run(tasks);
        return data;
      };
      const inOrder = (tasks) => {
        for (const { rows, run } of tasks) run(...rows);
      };
      expect(after((tasks) => runAsWavefront(tasks, stride))).toEqual(after(inOrder));
    }),
    { numRuns: 500 },
  );
});

test("sweeps that are put off take turns, and each keeps its own arrays, numbers and sums", () => {
  const [rows, width] = [200, 1024];
  const layout = { strides: [width, 0, 1], origin: width, length: (rows + 3) * width };
  const calls = [];
  const counting = {
    name: "counting",
    compile(kernels, host) {
      const compiled = wasmBackend.compile(kernels, host);
      const counted =
        (entry) =>
        (from, to, ...rest) => {
          calls.push(from);
          entry(from, to, ...rest);
        };
      return { ...compiled, entries: compiled.entries.map(counted) };
    },
  };
  const resultsOf = (isDeferred) => {
    const machine = new Machine(counting);
    const start = Float64Array.from({ length: layout.length }, (_, i) => Math.sin(i * i));
    const arrays = [new Store(1, layout, start), new Store(1, layout)];
    const [input, output, weight] = [new Store(1, layout), new Store(1, layout), new Store()];
    const sums = new Store(1, { strides: [1, 0, 0], origin: 0, length: rows });
    const value = mul(weight.at(), add(input.at(0, [-1, 0, 0]), input.at(0, [1, 0, 0])));
    const box = [
      [0, rows],
      [0, 1],
      [0, width],
    ];
    const kernel = {
      region: { boxes: [box] },
      outputs: [
        { target: output.at(), value },
        { target: sums.at(), value, reduce: "sum" },
      ],
    };
    const found = [];
    const sweep = () => {
      for (let n = 0; n < 6; n++) {
        machine.bind(input, arrays[n % 2]);
        machine.bind(output, arrays[1 - (n % 2)]);
        machine.view(weight)[0] = 0.3 + 0.1 * n;
        machine.run(kernel);
        machine.afterwards(() => found.push(machine.view(sums).slice()));
      }
    };
    calls.length = 0;
    if (isDeferred) machine.deferring(sweep);
    else sweep();
    return Buffer.concat([...found, machine.view(arrays[0])].map((values) => Buffer.from(values.slice().buffer)));
  };
  const plain = resultsOf(false);
  expect(calls).toEqual([0, 0, 0, 0, 0, 0]);
  expect(resultsOf(true).equals(plain)).toBe(true);
  expect(calls.slice(0, 6)).toEqual([0, 0, 0, 0, 0, 0]);
  expect(calls.length).toBeGreaterThan(24);
});

test("tiles cover a region once, and give what the whole of it gives", () => {
  const layout = { strides: [34 * 320, 320, 1], origin: 35 * 320 + 8, length: 5 * 34 * 320 };
  const input = new Store(
    1,
    layout,
    new Float64Array(layout.length).map((_, i) => Math.sin(i * i)),
  );
  const output = new Store(1, layout);
  const staged = stage(Array.from({ length: 12 }, (_, n) => apply("max", input.at(), 0.1 * n - 0.5)));
  const value = staged.map((entry, n) => shift([n % 2, (n % 3) - 1, 1 - (n % 3)])(entry)).reduce(add, output.at());
  const box = [
    [0, 2],
    [0, 30],
    [0, 301],
  ];
  const kernel = { region: { boxes: [box] }, outputs: [{ target: output.at(), value }] };
  expect(tiled(kernel, true).region.boxes).toHaveLength(4);
  const machine = new Machine({ ...wasmBackend, fetchesAhead: true });
  machine.run(kernel);
  const whole = new Machine(plainBackend);
  whole.run(kernel);
  const expected = whole.view(output);
  expect(machine.view(output).filter((entry, i) => !(Math.abs(entry - expected[i]) < 1e-13))).toHaveLength(0);
  expect(expected.filter((entry) => entry !== 0)).toHaveLength(2 * 30 * 301);
});

test("long C is dealt out evenly to the cores, each function once, and short C is not", () => {
  const functions = [9, 1, 5, 4, 1].map((length, n) => `f${n}`.padEnd(10_000 * length));
  const units = unitsOf({ header: "header", functions }, 2);
  expect(units.map((unit) => unit.split(/\s+/).filter(Boolean).sort()).sort()).toEqual([
    ["f0", "f1", "header"],
    ["f2", "f3", "f4", "header"],
  ]);
  expect(unitsOf({ header: "header", functions: ["a", "b"] }, 8)).toHaveLength(1);
});

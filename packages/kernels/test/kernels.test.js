import { add, apply, FAMILIES, FUNCTIONS, mul } from "@fluxfold/symbolic";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Machine, plainBackend, Store, shift, stage, wasmBackend } from "../src/index.js";

const layout = { strides: [14 * 48, 48, 1], origin: 5 * 14 * 48 + 5 * 48 + 16, length: 14 * 14 * 48 };
const noise = (length, seed) => Float64Array.from({ length }, (_, i) => 0.5 + 0.4 * Math.sin(seed + i * i));

function outputsOf(backend, region, value) {
  const [result, sums] = [
    new Store(1, layout, noise(layout.length, 9)),
    new Store(2, { strides: [1, 0, 0], origin: 0, length: 8 }),
  ];
  const machine = new Machine(backend);
  machine.run({
    region,
    outputs: [
      { target: result.at(), value },
      { target: sums.at(0), value, reduce: "sum" },
      { target: sums.at(1), value, reduce: "max" },
    ],
  });
  return [...machine.view(result), ...machine.view(sums)];
}

function expectSame(region, value) {
  const [compiled, plain] = [wasmBackend, plainBackend].map((backend) => outputsOf(backend, region, value));
  expect(
    compiled.filter((entry, i) => !(Math.abs(entry - plain[i]) <= 1e-12 * Math.max(1, Math.abs(plain[i])))),
  ).toEqual([]);
}

const input = new Store(2, layout, noise(2 * layout.length, 1));
const byRow = new Store(1, { strides: [1, 0, 0], origin: 5, length: 14 }, noise(14, 2));

test("any nest of stages gives what the plain evaluator gives, and writes nothing outside its region", () => {
  const offset = fc.tuple(...[0, 1, 2].map(() => fc.integer({ min: -1, max: 1 })));
  const step = fc.record({
    op: fc.constantFrom("add", "sub", "mul", "min", "max", "less", "atan2"),
    offsets: fc.tuple(offset, offset),
    other: fc.nat(9),
  });
  const size = fc.tuple(
    fc.integer({ min: 1, max: 4 }),
    fc.integer({ min: 1, max: 4 }),
    fc.integer({ min: 1, max: 17 }),
  );
  fc.assert(
    fc.property(fc.array(step, { minLength: 1, maxLength: 4 }), size, (steps, [rows, lines, width]) => {
      const values = [input.at(0), byRow.at(), input.at(1)];
      for (const { op, offsets, other } of steps) {
        const [a, b] = [values.at(-1), values[other % values.length]].map((value, n) => shift(offsets[n])(value));
        values.push(
          ...stage([apply("select", a, b, 2), add(mul(byRow.at(), apply(op, a, add(b, 0.013))), apply("abs", b))]),
        );
      }
      // A second box of another size lies behind the first.
      expectSame(
        {
          boxes: [
            [
              [0, rows],
              [0, lines],
              [0, width],
            ],
            [
              [4, 5],
              [1, 3],
              [3, 8],
            ],
          ],
        },
        values.at(-1),
      );
    }),
    { numRuns: 120 },
  );
});

test.each(Object.keys(FUNCTIONS))("%s is right in both lanes", (name) => {
  const args = [name === "acosh" ? add(input.at(0), 1) : input.at(0), input.at(1)].slice(0, FUNCTIONS[name].length);
  if (name in FAMILIES) args.splice(0, 2, ...[3, 1.5].slice(0, FUNCTIONS[name].length - 1), mul(9, input.at(0)));
  expectSame(
    {
      boxes: [
        [
          [0, 1],
          [0, 1],
          [0, 5],
        ],
      ],
    },
    apply(name, ...args),
  );
});

test.each([2, 3, 7, -2, 0.5, 2.5, -1.5, 0.3])("the power %d is right", (exponent) => {
  expectSame(
    {
      boxes: [
        [
          [0, 1],
          [0, 1],
          [0, 8],
        ],
      ],
    },
    apply("pow", input.at(0), exponent),
  );
});

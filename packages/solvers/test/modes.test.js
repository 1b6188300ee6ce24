import { expect, test } from "vitest";
import { line, report, run, square } from "../../../tests/support/helpers.js";

const circle = (cells) => line(cells, { periodic: true });
const { PI } = Math;

/** The eigenvalues of the second difference, on so many cells of a unit length, for a wavenumber. */
const symbol = (k, cells) => (2 * cells * Math.sin(k / (2 * cells))) ** 2;

function expectModes(modes, wanted, digits) {
  expect(modes).toHaveLength(wanted.length);
  for (const [n, [growth, frequency = 0]] of wanted.entries()) {
    const size = Math.hypot(growth, frequency) || 1;
    expect(modes[n].growth / size).toBeCloseTo(growth / size, digits);
    expect(modes[n].frequency / size).toBeCloseTo(frequency / size, digits);
  }
}

test.each([
  ["a rate", { initial: 0, rate: "laplace(c)" }],
  ["a steady equation", { solve: "laplace(c) = 0" }],
  ["a steady equation of the other sign", { solve: "-laplace(c) = 0" }],
])("%s on an insulated square has a level mode, and repeated ones", async (_, equation) => {
  const { modes } = await report({
    grid: square(12),
    fields: { c: { ...equation, boundary: "no-flux" } },
    modes: { count: 6 },
  });
  const rate = (m, n) => [-symbol(m * PI, 12) - symbol(n * PI, 12)];
  expectModes(modes, [[0], rate(1, 0), rate(0, 1), rate(1, 1), rate(2, 0), rate(0, 2)], 6);
});

test("the modes keep their digits in SI units", async () => {
  const { modes } = await report({
    grid: line(20, { range: [0, 1e-6] }),
    fields: { T: { initial: 300, rate: "1e-4*laplace(T)", boundary: { value: 300 } } },
    modes: { count: 2 },
  });
  expectModes(modes, [[-1e8 * symbol(PI, 20)], [-1e8 * symbol(2 * PI, 20)]], 6);
});

test.each([
  ["two scalars", { u: { initial: 0, rate: "w", boundary: { value: 0 } }, w: { initial: 0, rate: "laplace(u)" } }],
  ["div and grad", { p: { initial: 0, rate: "-div(u)", boundary: { value: 0 } }, u: { initial: 0, rate: "-grad(p)" } }],
])("a drum that is written with %s lists each pair once", async (_, fields) => {
  const { modes } = await report({ grid: square(12), fields, modes: { count: 3 } });
  const pitch = (m, n) => [0, Math.sqrt(symbol(m * PI, 12) + symbol(n * PI, 12))];
  expectModes(modes, [pitch(1, 1), pitch(1, 2), pitch(2, 1)], 5);
});

test("a mode that drifts moves the right way", async () => {
  const simulation = await run({
    grid: circle(64),
    fields: { c: { initial: 0, rate: "laplace(c)/10 - transport(c, [1]) - c" } },
  });
  const modes = simulation.modes({ count: 2 });
  expectModes(modes, [[-1], [-1 - 0.4 * PI ** 2, 2 * PI]], 2);
  // With exp(i (w t - k x)), the phase falls along x.
  const { fields, imaginary } = modes[1];
  const phase = (x) => Math.atan2(imaginary.c.at({ x }), fields.c.at({ x }));
  expect(Math.sin(phase(0.5) - phase(0.25))).toBeCloseTo(-1, 2);
});

test("a nonlinear system is linearised about its last state: the Brusselator turns at 1 - b/2 +- i sqrt(...)", async () => {
  const b = 1.5;
  const { modes } = await report({
    grid: circle(4),
    fields: {
      u: { initial: 1.3, rate: `laplace(u) + 1 - ${b + 1}*u + u^2*v` },
      v: { initial: 1, rate: `laplace(v) + ${b}*u - u^2*v` },
    },
    time: { end: 80, stepper: "esdirk4", tolerance: 1e-8 },
    modes: { count: 1 },
  });
  expectModes(modes, [[b / 2 - 1, Math.sqrt(1 - (b / 2 - 1) ** 2)]], 5);
});

test.each(["transport(T, u)", "advect(T, u)", "dot(u, grad(T))"])(
  "a roll grows from rest at Rayleigh's rate, with %s",
  async (carried) => {
    const { modes } = await report({
      grid: square(16),
      fields: {
        u: { initial: 0, rate: "laplace(u) - grad(p) + [0, 2000*T]", boundary: "free-slip" },
        p: { solve: "div(u) = 0" },
        T: {
          initial: "1 - y",
          rate: `laplace(T) - ${carried}`,
          boundary: { x: "no-flux", "y-": { value: 1 }, "y+": { value: 0 } },
        },
      },
      modes: { count: 1, near: 10 },
    });
    expect(Math.abs(modes[0].growth / (Math.sqrt(1000) - 2 * PI ** 2) - 1)).toBeLessThan(0.025);
  },
);

test.each([
  ["div and grad", { p: { initial: 0, rate: "-1.2*343^2*div(u)" }, u: { initial: 0, rate: "-grad(p)/1.2" } }, "wall"],
  ["two scalars", { p: { initial: 0, rate: "q" }, q: { initial: 0, rate: "343^2*laplace(p)" } }, "no-flux"],
])(
  "a closed tube of air, written with %s, has its harmonics beside the modes that do not move",
  async (_, fields, boundary) => {
    const { modes } = await report({ grid: line(32), fields, boundary, modes: { count: 4 } });
    const moving = modes.filter(({ growth, frequency }) => Math.hypot(growth, frequency) > 0.01);
    expectModes(
      moving.slice(0, 2),
      [1, 2].map((n) => [0, 343 * Math.sqrt(symbol(n * PI, 32))]),
      6,
    );
  },
);

test("a lake has its seiche", async () => {
  const { modes } = await report({
    model: { name: "shallow-water", gravity: 10 },
    grid: line(64, { range: [0, 1000] }),
    fields: { depth: { initial: 10 }, velocity: { initial: 0 } },
    boundary: "wall",
    modes: { count: 2 },
  });
  expect(modes[1].frequency / ((10 * PI) / 1000)).toBeCloseTo(1, 3);
});

test("an unknown that is one number has one mode", async () => {
  const { modes } = await report({
    grid: line(16),
    fields: { c: { initial: 0, rate: "laplace(c)", boundary: { value: "b" } }, b: { initial: 1, rate: "-mean(b)" } },
    modes: { count: 2 },
  });
  expectModes(modes, [[-1], [-symbol(PI, 16)]], 6);
});

// The default Riemann solver keeps what is slow, and walls invent no slope.

import { expect, test } from "vitest";
import { line, orderOf, report, square } from "../../../tests/support/helpers.js";
import { block } from "../../../tests/support/meshes.js";

const AT_REST = {
  euler: (c, p = 0) => ({ density: { initial: 1 }, pressure: { initial: `${c}^2/1.4 + ${p}` } }),
  isothermal: (c, p = 0) => ({ density: { initial: `1 + (${p})/${c}^2` } }),
  "shallow-water": (c, p = 0) => ({ depth: { initial: `(${c}^2 + ${p})/9.81` } }),
};

const modelOf = (name, c, more) => ({ name, ...(name === "isothermal" && { "sound-speed": c }), ...more });

test.each(Object.keys(AT_REST))("in %s, eddies keep at a Mach number of 0.01 what hllc wipes out", async (name) => {
  const c = 100;
  const lossWith = async (riemann) => {
    const U = ["sin(2*pi*x)*cos(2*pi*y)", "-cos(2*pi*x)*sin(2*pi*y)"];
    const { fields } = await report({
      model: modelOf(name, c, { riemann }),
      grid: square(16, { periodic: true }),
      fields: { ...AT_REST[name](c, "(cos(4*pi*x) + cos(4*pi*y))/4"), velocity: { initial: U } },
      derived: { energy: { value: "2*dot(velocity, velocity)" } },
      time: { end: 0.25 },
    });
    return 1 - fields.energy.integral;
  };
  expect(await lossWith()).toBeLessThan(0.1);
  expect(await lossWith("hllc")).toBeGreaterThan(0.5);
});

test.each(Object.keys(AT_REST))("in %s, a weak front does not ring", async (name) => {
  const { fields } = await report({
    model: modelOf(name, 1),
    grid: line(100),
    fields: { ...AT_REST[name](1), velocity: { initial: ["0.01*(1 - 2*(x > 0.5))"] } },
    derived: { backflow: { value: "(x - 0.5)/abs(x - 0.5)*velocity.x" } },
    boundary: "outflow",
    time: { end: 0.3 },
  });
  expect(fields.backflow.max).toBeLessThan(0.01 * 0.01);
});

test.each([
  ["euler", { density: "where(b, 7.376, 1.4)", pressure: "where(b, 41.83, 1)" }, 4.861],
  ["isothermal", { density: "where(b, 36, 1)" }, 35 / 6],
])("in %s, noise does not break a shock of Mach 6 into stripes", async (name, scalars, speed) => {
  const entries = Object.entries(scalars).map(([key, value]) => [key, { initial: `${value} + 0.01*sin(1000*x*y)` }]);
  const { fields } = await report({
    model: { name },
    grid: {
      chart: "cartesian",
      axes: { x: { range: [0, 200], cells: 200 }, y: { range: [0, 8], cells: 8, periodic: true } },
    },
    given: { b: "x < 10" },
    fields: { ...Object.fromEntries(entries), velocity: { initial: [`${speed}*b`, 0] } },
    derived: { across: { value: "abs(velocity.y)" } },
    boundary: "outflow",
    time: { end: 28 },
  });
  expect(fields.across.max).toBeLessThan(0.02);
});

test("a coast does not level the sea beside a current in geostrophic balance", async () => {
  const source = {
    model: { name: "shallow-water", coriolis: 1e-4 },
    grid: {
      chart: "cartesian",
      axes: { x: { range: [0, 1e5], cells: 2, periodic: true }, y: { range: [0, 1e5], cells: 16 } },
    },
    fields: { depth: { exact: "10 - 1e-4*5e4*exp(y/5e4)/9.81/5" }, velocity: { exact: ["exp(y/5e4)/5", 0] } },
    boundary: "wall",
    time: { end: 2e4 },
  };
  expect(await orderOf(source, "depth", "linf")).toBeGreaterThan(1.7);
});

test("a lake on a slope stays at rest between open ends, when a ripple has left it", async () => {
  const { fields } = await report({
    model: { name: "shallow-water", bed: "x/50" },
    grid: { chart: "cartesian", axes: { x: { range: [0, 200], cells: 20 } } },
    fields: { depth: { initial: "7 - x/50 + 1e-6*exp(-(x/20 - 5)^2)" }, velocity: { initial: 0 } },
    boundary: "outflow",
    time: { end: 1000 },
  });
  expect(fields.velocity.max).toBeLessThan(1e-4);
});

test("a viscosity may follow the state on a mesh of several blocks", async () => {
  const { fields } = await report({
    model: { name: "isothermal", viscosity: "0.01*density" },
    grid: { chart: { nodes: [0, 1].map((k) => block([4, 4], (s, t) => [s + k, t + k * s * 0.5])) } },
    fields: { density: { exact: 2 }, velocity: { exact: { cartesian: [0.3, 0.1] } } },
    boundary: "exact",
    time: { steps: 3 },
  });
  expect(fields.velocity.error.linf).toBeLessThan(1e-13);
});

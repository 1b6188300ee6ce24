import fc from "fast-check";
import { createGrid, rate, scalarField, simulate, transport, vector, vectorField } from "fluxfold";
import {
  assertConforms,
  checkReconstruction,
  fields,
  grids,
  solenoidalFlows,
  warpedCharts,
} from "fluxfold/conformance";
import { describe, expect, test } from "vitest";
import {
  expectClose,
  line,
  orderOf,
  report,
  ring,
  run,
  square,
  warped,
  worstResidual,
} from "../../../tests/support/helpers.js";

const LIMITERS = ["upwind", "minmod", "van-leer", "mc", "koren"];
const periodicGrids = (dimension) =>
  warpedCharts(dimension).chain((chart) =>
    grids(chart, { axes: Object.fromEntries(chart.coordinates.map((name) => [name, { periodic: true }])) }),
  );
const carry = (field, flow, options) =>
  simulate({ equations: [rate(field, transport(field, flow).negated())], time: { steps: 5 }, ...options });

describe("on random warped charts, of any size and handedness", () => {
  test.each([1, 2, 3])("every Cartesian total of rough data is kept, in %i dimensions", (dimension) => {
    const schemes = fc.constantFrom(...LIMITERS, "centered", "weno5");
    const keeps = (options, data, flow, rank, reconstruction) => {
      const grid = createGrid(options);
      const field = data.on(grid, rank);
      const after = carry(field, flow.on(grid), { scheme: { reconstruction } }).get(field);
      expectClose(after.integral(), field.integral(), 1e-13 * field.norm(1));
      expect(after.components[0]).not.toEqual(field.components[0]);
    };
    fc.assert(fc.property(periodicGrids(dimension), fields(), solenoidalFlows(), fc.nat(2), schemes, keeps), {
      numRuns: dimension === 3 ? 4 : 12,
    });
  });

  test("bounds also hold between skewed walls and outlets", () => {
    const holds = (options, data, flow, boundary) => {
      const grid = createGrid(options);
      const { min, max } = carry(data.on(grid, 0, { boundary }), flow.on(grid)).report().fields.f;
      expect(Math.max(-min, max - 1)).toBeLessThan(1e-12);
    };
    fc.assert(
      fc.property(
        warpedCharts(2).chain(grids),
        fields(),
        solenoidalFlows(),
        fc.constantFrom("no-flux", "outflow", { value: 1 }),
        holds,
      ),
      { numRuns: 10 },
    );
  });

  test("a uniform vector stays uniform, and a limited scalar within its bounds", () => {
    const holds = (options, data, flow, reconstruction) => {
      const grid = createGrid(options);
      const uniform = vectorField(grid, { cartesian: [1, -2] }, { exact: { cartesian: [1, -2] } });
      expect(carry(uniform, flow.on(grid)).report().fields.v.error.linf).toBeLessThan(1e-12);
      const { min, max } = carry(data.on(grid, 0), flow.on(grid), { scheme: { reconstruction } }).report().fields.f;
      expect(Math.max(-min, max - 1)).toBeLessThan(1e-12);
    };
    fc.assert(fc.property(periodicGrids(2), fields(), solenoidalFlows(), fc.constantFrom(...LIMITERS), holds), {
      numRuns: 10,
    });
  });
});

test.each([...LIMITERS, "centered", "weno5"])("%s conforms", (name) =>
  assertConforms(checkReconstruction(name, { effort: 0.5 })),
);

test.each([
  ["upwind", 0.85],
  ["minmod", 1.7],
  ["van-leer", 1.8],
  ["mc", 1.8],
  ["koren", 2.2],
  ["centered", 1.95],
  ["weno5", 4.7],
  ["lax-wendroff", 1.95],
])("%s converges at order %d or better", async (reconstruction, order) => {
  const time = reconstruction === "weno5" ? { end: 0.25, stepper: "rk4", dt: 5e-4 } : { end: 1 };
  const wave = {
    grid: line(96, { periodic: true }),
    fields: { c: { rate: "-transport(c, [-1])", exact: "sin(2*pi*(x + t))" } },
    scheme: { reconstruction },
    time,
  };
  expect(await orderOf(wave, "c", "l1")).toBeGreaterThan(order);
});

test("results do not depend on units, coordinate scaling or handedness", async () => {
  const result = async (size, amount, turn) => {
    const grid = {
      chart: { coordinates: ["p", "s"], embedding: [`${size}*p*cos(s*${turn})`, `${size}*p*sin(s*${turn})`] },
      axes: { p: { range: [0, 1], cells: 8 }, s: { range: [0, `2*pi/abs(${turn})`], cells: 15 } },
    };
    const c = {
      initial: `${amount}*where(x > ${0.2 * size}, 1 + x/${size}, 0)`,
      rate: `-transport(c, [${size}*x/hypot(x, y), -sign(${turn})*${size}*y/hypot(x, y)])`,
    };
    return (
      await run({ grid, fields: { c }, boundary: "outflow", scheme: { reconstruction: "weno5" }, time: { end: 0.3 } })
    )
      .get("c")
      .components[0].map((value) => value / amount);
  };
  const reference = await result(1, 1, 1);
  expectClose(await result(1e-6, 1e-20, -1), reference, 1e-11);
  expectClose(await result(6e6, 1e20, 1000), reference, 1e-11);
});

describe("flows that change with time", () => {
  test("one that starts from rest does not get a step that is too large", async () => {
    const c = { initial: "where(abs(x - 0.5) < 0.2, 1, 0)", rate: "-transport(c, [400*sin(pi*t)^9])" };
    const { fields } = await report({ grid: line(40, { periodic: true }), fields: { c }, time: { end: 1 } });
    expect(Math.max(-fields.c.min, fields.c.max - 1)).toBeLessThan(1e-12);
  });

  test("one whose shape changes is integrated over the faces, and stays solenoidal", async () => {
    const result = await report({
      grid: warped(9, true),
      given: { v: "curl(sin(2*pi*(x - t))*cos(2*pi*(y + t^2)))" },
      fields: { c: { rate: "-transport(c, v)", exact: 1 } },
      time: { end: 0.1 },
    });
    expect(result.fields.c.error.linf).toBeLessThan(1e-12);
  });

  test("a positive factor, or one that changes sign, still upwinds", async () => {
    const c = { rate: "cos(3*t)*transport(c, [1])", exact: "sin(2*pi*(x + sin(3*t)/3))" };
    expect(
      await orderOf({ grid: line(64, { periodic: true }), fields: { c }, time: { end: 1 } }, "c", "l1"),
    ).toBeGreaterThan(1.8);
  });
});

describe("axes and poles", () => {
  const blob = { v: { cartesian: [1, 0] }, blob: "exp(-((x + 0.2 - t)^2 + y^2)/0.1)" };

  test("an odd number of cells round the axis converges like an even one", async () => {
    const error = async (r, phi) =>
      (
        await report({
          grid: ring(r, phi, 0),
          given: blob,
          fields: { q: { rate: "-transport(q, v)", exact: { cartesian: ["blob", "-blob"] } } },
          boundary: "exact",
          time: { end: 0.4 },
        })
      ).fields.q.error.l2;
    expect(Math.log2((await error(16, 25)) / (await error(32, 51)))).toBeGreaterThan(1.7);
  });

  test("a half disc has no far side, and still keeps its bounds", async () => {
    const grid = { chart: "polar", axes: { r: { range: [0, 1], cells: 12 }, phi: { range: [0, "pi"], cells: 12 } } };
    const { fields } = await report({
      grid,
      given: blob,
      fields: { c: { initial: "where(x < -0.05, 1, 0)", rate: "-transport(c, v)" } },
      boundary: "outflow",
      time: { end: 0.2 },
    });
    expect(Math.max(-fields.c.min, fields.c.max - 1)).toBeLessThan(1e-12);
  });

  test("swirl along a symmetric axis turns a vector", async () => {
    const grid = { chart: "polar", axes: { r: { range: [0, 1], cells: 32 }, phi: "symmetric" } };
    const { fields, ledger } = await report({
      grid,
      fields: { q: { rate: "-transport(q, [0, r])", exact: ["r*cos(t)", "-r*sin(t)"] } },
      boundary: "outflow",
      time: { end: 30 },
    });
    expect(fields.q.error.linf).toBeLessThan(1e-2);
    expect(ledger).toEqual({});
  });
});

describe("the ledger", () => {
  test("inflow and source equal their closed forms", async () => {
    const c = {
      initial: 0,
      rate: "-transport(c, [2, 0]) + 3*t*where(x < 0.5, 1, 0)",
      boundary: { "x-": { value: 5 }, "x+": "no-flux", y: "outflow" },
    };
    const { ledger } = await report({ grid: square(10), fields: { c }, time: { end: 0.2 } });
    expectClose([ledger.c.inflow, ledger.c.source, ledger.c.final], [2, 0.03, 2.03]);
  });

  test("it lists only the totals that exist", async () => {
    const names = async (grid, initial) =>
      Object.keys(
        (
          await report({
            grid,
            fields: { q: { initial, rate: "laplace(q)" } },
            boundary: "outflow",
            time: { steps: 1 },
          })
        ).ledger,
      );
    const pipe = (phi) => ({
      chart: "cylindrical",
      axes: { r: { range: [1, 2], cells: 3 }, phi, z: { range: [0, 1], cells: 3 } },
    });
    expect(await names(pipe({ cells: 4 }), [1, 1, 1])).toEqual(["q.x", "q.y", "q.z"]);
    expect(await names(pipe({ range: [0, 1], cells: 4, periodic: true }), [1, 1, 1])).toEqual(["q.z"]);
    expect(await names(pipe("symmetric"), "metric")).toEqual(["q.z.z", "q.trace"]);
    expect(await names({ chart: "sphere", cells: 4 }, [1, 1])).toEqual([]);
  });

  test("totals do not drift over 20,000 steps", async () => {
    const q = { initial: { cartesian: ["2 + x", "1 + y^2"] }, rate: "-transport(q, [0, r])" };
    expect(
      worstResidual(
        await report({
          grid: ring(2, 24),
          fields: { q },
          boundary: "no-flux",
          time: { steps: 20000, stepper: "ssp-rk3" },
        }),
      ),
    ).toBeLessThan(1e-13);
  });
});

test("the library and a case file give the same bits", async () => {
  const grid = createGrid(ring(6, 12));
  const c = scalarField(grid, "x*y", { boundary: "outflow" });
  const fromCase = await run({
    grid: ring(6, 12),
    fields: { c: { initial: "x*y", rate: "-transport(c, [1, r])" } },
    boundary: "outflow",
    time: { steps: 5 },
  });
  expect(carry(c, vector(grid, [1, "r"])).get(c).components).toEqual(fromCase.get("c").components);
});

import { createGrid, createModel, createRuntime, defineModel, definePlugin, scalarField, simulate } from "fluxfold";
import { assertConforms, checkModel } from "fluxfold/conformance";
import { describe, expect, test } from "vitest";
import acoustics from "../../../examples/models/acoustics.js";
import burgers from "../../../examples/models/burgers.js";
import {
  ball,
  expectClose,
  line,
  orderOf,
  report,
  ring,
  run,
  warped,
  worstResidual,
} from "../../../tests/support/helpers.js";

const gas = (grid, [density, velocity, pressure], more = {}, key = "initial") => ({
  grid,
  boundary: "wall",
  ...more,
  model: { name: "euler", gamma: "5/3", ...more.model },
  fields: { density: { [key]: density }, velocity: { [key]: velocity }, pressure: { [key]: pressure }, ...more.fields },
});

test.each([
  ["euler", "polar"],
  ["euler", "cubed-sphere"],
  ["shallow-water", "torus"],
  [acoustics, "elliptic"],
])("model %# conforms on %s", (model, chart) => {
  assertConforms(checkModel(model, { chart, effort: 0.4 }));
});

describe("a user's law", () => {
  test("Burgers' shock moves at the mean of its two states", () => {
    assertConforms(checkModel(burgers, { settings: { direction: { cartesian: [1, 2] } }, effort: 0.4 }));
    const u = scalarField(createGrid(line(200)), "where(x < 0.2, 2, 0)", { boundary: "outflow" });
    const front = simulate({ model: createModel(burgers, { u }, { direction: [1] }), time: { end: 0.5 } }).get("u");
    expectClose([front.at([0.68]), front.at([0.72])], [2, 0], 0.01);
  });

  test("sound converges in a ball, by name in a case", async () => {
    const runtime = createRuntime([definePlugin({ name: "sound", provides: [acoustics] })]);
    const source = {
      model: { name: "acoustics" },
      grid: ball(32),
      given: { phase: "sin(3*r)/r" },
      fields: { p: { exact: "3*phase*cos(3*t)" }, v: { exact: "-grad(phase)*sin(3*t)" } },
      boundary: "exact",
      time: { end: 0.7 },
    };
    const error = async (refine) =>
      (await runtime.loadCase(JSON.stringify(source), { refine })).createSimulation().run().report().fields.p.error.l1;
    expect(Math.log2((await error(1)) / (await error(2)))).toBeGreaterThan(1.7);
  });

  test("the kit catches an inconsistent solver, and a flux of the wrong rank is refused", () => {
    const biased = defineModel({
      ...acoustics,
      riemann: { biased: (left) => ({ p: left.flux.p.times(1.01), v: left.flux.v }) },
    });
    expect(checkModel(biased, { only: "equal states" }).passed).toBe(false);
    expect(
      checkModel(defineModel({ ...acoustics, flux: ({ p }) => ({ p, v: p }) }), { only: "totals" }).results[0].reason,
    ).toMatch("the flux of p in the model acoustics is wrong");
  });
});

describe("the Euler equations", () => {
  test("Sedov's shock is within two cells of its place", async () => {
    const result = await run(
      gas(ball(200), [1, 0, "where(r < 0.015, (2/3)/(4*pi/3*0.015^3), 1e-7)"], { time: { end: 0.3 } }),
    );
    const [density] = result.get("density").components;
    expect(Math.abs((density.indexOf(Math.max(...density)) + 0.5) / 200 - 1.1517 * 0.09 ** 0.2)).toBeLessThan(2 / 200);
    expect(worstResidual(result.report())).toBeLessThan(1e-13);
  });

  test.each([
    ["hllc", "mc", false],
    ["hll", "weno5", false],
    ["rusanov", "centered", false],
    ["hllc", "mc", true],
    ["rusanov", "centered", true],
  ])("two strong rarefactions stay positive with %s and %s; entropy: %s", async (riemann, reconstruction, dual) => {
    const result = await report(
      gas(line(200), [1, ["where(x < 0.5, -20, 20)"], 0.4], {
        model: { riemann, "dual-energy": dual },
        scheme: { reconstruction },
        boundary: "outflow",
        time: { end: 0.015 },
      }),
    );
    expect(Math.min(result.fields.density.min, result.fields.pressure.min)).toBeGreaterThan(0);
    expect(result.fields.density.min).toBeLessThan(1e-2);
    if (!dual) expect(result.fallbacks).toBeGreaterThan(0);
    expect(worstResidual(result)).toBeLessThan(1e-13);
  });

  test.each([
    [
      "cylindrical",
      {
        r: { range: [1.2, 2.8], cells: 32 },
        phi: { range: [-0.45, 0.45], cells: 36 },
        z: { range: [-0.8, 0.8], cells: 32 },
      },
    ],
    [
      "spherical",
      {
        r: { range: [1.2, 2.8], cells: 32 },
        theta: { range: ["pi/2 - 0.45", "pi/2 + 0.45"], cells: 36 },
        phi: { range: [-0.45, 0.45], cells: 36 },
      },
    ],
  ])("an off-centre blast stays round on a %s grid", async (chart, axes) => {
    const density = (
      await run(
        gas({ chart, axes }, [1, 0, "0.1 + 10*exp(-((x - 2)^2 + y^2 + z^2)/0.04)"], {
          boundary: "outflow",
          time: { end: 0.17 },
        }),
      )
    ).get("density");
    const radii = [
      [1, 0, 0],
      [-1, 0, 0],
      [0, 1, 0],
      [0, 0, -1],
      [0.6, 0.8, 0],
      [-0.6, 0, 0.8],
    ].map((ray) => {
      const samples = Array.from({ length: 40 }, (_, i) => 0.3 + 0.01 * i).map((s) => [
        s,
        Math.max(density.at({ cartesian: ray.map((d, i) => s * d + 2 * Number(i === 0)) }) - 1, 0),
      ]);
      return (
        samples.reduce((sum, [s, excess]) => sum + s * excess, 0) / samples.reduce((sum, [, excess]) => sum + excess, 0)
      );
    });
    expect(Math.max(...radii) / Math.min(...radii)).toBeLessThan(1.03);
  });

  test("a smooth vortex converges at second order on a warped grid", async () => {
    const given = { X: "(x - 0.45 - t/2)/0.1", Y: "(y - 0.5)/0.1", f: "0.5*exp((1 - X^2 - Y^2)/2)", T: "1 - f^2/5" };
    expect(
      await orderOf(
        gas(
          warped(40, true),
          ["T^1.5", { cartesian: ["0.5 - Y*f", "X*f"] }, "T^2.5"],
          { given, time: { end: 0.2 } },
          "exact",
        ),
        "density",
        "l1",
      ),
    ).toBeGreaterThan(1.85);
  });

  test("gravity accelerates the gas, and the ledger counts it as a source", async () => {
    const result = await report(
      gas(line(8, { periodic: true }), [2, ["-3*t"], 1], { model: { gravity: [-3] }, time: { end: 0.5 } }, "exact"),
    );
    expect(result.fields.pressure.error.linf).toBeLessThan(1e-4);
    expect(result.ledger["momentum.x"].source).toBeCloseTo(-3, 12);
  });

  test("passive scalars, vectors and tensors go with the mass", async () => {
    const fields = {
      dye: { initial: "where(x > 0, 1, 0)" },
      q: { exact: { cartesian: [1, 2] } },
      T: { initial: "outer([x, 1], [1, y])" },
    };
    const result = await report(
      gas(ring(8, 24), ["1 + x/3", [0, 0.5], "1 + y/2"], {
        model: { passive: ["dye", "q", "T"] },
        fields,
        time: { end: 0.05 },
        boundary: "no-flux",
      }),
    );
    expect(Object.keys(result.ledger)).toEqual(expect.arrayContaining(["dye", "q.x", "T.y.x"]));
    expect(worstResidual(result)).toBeLessThan(1e-13);
    expect(Math.abs(result.ledger.dye.inflow)).toBeLessThan(1e-15);
    expect(Math.max(-result.fields.dye.min, result.fields.dye.max - 1)).toBeLessThan(1e-3);
    expect(result.fields.q.error.linf).toBeLessThan(1e-12);
  });

  test.each([
    ["a whole disc", ring(8, 16, 0), [0.1, "r"]],
    [
      "a twisted ring",
      {
        chart: { coordinates: ["p", "phi"], embedding: ["p*cos(phi + p)", "p*sin(phi + p)"] },
        axes: { p: { range: [1, 2], cells: 6 }, phi: { cells: 16 } },
      },
      [0.1, "p"],
    ],
    [
      "an axisymmetric shell",
      { chart: "spherical", axes: { r: { range: [1, 2], cells: 6 }, theta: { cells: 8 }, phi: "symmetric" } },
      [0.1, 0, "r*sin(theta)"],
    ],
    ["a sphere", { chart: "sphere", cells: 10 }, [0, "sin(theta)"]],
  ])("angular momentum is kept on %s, and gas at rest stays so", async (_, grid, velocity) => {
    const more = { model: { conserve: "angular-momentum" }, time: { end: 0.3 } };
    const { initial, final, scale } = (await report(gas(grid, [1, velocity, "1 + (x^2 + y^2)/5"], more))).ledger[
      "angular-momentum"
    ];
    expect(Math.abs(final - initial) / scale).toBeLessThan(1e-13);
    expect((await report(gas(grid, [1, 0, 1], more))).fields.velocity.max).toBeLessThan(1e-12);
  });

  test.each([
    [gas(line(4), ["x - 0.5", 0, 1]), "density must be positive, but its initial value is not at x = 0.125"],
    [gas(line(4), [1, 0, 1], { model: { gamma: 1 } }), "gamma must be greater than 1"],
    [gas(warped(4), [1, 0, 1], { model: { conserve: "angular-momentum" } }), "axis of symmetry"],
    [gas(line(4), [1, 0, 1], { model: { gama: 2 } }), 'did you mean "gamma"'],
    [
      gas(line(50), [1, 0, "where(x < 0.5, 1000, 0.01)"], { time: { end: 1, dt: 0.01 } }),
      /stopped being positive in step 1, at t = 0\.01, at x = 0\.\d+/,
    ],
  ])("bad input %# is refused with its cause", (source, words) => expect(run(source)).rejects.toThrow(words));
});

describe("shallow water", () => {
  test.each([
    ["a skewed basin", warped(9), "wall"],
    ["a disc", ring(6, 9, 0), "exact"],
    ["the cubed sphere", { chart: "cubed-sphere", cells: 6 }, undefined],
  ])("a lake at rest stays at rest in %s", async (_, grid, boundary) => {
    const given = { bed: "0.3*sin(3*x)*cos(2*y) + where(x > 0.43, 0.4, 0)" };
    const { fields } = await report({
      model: { name: "shallow-water", bed: "bed", coriolis: 1 },
      grid,
      given,
      fields: { depth: { exact: "1 - bed" }, velocity: { exact: 0 } },
      boundary,
      time: { end: 1 },
    });
    expect(Math.max(fields.velocity.max, fields.depth.error.linf)).toBeLessThan(1e-12);
  });

  test("a steady flow over a bump converges", async () => {
    const given = { h: "1 + 0.2*sin(2*pi*x)", b: "2 - h - 1/(2*9.81*h^2)" };
    const source = {
      model: { name: "shallow-water", bed: "b" },
      grid: line(48, { periodic: true }),
      given,
      fields: { depth: { exact: "h" }, velocity: { exact: ["1/h"] } },
      time: { end: 0.5 },
    };
    expect(await orderOf(source, "depth", "l1")).toBeGreaterThan(1.8);
  });

  test("the Coriolis force turns a current to the right, whatever the chart's handedness", async () => {
    for (const embedding of [
      ["a", "b"],
      ["b", "a"],
    ]) {
      const grid = { ...warped(3, true), chart: { coordinates: ["a", "b"], embedding } };
      const { fields } = await report({
        model: { name: "shallow-water", coriolis: 2 },
        grid,
        fields: { depth: { exact: 1 }, velocity: { exact: { cartesian: ["cos(2*t)", "-sin(2*t)"] } } },
        time: { end: 1 },
      });
      expect(fields.velocity.error.linf).toBeLessThan(1e-5);
    }
  });
});

test("water keeps its mass across a period, where a skewed side gives the limiter copies of the fields", async () => {
  const chart = { coordinates: ["p", "phi"], embedding: ["p*cos(phi + p)", "p*sin(phi + p)"] };
  const result = await report({
    grid: { chart, axes: { p: { range: [1, 2], cells: 4 }, phi: { cells: 12 } } },
    model: { name: "shallow-water" },
    fields: { depth: { initial: "2 + sin(x + 1)" }, velocity: { initial: 0 } },
    boundary: "wall",
    time: { steps: 3 },
  });
  expect(result.ledger.mass.residual).toBeLessThan(1e-14);
});

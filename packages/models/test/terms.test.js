import {
  abs,
  createGrid,
  createModel,
  defineModel,
  div,
  dot,
  grad,
  rate,
  scalar,
  scalarField,
  simulate,
  transport,
  vector,
} from "fluxfold";
import { checkModel } from "fluxfold/conformance";
import { expect, test } from "vitest";
import { expectClose, line, report, warped } from "../../../tests/support/helpers.js";

const drift = defineModel({
  name: "drift",
  parameters: { wind: { rank: 1, default: 0 }, k: { default: 0.1 } },
  conserved: { u: 0 },
  flux: ({ u, wind, k }) => ({ u: wind.times(u).minus(grad(u).times(k.times(u.power(2).plus(1)))) }),
  speed: ({ wind }, normal) => abs(dot(wind, normal)),
  source: ({ u }) => ({ u: u.minus(u.power(3)) }),
});

test.each([
  ["closed sides", warped(10), "no-flux"],
  ["given sides", warped(10), { value: 0.5 }],
  ["the cubed sphere", { chart: "cubed-sphere", cells: 6 }, undefined],
])("a law as a model is the same law as formulas, with %s", (_, options, boundary) => {
  const grid = createGrid(options);
  const isFlat = grid.chart.isEuclidean;
  const wind = vector(grid, isFlat && boundary !== "no-flux" ? { cartesian: [1, -0.5] } : 0);
  const u = scalarField(grid, "sin(3*x)*cos(2*y)", { name: "u", boundary });
  const time = { steps: 10, dt: 1e-3 };
  const formula = div(grad(u).times(u.power(2).plus(1).times(0.1)))
    .minus(transport(u, wind))
    .plus(u.minus(u.power(3)));
  const asFormulas = simulate({ equations: [rate(u, formula)], scheme: { reconstruction: "mc" }, time }).get(u);
  const asModel = simulate({ model: createModel(drift, { u }, { wind }), time }).get("u");
  expectClose(asModel.components[0], asFormulas.components[0], 1e-13);
});

test("a parameter follows the field that it names, under a derivative too", () => {
  const grid = createGrid(line(64, { periodic: true }));
  const cars = defineModel({
    name: "cars",
    parameters: { road: { rank: 1 } },
    conserved: { u: 0 },
    flux: ({ u, road }) => ({ u: road.times(u) }),
    speed: ({ road }, normal) => abs(dot(road, normal)),
  });
  const u = scalarField(grid, "1 + 1e-4*sin(2*pi*x)", { name: "u" });
  const run = simulate({ model: createModel(cars, { u }, { road: grad(u).negated() }), time: { end: 0.02 } });
  expect((run.get("u").range()[1] - 1) / 1e-4).toBeCloseTo(Math.exp(-0.08 * Math.PI ** 2), 2);
});

test("a Riemann solver that takes a derivative is refused", () => {
  const grid = createGrid(line(8, { periodic: true }));
  const own = (left, _, normal) => ({ u: dot(grad(left.values.u), normal) });
  const model = createModel({ ...drift, riemann: { own } }, { u: scalarField(grid, scalar(grid, "x")) });
  expect(() => simulate({ model, time: { steps: 1 } })).toThrow("only the values at one point");
});

const gas = { density: { initial: 1 }, velocity: { initial: [1] }, pressure: { initial: 1 } };

test("a passive field may have a parameter's name, and diffuse through its rate", async () => {
  const { fields } = await report({
    grid: line(64, { periodic: true }),
    model: { name: "euler", passive: ["viscosity"], rates: { viscosity: "0.01*div(density*grad(viscosity))" } },
    fields: { ...gas, viscosity: { exact: "sin(2*pi*(x - t))*exp(-0.04*pi^2*t)" } },
    time: { end: 0.3 },
  });
  expect(fields.viscosity.error.l2).toBeLessThan(3e-3);
});

test.each([
  [{ viscosity: "x - 0.5" }, "model.viscosity: viscosity must be at least 0"],
  [{ conductivity: -1 }, "model.conductivity: conductivity must be at least 0"],
  [{ rates: { pressure: 1 } }, 'model.rates.pressure: unknown conserved variable of euler "pressure"'],
  [{ rates: { momentum: 1 } }, "model.rates.momentum: a vector is needed"],
  [{ rates: 1 }, "model.rates: rates is a map"],
  [{ "dual-energy": "maybe" }, "model.dual-energy"],
])("the setting %j is refused", async (model, message) => {
  const source = {
    grid: line(8),
    model: { name: "euler", ...model },
    fields: gas,
    boundary: "wall",
    time: { steps: 1 },
  };
  await expect(report(source)).rejects.toThrow(message);
});

test("the kit finds a solver that drops a term, and a pressure that does not hold its layers", () => {
  const lazy = { ...drift, riemann: { half: (left) => ({ u: left.flux.u.times(0.5) }) } };
  const settings = { wind: { cartesian: [3, 1] } };
  expect(checkModel(drift, { settings, only: "converge" }).passed).toBe(true);
  expect(checkModel(lazy, { settings, only: "converge" }).passed).toBe(false);
  const gasWith = (factor) => ({
    name: "gas",
    parameters: { g: { rank: 1, default: 0 } },
    conserved: { rho: 0, m: 1 },
    flux: ({ rho, m, metric }) => ({ rho: m, m: metric.times(rho) }),
    speed: () => 2,
    carrier: "rho",
    momentum: "m",
    atmosphere: { parameter: "g", pressure: ({ rho }) => rho.times(factor), layered: ["rho"] },
  });
  expect(checkModel(gasWith(1), { only: "atmosphere" }).passed).toBe(true);
  expect(checkModel(gasWith(2), { only: "atmosphere" }).passed).toBe(false);
});

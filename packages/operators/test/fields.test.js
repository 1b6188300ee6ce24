import {
  converge,
  createGrid,
  createSimulation,
  derive,
  evaluate,
  laplace,
  rate,
  scalar,
  scalarField,
  simulate,
  tensorField,
  vectorField,
} from "fluxfold";
import { describe, expect, test } from "vitest";
import { ball, expectClose, line, ring, square } from "../../../tests/support/helpers.js";

test("arithmetic, integrals, means and norms", () => {
  const grid = createGrid(line(4));
  const c = scalarField(grid, [1, -2, 3, 4]);
  expect([...evaluate(c.times(c).minus(scalar(grid, "8*x")).over(2)).components[0]]).toEqual([0, 0.5, 2, 4.5]);
  expect([c.integral(), c.mean(), c.norm(1), c.norm(), c.norm(Infinity), c.range()]).toEqual([
    1.5,
    1.5,
    2.5,
    expect.closeTo(Math.sqrt(7.5), 14),
    4,
    [-2, 4],
  ]);
});

test("a total is Cartesian, covers symmetric axes, and is refused in curved space", () => {
  expectClose(vectorField(createGrid(ring(3, 8)), { cartesian: [1, 2] }).integral(), [2 * Math.PI, 4 * Math.PI]);
  expectClose(
    tensorField(createGrid(ball(3)), [
      [3, 0, 0],
      [0, 0, 0],
      [0, 0, 0],
    ]).mean(),
    [1, 0, 0, 0, 1, 0, 0, 0, 1],
  );
  expect(() => vectorField(createGrid({ chart: "sphere", cells: 4 }), [1, 0]).integral()).toThrow("has no total");
});

test("values between the cells converge, by coordinates or by position", () => {
  const v = vectorField(createGrid(ring(40, 160)), { cartesian: ["x*y", "x"] });
  expectClose(v.at({ cartesian: [1, -0.001] }, "cartesian"), [-0.001, 1], 1e-3);
  expectClose(v.at({ r: 1.5, phi: Math.PI / 2 }), [0, 0], 1e-3);
  expect(() => v.at([2, 0])).toThrow("r = 2 is outside");
  expect(() => v.at({ cartesian: [0.1, 0] })).toThrow("not on the grid");
  expectClose(
    scalarField(createGrid({ chart: "cubed-sphere", cells: 24 }), "x + y*z").at({ cartesian: [0, -0.6, -0.8] }),
    0.48,
    2e-3,
  );
  expectClose(scalarField(createGrid(ball(20)), "r").at({ cartesian: [0.3, 0, -0.4] }), 0.5);
});

test("a slice fixes some coordinates", () => {
  const { axes, values } = scalarField(createGrid(square(2)), "x + 10*y").slice({ x: 0.4 });
  expect([...axes.y]).toEqual([0.25, 0.75]);
  expectClose(values, [2.9, 7.9]);
});

test("random values follow their seed, and are spread evenly", () => {
  const draw = (seed) => scalarField(createGrid(line(20000)), { random: { seed, range: [-1, 1] } });
  expect(draw(1).components).toEqual(draw(1).components);
  const [other] = draw(2).components;
  expect(Math.abs(draw(1).components[0].reduce((sum, value, i) => sum + value * other[i], 0) / 20000)).toBeLessThan(
    0.01,
  );
  expectClose([draw(1).mean(), draw(1).norm() ** 2], [0, 1 / 3], 0.015);
});

test("a field that breaks a symmetry is refused", () => {
  const grid = createGrid(ball(4));
  expect(() => scalarField(grid, "z")).toThrow("changes along theta");
  expect(() => vectorField(grid, { phi: "r" })).toThrow("singles out a direction");
  expect(() => vectorField(grid, { random: { seed: 1 } })).toThrow("singles out a direction");
  expect(scalarField(grid, "x^2 + y^2 + z^2").components[0][0]).toBeCloseTo(1 / 64, 15);
});

describe("runs", () => {
  const decay = (cells = 2, options = {}) => {
    const c = scalarField(createGrid(line(cells)), "cos(pi*x)", { boundary: "no-flux", ...options });
    return { c, equations: [rate(c, laplace(c))], time: { end: 0.1 } };
  };

  test("observers are called at their times exactly, and may stop a run that can then go on", () => {
    const { c, ...problem } = decay();
    const [regular, chosen] = [[], []];
    const observers = [
      { every: 0.025, observe: (run) => regular.push(run.time) },
      { times: [0.0123, 0.06], observe: (run) => chosen.push(run.time) === 2 && "stop" },
    ];
    const run = simulate({ ...problem, observers });
    expect([run.time, run.finished]).toEqual([0.06, false]);
    run.run(observers);
    expect([regular, chosen]).toEqual([
      [0, 0.025, 0.05, 0.025 * 3, 0.1],
      [0.0123, 0.06],
    ]);
    expect(run.get(c.times(2)).components[0][0]).toBeCloseTo(2 * Math.SQRT1_2 * Math.exp(-0.8), 7);
  });

  test("derived values are reported", () => {
    const { c, ...problem } = decay();
    expect(
      createSimulation({ ...problem, report: [derive(c.power(2), { name: "energy" })] }).report().fields.energy
        .integral,
    ).toBeCloseTo(0.5, 14);
  });

  test.each([
    ["exact", { exact: "exp(-pi^2*t)*cos(pi*x)" }],
    ["finer", {}],
  ])("convergence is measured against the %s solution", async (against, options) => {
    const { c } = await converge((refine) => {
      const { equations, time } = decay(12 * refine, options);
      return createSimulation({ equations, time });
    });
    expect(c.against).toBe(against);
    expect(c.levels[1].order.l2).toBeCloseTo(2, 1);
  });
});

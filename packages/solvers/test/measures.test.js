import { describe, expect, test } from "vitest";
import { line, report, ring, run, square, warped, worstResidual } from "../../../tests/support/helpers.js";

const derive = (formulas) => Object.fromEntries(Object.entries(formulas).map(([name, value]) => [name, { value }]));

async function measures(source, formulas, options) {
  const simulation = await run({ ...source, derived: derive(formulas) }, options);
  const values = simulation.measures();
  simulation.dispose();
  return values;
}

const named = (grid, sides) => ({
  ...grid,
  sides: Object.fromEntries(Object.entries(sides).map(([name, side]) => [name, { side }])),
});

describe("an integral over a side", () => {
  test("gives the drag of Stokes flow on a sphere, 6 pi, at second order", async () => {
    const error = async (cells) => {
      const grid = {
        chart: "spherical",
        axes: { r: { range: [1, 2], cells }, theta: { cells: 2 * cells }, phi: "symmetric" },
      };
      const exact = { r: "cos(theta)*(1 - 1.5/r + 0.5/r^3)", theta: "-sin(theta)*(1 - 0.75/r - 0.25/r^3)" };
      const fields = {
        u: { solve: "grad(p) = laplace(u)", exact, boundary: "exact" },
        p: { solve: "div(u) = 0" },
      };
      const traction = "dot(grad(u) + transpose(grad(u)) - p*metric, normal)";
      const { drag } = await measures(
        { grid: named(grid, { ball: "r-" }), fields },
        { drag: `-integral(dot(${traction}, grad(z)), ball)` },
      );
      return Math.abs(drag / (6 * Math.PI) - 1);
    };
    const [coarse, fine] = [await error(16), await error(32)];
    expect(fine).toBeLessThan(3e-3);
    expect(Math.log2(coarse / fine)).toBeGreaterThan(1.7);
  });

  test("is the flux that the scheme has used, so that the sides of a steady solve balance its source", async () => {
    const [a, b] = warped(8).chart.coordinates;
    const sides = { west: `${a}-`, east: `${a}+`, south: `${b}-`, north: `${b}+` };
    const { fields, ledger } = await report({
      grid: named(warped(8), sides),
      given: { v: { cartesian: [1, 0.5] } },
      fields: { c: { solve: "div((1 + x^2)*grad(c)) - div(c*v) + 3 = 0", boundary: { value: "x*y" } } },
      derived: derive(
        Object.fromEntries(
          Object.keys(sides).map((side) => [`in_${side}`, `integral(dot((1 + x^2)*grad(c) - c*v, normal), ${side})`]),
        ),
      ),
    });
    for (const side of Object.keys(sides)) expect(fields[`in_${side}`].max).toBeCloseTo(ledger.c.sides[side], 11);
    expect(ledger.c.inflow).toBeCloseTo(-ledger.c.source, 7);
  });

  test("may feed another side: what leaves a pipe comes back, and the total stays", async () => {
    const result = await report({
      grid: named(line(32), { outlet: "x+" }),
      fields: {
        c: {
          initial: "1.5 + sin(2*pi*x)",
          rate: "-transport(c, [1])",
          boundary: { "x-": { inflow: "integral(c*normal.x, outlet)" }, outlet: "outflow" },
        },
      },
      time: { end: 1 },
    });
    expect(result.ledger.c.final).toBeCloseTo(1.5, 12);
    expect(result.ledger.c.sides["x-"]).toBeCloseTo(1.5, 2);
    expect(worstResidual(result)).toBeLessThan(1e-13);
  });
});

test("the ledger lists the inflow side by side", async () => {
  const { ledger } = await report({
    grid: ring(6, 12),
    fields: { c: { initial: 0, rate: "laplace(c)", boundary: { "r-": { inflow: 2 }, "r+": { inflow: "-t" } } } },
    time: { end: 0.5 },
  });
  const outer = ring(6, 12).axes.r.range[1];
  expect(ledger.c.sides["r-"]).toBeCloseTo(Math.PI, 10);
  expect(ledger.c.sides["r+"]).toBeCloseTo(-(2 * Math.PI * outer) / 8, 10);
  expect(ledger.c.sides["r-"] + ledger.c.sides["r+"]).toBeCloseTo(ledger.c.inflow, 12);
});

test("a mean along a coordinate depends on the others, and has a gradient", async () => {
  const { fields } = await report({
    grid: ring(32, 16),
    fields: { c: { initial: "r^2*(1 + cos(phi))", boundary: { value: "r^2*(1 + cos(phi))" } } },
    derived: {
      zonal: { value: "mean(c, phi)", exact: "r^2" },
      slope: { value: "grad(mean(c, phi)).r", exact: "2*r" },
    },
  });
  expect(fields.zonal.error.linf).toBeLessThan(1e-3);
  expect(fields.slope.error.l2).toBeLessThan(1e-2);
});

test("probes and line cuts go by position, across the seams of the cubed sphere", async () => {
  const simulation = await run({
    grid: { chart: "cubed-sphere", cells: 48 },
    fields: { c: { initial: "x + 2*y*z" } },
    derived: derive({ corner: "at(c, [3^-0.5, 3^-0.5, 3^-0.5])", top: "maximum(z)", bottom: "minimum(z)" }),
  });
  const { corner, top, bottom } = simulation.measures();
  expect(corner).toBeCloseTo(1 / Math.sqrt(3) + 2 / 3, 2);
  expect([top, bottom].map((value) => Number(value.toFixed(2)))).toEqual([1, -1]);
  const { positions, distances, values } = simulation.get("c").line([1, 0, 0], [0, 0.6, 0.8], { count: 9 });
  for (const [n, [x, y, z]] of positions.entries()) expect(values[n]).toBeCloseTo(x + 2 * y * z, 2);
  expect(distances.at(-1)).toBeCloseTo(Math.PI / 2, 1);
});

describe("time.until", () => {
  const decay = (time) => ({ grid: line(4), fields: { c: { initial: 1, rate: "-c" } }, time });

  test.each(["ssp-rk3", "adaptive", "esdirk4", "imex"])(
    "ends a run under %s where the test first holds",
    async (stepper) => {
      const { time, fields } = await report(decay({ end: 5, stepper, until: "mean(c) < 0.25" }));
      expect(fields.c.max).toBeCloseTo(0.25, 9);
      expect(time).toBeCloseTo(Math.log(4), 2);
    },
  );

  test("warns if the end comes first", async () => {
    const { time, warnings } = await report(decay({ end: 1, until: "mean(c) < 0.25" }));
    expect(time).toBe(1);
    expect(warnings).toEqual([expect.stringContaining("until")]);
  });
});

describe("an unknown that is one number", () => {
  test("is the heating that gives a rod the mean 1, which is 12", async () => {
    const { fields } = await report({
      grid: line(64),
      fields: { T: { solve: "laplace(T) + Q = 0", boundary: { value: 0 } }, Q: { solve: "mean(T) = 1" } },
    });
    expect(fields.Q.min).toBeCloseTo(fields.Q.max, 9);
    expect(fields.Q.max).toBeCloseTo(12, 1);
  });

  test("is a stirred tank, which loses what a slab takes up", async () => {
    const { fields, ledger } = await report({
      grid: named(line(16), { face: "x+" }),
      fields: {
        c: { initial: 0, rate: "laplace(c)", boundary: { "x-": "no-flux", face: { value: "tank" } } },
        tank: { initial: 1, rate: "-integral(dot(grad(c), normal), face)/3" },
      },
      time: { end: 5, stepper: "esdirk4" },
    });
    expect(3 * fields.tank.max + ledger.c.final).toBeCloseTo(3, 9);
    expect(fields.tank.max).toBeCloseTo(3 / 4, 5);
  });
});

test("the curvatures of a torus meet Gauss's theorem, and Gauss and Bonnet's", async () => {
  const { gap, total, bending } = await measures(
    {
      grid: {
        chart: { coordinates: ["a", "b"], embedding: ["(2 + cos(a))*cos(b)", "(2 + cos(a))*sin(b)", "sin(a)"] },
        axes: { a: { range: [0, "2*pi"], periodic: true }, b: { range: [0, "2*pi"], periodic: true } },
        cells: 48,
      },
    },
    {
      gap: "maximum(norm(ricci - det(shape_operator)*metric))",
      total: "integral(trace(ricci))",
      bending: "integral(trace(shape_operator)^2/4)",
    },
  );
  expect(gap).toBeLessThan(1e-12);
  expect(Math.abs(total)).toBeLessThan(0.05);
  // Willmore's energy of a torus is pi^2 R^2/(r sqrt(R^2 - r^2)).
  expect(bending / ((4 * Math.PI ** 2) / Math.sqrt(3))).toBeCloseTo(1, 2);
});

test.each([
  [{ derived: derive({ m: "integral(c, lid)" }) }, /derived\.m.*lid/],
  [{ derived: derive({ m: "at(c, 2, 0.5)" }) }, /derived\.m.*outside/],
  [{ derived: derive({ m: "mean(normal.x)" }) }, /derived\.m.*normal/],
  [{ derived: derive({ m: "surface_normal.x" }) }, /derived\.m.*surface/],
  [{ time: { end: 1, until: "c > 1" } }, /time\.until.*one number/],
  [{ time: { end: 1, until: "mean(c)" } }, /time\.until.*a test/],
  [{ modes: { count: 0 } }, /modes\.count/],
])("%j is refused with its place", async (more, words) => {
  const source = { grid: square(4), fields: { c: { initial: "x", rate: "-c" } }, time: { end: 1 }, ...more };
  await expect(report(source)).rejects.toThrow(words);
});

test("the mean over an outlet is of second order", async () => {
  const source = {
    grid: named(line(32), { outlet: "x+" }),
    fields: { c: { solve: "transport(c, [1]) = -c", boundary: { "x-": { value: 1 }, outlet: "outflow" } } },
  };
  expect((await measures(source, { left: "mean(c, outlet)" })).left).toBeCloseTo(Math.exp(-1), 3);
});

test("a component of a probe is taken at its point, and a position on a sphere is no panel", async () => {
  const swirl = { chart: "polar", axes: { r: { range: [0, 1], cells: 8 }, phi: "symmetric" } };
  const source = { grid: swirl, fields: { u: { initial: { phi: "r" } } } };
  expect((await measures(source, { speed: "at(u, 0.5).phi" })).speed).toBeCloseTo(0.5, 12);
  await expect(measures(source, { speed: "norm(at(u, 0.5))" })).rejects.toThrow("probe one of its components");
  const globe = { grid: { chart: "cubed-sphere", cells: 24 }, fields: { c: { initial: "z" } } };
  expect((await measures(globe, { north: "at(c, 0, 0, 1)" })).north).toBeCloseTo(1, 2);
});

test("a force across the axis of a symmetric grid is refused", async () => {
  const grid = named({ chart: "polar", axes: { r: { range: [1, 2], cells: 4 }, phi: "symmetric" } }, { rim: "r+" });
  await expect(
    measures({ grid, fields: { p: { initial: 1 } } }, { push: "integral(p*normal.x, rim)" }),
  ).rejects.toThrow("symmetric");
});

test("conditions that need each other's measures are refused", async () => {
  const boundary = { left: { value: "1 + mean(c, right)/2" }, right: { derivative: "-mean(c, left)/2" } };
  const grid = named(line(8), { left: "x-", right: "x+" });
  await expect(report({ grid, fields: { c: { solve: "laplace(c) = 0", boundary } } })).rejects.toThrow(
    "needs that condition",
  );
});

test("a mean along a coordinate has a slope in the pointwise form too", async () => {
  const { fields } = await report({
    grid: square(32, { periodic: true }),
    scheme: { form: "pointwise" },
    fields: { c: { initial: "sin(2*pi*y) + cos(2*pi*x)" } },
    derived: { slope: { value: "grad(mean(c, x)).y", exact: "2*pi*cos(2*pi*y)" } },
  });
  expect(fields.slope.error.l2).toBeLessThan(1e-2);
});

test.each([15, 20])(
  "a thrown ball is caught at the height %i, though one step spans its whole flight",
  async (height) => {
    const { time } = await report({
      grid: line(2),
      fields: { h: { initial: 0, rate: "w" }, w: { initial: 20, rate: "-9.81" } },
      time: { end: 1000, until: `mean(h) > ${height}` },
    });
    expect(time).toBeCloseTo((20 - Math.sqrt(400 - 2 * 9.81 * height)) / 9.81, 6);
  },
);

test("the ledger of a flow lists no sides for its momentum, which would lack the pressure's force", async () => {
  const { ledger } = await report({
    grid: square(8),
    fields: {
      u: { solve: "grad(p) = laplace(u)", boundary: { x: { value: 0 }, y: { value: ["y", 0] } } },
      p: { solve: "div(u) = 0" },
      T: { solve: "laplace(T) = transport(T, u)", boundary: { value: "x" } },
    },
  });
  expect(Object.keys(ledger)).toEqual(["u.x", "u.y", "T"]);
  expect(Object.values(ledger).map(({ sides }) => sides !== undefined)).toEqual([false, false, true]);
});

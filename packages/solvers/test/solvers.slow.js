import { createGrid, div, evaluate, grad, laplace, linearOperator, loadCase, scalarField, vectorField } from "fluxfold";
import { describe, expect, test } from "vitest";
import {
  ball,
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

const poisson = (grid, U, operator = "laplace(u)", more = {}) => ({
  grid,
  boundary: "exact",
  ...more,
  given: { U, f: operator.replace(/\bu\b/g, "U"), ...more.given },
  fields: { u: { solve: `${operator} = f`, exact: "U" } },
});

describe("steady problems", () => {
  test.each([
    ["Poisson on a whole disc with an odd count", poisson(ring(11, 21, 0), "sin(x + 1)*exp(y/2)")],
    ["an indefinite Helmholtz problem", poisson(square(40), "sin(x + 1)*exp(y)", "laplace(u) + 130*u")],
    [
      "a tensor coefficient",
      poisson(warped(13), "sin(x + y^2)", "div(dot(K, grad(u)))", {
        given: {
          K: {
            cartesian: [
              [3, 1],
              [1, "1 + x^2"],
            ],
          },
        },
      }),
    ],
    [
      "elasticity",
      poisson(
        ring(8, 32),
        { cartesian: ["sin(x)*y", "cos(x + y)"] },
        "div(grad(u) + transpose(grad(u)) + 2*div(u)*metric)",
      ),
    ],
    [
      "a tensor on the cubed sphere",
      poisson(
        { chart: "cubed-sphere", cells: 7 },
        {
          cartesian: [
            ["x", "y", 1],
            [0, "z", "x*y"],
            [1, 0, "y"],
          ],
        },
        "laplace(u) - 3*u",
      ),
    ],
    [
      "a whole ball",
      poisson(
        { chart: "spherical", axes: { r: { range: [0, 1], cells: 6 }, theta: { cells: 8 }, phi: { cells: 12 } } },
        "exp(x)*sin(z + y)",
      ),
    ],
    [
      "convection",
      poisson(square(20), "sin(2*x)*y^2", "0.05*laplace(u) - transport(u, [1, 0.5])", {
        scheme: { reconstruction: "centered" },
      }),
    ],
    ["a periodic line", poisson(line(31, { periodic: true }), "sin(2*pi*x)")],
    [
      "a vector that is free up to a constant",
      poisson(warped(16, true), { cartesian: ["sin(2*pi*x)", "sin(2*pi*(x + y))"] }),
    ],
  ])("%s converges at second order", async (_, source) => {
    expect(await orderOf(source, "u")).toBeGreaterThan(1.75);
  });

  test("iterations hardly grow with the grid", async () => {
    for (const source of [
      poisson(ring(24, 25, 0), "exp(x)*y^2"),
      poisson({ chart: "cubed-sphere", cells: 12 }, "x*z"),
    ]) {
      const [coarse, fine] = [await report(source, { refine: 2 }), await report(source, { refine: 8 })];
      expect(fine.solves.iterations).toBeLessThanOrEqual(1.5 * coarse.solves.iterations);
    }
  });

  const axis = (cells) => ({ range: [0, 1], cells });
  const crowded = { coordinates: ["a", "b"], embedding: ["sinh(5*a)/74", "sinh(6*b)/200"] };
  test.each([
    ["a disc with an odd count round it", ring(25, 101, 0), "exp(x)*y^2"],
    ["a globe", { chart: "sphere", axes: { theta: { cells: 32 }, phi: { cells: 64 } } }, "x*z"],
    ["a cylinder", { chart: "cylindrical", axes: { r: axis(12), phi: { cells: 24 }, z: axis(12) } }, "x*y + z^3"],
    ["a corner of thin layers", { chart: crowded, axes: { a: axis(48), b: axis(48) } }, "exp(x)*y^2"],
  ])("on %s, where no direction conducts best everywhere, few iterations give second order", async (_, grid, exact) => {
    const source = { ...poisson(grid, exact), solver: { method: "multigrid" } };
    const [coarse, fine] = [await report(source), await report(source, { refine: 3 })];
    expect(Math.max(coarse.solves.iterations, fine.solves.iterations)).toBeLessThanOrEqual(18);
    expect(coarse.fields.u.error.l2 / fine.fields.u.error.l2).toBeGreaterThan(3 ** 1.8);
  });

  test("a free level gives the solution with zero mean, and only a mismatch of truncation size is taken off", async () => {
    const neumann = (source) =>
      run({ grid: square(30), fields: { u: { solve: `laplace(u) = ${source}` } }, boundary: "no-flux" });
    expect(Math.abs((await neumann("exp(x) - exp(1) + 1")).get("u").mean())).toBeLessThan(1e-13);
    expect((await neumann("where(x < 0.31, 0.69, -0.31)")).get("u").norm()).toBeGreaterThan(0.01);
    await expect(neumann("cos(pi*x) + 0.02")).rejects.toThrow(/no solution.*imbalance of 0\.02/);
  });

  test("fields that need each other are solved together, and a rank is found from the conditions", async () => {
    const fields = {
      u: { solve: "laplace(u) = w", exact: "sin(pi*x)" },
      w: { solve: "laplace(w) = u + (pi^4 - 1)*sin(pi*x)" },
      q: { solve: "laplace(q) = 0", boundary: { value: [3] } },
    };
    const result = await report({ grid: line(64), fields, boundary: { value: 0 } });
    expect(result.fields.u.error.l2).toBeLessThan(1e-3);
    expect(result.fields.q.min).toBeCloseTo(3, 11);
  });

  test("a solved field follows the stepped ones, and the time", async () => {
    const fields = {
      c: { rate: "-pi^2*p", exact: "exp(-t - t^2/2)*sin(pi*x)" },
      p: { solve: "laplace(p)/(1 + t) = -c" },
    };
    expect(await orderOf({ grid: line(16), fields, boundary: { value: 0 }, time: { end: 1 } }, "c")).toBeGreaterThan(
      1.9,
    );
  });

  test.each([
    ["div(u*grad(u)) = 1", "Newton's method did not converge for u"],
    ["x = 1", "does not hold u"],
    ["laplace(u)", "left = right"],
  ])("%s is refused", (solve, words) =>
    expect(run({ grid: line(4), fields: { u: { solve } }, boundary: { value: 0 } })).rejects.toThrow(words),
  );

  test("a weak coupling beside a strong one is kept", async () => {
    const sheet = (thickness) => ({
      grid: { chart: "cartesian", axes: { x: { range: [0, 1], cells: 32 }, y: { range: [0, thickness], cells: 16 } } },
      fields: { u: { solve: "laplace(u) = -4096*sin(pi/64)^2*sin(pi*x)", exact: "sin(pi*x)" } },
      boundary: { x: { value: 0 }, y: "no-flux" },
    });
    for (const thickness of [1e-4, 1e-6, 1e-8])
      expect((await report(sheet(thickness))).fields.u.error.linf).toBeLessThan(1e-8);
    const absorbing = { u: { solve: "laplace(u) - 1e-10*u = -1e-10", exact: 1, boundary: "no-flux" } };
    expect((await report({ grid: line(64), fields: absorbing })).fields.u.error.linf).toBeLessThan(1e-8);
  });

  test("data that nearly cancel are not taken for a matrix that is nearly singular", async () => {
    const fields = {
      rho: { initial: "1 + 1e-12*cos(pi*x)" },
      u: { solve: "laplace(u) + 1 = rho", exact: "-1e-12*cos(pi*x)/pi^2" },
    };
    expect((await report({ grid: square(24), fields, boundary: "no-flux" })).fields.u.error.l2).toBeLessThan(3e-3);
    const uniform = { grid: square(24), fields: { u: { solve: "laplace(u) = 1" } }, boundary: "no-flux" };
    await expect(run(uniform)).rejects.toThrow("imbalance of 1 ");
  });

  test("a singular matrix is an error, never a result", async () => {
    await expect(
      run({ grid: square(6), fields: { u: { solve: "laplace(u) + 288*sin(pi/12)^2*u = 1" } }, boundary: { value: 0 } }),
    ).rejects.toThrow("singular");
  });
});

test.each([
  ["a skewed grid", warped(5), 2],
  ["a disc", ring(4, 7, 0), 2],
  ["the cubed sphere", { chart: "cubed-sphere", cells: 4 }, 2],
  ["sixth order", warped(12), 6],
])("on %s, matrix and offset give what the kernels give", (_, options, order) => {
  const v = vectorField(
    createGrid({ ...options, order }),
    { random: { seed: 5 } },
    { boundary: { robin: { coefficient: 2, value: [1, "x"] } } },
  );
  for (const term of [laplace(v), grad(div(v))]) {
    const { matrix, offset } = linearOperator(term, v);
    const [values, wanted] = [v, evaluate(term)].map((field) => field.components.flatMap((part) => [...part]));
    const found = offset.map((sum, i) =>
      matrix.values
        .subarray(matrix.starts[i], matrix.starts[i + 1])
        .reduce((total, entry, n) => total + entry * values[matrix.columns[matrix.starts[i] + n]], sum),
    );
    expectClose(found, wanted, 1e-12 * Math.max(...wanted));
  }
});

test("the Laplacian on a line is the three-point matrix", () => {
  const c = scalarField(createGrid(line(3)), 0, { boundary: { "x-": { value: 1 }, "x+": "no-flux" } });
  const { matrix, offset } = linearOperator(laplace(c).over(9), c);
  expectClose([...matrix.values].sort(), [-1, -2, -3, 1, 1, 1, 1]);
  expectClose(offset, [2, 0, 0]);
});

describe("steppers", () => {
  // The cosine is an eigenvector of the discrete Laplacian, so all the error is the stepper's.
  const constants = { L: "64*sin(pi/8)^2" };
  const forced = { c: { rate: "laplace(c)/L + cos(pi*x)*(cos(t) + sin(t))", exact: "(sin(t) + exp(-t))*cos(pi*x)" } };
  const reacting = {
    c: { rate: "laplace(c)/L + c - c^2 + (exp(t)*cos(pi*x))^2 + exp(t)*cos(pi*x)", exact: "exp(t)*cos(pi*x)" },
  };
  const wave = { c: { rate: "w", exact: "cos(t)*cos(pi*x)" }, w: { rate: "laplace(c)/L", initial: 0 } };

  test.each([
    ["euler", 1, forced],
    ["ssp-rk2", 2, forced],
    ["ssp-rk3", 3, forced],
    ["rk4", 4, forced],
    ["backward-euler", 1, forced],
    ["crank-nicolson", 2, forced],
    ["crank-nicolson", 2, wave],
    ["imex", 2, reacting],
    ["leapfrog", 2, wave],
  ])("%s is of order %i", async (stepper, order, fields) => {
    const error = async (steps) =>
      (await report({ constants, grid: line(4), fields, boundary: "no-flux", time: { end: 0.5, steps, stepper } }))
        .fields.c.error.l2;
    expect(Math.log2((await error(20)) / (await error(40)))).toBeCloseTo(order, 0.7);
  });

  test("the adaptive pair meets its tolerance, with the work of a fifth-order method", async () => {
    const at = (tolerance) =>
      report({
        constants,
        grid: line(4),
        fields: wave,
        boundary: "no-flux",
        time: { end: 20, stepper: "adaptive", tolerance },
      });
    const [loose, tight] = [await at(1e-6), await at(1e-11)];
    expect(loose.fields.c.error.l2).toBeLessThan(1e-4);
    expect(
      Math.log(loose.fields.c.error.l2 / tight.fields.c.error.l2) / Math.log(tight.steps / loose.steps),
    ).toBeCloseTo(5, 0);
  });

  test("leapfrog's energy stays bounded over 10,000 steps", async () => {
    const source = {
      grid: ball(24),
      fields: { u: { initial: "exp(-8*r^2)*(1 - r^2)", rate: "w" }, w: { initial: 0, rate: "laplace(u)" } },
      derived: { energy: { value: "w^2 - u*laplace(u)" } },
      boundary: { value: 0 },
      time: { steps: 10000, stepper: "leapfrog" },
    };
    const energies = [];
    (await loadCase(JSON.stringify(source)))
      .createSimulation()
      .run([{ everySteps: 97, observe: (state) => energies.push(state.get("energy").integral()) }]);
    expect(energies).toHaveLength(104);
    expect(Math.max(...energies.map((energy) => Math.abs(energy / energies[0] - 1)))).toBeLessThan(0.02);
  });

  test.each(["backward-euler", "crank-nicolson", "imex", "rk4", "adaptive"])(
    "%s keeps the ledger at round-off, however loosely it solves",
    async (stepper) => {
      const c = { initial: "exp(-9*(x - 1)^2)", rate: "div((1 + t)*grad(c)) - c + x" };
      const time =
        stepper === "rk4" || stepper === "adaptive" ? { end: 0.01, stepper } : { end: 0.1, dt: 0.03, stepper };
      const result = await report({
        grid: ring(16, 32),
        fields: { c },
        boundary: { value: "t*y^2" },
        solver: { tolerance: 1e-3 },
        time,
      });
      expect(worstResidual(result)).toBeLessThan(1e-13);
      expect(result.time).toBe(time.end);
    },
  );

  test.each([
    ["backward-euler", 1e9, 1e-12],
    ["imex", 1e9, 1e-12],
    ["backward-euler", 1e3, 1e-3],
  ])("%s with dt = %d and the tolerance %d settles on the steady state", async (stepper, dt, tolerance) => {
    for (const [exact, boundary] of [
      ["1 + x*y", "exact"],
      [1.25, "no-flux"],
    ]) {
      const c = { initial: "0.75 + x", rate: "laplace(c)", exact, boundary };
      const result = await report({
        grid: square(32),
        fields: { c },
        solver: { tolerance },
        time: { steps: 12, dt, stepper },
      });
      expect(result.fields.c.error.linf).toBeLessThan(Math.max(1e-9, tolerance));
      expect(worstResidual(result)).toBeLessThan(1e-13);
    }
  });

  test("the adaptive pair follows fields that start from zero", async () => {
    const fields = { u: { rate: "7*t^6", exact: "t^7" }, v: { rate: "t > 0.5", exact: "max(t - 0.5, 0)" } };
    const result = await report({ grid: line(2), fields, time: { end: 1, stepper: "adaptive" } });
    for (const name of ["u", "v"]) expect(result.fields[name].error.linf).toBeLessThan(1e-6);
  });

  test("imex takes Cahn-Hilliard in steps far beyond the explicit limit", async () => {
    const source = (time) => ({
      grid: { chart: "cartesian", axes: { x: { range: [0, 12], cells: 32 }, y: { range: [0, 12], cells: 32 } } },
      derived: { mu: { value: "c^3 - c - laplace(c)" } },
      fields: { c: { initial: "0.5*cos(pi*x/6)*cos(pi*y/12)", rate: "laplace(mu)" } },
      boundary: "no-flux",
      time,
    });
    const [explicit, implicit] = [
      await run(source({ end: 2 })),
      await run(source({ end: 2, dt: 0.05, stepper: "imex" })),
    ];
    expect(explicit.steps).toBeGreaterThan(50 * implicit.steps);
    expectClose(implicit.get("c").components[0], explicit.get("c").components[0], 1e-3);
    expect(worstResidual(implicit.report())).toBeLessThan(1e-13);
  });

  test.each([
    ["leapfrog", { c: wave.c, w: { initial: 0, rate: "laplace(c) - 0.1*w" } }, "in the term 0.1*w"],
    ["euler", wave, "no euler step is stable for laplace(c)"],
  ])("%s refuses an equation that it does not fit", (stepper, fields, words) =>
    expect(run({ constants, grid: line(4), fields, boundary: "no-flux", time: { end: 1, stepper } })).rejects.toThrow(
      words,
    ),
  );

  test("a run that stops being finite says which field, when, where, and which step is stable", async () => {
    const source = {
      grid: line(100),
      fields: { c: { initial: "x", rate: "laplace(c)" } },
      boundary: "no-flux",
      time: { end: 1, dt: 0.001, stepper: "euler" },
    };
    await expect(run(source)).rejects.toThrow(
      /c stopped being finite in step \d+, at t = 0\.\d+, at x = .*up to dt = 4\.25e-5 is stable/,
    );
    await expect(run({ grid: line(2), fields: { c: { initial: 1, rate: "c^2" } }, time: { end: 2 } })).rejects.toThrow(
      /at t = 1.* blow/,
    );
  });
});

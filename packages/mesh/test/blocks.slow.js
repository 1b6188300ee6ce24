import { createGrid, curl, evaluate, scalarField, vector, vectorField } from "fluxfold";
import { describe, expect, test } from "vitest";
import { expectClose, report, run, worstResidual } from "../../../tests/support/helpers.js";
import { block, cGrid, cube, disc, globe, moved, sectors, step } from "../../../tests/support/meshes.js";

const on = (nodes, more) => ({ chart: { nodes }, ...more });

async function orderOn(mesh, sizes, source, norm) {
  const errors = [];
  for (const n of sizes) errors.push((await report({ ...source, grid: on(mesh(n)) })).fields.u.error[norm]);
  return Math.log2(errors[0] / errors[1]);
}

const solved = (exact, operator = "laplace(u)") => ({
  given: { U: exact },
  fields: { u: { solve: `${operator} = ${operator.replace(/\bu\b/g, "U")}`, exact: "U" } },
  boundary: "exact",
});

describe("blocks of any size, orientation and handedness", () => {
  test("a disc of five has only its rim as a boundary", () => {
    const grid = createGrid(on(disc(3)));
    const free = grid.sides.filter(({ kind }) => kind === "boundary").map(({ name }) => name);
    expect(free).toEqual(["i-", "i+", "j-", "j+"]);
    expect(grid.panels.map(({ shape }) => shape.join())).toEqual(["6,6", "3,6", "6,3", "3,6", "6,3"]);
    expect(grid.volumes.reduce((a, b) => a + b)).toBeCloseTo(12 * Math.sin(Math.PI / 12), 13);
  });

  test("a Poisson problem has second order across kinks", async () => {
    const source = { fields: { u: { solve: "laplace(u) = 0", exact: "exp(x)*cos(y)" } }, boundary: "exact" };
    expect(await orderOn(disc, [8, 16], source, "l2")).toBeGreaterThan(1.85);
  });

  test("and where a block meets part of a side in three dimensions", async () => {
    expect(await orderOn(step, [3, 6], solved("x*x - z*z + y"), "l2")).toBeGreaterThan(1.7);
  });

  test("a carried vector has second order, and exact totals", async () => {
    const source = {
      given: { bump: "exp(-3*((x + 0.2 - t)^2 + y^2))" },
      fields: { u: { exact: { cartesian: ["bump", "-bump/2"] }, rate: "-transport(u, wind)" } },
      boundary: "exact",
      time: { end: 0.4 },
    };
    source.given.wind = { cartesian: [1, 0] };
    expect(await orderOn(disc, [8, 16], source, "l1")).toBeGreaterThan(1.75);
    expect(worstResidual(await report({ ...source, grid: on(disc(4)) }))).toBeLessThan(1e-14);
  });

  test.each([
    ["a disc", disc(3), [1, 2]],
    ["a step", step(2), [1, 2, -1]],
  ])("a uniform wind blows through %s undisturbed", async (_, nodes, wind) => {
    const { fields } = await report({
      grid: on(nodes),
      model: { name: "euler" },
      fields: { density: { exact: 1 }, pressure: { exact: 1 }, velocity: { exact: { cartesian: wind } } },
      boundary: "exact",
      time: { steps: 10 },
    });
    expect(Math.max(...Object.values(fields).map(({ error }) => error.linf))).toBeLessThan(1e-13);
  });

  test("a turn has the same vorticity on left-handed and right-handed blocks", () => {
    const grid = createGrid(on(disc(6)));
    const turn = { cartesian: ["-y", "x"] };
    expectClose(evaluate(curl(vector(grid, turn))).range(), [2, 2], 1e-9);
    expectClose(evaluate(curl(vectorField(grid, turn, { boundary: { value: turn } }))).range(), [2, 2], 0.35);
  });

  test("a belt round a cube is carried over its edges, and stays as it is", async () => {
    const belt = {
      cartesian: ["-(abs(y) > 0.999999)*y*(abs(z) < 0.999999)", "(abs(x) > 0.999999)*x*(abs(z) < 0.999999)", 0],
    };
    const { fields } = await report({
      grid: on(cube(6)),
      fields: { v: { exact: belt, rate: "-advect(v, v)" } },
      time: { steps: 10 },
    });
    expect(fields.v.error.linf).toBeLessThan(1e-12);
  });
});

describe("sides", () => {
  const pair = (gap, rows = 4) => [block([4, 4], (s, t) => [s, t]), block([2, rows], (s, t) => [1 + gap + s, t])];
  const heat = (grid, boundary) =>
    report({
      grid,
      fields: { c: { initial: "x < 1", rate: "laplace(c)" } },
      derived: { far: { value: "c*(x > 1)" } },
      boundary,
      time: { end: 0.1 },
    });

  test("a gap of round-off is closed, and a larger one draws a warning with its size", async () => {
    const [joined, apart] = [await heat(on(pair(1e-5)), "no-flux"), await heat(on(pair(0.01)), "no-flux")];
    expect(joined.fields.far.integral).toBeGreaterThan(0.1);
    expect(joined.warnings).toEqual([]);
    expect(apart.warnings.join()).toContain("has a gap of 0.01");
  });

  test("faces that touch without matching draw a warning", async () => {
    expect((await heat(on(pair(0, 7)), "no-flux")).warnings.join()).toContain("do not line up");
  });

  test("a join can be made a wall, and sides are found by their names", async () => {
    const sides = { plate: { block: 0, side: "i+", wall: true }, hot: { where: "x > 1.99" } };
    const { fields, warnings } = await heat(on(pair(0), { sides }), {
      i: "no-flux",
      j: "no-flux",
      plate: "no-flux",
      hot: { value: 0 },
    });
    expect(fields.far.integral).toBe(0);
    expect(warnings).toEqual([]);
    await expect(heat(on(pair(0), { sides }), { plate: "no-flux", hot: "no-flux", i: "no-flux" })).rejects.toThrow(
      "at j- of block",
    );
  });

  test("a contact of one face in sixty draws it too", () => {
    const nodes = [block([2, 60], (s, t) => [s, 6 * t]), block([2, 3], (s, t) => [1 + s, 2.21 + 0.08 * t])];
    expect(createGrid(on(nodes)).topology.warnings[0].message).toContain("do not line up");
  });

  test("a cusp draws no warning, but a seam that is open at one node does", () => {
    expect(createGrid(on(cGrid(12))).topology.warnings).toEqual([]);
    const [left, right] = pair(0);
    const dented = moved([right], (x, y) => [x === 1 && y === 0.5 ? 1.01 : x, y]);
    expect(createGrid(on([left, ...dented])).topology.warnings[0].message).toContain("4 faces nearly meet");
  });

  test.each([
    [[pair(0)[0], block([2, 2], (s, t) => [0.4 + 0.1 * s, 0.4 + 0.1 * t])], {}, "the blocks overlap"],
    [[pair(0)[0], pair(0)[0]], {}, "the blocks overlap"],
    [pair(-0.3), {}, "the blocks overlap"],
    [pair(0), { sides: { far: { where: "x > 5" } } }, "no free face fits far"],
    [pair(0), { sides: { far: { block: 2 } } }, "there is no block 2"],
    [[pair(0)[0], block([3, 3], (s, t) => [1 + s - 1.5 * s * t, t])], {}, "in block 1"],
  ])("a faulty mesh is refused (%#)", (nodes, more, message) => {
    expect(() => createGrid(on(nodes, more))).toThrow(message);
  });
});

describe("thin and curved cells", () => {
  test("a smooth seam through a boundary layer carries as an inner line does", async () => {
    const carried = async (count) => {
      const fields = { u: { initial: "(2 + x)*exp(-j/3)", rate: "-transport(u, w)", boundary: "no-flux" } };
      const grid = on(sectors(4, count, { thinning: 17 }));
      const given = { w: { contravariant: [1, 0] } };
      return (await run({ grid, given, fields, time: { end: 4, steps: 20 } })).get("u").components[0];
    };
    expectClose(await carried(4), await carried(1), 1e-12);
  });

  test("a cell a billion times as long as it is thick has its volume to round-off", () => {
    const thickness = 2 ** -30;
    const { volumes } = createGrid(
      on(
        block([2, 2], (s, t) => [5 + 2 * s, 1 + s + 2 * thickness * t]),
        { refine: 3 },
      ),
    );
    expectClose(
      volumes.map((volume) => (9 * volume) / thickness),
      Array(36).fill(1),
      1e-14,
    );
  });

  test.each([0.5, 1.5])("a mesh refined by %f keeps its area, and a wind stays uniform", async (refine) => {
    const given = { wind: { cartesian: [1, 2] } };
    const fields = { u: { exact: 1, rate: "-transport(u, wind)" } };
    const result = await report(
      { grid: on(disc(2)), given, fields, boundary: "exact", time: { steps: 3 } },
      { refine },
    );
    expect(result.fields.u.error.linf).toBeLessThan(1e-14);
    expect(result.fields.u.integral).toBeCloseTo(8 * Math.sin(Math.PI / 8), 13);
  });

  test("a wave crosses a point where four blocks collapse as it does in one block, at second order", async () => {
    const given = { wind: { cartesian: [1, 0.3] } };
    const fields = { u: { exact: "sin(x - t + y - 0.3*t)", rate: "-transport(u, wind)" } };
    const errorOn = async (n, count) => {
      const grid = on(sectors(n, count, { inner: 0 }));
      return (await report({ grid, given, fields, boundary: "exact", time: { end: 0.2 } })).fields.u.error.l1;
    };
    const coarse = await errorOn(4, 4);
    expect(coarse).toBeCloseTo(await errorOn(4, 1), 12);
    expect(Math.log2(coarse / (await errorOn(8, 4)))).toBeGreaterThan(1.9);
  });

  test("on a sphere of twisted cells, the Laplacian of a rotation has second order", async () => {
    const given = { U: { cartesian: [0, "-z", "y"] } };
    const fields = { u: { solve: "laplace(u) - u = -2*U", exact: "U" } };
    expect(await orderOn(globe, [5, 10], { given, fields }, "l2")).toBeGreaterThan(1.85);
  });
});

describe("values at points", () => {
  test.each([
    ["a disc", disc(2)],
    ["a boundary layer", cGrid(3, 17)],
    ["a step", step(1)],
    ["a sphere", globe(3)],
  ])("each cell of %s is found by its position", (_, nodes) => {
    const grid = createGrid(on(nodes));
    const field = scalarField(grid, { random: { seed: 1 } }, { boundary: "outflow" });
    const positions = Array.from({ length: grid.cells }, (_, cell) => grid.chart.position(grid.centre(cell)));
    expectClose(
      positions.map((cartesian) => field.at({ cartesian })),
      field.components[0],
      1e-6,
    );
  });

  test("a slice has the cells of its own block, and a point outside is refused", () => {
    const field = scalarField(createGrid(on(disc(2))), "10*i + j");
    expectClose(field.slice({ panel: 1, j: 2.5 }).values, [7.5, 17.5]);
    expect(() => field.at({ panel: 1, i: 3, j: 1 })).toThrow("outside the grid");
    expect(() => field.at({ cartesian: [1, 1] })).toThrow("not on the grid");
  });
});

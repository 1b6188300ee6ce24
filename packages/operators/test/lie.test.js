import { createGrid, evaluate, lie, lieCovariant, tensorField, vector } from "fluxfold";
import { assertConforms, checkChart } from "fluxfold/conformance";
import { describe, expect, test } from "vitest";
import { expectClose, line, orderOf, report, ring, run, square, warped } from "../../../tests/support/helpers.js";

describe("the Lie derivative", () => {
  test("stretches upper indices and shrinks lower ones", () => {
    const grid = createGrid(square(3));
    const C = tensorField(
      grid,
      [
        [1, 2],
        [3, 4],
      ],
      { boundary: "outflow" },
    );
    const shear = vector(grid, ["5*y", 0]);
    const inFirstCell = (term) => evaluate(term).components.map((values) => values[0]);
    expectClose(inFirstCell(lie(C, shear)), [-25, -20, -20, 0]);
    expectClose(inFirstCell(lieCovariant(C, shear)), [0, 5, 5, 25]);
  });

  test("of a scalar is its advection", async () => {
    const carried = async (operator) => {
      const c = { initial: "sin(2*pi*x)", rate: `-${operator}(c, [2 + cos(2*pi*x)])` };
      const result = await run({ grid: line(12, { periodic: true }), fields: { c }, time: { steps: 3 } });
      return result.get("c").components[0];
    };
    expect(await carried("lie")).toEqual(await carried("advect"));
  });

  test("of two formulas is their exact commutator", async () => {
    const given = { u: { cartesian: ["y^2", 1] }, v: { cartesian: ["x", "x*y"] }, L: "lie(u, v)" };
    const w = { value: "L", exact: { cartesian: ["2*x*y^2 - y^2", "-y^3 - x"] } };
    const result = await report({ grid: ring(4, 8), given, fields: { c: { initial: 0 } }, derived: { w } });
    expect(result.fields.w.error.linf).toBeLessThan(1e-13);
  });

  test("of the metric along a Killing field is zero", () => assertConforms(checkChart("torus", { only: "Killing" })));

  test.each([
    ["a skewed chart", warped(12), "-lie(B, v)"],
    ["a disc, across its centre", ring(8, 24, 0), "-lie(B, v)"],
    ["a skewed chart, with the signs turned", warped(12), "lie(B, -v)"],
  ])("drags a vector at second order on %s", async (_, grid, rate) => {
    const given = { v: { cartesian: ["1 + y/2", 0] }, c: "sin(x - t*(1 + y/2))*cos(y)" };
    const fields = { B: { exact: { cartesian: ["c*t/2", "c"] }, rate } };
    expect(await orderOf({ grid, given, fields, boundary: "exact", time: { end: 0.3 } }, "B")).toBeGreaterThan(1.75);
  });

  test("needs a vector as its velocity", () =>
    expect(run({ grid: line(4), fields: { c: { initial: 1, rate: "lie_covariant(c, c)" } } })).rejects.toThrow(
      "lie_covariant needs a vector as its velocity",
    ));

  test("leaves its name to a user's field or constant", async () => {
    const fields = { lie: { exact: "exp(-2*t)", rate: "-lie_covariant*lie" } };
    const result = await report({ constants: { lie_covariant: 2 }, grid: line(4), fields, time: { end: 1 } });
    expect(result.fields.lie.error.linf).toBeLessThan(1e-5);
  });
});

describe("a polymer in Couette flow, at a Weissenberg number of 27", () => {
  const couette = (cells, phi, more = {}) => ({
    grid: { chart: "polar", axes: { r: { range: [1, 2], cells }, phi } },
    given: { U: { phi: "(4/r - r)/3" }, W: "-80/(3*r^2)" },
    fields: {
      C: {
        exact: [
          [1, "W"],
          ["W", "1 + 2*W^2"],
        ],
        rate: "-lie(C, U) - (C - metric)/10",
      },
    },
    boundary: "exact",
    time: { end: 30 },
    ...more,
  });

  test.each([
    ["a ring", { cells: 8 }],
    ["unequal cells", { cells: 8, stretch: "s + 0.1*sin(2*pi*s)" }],
    ["a sector", { range: [0, 2], cells: 6 }],
    ["a symmetric axis", "symmetric"],
  ])("is steady to round-off on %s", async (_, phi) =>
    expect((await report(couette(4, phi))).fields.C.error.linf).toBeLessThan(1e-11),
  );

  test("has second order up to the walls where the velocity is a field", async () => {
    const source = couette(16, { cells: 4 });
    source.fields.u = { exact: "U", rate: "0*u" };
    source.fields.C.rate = "-lie(C, u) - (C - metric)/10";
    expect(await orderOf(source, "C", "linf")).toBeGreaterThan(1.7);
  });
});

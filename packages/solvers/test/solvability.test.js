import { describe, expect, test } from "vitest";
import { orderOf, report, square } from "../../../tests/support/helpers.js";

const closed = (fields, boundary = "no-flux") => report({ grid: square(12), fields, boundary });
const elastic = "div(div(u)*metric + grad(u) + transpose(grad(u)))";
const spot = (x, y, width) => `exp(-((x - ${x})^2 + (y - ${y})^2)/${width}^2)/(pi*${width}^2)`;

test.each([
  ["a heater far narrower than a cell", { u: { solve: `laplace(u) = ${spot(0.3, 0.4, 1e-5)}` } }],
  ["a step that is 5% off", { u: { solve: "laplace(u) = (x < 0.3) - 0.28" } }],
  ["a net force", { u: { solve: `${elastic} = [1, 0]` } }],
  ["a net torque", { u: { solve: `${elastic} = [0.5 - y, x - 0.5]` } }],
  [
    "two fields that share one level",
    { u: { solve: "laplace(u) + w - u = 1" }, w: { solve: "laplace(w) + u - w = 0" } },
  ],
])("there is no solution for %s", (_, fields) => expect(closed(fields)).rejects.toThrow("no solution"));

describe("data that fit are solved, with a mean of zero", () => {
  test("for a narrow source and a narrow sink", async () => {
    const { fields, warnings } = await closed({
      u: { solve: `laplace(u) = ${spot(0.3, 0.4, 0.004)} - ${spot(0.7, 0.6, 0.004)}` },
    });
    expect(fields.u.integral).toBeCloseTo(0, 12);
    expect(fields.u.max).toBeCloseTo(-fields.u.min, 6);
    expect(warnings).toEqual([]);
  });

  test("for a step", async () => {
    const exact = "where(x < 0.3, 0.35*x^2, 0.105 - 0.15*(1 - x)^2) - 0.0595";
    const { fields } = await closed({ u: { solve: "laplace(u) = (x < 0.3) - 0.3", exact } });
    expect(fields.u.error.linf).toBeLessThan(0.02);
  });

  test.each([0.3, "0.3*exp(-((y - 0.5)/0.1)^2)/(0.1*sqrt(pi))"])(
    "for a flux of %s and a uniform sink",
    async (derivative) => {
      const { fields } = await closed(
        { u: { solve: "laplace(u) = 0.3" } },
        { "x-": { derivative }, "x+": "no-flux", y: "no-flux" },
      );
      expect(fields.u.integral).toBeCloseTo(0, 12);
    },
  );

  test("for a free disc that spins", async () => {
    const grid = { chart: "polar", axes: { r: { range: [0, 1], cells: 4 }, phi: { cells: 8 } } };
    const u = {
      solve: "div(2*div(u)*metric + grad(u) + transpose(grad(u))) = [-r, 0]",
      exact: { r: "7*r/96 - r^3/32" },
    };
    expect(await orderOf({ grid, fields: { u }, boundary: "no-flux" }, "u")).toBeGreaterThan(1.9);
  });
});

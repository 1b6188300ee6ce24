import { describe, expect, test } from "vitest";
import { line, report, square } from "../../../tests/support/helpers.js";

const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code);

describe("a layer that is heated from below", () => {
  const layer = (Ra, initial) =>
    report({
      grid: square(12),
      fields: {
        u: { solve: `grad(p) = laplace(u) + ${Ra}*T*[0, 1]`, boundary: "free-slip" },
        p: { solve: "div(u) = 0" },
        T: { initial, solve: "transport(T, u) = laplace(T)", boundary: { y: { value: "1 - y" }, x: "no-flux" } },
      },
      derived: { nusselt: { value: "1 + mean(u.y*T)" } },
    });

  test("convects from a disturbed first guess, with Blankenbach's Nusselt number of 4.884", async () => {
    const result = await layer(1e4, "0.5 + 0.01*cos(pi*x)");
    expect(result.fields.nusselt.max / 4.884).toBeCloseTo(1, 1);
    expect(result.warnings).toEqual([]);
  });

  test("stays at rest from an exact one, with a warning of the growth rate Ra/(4 pi^2) - 2 pi^2", async () => {
    const { fields, warnings } = await layer(1200, "1 - y");
    expect(fields.nusselt.max).toBeCloseTo(1, 9);
    expect(warnings).toEqual([expect.stringMatching(/unstable: a disturbance grows at the rate 1[01]\b/)]);
  });

  test("only conducts below the critical Rayleigh number 8 pi^4", async () => {
    const { fields, warnings } = await layer(700, "1 - y + 0.1*cos(pi*x)*sin(pi*y)");
    expect(fields.nusselt.max).toBeCloseTo(1, 9);
    expect(warnings).toEqual([]);
  });
});

test.each(["mc", "minmod", "koren", "van-leer"])(
  "a step is carried round a bend within its bounds, by %s",
  async (limiter) => {
    const carried = (reconstruction) =>
      report({
        grid: square(16),
        fields: {
          c: {
            solve: "transport(c, [y, -x]) = 0",
            exact: "hypot(x, y) < 0.6",
            boundary: { "x-": "exact", "y+": "exact", "x+": "outflow", "y-": "outflow" },
          },
        },
        scheme: { reconstruction },
      });
    const { fields, warnings } = await carried(limiter);
    expect(fields.c.error.l1).toBeLessThan(0.75 * (await carried("upwind")).fields.c.error.l1);
    expect(fields.c.min).toBeGreaterThan(-1e-5);
    expect(fields.c.max).toBeLessThan(1 + 1e-5);
    expect(warnings).toEqual([]);
  },
);

test.each([1, -1])("the age of a fluid that flows towards %i x is taken upwind of a solved velocity", async (sign) => {
  const [inlet, outlet] = sign > 0 ? ["x-", "x+"] : ["x+", "x-"];
  const { fields } = await report({
    grid: line(16),
    fields: {
      u: { solve: `u = [${sign}]`, boundary: "extrapolate" },
      age: {
        solve: "advect(age, u) = 1",
        exact: sign > 0 ? "x" : "1 - x",
        boundary: { [inlet]: { value: 0 }, [outlet]: "extrapolate" },
      },
    },
  });
  expect(fields.age.error.linf).toBeLessThan(1e-6);
});

describe("a warning tells of", () => {
  const forced = (k2, cells) =>
    report({ grid: line(cells), fields: { u: { solve: `laplace(u) + ${k2}*u = x`, boundary: { value: 0 } } } });

  test("a resonance, on any grid, but not of a frequency beside it", async () => {
    for (const cells of [16, 200]) expect(codesOf(await forced("4*pi^2", cells))).toEqual(["resonance"]);
    expect(codesOf(await forced("4.1*pi^2", 200))).toEqual([]);
    expect(codesOf(await forced("6*pi^2", 16))).toEqual([]);
  });

  test("a layer at an outflow, until the cells resolve it", async () => {
    const drift = (cells) =>
      report({
        grid: line(cells),
        fields: { c: { solve: "transport(c, [100]) = laplace(c)", boundary: { value: "300 + x" } } },
      });
    expect(codesOf(await drift(10))).toEqual(["thin-layer"]);
    expect(codesOf(await drift(200))).toEqual([]);
  });
});

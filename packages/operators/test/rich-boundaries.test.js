import { describe, expect, test } from "vitest";
import { line, orderOf, report, ring, run, square, warped, worstResidual } from "../../../tests/support/helpers.js";

describe("data that read fields", () => {
  test("a radiating end takes its temperature on the face", async () => {
    // u = 2 - x has the slope -1 = -u^4 at x = 1, and differences are exact for it.
    const boundary = { "x-": { value: 2 }, "x+": { derivative: "-u^4" } };
    const fields = { u: { solve: "laplace(u) = 0", initial: 2, exact: "2 - x", boundary } };
    expect((await report({ grid: line(8), fields })).fields.u.error.linf).toBeLessThan(1e-11);
  });

  test("what one field loses through a curved side, another gains", async () => {
    const fields = {
      hot: { initial: "1 + x", rate: "laplace(hot)", boundary: { inflow: "cold - hot" } },
      cold: { initial: 0, rate: "div((2 + y)*grad(cold))", boundary: { inflow: "hot - cold" } },
    };
    const { ledger } = await report({ grid: warped(8), fields, time: { end: 0.1 } });
    expect(ledger.cold.final).toBeGreaterThan(0.1);
    expect(ledger.hot.final + ledger.cold.final).toBeCloseTo(ledger.hot.initial, 13);
  });
});

test("an inflow adds its value for each unit of area, whatever the fluxes", async () => {
  const boundary = { "r-": { inflow: 2 }, "r+": "no-flux" };
  const fields = { c: { initial: 1, rate: "0.3*laplace(c) - transport(c, [1/r, r])", boundary } };
  const result = await report({ grid: ring(8, 16), fields, time: { end: 0.5 } });
  expect(result.ledger.c.final - result.ledger.c.initial).toBeCloseTo(Math.PI, 12);
  expect(worstResidual(result)).toBeLessThan(1e-14);
});

test("rigid rotation feels no drag from round free-slip walls", async () => {
  const fields = { u: { exact: [0, "r"], rate: "div(grad(u) + transpose(grad(u)))", boundary: "free-slip" } };
  expect((await report({ grid: ring(12, 24), fields, time: { end: 0.2 } })).fields.u.error.linf).toBeLessThan(1e-3);
});

test("a vector's normal and tangential parts take different conditions", async () => {
  const exact = ["cos(pi*x)*sin(pi*y)*exp(-2*pi^2*t)", "sin(pi*x)*cos(pi*y)*exp(-2*pi^2*t)"];
  const boundary = { normal: { derivative: 0 }, tangential: { value: 0 } };
  const source = { grid: square(8), fields: { u: { exact, rate: "laplace(u)", boundary } }, time: { end: 0.02 } };
  expect(await orderOf(source, "u")).toBeGreaterThan(1.9);
});

test("a clamped round plate bends as (1 - r^2)^2", async () => {
  const grid = { chart: "polar", axes: { r: { range: [0, 1], cells: 32 }, phi: "symmetric" } };
  const w = { solve: "laplace(laplace(w)) = 64", exact: "(1 - r^2)^2", boundary: { value: 0, derivative: 0 } };
  expect(await orderOf({ grid, fields: { w } }, "w")).toBeGreaterThan(1.8);
});

describe("sides made of parts", () => {
  const heated = (bottom) => ({
    grid: square(8),
    fields: { c: { initial: 0, rate: "laplace(c)", boundary: { x: "no-flux", "y+": "no-flux", "y-": bottom } } },
    time: { end: 0.1 },
  });

  test("each face takes the first entry that holds", async () => {
    const parts = [{ where: "x < 0.25", inflow: 4 }, { where: "x < 0.5", inflow: 2 }, "no-flux"];
    expect((await report(heated(parts))).fields.c.integral).toBeCloseTo(0.15, 13);
  });

  test("a face that no part covers is refused by its position", () =>
    expect(run(heated([{ where: "x < 0.5", value: 1 }]))).rejects.toThrow("x = 0.5625"));
});

import { expect, test } from "vitest";
import { report } from "../../../tests/support/helpers.js";

test("waves that a point source raises from rest draw no warning of damping", async () => {
  const { fields, warnings } = await report({
    grid: { chart: "cartesian", axes: { x: { range: [-2, 2], cells: 129 } } },
    fields: {
      p: { exact: "sin(pi*max(0, t - abs(x)))^2", rate: "2*sin(pi*t)^2*point(0) - div(v)" },
      v: { initial: 0, rank: 1, rate: "-grad(p)" },
    },
    boundary: "wall",
    time: { end: 1.5 },
  });
  expect(fields.p.error.l2).toBeLessThan(0.01);
  expect(warnings).toEqual([]);
});

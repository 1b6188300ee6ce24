// The page of validation takes minutes to write. Here its quick cases run on small grids.
import { expect, test } from "vitest";
import { measured } from "../../scripts/validation/tools.mjs";

test.each([
  ["ringing-disc", "d", 8, 1.9],
  ["elastic", "d", 32, 1.9],
  ["sod", "density", 100, 0.7],
  ["thacker", "depth", 24, 1],
])("%s converges to its exact solution", async (name, field, cells, order) => {
  const errorOn = (count) => measured(name, { "grid.cells": count }, (run) => run.report().fields[field].error.l1);
  expect(Math.log2((await errorOn(cells)) / (await errorOn(2 * cells)))).toBeGreaterThan(order);
});

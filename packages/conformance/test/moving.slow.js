import fc from "fast-check";
import { createGrid, loadCase } from "fluxfold";
import {
  assertConforms,
  checkChart,
  checkManufactured,
  checkSpellings,
  grids,
  verifyCase,
  warpedCharts,
} from "fluxfold/conformance";
import { expect, test } from "vitest";

const load = (source) => loadCase(JSON.stringify({ time: { end: 0.4 }, ...source }));
const line = (chart, more) => ({
  chart: { coordinates: ["s"], ...chart },
  axes: { s: { range: [0, 1], cells: 32, ...more } },
});
const closed = (rate, initial = "s") => ({ initial, rate, boundary: "no-flux" });
const gas = { density: { initial: 1 }, velocity: { initial: [0.5] }, pressure: { initial: 1 } };

test("a drawn chart of the plane that moves meets the laws of motion", () => {
  const [chart] = fc.sample(warpedCharts(2, { moving: true }), { seed: 2, numRuns: 1 });
  const { results } = checkChart(chart, { only: "as the chart moves", effort: 0.5 });
  expect(results.map(({ status }) => status)).toEqual(Array(8).fill("passed"));
  expect(createGrid(fc.sample(grids(chart), 1)[0]).chart.moves).toBe(true);
});

test("a case that starts late, on a chart that has no length at t = 0, meets all laws", async () => {
  const loaded = await load({
    grid: line({ embedding: ["s*t"] }),
    fields: { c: closed("laplace(c) - transport(c, motion)") },
    time: { start: 2, end: 4 },
  });
  assertConforms(await verifyCase(loaded, { effort: 0.2 }));
});

test.each([
  [
    "an amount, a property and a field at rest, behind a closed side that starts from rest",
    {
      grid: line({ embedding: ["s*(1 + 20*t^2)"] }),
      fields: {
        amount: closed("0.1*laplace(amount) - transport(amount, motion)"),
        property: closed("0.1*laplace(property) - advect(property, motion)"),
        resting: closed("0.1*laplace(resting)"),
      },
    },
  ],
  [
    "a vector in a frame that turns",
    {
      grid: {
        chart: { coordinates: ["a", "b"], embedding: ["a", "b + t*a"] },
        axes: { a: { range: [0, 1] }, b: { range: [0, 1] } },
        cells: 8,
      },
      fields: { v: { initial: [1, 0], rate: "0.1*laplace(v)", boundary: { value: [1, 0] } } },
    },
  ],
  [
    "a gas before a piston",
    { model: { name: "euler" }, grid: line({ embedding: ["s*(1 - t/2)"] }), fields: gas, boundary: "wall" },
  ],
  [
    "a viscous gas in expanding space",
    {
      model: { name: "euler", viscosity: 0.02 },
      grid: line({ metric: [["(1 + 3*t)^2"]] }, { periodic: true }),
      fields: gas,
    },
  ],
])("a manufactured solution converges at second order for %s", async (_, source) => {
  const result = await checkManufactured(await load(source));
  assertConforms(result);
  expect(Object.keys(result.results[0].orders)).toEqual(Object.keys(source.fields));
});

test("a velocity is split only where space does not stretch, since each transport thins what it carries", async () => {
  const rewrites = [{ rule: "split a velocity", place: 0 }];
  const statusOn = async (chart) => {
    const loaded = await load({ grid: line(chart), fields: { c: closed("-transport(c, [1])") } });
    return (await checkSpellings(loaded, { rewrites })).results[0].status;
  };
  expect(await statusOn({ embedding: ["s*(1 + t)"] })).toBe("passed");
  expect(await statusOn({ metric: [["(1 + t)^2"]] })).toBe("skipped");
});

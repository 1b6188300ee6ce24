import { loadCase } from "fluxfold";
import { expect, test } from "vitest";
import { expectClose } from "../../../tests/support/helpers.js";
import { boundsOf } from "../src/geometry/vectors.js";
import { planPicture } from "../src/index.js";
import { spaceTimeTile } from "../src/tiles/line-tiles.js";
import { onPaper, worstError } from "./support.js";

const TIMES = [0, 0.5, 1];

/** A picture of a formula, with a frame at each of the times. */
async function filmed(grid, value, options) {
  const source = { grid, fields: { idle: { initial: 0, rate: 0 } }, derived: { c: { value } }, time: { end: 1 } };
  const run = (await loadCase(JSON.stringify({ ...source, boundary: "extrapolate" }))).createSimulation();
  const plan = planPicture(run.grid, [run.get("c")], options);
  const stills = [];
  run.run([{ times: TIMES, observe: () => stills.push(plan.sample([run.get("c")], run.time)) }]);
  for (const time of TIMES) plan.scenery.cover(time);
  return { plan, samples: stills.map(({ samples }) => samples[0]), grounds: TIMES.map(plan.scenery.at) };
}

const box = (embedding, coordinates = ["a", "b"]) => ({
  chart: { coordinates, embedding },
  axes: Object.fromEntries(coordinates.map((name) => [name, { range: [0, 1], cells: 6 }])),
});
const TURNING = box(["(1 + t)*(a*cos(t) - b*sin(t))", "(1 + t)*(a*sin(t) + b*cos(t))"]);

test("a square that turns and grows shows a linear field where it lies, in one view of all its corners", async () => {
  const { samples, grounds } = await filmed(TURNING, "2*x - y");
  for (const [n, { section, view }] of grounds.entries()) {
    expect(view).toBe(grounds[0].view);
    expect(worstError(onPaper(section, view, samples[n].marks), (x, y) => 2 * x - y)).toBeLessThan(1e-6);
  }
  const [left, right, top] = [-2 * Math.sin(1), 1.5 * Math.cos(0.5), 2 * (Math.sin(1) + Math.cos(1))];
  const margin = 0.03 * top;
  expect(grounds[0].view.names).toEqual(["x", "y"]);
  expectClose(grounds[0].view.bounds.flat(), [left - margin, right + margin, -margin, top + margin]);
});

test("a uniform vector keeps its direction while the frames turn", async () => {
  const { samples } = await filmed(TURNING, { cartesian: [3, 4] });
  for (const { marks } of samples)
    for (const [c, value] of [5, 3, 4, 0].entries()) expectClose([...marks[c]], Array(36).fill(value));
});

test("a growing sphere is a solid, whose area on paper grows as the square of its radius", async () => {
  const { grounds } = await filmed({ chart: "cubed-sphere", parameters: { radius: "1 + t" }, cells: 4 }, "z");
  const areas = grounds.map(
    ({ section, view }) =>
      onPaper(section, view, [new Float64Array(96)]).lookup.triangles.filter((own) => own >= 0).length,
  );
  expect(grounds[0].view.kind).toBe("solid");
  expectClose(
    areas.map((area) => area / areas[2]),
    [1 / 4, 9 / 16, 1],
    0.01,
  );
});

test("a plate that bends later is a solid from the start, but one that only rises stays a plane", async () => {
  const kindOf = async (z) => (await filmed(box(["a", "b", z]), "x")).grounds[0].view.kind;
  expect([await kindOf("t*a^2"), await kindOf("t")]).toEqual(["solid", "plane"]);
});

test("a plane stays in space while the cells pass through it, and may come to miss them", async () => {
  const { samples, grounds } = await filmed(box(["a*(1 + t)", "b", "h + t"], ["a", "b", "h"]), "x + z", {
    cut: { z: 0.8 },
  });
  for (const n of [0, 1]) {
    const { section, view } = grounds[n];
    expectClose(boundsOf(section.positions).flat(), [0, 1 + TIMES[n], 0, 1, 0.8, 0.8], 1e-8);
    expect(worstError(onPaper(section, view, samples[n].marks), (x) => x + 0.8)).toBeLessThan(1e-6);
  }
  expect(grounds[2].section.owners).toHaveLength(0);
});

test("a chart with only a metric keeps its ground, on which a vector's flow slows as space expands", async () => {
  const grid = { ...TURNING, chart: { coordinates: ["a", "b"], metric: ["(1 + t)^2", 1] } };
  const { samples, grounds } = await filmed(grid, [1, 1]);
  expect(new Set(grounds).size).toBe(1);
  expectClose(
    samples.map(({ marks }) => marks[1][0] / marks[2][0]),
    TIMES.map((t) => 1 / (1 + t)),
  );
});

test("a growing rod lies over x, and fills a trapezoid of space and time", async () => {
  const { plan, samples, grounds } = await filmed(box(["a*(1 + t)"], ["a"]), "x");
  for (const [n, line] of grounds.entries()) {
    expect(line).toMatchObject({ name: "x", range: [0, 2], filled: [0, 1 + TIMES[n]] });
    expectClose([...line.centres], [...samples[n].values[0]]);
  }
  const profiles = grounds.map((line, n) => ({ time: TIMES[n], line, values: samples[n].values[0] }));
  const scale = { range: [0, 2] };
  const look = { scale, markScale: scale, colours: "viridis", levels: [], exceeds: [false, false] };
  const { data } = spaceTimeTile(plan.panels[0], profiles, look, { density: 1, isSmooth: true }).raster;
  expect(data.filter((byte, i) => i % 4 === 3 && byte > 0).length / (data.length / 4)).toBeCloseTo(0.75, 2);
});

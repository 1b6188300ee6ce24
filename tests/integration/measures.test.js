import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadCase, openHistory, readResult, saveModes } from "fluxfold";
import { expect, test } from "vitest";
import { cli, line, output, scratch, square } from "../support/helpers.js";
import { mpi } from "../support/mpi.js";

const DECAY = {
  grid: line(4),
  fields: { c: { initial: 1, rate: "-c" } },
  derived: { left: { value: "mean(c)" } },
  time: { end: 1, dt: 0.125, stepper: "rk4" },
};

function workplace(source) {
  const folder = scratch({ "case.json": source });
  const fluxfold = (command) => JSON.parse(output(cli([...command.split(" "), "--json"], folder)));
  const text = (name) => readFileSync(join(folder, name), "utf8");
  return { folder, fluxfold, text };
}

test("a history has a row for the start and each step, and a resume goes on with the same file", () => {
  const { fluxfold, text } = workplace(DECAY);
  fluxfold("run case.json --history whole.csv");
  fluxfold("run case.json --history parts.csv --set time.end=0.5 --checkpoint half.checkpoint");
  fluxfold("resume half.checkpoint --set time.end=1");
  expect(text("parts.csv")).toBe(text("whole.csv"));
  const [header, ...rows] = text("whole.csv").trim().split("\n");
  expect([header, rows.length]).toEqual(["t,left", 9]);
  for (const [t, left] of rows.map((row) => row.split(",").map(Number))) expect(left).toBeCloseTo(Math.exp(-t), 5);
});

test("a history may go by frames, and may be a picture", () => {
  const { fluxfold, text } = workplace(DECAY);
  fluxfold("run case.json --history h.csv --history h.svg --history-by-frame --every 0.5");
  expect(text("h.csv").match(/^[\d.]+/gm)).toEqual(["0", "0.5", "1"]);
  expect(text("h.svg")).toContain("left");
});

test("saved modes are the sines of a string", async () => {
  const { folder, fluxfold } = workplace({
    grid: line(33),
    fields: { c: { initial: 0, rate: "laplace(c)", boundary: { value: 0 } } },
    modes: { count: 2 },
  });
  fluxfold("run case.json --save-modes modes.nc");
  const shape = (await readResult(join(folder, "modes.nc"))).get("c_1");
  for (const x of [2.5 / 33, 0.5]) expect(shape.at({ x })).toBeCloseTo(Math.sin(Math.PI * x), 5);
});

test("converge brackets the mean of Poisson's solution on a square, and says when it cannot tell", () => {
  const { fluxfold } = workplace({
    grid: square(8),
    fields: { u: { solve: "laplace(u) = -1", boundary: { value: 0 } } },
    derived: { flow: { value: "mean(u)" }, ripple: { value: "mean(sin(150*x)^2*u)" } },
  });
  const { flow, ripple } = fluxfold("converge case.json");
  // From the double sine series of the torsion of a square bar.
  const exact = 0.03514425;
  expect(flow.limit.order).toBeCloseTo(2, 0);
  expect(Math.abs(flow.limit.value - exact)).toBeLessThan(flow.limit.uncertainty);
  expect(flow.limit.uncertainty).toBeLessThan(0.01 * exact);
  expect(ripple.limit.isReliable).toBe(false);
});

test("measures and modes do not depend on the threads or the ranks", () => {
  const { folder, fluxfold } = workplace({
    grid: { ...square(36), sides: { lid: { side: "y+" }, wall: { side: "x+" } } },
    fields: {
      c: { initial: "sin(7*x)*exp(y)", rate: "laplace(c) - mean(c, x) + at(c, 0.5, 0.5)", boundary: { value: 0 } },
    },
    derived: {
      top: { value: "integral(dot(grad(c), normal), lid)" },
      right: { value: "integral(dot(grad(c), normal), wall)" },
      zonal: { value: "maximum(mean(c, x))" },
      least: { value: "minimum(c)" },
    },
    time: { end: 0.01, steps: 100, until: "maximum(c) < 2" },
    modes: { count: 2 },
  });
  const figures = ({ fields, time }) => [time, ...["top", "right", "zonal", "least"].map((name) => fields[name].max)];
  const alone = fluxfold("run case.json --threads 1");
  const shared = JSON.parse(output(mpi(3, ["run", "case.json", "--json"], folder)));
  for (const other of [fluxfold("run case.json --threads 2"), shared]) {
    expect(figures(other)).toEqual(figures(alone));
    expect(other.modes[1].growth / alone.modes[1].growth).toBeCloseTo(1, 6);
  }
});

test("a resume keeps the history in a NetCDF file", async () => {
  const { folder, fluxfold } = workplace(DECAY);
  fluxfold("run case.json --every 0.5 --save out.nc --checkpoint out.checkpoint");
  fluxfold("resume out.checkpoint --set time.end=2");
  const { File, ready } = await import("h5wasm/node");
  await ready;
  const file = new File(join(folder, "out.nc"), "r");
  const values = [...file.get("history.left.value").value];
  file.close();
  expect(values).toHaveLength(5);
  for (const [n, value] of values.entries()) expect(value).toBeCloseTo(Math.exp(-n / 2), 5);
});

test("a history replaces no other result, and a refused one costs no file", () => {
  const folder = scratch({ "case.json": DECAY, "kept.csv": "mine" });
  const refusal = (...flags) => cli(["run", "case.json", "--history", "kept.csv", ...flags], folder).stderr;
  expect(refusal("--save", "kept.csv")).toContain("already reads or writes");
  expect(refusal("--history", "notes.txt")).toContain("a history is a .csv");
  expect(readFileSync(join(folder, "kept.csv"), "utf8")).toBe("mine");
});

test("ranks without cells know the measures too, and end at the same event", () => {
  const { folder } = workplace({ ...DECAY, time: { end: 1, until: "left < 0.5" } });
  const { time } = JSON.parse(output(mpi(3, ["run", "case.json", "--json", "--history", "h.csv"], folder)));
  expect(time).toBeCloseTo(Math.LN2, 5);
});

test("a program writes a history and saves modes", async () => {
  const folder = scratch();
  const run = (await loadCase(JSON.stringify(DECAY))).createSimulation();
  const history = await openHistory(run, join(folder, "h.csv"));
  history.write(run);
  history.write(run.run());
  history.close();
  const rows = readFileSync(join(folder, "h.csv"), "utf8").trim().split("\n");
  expect(rows.slice(0, 2)).toEqual(["t,left", "0,1"]);
  expect(Number(rows[2].split(",")[1])).toBeCloseTo(Math.exp(-1), 5);
  await saveModes(run, join(folder, "modes.nc"), { modes: { count: 1 } });
  const saved = await readResult(join(folder, "modes.nc"), { grid: run.grid });
  expect(saved.get("c_1").range()[1]).toBeCloseTo(1, 12);
});

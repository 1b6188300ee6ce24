import { join } from "node:path";
import {
  createGrid,
  createSimulation,
  loadCase,
  loadCaseFile,
  parameter,
  rate,
  restoreCheckpoint,
  saveCheckpoint,
  scalarField,
} from "fluxfold";
import { describe, expect, test, vi } from "vitest";
import { line, ring, root, scratch, square, worstResidual } from "../../../tests/support/helpers.js";

function decay(grid, time = { end: 1, dt: 0.5 }, name = "c") {
  const c = scalarField(createGrid(grid), 1, { name });
  return createSimulation({ equations: [rate(c, c.negated())], time });
}

function saved(run) {
  const path = join(scratch(), "run.checkpoint");
  saveCheckpoint(run, path);
  return path;
}

const withAxis = (grid, name, changes) => ({
  ...grid,
  axes: { ...grid.axes, [name]: { ...grid.axes[name], ...changes } },
});
const torus = (minor) => ({ chart: "torus", parameters: { major: 2, minor }, cells: 4 });
const byMetric = (factor) => ({ ...square(4), chart: { coordinates: ["x", "y"], metric: [1, `1 + ${factor}*x`] } });
const mesh = (middle) => ({
  chart: { nodes: { shape: [3, 3], x: [0, 1, 2, 0, middle, 2, 0, 1, 2], y: [0, 0, 0, 1, 1, 1, 2, 2, 2] } },
});

test.each([
  ["6 x 4 cells, not 4 x 6", ring(6, 4), ring(4, 6)],
  ["range [0, 1], not [0, 1.000001]", line(4), line(4, { range: [0, 1.000001] })],
  ["x is not periodic", line(4), line(4, { periodic: true })],
  ["y has another stretch", square(4), withAxis(square(4), "y", { stretch: "s^2" })],
  ["order is 2, not 4", line(16), { ...line(16), order: 4 }],
  ["other parameters", torus(0.5), torus(0.6)],
  ["another chart", byMetric(1), byMetric(2)],
  ["or mesh", mesh(1), mesh(1.001)],
])("another grid is refused, and the run left as it was: %s", (words, grid, other) => {
  const run = decay(other);
  expect(() => restoreCheckpoint(run, saved(decay(grid).run()))).toThrow(words);
  expect([run.time, run.get("c").range()]).toEqual([0, [1, 1]]);
});

test("the same grid is taken however it is written, but not other fields", () => {
  const path = saved(decay(ring(4, 6)).run());
  const chart = { coordinates: ["r", "phi"], embedding: ["r*sin(phi + pi/2)", "sin(phi)*r"] };
  expect(restoreCheckpoint(decay({ ...ring(4, 6), chart }), path).time).toBe(1);
  expect(() => restoreCheckpoint(decay(ring(4, 6), undefined, "d"), path)).toThrow("field c is not stepped");
});

test("a new dt or stepper wins over the step that an adaptive run had in mind", () => {
  const path = saved(decay(line(2), { end: 1, stepper: "adaptive" }).run());
  for (const stepper of ["adaptive", "rk4"]) {
    const run = restoreCheckpoint(decay(line(2), { end: 2, dt: 2 ** -20, stepper }), path);
    run.step();
    expect(run.time).toBe(1 + 2 ** -20);
  }
});

test.each([1, 2, 3, 4])(
  "a checkpoint of version %d goes on to the exact solution, and tells its version",
  async (version) => {
    const folder = join(root, `test-fixtures/format-${version}`);
    const run = (await loadCaseFile(join(folder, "ring.yaml"), { set: ["time.end=0.6"] })).createSimulation();
    const restore = vi.spyOn(run, "restore");
    expect(restoreCheckpoint(run, join(folder, "ring.checkpoint")).time).toBe(0.5);
    expect(restore.mock.calls[0][0].version).toBe(version);
    expect(Object.values(run.run().report().fields)[0].error.linf).toBeLessThan(1e-12);
  },
);

test.each([2, 3])(
  "a wave goes on from a checkpoint of version %d, where its vector holds all the energy",
  async (version) => {
    const folder = join(root, `test-fixtures/format-${version}`);
    const run = (await loadCaseFile(join(folder, "sound.yaml"), { set: ["time.end=0.9"] })).createSimulation();
    const { fields, ledger } = restoreCheckpoint(run, join(folder, "sound.checkpoint")).run().report();
    // The phase is off by (pi h)^2/6 for each radian.
    expect(fields.p.error.linf).toBeLessThan(1e-3);
    expect(worstResidual({ ledger })).toBeLessThan(1e-13);
  },
);

test("numbers that a snapshot lacks keep their first values, and a ledger of another size is refused", () => {
  const { fields, numbers } = decay(line(2)).run().snapshot();
  const run = decay(line(2));
  expect(() => run.restore({ version: 1, fields, numbers: { ...numbers, sums: [0] } })).toThrow("do not fit");
  expect(run.time).toBe(0);
  run.restore({ version: 1, fields, numbers: { clock: numbers.clock, counters: [2] } });
  expect(run.report()).toMatchObject({ time: 1, steps: 2, stages: 0, ledger: { c: { initial: 1, source: 0 } } });
});

describe("a steered run", () => {
  /** c' = -a k, where two of the fields have the default name. */
  function sink(time = { end: 1, dt: 0.125 }) {
    const grid = createGrid(line(2));
    const [a, c, k] = [parameter(grid, "a", 1), scalarField(grid, 0), scalarField(grid, 1, { name: "k" })];
    const [first, second] = [1, 0].map((value) => scalarField(grid, value, { name: "s" }));
    const run = createSimulation({ equations: [rate(c, k.times(a).times(first.plus(second)).negated())], time });
    return { run, second };
  }
  const halfway = ({ run }) => run.run([{ times: [0.5], observe: () => "stop" }]);

  test("goes on with what was set, also through a second checkpoint", () => {
    const first = sink();
    const path = saved(halfway(first).set("a", 2).set("k", 3).set(first.second, 4));
    const { run } = sink();
    restoreCheckpoint(run, saved(restoreCheckpoint(sink().run, path))).run();
    expect(run.get("c").mean()).toBeCloseTo(-0.5 - 0.5 * 2 * 3 * 5, 12);
    expect(run.warnings).toEqual([]);
  });

  test("warns of what the two runs have set differently", () => {
    const { run } = sink();
    restoreCheckpoint(run.set("a", 4), saved(halfway(sink()))).run();
    expect(run.get("c").mean()).toBeCloseTo(-2.5, 12);
    expect(run.diagnostics).toMatchObject([{ code: "other-steering", message: expect.stringMatching(/^a keeps/) }]);
    const other = restoreCheckpoint(decay(line(2)), saved(halfway(sink()).set("a", 2)));
    expect(other.warnings).toEqual(["the saved run had set a to 2, which cannot be set in this one"]);
  });

  test("goes on from a checkpoint of version 4", () => {
    const { run } = sink();
    restoreCheckpoint(run, join(root, "test-fixtures/format-4/steered.checkpoint")).run();
    expect(run.get("c").mean()).toBeCloseTo(-0.5 - 0.5 * 2 * 3, 12);
  });
});

describe("a resumed run reports", () => {
  const start = async (fields, time, derived) => {
    const source = { grid: square(12), fields, derived, boundary: "no-flux", time };
    return (await loadCase(JSON.stringify(source))).createSimulation();
  };

  test.each([
    ["a warning that has passed", { initial: 0.01, rate: "-2*(t < 0.1) + 4*(t > 0.1)", keep: "positive" }, "ssp-rk3"],
    ["a warning that goes on", { initial: 0.01, rate: "0.001*laplace(c) - 2", keep: "positive" }, "ssp-rk3"],
    ["its linear solves", { initial: "x*y", rate: "laplace(c)" }, "backward-euler"],
    ["its nonlinear solves", { initial: "1 + x*y", rate: "div(c^2*grad(c))" }, "tr-bdf2"],
  ])("%s as the unbroken one does", async (_, c, stepper) => {
    const [whole, first, second] = await Promise.all(
      [1, 0.5, 1].map((end) => start({ c }, { end, dt: 1 / 64, stepper })),
    );
    const { seconds, ...expected } = whole.run().report();
    expect(expected.warnings.length + (expected.solves?.count ?? 0)).toBeGreaterThan(0);
    expect(restoreCheckpoint(second, saved(first.run())).run().report()).toMatchObject(expected);
  });

  test("no longer that its test has not held, once the end has moved", async () => {
    const [first, second] = await Promise.all(
      [1, 3].map((end) => start({ c: { initial: 0, rate: 1 } }, { end, until: "mean(c) > 2" })),
    );
    expect(first.run().diagnostics).toMatchObject([{ code: "never-held" }]);
    expect(restoreCheckpoint(second, saved(first)).run().warnings).toEqual([]);
  });
});

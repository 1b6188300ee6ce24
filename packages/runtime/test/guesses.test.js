import { join } from "node:path";
import { loadCase, restoreCheckpoint, saveCheckpoint } from "fluxfold";
import { expect, test } from "vitest";
import { scratch, square } from "../../../tests/support/helpers.js";
import { disc } from "../../../tests/support/thin-cells.js";

const initial = "exp(-20*((x - 0.4)^2 + (y - 0.5)^2))";
const common = { grid: square(6), boundary: { value: 0 }, time: { end: 0.1 } };
const nonlinear = {
  fields: { c: { initial, rate: "0.01*laplace(c) - p" }, p: { solve: "laplace(p) - p^3 = -20*c*(1 + t)", initial: 0 } },
};

test.each([
  ["a nonlinear solve", nonlinear, false],
  ["a nonlinear solve that has just been looked at", nonlinear, true],
  [
    "implicit steps",
    { fields: { c: { initial, rate: "div((0.1 + c)*grad(c))" } }, time: { end: 0.1, stepper: "crank-nicolson" } },
    false,
  ],
  [
    "merged cells",
    { grid: disc(4), scheme: { merge: true }, fields: { c: { initial: [initial, "x"], rate: "laplace(c)" } } },
    false,
  ],
])("a run with %s goes on from a checkpoint bit for bit", async (_, source, looks) => {
  const loaded = await loadCase(JSON.stringify({ ...common, ...source }));
  const path = join(scratch(), "run.checkpoint");
  const [unbroken, resumed] = [0, 1].map(() => loaded.createSimulation());
  for (let n = 0; n < 3; n++) unbroken.step();
  if (looks) unbroken.report();
  saveCheckpoint(unbroken, path);
  restoreCheckpoint(resumed, path);
  for (const run of [unbroken, resumed]) for (let n = 0; n < 2; n++) run.step();
  const stateOf = (run) => [run.time, run.accounts(), run.names.map((name) => run.get(name).components)];
  expect(stateOf(resumed)).toEqual(stateOf(unbroken));
});

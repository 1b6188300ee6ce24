// Masks, walls and joins in files, commands and large solves.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cli, output, report, scratch, square } from "../support/helpers.js";
import { python } from "../support/python.js";

const reportOf = (args, folder) => JSON.parse(output(cli([...args, "--json"], folder)));
const grid = { ...square(8), without: { land: "(x > 0.5)*(y > 0.75)" } };
const diffusing = (initial) => ({
  grid,
  fields: { c: { initial, rate: "laplace(c)", boundary: "no-flux" } },
  time: { steps: 6, dt: 1e-3 },
});

describe("a result with gaps", () => {
  const place = () => {
    const folder = scratch({ "a.json": { grid, fields: { c: { initial: "x + 2*y" } } } });
    output(cli(["run", "a.json", ...["nc", "csv", "vts"].flatMap((type) => ["--save", `a.${type}`])], folder));
    return folder;
  };

  test("shows them as missing to xarray and VTK", () => {
    const script = `import json, xarray
from vtkmodules.vtkIOXML import vtkXMLStructuredGridReader
c = xarray.open_dataset("a.nc").c.isel(time=0)
reader = vtkXMLStructuredGridReader()
reader.SetFileName("a.vts")
reader.Update()
hidden = sum(not reader.GetOutput().IsCellVisible(n) for n in range(64))
print(json.dumps([c.shape, int(c.isnull().sum()), int(c[4:, 6:].isnull().sum()), hidden]))`;
    expect(python(["-c", script], place())).toEqual([[8, 8], 8, 8, 8]);
  });

  test.each(["a.nc", "a.csv"])("starts another run from %s", async (file) => {
    const c = { initial: { file: join(place(), file) }, exact: "x + 2*y" };
    expect(
      reportOf(["run", "b.json"], scratch({ "b.json": { grid, fields: { c } } })).fields.c.error.linf,
    ).toBeLessThan(1e-15);
  });
});

test("a masked run goes on from its checkpoint with the same bits", () => {
  const folder = scratch({ "a.json": diffusing("x*y") });
  output(cli(["run", "a.json", "--save", "whole.csv"], folder));
  output(cli(["run", "a.json", "--set", "time.steps=3", "--checkpoint", "half.ck"], folder));
  output(cli(["resume", "half.ck", "--set", "time.steps=6", "--save", "resumed.csv"], folder));
  const lastFrame = (file) => readFileSync(join(folder, file), "utf8").split("\n").slice(-65);
  expect(lastFrame("resumed.csv")).toEqual(lastFrame("whole.csv"));
});

test.each([
  [{}, (x, y) => Number(x > 0.5 && y > 0.75), 56],
  [{ above: 0 }, (x) => 100 * (x - 0.75), 48],
  [{ below: 0 }, (x) => 100 * (x - 0.75), 16],
])("a table with the limits %j is a mask", (limits, valueAt, cells) => {
  const centres = Array.from({ length: 8 }, (_, i) => (i + 0.5) / 8);
  const rows = centres.flatMap((x) => centres.map((y) => [x, y, valueAt(x, y)].join()));
  const masked = { ...diffusing("x"), grid: { ...grid, without: { land: { file: "land.csv", ...limits } } } };
  const folder = scratch({ "land.csv": ["x,y,land", ...rows].join("\n"), "a.json": masked });
  expect(reportOf(["run", "a.json"], folder).cells).toBe(cells);
});

test("multigrid's iterations hardly grow with the cells round a hole", async () => {
  const solveOn = async (cells) => {
    const holed = { ...square(cells), without: { hole: "hypot(x - 0.55, y - 0.5) < 0.2" } };
    const T = { solve: "laplace(T) = 0", exact: "exp(x)*sin(y)", boundary: "exact" };
    return report({ grid: holed, fields: { T }, solver: { method: "multigrid" } });
  };
  const [coarse, fine] = [await solveOn(64), await solveOn(256)];
  expect(coarse.fields.T.error.l2 / fine.fields.T.error.l2).toBeGreaterThan(12);
  expect(fine.solves.iterations).toBeLessThan(1.5 * coarse.solves.iterations);
});

test("describe and check know a case's mask, wall and join", () => {
  const shaped = {
    ...grid,
    without: { land: "(abs(x - 0.5) < 0.2)*(y > 0.75)" },
    sides: { dam: { where: "(abs(x - 0.5) < 1e-9)*(y < 0.5)", wall: true } },
    joins: [{ from: "x+", to: "x-", map: { y: "1 - y" } }],
  };
  const folder = scratch({ "a.json": { ...diffusing("x"), grid: shaped } });
  const described = output(cli(["describe", "a.json"], folder));
  for (const word of ["land", "dam", "orientation"]) expect(described).toContain(word);
  expect(output(cli(["check", "a.json", "--effort", "0.2", "--only", "own grid"], folder))).toMatch(/own grid/);
});

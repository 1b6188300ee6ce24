import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createGrid, loadCaseFile, readResult } from "fluxfold";
import { afterAll, expect, test } from "vitest";
import { cli, expectClose, output, ring, root, scratch } from "../support/helpers.js";
import { mpi } from "../support/mpi.js";
import { python } from "../support/python.js";

const folder = mkdtempSync(join(tmpdir(), "fluxfold-data-"));
afterAll(() => rmSync(folder, { recursive: true }));
const trials = ["write_data.py", "write_cf_data.py"].flatMap((script) =>
  python([join(root, "tests/integration", script)], folder),
);

function load({ grid, value, exact }, place = folder) {
  writeFileSync(join(place, "case.json"), JSON.stringify({ grid, fields: { u: { initial: value, exact } } }));
  return loadCaseFile(join(place, "case.json"));
}

const errorOf = (loaded) => loaded.createSimulation({ backend: "wasm" }).report().fields.u.error.linf;

test.each(trials.filter(({ refusal }) => !refusal))("$value.file is read on a $grid.chart grid", async (trial) => {
  const loaded = await load(trial);
  expect(errorOf(loaded)).toBeLessThanOrEqual(trial.bound);
  expect(loaded.notes.join(" ")).toMatch(new RegExp(trial.note || "^$"));
});

test.each(trials.filter(({ refusal }) => refusal))("$value.file is refused with $refusal", (trial) =>
  expect(load(trial)).rejects.toThrow(new RegExp(trial.refusal)),
);

test("a program reads another program's file for its grid", async () => {
  const data = await readResult(join(folder, "square.nc"), { grid: createGrid(ring(4, 8)) });
  const wind = data.get("wind", { from: { east: "a", north: "b" } });
  expectClose(wind.components[0], Array(32).fill(0));
  expectClose(wind.range(), [0.625, 1.375]);
  expect([data.names, data.notes]).toEqual([
    ["u", "a", "b"],
    ["wind: interpolated linearly from 9 x 5 points in x, y"],
  ]);
});

const RING = { grid: ring(8, 64), fields: { u: { initial: "x" }, v: { initial: { cartesian: [1, 2] } } } };

test("the summary tells of interpolation, and nothing warns of it", () => {
  const place = scratch({ "a.json": RING, "b.json": { ...RING, fields: { u: { initial: { file: "a.nc" } } } } });
  output(cli(["run", "a.json", "--save", "a.nc"], place));
  expect(output(cli(["run", "b.json"], place))).not.toContain("interpolated");
  const finer = cli(["run", "b.json", "--refine", "2"], place);
  expect(output(finer)).toContain("u from a.nc: interpolated linearly from 8 x 64 points in r, phi");
  expect(finer.stderr).toBe("");
});

test("several ranks interpolate as one does", () => {
  const initial = { file: join(folder, "spiral.nc"), name: { east: "e", north: "n" } };
  const place = scratch({ "a.json": { grid: { chart: "cubed-sphere", cells: 8 }, fields: { u: { initial } } } });
  output(cli(["run", "a.json", "--save", "one.csv"], place));
  expect(output(mpi(2, ["run", "a.json", "--save", "two.csv"], place))).toContain("4000 scattered points");
  expect(readFileSync(join(place, "two.csv"), "utf8")).toBe(readFileSync(join(place, "one.csv"), "utf8"));
});

test("xarray finds a result's positions, and what it makes of the result reads back", async () => {
  const place = scratch({ "a.json": RING });
  output(cli(["run", "a.json", "--save", "a.nc"], place));
  const script = `import json, xarray
data = xarray.open_dataset("a.nc")
print(json.dumps(sorted(data.u.coords)))
data.isel(time=0, r=slice(None, None, -1)).transpose().to_netcdf("turned.nc", format="NETCDF3_CLASSIC", unlimited_dims=[])
data.u.to_netcdf("alone.nc")
data.isel(r=slice(4)).to_netcdf("inner.nc")`;
  expect(python(["-c", script], place).join(" ")).toBe("phi position.x position.y r time");
  const patch = { chart: "cartesian", cells: 4, axes: { x: { range: [0.6, 0.9] }, y: { range: [-0.3, 0.3] } } };
  for (const grid of [RING.grid, patch]) {
    for (const file of ["turned.nc", "alone.nc"])
      expect(errorOf(await load({ grid, value: { file }, exact: "x" }, place))).toBeLessThan(1.5e-3);
    const vector = { grid, value: { file: "turned.nc", name: "v" }, exact: { cartesian: [1, 2] } };
    expect(errorOf(await load(vector, place))).toBeLessThan(1e-12);
  }
  await expect(load({ grid: RING.grid, value: { file: "inner.nc" } }, place)).rejects.toThrow("r from 0.5 to 1");
});

test("VTK finds positive volumes on a left-handed chart, with each value in its own cell", () => {
  const chart = { coordinates: ["a", "b", "h"], embedding: ["b", "a + b", "h"] };
  const axes = { a: { range: [0, 1], cells: 4 }, b: { range: [0, 3], cells: 3 }, h: { range: [0, 1], cells: 2 } };
  const place = scratch({ "a.json": { grid: { chart, axes }, fields: { p: { initial: { cartesian: [..."xyz"] } } } } });
  output(cli(["run", "a.json", "--save", "a.vts"], place));
  const script = `from vtkmodules.util.numpy_support import vtk_to_numpy as array
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLStructuredGridReader
reader = vtkXMLStructuredGridReader()
reader.SetFileName("a.vts")
sizes = vtkCellSizeFilter()
sizes.SetInputConnection(reader.GetOutputPort())
sizes.Update()
grid = sizes.GetOutput()
centres = [array(grid.GetCell(i).GetPoints().GetData()).mean(0) for i in range(24)]
print([array(grid.GetCellData().GetArray("Volume")).tolist(), abs(array(grid.GetCellData().GetArray("p")) - centres).max()])`;
  expectClose(python(["-c", script], place), [Array(24).fill(0.125), 0]);
});

test("the package and the playground carry the licences of what they bundle", () => {
  const licence = (path) => readFileSync(join(root, path, "LICENSE"), "utf8").trim();
  const notices = (path) => readFileSync(join(root, path, "THIRD-PARTY-NOTICES.txt"), "utf8");
  expect(notices("dist")).toContain(licence("apps/cli/node_modules/commander"));
  for (const place of ["dist", "dist/playground"]) {
    expect(notices(place)).toContain(licence("packages/io/node_modules/papaparse"));
    expect(notices(place)).toContain(licence("apps/playground/node_modules/d3-zoom"));
    expect(notices(place)).toContain(licence("packages/pictures/node_modules/d3-contour"));
  }
});

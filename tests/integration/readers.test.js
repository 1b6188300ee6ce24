import { join } from "node:path";
import { createGrid, laplace, linearOperator, readResult, saveMatrix, scalarField } from "fluxfold";
import { expect, test } from "vitest";
import { cli, expectClose, line, output, ring, root, scratch } from "../support/helpers.js";
import { disc, step } from "../support/meshes.js";
import { python } from "../support/python.js";

const title = 'Wärme <script> a & b "c"';

test.each([
  ["polar", ring(8, 40), ["time", "r", "phi"]],
  [
    "three-dimensional",
    { chart: "cylindrical", axes: { ...ring(5, 40).axes, z: { range: [0, 1], cells: 3 } } },
    ["time", "r", "phi", "z"],
  ],
  ["cubed-sphere", { chart: "cubed-sphere", cells: 10 }, ["time", "panel", "xi", "eta"]],
  ["five-block", { chart: { nodes: disc(2) } }, ["time", "cell"]],
  ["two-block", { chart: { nodes: step(3) } }, ["time", "cell"]],
])("xarray and VTK read a %s run", async (kind, grid, dimensions) => {
  const derived = {
    v: { value: { cartesian: ["-y", "x", 0].slice(0, ["polar", "five-block"].includes(kind) ? 2 : 3) } },
    w: { value: "grad(c)" },
    T: { value: "outer(v, w)" },
  };
  const folder = scratch({
    "case.json": {
      title,
      grid,
      fields: { c: { initial: "2 + x", rate: "1 - transport(c, v)" } },
      derived,
      boundary: "outflow",
      time: { end: 0.2 },
      output: { every: 0.1 },
    },
  });
  const { ledger } = JSON.parse(
    output(cli(["run", "case.json", "--save", "out.nc", "--save", "out.pvd", "--json"], folder)),
  );
  const { netcdf, vtk } = python([join(root, "tests/integration/read_results.py")], folder);
  const values = [...(await readResult(join(folder, "out.nc"))).get("c").components[0]];
  const version = dimensions.includes("cell") ? 2 : 1;
  expect(netcdf).toMatchObject({ title, version, dimensions, times: [0, 0.1, 0.2], c: values });
  expect(vtk).toMatchObject({ title, times: [0, 0.1, 0.2], c: values.toSorted((a, b) => a - b) });
  expectClose(
    [netcdf.totals, netcdf.totals[2], vtk.total, netcdf.start, vtk.tensor],
    [netcdf.ledger, ledger.c.final, ledger.c.final, 0, 0],
    1e-12,
  );
  // VTK's cells have straight edges, so their sizes and centres agree with ours only to second order.
  expectClose([vtk.sizes, vtk.vector], [0, 0], 0.015);
});

test("SciPy reads a matrix and its offset, and we read NumPy's arrays", () => {
  const folder = scratch({
    "case.json": { grid: line(4), fields: { c: { initial: { file: "solution.npy" }, exact: "1 + x" } } },
  });
  const c = scalarField(createGrid(line(4)), 0, { boundary: { value: "1 + x" } });
  for (const [name, value] of Object.entries(linearOperator(laplace(c), c)))
    saveMatrix(value, join(folder, `${name}.mtx`));
  const script =
    "import numpy as n, scipy.io as s; u = n.linalg.solve(s.mmread('matrix.mtx').toarray(), -s.mmread('offset.mtx').ravel()); n.save('solution.npy', u); print(u.tolist())";
  expectClose(python(["-c", script], folder), [1.125, 1.375, 1.625, 1.875]);
  expect(JSON.parse(output(cli(["run", "case.json", "--json"], folder))).fields.c.error.linf).toBeLessThan(1e-14);
});

test("xarray takes a block out of a result, and NumPy's list of its cells is read back", () => {
  const grid = { chart: { nodes: disc(2) } };
  const folder = scratch({
    "case.json": { grid, fields: { c: { initial: "10*i + j" } } },
    "again.json": { grid, fields: { c: { initial: { file: "c.npy" }, exact: "10*i + j" } } },
  });
  output(cli(["run", "case.json", "--save", "out.nc"], folder));
  const script = `
import numpy, xarray
c = xarray.open_dataset("out.nc")["c"].isel(time=-1)
numpy.save("c.npy", c.values)
print(c.set_index(cell=["panel", "i", "j"]).sel(panel=2).unstack().values.tolist())`;
  expect(python(["-c", script], folder)).toEqual([5, 15, 25, 35].map((i) => [i + 0.5, i + 1.5]));
  expect(JSON.parse(output(cli(["run", "again.json", "--json"], folder))).fields.c.error.linf).toBe(0);
});

import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { createGrid, createSimulation, readMesh, save, scalarField } from "fluxfold";
import { expect, test } from "vitest";
import { expectClose, ring, scratch } from "../../../tests/support/helpers.js";
import { disc } from "../../../tests/support/meshes.js";

async function throughVtk(options, name) {
  const grid = createGrid(options);
  const path = join(scratch(), name);
  await save(createSimulation({ report: [scalarField(grid, 1)] }), path);
  return { grid, again: createGrid({ chart: await readMesh(path) }) };
}

test("our own .vts of a ring is the polygon of its nodes, and closes", async () => {
  const { again } = await throughVtk(ring(2, 12), "ring.vts");
  expect(again.volumes.reduce((a, b) => a + b)).toBeCloseTo(6 * Math.sin(Math.PI / 6) * (1.5 ** 2 - 0.5 ** 2), 12);
  expect(again.sides.filter(({ kind }) => kind === "boundary").map(({ name }) => name)).toEqual(["i-", "i+"]);
});

test("our own .vtm of a mesh is that mesh", async () => {
  const { grid, again } = await throughVtk({ chart: { nodes: disc(2) } }, "disc & co.vtm");
  expectClose(again.volumes, grid.volumes);
});

test("our own .vtm of a cubed sphere is a closed surface", async () => {
  const { again } = await throughVtk({ chart: "cubed-sphere", cells: 4 }, "globe.vtm");
  expect([again.chart.spaceDimension, ...new Set(again.sides.map(({ kind }) => kind))]).toEqual([3, "seam"]);
});

const LEGACY =
  "# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_GRID\nDIMENSIONS 2 2 1\nPOINTS 4 float\n0 0 0 2 0 0\n0 3 0 2 3 0\n";
const read = (name, content) => readMesh(join(scratch({ [name]: content }), name));

test.each([
  ["as it is", LEGACY],
  ["with the line ends of Windows", LEGACY.replaceAll("\n", "\r\n")],
  ["in lower case", LEGACY.toLowerCase()],
  ["in UTF-16", Buffer.from(`\ufeff${LEGACY}`, "utf16le")],
  ["packed", gzipSync(LEGACY)],
])("a legacy VTK file is read %s, under any name", async (_, content) =>
  expect(createGrid({ chart: await read("mesh.x", content) }).volumes[0]).toBeCloseTo(6, 13),
);

test.each([
  ["a.msh", "$MeshFormat\n4.1 0 8\n", "file of Gmsh,"],
  ["a.dat", '(0 "Grid:")\n(2 2)\n', "file of Fluent,"],
  ["a.su2", "% a comment\nNDIME= 2\n", "file of SU2,"],
  ["a.dat", 'TITLE = "grid"\nVARIABLES = "X" "Y"\n', "file of Tecplot,"],
  ["points", "FoamFile\n{\n}\n", "file of OpenFOAM,"],
  ["a.stl", new Uint8Array(134).fill(1, 80, 81), "file of STL,"],
  ["a.b8.ugrid", new Uint8Array(64).fill(9), "file of AFLR3's UGRID,"],
  ["a.exo", "CDF\x02\0\0\0\0", "file of Exodus or NetCDF,"],
  ["a.vtu", '<VTKFile type="UnstructuredGrid"></VTKFile>', "type UnstructuredGrid"],
  ["a.grid", "nodes 4\n", '"nodes" is not a number'],
])("%s is refused by its format, with those that would do", (name, content, words) =>
  expect(read(name, content)).rejects.toThrow(new RegExp(`${words}.*PLOT3D.*CGNS.*VTK`)),
);

test.each([
  ["a.cgns", "\xc0\xa8\xa3\xa9ADF Database Version A02011>", "cgnsconvert -h"],
  ["a.pvd", '<VTKFile type="Collection"/>', "name the .vts or .vtm file of one"],
  ["a.vtm", '<VTKFile type="vtkMultiBlockDataSet"><DataSet file="a.vtm"/></VTKFile>', "list one another"],
  ["a.vtm", '<VTKFile type="vtkMultiBlockDataSet"><DataSet file="b.vts"/></VTKFile>', "b.vts: cannot read it"],
  ["a.vtk", LEGACY.replace("2 3 0", "2 nan 0"), 'entry 10 of POINTS is "nan"'],
  ["a.vtk", LEGACY.replace("2 2 1", "2 3 1"), "2 x 3 x 1 nodes need 18"],
  ["a.vtk", LEGACY.replace("2 2 1", "99999 99999 9"), "nodes are too many"],
])("%s is refused with the cause: %#", (name, content, words) => expect(read(name, content)).rejects.toThrow(words));

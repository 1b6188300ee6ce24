import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createGrid, loadCaseFile, readMesh } from "fluxfold";
import { afterAll, describe, expect, test } from "vitest";
import { bc, connection, node, text, writeCgns, zone } from "../support/cgns.js";
import { cli, output, root, scratch } from "../support/helpers.js";
import { python } from "../support/python.js";

const sizeOf = ({ volumes }) => volumes.reduce((a, b) => a + b);

describe("a file of VTK's own writers", () => {
  const folder = mkdtempSync(join(tmpdir(), "fluxfold-meshes-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const trials = python([join(root, "tests/integration/write_meshes.py")], folder);

  test.each(trials.filter(({ size }) => size))("$file has the size $size", async ({ file, size, seams = false }) => {
    const grid = createGrid({ chart: await readMesh(join(folder, file)) });
    expect(sizeOf(grid)).toBeCloseTo(size, 5);
    expect(grid.sides.some(({ kind }) => kind === "seam")).toBe(seams);
  });

  test.each(trials.filter(({ refusal }) => refusal))("$file is refused", ({ file, refusal }) =>
    expect(readMesh(join(folder, file))).rejects.toThrow(refusal),
  );

  test.each([
    "Raw-ZLib-64-BigEndian.vts",
    "Appended-None-64-LittleEndian.vts",
    "Ascii-None-32-BigEndian.vts",
    "curved-Binary.vtk",
    "curved-ASCII.vtk",
  ])("%s is refused or whole, wherever it is cut off", async (file) => {
    const bytes = readFileSync(join(folder, file));
    const { nodes } = await readMesh(join(folder, file));
    for (let length = 7; length < bytes.length; length += 97) {
      writeFileSync(join(folder, "cut"), bytes.subarray(0, length));
      const outcome = await readMesh(join(folder, "cut")).catch((error) => error);
      if (outcome instanceof Error) expect(outcome.name).toBe("FluxfoldError");
      else expect(outcome.nodes).toEqual(nodes);
    }
  });
});

describe("a CGNS mesh", () => {
  /** The unit square or cube from x = `from` on. */
  const box = (shape, from = 0) => ({ shape, at: (i, j, k) => [from + i, j, ...(shape.length > 2 ? [k] : [])] });

  async function place(zones, dimension = 2) {
    const folder = scratch();
    await writeCgns(join(folder, "mesh.cgns"), dimension, zones);
    return folder;
  }

  /** The report of a steady T, whose ledger has the heat that comes in by each side. */
  async function solve(folder, boundary, grid = {}, T = {}) {
    const source = {
      grid: { chart: "mesh.cgns", ...grid },
      fields: { T: { solve: "laplace(T) = 0", ...T } },
      boundary,
    };
    writeFileSync(join(folder, "case.json"), JSON.stringify(source));
    return (await loadCaseFile(join(folder, "case.json"), { refine: 2 })).createSimulation().report();
  }

  const facesOf = async (folder) => {
    const rows = output(cli(["describe", "mesh.cgns"], folder))
      .split("free sides\n")[1]
      .trim()
      .split("\n")
      .slice(1);
    return rows.map((row) => row.trim().split(/\s+/).slice(-2).join(" "));
  };

  test("has its boundaries by their families or their own names, which the case's names override", async () => {
    const folder = await place([
      zone("b", box([4, 5], 1), [bc("Far field 1", [4, 5, 4, 1])]),
      zone("a", box([3, 5]), [
        bc("in-1", [1, 1, 1, 2], { family: "/Base/inlet" }),
        bc("in-2", [1, 2, 1, 5], { family: "inlet" }),
      ]),
    ]);
    const conditions = { inlet: { value: 0 }, Far_field_1: { value: 2 }, j: "no-flux" };
    const { fields, ledger } = await solve(folder, conditions, {}, { exact: "x" });
    expect(fields.T.error.linf).toBeLessThan(1e-10);
    expect(ledger.T.sides).toMatchObject({ inlet: expect.closeTo(-1, 9), Far_field_1: expect.closeTo(1, 9) });
    const own = await solve(
      folder,
      { ...conditions, low: { value: 0 } },
      { sides: { low: { block: 0, side: "i-", where: "y < 0.25" } } },
    );
    expect(own.ledger.T.sides).toMatchObject({ inlet: expect.closeTo(-0.75, 9), low: expect.closeTo(-0.25, 9) });
  });

  const nodesOnTop = [2, 3, 4].flatMap((i) => [1, 2, 3].flatMap((k) => [i, 4, k]));
  const facesOnTop = [2, 3].flatMap((i) => [1, 2].flatMap((k) => [i, 4, k]));
  test.each([
    ["a range of nodes", bc("lid", [2, 4, 1, 4, 4, 3])],
    ["a list of nodes", bc("lid", nodesOnTop, { isList: true })],
    ["a range of faces", bc("lid", [2, 4, 1, 3, 4, 2], { location: "FaceCenter" })],
    ["a list of faces", bc("lid", facesOnTop, { isList: true, location: "JFaceCenter" })],
  ])("has a boundary that is %s", async (_, lid) => {
    const { sides } = await readMesh(join(await place([zone("a", box([5, 4, 3]), [lid])], 3), "mesh.cgns"));
    expect(sides).toEqual({ lid: [{ block: 0, side: "j+", where: "(i > 1)*(i < 3)*(k > 0)*(k < 2)", wall: true }] });
  });

  test("of two layers keeps the names of the plane's sides, whichever index runs across it", async () => {
    const across = { shape: [2, 4, 3], at: (i, j, k) => [1 + j, k, i] };
    const folder = await place(
      [
        zone("a", box([4, 3, 2]), [bc("left", [1, 1, 1, 1, 3, 2]), bc("symmetry", [1, 1, 1, 4, 3, 1])]),
        zone("b", across, [bc("right", [1, 4, 1, 2, 4, 3])]),
      ],
      3,
    );
    expect((await facesOf(folder)).filter((row) => /left|right|symm/.test(row))).toEqual(["left 2", "right 2"]);
    const { fields } = await solve(
      folder,
      { left: { value: 0 }, right: { value: 2 }, j: "no-flux" },
      {},
      { exact: "x" },
    );
    expect(fields.T.error.linf).toBeLessThan(1e-10);
  });

  test("has a wall where boundaries meet, and a join where a connection is periodic", async () => {
    const folder = await place([
      zone(
        "a",
        box([4, 3]),
        [bc("front", [4, 1, 4, 3])],
        [connection("there", "b", [1, 1, 1, 3], [4, 1, 4, 3], [2, 0])],
      ),
      zone(
        "b",
        box([4, 3], 1),
        [bc("back", [1, 1, 1, 3])],
        [connection("here", "a", [4, 1, 4, 3], [1, 1, 1, 3], [-2, 0])],
      ),
    ]);
    const conditions = { back: { value: 0 }, front: { value: 2 }, j: "no-flux" };
    const { fields } = await solve(folder, conditions, {}, { exact: "where(x < 1, x + 1, x - 1)" });
    expect(fields.T.error.linf).toBeLessThan(1e-10);
  });

  test("is read without its rind", async () => {
    const padded = zone("a", { shape: [5, 4], at: (i, j) => [4 * i - 1, 3 * j] }, [], [], [1, 1, 0, 1]);
    const { nodes } = await readMesh(join(await place([padded]), "mesh.cgns"));
    expect([nodes[0].shape, [...nodes[0].x]]).toEqual([
      [3, 3],
      [0, 1, 2, 0, 1, 2, 0, 1, 2],
    ]);
  });

  test.each([
    [
      node("cloud", "Zone_t", [8, 1, 0], [node("ZoneType", "ZoneType_t", text("Unstructured"))]),
      /zone cloud .* unstructured; .*PLOT3D/,
    ],
    [node("bare", "Zone_t", [2, 2, 1, 1, 0, 0]), "zone bare has no GridCoordinates"],
    [zone("a", box([3, 3]), [bc("far", [1, 1, 1, 4])]), "boundary far of the zone a lies outside its 3 x 3 nodes"],
    [zone("a", box([3, 3]), [bc("corner", [1, 1, 1, 1], { location: "EdgeCenter" })]), "do not show on which side"],
  ])("is refused with the cause: %#", async (faulty, words) =>
    expect(readMesh(join(await place([faulty]), "mesh.cgns"))).rejects.toThrow(words),
  );
});

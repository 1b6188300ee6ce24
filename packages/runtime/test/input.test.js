import { readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeArchive, readNpy, tableFrames } from "@fluxfold/io";
import fc from "fast-check";
import { createGrid, FluxfoldError, loadCase, loadCaseFile, readPlot3d } from "fluxfold";
import { describe, expect, test } from "vitest";
import { expectClose, line, report, root, run, scratch, square } from "../../../tests/support/helpers.js";

const CASE = `title: Wärme – 20 °C
grid:
  chart: polar
  axes:
    r: {range: [1, 2], cells: 4}
    phi: {cells: 6}
fields:
  c:
    initial: log(r) - 0.001*sin(phi + pi)^2
    rate: laplace(c)
boundary: no-flux
time: {steps: 2, stepper: ssp-rk2}
`;

const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
const refusal = (source, options) =>
  run(source, { file: "my.yaml", ...options }).then(
    () => "it ran",
    (error) => error.message,
  );

describe("a case as people save it", () => {
  const outcome = async (content) => {
    const loaded = await loadCase(content);
    return [loaded.title, loaded.createSimulation().run().get("c").components];
  };

  test.each([
    ["with a byte-order mark", Buffer.from(`\ufeff${CASE}`)],
    ["in UTF-16", utf16(CASE)],
    ["in big-endian UTF-16", utf16(CASE).swap16()],
    ["in UTF-16 without a mark", Buffer.from(CASE, "utf16le")],
    ["in Windows-1252", Buffer.from(CASE.replace("–", "\x96"), "latin1")],
    ["with CRLF", CASE.replaceAll("\n", "\r\n")],
    ["with no-break spaces", CASE.replaceAll("  ", "\u00a0 ")],
    ["in another letter case", CASE.replace(/polar|no-flux|ssp-rk2|grid|cells|rate/g, (word) => word.toUpperCase())],
    [
      "with a pasted formula",
      CASE.replace("log(r) - 0.001*sin(phi + pi)^2", "ln(r) − 1d-3·sin(ϕ + π)**2").replace("phi:", "φ:"),
    ],
  ])("%s gives the same result", async (_, content) => expect(await outcome(content)).toEqual(await outcome(CASE)));
});

describe("errors give file, line, column and cause", () => {
  test.each([
    ["laplace(c)", "laplace(c) + 2r", "my.yaml:10:25: fields.c.rate: an operator is missing; for a product, write 2*r"],
    [
      "laplace(c)",
      '"c + laplce(c)"',
      'my.yaml:10:16: fields.c.rate: unknown function "laplce"; did you mean "laplace"?',
    ],
    [
      "laplace(c)",
      ">-\n      c\n      + grad(c)",
      "my.yaml:11:7: fields.c.rate: cannot add a scalar (c) and a vector (grad(c))",
    ],
    ["laplace(c)", "grad(c)", "my.yaml:10:5: fields.c.rate: a scalar is needed here, not a vector (grad(c))"],
    [
      "laplace(c)",
      "div([atan2(y, x), 0])\n    exact: [atan2(y, x), 0]",
      'my.yaml:11:13: YAML splits this formula at its comma; put it in quotes: "atan2(y, x)"',
    ],
    ["cells: 4", "cels: 4", 'my.yaml:5:24: grid.axes.r.cels: unknown key "cels"; did you mean "cells"?'],
    ["[1, 2]", "[1, 1,5]", "my.yaml:5:9: grid.axes.r.range: a range is a list of its two ends"],
    ["{steps: 2, stepper: ssp-rk2}", "2", "my.yaml:12:1: time: a map of keys and values is needed here, as in time: {"],
    ["{cells: 6}", "{cells: 6, periodic: 2}", "my.yaml:6:21: grid.axes.phi.periodic: true or false is needed here"],
    ["    rate", "\trate", "my.yaml:10:1: not valid YAML: indent with spaces, not tabs"],
    ["no-flux", "{phi: no-flux}", "my.yaml:11:12: boundary.phi: phi is periodic"],
    [
      "no-flux",
      "{valeu: 1}",
      'my.yaml:11:12: boundary.valeu: unknown side or boundary condition "valeu"; did you mean "value"?',
    ],
    ["no-flux", "exact", 'my.yaml:11:1: boundary: the condition "exact" at r- needs the field to have an exact value'],
    ["no-flux", "{value: 1/(r - 1)}", "my.yaml:11:12: boundary.value: 1/(r - 1) is not finite at r = 1"],
    ["steps: 2", "end: -1", "my.yaml:12:8: time.end: end must be zero or more"],
    ["title", "given: {p: q + 1, q: 2*p}\ntitle", "my.yaml:1:9: given.p: circular definition: p needs q needs p"],
    ["title", "constants: {r: 1}\ntitle", 'my.yaml:1:13: constants.r: the name "r" is taken'],
    ["title", "version: 2\ntitle", "my.yaml:1:1: version: this case has format version 2"],
  ])("%s as %j", async (from, to, message) =>
    expect((await refusal(CASE.replace(from, to))).slice(0, message.length)).toBe(message),
  );

  test("an override changes one entry, and its errors name it", async () => {
    expect(await report(CASE, { set: ["grid.axes.r.cells=10", "time.steps=null", "time.end=0.001"] })).toMatchObject({
      cells: 60,
      time: 0.001,
    });
    expect(await refusal(CASE, { set: ["time.stepper=rk9"] })).toMatch(
      /^--set time.stepper=rk9: time.stepper: unknown stepper "rk9"/,
    );
  });

  test.each([
    [`#${"-".repeat(2 ** 20)}`, "the limit is 1048576"],
    [`a: ${"[".repeat(5000)}`, "nested more than 200"],
    ["- ".repeat(5000), "nested more than 200"],
    ["a: &a [*a]", "hold themselves"],
    [
      ["a0: &a0 [1, 1]", ...Array.from({ length: 40 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`)].join("\n"),
      "aliases repeat",
    ],
    [
      {
        grid: square(8000),
        fields: {
          T: {
            initial: [
              [1, 1],
              [1, 1],
            ],
          },
        },
      },
      "cells are too many",
    ],
  ])("limit %# is a quick refusal", async (source, words) => expect(await refusal(source)).toContain(words));
});

describe("values from files", () => {
  const grid = { chart: "cartesian", axes: { x: { range: [0, 1], cells: 2 }, y: { range: [0, 3], cells: 3 } } };
  const rows = [
    [0.25, 0.5, 1.5],
    [0.25, 1.5, -2],
    [0.25, 2.5, 3e-3],
    [0.75, 0.5, 4],
    [0.75, 1.5, 5],
    [0.75, 2.5, 6],
  ];
  const values = rows.map((row) => row[2]);
  const table = (list = rows) => ["x,y,c", ...list].join("\n");
  const read = async (name, content, section = "fields") => {
    const entries =
      section === "fields"
        ? { fields: { c: { initial: { file: name } } } }
        : { given: { k: { file: name, name: "c" } }, derived: { c: { value: "k" } } };
    const folder = scratch({ [name]: content, "case.json": { grid, ...entries } });
    return (await loadCaseFile(join(folder, "case.json")))
      .createSimulation()
      .get("c")
      .components.flatMap((part) => [...part]);
  };
  const npy = (shape, data, type = "<f8", fortran = "False") => {
    const header = `{'descr': '${type}', 'fortran_order': ${fortran}, 'shape': (${shape}), }\n`;
    return Buffer.concat([
      Buffer.from("\x93NUMPY\x01\x00", "latin1"),
      Buffer.of(header.length, 0),
      Buffer.from(header),
      data,
    ]);
  };
  const doubles = (list) => Buffer.from(Float64Array.from(list).buffer);

  test.each([
    ["plain", table()],
    ["with semicolons and decimal commas", table().replaceAll(",", ";").replaceAll(".", ",")],
    ["with a title and blank rows", `Table 1: c over x, y\n\n${table().replaceAll("\n", "\r\n,,\r\n")}\n\n`],
    ["in another order", table(rows.toReversed())],
    ["with tabs, in UTF-16", utf16(table().replaceAll(",", "\t"))],
    [
      "with quotes and capitals",
      table()
        .toUpperCase()
        .replace(/[^,\n]+/g, '"$&"'),
    ],
    ["as one column with decimal commas", ["c", ...values].join("\n").replaceAll(".", ",")],
  ])("a table %s", async (_, content) => expect(await read("data.csv", content)).toEqual(values));

  test.each([
    [table(rows.slice(1)), "data.csv:1:1: the table has 5 rows, but the grid has 6 cells"],
    [table(rows.with(3, rows[0])), "data.csv:5:1: this row is for the same cell as line 2"],
    [table(rows.with(1, [0.25, 1, 0])), "data.csv:3:6: y = 1 is not a cell centre"],
    [table(rows.with(1, [0.25, 1.5, "n/a"])), 'data.csv:3:10: the column c needs a finite number, not "n/a"'],
    [table(rows.with(1, ["#DIV/0!", 1.5, 0])), 'data.csv:3:1: the column x needs a finite number, not "#DIV/0!"'],
    [table(rows.with(1, [0.25, 1.5, "2,5"])), "separate the columns by semicolons"],
    [table(rows.with(1, [0.25, 1.5, '"1,234"'])), "mixes points and commas"],
  ])("bad table %# is refused", (content, words) => expect(read("data.csv", content)).rejects.toThrow(words));

  test("NumPy arrays are read in either order and byte order, as initial or given values", async () => {
    expect(await read("a.npy", npy("2, 3", doubles(values)), "given")).toEqual(values);
    expect(
      await read("a.npy", npy("2, 3", doubles([0, 3, 1, 4, 2, 5].map((i) => values[i])).swap64(), ">f8", "True")),
    ).toEqual(values);
    expect(await read("a.npy", npy("2, 3, 2", doubles(values.flatMap((value) => [value, 9]))))).toEqual([
      ...values,
      ...Array(6).fill(9),
    ]);
    await expect(read("a.npy", npy("3, 2", doubles(values)))).rejects.toThrow(
      "has the shape (3, 2), but the grid needs (2, 3)",
    );
    await expect(read("a.npy", npy("2, 3", doubles([1])))).rejects.toThrow("truncated");
  });

  describe("PLOT3D meshes", () => {
    const nodes = { shape: [3, 2], x: [0, 1, 2, 0, 1.5, 2], y: [0, 0, 0, 1, 1, 1] };
    const mesh = "1\n3 2\n0 1 2 0 1.5 2\n0 0 0 1 1 1\n";
    const load = (text) =>
      loadCaseFile(join(scratch({ "mesh.xyz": text, "case.yaml": "grid: {chart: mesh.xyz}" }), "case.yaml"));

    test.each([
      mesh,
      mesh.slice(2),
      "3,2,\r\n0.0D+00,1.d0,2,0,.15D1,2,3*0.,3*1",
      "1 3 2 1 0 1 2 0 1.5 2 3*0 3*1 6*7.5",
      "3 2 1\n0 1 2 0 1.5 2 3*0 3*1 6*0\n6*1",
      mesh.replaceAll(" ", "\n"),
    ])("%j", (text) => {
      const { shape, x, y, z } = readPlot3d(text, "mesh");
      expect({ shape, x: [...x], y: [...y], z }).toEqual(nodes);
    });

    test("cells have the areas of their polygons", async () => {
      expectClose((await load(mesh)).grid.volumes, [1.25, 0.75]);
      expectClose(
        createGrid({ chart: { nodes: readPlot3d("2 2 2 0 1 0 1 0 1 0 1 0 0 2 2 0 0 2 2 4*0 3 3 3 5", "mesh") } })
          .volumes,
        [7],
      );
    });

    test.each([
      [mesh.slice(0, -5), /mesh.xyz:4:\d+: the file is truncated: 3 x 2 nodes need 12 numbers, and it has 10/],
      [mesh.replace("1.5", "2.5"), "mesh.xyz: a cell is inverted: its Jacobian changes sign in the cell i = 1, j = 0"],
      [mesh.replace("1.5", "x"), 'mesh.xyz:3:9: "x" is not a number'],
      ["2\n3 2\n3 2\n0 1", "2 blocks need 24 numbers, and it has 2; block 0 lacks x from i = 2, j = 0 on"],
    ])("bad mesh %# is refused with its place", (text, words) => expect(load(text)).rejects.toThrow(words));
  });

  test("a chart may be a file, whose errors point into it", async () => {
    const chart = "coordinates: [u]\nparameters: {k: 1}\nembedding: [k*u]\nranges: {u: [0, 2]}\n";
    const load = (text) =>
      loadCaseFile(
        join(
          scratch({ "own.yaml": text, "case.yaml": "grid: {chart: own.yaml, cells: 1, parameters: {k: 3}}" }),
          "case.yaml",
        ),
      );
    expectClose((await load(chart)).grid.volumes, [6]);
    await expect(load(chart.replace("k*u", "k*w"))).rejects.toThrow('own.yaml:3:15: embedding[0]: unknown name "w"');
  });

  describe("damaged input gives a result or one of our errors", () => {
    const edits = fc.array(
      fc.tuple(
        fc.nat(),
        fc.nat(6),
        fc.oneof(
          fc.uint8Array({ maxLength: 3 }),
          fc
            .constantFrom(..."[]{}:,-*&!|>\"'\n09.e;".split(""), "null", "1e999", "9999999999", "[]", "{}")
            .map((text) => Buffer.from(text)),
        ),
      ),
      { minLength: 1, maxLength: 3 },
    );
    const damaged = (content, changes) =>
      changes.reduce(
        (bytes, [at, cut, insert]) =>
          Buffer.concat([
            bytes.subarray(0, at % (bytes.length + 1)),
            insert,
            bytes.subarray((at % (bytes.length + 1)) + cut),
          ]),
        Buffer.from(content),
      );
    const survives = async (action) => {
      try {
        await action();
      } catch (error) {
        if (error.name !== new FluxfoldError("").name) throw error;
      }
    };
    const small = createGrid(grid);

    test.each([
      ["a case", CASE, (bytes) => loadCase(bytes)],
      ["a table", table(), (bytes) => tableFrames(bytes, "f", small, "c").read().cells()],
      ["an array", npy("2, 3", doubles(values)), (bytes) => readNpy(bytes, "f", small)],
      [
        "a mesh",
        "1\n3 2\n0 1 2 0 1.5 2\n3*0 3*1\n",
        (bytes) => createGrid({ chart: { nodes: readPlot3d(bytes, "f") } }),
      ],
      [
        "a checkpoint",
        readFileSync(join(root, "test-fixtures/format-1/ring.checkpoint")),
        (bytes) => decodeArchive("checkpoint", 1, bytes, "f"),
      ],
    ])("in %s", (_, content, reader) =>
      fc.assert(
        fc.asyncProperty(edits, (changes) => survives(() => reader(damaged(content, changes)))),
        { numRuns: 400 },
      ),
    );

    test("in a case with any entry replaced by a value of another shape", () => {
      const whole = {
        constants: { k: 2 },
        grid: {
          chart: { coordinates: ["x"], embedding: ["x"], parameters: { p: 1 }, ranges: { x: [0, 1] }, periodic: [] },
          axes: line(3, { stretch: "s" }).axes,
        },
        model: { name: "euler", passive: ["q"], riemann: "hll" },
        given: { v: { cartesian: [1] }, w: { random: { seed: 1, range: [0, 1] } } },
        fields: {
          density: { initial: { values: [1, 2, 3] } },
          velocity: { initial: { x: 0 } },
          pressure: { exact: 1 },
          q: { initial: [[1]] },
          c: { initial: 1, rate: "laplace(c)", boundary: { "x-": { robin: { coefficient: 1, value: 0 } } } },
          u: { solve: "u = c" },
        },
        derived: { d: { value: "grad(c)" } },
        boundary: "outflow",
        scheme: { order: 2 },
        time: { steps: 1 },
        output: { times: [0] },
      };
      const pathsOf = (value) =>
        typeof value === "object"
          ? Object.keys(value).flatMap((key) => [[key], ...pathsOf(value[key]).map((path) => [key, ...path])])
          : [];
      const shapes = [
        null,
        true,
        -1,
        0,
        1.5,
        "",
        "x",
        "constructor",
        "1/0",
        [],
        [[]],
        [null],
        [1, 2],
        {},
        { x: null },
        { file: 1 },
        { constructor: 1 },
        { nodes: 1 },
        { cartesian: 1 },
        { random: 1 },
      ];
      const replaced = (value, [key, ...rest], shape) =>
        key === undefined ? shape : Object.assign(structuredClone(value), { [key]: replaced(value[key], rest, shape) });
      return report(whole).then(() =>
        fc.assert(
          fc.asyncProperty(fc.constantFrom(...pathsOf(whole)), fc.constantFrom(...shapes), (path, shape) =>
            survives(() => report(replaced(whole, path, shape))),
          ),
          { numRuns: Number(process.env.FLUXFOLD_FUZZ ?? 400) },
        ),
      );
    });
  });
});

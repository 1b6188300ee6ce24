import { readNpy, TimeSeries, tableFrames } from "@fluxfold/io";
import fc from "fast-check";
import { createGrid } from "fluxfold";
import { describe, expect, test } from "vitest";
import { expectClose, line, ring, square } from "../../../tests/support/helpers.js";
import { KdTree } from "../src/data/kd-tree.js";

const pair = createGrid(line(2));
const four = createGrid(square(2));

function read(text, grid = pair, options = {}) {
  const notes = [];
  const asked = { ...options, isTimed: "time" in options, note: (note) => notes.push(note) };
  const series = new TimeSeries(tableFrames(text, "t.csv", grid, options.name ?? "u", asked), asked);
  const data = series.cellsAt(
    series.chosen(typeof options.time === "string" ? series.numberOf(options.time) : options.time),
  );
  return { values: data.components.flatMap((part) => [...part]), notes: notes.join("\n") };
}

const positionsOf = (grid) => Array.from({ length: grid.cells }, (_, cell) => grid.chart.position(grid.centre(cell)));

describe("a table with its rows reversed", () => {
  test.each([
    ["from R's write.csv", '"","x","u"\n"1",0.75,-2\n"2",0.25,1.5'],
    ["from R's write.csv2", '"";"x";"u"\n"1";0,75;-2\n"2";0,25;1,5'],
    ["from R's write.table", '"x" "u"\n"7" 0.75 -2\n"3" 0.25 1.5'],
    ["from R's write.table with commas", '"x","u"\n"1",0.75,-2\n"2",0.25,1.5'],
    ["with R's names for units", "x..m.,u..K.\n0.75,-2\n0.25,1.5"],
    ["with a spreadsheet's hint", "sep=;\nX [m];U (°C);;\n0,75;−2;;\n0,25;1,5E+00;;\n;;;"],
    ["with a row of units", "x,u\nm,m/s\n0.75,-2\n0.25,1.5"],
    ["with a row of units in brackets", "x u\n[m] [1/s]\n0.75 -2\n0.25 1.5"],
    ["with units after other signs", "x_m,u / K\n0.75,-2\n0.25,1.5"],
    ["with quotes after spaces", '"x", "u"\n"0.75", "-2"\n"0.25", "1.5"'],
    ["with comments", "% u of x\n% x u\n% u is in kelvin\n0.75 -2 # last\n\n0.25\t1.5D0"],
    ["with a title that names the columns", "u against x\nx,u\n0.75,-2\n0.25,1.5"],
    ["with settings above it", "u,7\nname,probe\n\nx,u\n0.75,-2\n0.25,1.5"],
    ["with a column of text", 'site,x,u\n"a, b",0.75,-2\n"c\nd",0.25,1.5'],
    ["in Markdown", "| x | u |\n|---|--:|\n| 0.75 | -2 |\n| 0.25 | 1.5 |"],
    ["from ParaView", '"u","Points:0","Points:1"\n-2,0.75,0\n1.5,0.25,0'],
    ["with rounded coordinates", "x,u\n0.74,-2\n0.26,1.5"],
    ["with a gap that no cell needs", "x,u\n2,NA\n0.75,-2\n0.25,1.5"],
    ["with a temperature called t", "x,t,u\n0.75,300,-2\n0.25,301,1.5"],
  ])("is read %s", (_, text) => expect(read(text)).toEqual({ values: [1.5, -2], notes: "" }));
});

describe("a number's marks", () => {
  test.each([
    ['x,u\n0.25,"1,234.5"\n0.75,"2,000"', [1234.5, 2000]],
    ["x;u\n0,25;1.234,5\n0,75;2.000", [1234.5, 2000]],
    ["x;u\n0,25;1 234,5\n0,75;2\u00a0000", [1234.5, 2000]],
    ["x;u\n0.25;1'234.5\n0.75;2’000", [1234.5, 2000]],
    ['x,u\n0.25,"1,234"\n0.75,500', [1234, 500]],
    ["x;u\n0,25;1.234\n0,75;500", [1234, 500]],
    ["x;u\n0,25;1,234\n0,75;500", [1.234, 500]],
    ["x;u\n0;1,125\n1;1,125", [1.125, 1.125]],
    ["u\n1.125\n1.375", [1.125, 1.375]],
  ])("are told from the whole table in %j", (text, values) => expect(read(text).values).toEqual(values));

  test.each([
    ['x,u\n0,"1,234"\n1,500', 't.csv:2:3: the column u has "1,234", whose comma could mark decimals or thousands'],
    ["x;u\n0;500\n1;1.500", 't.csv:3:3: the column u has "1.500", whose point could'],
    ["x;u\n0;1.5\n1;1,5", "t.csv:3:3: the column u mixes points and commas"],
  ])("are not guessed in %j", (text, words) => expect(() => read(text)).toThrow(words));
});

test.each([
  ["x u\n0.25   NaN\n0.75 1", pair, 't.csv:2:8: the column u needs a finite number, not "NaN"'],
  ["x,u\n0.25,12%\n0.75,1", pair, 't.csv:2:6: the column u needs a finite number, not "12%"'],
  ["x,u\nNA,NA\n0.25,1\n0.75,1", pair, "t.csv:2:1: the column x needs a finite number"],
  ["x,u\n1,2,5\n2,3,5", pair, "t.csv:2:5: this row has more entries"],
  ["x w u\n0.25 1 2\n0.75 3", pair, "t.csv:3:1: an entry is missing"],
  ["x,u\n0,0\n0.5,1", pair, "x = 0.75 (x = 0.75 in the file) lies outside the data of u, which cover x from 0 to 0.5"],
  ["x,c\n0,0\n1,1", pair, 'no header row names the column u; the line above the numbers is "x,c"'],
  ["x,u", pair, "no rows"],
  ["x,u,u\n0,0,1\n1,1,1", pair, "two columns named u"],
  ["x (m),x (mm),u\n0,0,1\n1,1000,1", pair, "could be the coordinate x"],
  ["r,u\n0.75,1\n0.25,2", pair, "the column r looks like a coordinate"],
  [
    "x,y,u\n0,0,1\n0,1,2\n1,0,3\n1,1,4",
    pair,
    "t.csv:3:1: this row is for the same cell as line 2, at x = 0; the column y",
  ],
  ["x,b,u\n0,0,1\n0,1,2\n1,0,3\n1,1,4", four, "no column y"],
  ["x,z,u\n0,0,1\n0.5,2,2\n1,1,3", four, "no column y; z cannot stand for it"],
  ["x,y,u\n0,0,1\n0,1,2\n1,0,3", four, "the row for x = 1, y = 1 is missing"],
])("%j is refused with its place", (text, grid, words) => expect(() => read(text, grid)).toThrow(words));

test("unknown coordinates that run the other way round are not read by position", () => {
  const grid = createGrid(square(3));
  const rows = (order) => Array.from({ length: 9 }, (_, n) => `${order([Math.floor(n / 3), n % 3])},${n}`).join("\n");
  expect(read(`i,j,u\n${rows((ij) => ij)}`, grid).values).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8]);
  expect(() => read(`i,j,u\n${rows((ij) => ij.reverse())}`, grid)).toThrow("looks like a coordinate");
});

test("points that lie precisely beside the centres are interpolated", () =>
  expectClose(read("x,u\n0.2612,0.2612\n0.7612,0.7612").values, [0.25, 0.75]));

test("a field called phi does not keep a table from being read in order", () =>
  expect(read("phi,u\n3,1\n1,2\n4,3\n9,4", four).values).toEqual([1, 2, 3, 4]));

test("a profile fills the other directions, and says so", () =>
  expect(read("y,u\n1,4\n0,0", four)).toEqual({
    values: [1, 3, 1, 3],
    notes: "interpolated linearly from 2 points in y\ntaken to depend only on y",
  }));

test("a periodic axis joins the ends of data that go all round", () => {
  const grid = createGrid(line(4, { periodic: true }));
  expect(read("x,u\n0,0\n0.25,2\n0.5,4\n0.75,8", grid).values).toEqual([1, 3, 6, 4]);
  expect(() => read("x,u\n0,0\n0.25,2\n0.5,4", grid)).toThrow("outside the data");
});

describe("points that form no lattice", () => {
  const grid = createGrid(ring(3, 8));
  const tableOf = (points) => ["x,y,u", ...points.map(([x, y]) => [x, y, x + 10 * y])].join("\n");
  const exact = positionsOf(grid).map(([x, y]) => x + 10 * y);

  test("are matched to the cells that they lie at, though their coordinates are rounded", () => {
    const rows = positionsOf(grid).map((point, cell) => [...point.map((q) => q.toFixed(3)), cell]);
    expect(read(["x,y,u", ...rows.reverse()].join("\n"), grid)).toEqual({ values: [...Array(24).keys()], notes: "" });
  });

  test("are interpolated in triangles, but not across a hole", () => {
    const spiral = Array.from({ length: 600 }, (_, k) => [Math.cos, Math.sin].map((f) => 0.08 * k ** 0.5 * f(2.4 * k)));
    expectClose(read(tableOf(spiral), grid).values, exact, 1e-12);
    expect(() => read(tableOf(spiral.slice(200)), grid)).toThrow("do not surround it closely");
  });

  test("have their nearest found as a search of them all finds it", () => {
    const point = fc.array(fc.integer({ min: -5, max: 5 }), { minLength: 3, maxLength: 3 });
    fc.assert(
      fc.property(fc.array(point, { minLength: 1, maxLength: 80, size: "max" }), point, (points, target) => {
        const tree = new KdTree([0, 1, 2].map((a) => Float64Array.from(points, (p) => p[a])));
        const all = points.map((p) => Math.sqrt(p.reduce((sum, q, a) => sum + (q - target[a]) ** 2, 0)));
        expect(tree.nearest(target, 4).map(({ distance }) => distance)).toEqual(all.sort((a, b) => a - b).slice(0, 4));
      }),
    );
  });
});

test("a vector's Cartesian columns are turned into the frame", () => {
  const grid = createGrid(ring(1, 4));
  const rows = positionsOf(grid).map(([x, y]) => [-y, x]);
  expectClose(read(["u.x,u.y", ...rows].join("\n"), grid).values, [0, 0, 0, 0, 1, 1, 1, 1]);
});

test("a long double in IEEE's format is not taken for Intel's", () => {
  const header = "{'descr': '>f16', 'fortran_order': False, 'shape': (2,), }\n";
  const numbers = Buffer.from(`3fff8${"0".repeat(27)}bffd${"5".repeat(28)}`, "hex");
  const bytes = Buffer.concat([
    Buffer.from("\x93NUMPY\x01\x00", "latin1"),
    Buffer.of(header.length, 0),
    Buffer.from(header),
    numbers,
  ]);
  expectClose(readNpy(bytes, "a.npy", pair).components[0], [1.5, -1 / 3], 1e-16);
});

describe("a table with times", () => {
  test.each([
    ["t,u\n0,0\n2,4\n1,3", 1.5, 3.5],
    ["time (hours since 2020-01-01);u\n0;0\n24;4,8", "2020-01-01T06:00", 1.2],
    ["time,u\ndays since 2020-01-01,K\n0,0\n2,4", "2020-01-02", 2],
    ["Date,u\n2020-02-28,0\n2020-03-01,4", "2020-02-29", 2],
    ["timestamp,u\n2020-01-01 06:00:00,0\n2020-01-01T13:00+01:00,6", 0.375, 3],
  ])("%j has at %s the value %d", (text, time, value) =>
    expectClose(read(text, pair, { time }).values, [value, value]),
  );

  test.each([
    ["t,u\n0,0\n1,1", 2, "t.csv: the file has no time 2; its times are 0, 1"],
    ["date,u\n01/02/2020,0\n02/02/2020,1", 0, 't.csv:2:1: write the date "01/02/2020" with its year first'],
    ["date,u\n2021-02-28,0\n2021-02-29,1", 0, "t.csv:3:1: there is no day 2021-02-29"],
    ["t,u\n0,0\n1,\n2,2", 0.5, "t.csv:3:3: at the time 1, the column u needs a finite number"],
    ["x,u\n0,0\n1,1", 0, "no column time"],
  ])("%j is refused at %d", (text, time, words) => expect(() => read(text, pair, { time })).toThrow(words));

  test("takes its decimal sign from all of them", () =>
    expect(read("t;u\n0;1,500\n1;0,25", pair, { time: 0 }).values).toEqual([1.5, 1.5]));

  test("fills a time that has no value from the nearest", () =>
    expect(read("t,u\n0,0\n3,NA\n4,8", pair, { time: 1.5, fill: "nearest" }).values).toEqual([4, 4]));
});

describe("select", () => {
  const text = "run,depth (m),x,u\na,5.0335,0,0\na,5.0335,1,4\na,10,0,1\na,10,1,1\nB,10,0,2\nB,10,1,2";
  test.each([
    [{ run: "a", depth: 5.034 }, [1, 3]],
    [{ run: "b" }, [2, 2]],
  ])("takes the rows with %j", (select, values) => expect(read(text, pair, { select }).values).toEqual(values));

  test.each([
    [{ depth: 6 }, "no depth 6; it has 5.0335, 10 (m)"],
    [{ rum: "a" }, 'did you mean "run"'],
  ])("refuses %j", (select, words) => expect(() => read(text, pair, { select })).toThrow(words));
});

describe("fill", () => {
  test.each([
    ["x,u\n0.25,NA\n0.75,2\n-1,7", pair, "nearest", [2, 2]],
    ["x,u\n0.25,\n0.75,2", pair, -1, [-1, 2]],
    ["u\nNaN\n2", pair, 0, [0, 2]],
    ["x,y,u\n0.25,0.25,1\n0.25,0.75,2\n0.75,0.25,3", four, 9, [1, 2, 3, 9]],
  ])("closes the gaps of %j", (text, grid, fill, values) =>
    expect(read(text, grid, { fill })).toEqual({ values, notes: expect.stringContaining("missing values filled") }),
  );

  test.each([
    ["x,u\n0.25,12%\n0.75,2", 't.csv:2:6: the column u needs a finite number, not "12%"'],
    ["x,u\n0.25,NA\n0.75,NA", "all values of u are missing"],
    ["x,u\n0,1\n0.5,2", "outside the data"],
  ])("does not hide %j", (text, words) => expect(() => read(text, pair, { fill: "nearest" })).toThrow(words));
});

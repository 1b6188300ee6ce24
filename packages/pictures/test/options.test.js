import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createRuntime, definePlugin, defineWriter, loadCase, openOutput, save } from "fluxfold";
import { describe, expect, test } from "vitest";
import { line, run, scratch, square } from "../../../tests/support/helpers.js";

const CUBE = {
  chart: "cartesian",
  axes: Object.fromEntries([..."xyz"].map((name) => [name, { range: [0, 1], cells: 2 }])),
};

const load = (picture, grid = square(2)) =>
  loadCase(`grid: ${JSON.stringify(grid)}
constants: {top: 3}
fields: {c: {initial: x}, omega: {initial: 1}}
output:
  picture: ${picture}`);

describe("a bad option is refused with its line when the case is read", () => {
  test.each([
    ["{colors: viridis}", 'did you mean "colours"'],
    ["{colours: virdis}", 'did you mean "viridis"'],
    ["{fields: [omeag]}", 'did you mean "omega"'],
    ["{fields: c}", "as in fields: [c]"],
    ["{fields: [{name: c, overlay: v}]}", 'unknown field "v"'],
    ["{fields: [{name: c, scael: log}]}", 'did you mean "scale"'],
    ["{fields: [{name: c, glyphs: ellipses}]}", "ellipses are for a tensor, and c is a scalar"],
    ["{streamlines: true}", "streamlines are for a vector"],
    ["{range: [1, 1]}", "from its lower end to a higher one"],
    ["{range: [0, 1], scale: log}", "a range above zero"],
    ["{contours: 1000}", "from 1 to 100"],
    ["{width: 1e9}", "from 100 to 6000"],
    ["{cut: {x: 0}}", "only a grid of three dimensions"],
    ["{view: space-time}", "for a grid of one dimension"],
    ["{view: map}", "a map needs a sphere"],
    ["{window: {x: [2, 3]}}", "the window misses the grid, which goes from 0 to 1"],
    ["{cut: {z: 2}}", "the cut misses the grid, where z goes from 0 to 1", CUBE],
    ["{cut: {x: 0, y: 0}}", "one coordinate with its value", CUBE],
    ["{mesh: true}", "needs a grid of two or three dimensions", line(2)],
    ["{window: {y: [0, 1]}}", 'unknown axis "y"', line(2)],
  ])("%s", async (picture, words, grid) => {
    const error = await load(picture, grid).catch((refusal) => refusal);
    expect([error.place?.line, error.message]).toEqual([5, expect.stringContaining(words)]);
  });
});

test("options take formulas, Greek letters and any letter case", async () => {
  const { picture } = await load("{Scale: LOG, range: [1/2, 2*top], fields: [ω], blank: 0}", line(2));
  expect(picture).toMatchObject({ scale: "log", range: [0.5, 6], fields: [{ name: "omega" }], blank: 0 });
});

// The exact solution has no value at the first frame.
const GROWTH = {
  grid: line(4),
  fields: { c: { initial: "x", rate: 1, exact: "x + t + exp(-9/t)/t" } },
  time: { end: 8, dt: 1 },
};
const textsOf = (file) =>
  [...readFileSync(file, "utf8").matchAll(/<text.*?<\/text>/g)].map(([text]) => text.replace(/<.*?>/g, ""));

async function saveFrames(paths, options) {
  const growth = (await loadCase(JSON.stringify(GROWTH))).createSimulation();
  const output = await openOutput(growth, paths, options);
  output.close(growth.run([{ every: 1, observe: output.write }]));
}

test("a program's bad option is refused before a file is made", async () => {
  const folder = scratch();
  const opening = saveFrames([join(folder, "c-{n}.csv"), join(folder, "c.svg")], { picture: { fields: ["d"] } });
  await expect(opening).rejects.toThrow('unknown field "d"');
  expect(readdirSync(folder)).toEqual([]);
});

test("the frames of a series have the scale of all of them, and leave nothing behind", async () => {
  const folder = scratch();
  await saveFrames([join(folder, "c-{n}.svg")]);
  const [first, last] = ["c-0000.svg", "c-0008.svg"].map((name) => textsOf(join(folder, name)));
  expect(first).toContain("8");
  expect(last).toEqual(expect.arrayContaining(first.with(first.indexOf("t = 0"), "t = 8")));
  expect(readdirSync(folder)).toHaveLength(9);
});

test("the picture of a line shows its frames as curves, and over space and time", async () => {
  const path = join(scratch(), "c.svg");
  await saveFrames([path], { title: "<b>Growth</b>", picture: { width: 100 } });
  expect(textsOf(path)).toEqual(
    expect.arrayContaining(["&#60;b&#62;Growth&#60;/b&#62;", "t = 0", "t = 8", "(b) c", "t"]),
  );
});

test("a frame that cannot be drawn stops neither the run nor its other files", async () => {
  const folder = scratch();
  mkdirSync(join(folder, "c-0001.svg"));
  await expect(saveFrames([join(folder, "c-{n}.svg"), join(folder, "c-{n}.csv")])).rejects.toThrow("c-0001.svg");
  expect(existsSync(join(folder, "c-0008.csv"))).toBe(true);
});

test("a plugin's own format of the name svg wins", async () => {
  const svg = defineWriter({ name: "svg", open: (target) => ({ write: () => target.save(target.path, ["mine"]) }) });
  const path = join(scratch(), "c.svg");
  await save(await run(GROWTH), path, { runtime: createRuntime([definePlugin({ name: "mine", provides: [svg] })]) });
  expect(readFileSync(path, "utf8")).toBe("mine");
});

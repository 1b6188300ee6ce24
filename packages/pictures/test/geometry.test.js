import { describe, expect, test } from "vitest";
import { ring } from "../../../tests/support/helpers.js";
import { centreOf } from "../src/geometry/cells.js";
import { sectionOf } from "../src/geometry/section.js";
import { contoursOf } from "../src/marks/contours.js";
import { drawGlyphs } from "../src/marks/glyphs.js";
import { streamlinesOf } from "../src/marks/streamlines.js";
import { chooseView } from "../src/views/choose-view.js";
import { covered, onPaper, planned, worstError } from "./support.js";

async function shown(grid, value, options) {
  const { ground, still, looks } = await planned(grid, { c: value }, options);
  return { ground, look: looks[0], reading: onPaper(ground.section, ground.view, still.samples[0].marks) };
}

const shareCovered = (reading) => covered(reading).length / reading.lookup.triangles.length;

describe("blocks of unequal size, of which one is turned round", () => {
  // The square from -1 to 1, in cells of side 1/4, parted at x = -0.5.
  const blocks = [
    { counts: [2, 8], first: 0, position: ([i, j]) => [i / 4 - 1, j / 4 - 1, 0] },
    { counts: [8, 6], first: 16, position: ([i, j]) => [1 - j / 4, i / 4 - 1, 0] },
  ];
  const section = sectionOf(blocks);
  const view = chooseView(section, ["x", "y"], {});
  const sampled = (formula) =>
    Float64Array.from(section.cells, (cell) => {
      const { block, index } = centreOf(blocks, cell);
      return formula(...block.position(index));
    });

  test("show a linear field exactly, and have no outline between them", () => {
    const slope = (x, y) => 2 * x - y;
    expect(worstError(onPaper(section, view, [sampled(slope)]), slope)).toBeLessThan(1e-6);
    const distances = [...section.outline].map((v) =>
      Math.max(...section.positions.subarray(3 * v, 3 * v + 2).map(Math.abs)),
    );
    expect(new Set(distances)).toEqual(new Set([1]));
  });

  test("are interpolated across their seam", () => {
    const reading = onPaper(section, view, [sampled((x) => Number(x > -0.5))]);
    expect(worstError(reading, (x) => Math.min(Math.max(4 * (x + 0.625), 0), 1))).toBeLessThan(1e-6);
  });

  test("carry one contour across it", () => {
    const reading = onPaper(section, view, [sampled(Math.hypot)]);
    const valueAt = (x, y) => reading.sizeAt(reading.pixelAt(x, y));
    const look = { levels: [0.75], markScale: { range: [0, 1] } };
    const [lines] = contoursOf({ size: reading.lookup.screen.size, valueAt }, look);
    expect(lines).toHaveLength(1);
    for (const point of lines[0]) expect(Math.hypot(...reading.lookup.screen.inView(point))).toBeCloseTo(0.75, 1);
  });

  test("carry streamlines across it, which close on circles and go the way of the flow", () => {
    const marks = [Math.hypot, (_, y) => -y, (x) => x, () => 0].map(sampled);
    const reading = onPaper(section, view, marks);
    const lines = streamlinesOf(reading, 0).map((line) => line.map((point) => reading.lookup.screen.inView(point)));
    const circle = lines.find((line) => Math.hypot(...line[0]) > 0.6 && Math.hypot(...line[0]) < 0.95);
    const radii = circle.map((point) => Math.hypot(...point));
    expect(Math.max(...radii) - Math.min(...radii)).toBeLessThan(0.02);
    expect(circle.at(-1)).toEqual(circle[0]);
    expect(circle[0][0] * circle[1][1] - circle[0][1] * circle[1][0]).toBeGreaterThan(0);
  });
});

test("a ring lies in real space, with its hole, and no contour follows its rim", async () => {
  const { ground, reading } = await shown(ring(8, 32), "x");
  expect(ground.view.names).toEqual(["x", "y"]);
  expect(shareCovered(reading)).toBeCloseTo((2 * Math.PI) / 3.18 ** 2, 2);
  expect(worstError(reading, (x) => x)).toBeLessThan(0.01);
  const { screen } = reading.lookup;
  const valueAt = (x, y) => (reading.pixelAt(x, y) < 0 ? Number.NaN : reading.sizeAt(reading.pixelAt(x, y)));
  const [lines] = contoursOf({ size: screen.size, valueAt }, { levels: [-1], markScale: { range: [-2, 2] } });
  expect(Math.max(...lines.flat().map((point) => Math.abs(screen.inView(point)[0] + 1)))).toBeLessThan(0.03);
});

test.each(["cubed-sphere", "sphere"])("the map of the %s has no gap, and keeps areas", async (chart) => {
  const { reading } = await shown({ chart, cells: 16 }, "x + z");
  const { lookup } = reading;
  const isInside = (pixel) => Math.hypot(...lookup.centreOf(pixel).map((place) => place / 75 - 1)) < 1;
  expect([...lookup.triangles.keys()].filter((pixel) => isInside(pixel) !== lookup.triangles[pixel] >= 0)).toEqual([]);
  expect(worstError(reading, (x, _, z) => x + z)).toBeLessThan(0.04);
  const cap = covered(reading).filter((pixel) => lookup.positionAt(pixel)[0] < -0.5);
  expect(cap.length / covered(reading).length).toBeCloseTo(0.25, 2);
});

test("a solid hides its far side", async () => {
  const { reading } = await shown({ chart: "cubed-sphere", cells: 4 }, "y", { camera: [90, 0] });
  expect(Math.min(...covered(reading).map((pixel) => reading.lookup.positionAt(pixel)[1]))).toBeGreaterThan(0);
});

describe("a volume", () => {
  const pipe = { chart: "cylindrical", axes: { r: { range: [0, 1] }, z: { range: [0, 1] } }, cells: 16 };

  test("is cut across its thinnest direction, or by a plane through its cells", async () => {
    expect((await planned(pipe, { c: "x" })).ground.cut).toMatchObject({ name: "z", value: 0.5 });
    const { ground, reading } = await shown(pipe, "x + y + z", { cut: { y: 0.6 } });
    expect(ground.view.names).toEqual(["x", "z"]);
    expect(ground.view.bounds[0][1]).toBeCloseTo(0.8, 2);
    expect(worstError(reading, (x, _, z) => x + 0.6 + z)).toBeLessThan(0.03);
  });

  test("gives a map where it is cut at a radius", async () => {
    const shell = { chart: "spherical", axes: { r: { range: [1, 2], cells: 2 } }, cells: 8 };
    const { ground, reading } = await shown(shell, "r", { cut: { r: 2 } });
    expect(ground.view.kind).toBe("map");
    expect(worstError(reading, () => 2)).toBeLessThan(1e-6);
  });
});

describe("a tensor that is the same everywhere in space has the same glyph everywhere on a ring", () => {
  async function glyphsOf(cartesian) {
    const { reading, look } = await shown(ring(4, 16), { cartesian });
    const [, path] = / d="M([^"]*)"/.exec(drawGlyphs(reading, look, () => true));
    return path.split("M").map((line) => line.split(/[ ,]/).map(Number.parseFloat));
  }

  test("a director along its largest eigenvalue", async () => {
    const glyphs = await glyphsOf([
      [0, 1],
      [1, 0],
    ]);
    expect(glyphs.length).toBeGreaterThan(20);
    for (const [x0, y0, x1, y1] of glyphs) expect((y0 - y1) / (x1 - x0)).toBeCloseTo(1, 1);
  });

  test("an ellipse with the roots of its eigenvalues as axes", async () => {
    const glyphs = await glyphsOf([
      [1, 0],
      [0, 4],
    ]);
    const sizeAlong = (glyph, d) => {
      const places = glyph.filter((_, n) => n % 2 === d);
      return Math.max(...places) - Math.min(...places);
    };
    expect(glyphs.length).toBeGreaterThan(10);
    for (const glyph of glyphs) expect(sizeAlong(glyph, 1) / sizeAlong(glyph, 0)).toBeCloseTo(2, 1);
  });
});

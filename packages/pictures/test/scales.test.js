import { describe, expect, test } from "vitest";
import { square } from "../../../tests/support/helpers.js";
import { symbol, text, wrapped } from "../src/svg/text.js";
import { coordinateTicks, ticksOf } from "../src/svg/ticks.js";
import { distancesFromShore } from "../src/tiles/shore.js";
import { lookOf } from "../src/values/look.js";
import { surveyOf } from "../src/values/survey.js";
import { onPaper, planned } from "./support.js";

function lookAt(list, style = {}) {
  const values = [Float64Array.from(list)];
  const quantity = { name: "c", rank: 0 };
  return lookOf(
    { ...style, quantity, marked: quantity },
    surveyOf({ values, marks: values }, Int32Array.from(list.keys())),
  );
}

const along = (formula) => Array.from({ length: 200 }, (_, n) => formula(n / 100 - 1));

describe("a scale", () => {
  test.each([
    ["both signs lie about zero", [-1, 3], { colours: "blue-red", scale: { range: [-3, 3] } }],
    ["an undershoot is no second sign", [-1e-6, 1], { colours: "viridis", scale: { range: [0, 1] } }],
    ["round-off is no pattern", [5, 5 + 1e-14], { scale: { range: [4.9, 5.1] } }],
    ["values that are not finite are passed over", [1, 2, Number.NaN, 1 / 0], { scale: { range: [1, 2] } }],
    ["zero has a scale too", [0, 0], { scale: { range: [0, 1] }, blank: undefined }],
  ])("%s", (_, values, look) => {
    expect(lookAt(values)).toMatchObject(look);
  });

  test("of logarithms leaves zeros blank, and has contours at even powers", () => {
    const { scale, blank, levels } = lookAt([0, 1e-3, 10], { scale: "log", contours: 4 });
    expect([scale.range, blank, levels]).toEqual([[1e-3, 10], 0, [0.01, 0.1, 1]]);
  });

  test("that is given says where values go beyond it", () => {
    expect(lookAt([0.5, 3], { range: [0, 1] }).exceeds).toEqual([false, true]);
  });
});

describe("dry land", () => {
  test("is told from the tail of a bell", () => {
    const lake = along((x) => Math.max(0.3 - x * x, 0));
    expect(lookAt(lake).blank).toBeLessThan(1e-8);
    expect(lookAt(lake, { blank: false }).blank).toBeUndefined();
    expect(lookAt(along((x) => Math.exp(-900 * x * x))).blank).toBeUndefined();
  });

  test("begins where the depth would reach zero, and not at a cell's face", async () => {
    const { ground, still } = await planned(square(8), { depth: "max(0.53 - x, 0)" });
    const distances = distancesFromShore(ground.section, still.samples[0].values[0], 0);
    const reading = onPaper(ground.section, ground.view, [distances], 100);
    expect([52, 54].map((x) => reading.sizeAt(reading.pixelAt(x, 50)) > 0)).toEqual([true, false]);
  });
});

test.each([
  [ticksOf({ range: [-0.4, 0.4] }, 4), "−0.4 −0.2 0 0.2 0.4"],
  [ticksOf({ range: [300, 300.0002] }, 2), "300.0000 300.0001 300.0002"],
  [ticksOf({ range: [0, 4e-7] }, 2), "0 2×10⁻⁷ 4×10⁻⁷"],
  [ticksOf({ range: [1e-3, 1], isLog: true }, 5), "10⁻³ 10⁻² 10⁻¹ 10⁰"],
  [coordinateTicks([-Math.PI, Math.PI], 4), "−π −π/2 0 π/2 π"],
])("ticks are round, and tell their values apart: %#", (ticks, labels) => {
  expect(ticks.flatMap(({ label }) => label ?? []).join(" ")).toBe(labels);
});

test.each([
  ["omega", "ω"],
  ["T.r.phi", "T_r_φ"],
  ["Psi_0", "Ψ_0"],
  ["u2", "u_2"],
  ["sea_level", "sea_level"],
])("the name %s is printed as %s", (name, printed) => {
  const runs = symbol(name).map((run) => (run.isSubscript ? `_${run.text}` : run.text));
  expect(runs.join("")).toBe(printed);
});

test("text stays text, whatever it holds", () => {
  expect(text(['</text><a b="c">&\u0000\ud800'], 0, 0, 1)).toBe(
    '<text x="0" y="0" font-size="1">&#60;/text&#62;&#60;a b=&#34;c&#34;&#62;&#38;  </text>',
  );
});

test("a long title is broken into lines, and then cut short", () => {
  expect(wrapped("one two three four five six", 62, 14, 2)).toEqual(["one two", "thre…"]);
});

// The ways to define a chart besides plain formulas.
import { createChart, createRuntime, defineChart, definePlugin } from "fluxfold";
import { expect, test } from "vitest";
import { expectClose } from "../../../tests/support/helpers.js";

const ranges = { theta: [0, "2*pi"], phi: [0, "2*pi"] };
const torus = ([theta, phi], { R }) => [
  (R + Math.cos(theta)) * Math.cos(phi),
  (R + Math.cos(theta)) * Math.sin(phi),
  Math.sin(theta),
];

test("let names parts of a formula, in any order", () => {
  const chart = createChart({
    coordinates: ["u", "v"],
    parameters: { a: 2 },
    let: { R: "a*r", r: "exp(u)" },
    embedding: ["R*cos(v)", "R*sin(v)"],
  });
  expectClose(chart.metric([0, 1]), [4, 0, 0, 4]);
  expect(() => createChart({ coordinates: ["u"], let: { p: "q", q: "p" }, embedding: ["p"] })).toThrow(
    "circular definition",
  );
});

test("a plain function gives the metric to the accuracy that it states, and the curvature", () => {
  const chart = createChart({ coordinates: ["theta", "phi"], parameters: { R: 3 }, ranges, embedding: torus });
  expect(chart.accuracy).toBeLessThan(1e-12);
  expectClose(chart.metric([1, 2]), [1, 0, 0, (3 + Math.cos(1)) ** 2], 32 * chart.accuracy);
  expect(chart.curvature([1, 2]).scalar).toBeCloseTo((2 * Math.cos(1)) / (3 + Math.cos(1)), 7);
});

test("charts of a function and of nodes serve a plugin", () => {
  const byFunction = defineChart({
    name: "ring",
    coordinates: ["theta", "phi"],
    parameters: { R: 3 },
    ranges,
    embedding: torus,
  });
  const byNodes = defineChart({ name: "wedge", nodes: { shape: [2, 2], x: [0, 2, 0, 1], y: [0, 0, 1, 1] } });
  const runtime = createRuntime([definePlugin({ name: "mine", provides: [byFunction, byNodes] })]);
  const areaOf = (options) => runtime.createGrid(options).volumes.reduce((a, b) => a + b);
  expect(areaOf({ chart: "ring", cells: 8, parameters: { R: 2 } })).toBeCloseTo(8 * Math.PI ** 2, 9);
  expect(areaOf({ chart: "wedge", refine: 3 })).toBeCloseTo(1.5, 13);
});

test.each([
  [([u]) => [u + Math.abs(u - 0.5) / 2], /too rough near \(0\.(49|50)/],
  [([u]) => [Math.sqrt(u)], "up to 2% beyond the ranges"],
  [(u, v) => [u * v], "must take one list of coordinates"],
])("a function that cannot be differenced is refused: %#", (embedding, message) => {
  expect(() => defineChart({ name: "bad", coordinates: ["u"], ranges: { u: [0, 1] }, embedding })).toThrow(message);
});

// The kinds of chart that the laws draw. Each gives its grid for a count of cells, two smooth scalars X and Y, and smooth
// vectors that span its space. Solutions made of those are regular on axes, and have the grid's symmetries.
import { block } from "../support/meshes.js";

const unit = (cells, more) => ({ range: [0, 1], cells, ...more });
const PLANE = { X: "x", Y: "y", vectors: [{ cartesian: [1, 0] }, { cartesian: [0, 1] }] };
const SPACE = [{ cartesian: [1, 0, 0] }, { cartesian: [0, 1, 0] }, { cartesian: [0, 0, 1] }];

/** Three rhombi that meet in one point, so that the grid lines have kinks at all three seams. */
function hexagon(n) {
  const spoke = (k) => [0.7 * Math.cos((2 * Math.PI * k) / 3), 0.7 * Math.sin((2 * Math.PI * k) / 3)];
  return [0, 1, 2].map((k) => block([n, n], (s, t) => [0, 1].map((i) => s * spoke(k)[i] + t * spoke(k + 1)[i])));
}

const SKEWED = { coordinates: ["a", "b"], embedding: ["a + b/2 + 0.1*sin(2*b)", "b + 0.1*sin(2*a)"] };

/** The unit normal of a face of the square hole in the middle of that chart, along the coordinate that crosses it. */
const ACROSS_HOLE = "where(abs(a - 0.5) > abs(b - 0.5), grad(a)/norm(grad(a)), grad(b)/norm(grad(b)))";

/** Its solutions are mirror images of themselves in the sides, so they meet the conditions that take no data. */
const BOX = {
  grid: (n) => ({ chart: "cartesian", axes: { x: unit(n, { stretch: "(2*s + s^2)/3" }), y: unit(n) } }),
  dimension: 2,
  sides: ["x-", "x+", "y-", "y+"],
  isMirrored: true,
  X: "cos(pi*x)/2",
  Y: "cos(pi*y)/2",
  vectors: [
    ["sin(pi*x)", 0],
    [0, "sin(pi*y)"],
  ],
  stream: "sin(pi*x)*sin(pi*y)/pi",
};

export const CHARTS = {
  line: {
    grid: (n) => ({ chart: "cartesian", axes: { x: unit(2 * n, { stretch: "(s + s^2)/2" }) } }),
    dimension: 1,
    sides: ["x-", "x+"],
    X: "x",
    Y: "x^2",
    vectors: [[1]],
  },
  box: BOX,
  skewed: {
    grid: (n) => ({
      chart: SKEWED,
      axes: { a: unit(n), b: unit(n) },
    }),
    dimension: 2,
    sides: ["a-", "a+", "b-", "b+"],
    hasAcuteCorners: true,
    ...PLANE,
  },
  periodic: {
    grid: (n) => ({
      chart: {
        coordinates: ["a", "b"],
        embedding: ["a + 0.04*sin(2*pi*a)*sin(2*pi*b)", "b + 0.04*sin(2*pi*a)*sin(2*pi*b)"],
      },
      axes: { a: unit(2 * n, { periodic: true }), b: unit(2 * n, { periodic: true }) },
    }),
    dimension: 2,
    sides: [],
    ...PLANE,
    X: "sin(2*pi*x)/3",
    Y: "cos(2*pi*y)/3",
  },
  curved: {
    grid: (n) => ({ chart: "sphere", axes: { theta: { range: [0.8, 1.7], cells: n }, phi: unit(n) } }),
    dimension: 2,
    sides: ["theta-", "theta+", "phi-", "phi+"],
    X: "y",
    Y: "z",
    vectors: SPACE.slice(1),
  },
  seams: {
    grid: (n) => ({ chart: "cubed-sphere", cells: n }),
    dimension: 2,
    sides: [],
    X: "(x + z)/2",
    Y: "y",
    vectors: SPACE,
  },
  axis: {
    grid: (n) => ({ chart: "polar", axes: { r: { range: [0, 0.8], cells: n }, phi: { cells: 2 * n } } }),
    dimension: 2,
    sides: ["r+"],
    isThin: true,
    ...PLANE,
  },
  symmetric: {
    grid: (n) => ({ chart: "cylindrical", axes: { r: unit(n), phi: "symmetric", z: unit(n) } }),
    dimension: 3,
    sides: ["r+", "z-", "z+"],
    X: "r^2/2",
    Y: "z",
    vectors: [{ r: "r" }, { z: 1 }, { phi: "r" }],
  },
  masked: {
    grid: (n) => ({
      chart: SKEWED,
      axes: { a: unit(n), b: unit(n) },
      without: { hole: "max(abs(a - 0.5), abs(b - 0.5)) < 0.25" },
    }),
    dimension: 2,
    sides: ["a-", "a+", "b-", "b+", "hole-", "hole+"],
    normals: { hole: ACROSS_HOLE },
    hasAcuteCorners: true,
    ...PLANE,
  },
  walled: {
    grid: (n) => ({
      chart: "polar",
      axes: { r: { range: [0.5, 1.5], cells: n, stretch: "s + sin(2*pi*s)/20" }, phi: unit(n) },
      sides: { wall: { where: "abs(r - 1) < 1e-9", wall: true } },
    }),
    dimension: 2,
    sides: ["r-", "r+", "phi-", "phi+", "wall-", "wall+"],
    normals: { wall: "grad(r)" },
    ...PLANE,
  },
  flipped: {
    grid: (n) => ({
      chart: {
        coordinates: ["s", "w"],
        let: { R: "0.6 + w*cos(s/2)" },
        embedding: ["R*cos(s)", "R*sin(s)", "w*sin(s/2)"],
      },
      axes: { s: { range: [0, "2*pi"], cells: 3 * n }, w: { range: [-0.25, 0.25], cells: n } },
      joins: [{ from: "s+", to: "s-", map: { w: "-w" } }],
    }),
    dimension: 2,
    sides: ["w-", "w+"],
    X: "(x + z)/2",
    Y: "y",
    vectors: SPACE,
  },
  shifted: {
    grid: (n) => ({
      chart: {
        coordinates: ["u", "w"],
        let: { R: "0.8 + 0.3*cos(u)", turn: "w + 0.13*u" },
        embedding: ["R*cos(turn)", "R*sin(turn)", "0.3*sin(u)"],
      },
      axes: { u: { range: [0, "2*pi"], cells: 2 * n }, w: { cells: 2 * n } },
      joins: [{ from: "u+", to: "u-", map: { w: "w + 0.26*pi" } }],
    }),
    dimension: 2,
    sides: [],
    X: "(x + z)/2",
    Y: "y",
    vectors: SPACE,
  },
  kinks: {
    grid: (n) => ({ chart: { nodes: hexagon(n) } }),
    dimension: 2,
    sides: ["i+", "j+"],
    hasAcuteCorners: true,
    ...PLANE,
  },
  // On the charts that move, X, Y and the vectors do not change for one who is at rest in space. Their runs last until t = 0.2.
  sliding: {
    ...BOX,
    grid: (n) => ({
      chart: {
        coordinates: ["a", "b"],
        let: { swing: "0.05*sin(6*t + 0.3)" },
        embedding: ["a + swing*sin(pi*a)*cos(pi*b)", "b - swing*sin(2*pi*b)/2"],
      },
      axes: { a: unit(n), b: unit(n) },
    }),
    sides: ["a-", "a+", "b-", "b+"],
    moves: true,
  },
  sweeping: {
    grid: (n) => ({
      chart: { ...SKEWED, embedding: ["a*(1 + t) + b/2 + 0.1*sin(2*b + 3*t)", "b + 0.1*sin(2*a) + t*(a - 0.3)/2"] },
      axes: { a: unit(n), b: unit(n) },
    }),
    dimension: 2,
    sides: ["a-", "a+", "b-", "b+"],
    hasAcuteCorners: true,
    moves: true,
    hasMovingSides: true,
    ...PLANE,
  },
  // Its sources hold the time in every cell and are slow to evaluate, so its panels have half the cells.
  growing: {
    grid: (n) => ({ chart: "cubed-sphere", parameters: { radius: "1 + t" }, cells: n / 2 }),
    dimension: 2,
    sides: [],
    moves: true,
    stretches: true,
    X: "(x + z)/(2 + 2*t)",
    Y: "y/(1 + t)",
    vectors: SPACE,
  },
  expanding: {
    grid: (n) => ({
      chart: {
        coordinates: ["a", "b"],
        metric: [
          ["(1 + t)^2", 0],
          [0, "(1 + a/4 + t*a*b)^2"],
        ],
      },
      axes: { a: unit(n), b: unit(n) },
    }),
    dimension: 2,
    sides: ["a-", "a+", "b-", "b+"],
    moves: true,
    stretches: true,
    X: "a",
    Y: "b",
    vectors: [
      [1, 0],
      [0, 1],
    ],
  },
};

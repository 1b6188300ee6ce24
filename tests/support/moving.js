// Grids whose charts move.
import { CUBE_FACES } from "./cube.js";

const unit = (cells, more) => ({ range: [0, 1], cells, ...more });

export const growingRod = (cells, length = "1 + t") => ({
  chart: { coordinates: ["s"], embedding: [`s*(${length})`] },
  axes: { s: unit(cells) },
});

/** The unit square, whose inner points move to and fro. */
export const wobbling = (cells, { periodic = false, shift = "0.06*sin(2*pi*a)*sin(2*pi*b)*sin(2*pi*t)" } = {}) => ({
  chart: { coordinates: ["a", "b"], let: { shift }, embedding: ["a + shift", "b + shift/2"] },
  axes: { a: unit(cells, { periodic }), b: unit(cells, { periodic }) },
});

/** An ellipsoid of six panels, whose height changes. */
export function quivering(cells) {
  const chart = {
    coordinates: ["xi", "eta"],
    ranges: { xi: ["-pi/4", "pi/4"], eta: ["-pi/4", "pi/4"] },
    let: { a: "tan(xi)", b: "tan(eta)", n: "sqrt(1 + a^2 + b^2)", H: "1 + 0.3*sin(3*t)" },
    panels: CUBE_FACES.map(([x, y, z]) => [`${x}/n`, `${y}/n`, `H*(${z})/n`]),
  };
  return { chart, cells };
}

// Valid charts that are hard on the kit's laws.
import { CUBE_FACES } from "../../../../tests/support/cube.js";

const sixPanels = (place) => ({
  coordinates: ["xi", "eta"],
  ranges: { xi: ["-pi/4", "pi/4"], eta: ["-pi/4", "pi/4"] },
  let: { a: "tan(xi)", b: "tan(eta)" },
  panels: CUBE_FACES.map((face) => face.map(place)),
});

export const ELLIPSOID = sixPanels((part, n) => `${[1, 1.5, 0.6][n]}*(${part})/sqrt(1 + a^2 + b^2)`);

/** Ten rhombi, each of two of the icosahedron's triangles, drawn out onto the sphere. */
function icosahedralSphere() {
  const vertex = (k, z) =>
    [2 * Math.cos((k * Math.PI) / 5), 2 * Math.sin((k * Math.PI) / 5), z].map((x) => x / Math.sqrt(5));
  const rhombi = [0, 2, 4, 6, 8].flatMap((k) => [
    [[0, 0, 1], vertex(k, 1), vertex(k + 2, 1), vertex(k + 1, -1)],
    [vertex(k + 2, 1), vertex(k + 1, -1), vertex(k + 3, -1), [0, 0, -1]],
  ]);
  const panels = rhombi.map(([a, b, c, d]) => {
    const flat = a.map((_, i) => `((1 - u)*(1 - v)*${a[i]} + u*(1 - v)*${b[i]} + (1 - u)*v*${c[i]} + u*v*${d[i]})`);
    return flat.map((x) => `${x}/sqrt(${flat.map((y) => `${y}^2`).join(" + ")})`);
  });
  return { coordinates: ["u", "v"], ranges: { u: [0, 1], v: [0, 1] }, panels };
}

const ofRevolution = (height) => ({
  coordinates: ["theta", "phi"],
  ranges: { theta: [0, "pi"] },
  embedding: ["sin(theta)*cos(phi)", "sin(theta)*sin(phi)", height],
});

export const VALID_CHARTS = {
  "an ellipsoid of six panels": ELLIPSOID,
  "an icosahedral sphere": icosahedralSphere(),
  "a red blood cell": ofRevolution("0.5*cos(theta)*(0.207 + 2.003*sin(theta)^2 - 1.123*sin(theta)^4)"),
  "a spheroid as flat as a coin": ofRevolution("cos(theta)/10"),
  "the surface of a cube": sixPanels((part) => part),
  "a grid that is sheared to 20 degrees": { coordinates: ["a", "b"], embedding: ["a + 2.75*b", "b + 0.01*sin(a)"] },
  "a thin ring far from its centre": {
    coordinates: ["r", "phi"],
    embedding: ["r*cos(phi)", "r*sin(phi)"],
    sample: { r: [1e4, 1e4 + 1], phi: [1, 1.0001] },
  },
  "a wavy strip that is a function": {
    coordinates: ["u", "w"],
    ranges: { u: [0, 2], w: [-1, 1] },
    embedding: ([u, w]) => [u + 0.2 * Math.sin(w), w * Math.cosh(u / 2)],
  },
};

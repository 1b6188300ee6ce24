// Grids whose cells are thin round an axis, a pole or an origin.

const radius = (cells) => ({ range: [0, 1], cells });

export const disc = (n, round = 4 * n) => ({ chart: "polar", axes: { r: radius(n), phi: { cells: round } } });
export const globe = (n) => ({ chart: "sphere", axes: { theta: { cells: n }, phi: { cells: 2 * n } } });
export const wholeBall = (n, phi = { cells: 4 * n }) => ({
  chart: "spherical",
  axes: { r: radius(n), theta: { cells: 2 * n }, phi },
});
export const cylinder = (n) => ({
  chart: "cylindrical",
  axes: { r: radius(n), phi: { cells: 4 * n }, z: { range: [-1, 1], cells: n } },
});

/** A skewed disc whose angle comes first, and has an odd number of cells. */
export const spiral = (n) => ({
  chart: { coordinates: ["a", "s"], embedding: ["s*cos(a + s)", "s*sin(a + s)"] },
  axes: { a: { cells: 4 * n - 1 }, s: radius(n) },
});

export const merged = (source) => ({ ...source, scheme: { ...source.scheme, merge: true } });

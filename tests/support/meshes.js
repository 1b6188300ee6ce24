// Meshes of several blocks, made from formulas.

/** The nodes of one block. `place` takes a share of each index. */
export function block(cells, place) {
  const shape = cells.map((count) => count + 1);
  const points = Array.from({ length: shape.reduce((a, b) => a * b) }, (_, node) =>
    place(
      ...cells.map((count, a) => (Math.floor(node / shape.slice(0, a).reduce((p, n) => p * n, 1)) % shape[a]) / count),
    ),
  );
  return { shape, ...Object.fromEntries(points[0].map((_, i) => ["xyz"[i], points.map((point) => point[i])])) };
}

const mix = (a, b, share) => a.map((x, i) => x + share * (b[i] - x));
const turned = ([x, y], quarters) => (quarters === 0 ? [x, y] : turned([-y, x], quarters - 1));

/** The unit disc as a square and four blocks round it. Their indices run in all directions, some left-handed. */
export function disc(n, lift = (point) => point) {
  const outer = (quarters) => (s, t) =>
    lift(
      turned(
        mix([0.4, 0.8 * t - 0.4], [Math.cos((Math.PI / 2) * (t - 0.5)), Math.sin((Math.PI / 2) * (t - 0.5))], s),
        quarters,
      ),
    );
  return [
    block([2 * n, 2 * n], (s, t) => lift([0.8 * s - 0.4, 0.8 * t - 0.4])),
    block([n, 2 * n], outer(0)),
    block([2 * n, n], (s, t) => outer(1)(t, s)),
    block([n, 2 * n], (s, t) => outer(2)(1 - s, t)),
    block([2 * n, n], (s, t) => outer(3)(1 - t, 1 - s)),
  ];
}

/** A skewed box with a smaller one against a part of its side, whose indices are permuted and reversed. */
export function step(n) {
  const skew = (x, y, z) => [x + 0.2 * y, y + 0.1 * z, z + 0.1 * x * y];
  return [block([2 * n, 2 * n, 2 * n], skew), block([n, 3 * n, n], (s, t, u) => skew(2 - t, 0.5 * u, 1 - 0.5 * s))];
}

/** The surface of a cube of side 2. */
export function cube(n) {
  const faces = [0, 1, 2].flatMap((axis) => [-1, 1].map((side) => ({ axis, side })));
  return faces.map(({ axis, side }) => block([n, n], (s, t) => [2 * s - 1, 2 * t - 1].toSpliced(axis, 0, side)));
}

/** A formatted PLOT3D file. */
export function plot3d(blocks) {
  const arrays = blocks.flatMap(({ x, y, z }) => (z ? [x, y, z] : [x, y]));
  return [
    blocks.length,
    ...blocks.map(({ shape }) => shape.join(" ")),
    ...arrays.map((values) => values.join(" ")),
    "",
  ].join("\n");
}

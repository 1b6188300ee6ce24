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

/** The same blocks with each node moved. */
export function moved(blocks, move) {
  return blocks.map(({ shape, x, y, z }) => {
    const points = x.map((_, node) => move(x[node], y[node], z?.[node]));
    return { shape, ...Object.fromEntries(points[0].map((_, i) => ["xyz"[i], points.map((point) => point[i])])) };
  });
}

/** The unit sphere in six blocks. */
export const globe = (n) => moved(cube(n), (...point) => point.map((x) => x / Math.hypot(...point)));

/** Shares of an axis that crowd towards 0, by a factor of about exp(-thinning). */
const crowded = (share, thinning) => (thinning ? Math.sinh(thinning * share) / Math.sinh(thinning) : share);

/** A ring from `inner` to 1.5 in some equal sectors, with i going round. */
export function sectors(n, count, { inner = 0.5, thinning = 0 } = {}) {
  return Array.from({ length: count }, (_, sector) =>
    block([(8 * n) / count, 2 * n], (s, t) => {
      const radius = inner + (1.5 - inner) * crowded(t, thinning);
      const angle = (Math.PI * Math.round((8 * n * (sector + s)) / count)) / (4 * n);
      return [radius * Math.cos(angle), radius * Math.sin(angle)];
    }),
  );
}

/** A C-grid round a body with a cusp at x = 1/4. Behind that, the side j- meets itself. */
export function cGrid(n, thinning = 0) {
  return [
    block([8 * n, 2 * n], (s, t) => {
      const u = 2 * s - 1;
      const height = crowded(t, thinning);
      const v = 0.8 * height + 0.15 * Math.max(1 - 4 * u * u, 0) ** 2 * (1 - height);
      return [u * u - v * v, 2 * u * v];
    }),
  ];
}

/** Some rhombi round the origin, with cells of two sizes. */
export function star(count, n) {
  const ray = (k) => [Math.cos((2 * Math.PI * k) / count), Math.sin((2 * Math.PI * k) / count)];
  const cells = (k) => n * (1 + ((k % count) % 2));
  return Array.from({ length: count }, (_, k) =>
    block([cells(k), cells(k + 1)], (s, t) => ray(k).map((x, i) => s * x + t * ray(k + 1)[i])),
  );
}

/** A warped square of `count` blocks to a side, in several sizes and orientations. */
export function tiles(count, n) {
  return Array.from({ length: count ** 2 }, (_, k) => {
    const i = k % count;
    const j = Math.floor(k / count);
    const place = (s, t) => {
      const x = (i + s) / count;
      const y = (j + t) / count;
      return [x + 0.05 * Math.sin(3 * y + 1), y + 0.07 * Math.sin(2 * x)];
    };
    const cells = [n + (i % 3), n + (j % 2)];
    return k % 3 === 0 ? block(cells.toReversed(), (t, s) => place(s, t)) : block(cells, (s, t) => place(1 - s, t));
  });
}

/** A tube round a cone. Ahead of its tip, the side j- collapses onto the axis. */
export function nose(n) {
  return [
    block([4 * n, 2 * n, 6 * n], (s, t, u) => {
      const x = 2 * s - 1;
      const radius = t + (1 - t) * Math.max(0.3 * x, 0);
      return [x, radius * Math.cos(2 * Math.PI * u), radius * Math.sin(2 * Math.PI * u)];
    }),
  ];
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

import type { Grid } from "@fluxfold/mesh";
import { type Expr, ZERO } from "@fluxfold/symbolic";

/** A grid of two dimensions, or the middle slice of one of three, as quadrilaterals in space. */
export interface Surface {
  /** Four corners, of three coordinates each, to a quadrilateral. */
  readonly corners: Float32Array;
  /** The cell that each quadrilateral shows. */
  readonly cells: Int32Array;
  /** Segments of grid lines, as pairs of points. */
  readonly lines: Float32Array;
  /** Half the extent along each coordinate. The middle is at the origin, and the largest half extent is 1. */
  readonly extent: readonly number[];
  /** The coordinate in which it has hardly any extent, if there is one. */
  readonly flatAlong?: number;
  /** Says what is shown, such as "z = 0.5". Empty for a whole grid in real space. */
  readonly caption: string;
  /** The two axes that it spans. */
  readonly axes: readonly number[];
  /** The place in the picture of a point of the chart, with its panel. */
  place(point: ArrayLike<number>): number[];
}

/** Coarse cells are drawn in pieces, so that their edges curve; of very fine ones only some are drawn. */
const [LEAST_PIECES, MOST_PIECES, MOST_LINES] = [72, 512, 48];

export function surfaceOf(grid: Grid): Surface {
  const { chart, resolved, axes } = grid;
  const cut = resolved.length === 3 ? (resolved.findLast((a) => !axes[a].periodic) ?? resolved[2]) : -1;
  const [u, v] = resolved.filter((a) => a !== cut);
  const formulas: Expr[] = [...(chart.embedding ?? [u, v].map((a) => chart.forms.coordinates[a])), ZERO];
  const position = chart.compile(formulas.slice(0, 3));
  const base = grid.reference.map((q, a) => (a === cut ? axes[a].centres[axes[a].cells >> 1] : q));
  const [m, n] = [u, v].map((a) =>
    Math.min(axes[a].cells * Math.ceil(LEAST_PIECES / Math.sqrt(chart.panels) / axes[a].cells), MOST_PIECES),
  );
  const lattices = Array.from({ length: chart.panels }, (_, panel) =>
    Array.from({ length: m + 1 }, (_, i) =>
      Array.from({ length: n + 1 }, (_, j) => [
        ...position([...base.with(u, axes[u].atShare(i / m)).with(v, axes[v].atShare(j / n)), panel]),
      ]),
    ),
  );
  const all = lattices.flat(2);
  const [low, high] = [Math.min, Math.max].map((pick) =>
    all.reduce((best, point) => best.map((x, d) => pick(x, point[d]))),
  );
  const size = Math.max(...high.map((x, d) => x - low[d])) / 2;
  const normalised = (point: ArrayLike<number>): number[] => low.map((x, d) => (point[d] - (x + high[d]) / 2) / size);
  const extent = normalised(high);
  const [corners, cells, lines] = [
    new Float32Array(12 * m * n * chart.panels),
    new Int32Array(m * n * chart.panels),
    [] as number[],
  ];
  const [everyU, everyV] = [
    [u, m],
    [v, n],
  ].map(
    ([a, pieces]) =>
      Math.max(Math.round(pieces / axes[a].cells), 1) * Math.ceil(Math.min(axes[a].cells, pieces) / MOST_LINES),
  );
  for (let quad = 0; quad < cells.length; quad++) {
    const [panel, i, j] = [Math.floor(quad / (m * n)), Math.floor(quad / n) % m, quad % n];
    const [a, b, c, d] = [
      [i, j],
      [i + 1, j],
      [i + 1, j + 1],
      [i, j + 1],
    ].map(([p, q]) => normalised(lattices[panel][p][q]));
    corners.set([...a, ...b, ...c, ...d], 12 * quad);
    const share = (axis: number): number => (axis === u ? (i + 0.5) / m : axis === v ? (j + 0.5) / n : 0.5);
    cells[quad] = resolved.reduce(
      (cell, axis) => cell * axes[axis].cells + Math.floor(share(axis) * axes[axis].cells),
      panel,
    );
    for (const [isDrawn, from, to] of [
      [i % everyU === 0, a, d],
      [j % everyV === 0, a, b],
      [i === m - 1, b, c],
      [j === n - 1, d, c],
    ] as const)
      if (isDrawn) lines.push(...from, ...to);
  }
  const thinnest = extent.lastIndexOf(Math.min(...extent));
  const notes = [
    ...(cut < 0 ? [] : [`${axes[cut].name} = ${Number(base[cut].toPrecision(3))}`]),
    ...(chart.embedding ? [] : [`${axes[u].name} across, ${axes[v].name} up`]),
  ];
  return {
    ...{ corners, cells, extent, lines: Float32Array.from(lines), caption: notes.join(", "), axes: [u, v] },
    flatAlong: extent[thinnest] < (cut < 0 ? 1e-6 : 0.15) ? thinnest : undefined,
    place: (point) => normalised(position(point)),
  };
}

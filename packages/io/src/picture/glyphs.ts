import type { CellData } from "@fluxfold/mesh";
import type { Surface } from "./surface.js";

/** The distance between glyphs, where the surface reaches from -1 to 1. */
const SPACING = 0.085;

/** The cell nearest to the middle of each box of a lattice. */
function spread(surface: Surface): number[] {
  const best = new Map<string, { cell: number; distance: number }>();
  for (const [quad, cell] of surface.cells.entries()) {
    const place = [0, 1, 2].map((d) =>
      d === surface.flatAlong
        ? 0
        : (surface.corners[12 * quad + d] + surface.corners[12 * quad + 6 + d]) / (2 * SPACING),
    );
    const [key, distance] = [place.map(Math.round).join(), Math.hypot(...place.map((x) => x - Math.round(x)))];
    if (distance < (best.get(key)?.distance ?? 0.5)) best.set(key, { cell, distance });
  }
  return [...new Set([...best.values()].map(({ cell }) => cell))];
}

/**
 * A function that draws a field as polylines in the surface's space: arrows for a vector, and for a rank-2 tensor the
 * ellipses into which its symmetric part turns a circle. Both show the part that lies in the surface.
 */
export function glyphsOf(
  surface: Surface,
  grid: CellData["grid"],
): (data: CellData) => { cell: number; points: number[][] }[] {
  const { chart } = grid;
  const sites = spread(surface).map((cell) => {
    const point = [...grid.centre(cell), 0].slice(0, chart.dimension + 1);
    const [centre, duals] = [surface.place(point), chart.frame(grid.centre(cell), "contravariant")];
    const units = surface.axes.map((a) => {
      const length = Math.min(...duals[a].map((step, b) => grid.axes[b].widths[0] / Math.abs(step)));
      const ahead = surface
        .place(point.map((q, b) => q + 1e-4 * length * (duals[a][b] ?? 0)))
        .map((x, d) => x - centre[d]);
      return ahead.map((x) => x / Math.hypot(...ahead));
    });
    return {
      cell,
      at: (p: number, q: number): number[] => centre.map((x, d) => x + p * units[0][d] + q * units[1][d]),
    };
  });
  const [u, v] = surface.axes;
  return (data) => {
    if (data.rank !== 1 && data.rank !== 2) return [];
    const largest = sites.reduce((most, { cell }) => Math.max(most, data.magnitude(cell)), 0);
    return sites
      .filter(({ cell }) => data.magnitude(cell) > 0.04 * largest)
      .map(({ cell, at }) => {
        const values = data.at(cell).map((value) => (0.5 * SPACING * value) / largest);
        if (data.rank === 1) {
          const [p, q] = [values[u], values[v]];
          const [left, right] = [0.4, -0.4].map((side) => at(0.3 * p - side * q, 0.3 * q + side * p));
          return { cell, points: [at(-p, -q), at(p, q), left, at(p, q), right] };
        }
        const entry = (a: number, b: number): number =>
          (values[a * chart.dimension + b] + values[b * chart.dimension + a]) / 2;
        const angles = Array.from({ length: 17 }, (_, k) => [Math.cos((k * Math.PI) / 8), Math.sin((k * Math.PI) / 8)]);
        return {
          cell,
          points: angles.map(([c, s]) => at(entry(u, u) * c + entry(u, v) * s, entry(u, v) * c + entry(v, v) * s)),
        };
      });
  };
}

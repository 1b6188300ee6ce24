// A few numbers by which a grid is told from any other. They are compared to round-off, so that they hold on any machine
// and however the chart was written.
import { short } from "@fluxfold/errors";
import type { Grid } from "@fluxfold/mesh";
import * as z from "zod";

/** A quantity over many places: its sum with irregular weights, and the sum of its magnitudes. */
const moment = z.tuple([z.number(), z.number()]);
type Moment = z.infer<typeof moment>;

export const fingerprint = z.object({
  shape: z.array(z.number()),
  order: z.number(),
  axes: z.array(
    z.object({
      range: z.tuple([z.number(), z.number()]),
      periodic: z.boolean(),
      symmetric: z.boolean(),
      faces: moment,
    }),
  ),
  /** The Cartesian positions of cells; without an embedding, the metric there. */
  geometry: z.array(moment),
});
export type Fingerprint = z.infer<typeof fingerprint>;

const MOST_SAMPLES = 2 ** 17;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
const ROUND_OFF = 1e-12;

const scattered = (n: number): number => (n * GOLDEN) % 1;

function addTo(sums: Moment, n: number, value: number): void {
  if (!Number.isFinite(value)) return;
  sums[0] += (1 + scattered(n)) * value;
  sums[1] += Math.abs(value);
}

function geometryOf(grid: Grid): Moment[] {
  const { chart, cells, axes } = grid;
  const formulas = chart.embedding ?? chart.forms.metric.flat();
  const valuesAt = chart.compile(formulas);
  const moments = formulas.map((): Moment => [0, 0]);
  for (let n = 0; n < Math.min(cells, MOST_SAMPLES); n++) {
    const centre = grid.centre(cells <= MOST_SAMPLES ? n : Math.floor(scattered(n) * cells));
    // A symmetric axis is sampled at a place of its own, since its reference may be where a coordinate vanishes.
    const point = centre.map((q, a) => (axes[a]?.symmetric ? axes[a].atShare(GOLDEN) : q));
    const values = valuesAt([...point, 0, 0]);
    for (const [i, sums] of moments.entries()) addTo(sums, n, values[i]);
  }
  return moments;
}

const known = new WeakMap<Grid, Fingerprint>();

export function fingerprintOf(grid: Grid): Fingerprint {
  let found = known.get(grid);
  if (!found) {
    const axes = grid.axes.map(({ range: [lower, upper], periodic, symmetric, faces }) => {
      const shares: Moment = [0, 0];
      for (const [n, face] of faces.entries()) addTo(shares, n, (face - lower) / (upper - lower));
      return { range: [lower, upper] as [number, number], periodic, symmetric, faces: shares };
    });
    found = { shape: [...grid.shape], order: grid.order, axes, geometry: geometryOf(grid) };
    known.set(grid, found);
  }
  return found;
}

const agree = (a: Moment, b: Moment, scale = a[1]): boolean =>
  a.every((sum, i) => Math.abs(sum - b[i]) <= ROUND_OFF * scale);

/** How the grid of a fingerprint differs from this one, if it does. */
export function differenceFrom(grid: Grid, saved: Fingerprint): string | undefined {
  const own = fingerprintOf(grid);
  if (saved.shape.join() !== own.shape.join())
    return `it has ${saved.shape.join(" x ")} cells, not ${own.shape.join(" x ")}`;
  if (saved.order !== own.order) return `its order is ${saved.order}, not ${own.order}`;
  if (saved.axes.length !== own.axes.length) return `it has ${saved.axes.length} coordinates, not ${own.axes.length}`;
  for (const [a, axis] of saved.axes.entries()) {
    const { name } = grid.axes[a];
    const { range, periodic, symmetric, faces } = own.axes[a];
    const shown = (ends: readonly number[]): string => `[${ends.map((end) => short(end, 13)).join(", ")}]`;
    if (!agree(axis.range, range, range[1] - range[0]))
      return `its ${name} has the range ${shown(axis.range)}, not ${shown(range)}`;
    if (axis.symmetric !== symmetric) return `its ${name} is ${symmetric ? "not " : ""}symmetric`;
    if (axis.periodic !== periodic) return `its ${name} is ${periodic ? "not " : ""}periodic`;
    if (!agree(axis.faces, faces)) return `its ${name} has another stretch`;
  }
  const isAlike =
    saved.geometry.length === own.geometry.length && saved.geometry.every((sums, i) => agree(sums, own.geometry[i]));
  return isAlike ? undefined : "it has another chart or mesh, or other parameters";
}

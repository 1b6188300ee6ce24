// A few numbers by which a grid is told from any other. They are compared to round-off, so that they hold on any machine
// and however the chart was written.
import { short } from "@fluxfold/errors";
import type { Grid } from "@fluxfold/mesh";
import type { Expr } from "@fluxfold/symbolic";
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
  /** For a chart that moves, the same over the `span` of time from its `start`, and then over each doubling of that. */
  motion: z.object({ start: z.number(), span: z.number(), periods: z.array(moment) }).optional(),
});
export type Fingerprint = z.infer<typeof fingerprint>;

const MOST_SAMPLES = 2 ** 17;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
const ROUND_OFF = 1e-12;

/** The motion is followed to 2^12 times the length of the run, since a resume may go on for longer. */
const DOUBLINGS = 12;
/** The pairs of a cell and a time that are taken within the run, and within each doubling. */
const EVENTS = { run: 2 ** 14, doubling: 2 ** 10 };

const scattered = (n: number): number => (n * GOLDEN) % 1;

function addTo(sums: Moment, n: number, value: number): void {
  if (!Number.isFinite(value)) return;
  sums[0] += (1 + scattered(n)) * value;
  sums[1] += Math.abs(value);
}

const formulasOf = ({ chart }: Grid): readonly Expr[] => chart.embedding ?? chart.forms.metric.flat();

/** The centre of a cell, with its panel and a time. */
function eventAt(grid: Grid, cell: number, time: number): number[] {
  const { axes } = grid;
  // A symmetric axis is sampled at a place of its own, since its reference may be where a coordinate vanishes.
  const point = grid.centre(cell).map((q, a) => (axes[a]?.symmetric ? axes[a].atShare(GOLDEN) : q));
  return [...point.slice(0, axes.length), point[axes.length] ?? 0, time];
}

function geometryOf(grid: Grid): Moment[] {
  const { chart, cells } = grid;
  const formulas = formulasOf(grid);
  const valuesAt = chart.compile(formulas);
  const moments = formulas.map((): Moment => [0, 0]);
  for (let n = 0; n < Math.min(cells, MOST_SAMPLES); n++) {
    const values = valuesAt(eventAt(grid, cells <= MOST_SAMPLES ? n : Math.floor(scattered(n) * cells), chart.time));
    for (const [i, sums] of moments.entries()) addTo(sums, n, values[i]);
  }
  return moments;
}

function periodsOf(grid: Grid, span: number): Moment[] {
  const { chart, cells } = grid;
  const valuesAt = chart.compile(formulasOf(grid));
  return Array.from({ length: DOUBLINGS + 1 }, (_, period) => {
    const [from, to, count] = period === 0 ? [0, 1, EVENTS.run] : [2 ** (period - 1), 2 ** period, EVENTS.doubling];
    const sums: Moment = [0, 0];
    for (let n = 0; n < count; n++) {
      const time = chart.time + span * (from + ((to - from) * (n + GOLDEN)) / count);
      const values = valuesAt(eventAt(grid, Math.floor(((n * Math.SQRT2) % 1) * cells), time));
      // The inverse hyperbolic sine keeps the sums of a chart that grows exponentially from overflowing.
      for (let i = 0; i < values.length; i++) addTo(sums, n * values.length + i, Math.asinh(values[i]));
    }
    return sums;
  });
}

const known = new WeakMap<Grid, Fingerprint>();

function fingerprintAtStart(grid: Grid): Fingerprint {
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

/** `end` is the latest time of the run that is known. */
export function fingerprintOf(grid: Grid, end: number): Fingerprint {
  const { moves, time: start } = grid.chart;
  const span = end - start || 1;
  return { ...fingerprintAtStart(grid), motion: moves ? { start, span, periods: periodsOf(grid, span) } : undefined };
}

const agree = (a: Moment, b: Moment, scale = a[1]): boolean =>
  a.every((sum, i) => Math.abs(sum - b[i]) <= ROUND_OFF * scale);

function movesAlike(grid: Grid, { span, periods }: NonNullable<Fingerprint["motion"]>): boolean {
  // The rounding of a phase grows with the time.
  return periodsOf(grid, span).every((own, n) => n in periods && agree(periods[n], own, 2 ** n * own[1]));
}

/** How the grid of a fingerprint differs from this one, if it does. */
export function differenceFrom(grid: Grid, saved: Fingerprint): string | undefined {
  const own = fingerprintAtStart(grid);
  const { motion } = saved;
  const { moves, time } = grid.chart;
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
  if (moves !== (motion !== undefined)) return `its chart ${moves ? "is at rest" : "moves"}`;
  if (motion && motion.start !== time) return `its chart starts at t = ${motion.start}, not ${time}`;
  const isAlike =
    saved.geometry.length === own.geometry.length && saved.geometry.every((sums, i) => agree(sums, own.geometry[i]));
  if (!isAlike) return "it has another chart or mesh, or other parameters";
  return motion && !movesAlike(grid, motion) ? "its chart moves in another way" : undefined;
}

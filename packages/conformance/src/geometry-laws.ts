import { div, metric } from "@fluxfold/forms";
import { type Chart, multiplyMatrices, transpose } from "@fluxfold/geometry";
import { CellData, metricChange } from "@fluxfold/mesh";
import { tensorField } from "@fluxfold/runtime";
import { type Law, law } from "./law.js";
import type { Subject } from "./subject.js";
import { witnessOfError } from "./witness.js";

type Matrix = readonly (readonly number[])[];

const largest = (values: Iterable<number>): number =>
  [...values].reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const product = (...matrices: Matrix[]): number[] =>
  matrices.map((m) => m.flat()).reduce((a, b) => [...multiplyMatrices(a, b, matrices[0].length)]);
const distance = (a: readonly number[], b: readonly number[]): number => largest(a.map((value, i) => value - b[i]));
const fromIdentity = (flat: readonly number[]): number =>
  largest(flat.map((value, i) => value - Number(i % (Math.sqrt(flat.length) + 1) === 0)));

/** d_c g_ab by differences, against G^d_ca g_db + G^d_cb g_ad. */
function metricDefect(chart: Chart, point: number[], spans: readonly number[]): number {
  const g = chart.metric(point);
  const symbols = chart.christoffel(point);
  return largest(
    spans.flatMap((span, c) => {
      const step = 1e-4 * span;
      const [far, near, next, last] = [-2, -1, 1, 2].map((k) => chart.metric(point.with(c, point[c] + k * step)));
      return g.flatMap((row, a) =>
        row.map((_, b) => {
          const measured = (8 * (next[a][b] - near[a][b]) - last[a][b] + far[a][b]) / (12 * step);
          const predicted = symbols.reduce((sum, upper, d) => sum + upper[c][a] * g[d][b] + upper[c][b] * g[a][d], 0);
          return ((measured - predicted) * span) / Math.sqrt(g[a][a] * g[b][b]);
        }),
      );
    }),
  );
}

/** Round a small rectangle in two coordinates, a vector changes by minus the Riemann tensor times the area. */
function holonomyDefect(chart: Chart, point: number[], spans: readonly number[]): number {
  const SHARE = 2e-3;
  const { riemann } = chart.curvature(point);
  const toFrame = chart.frame(point, "covariant");
  const fromFrame = transpose(chart.frame(point, "contravariant"));
  const planes = spans.flatMap((_, c) => spans.slice(0, c).map((_, d) => [c, d]));
  return largest(
    planes.map(([c, d]) => {
      const corner = (i: number, j: number): number[] =>
        point.with(c, point[c] + (i * SHARE * spans[c]) / 2).with(d, point[d] + (j * SHARE * spans[d]) / 2);
      const loop = chart
        .propagator(point, corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1), corner(-1, -1), point)
        .flat();
      const change = product(
        toFrame,
        riemann.map((upper) => upper.map((lower) => -lower[c][d] * SHARE ** 2 * spans[c] * spans[d])),
        fromFrame,
      );
      return fromIdentity(loop.map((value, i) => value - change[i])) / Math.max(largest(change), SHARE ** 2);
    }),
  );
}

export function geometryLaws(subject: Subject): Law[] {
  const { chart, ranges } = subject;
  const spans = ranges.map(([lower, upper]) => upper - lower);
  const isMesh = chart.parts.cells !== undefined && "a mesh with straight edges has kinks";
  const points = (count: number) => (): ReturnType<Subject["points"]> => subject.points(count);
  return [
    law(
      {
        name: "periodic axes close",
        tolerance: 1e-8,
        runs: 20,
        skip: !subject.periodic.includes(true) && "no axis is periodic",
      },
      points(1),
      ([point]) =>
        largest(
          ranges.map(([lower, upper], a) =>
            subject.periodic[a] ? metricChange(chart)([...point.with(a, lower), 0], [...point.with(a, upper), 0]) : 0,
          ),
        ),
    ),
    law({ name: "the frame is orthonormal", tolerance: 1e-12, runs: 20 }, points(1), ([point]) => {
      const frame = chart.frame(point, "contravariant");
      return fromIdentity(product(frame, chart.metric(point), transpose(frame)));
    }),
    law(
      { name: "the connection preserves the metric", tolerance: 1e-7, runs: 10, skip: isMesh },
      points(1),
      ([point]) => metricDefect(chart, point, spans),
    ),
    law(
      { name: "propagators are rotations that invert and compose", tolerance: 1e-12, runs: 10 },
      points(2),
      ([p, q]) => {
        const there = chart.propagator(p, q);
        const back = chart.propagator(q, p);
        const inTwo = chart.propagator(
          p,
          p.map((x, a) => x + 0.3 * (q[a] - x)),
          q,
        );
        return Math.max(
          fromIdentity(product(there, transpose(there))),
          fromIdentity(product(there, back)),
          // On a curved mesh they go from cell to cell, and so compose only to the order of the scheme.
          isMesh && !chart.isEuclidean ? 0 : distance(there.flat(), inTwo.flat()),
        );
      },
    ),
    law(
      {
        name: "holonomy equals the enclosed curvature",
        tolerance: 1e-2,
        runs: 6,
        skip: isMesh || (chart.dimension === 1 && "a line encloses nothing"),
      },
      points(1),
      ([point]) => holonomyDefect(chart, point, spans),
    ),
  ];
}

/** The laws of a chart's cells and faces. */
export function cellLaws(subject: Subject): Law[] {
  const { chart, runtime } = subject;
  const isMesh = chart.parts.cells !== undefined;
  const volumeOf = (options: Parameters<Subject["grid"]>[0]): number =>
    subject.grid(options).volumes.reduce((a, b) => a + b);
  return [
    law(
      { name: "volumes add up", tolerance: 1e-12, runs: 4 },
      () => subject.grids(),
      (options) => {
        const { axes } = subject.grid(options);
        const ofPanel = (panel: number): number =>
          chart.volume(
            ...([0, 1].map((end) => [...axes.map(({ range }) => range[end]), ...(chart.panels > 1 ? [panel] : [])]) as [
              number[],
              number[],
            ]),
          );
        const whole = isMesh
          ? volumeOf({ ...options, refine: 2 })
          : Array.from({ length: chart.panels }, (_, panel) => ofPanel(panel)).reduce((a, b) => a + b);
        return Math.abs(volumeOf(options) / whole - 1);
      },
    ),
    law(
      { name: "faces close, so a uniform pressure exerts no force", tolerance: 1e-12, runs: 3 },
      () => subject.grids(),
      (options) => {
        const grid = subject.grid(options);
        const force = runtime.evaluate(div(tensorField(grid, metric(grid), { boundary: "outflow" })));
        const volume = grid.volumes.reduce((a, b) => a + b);
        return {
          defect: (force.norm(1) / volume) * (volume / grid.cells) ** (1 / chart.dimension),
          witness: () => witnessOfError(force.data, new CellData(grid, 1)),
        };
      },
    ),
  ];
}

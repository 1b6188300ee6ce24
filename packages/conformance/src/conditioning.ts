// How much of the precision of doubles a region of a chart costs, and how many cells resolve it.

import { type Chart, gaussRule } from "@fluxfold/geometry";
import { probePoints, skewnessOf } from "@fluxfold/mesh";
import { sumOf } from "./values.js";

type Ranges = readonly (readonly [number, number])[];

const PROBES = 48;

/**
 * The factor by which a region magnifies errors of rounding. It is the product of two condition numbers:
 *
 *     g_11 … g_nn / det g    the frame comes from Cholesky's factors of g, which cancel this much where the axes are skewed
 *     max |q| / (range of q)   the widths of the cells are differences of the coordinates
 *
 * The derivatives of a chart that is a function have a measured error, which then takes the place of the machine's epsilon.
 */
export function conditioningOf(chart: Chart, ranges: Ranges): number {
  const skewness = chart.compile([skewnessOf(chart)]);
  const skews = probePoints(chart, ranges, Math.max(PROBES, chart.panels)).map((point) => skewness(point)[0]);
  const offsets = ranges.map(([lower, upper]) => Math.max(Math.abs(lower), Math.abs(upper)) / Math.abs(upper - lower));
  const largest = (values: number[]): number => values.filter(Number.isFinite).reduce((a, b) => Math.max(a, b), 1);
  return largest(skews) * largest(offsets) * Math.max(1, chart.accuracy / Number.EPSILON);
}

/** The length of a region along each axis, as a mean over some of its points. */
function lengthsOf(chart: Chart, ranges: Ranges): number[] {
  const squares = chart.compile(chart.forms.metric.map((row, a) => row[a]));
  const samples = probePoints(chart, ranges).map((point) => [...squares(point)]);
  const stretchOf = (a: number): number => sumOf(samples.map((own) => Math.sqrt(own[a]))) / samples.length;
  return ranges.map(([lower, upper], a) => Math.abs(upper - lower) * stretchOf(a));
}

/** For each axis, its length over that of a circle whose radius is the shortest length. Above 1 the region is thin. */
export function slendernessOf(chart: Chart, ranges: Ranges): number[] {
  const lengths = lengthsOf(chart, ranges);
  return lengths.map((length) => length / (2 * Math.PI * Math.min(...lengths)));
}

const COUNTS = [3, 4, 6, 9, 14, 21, 32, 48];
/** A grid's quadrature takes up to 20 points. Fewer here leave room for stretched cells, and for the other integrands. */
const POINTS = 13;
const LINES = 6;

/**
 * For each axis, the fewest cells in which Gauss's rule integrates the volume element to round-off. The laws that are exact
 * assume that. Where no count does, as across a kink, it is the least of all.
 */
export function resolvingCells(chart: Chart, ranges: Ranges, roundOff: number): number[] {
  const density = chart.compile([chart.forms.volumeElement]);
  const { nodes, weights } = gaussRule(POINTS);
  const lines = probePoints(chart, ranges, Math.max(LINES, chart.panels));
  return ranges.map(([lower, upper], axis) => {
    const integral = (through: readonly number[], cells: number): number => {
      const point = [...through];
      let total = 0;
      for (let cell = 0; cell < cells; cell++) {
        for (let k = 0; k < POINTS; k++) {
          point[axis] = lower + ((upper - lower) * (cell + 0.5 + nodes[k])) / cells;
          total += weights[k] * density(point)[0];
        }
      }
      return total / cells;
    };
    const resolves = (cells: number): boolean =>
      lines.every((point) => Math.abs(integral(point, cells) / integral(point, 2 * cells + 1) - 1) <= roundOff);
    return COUNTS.find(resolves) ?? COUNTS[0];
  });
}

import { FluxfoldError } from "@fluxfold/errors";
import { transpose } from "@fluxfold/geometry";
import { dependence, dot, mul, ONE, simplify, sub } from "@fluxfold/symbolic";
import type { Grid } from "./grid.js";
import { metricChange, probePoints, scattered, spreadMetric } from "./probes.js";

/** Visits every point of a lattice, given as shares of each axis, that lies in this process's blocks. */
function everyPoint(grid: Grid, shares: number[][], test: (point: Float64Array) => boolean): boolean {
  const n = grid.chart.dimension;
  const point = new Float64Array(n + 2);
  return grid.blocks.every(({ panel, from, to }) => {
    const isOwn = (share: number, axis: number): boolean =>
      axis !== grid.slots[0] ||
      shares[axis].length === 1 ||
      (share * grid.extent(0) >= from && share * grid.extent(0) <= to);
    const lists = shares.map((list, a) => list.filter((s) => isOwn(s, a)).map((s) => grid.axes[a].atShare(s)));
    const sweep = (axis: number): boolean => {
      for (const q of lists[axis]) {
        point[axis] = q;
        if (!(axis === n - 1 ? test(point) : sweep(axis + 1))) return false;
      }
      return true;
    };
    point[n] = panel;
    return sweep(0);
  });
}

/** Points at which a metric is looked at where its formula leaves a doubt. */
const DENSE = 200_000;

/** Finds the axes, and panels, along which the metric does not change. Short of a proof it looks in every cell, to miss no bump. */
export function findInvariance(grid: Grid): boolean[] {
  const { chart, axes } = grid;
  const change = metricChange(chart);
  const shares = axes.map(({ cells }, a) => {
    const count = Math.max(cells, 7);
    return Array.from({ length: count }, (_, i) => (i + scattered(i, a)) / count);
  });
  const denseProbes = (): number[][] =>
    probePoints(
      chart,
      axes.map(({ range }) => range),
      DENSE,
    );
  const other = new Float64Array(chart.dimension + 2);
  const varies = Float64Array.from(chart.parts.variables, (variable, a) => {
    const holdsIt = dependence((leaf) => leaf === variable);
    const entries = chart.forms.metric.flat().filter(holdsIt);
    if (entries.length === 0) return 0;
    const fixed = a < axes.length ? axes[a].atShare(0.4142) : 0;
    const isSame = (point: ArrayLike<number>): boolean => {
      other.set(point);
      other[a] = fixed;
      return change(point, other) < 2e-14;
    };
    if (chart.parts.cells || !grid.probes.every(isSame)) return 1;
    if (!entries.map((entry) => simplify(entry)).some(holdsIt)) return 0;
    if (!everyPoint(grid, shares, isSame)) return 1;
    // A bump that is smaller than a cell, or that lies off the slice of a symmetric axis, shows once it is spread out.
    const spread = spreadMetric(
      chart,
      axes.map(({ range }) => range),
      grid.probes,
    );
    const spreadChange = metricChange(chart, undefined, spread);
    const isSameAt = (point: number[]): boolean => !(spreadChange(point, point.with(a, fixed)) > 1e-9);
    return Number(!grid.probes.every(isSameAt) && !denseProbes().every(isSame));
  });
  grid.communicator.reduce("max", varies);
  return Array.from(varies, (flag) => flag === 0);
}

const LEAST_SAMPLES = 32;
/** Samples keep this share of a cell from its faces, where an axis or a mesh line may lie. */
const MARGIN = 1e-3;

function checkedShares(grid: Grid): number[][] {
  return grid.axes.map(({ cells }, a) => {
    if (grid.invariant[a]) return [0.4142];
    const meshCells = grid.chart.parts.cells?.[a];
    if (meshCells)
      return Array.from({ length: meshCells }, (_, i) => [
        (i + MARGIN) / meshCells,
        (i + 1 - MARGIN) / meshCells,
      ]).flat();
    const count = Math.max(cells, LEAST_SAMPLES);
    return Array.from({ length: count + 1 }, (_, i) => Math.min(Math.max(i, MARGIN), count - MARGIN) / count);
  });
}

/** The sign of the Jacobian determinant over most of the grid. */
function handedness(grid: Grid, panel = 0): number {
  const { chart, probes } = grid;
  const determinant = chart.compile([chart.forms.signedVolume ?? ONE]);
  return probes.reduce((votes, point) => votes + Math.sign(determinant(point.with(chart.dimension, panel))[0]), 0) < 0
    ? -1
    : 1;
}

/** Refuses a chart that folds over, or a metric that is not one, anywhere on the grid. */
export function checkChart(grid: Grid): void {
  const { chart } = grid;
  const { forms, dimension: n } = chart;
  const minors = forms.coordinates.map((_, last) => forms.gram(forms.coordinates.slice(0, last + 1).map((_, a) => a)));
  const values = chart.compile([
    forms.signedVolume ?? ONE,
    ...minors,
    ...forms.metric.flat(),
    ...(chart.embedding ?? []),
  ]);
  const sign = handedness(grid);
  const fault = (here: Float64Array): string | undefined => {
    const g = (a: number, b: number): number => here[1 + n + a * n + b];
    for (const value of here) if (!Number.isFinite(value)) return "the chart's formulas are not finite";
    if (!(sign * here[0] > 0))
      return chart.parts.cells
        ? "a cell is inverted: its Jacobian changes sign"
        : "the chart folds over: its Jacobian vanishes or changes sign";
    for (let a = 0, lengths = 1; a < n; a++) {
      lengths *= Math.abs(g(a, a));
      if (!(here[1 + a] > 1e-15 * lengths))
        return chart.embedding ? "the chart's Jacobian is singular" : "the metric is not positive definite";
      for (let b = 0; b < a; b++) {
        if (Math.abs(g(a, b) - g(b, a)) > 1e-12 * Math.sqrt(Math.abs(g(a, a) * g(b, b))))
          return "the metric is not symmetric";
      }
    }
    return undefined;
  };
  everyPoint(grid, checkedShares(grid), (point) => {
    const reason = fault(values(point));
    if (!reason) return true;
    const place = chart.parts.cells
      ? `in the cell ${chart.describePoint(point.map(Math.floor))}, counting from 0`
      : `at ${chart.describePoint(point)}`;
    throw new FluxfoldError(`${reason} ${place}`);
  });
}

/** The frame's handedness. A closed surface is oriented outward; any other curved chart by its axis order. */
export function findOrientation(grid: Grid): number {
  const { chart } = grid;
  const { jacobian } = chart.forms;
  const isClosed = grid.sides.every((side) => side.kind !== "boundary");
  if (!jacobian || !chart.embedding || chart.dimension !== 2 || chart.spaceDimension !== 3 || !isClosed)
    return handedness(grid);
  const [u, v] = transpose(jacobian);
  const normal = [1, 2, 0].map((i) => sub(mul(u[i], v[(i + 1) % 3]), mul(u[(i + 1) % 3], v[i])));
  // The flux of the position vector is three times the enclosed volume, with the sign of the normal.
  const flux = chart.compile([dot(normal, chart.embedding)]);
  let [total, size] = [0, 0];
  for (let k = 0; k < 256 * chart.panels; k++) {
    const shares = [k % 16, (k >> 4) % 16].map((i) => (i + 0.5) / 16);
    const [value] = flux([...grid.axes.map(({ range }, a) => range[0] + shares[a] * (range[1] - range[0])), k >> 8]);
    [total, size] = [total + value, size + Math.abs(value)];
  }
  return total < -1e-3 * size ? -1 : 1;
}

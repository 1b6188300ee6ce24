import { FluxfoldError } from "@fluxfold/errors";
import { dependence, ONE, simplify } from "@fluxfold/symbolic";
import type { Axis } from "./axis.js";
import type { Domain, Extent } from "./domain.js";
import { metricChange, probePoints, scattered, spreadMetric } from "./probes.js";

/** Visits this process's share of the points of a lattice. It is given for each axis as shares of its cells. */
function everyPoint(
  { chart, panels, communicator, resolved }: Extent,
  sharesOf: (axis: Axis, a: number) => number[],
  test: (point: Float64Array) => boolean,
): boolean {
  const n = chart.dimension;
  const point = new Float64Array(n + 2).with(-1, chart.time);
  return panels.every(({ axes }, panel) => {
    const lists = axes.map((axis, a) => {
      const shares = sharesOf(axis, a);
      const isDealtOut = a === resolved[0] && shares.length > 1;
      return shares
        .filter((_, i) => !isDealtOut || i % communicator.size === communicator.rank)
        .map((share) => axis.atShare(share));
    });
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
export function findInvariance(domain: Extent): boolean[] {
  const { chart, axes, motion } = domain;
  const change = metricChange(chart);
  const shares = ({ cells }: Axis, a: number): number[] => {
    const count = Math.max(cells, 7);
    return Array.from({ length: count }, (_, i) => (i + scattered(i, a)) / count);
  };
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
    if (chart.parts.cells || !domain.probes.every(isSame)) return 1;
    if (motion && !motion.keepsMetricAlong(a, fixed)) return 1;
    if (!entries.map((entry) => simplify(entry)).some(holdsIt)) return 0;
    if (!everyPoint(domain, shares, isSame)) return 1;
    // A bump that is smaller than a cell, or that lies off the slice of a symmetric axis, shows once it is spread out.
    const spread = spreadMetric(
      chart,
      axes.map(({ range }) => range),
      domain.probes,
    );
    const spreadChange = metricChange(chart, undefined, spread);
    const isSameAt = (point: number[]): boolean => !(spreadChange(point, point.with(a, fixed)) > 1e-9);
    return Number(!domain.probes.every(isSameAt) && !denseProbes().every(isSame));
  });
  domain.communicator.reduce("max", varies);
  return Array.from(varies, (flag) => flag === 0);
}

const LEAST_SAMPLES = 32;
/** Samples keep this share of a cell from its faces, where an axis or a mesh line may lie. */
const MARGIN = 1e-3;

function checkedShares({ chart, invariant }: Domain, { cells, range }: Axis, a: number): number[] {
  if (invariant[a]) return [0.4142];
  const [, edges] = range;
  if (chart.parts.cells)
    return Array.from({ length: edges }, (_, i) => [(i + MARGIN) / edges, (i + 1 - MARGIN) / edges]).flat();
  const count = Math.max(cells, LEAST_SAMPLES);
  return Array.from({ length: count + 1 }, (_, i) => Math.min(Math.max(i, MARGIN), count - MARGIN) / count);
}

/** The sign of the Jacobian determinant over most of each panel. */
export function handedness({ chart, panels }: Extent): number[] {
  const determinant = chart.compile([chart.forms.signedVolume ?? ONE]);
  return panels.map(({ axes }, panel) => {
    const pointOf = (k: number): number[] => [...axes.map((axis, a) => axis.atShare(scattered(k, a))), panel];
    const votes = Array.from({ length: 13 }, (_, k) => Math.sign(determinant(pointOf(k))[0]) || 0);
    return votes.reduce((a, b) => a + b) < 0 ? -1 : 1;
  });
}

/** Refuses a chart that folds over, or a metric that is not one, anywhere on the grid. */
export function checkChart(domain: Domain): void {
  const signs = handedness(domain);
  const { chart } = domain;
  const { forms, dimension: n } = chart;
  const minors = forms.coordinates.map((_, last) => forms.gram(forms.coordinates.slice(0, last + 1).map((_, a) => a)));
  const values = chart.compile([
    forms.signedVolume ?? ONE,
    ...minors,
    ...forms.metric.flat(),
    ...(chart.embedding ?? []),
  ]);
  const fault = (here: Float64Array, sign: number): string | undefined => {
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
  everyPoint(
    domain,
    (axis, a) => checkedShares(domain, axis, a),
    (point) => {
      const reason = fault(values(point), signs[point[n]]);
      if (!reason || domain.mask?.keepsPoint(point) === false) return true;
      const place = chart.parts.cells
        ? `in the cell ${chart.describePoint(point.map(Math.floor))}, counting from 0`
        : `at ${chart.describePoint(point)}`;
      const isFolded = signs[point[n]] * values(point)[0] <= 0;
      throw new FluxfoldError(`${reason} ${place}`, {}, isFolded ? "folded-chart" : undefined);
    },
  );
}

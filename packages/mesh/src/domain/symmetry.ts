import { FluxfoldError } from "@fluxfold/errors";
import { gaussRule, integrate, type Tensor, TIME, tensors, turn } from "@fluxfold/geometry";
import {
  constant,
  dependence,
  div,
  hasFeatures,
  type Interval,
  mul,
  type NumericFunction,
  substitute,
} from "@fluxfold/symbolic";
import type { Domain } from "./domain.js";
import { metricChange, probePoints, scattered, spreadOver } from "./probes.js";

const symmetricAxes = (domain: Domain): number[] => domain.axes.flatMap((axis, a) => (axis.symmetric ? [a] : []));

/** The point with its symmetric coordinates at their reference values. */
const onSlice = (domain: Domain, point: readonly number[]): number[] =>
  point.map((q, a) => (domain.axes[a]?.symmetric ? domain.reference[a] : q));

/** The largest change of some values between pairs of points, over the largest value. */
function relativeChange(values: NumericFunction, pairs: (readonly number[])[][]): number {
  let change = 0;
  let size = 0;
  for (const [p, q] of pairs) {
    const first = [...values(p)];
    const second = values(q);
    for (const [i, value] of first.entries()) {
      if (!Number.isFinite(value - second[i])) continue;
      change = Math.max(change, Math.abs(value - second[i]));
      size = Math.max(size, Math.abs(value), Math.abs(second[i]));
    }
  }
  return change === 0 ? 0 : change / size;
}

/**
 * The integral of the volume element over the symmetric axes, over its value on the reference slice: 2 pi for an
 * azimuth, 4 pi for a shell. The metric may depend on such an axis only as a sphere's does on its polar angle.
 */
export function symmetricMeasure(domain: Domain): number {
  const { chart, axes, resolved } = domain;
  const { metric, volumeElement, coordinates } = chart.forms;
  const symmetric = symmetricAxes(domain);
  const lengths = axes.map(({ range }, a) => (symmetric.includes(a) ? range[1] - range[0] : 0));
  const bent = symmetric.find((a) => !domain.invariant[a]);
  if (bent === undefined) return symmetric.reduce((product, a) => product * lengths[a], 1);
  const crossing = chart.compile(
    resolved.flatMap((a) =>
      symmetric.map((s) => div(mul(metric[a][s], metric[a][s]), mul(metric[a][a], metric[s][s]))),
    ),
  );
  const change = metricChange(chart, [...resolved]);
  const scales = chart.compile(symmetric.map((s) => metric[s][s]));
  const shapeAt = (point: readonly number[]): Float64Array => {
    const here = [...scales(point)];
    return scales(onSlice(domain, point)).map((value, i) => here[i] / value);
  };
  const elsewhere = (point: number[]): number[] => point.map((q, a) => (resolved.includes(a) ? probes[0][a] : q));
  const probes = probePoints(
    chart,
    axes.map(({ range }) => range),
    hasFeatures(metric.flat()) ? 50_000 : 12,
  );
  const isWarped =
    probes.every(
      (point) => change(point, onSlice(domain, point)) < 1e-10 && crossing(point).every((value) => value < 1e-20),
    ) &&
    relativeChange(
      (point) => shapeAt(Array.from(point)),
      probes.map((point) => [point, elsewhere(point)]),
    ) < 1e-10;
  if (!isWarped) {
    const reason = `${axes[bent].name} cannot be symmetric, because the geometry changes along it`;
    throw new FluxfoldError(reason, { path: ["grid", "axes", axes[bent].name] });
  }
  const slice = onSlice(domain, probes[0]);
  const box = {
    point: slice.map((q, a) => (lengths[a] ? axes[a].atShare(0.5) : q)),
    widths: lengths.slice(0, coordinates.length),
  };
  return integrate(chart, [volumeElement], { boxes: [box] }).over(box)[0] / chart.compile([volumeElement])(slice)[0];
}

/** The mean of a formula's frame components over the symmetric axes, weighted by volume. */
export function symmetricMean(domain: Domain, tensor: Tensor): Tensor {
  const { coordinates, volumeElement } = domain.chart.forms;
  const { nodes, weights } = gaussRule(20);
  let total = tensors.scale(tensor, volumeElement);
  let volume = tensors.of(volumeElement);
  for (const s of symmetricAxes(domain)) {
    const at = Array.from(nodes, (share) =>
      substitute((leaf) => (leaf === coordinates[s] ? constant(domain.axes[s].atShare(0.5 + share)) : undefined)),
    );
    [total, volume] = [total, volume].map((part) =>
      tensors.sum(at.map((move, i) => tensors.scale(tensors.map(part, move), weights[i]))),
    );
  }
  return symmetricAxes(domain).length === 0 ? tensor : tensors.scale(total, div(1, volume.components[0]));
}

/** A box of cells on one panel. */
interface Cells {
  readonly panel: number;
  readonly from: readonly number[];
  readonly to: readonly number[];
}

/** The faces of a side. They lie at the end of the axis, or on an inner side at that end of the cells in its patches. */
interface Faces {
  readonly axis: number;
  readonly end: number;
  readonly isInner?: boolean;
  readonly patches: readonly Cells[];
}

const SAMPLES = 600;

/** The ranges of the coordinates over the faces of one patch of a side. */
function boxOfPatch({ panels }: Domain, { axis, end }: Faces, { panel, from, to }: Cells): Interval[] {
  return panels[panel].axes.map(({ faces, range, symmetric }, a): Interval => {
    if (a === axis) return [faces[from[a] + end], faces[from[a] + end]];
    return symmetric ? range : [faces[from[a]], faces[to[a]]];
  });
}

/** The ranges of the coordinates over the grid, or over one of its sides. */
function boxOf(domain: Domain, side?: Faces): Interval[] {
  if (!side?.isInner)
    return domain.axes.map(({ range }, a): Interval => (a === side?.axis ? [range[side.end], range[side.end]] : range));
  return side.patches
    .map((patch) => boxOfPatch(domain, side, patch))
    .reduce((hull, box) => hull.map(([least, most], a) => [Math.min(least, box[a][0]), Math.max(most, box[a][1])]));
}

/** Points on the faces of an inner side, which may lie anywhere. Each has its panel and a time of zero. */
function pointsOnPatches(domain: Domain, side: Faces): number[][] {
  return Array.from({ length: SAMPLES }, (_, k) => {
    const patch = side.patches[Math.floor((k * side.patches.length) / SAMPLES)];
    const box = boxOfPatch(domain, side, patch);
    return [...box.map(([least, most], a) => least + (most - least) * scattered(k, a)), patch.panel, domain.chart.time];
  });
}

/** Points through the grid, or on one of its sides, at times of several sizes. */
function samples(domain: Domain, side?: Faces): number[][] {
  const points = side?.isInner
    ? pointsOnPatches(domain, side)
    : probePoints(domain.chart, boxOf(domain, side), SAMPLES);
  return points.map((point, k) => point.with(-1, domain.chart.time + (k % 2 === 0 ? 0 : 0.37 * 10 ** ((k % 11) - 6))));
}

/** Why a tensor formula is not a field on a grid with symmetric axes, if it is not. */
function asymmetry(domain: Domain, tensor: Tensor, side?: Faces): string | undefined {
  const { chart, axes } = domain;
  const symmetric = symmetricAxes(domain);
  if (symmetric.length === 0) return undefined;
  const values = chart.compile(tensor.components);
  const box = boxOf(domain, side);
  const changesWith = (variable: unknown): boolean => tensor.components.some(dependence((leaf) => leaf === variable));
  const points = samples(domain, side).filter((point) => point.at(-1) === chart.time || changesWith(TIME));
  const spread = (): Tensor => ({ rank: tensor.rank, components: spreadOver(chart, tensor.components, box, points) });
  for (const s of symmetric.filter((a) => changesWith(chart.forms.coordinates[a]))) {
    const pairs = points.map((point) => [point, point.with(s, domain.reference[s])]);
    if (relativeChange(values, pairs) > 1e-9 || relativeChange(chart.compile(spread().components), pairs) > 1e-9)
      return `it changes along ${axes[s].name}, which is symmetric`;
  }
  if (!isotropyDefect(domain, tensor)) return undefined;
  const largest = ({ components }: Tensor): number => {
    const f = chart.compile(components);
    return Math.max(...points.map((p) => Math.hypot(...f(onSlice(domain, p))) || 0));
  };
  const singlesOut = (value: Tensor): boolean =>
    largest(isotropyDefect(domain, value) as Tensor) > 1e-9 * largest(value);
  return singlesOut(tensor) || singlesOut(spread()) ? isotropyReason(domain) : undefined;
}

/** On a shell, a tensor must look the same in every direction along it. This is its change as it is turned there. */
export function isotropyDefect(domain: Domain, tensor: Tensor): Tensor | undefined {
  const [p, q] = symmetricAxes(domain);
  if (q === undefined || (domain.invariant[p] && domain.invariant[q]) || tensor.rank === 0) return undefined;
  const entry = (i: number, j: number): number => Number(i === p && j === q) - Number(i === q && j === p);
  return turn(
    tensor,
    domain.axes.map((_, i) => domain.axes.map((_, j) => constant(entry(i, j)))),
  );
}

export function isotropyReason(domain: Domain): string {
  const names = symmetricAxes(domain)
    .map((a) => domain.axes[a].name)
    .join(" and ");
  return `it singles out a direction along ${names}, which are both symmetric`;
}

/** Refuses a formula that breaks the symmetry of a symmetric axis. */
export function checkSymmetry(domain: Domain, tensor: Tensor, label: string, side?: Faces): void {
  const reason = asymmetry(domain, tensor, side);
  if (reason) throw new FluxfoldError(`${label} breaks the grid's symmetry: ${reason}`);
}

/** Whether a steady formula has a domain's symmetries and periods. */
export function fitsDomain(domain: Domain, tensor: Tensor): boolean {
  const values = domain.chart.compile(tensor.components);
  const closes = (a: number): boolean =>
    relativeChange(
      values,
      // A formula may vanish at both ends, so its size is also taken between them.
      domain.probes.flatMap((point) => [domain.axes[a].range.map((q) => point.with(a, q)), [point, point]]),
    ) < 1e-12;
  return !asymmetry(domain, tensor) && domain.resolved.every((a) => !domain.axes[a].periodic || closes(a));
}

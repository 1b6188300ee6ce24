// From fluxes to a divergence: div F = [ sum over the faces of +-P(F . S) + centre terms ] / V.

import { type Tensor, tensors, turn } from "@fluxfold/geometry";
import { stage } from "@fluxfold/kernels";
import type { Grid, Side } from "@fluxfold/mesh";
import { div, sub } from "@fluxfold/symbolic";
import { filtered } from "./filter.js";
import { cellAt, faceAt, type Geometry } from "./geometry.js";
import { atFaces } from "./located.js";
import { type Donors, shareSeamFluxes } from "./seams.js";
import type { Arrays } from "./stored.js";

/** The parts of a divergence, before the division by the volume. */
export interface Fluxes {
  /** What crosses each face in the direction of its axis, in its frame, for each axis that has cells. */
  readonly faces: ReadonlyMap<number, Tensor>;
  /** What symmetric axes, curvature and the sides add in each cell. */
  readonly centre: Tensor;
}

/** The same change to every part of some fluxes. */
export function mapFluxes({ faces, centre }: Fluxes, change: (tensor: Tensor) => Tensor): Fluxes {
  return {
    faces: new Map([...faces].map(([axis, flux]) => [axis, change(flux)])),
    centre: change(centre),
  };
}

/** The sum of some maps of tensors, key by key. */
export function sumByKey<K>(maps: readonly (ReadonlyMap<K, Tensor> | undefined)[]): Map<K, Tensor> {
  const sums = new Map<K, Tensor>();
  for (const [key, tensor] of maps.flatMap((map) => [...(map ?? [])])) {
    const before = sums.get(key);
    sums.set(key, before ? tensors.add(before, tensor) : tensor);
  }
  return sums;
}

export function sumFluxes(all: readonly Fluxes[]): Fluxes {
  return {
    faces: sumByKey(all.map(({ faces }) => faces)),
    centre: tensors.sum(all.map(({ centre }) => centre)),
  };
}

/** Marks tensors to be computed together, once at each point. */
export function staged(values: readonly Tensor[]): Tensor[] {
  const distinct = [...new Set(values.flatMap((value) => value.components))];
  const loads = stage(distinct);
  return values.map((value) => tensors.map(value, (entry) => loads[distinct.indexOf(entry)]));
}

/** The sum over a cell's faces of what leaves through them. `onFace` gives it for the cell's lower or upper face. */
export function sumOverFaces(geometry: Geometry, onFace: (axis: number, end: number) => Tensor): Tensor {
  const toCell = (axis: number, end: number): Tensor => geometry.fetch(onFace(axis, end), axis, faceAt(end), cellAt(0));
  return tensors.sum(geometry.grid.resolved.map((axis) => tensors.sub(toCell(axis, 1), toCell(axis, 0))));
}

/** The divergence times the volume. */
export function netOutflow(geometry: Geometry, { faces, centre }: Fluxes): Tensor {
  const throughFaces = sumOverFaces(geometry, (axis) => faces.get(axis) as Tensor);
  return tensors.add(throughFaces, centre);
}

export function cellDivergence(geometry: Geometry, fluxes: Fluxes): Tensor {
  return tensors.scale(netOutflow(geometry, fluxes), geometry.inverseVolume);
}

const hasSymmetry = (grid: Grid): boolean => grid.axes.some((axis) => axis.symmetric);

/** K F: what the two faces of each symmetric axis come to. `part` gives F along one unit vector. */
export function connectionTerms(geometry: Geometry, part: (unit: Tensor) => Tensor): Tensor[] {
  const { grid, dimension } = geometry;
  const units = grid.axes.map((_, c) => tensors.part(tensors.identity(dimension), c));
  if (!hasSymmetry(grid)) return units.map((unit) => tensors.scale(part(unit), 0));
  return units.map((unit) => turn(part(unit), geometry.matrixOf(tensors.dot(geometry.symmetricConnection, unit))));
}

/** D: what a cell's vector areas fail to close by. It is zero in flat space, and of truncation size at a high order. */
export function areaDefect(geometry: Geometry): Tensor {
  const { grid, dimension } = geometry;
  const isCurved = !grid.chart.isEuclidean || grid.axes.some((axis, a) => axis.symmetric && !grid.invariant[a]);
  if (!isCurved || geometry.order.values === "points") return tensors.zero(1, dimension);
  const areas = sumOverFaces(geometry, (axis) => geometry.vectorArea(axis).vector);
  return tensors.sum([areas, ...connectionTerms(geometry, (unit) => unit)]);
}

/** The part of a tensor that meets the defect D. A trace is a scalar, and like one it does not. */
export function withoutTrace(value: Tensor): Tensor {
  if (value.rank !== 2) return value;
  const dimension = tensors.dimensionOf(value);
  const mean = div(tensors.trace(value).components[0], dimension);
  return tensors.sub(value, tensors.scale(tensors.identity(dimension), mean));
}

/** The terms of div(F) in F at the centre: K F, less F . D if it `closes`. Neither has a scalar part or a trace, so those telescope. */
export function centreTerms(geometry: Geometry, rank: number, flux: () => Tensor, closes: boolean): Tensor {
  const terms = [tensors.zero(rank, geometry.dimension)];
  if (rank === 0) return terms[0];
  if (hasSymmetry(geometry.grid)) terms.push(...connectionTerms(geometry, (unit) => tensors.dot(flux(), unit)));
  const defect = closes ? areaDefect(geometry) : terms[0];
  if (!tensors.isZero(defect)) terms.push(tensors.scale(withoutTrace(tensors.dot(flux(), defect)), -1));
  return tensors.sum(terms);
}

interface FinishOptions {
  readonly shared?: boolean;
  /** False for fluxes of first order, whose bounds the filter would break. */
  readonly filter?: boolean;
  /** For an upwinded flux, which cell it comes from. */
  readonly donors?: Donors;
}

/**
 * Makes the fluxes of several tensors final: zero through the `closed` sides, computed once for both cells of a face,
 * and filtered for a high order. With `shared`, one flux serves both blocks at a seam. Returns each tensor's by axis.
 */
export function finishFluxes(
  arrays: Arrays,
  across: (axis: number) => readonly Tensor[],
  closed: readonly Side[],
  { shared = true, filter = true, donors }: FinishOptions = {},
): Map<number, Tensor>[] {
  const { geometry, grid } = arrays;
  const raw = grid.resolved.map((axis) => {
    const mask = geometry.onAny(closed.filter((side) => side.axis === axis));
    return across(axis).map((flux) => tensors.scale(flux, sub(1, mask)));
  });
  const isShared = shared && grid.topology.hasSeams;
  const single = isShared ? shareSeamFluxes(arrays, raw, donors) : raw;
  const final = single.map((fluxes, n) => {
    if (filter && geometry.order.filtersFluxes)
      return fluxes.map((flux) => filtered(arrays, atFaces(flux, grid.resolved[n])));
    return isShared ? fluxes : staged(fluxes);
  });
  return raw[0].map((_, t) => new Map(grid.resolved.map((axis, n) => [axis, final[n][t]])));
}

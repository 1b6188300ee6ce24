import { type Tensor, tensors, turn } from "@fluxfold/geometry";
import { stage } from "@fluxfold/kernels";
import { linksAlong, type Side } from "@fluxfold/mesh";
import { div, mul, ONE, sub } from "@fluxfold/symbolic";
import { blend, cellAt, faceAt, type Geometry, load, placesAt } from "./geometry.js";
import type { Lowering } from "./lowering.js";
import type { Step } from "./plan.js";
import { shareSeamFluxes } from "./seams.js";
import { haloOf } from "./stored.js";

/** The parts of a divergence, before the division by the volume. */
export interface Fluxes {
  /** What crosses each face in the direction of its axis, in its frame, for each axis that has cells. */
  readonly faces: ReadonlyMap<number, Tensor>;
  /** What symmetric axes and curvature add in each cell. */
  readonly centre: Tensor;
}

/** Marks tensors to be computed together, once at each point. */
export function staged(values: readonly Tensor[]): Tensor[] {
  const loads = stage(values.flatMap((value) => value.components));
  return values.map(({ rank, components }) => ({ rank, components: loads.splice(0, components.length) }));
}

/** The sum over a cell's faces of what leaves through them. `onFace` gives it for the cell's lower or upper face. */
export function sumOverFaces(geometry: Geometry, onFace: (axis: number, end: number) => Tensor): Tensor {
  const toCell = (axis: number, end: number): Tensor => geometry.fetch(onFace(axis, end), axis, faceAt(end), cellAt(0));
  return tensors.sum(geometry.grid.resolved.map((axis) => tensors.sub(toCell(axis, 1), toCell(axis, 0))));
}

export function cellDivergence(geometry: Geometry, { faces, centre }: Fluxes): Tensor {
  return tensors.scale(
    tensors.add(
      sumOverFaces(geometry, (axis) => faces.get(axis) as Tensor),
      centre,
    ),
    geometry.inverseVolume,
  );
}

/**
 * The terms of div(F) in F at the cell's centre: the connection along symmetric axes; and less F . D, where D is what the
 * vector areas fail to close by in curved space. A scalar result has neither, so it always telescopes.
 */
export function centreTerms(geometry: Geometry, rank: number, flux: () => Tensor, closes: boolean): Tensor {
  const { grid, dimension } = geometry;
  const symmetric = grid.axes.flatMap((axis, s) => (axis.symmetric ? [s] : []));
  const isCurved = !grid.chart.isEuclidean || symmetric.some((s) => !grid.invariant[s]);
  const terms = [tensors.zero(rank, dimension)];
  if (rank === 0) return terms[0];
  const connectionTerm = (F: Tensor): Tensor => {
    if (symmetric.length === 0) return tensors.zero(F.rank - 1, dimension);
    const connection = { rank: 3, components: grid.tables.symmetricConnection().map(load) };
    const units = grid.axes.map((_, c) => tensors.part(tensors.identity(dimension), c));
    return tensors.sum(
      units.map((unit) => turn(tensors.dot(F, unit), geometry.matrixOf(tensors.dot(connection, unit)))),
    );
  };
  if (symmetric.length > 0) terms.push(connectionTerm(flux()));
  if (closes && isCurved && grid.order === 2) {
    const gap = tensors.add(
      sumOverFaces(geometry, (axis) => geometry.vectorArea(axis).vector),
      connectionTerm(tensors.identity(dimension)),
    );
    terms.push(tensors.scale(tensors.dot(flux(), gap), -1));
  }
  return tensors.sum(terms);
}

/** The fluxes whose plain differences are the weighted high-order divergence. At a boundary they equal the raw ones. */
function filtered(lowering: Lowering, flux: Tensor, axis: number): Tensor {
  const { geometry, grid, producers } = lowering;
  const { fluxFilter, boundaryFilter } = geometry.rules;
  const [rawStore, store] = [geometry.store(flux.rank), geometry.store(flux.rank)];
  const [raw, result] = [rawStore, store].map((array) => geometry.read(array, flux.rank));
  // The weights Q along the face are the same all along the axis. Stored without them, all faces' fluxes are of one size,
  // which keeps the bound on the time step tight.
  const weight = grid.resolved
    .filter((along) => along !== axis)
    .map((along) => geometry.alongAxis("weight", along, "cells", (i) => grid.axes[along].weights[i]))
    .reduce(mul, ONE);
  const reach = fluxFilter.length >> 1;
  const centred = fluxFilter.map((_, k) => geometry.fetch(raw, axis, faceAt(k - reach), faceAt(0)));
  const atSide = (side: Side): Step => {
    const { innerFace } = placesAt(side);
    const rows = boundaryFilter.map((weights, row) => {
      const faces = weights.map((_, k) => geometry.fetch(raw, axis, innerFace(k), innerFace(row)));
      return [geometry.move(result, axis, innerFace(row) / 2), blend(faces, weights, faces[row])] as const;
    });
    return geometry.kernel(side, rows);
  };
  const sides = grid.sides.filter((side) => side.axis === axis && side.kind === "boundary");
  const body = [
    geometry.kernel({ axis }, [[result, blend(centred, fluxFilter, centred[reach])]]),
    ...sides.map(atSide),
  ];
  const rawBody = [geometry.kernel({ axis }, [[raw, tensors.scale(flux, div(1, weight))]])];
  const halo = haloOf(grid, `ghosts ${axis} ${reach + 1}`, flux.rank, () => linksAlong(grid, axis, reach + 1));
  producers.set(rawStore, { body: () => rawBody, links: () => [{ halo, store: rawStore }] });
  producers.set(store, { body: () => body });
  return tensors.scale(result, weight);
}

/**
 * Makes the fluxes of several tensors final: zero through the `closed` sides, computed once for both cells of a face,
 * shared between the panels at a seam, and filtered for a high order. Returns the fluxes of each tensor by axis.
 */
export function finishFluxes(
  lowering: Lowering,
  across: (axis: number) => readonly Tensor[],
  closed: readonly Side[] = [],
): Map<number, Tensor>[] {
  const { geometry, grid } = lowering;
  const raw = grid.resolved.map((axis) => {
    const open = closed.filter((side) => side.axis === axis).map(({ end }) => end * grid.axes[axis].cells);
    const mask =
      open.length > 0 ? geometry.alongAxis(`closed at ${open}`, axis, "faces", (i) => Number(open.includes(i))) : 0;
    return across(axis).map((flux) => tensors.scale(flux, sub(1, mask)));
  });
  const final =
    grid.seams.size > 0
      ? shareSeamFluxes(lowering, raw)
      : raw.map((fluxes, n) =>
          grid.order > 2 ? fluxes.map((flux) => filtered(lowering, flux, grid.resolved[n])) : staged(fluxes),
        );
  return raw[0].map((_, t) => new Map(grid.resolved.map((axis, n) => [axis, final[n][t]])));
}

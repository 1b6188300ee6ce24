// What a cell sees of the cell beyond each of its faces. Nothing here is interpolated, so nothing leaves a convex set.

import type { Term } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { readsOf } from "@fluxfold/kernels";
import type { Side } from "@fluxfold/mesh";
import { abs, apply, type Expr, min, ONE, select } from "@fluxfold/symbolic";
import { netOutflow } from "../discrete/fluxes.js";
import { cellAt, type Geometry, placesAt } from "../discrete/geometry.js";
import { type AtCells, atCells } from "../discrete/located.js";
import { packingFor } from "../discrete/packing.js";
import { opposite } from "../discrete/seams.js";
import type { Step } from "../discrete/steps.js";
import { type Arrays, boundariesOf, linkSteps } from "../discrete/stored.js";
import { fromBoundaryFluxes } from "../discrete/transposes.js";
import type { Context } from "../schemes/context.js";
import { TINY } from "./limiter-weights.js";

const endsOf = ({ sides }: Geometry, axis: number): Side[] =>
  sides.filter((side) => side.axis === axis && side.kind !== "periodic");

const beyond = (geometry: Geometry, values: Tensor, { axis, end }: Side): Tensor =>
  geometry.move(values, axis, 2 * end - 1);

/**
 * A value of the cells, in an array with one layer of ghost cells. Beyond a seam they are the other block's first cells,
 * beyond a boundary what `outside` gives in the face's frame, and otherwise the cell itself.
 */
export function withNeighbours(arrays: Arrays, value: Tensor, outside?: (side: Side) => Tensor | undefined): AtCells {
  const { geometry, grid, producers } = arrays;
  const store = geometry.store(value.rank, 1, packingFor([value]));
  const values = atCells(geometry.read(store, value.rank));
  const onFace = (side: Side): Tensor => geometry.carry(values, side.axis, cellAt(0), placesAt(side).face);
  const acrossSeam = opposite(arrays, value.rank, onFace);
  const ghost = (side: Side): Tensor => {
    if (side.kind === "seam")
      return geometry.carry(acrossSeam(side), side.axis, placesAt(side).face, cellAt(2 * side.end - 1));
    return (side.kind === "boundary" ? outside?.(side) : undefined) ?? onFace(side);
  };
  const fill = (side: Side): Step => geometry.kernel(side, [[beyond(geometry, values, side), ghost(side)]]);
  const body = [geometry.kernel({}, [[values, value]])];
  const links = new Map(grid.resolved.map((axis) => [axis, linkSteps(grid, store, value.rank, axis, 1)]));
  const ghosts = new Map(grid.resolved.map((axis) => [axis, endsOf(geometry, axis).map(fill)]));
  producers.set(store, {
    body: () => body,
    links: (axis) => links.get(axis) ?? [],
    ghosts: (axis) => ghosts.get(axis) ?? [],
  });
  return values;
}

/** What a side's condition gives if the cells inside are all like the first. Nothing, if it extrapolates or is missing. */
export function imposedValue(context: Context, field: Term, side: Side): Tensor | undefined {
  const { geometry, grid, conditions } = context;
  if (!conditions.check(field).on(side)) return undefined;
  const stored = context.holder(field);
  const slope = (): Tensor => tensors.zero(stored.rank, grid.chart.dimension);
  const besides = (value: Tensor): Tensor | undefined => stored.closure(side)?.faceValue(stored, { value, slope });
  const reads = readsOf(besides(geometry.unknown(stored.rank))?.components ?? []);
  return reads.some(({ source }) => source === stored.store) ? undefined : besides(stored.inward(side, 1)[0]);
}

/** A field with its neighbours, as the low-order fluxes take it; or other values in its place, with its boundary's. */
export function donorsOf(context: Context, field: Term, cells: Tensor = context.atCells(field)): Tensor {
  const value = tensors.map(cells, (entry) => select(apply("less", abs(entry), TINY), 0, entry));
  return withNeighbours(context, value, (side) => imposedValue(context, field, side));
}

/** A measure of a field's values on the boundaries, in the cells next to them, and zero elsewhere. */
export function besideBoundaries(context: Context, field: Term, measure: (value: Tensor) => Expr): Expr {
  const measures = boundariesOf(context.geometry).map((side) => {
    const value = imposedValue(context, field, side);
    return [side, { outward: value && tensors.of(measure(value)) }] as const;
  });
  return netOutflow(context.geometry, fromBoundaryFluxes(context, 0, new Map(measures))).components[0];
}

export interface Agreement {
  /** On the faces across an axis, the lesser of the weights that the two cells allow. */
  onFaces(axis: number): Expr;
  /** The value that is the cell's `own`. */
  readonly inCells: Tensor;
}

/** Stores, in one sweep, the weights that each cell allows its lower and upper faces, and a value that needs no neighbour's consent. */
export function agreedWeights(arrays: Arrays, allowed: ReadonlyMap<number, readonly Expr[]>, own: Tensor): Agreement {
  const { geometry, grid, producers } = arrays;
  const assignments: [Tensor, Tensor][] = [];
  const stores = new Map([...allowed.keys()].map((axis) => [axis, [geometry.store(0), geometry.store(0)]]));
  const weightOf = (axis: number, end: number): Tensor => tensors.of(stores.get(axis)?.[end].at() as Expr);
  const acrossSeam = opposite(arrays, 0, ({ axis, end }) => weightOf(axis, end));
  const fill = (side: Side): Step => {
    const weight = side.kind === "seam" ? acrossSeam(side) : tensors.of(ONE);
    return geometry.kernel(side, [[beyond(geometry, weightOf(side.axis, 1 - side.end), side), weight]]);
  };
  for (const [axis, pair] of stores) {
    for (const [end, store] of pair.entries()) {
      const links = linkSteps(grid, store, 0, axis, 1);
      const ghosts = endsOf(geometry, axis)
        .filter((side) => side.end !== end)
        .map(fill);
      assignments.push([weightOf(axis, end), tensors.of(allowed.get(axis)?.[end] as Expr)]);
      producers.set(store, { body: () => body, links: () => links, ghosts: () => ghosts });
    }
  }
  const cellStore = geometry.store(own.rank, 1, packingFor([own]));
  const inCells = tensors.isZero(own) ? own : geometry.read(cellStore, own.rank);
  if (inCells !== own) assignments.push([inCells, own]);
  producers.set(cellStore, { body: () => body });
  const body: Step[] = [geometry.kernel({}, assignments)];
  const onFaces = (axis: number): Expr =>
    min(geometry.shift(weightOf(axis, 1).components[0], axis, -1), weightOf(axis, 0).components[0]);
  return { onFaces, inCells };
}

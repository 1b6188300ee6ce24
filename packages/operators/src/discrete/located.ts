// Values that know where on the grid they lie.

import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Operand } from "@fluxfold/symbolic";

/**
 * A tensor on the cells, the faces or the edges. `across` lists the axes along which it lies between two centres. It has the
 * index of the cell above it along each of them, and its components are in the frame of its own place.
 */
export interface Located<Across extends readonly number[] = readonly number[]> extends Tensor {
  readonly across: Across;
}

export type AtCells = Located<readonly []>;
export type AtFaces = Located<readonly [axis: number]>;
export type AtEdges = Located<readonly [first: number, second: number]>;

export const located = <const Across extends readonly number[]>(
  { rank, components }: Tensor,
  across: Across,
): Located<Across> => ({ rank, components, across });

export const atCells = (value: Tensor): AtCells => located(value, []);
export const atFaces = (value: Tensor, axis: number): AtFaces => located(value, [axis]);

/** A value times a quantity of the same place. */
export const scaled = <Across extends readonly number[]>(value: Located<Across>, factor: Operand): Located<Across> =>
  located(tensors.scale(value, factor), value.across);

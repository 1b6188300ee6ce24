// All that pictures know of a grid's cells comes from blocksOf.

import type { Axis, Grid } from "@fluxfold/mesh";
import { addressOf } from "@fluxfold/mesh";
import type { Triple } from "./vectors.js";

/** A place in a block, counted in cells along each of its axes. Corners lie at whole numbers. */
export type Index = readonly number[];

/** A box of cells, numbered from `first` with the last axis varying fastest. */
export interface Block {
  readonly counts: readonly number[];
  readonly first: number;
  /** The coordinate along each axis. */
  readonly axes: readonly Pick<Axis, "name" | "faces">[];
  /** On a grid with a mask or inner walls, what those make of the cells, by their numbers in the blocks. */
  readonly cuts?: Cuts;
  /** The position of a corner, or of a point between corners. */
  position(index: Index): Triple;
  /** The vectors to which a field's components refer, one for each coordinate of the chart. */
  frame(index: Index): Triple[];
}

export interface Cuts {
  /** The number by which fields list a cell; -1 if it is left out. */
  numberOf(cell: number): number;
  /** The inverse of that. */
  cellOf(number: number): number;
  /** Whether a cell's lower or upper face along an axis of its block is a wall, or the edge of a gap. */
  endsAt(cell: number, axis: number, end: 0 | 1): boolean;
  /** Whether the values of a second cell, which lies beside the first, go with those of the first. */
  connects(cell: number, other: number): boolean;
}

function cutsOf(grid: Grid): Cuts | undefined {
  const { mask, resolved, topology } = grid;
  const { inner } = topology;
  if (!inner) return undefined;
  const endsAt: Cuts["endsAt"] = (cell, axis, end) => inner.at(cell, resolved[axis], end) >= 0;
  const connects: Cuts["connects"] = (cell, other) => {
    const [from, to] = [cell, other].map((number) => addressOf(grid, number));
    const isCut = resolved.some((_, axis) => endsAt(cell, axis, 0) || endsAt(cell, axis, 1));
    const isBeside = from.panel === to.panel && from.index.every((i, a) => Math.abs(i - to.index[a]) <= 1);
    return inner.keeps(other) && (isBeside ? inner.connects(from, to) && inner.connects(to, from) : !isCut);
  };
  return {
    numberOf: (cell) => mask?.numbers[cell] ?? cell,
    cellOf: (number) => grid.wholeNumberOf(number),
    endsAt,
    connects,
  };
}

/** Positions are Cartesian, or the coordinates that have cells. */
export type Space = "cartesian" | "coordinates";

/** Takes a triple from some of the values, and fills it up with zeros. */
function tripleOf(values: ArrayLike<number>, entries: readonly number[], offset = 0): Triple {
  const triple = [0, 0, 0];
  for (let d = 0; d < entries.length; d++) triple[d] = values[offset + entries[d]];
  return triple;
}

export function blocksOf(grid: Grid, space: Space): Block[] {
  const { chart, resolved } = grid;
  const embedding = space === "cartesian" ? chart.embedding : undefined;
  const formulas = embedding ?? chart.forms.coordinates;
  const entries = embedding ? [...embedding.keys()].slice(0, 3) : resolved;
  const positionAt = chart.compile(formulas);
  const frameAt = chart.compile((embedding ? chart.toFrame("cartesian") : chart.toFrame("covariant")).flat());
  const cuts = cutsOf(grid);
  return grid.panels.map(({ axes: all, shape: counts, firstCell }, panel): Block => {
    const axes = resolved.map((a) => all[a]);
    const point = [...grid.reference, panel, chart.time];
    const pointAt = (index: Index): number[] => {
      for (let a = 0; a < axes.length; a++) point[resolved[a]] = axes[a].atShare(index[a] / counts[a]);
      return point;
    };
    return {
      counts,
      first: firstCell,
      cuts,
      axes,
      position: (index) => tripleOf(positionAt(pointAt(index)), entries),
      frame(index) {
        const values = frameAt(pointAt(index));
        return chart.coordinates.map((_, row) => tripleOf(values, entries, row * formulas.length));
      },
    };
  });
}

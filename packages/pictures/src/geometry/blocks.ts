// All that pictures know of a grid's cells comes from blocksOf.
import type { Axis, Grid } from "@fluxfold/mesh";
import type { Triple } from "./vectors.js";

/** A place in a block, counted in cells along each of its axes. Corners lie at whole numbers. */
export type Index = readonly number[];

/** A box of cells, numbered from `first` with the last axis varying fastest. */
export interface Block {
  readonly counts: readonly number[];
  readonly first: number;
  /** The coordinate along each axis. */
  readonly axes: readonly Pick<Axis, "name" | "faces">[];
  /** The position of a corner, or of a point between corners. */
  position(index: Index): Triple;
  /** The vectors to which a field's components refer, one for each coordinate of the chart. */
  frame(index: Index): Triple[];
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
  return grid.panels.map(({ axes: all, shape: counts, firstCell }, panel): Block => {
    const axes = resolved.map((a) => all[a]);
    const point = [...grid.reference, panel, 0];
    const pointAt = (index: Index): number[] => {
      for (let a = 0; a < axes.length; a++) point[resolved[a]] = axes[a].atShare(index[a] / counts[a]);
      return point;
    };
    return {
      counts,
      first: firstCell,
      axes,
      position: (index) => tripleOf(positionAt(pointAt(index)), entries),
      frame(index) {
        const values = frameAt(pointAt(index));
        return chart.coordinates.map((_, row) => tripleOf(values, entries, row * formulas.length));
      },
    };
  });
}

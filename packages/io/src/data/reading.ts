// What every reader of values gives: the frames of one value in one file, each placed on a grid when it is asked for.

import { FluxfoldError } from "@fluxfold/errors";
import type { CellData } from "@fluxfold/mesh";
import type { TimeUnits } from "./calendar.js";
import { fillNote } from "./fill.js";
import type { ReadOptions } from "./samples.js";

/** The value at one of the file's times, in the components of the grid's frame. */
export interface Reading {
  readonly rank: number;
  /** Whether all its values are missing. */
  readonly isEmpty: boolean;
  /** At the centres of this process's cells. All processes must ask. */
  cells(): CellData;
  /** At any point of the grid's chart, with its panel. */
  at(point: readonly number[]): number[];
}

export interface Frames {
  readonly file: string;
  /** The value's name, for messages. */
  readonly name: string;
  /** As they are stored. There are none if the file gives none. */
  readonly times: Float64Array;
  readonly units: TimeUnits;
  /** The relative rounding error of the type that the times are stored in. */
  readonly precision: number;
  /** The frame of one of the `times`, by its place among them; or else the only one. */
  read(index?: number): Reading;
}

/** The sum of some readings, such as the parts of a vector that lie at different points. */
export function sumOf([first, ...others]: readonly Reading[]): Reading {
  return {
    rank: first.rank,
    isEmpty: first.isEmpty || others.some(({ isEmpty }) => isEmpty),
    cells() {
      const total = first.cells();
      for (const other of others) {
        for (const [c, values] of other.cells().components.entries())
          for (let cell = 0; cell < values.length; cell++) total.components[c][cell] += values[cell];
      }
      return total;
    },
    at(point) {
      const parts = others.map((other) => other.at(point));
      return first.at(point).map((value, c) => parts.reduce((sum, part) => sum + part[c], value));
    },
  };
}

/** Values that belong to the cells by their order alone. */
export function cellByCell(file: string, data: CellData, { fill, note }: ReadOptions): Reading {
  const refuse = (needs: string): never => {
    throw new FluxfoldError(`the file has no coordinates, which ${needs}`, { file });
  };
  for (const values of fill === undefined ? [] : data.components) {
    for (let cell = 0; cell < values.length; cell++) {
      if (Number.isFinite(values[cell])) continue;
      values[cell] = typeof fill === "number" ? fill : refuse("fill: nearest needs; fill with a number");
      note?.(fillNote(values[cell]));
    }
  }
  return { rank: data.rank, isEmpty: false, cells: () => data, at: () => refuse("data on a boundary need") };
}

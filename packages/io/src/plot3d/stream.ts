import type { Place } from "@fluxfold/errors";
import { bisectRight } from "d3-array";

export type Kind = "integer" | "real";

/** One way to take a file as a row of numbers. Positions count numbers in text, and bytes of data in a binary file. */
export interface Stream {
  /** How messages name it; text needs no name. */
  readonly variant?: string;
  readonly length: number;
  /** The positions that a number takes up. */
  readonly sizes: Readonly<Record<Kind, number>>;
  /** How many numbers from the start could be integers. */
  readonly integers: number;
  /** The rising positions at which the records end, or the first lines; none if they tell nothing. */
  readonly breaks: readonly number[];
  /** Whether the breaks are those of all the file's records. */
  readonly hasRecords?: boolean;
  /** What shows, apart from its length, that the file is not whole. */
  readonly fault?: string;
  /** Where the file ends. */
  end(): Place;
  read(kind: Kind, at: number, count: number): Float64Array;
}

export const breaksAt = ({ breaks }: Stream, position: number): boolean =>
  breaks[bisectRight(breaks, position) - 1] === position;

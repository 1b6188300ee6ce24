import type { Location, Site } from "../storage/sites.js";
import type { Layout } from "../storage/slabs.js";
import type { Landing } from "../topology/inner-faces.js";
import type { ByLine } from "./lines.js";

/** An array that is stored only along the directions in which it varies. */
export interface Column {
  readonly layout: Layout;
  readonly values: Float64Array;
  /** For a table that only the cells near inner faces read. Its values are then a plain list. */
  readonly lookup?: Lookup;
}

/** A quantity over the cells or faces: one number, or an array. */
export type Table = number | Column;

export interface Lookup {
  /** The entry that a stencil gets where it lands. */
  indexAt(landing: Landing): number;
  /** What stands for the table away from the inner faces. */
  readonly elsewhere: Table;
  /** The direction of storage in which it depends on those, and the offsets in that of the cells that it tells of. */
  readonly depends?: { readonly slot: number; readonly cells: readonly [first: number, last: number] };
}

export interface TableRecipe {
  /** What the quantity is, should it turn out not to be finite. */
  readonly label: string;
  /** What the user might do about that. */
  readonly advice?: string;
  readonly location: Location;
  /** Whether it may vary along each axis of the chart, and last, between panels. */
  readonly depends: readonly boolean[];
  /** Axes on which it may depend only through the cell's number. */
  readonly frozen?: readonly boolean[];
  /** An axis along which ghost cells need it too. */
  readonly ghosts?: number;
  /** The sizes of the groups of values, such as a vector's components, within which round-off is judged. */
  readonly groups: readonly number[];
  readonly compute: ByLine | ((site: Site) => ArrayLike<number>);
  /** One more size against which round-off is judged, for values that may cancel to nothing. */
  readonly unit?: TableRecipe["compute"];
}

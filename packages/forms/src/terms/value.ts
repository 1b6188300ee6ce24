// Values as users write them.

import type { Path } from "@fluxfold/errors";
import type { Expr } from "@fluxfold/symbolic";
import type { Term } from "./term.js";

/**
 * A value of any rank: a number, a formula or a term; a list of frame components, or of rows; a map from axis names to
 * components; or `{cartesian: …}`, `{contravariant: …}` or `{covariant: …}`. For a field or a boundary, a component may
 * also be an array with an entry for each cell or face, and the value may be a function of the coordinates and the time.
 */
export type Value =
  | number
  | string
  | Term
  | Float64Array
  | ((point: number[], time: number) => number | readonly number[] | readonly (readonly number[])[])
  | readonly Value[]
  | { readonly [axisOrBasis: string]: Value };

/** The times of a record, which a run must stay within, and at which its steps should end. */
export interface Timeline {
  /** The record's own time, as a formula of the run's. */
  readonly clock: Expr;
  /** The times of its frames, rising. */
  readonly times: Float64Array;
  /** Refuses a time of the run that lies beyond them. */
  check(time: number): void;
}

/** Numbers that do not come from a formula. They stand in a term as `variables`. */
export interface Samples {
  readonly variables: readonly Expr[];
  /** The length of an array; none for a function. */
  readonly count?: number;
  readonly path?: Path;
  /** That of a function which follows a record. */
  readonly timeline?: Timeline;
  read(index: number, point: number[], time: number): readonly number[];
}

/** The names that a formula may use, besides the coordinates, `x`, `y`, `z`, `t`, `pi` and `metric`. */
export interface Names {
  get(name: string): Term | undefined;
  keys(): Iterable<string>;
  /** A name that nothing else has taken. */
  otherwise?(name: string): Term | undefined;
}

// Boundary conditions as they are written, and as they have been read.

import type { Path } from "@fluxfold/errors";
import type { Grid } from "@fluxfold/mesh";
import type { ParameterValues } from "../terms/parameter.js";
import type { Term } from "../terms/term.js";
import type { Names, Samples, Value } from "../terms/value.js";
import type { BoundaryKind } from "./kind.js";

type Single = string | { readonly [kind: string]: Value | Single };

/**
 * A word such as `"no-flux"`, or a kind with its data such as `{value: 0}`. Also `{normal: …, tangential: …}` for a vector,
 * `{value: …, derivative: …}` for an equation of fourth order, and a list of such conditions, each with a `where`.
 */
export type BoundaryCondition = Single | readonly Single[];

/** One condition for all sides, or a map from `r` (both ends), `r-` or `r+`, or a side's name, to conditions. */
export type Boundary = BoundaryCondition | { readonly [side: string]: BoundaryCondition };

/** The conditions of one field or derived value, as they were written. */
export interface Boundaries {
  readonly own?: Boundary;
  readonly path: Path;
  /** The case's default, for the sides that `own` leaves out. */
  readonly fallback?: Boundary;
  readonly names: Names;
  readonly exact?: Term;
  /** What the fields and the parameters in its data stand for, in a field that a run has handed out. */
  readonly replacements?: ReadonlyMap<Term, Term>;
  readonly parameters?: ParameterValues;
  /** Kinds that stand for others. */
  readonly aliases?: Readonly<Record<string, BoundaryKind>>;
}

/** A condition that has been read. */
export interface Condition {
  readonly kind: BoundaryKind;
  readonly data: Readonly<Record<string, Term>>;
  /** For an equation of fourth order: the condition that the second derivative must bring about. */
  readonly second?: { readonly name: "value" | "curvature"; readonly data: Term };
  readonly samples: readonly Samples[];
  readonly exact?: Term;
  readonly path: Path;
}

/** What conditions are read for. */
export interface Holder {
  readonly grid: Grid;
  readonly rank: number;
  readonly boundaries: Boundaries;
}

import type { Term } from "@fluxfold/forms";
import { type Extension, ExtensionPoint } from "@fluxfold/plugin";

/** Where a cell lies along an axis. Without it, the cell is one of an endless row of equal ones. */
export interface CellPlace {
  /** Picks from a list by the number of cells between this one and the nearest boundary; the last entry serves for more. */
  byDistance(weights: readonly number[]): Term<0>;
  /** How far its centroid lies beyond its centre, in cells, where the cells taper towards an axis. */
  readonly centroid: Term<0>;
}

/** A way to find a cell's values at its two faces along an axis. It works on one frame component at a time. */
export interface Reconstruction {
  /** What a scheme writes as its `reconstruction`. */
  readonly name: string;
  /** The neighbours that it needs on each side: from 0 to 4. */
  readonly reach: number;
  /** The values at the lower and the upper face, from those of the `2*reach + 1` cells in order. */
  faces(
    cells: readonly Term<0>[],
    courant: readonly [lower: Term<0>, upper: Term<0>],
    place?: CellPlace,
  ): readonly [Term, Term];
  /**
   * For order 4: the values at the two faces to at least that order, from the point values of five cells. `variation` is
   * the sum of the whole tensor's squared differences on the smoother side of the middle cell.
   */
  interpolate?(cells: readonly Term<0>[], variation: Term<0>): readonly [Term, Term];
  /** Whether it keeps a scalar within its bounds. */
  readonly bounded?: boolean;
  /** Whether a bounded one lets smooth peaks through. A run then holds a scalar within the range that it has had so far. */
  readonly keepsPeaks?: boolean;
  /** Whether the faces depend linearly on the cells, so that implicit steps and solves can use it. */
  readonly linear?: boolean;
  /** Whether it uses the signed Courant numbers at the faces to step in time as well. It then needs Euler steps. */
  readonly stepsInTime?: boolean;
}

export const RECONSTRUCTIONS = new ExtensionPoint<Reconstruction>("reconstruction", {
  reach: "number",
  faces: "function",
  interpolate: "function?",
  bounded: "boolean?",
  keepsPeaks: "boolean?",
  linear: "boolean?",
  stepsInTime: "boolean?",
});

/** Defines a reconstruction for a plugin. */
export const defineReconstruction = (scheme: Reconstruction): Extension<Reconstruction> =>
  RECONSTRUCTIONS.define(scheme);

import type { Term } from "@fluxfold/forms";
import { type Extension, ExtensionPoint } from "@fluxfold/plugin";

/** A way to find a cell's values at its two faces along an axis. It works on one frame component at a time. */
export interface Reconstruction {
  /** What a scheme writes as its `reconstruction`. */
  readonly name: string;
  /** The neighbours that it needs on each side: 0, 1 or 2. */
  readonly reach: number;
  /** The values at the lower and the upper face, from those of the `2*reach + 1` cells in order. */
  faces(cells: readonly Term<0>[], courant: readonly [lower: Term<0>, upper: Term<0>]): readonly [Term, Term];
  /**
   * For order 4: the values at the two faces to at least that order, from the point values of five cells. `variation` is
   * the sum of the whole tensor's squared differences on the smoother side of the middle cell.
   */
  interpolate?(cells: readonly Term<0>[], variation: Term<0>): readonly [Term, Term];
  /** Whether it keeps a scalar within its bounds. */
  readonly bounded?: boolean;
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
  linear: "boolean?",
  stepsInTime: "boolean?",
});

/** Defines a reconstruction for a plugin. */
export const defineReconstruction = (scheme: Reconstruction): Extension<Reconstruction> =>
  RECONSTRUCTIONS.define(scheme);

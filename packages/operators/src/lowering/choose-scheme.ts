// The methods that a lowering uses, from what the user names and what the run allows.

import { choose } from "@fluxfold/errors";
import type { Grid } from "@fluxfold/mesh";
import type { Catalog } from "@fluxfold/plugin";
import { mp9 } from "../reconstruction/monotonicity-preserving.js";
import { RECONSTRUCTIONS, type Reconstruction } from "../reconstruction/reconstruction.js";
import type { Edition, Scheme } from "../schemes/context.js";

/** How operators are discretised. */
export interface SchemeOptions {
  /**
   * For `transport`, `advect` and models. By default `mp9` for what a flow carries in explicit steps, and otherwise `mc`;
   * at order 4, `weno5`.
   */
  readonly reconstruction?: string | Reconstruction;
  /** `flux`, the default, is conservative. `pointwise` uses central differences, and is there for comparison. */
  readonly form?: "flux" | "pointwise";
  /** Whether thin cells round an axis or a pole act in groups, so that the step suits the outer cells. */
  readonly merge?: boolean;
  /** @internal Those groups, in a run that has some. */
  readonly merging?: Scheme["merging"];
  /** @internal */
  readonly edition?: Edition;
  /** @internal Whether the run's steps or solves need a narrow stencil. */
  readonly isNarrow?: boolean;
  /** @internal */
  readonly isSolved?: Scheme["isSolved"];
  /** @internal Whether the run can correct the fluxes of each step, if its equations allow that. */
  readonly canCorrect?: boolean;
}

export const EDITION: Edition = 2;

export function chooseScheme(grid: Grid, catalog: Catalog, options: SchemeOptions): Omit<Scheme, "isCorrected"> {
  const { reconstruction: named, form = "flux", merging, edition = EDITION, isNarrow } = options;
  const usual = grid.order > 2 ? "weno5" : "mc";
  const reconstruction = catalog.find(RECONSTRUCTIONS, named ?? usual, ["scheme", "reconstruction"]);
  const isSharp = named === undefined && grid.order === 2 && edition > 1 && !isNarrow;
  return {
    reconstruction,
    carrying: isSharp ? mp9 : reconstruction,
    form: choose("form", form, ["flux", "pointwise"], ["scheme", "form"]),
    merging,
    isSolved: options.isSolved,
    edition,
  };
}

// The features that do not work together. All others do. The manual prints this table, and each refusal names its row.
import type { Place } from "./diagnostic.js";
import { FluxfoldError } from "./fluxfold-error.js";

type Row = readonly [feature: string, other: string, instead: string];

export const UNSUPPORTED_COMBINATIONS = {
  "order-grid": [
    "order 4 or 6",
    "a mesh with straight edges, or blocks whose grid lines do not go on smoothly",
    "order 2",
  ],
  "order-seams": ["order 6", "seams, axes or poles", "order 4"],
  "order-stretch": [
    "order 4 or 6",
    "a stretch whose slope is zero or infinite at an end",
    "a stretch such as `(s + s^2)/2`",
  ],
  "order-pointwise": ["order 4 or 6", "the pointwise form", "the flux form"],
  "order-harmonic": ["order 4 or 6", "`harmonic`", "order 2"],
  "order-curvature": [
    "order 4 or 6",
    "a `curvature` condition, or two conditions on a side",
    "order 2, or `value`, `derivative` or `robin`",
  ],
  "order-upwind": ["order 6", "upwind transport or a model", "order 4, or `div(outer(f, v))`"],
  "order-ball": ["order 4", "upwind transport or a model at the centre of a ball", "order 2, or a shell"],
  "order-limiter": [
    "order 4",
    "a reconstruction without `interpolate`",
    "`weno5` or `centered`, with a `keep` for bounds",
  ],
  "order-waves": [
    "order 4 or 6",
    "undamped waves at seams or axes, or at sides unless they come from a plain Laplacian",
    "order 2, or diffusion",
  ],
  "order-shore": ["order 4", "a shore", "order 2"],
  "order-angular-momentum": ["order 4", "`conserve: angular-momentum`", "order 2"],
  "order-inner": ["order 4 or 6", "`without`, an inner wall, or a join that shifts or has a kink", "order 2"],
  "no-orientation": [
    "`curl`, `cross`, `perpendicular` or a surface's normal",
    "a manifold without an orientation, such as a Moebius band",
    "`grad`, `div` and `laplace`",
  ],
  "slide-axis": [
    "a join that shifts by a part of a cell, or with `t`",
    "an axis that is stretched or not periodic, a kink in the grid lines, or a part of a side",
    "a shift by whole cells",
  ],
  "slide-mask": ["such a join", "`without` or a wall within five cells of it", "a shift by whole cells"],
  "slide-keep": ["such a join", "a `keep` with bounds", "a shift by whole cells, or no `keep`"],
  "slide-model": [
    "a join that holds `t`",
    "a fluid model, whose velocity would jump there",
    "equations for the departure from the shear",
  ],
  "moving-order": ["a chart that moves", "order 4 or 6", "order 2"],
  "moving-inner": [
    "a chart that moves",
    "`without`, an inner wall, or a join that shifts by a part of a cell",
    "a chart whose sides follow the shape",
  ],
  "moving-scheme": [
    "a chart that moves",
    "`merge`, the pointwise form, `lax-wendroff`, `leapfrog` or `conserve: angular-momentum`",
    "the defaults",
  ],
  "moving-modes": ["a chart that moves", "`modes`", "the chart at one time, without `t`"],
  "moving-place": [
    "a chart that moves",
    "`point`, `at` with a position in space, or a file under `given` or `boundary`",
    "a formula of the position, or `at` with the chart's coordinates",
  ],
  "moving-period": [
    "a chart whose cells move through space",
    "periodic or joined ends that move apart",
    "a metric, or `transport(c, motion)` for every field",
  ],
  "moving-riemann": [
    "a chart whose cells move through space",
    "a model's own Riemann solver, unless the model has `galilean`",
    "`hll` or `rusanov`",
  ],
  "model-pointwise": ["a model", "the pointwise form", "the flux form"],
  "model-stepper": ["a model", "an implicit or a partitioned stepper", "`ssp-rk3`"],
  "constraint-implicit": ["a constraint", "a fully implicit stepper", "`imex`"],
  "one-step": [
    "`lax-wendroff`",
    "another stepper than `euler`, more than one axis with cells, a system, or `evaluate`",
    "`mc` with `ssp-rk3`",
  ],
  "euler-waves": ["`euler` with an automatic step", "undamped waves", "`ssp-rk3`, or a given `dt`"],
  "noise-automatic": ["`noise`", "an automatic step", "a given `dt`"],
  "noise-implicit": ["`noise` times a field", "an implicit stepper of order 1", "`euler`, or a stepper of order 2"],
  "merge-grid": ["`merge`", "order 4 or 6, seams, `without`, inner walls, or the pointwise form", "no `merge`"],
  "merge-steps": ["`merge`", "a constraint, or implicit terms with an automatic step", "no `merge`, or a given `dt`"],
  "merge-terms": [
    "`merge`",
    "undamped waves, fourth derivatives, or a term that is not linear in a derivative",
    "no `merge`",
  ],
  faces: [
    "`location: faces`",
    "anything but a first-order wave system at order 2 in the flux form, whose sides each give the flow or the scalar",
    "no `location`",
  ],
  "number-in-time": ["a number whose `solve` holds only stepped fields", "steps in time", "a `rate` for that number"],
  "matrix-mpi": ["`linearOperator`", "several MPI ranks", "one process"],
} as const satisfies Record<string, Row>;

/** A row of that table. */
export type Combination = keyof typeof UNSUPPORTED_COMBINATIONS;

/** The refusal of a combination. `reason` says how this problem meets it, and what to do. */
export class UnsupportedCombination extends FluxfoldError {
  constructor(
    readonly combination: Combination,
    reason: string,
    place?: Place,
  ) {
    super(reason, place, "unsupported-combination");
  }
}

import type { Tensor } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import type { Condition } from "../boundary/boundary.js";
import type { Conditions } from "../boundary/conditions.js";
import type { Merging } from "../merging/merging.js";
import type { Reconstruction } from "../reconstruction/reconstruction.js";
import type { NormalForms } from "../terms/normal-form.js";
import type { Closing, Term } from "../terms/term.js";
import type { Sampler } from "./sampler.js";
import type { Arrays, Stored } from "./stored.js";

export interface Scheme {
  readonly reconstruction: Reconstruction;
  readonly form: "flux" | "pointwise";
  readonly merging?: Merging;
}

/** How the stencil of one operator gets at its arguments. */
export interface Context extends Arrays {
  readonly sampler: Sampler;
  readonly scheme: Scheme;
  readonly conditions: Conditions;
  readonly forms: Pick<NormalForms, "closings">;
  /** The components of a known term, once it is sure to fit the grid's symmetries. */
  formulaOf(term: Term): Tensor;
  atCells(term: Term): Tensor;
  /** A term on the faces across an axis. `normalOnly` says that its normal part suffices there. */
  atFaces(term: Term, axis: number, normalOnly?: boolean): Tensor;
  /** Some data of a condition, for a kernel that sweeps the cells next to the side. */
  sideData(condition: Condition, term: Term, side: Side): Tensor;
  /** A term in an array. On a closed side it has a normal derivative of zero, which serves where no flux is taken. */
  holder(term: Term): Stored;
  /** A term in an array. On a closed side it has the value that closes the fluxes: those given, or its equation's. */
  stored(term: Term, closing?: Closing): Stored;
}

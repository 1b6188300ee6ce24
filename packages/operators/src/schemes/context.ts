import type { Closing, Condition, Conditions, FluxAtom, Forms, Term } from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import type { Fluxes } from "../discrete/fluxes.js";
import type { AtCells, AtFaces } from "../discrete/located.js";
import type { Arrays, Stored } from "../discrete/stored.js";
import type { Merging } from "../merging/merging.js";
import type { Envelope } from "../reconstruction/envelope.js";
import type { Reconstruction } from "../reconstruction/reconstruction.js";
import type { Sampler } from "./sampler.js";

/** A run keeps the default methods that it began with. Checkpoints of the versions 1 and 2 have the first edition. */
export type Edition = 1 | 2;

export interface Scheme {
  /** For waves whose speed follows what they carry: in models, systems and nonlinear fluxes. */
  readonly reconstruction: Reconstruction;
  /** For what a flow carries along. */
  readonly carrying: Reconstruction;
  /** Whether the run corrects the fluxes of each whole step, so that its stages need keep no bounds. */
  readonly isCorrected: boolean;
  /** Whether Newton's method has to differentiate carried terms. */
  readonly isSolved?: boolean;
  /** The edition of the default methods. */
  readonly edition: Edition;
  readonly form: "flux" | "pointwise";
  readonly merging?: Merging;
}

/** A value in canonical form, or a term that is to be brought into the form in which it is evaluated. */
export type Quantity = Tensor | Term;

/** How the stencil of one operator gets at its arguments. */
export interface Context extends Arrays {
  readonly sampler: Sampler;
  readonly scheme: Scheme;
  readonly conditions: Conditions;
  readonly forms: Forms;
  /** The range that a value has had so far, if it is a stepped scalar. */
  envelopeOf(value: Tensor): Envelope | undefined;
  atCells(value: Quantity): AtCells;
  /** A value on the faces across an axis. `normalOnly` says that its normal part suffices there. */
  atFaces(value: Quantity, axis: number, normalOnly?: boolean): AtFaces;
  /** Whether an operator of first order must be the adjoint of one whose operand has a level on a side. */
  meetsLevel(side: Side): boolean;
  /** The fluxes whose divergence an atom is. */
  fluxes(atom: FluxAtom): Fluxes;
  /** Some data of a condition, for a kernel that sweeps the cells next to the side. */
  sideData(condition: Condition, term: Term, side: Side): Tensor;
  /** A value in an array. On a closed side it has a normal derivative of zero, which serves where no flux is taken. */
  holder(value: Quantity): Stored;
  /** A value in an array. On a closed side it has the value that closes the fluxes: those given, or its equation's. */
  stored(value: Quantity, closing?: Closing): Stored;
}

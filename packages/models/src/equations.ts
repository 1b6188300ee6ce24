// A law on a grid as terms: what the model, its settings and its passive fields come to.

import type { Derived, Field, Term } from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";
import type { RiemannSolver, Variables } from "./model.js";
import type { Physics } from "./physics.js";

/** A quantity for each unit of the carrier. It crosses each face with the carrier's flux, from the upwind side. */
export interface Carried {
  /** The quantity times the carrier. */
  readonly field: Field;
  readonly value: Term;
}

export interface WrittenEquations {
  readonly physics: Physics;
  readonly solver: RiemannSolver;
  /** The model's own conserved fields. */
  readonly conserved: readonly Field[];
  /** Its primitive variables, which are what is reconstructed. */
  readonly primitives: Readonly<Record<string, Derived>>;
  /** The primitive and conserved variables and the parameters, as terms of the primitive ones. */
  readonly state: Variables;
  readonly passive: readonly (Carried & { readonly value: Derived })[];
  /** Sets of passive scalars that add up to 1. */
  readonly fractions: readonly (readonly Derived[])[];
  /** For a cold flow: its entropy, and the entropy density that the conserved fields give. */
  readonly entropy?: Carried & { readonly ofConserved: Term };
  /** The flux of each of the model's own fields. */
  readonly fluxes: Variables;
  /** The rest of each stepped field's rate. */
  readonly sources: ReadonlyMap<Field, Term>;
  /** Below this, the carrier is a film that does not flow. */
  readonly film?: number;
  /** The total of the carrier times its speed of sound, at the start. */
  readonly acousticMomentum: number;
  /** The axis about which angular momentum is conserved. */
  readonly killingAxis?: number;
}

export interface Equations extends WrittenEquations {
  /** The part of each flux that has no derivative of the variables. The Riemann solver takes it. */
  readonly waves: Variables;
  /** The rest of each field's rate, in canonical form. */
  readonly rates: ReadonlyMap<Field, Tensor>;
}

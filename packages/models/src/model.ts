import type { Rank, Term } from "@fluxfold/forms";
import { type Extension, ExtensionPoint } from "@fluxfold/plugin";

/** Values by name. A model's functions get its conserved and primitive variables, its parameters, and `metric`. */
export type Variables = Readonly<Record<string, Term>>;

/** The state on one side of a face. */
export interface FaceState {
  /** The variables there, as reconstructed from that side. */
  readonly values: Variables;
  /** The flux of each conserved field along the face's normal. */
  readonly flux: Variables;
  /** The least wave speed along the normal. */
  readonly slowest: Term;
  /** The greatest wave speed along the normal. */
  readonly fastest: Term;
}

/** For a positive primitive scalar: the largest |a - b|/(a + b) of its values on both sides of a face's cells, along the face. */
export type Contrast = (variable: string) => Term<0>;

/**
 * The flux of each conserved field through a face whose unit normal points from `left` to `right`. The `contrast` shows a
 * shock that runs through the face's cells at right angles to it.
 */
export type RiemannSolver = (left: FaceState, right: FaceState, normal: Term<1>, contrast?: Contrast) => Variables;

interface Parameter {
  readonly rank?: Rank;
  readonly default?: number;
  readonly constant?: boolean;
  readonly above?: number;
  readonly atLeast?: number;
}

/** A system of conservation laws, du/dt + div(flux) = source, written without regard to any coordinates. */
export interface Model {
  /** What a case writes as its `model`. */
  readonly name: string;
  /** The rank of each conserved field. Their totals go into the ledger under these names. */
  readonly conserved: Readonly<Record<string, Rank>>;
  /** The flux of each, one rank higher, with the direction as its last index. It may hold any operator. */
  flux(state: Variables): Variables;
  /** The greatest magnitude of a wave's speed along a unit normal; or the least and the greatest speed. */
  speed(state: Variables, normal: Term<1>): Term | readonly [Term, Term];
  /** Values that a case may set. They may depend on position, time and fields, unless they are `constant`. */
  readonly parameters?: Readonly<Record<string, Parameter>>;
  /** The variables in which states are given, reconstructed and reported. By default the conserved ones. */
  readonly primitives?: {
    readonly ranks: Readonly<Record<string, Rank>>;
    toConserved(state: Variables): Variables;
    fromConserved(state: Variables): Variables;
  };
  /** The sources of those conserved fields that have one. */
  source?(state: Variables): Variables;
  /** Its own Riemann solvers, the default first. `rusanov` and `hll` are always there. */
  readonly riemann?: Readonly<Record<string, RiemannSolver>>;
  /** Scalar variables that must stay positive. */
  readonly positive?: readonly string[];
  /** The conserved scalar whose flux carries passive fields. */
  readonly carrier?: string;
  /** The conserved vector, with a symmetric flux, whose angular momentum may be conserved in its place. */
  readonly momentum?: string;
  /**
   * For a fluid that looks the same to an observer who moves. Its own Riemann solvers then serve on a chart that moves, in the frame
   * of each face.
   */
  readonly galilean?: {
    /** The primitive variable that is its velocity. */
    readonly velocity: string;
    /** The conserved fields that change when a velocity is added to that one. They are linear in the `conserved` ones. */
    boost(conserved: Variables, velocity: Term<1>): Variables;
  };
  /** The primitive variable that equals the carrier, if that may be zero. */
  readonly dry?: string;
  /** Lets an acceleration act on a gas so that it can rest in layers. `source` must leave that force out. */
  readonly atmosphere?: {
    /** The parameter that is the acceleration. */
    readonly parameter: string;
    pressure(state: Variables): Term;
    /** The primitive variables that are in proportion to the pressure at a fixed temperature. */
    readonly layered: readonly string[];
    /** The conserved scalar that takes the work. */
    readonly energy?: string;
  };
  /** For cold flows: a positive scalar that each parcel keeps outside shocks, and the primitive variables that it sets. */
  readonly entropy?: {
    of(state: Variables): Term;
    variables(state: Variables, entropy: Term): Variables;
  };
  /** Makes a source cancel the fluxes exactly in a state of rest. */
  readonly equilibrium?: {
    /** The parameter that the source comes from. While it is uniform, none of this is used. */
    readonly parameter: string;
    /** Further scalars to reconstruct, which are uniform at rest. */
    levels(state: Variables): Variables;
    /** The gradients of the levels that would balance a `force` on the momentum, such as friction. Only those go on through an opening. */
    slopes?(state: Variables, force: Term<1>): Variables;
    /** The primitive variables to change on one side of a face before the Riemann solver sees it. */
    adjust(own: Variables, other: Variables): Variables;
    /** A cell's share of the source at one face, per unit area, as if the normal pointed out of the cell. */
    force(face: Variables, adjusted: Variables, centre: Variables, normal: Term<1>): Variables;
  };
}

export const MODELS = new ExtensionPoint<Model>("model", {
  conserved: "object",
  flux: "function",
  speed: "function",
  parameters: "object?",
  primitives: "object?",
  source: "function?",
  riemann: "object?",
  positive: "list?",
  carrier: "string?",
  momentum: "string?",
  galilean: "object?",
  dry: "string?",
  atmosphere: "object?",
  entropy: "object?",
  equilibrium: "object?",
});

/** Defines a conservation law for a plugin. */
export const defineModel = (model: Model): Extension<Model> => MODELS.define(model);

import { type Extension, ExtensionPoint } from "@fluxfold/plugin";
import type { Term } from "../terms/term.js";

/** What a boundary condition has to work with at one face. All values are in the face's frame. */
export interface BoundaryFace {
  /** The outward unit normal. */
  readonly normal: Term<1>;
  /** The value that the cells inside lead up to. */
  readonly extrapolated: Term;
  /** The value with which the normal derivative is zero. In general the derivative is (value - level) / distance. */
  readonly level: Term;
  /** The length over which the normal derivative is taken: half a cell, at order 2. */
  readonly distance: Term<0>;
  /** The value of the field's `exact`. */
  readonly exact: Term;
  /** The value with which the second normal derivative is `curvature`. */
  withCurvature(curvature: Term): Term;
  /** The mirror image of a value in the face. */
  reflect(value: Term): Term;
}

/** A kind of boundary condition. It says what value a field has on the face; ghost cells follow from that. */
export interface BoundaryKind {
  /** The word or key by which a `boundary` chooses it. */
  readonly name: string;
  /**
   * The data that it takes, with the rank of each: the field's (`whole`), one less (`normal`), or `scalar`. A single
   * entry is written `{name: value}`, several `{name: {key: value}}`, and none as the bare name.
   */
  readonly data?: Readonly<Record<string, "whole" | "normal" | "scalar">>;
  /** The field's value on the face. It is called once, and what it returns is compiled. */
  faceValue(face: BoundaryFace, data: Readonly<Record<string, Term>>): Term;
  /**
   * What an upwind flux sees outside: the face value, where that is a given `value` or follows the cells inside (`face`);
   * the `mirror` image of the inside; or by default the ghost cells.
   */
  readonly outside?: "value" | "face" | "mirror";
  /** Whether the fluxes through the side are zero. */
  readonly closed?: boolean;
  /** For a closed side, whether its `value` enters all the same, for each unit of area and time. */
  readonly supplies?: boolean;
  /** For a mirror, whether the part of the flux that it keeps, such as a tangential stress, is zero. */
  readonly slips?: boolean;
  /** Whether only the normal part of the face value means anything. */
  readonly normalOnly?: boolean;
  /** Whether it fixes the normal part of a velocity, so that the side is a wall or an inlet. A `value` or a `mirror` does. */
  readonly givesFlow?: boolean;
  /** Whether it says nothing of what flows in, however the field diffuses. */
  readonly open?: boolean;
  /** Whether the face value only continues the cells inside, so that nothing may be carried in through the side. */
  readonly continues?: boolean;
}

export const BOUNDARY_KINDS = new ExtensionPoint<BoundaryKind>("boundary condition", {
  data: "object?",
  faceValue: "function",
  outside: "string?",
  closed: "boolean?",
  supplies: "boolean?",
  slips: "boolean?",
  normalOnly: "boolean?",
  givesFlow: "boolean?",
  open: "boolean?",
  continues: "boolean?",
});

export const givesFlow = (kind: BoundaryKind): boolean =>
  kind.givesFlow ?? (kind.outside === "value" || kind.outside === "mirror");

/** Defines a kind of boundary condition for a plugin. */
export const defineBoundaryKind = (kind: BoundaryKind): Extension<BoundaryKind> => BOUNDARY_KINDS.define(kind);

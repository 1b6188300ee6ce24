// Operators are plugins. The built-in ones are defined as a user's are.

import { FluxfoldError } from "@fluxfold/errors";
import { type Extension, ExtensionPoint } from "@fluxfold/plugin";
import { isName } from "@fluxfold/symbolic";
import { div } from "./calculus.js";
import { lift, type Rank, Term } from "./term.js";

/** What a scheme has to work with on one face. All values are in the face's frame. */
export interface OperatorFace {
  /** The unit normal, which points from the left cell to the right one. */
  readonly normal: Term<1>;
  /** The distance between the two cells' centres, along the normal. */
  readonly distance: Term<0>;
  /** A value at the centres of the left and the right cell. Beyond a boundary that is the ghost cell. */
  cells<R extends Rank>(value: Term<R>): readonly [left: Term<R>, right: Term<R>];
  /** A value as the run's reconstruction gives it on the left and the right of the face. */
  states<R extends Rank>(value: Term<R>): readonly [left: Term<R>, right: Term<R>];
  /** A value on the face: formulas are taken there, fields are interpolated, and their gradients are compact. */
  value<R extends Rank>(value: Term<R>): Term<R>;
}

/** An operator that formulas call by its name. It has either `apply`, or a `flux` of which it is the divergence. */
export interface OperatorDefinition {
  /** What formulas call it. */
  readonly name: string;
  /** The operator in terms of others. It takes as many arguments as this function declares. */
  apply?(...args: Term[]): Term;
  /** The flux, with the direction as its last index. It takes as many arguments as this function declares. */
  flux?(...args: Term[]): Term;
  /** The flux along a face's normal, for each unit of area. It is called once for each axis, and its result is compiled. */
  scheme?(face: OperatorFace, ...args: Term[]): Term;
}

/** An operator, ready for a plugin's list and for use in a program. */
export interface DefinedOperator extends Extension<OperatorDefinition> {
  /** Applies it, as a formula's call does. */
  of(...args: Term[]): Term;
}

export type FaceScheme = NonNullable<OperatorDefinition["scheme"]>;

export const OPERATORS = new ExtensionPoint<OperatorDefinition>("operator", {
  apply: "function?",
  flux: "function?",
  scheme: "function?",
});

function divergenceOf({ name, scheme }: OperatorDefinition, flux: Term, args: readonly Term[]): Term {
  const label = `${name}(${args.map((arg) => arg.label).join(", ")})`;
  const onFaces = scheme ? new Term(flux.rank, { kind: "schemed", scheme }, [flux, ...args], label) : flux;
  return div(onFaces as Term<1>).with({ label });
}

/** Defines an operator for a plugin. */
export function defineOperator(definition: OperatorDefinition): DefinedOperator {
  const extension = OPERATORS.define(definition);
  const { name, apply, flux, scheme } = definition;
  const meaning = apply ?? flux;
  if (!meaning || (apply && (flux || scheme)))
    throw new FluxfoldError(`the operator "${name}" needs either "apply", or a "flux" that may have a "scheme"`);
  if (!isName(name)) throw new FluxfoldError(`"${name}" cannot name an operator; use letters, digits and underscores`);
  const of = (...args: Term[]): Term => {
    const wanted = meaning.length;
    if (args.length !== wanted)
      throw new FluxfoldError(`${name} takes ${wanted} argument${wanted === 1 ? "" : "s"}, not ${args.length}`);
    const result = meaning(...args.map(lift));
    if (!(result instanceof Term)) throw new FluxfoldError(`the operator "${name}" must return a term`);
    return flux ? divergenceOf(definition, result, args.map(lift)) : result;
  };
  return { ...extension, of };
}

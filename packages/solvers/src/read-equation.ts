// The equations of a run in canonical form, as constraints have rewritten them.

import { within } from "@fluxfold/errors";
import type { Reader, Term } from "@fluxfold/forms";
import type { Tensor } from "@fluxfold/geometry";
import type { Lowering, Plan, ReadEquation } from "@fluxfold/operators";
import type { Expr } from "@fluxfold/symbolic";
import type { Discretisation } from "./discretisation.js";
import type { Equation, RateOptions } from "./problem.js";

export interface RunEquation extends ReadEquation {
  readonly location?: RateOptions["location"];
  /** How it was written, unless a constraint has added it. */
  readonly term?: Term;
  /** For a multiplier in a steady flow, the diagonal of the Schur complement: how its equation follows it through the velocity. */
  schurDiagonal?(lowering: Lowering): Expr;
  /** For a multiplier in time: the values that its data come from, and what fills them in. */
  readonly feed?: { readonly values: readonly Tensor[]; create(discretisation: Discretisation): Feed };
  /** A force that the rate reads from the faces, where the bound on the step does not see how it follows the fields. */
  readonly faceForce?: Tensor;
  /** Whether it only serves another field, so that it has no totals and no data of its own to check. */
  readonly isAuxiliary?: boolean;
}

export interface Feed {
  readonly plans: readonly Plan[];
  /** Works out the data for the present state. */
  fill(time: number): void;
  /** Makes the velocity meet the constraint, by one solve. */
  project(time: number, solve: () => void): void;
}

export function readEquations(reader: Reader, equations: readonly Equation[]): RunEquation[] {
  return equations.map((equation) => ({ ...equation, value: within(equation.path, () => reader.read(equation.term)) }));
}

// The entry "fluxfold/stencils": one-dimensional weights in exact arithmetic, and their analysis.
import type { Reconstruction } from "@fluxfold/operators";
import { createRuntime, schemeOf } from "@fluxfold/runtime";
import type { Stepper } from "@fluxfold/solvers";
import type { Scheme, Stencil } from "@fluxfold/stencils";

export {
  applyCompact,
  type CompactScheme,
  type Complex,
  compactPoisson,
  compactScheme,
  decouplesOddEven,
  Fraction,
  type MimeticOperator,
  type ModifiedEquation,
  mimeticDivergence,
  mimeticGradient,
  modifiedEquation,
  modifiedWaveNumber,
  type Rational,
  type Scheme,
  type Stencil,
  stabilityLimit,
  type TaylorStencil,
  taylorStencil,
} from "@fluxfold/stencils";

/**
 * The amplification factor of a stencil, or of a linear reconstruction, with a stepper. A stencil stands for the
 * equation u_t = -u_x, u_t = u_xx, u_t = u_xxx or u_t = -u_xxxx, by its derivative.
 */
export function amplificationOf(space: Stencil | string | Reconstruction, stepper: string | Stepper = "euler"): Scheme {
  return schemeOf(createRuntime(), space, stepper);
}

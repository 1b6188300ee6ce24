import { velocityParts } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import { type Expr, mul, sum, ZERO } from "@fluxfold/symbolic";
import type { Context } from "./context.js";
import type { OnFaces } from "./faces.js";

/**
 * The volume that crosses each face in unit time. The parts of a velocity that are formulas are integrated over the face,
 * so that a solenoidal one stays so, also under a factor.
 */
export function flowOf(
  context: Context,
  velocity: Tensor,
  axis: number,
  evaluate: OnFaces = (value, normalOnly) => context.atFaces(value, axis, normalOnly),
): Expr {
  const { formulas, supplied, rest } = velocityParts(velocity);
  const scaled = (factor: Expr, flow: Expr): Expr => mul(evaluate(tensors.of(factor)).components[0], flow);
  return sum([
    ...formulas.map(({ factor, formula }) => scaled(factor, context.sampler.flow(formula, axis))),
    ...supplied.map(({ factor, atom }) => scaled(factor, atom.flow?.(axis) ?? ZERO)),
    tensors.dot(evaluate(rest, true), context.geometry.vectorArea(axis).vector).components[0],
  ]);
}

import { within } from "@fluxfold/errors";
import { tensors } from "@fluxfold/geometry";
import type { Expr } from "@fluxfold/symbolic";
import { analytic } from "../terms/calculus.js";
import { nameOf } from "../terms/structure.js";
import type { Term } from "../terms/term.js";
import type { Context } from "./context.js";
import type { onFaces } from "./faces.js";

/**
 * The volume that crosses each face in unit time. The parts of a velocity that are formulas are integrated over the face,
 * so that a solenoidal one stays so, also under a factor.
 */
export function flowOf(
  context: Context,
  velocity: Term,
  axis: number,
  evaluate: ReturnType<typeof onFaces> = (term, normalOnly) => context.atFaces(term, axis, normalOnly),
): Expr {
  const { operation, args, fields, path, label } = velocity;
  if (operation.kind === "lowered" && operation.flow) return operation.flow(axis);
  if (fields.size === 0)
    return within(path, () => context.sampler.flow(context.formulaOf(analytic(velocity)), axis, label));
  if (operation.kind !== "algebra" || !["+", "-", "negate", "*", "/"].includes(nameOf(velocity)))
    return tensors.dot(evaluate(velocity, true), context.geometry.vectorArea(axis).vector).components[0];
  const parts = args.map((arg) => (arg.rank === 0 ? evaluate(arg) : tensors.of(flowOf(context, arg, axis, evaluate))));
  return operation.apply(...parts).components[0];
}

// Terms on the faces across an axis.
import { FluxfoldError, within } from "@fluxfold/errors";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { add, apply, div, mul, select, sub } from "@fluxfold/symbolic";
import { isHeld, passesNormalPart } from "../terms/structure.js";
import type { Term } from "../terms/term.js";
import type { Context } from "./context.js";
import { type Bias, extrapolated, faceGradient, faceValue, lowerShare } from "./differences.js";
import { blend } from "./geometry.js";
import { zeroDerivative } from "./level.js";
import { forDifferences, opposite, withSharedFaces } from "./seams.js";
import { boundariesOf, type Closure, Stored } from "./stored.js";

export interface FaceOptions {
  /** An expression that is interpolated as a whole, like a field. */
  readonly whole?: Term;
  readonly bias?: Bias;
  /** The array of a term; by default `context.stored`. */
  array?(term: Term): Stored;
  /** The face value of a field, in place of its array's. */
  given?(holder: Term): Tensor | undefined;
  /** A change to the gradient of something. */
  gradient?(operand: Term, gradient: Tensor): Tensor;
  /** The face value of an array; by default it is interpolated. */
  value?(stored: Stored): Tensor;
}

/** k = k_below k_above / (share k_below + (1 - share) k_above), the conductivity of two layers in series. */
function harmonicMean(context: Context, k: Term, axis: number): Tensor {
  const { geometry, grid } = context;
  if (grid.order > 2)
    throw new FluxfoldError(`order ${grid.order} cannot be kept by harmonic, which is for layers with jumps`);
  const value = context.atCells(k);
  const beyond = opposite(context, 0, () => value);
  const seams = (side: Side): Closure => ({ faceValue: ({ values }) => blend([values, beyond(side)], [0.5, 0.5]) });
  const [above] = Stored.of(context, value, { closure: zeroDerivative, seams }).values.components;
  const below = geometry.shift(above, axis, -1);
  const share = lowerShare(geometry, axis);
  const divisor = add(mul(share, below), mul(sub(1, share), above));
  const mean = tensors.of(select(apply("equal", divisor, 0), 0, div(mul(below, above), divisor)));
  return boundariesOf(geometry, axis).reduce(
    (inside, side) => tensors.select(geometry.indicator(side, "faces"), context.atFaces(k, axis), inside),
    mean,
  );
}

/**
 * A function that gives terms on the faces across an axis. Formulas are taken there, fields are interpolated, and their
 * derivatives follow the face rule. `normalOnly` says that the normal part of the result suffices.
 */
export function onFaces(
  context: Context,
  axis: number,
  options: FaceOptions = {},
): (term: Term, normalOnly?: boolean) => Tensor {
  const { geometry, sampler, conditions } = context;
  const { whole, bias = 1, array = (term) => context.stored(term) } = options;
  const { value = (stored) => faceValue(geometry, stored.values, axis, bias) } = options;
  const compute = (term: Term, normalOnly: boolean): Tensor => {
    const { operation, args } = term;
    if (isHeld(term) || term === whole) {
      if (!normalOnly) conditions.needWhole(term);
      return options.given?.(term) ?? value(withSharedFaces(array(term), bias));
    }
    if (operation.kind === "known") return sampler.sample(context.formulaOf(term), { axis }, term.label);
    if (operation.kind === "uniform") return context.atCells(term);
    if (operation.kind === "derived") return evaluate(args[0], normalOnly);
    if (operation.kind === "harmonic") return harmonicMean(context, args[0], axis);
    if (operation.kind === "algebra")
      return operation.apply(...args.map((arg, i) => evaluate(arg, normalOnly && passesNormalPart(term, i))));
    if (operation.kind !== "grad" && operation.kind !== "div")
      return faceValue(geometry, Stored.of(context, context.atCells(term), extrapolated(geometry)).values, axis);
    conditions.needWhole(args[0]);
    const plain = faceGradient(forDifferences(array(args[0])), axis);
    const gradient = options.gradient?.(args[0], plain) ?? plain;
    const acrossGroups = context.scheme.merging?.gradient(args[0], array(args[0]), axis, gradient) ?? gradient;
    return operation.kind === "grad" ? acrossGroups : tensors.trace(acrossGroups);
  };
  const results = [new Map<Term, Tensor>(), new Map<Term, Tensor>()];
  const evaluate = (term: Term, normalOnly = false): Tensor => {
    const known = results[Number(normalOnly)];
    const result = known.get(term) ?? within(term.path, () => compute(term, normalOnly));
    known.set(term, result);
    return result;
  };
  return evaluate;
}

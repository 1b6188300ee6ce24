// Values on the faces across an axis.

import { within } from "@fluxfold/errors";
import { type Atom, atomsIn, isNumber, Noise, passesNormalPart, replacingAtoms, type Term } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { add, apply, div, mul, select, sub } from "@fluxfold/symbolic";
import { extrapolated, faceValue } from "../discrete/differences.js";
import { blend } from "../discrete/geometry.js";
import { faceGradient } from "../discrete/gradients.js";
import { zeroDerivative } from "../discrete/level.js";
import { type AtFaces, atFaces } from "../discrete/located.js";
import { forDifferences, opposite, withSharedFaces } from "../discrete/seams.js";
import { type Bias, lowerWeight } from "../discrete/stencil.js";
import { boundariesOf, type Closure, linkedCells, outerSides, Stored } from "../discrete/stored.js";
import { fromBoundaryFluxes } from "../discrete/transposes.js";
import type { Context } from "./context.js";
import { motionAt } from "./motion.js";
import { formulasOnFaces } from "./one-sided.js";

export interface FaceOptions {
  readonly bias?: Bias;
  /** The array of a value; by default `context.stored`. */
  array?(value: Tensor): Stored;
  /** The face value of a field, in place of its array's. */
  given?(holder: Term): Tensor | undefined;
  /** The value of `normal`. */
  readonly normal?: Tensor;
  /** A change to the gradient of something. */
  gradient?(operand: Tensor, gradient: Tensor): Tensor;
  /** The face value of an array; by default it is interpolated. */
  value?(stored: Stored): Tensor;
}

/** Gives a value on the faces across one axis. `normalOnly` says that the normal part of the result suffices. */
export type FaceEvaluator = (value: Tensor, normalOnly?: boolean) => AtFaces;

/** k = k_below k_above / (share k_below + (1 - share) k_above), the conductivity of two layers in series. */
function harmonicMean(context: Context, k: Tensor, axis: number): Tensor {
  const { geometry } = context;
  geometry.order.refuseIfHigher("order-harmonic", "by harmonic, which is for layers with jumps");
  const value = context.atCells(k);
  const beyond = opposite(context, 0, () => value);
  const seams = (side: Side): Closure => ({ faceValue: ({ values }) => blend([values, beyond(side)], [0.5, 0.5]) });
  const [above] = Stored.of(context, value, { closure: zeroDerivative, seams }).values.components;
  const below = geometry.shift(above, axis, -1);
  const weight = lowerWeight(geometry, axis);
  const divisor = add(mul(weight, below), mul(sub(1, weight), above));
  const mean = tensors.of(select(apply("equal", divisor, 0), 0, div(mul(below, above), divisor)));
  return boundariesOf(geometry, axis).reduce(
    (inside, side) => tensors.select(geometry.indicator(side, "faces"), context.atFaces(k, axis), inside),
    mean,
  );
}

/**
 * Noise on the faces is its mean over the two half cells there, which have the cell's noise plus and minus a further one.
 * The faces are then independent, and have the full variance. The mean of the two cells would have half of it.
 */
function noiseOnFaces(context: Context, noise: Noise, axis: number): Tensor {
  const { geometry } = context;
  const [whole, tilt] = [noise, noise.tiltAlong(axis)].map((field) => context.atCells(field));
  const halves = [tensors.add(whole, tilt), tensors.sub(whole, tilt)];
  const [upper, lower] = linkedCells(context, halves, axis, 1);
  const beside = [geometry.move(upper, axis, -1), lower];
  const beyond = opposite(context, 0, (side) => halves[1 - side.end]);
  const onSide = (side: Side): Tensor => {
    const own = halves[1 - side.end];
    return side.kind === "seam" ? blend([own, beyond(side)], [0.5, 0.5]) : own;
  };
  const sides = outerSides(geometry, axis);
  const ends = fromBoundaryFluxes(
    context,
    0,
    new Map(sides.map((side) => [side, { outward: tensors.scale(onSide(side), 2 * side.end - 1) }])),
  );
  return tensors.select(geometry.onAny(sides), ends.faces.get(axis) as Tensor, blend(beside, [0.5, 0.5]));
}

/** On the faces, formulas are taken there, fields are interpolated, and their derivatives follow the face rule. */
export function onFaces(context: Context, axis: number, options: FaceOptions = {}): FaceEvaluator {
  const { geometry, conditions } = context;
  const { bias = 1, array = (operand) => context.stored(operand) } = options;
  const { value = (stored) => faceValue(geometry, stored.values, axis, bias) } = options;

  const gradientOf = (operand: Tensor): Tensor => {
    conditions.needWhole(operand);
    const plain = faceGradient(forDifferences(array(operand)), axis);
    const gradient = options.gradient?.(operand, plain) ?? plain;
    return context.scheme.merging?.gradient(operand, array(operand), axis, gradient) ?? gradient;
  };

  const ofAtom = (atom: Atom): Tensor => {
    if (isNumber(atom)) return context.atCells(atom.symbols);
    if (atom.kind === "motion" && atom.quantity === "velocity") return motionAt(context, atom, axis);
    switch (atom.kind) {
      case "held":
        if (atom.holder instanceof Noise) return noiseOnFaces(context, atom.holder, axis);
        return options.given?.(atom.holder) ?? value(withSharedFaces(array(atom.symbols), bias));
      case "normal":
        return options.normal ?? context.atCells(atom.symbols);
      case "means":
        return evaluate(atom.formula);
      case "schemed":
        return evaluate(atom.flux);
      case "harmonic":
        return harmonicMean(context, atom.operand, axis);
      case "gradient":
      case "fluxGradient":
        return gradientOf(atom.operand);
      case "divergence":
        return tensors.trace(gradientOf(atom.flux));
      default:
        return faceValue(
          geometry,
          Stored.of(context, context.atCells(atom.symbols), extrapolated(geometry)).values,
          axis,
        );
    }
  };
  const withAtoms = replacingAtoms((atom) => within(atom.path, () => ofAtom(atom)));

  const evaluate: FaceEvaluator = (root, normalOnly = false) => {
    for (const atom of atomsIn(root))
      if (atom.kind === "held" && !(normalOnly && passesNormalPart(root, atom))) conditions.needWhole(atom.symbols);
    return atFaces(withAtoms(formulasOnFaces(context, root, axis)), axis);
  };
  return evaluate;
}

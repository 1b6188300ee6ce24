// A tensor that is turned or stretched, dC/dt = L C + C L', stays positive: after a time dt it is about
//
//     (1 + dt L) C (1 + dt L)' = C + dt (L C + C L') + dt^2 L C L'.
//
// An Euler stage lacks the last term, and so carries a nearly singular C outside. It gets as much of that term as it needs.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { add, apply, differentiate, div, type Expr, max, mul, neg, select, sub, ZERO } from "@fluxfold/symbolic";
import { type Structure, symmetricPart } from "../discrete/packing.js";
import { STEP } from "../discrete/steps.js";
import { sizeOf, slack } from "./faults.js";
import type { LocalBound } from "./keep.js";
import { affordable } from "./limiter-weights.js";

/** The fluxes of a stage may leave only an eighth of C in the cell, and that eighth must bear all of the stretching. */
const MOST = 8;

/** L in a source L C + C L' + (anything that keeps the eigenvectors), less its trace. L_ij = d(source_ij)/d(C_jj) for i != j. */
function generatorOf(source: Tensor, value: Tensor): Tensor {
  const n = tensors.dimensionOf(value);
  const whole = tensors.map(source, (entry, c) => {
    const diagonal = (c % n) * (n + 1);
    return mul(c === diagonal ? 0.5 : 1, differentiate(entry, value.components[diagonal]));
  });
  // Taken from differences, the diagonal of an L that only scales C is exactly zero.
  return tensors.map(whole, (entry, c) => {
    if (c % (n + 1) !== 0) return entry;
    const gaps = Array.from({ length: n }, (_, k) => sub(entry, whole.components[k * (n + 1)]));
    return div(gaps.reduce(add), n);
  });
}

/** A traceless tensor is only turned: L_ij is half the derivative of source_ij along C_jj - C_ii. The last C_jj is not free. */
function rotationOf(source: Tensor, value: Tensor): Tensor {
  const n = tensors.dimensionOf(value);
  const slope = (entry: Expr, k: number): Expr =>
    k < n - 1 ? differentiate(entry, value.components[k * (n + 1)]) : ZERO;
  return tensors.map(source, (entry, c) => mul(0.5, sub(slope(entry, c % n), slope(entry, Math.floor(c / n)))));
}

const traceOf = (tensor: Tensor): Expr => tensors.trace(tensor).components[0];

/** What must be added to the rate `source` of `value`, so that the stage's result `low` is within a bound. It has no trace. */
export function stretchingRate(
  value: Tensor,
  structure: Structure,
  source: Tensor,
  low: Tensor,
  bound: LocalBound,
): Tensor {
  const generator = (structure.isTraceless ? rotationOf : generatorOf)(source, value);
  if (tensors.isZero(generator)) return generator;
  const beyond = tensors.sub(value, tensors.scale(tensors.identity(tensors.dimensionOf(value)), bound.value));
  const stretched = symmetricPart(tensors.dot(tensors.dot(generator, beyond), tensors.transpose(generator)));
  const ratio = select(traceOf(beyond), div(traceOf(stretched), traceOf(beyond)), 0);
  const rate = tensors.scale(tensors.sub(stretched, tensors.scale(beyond, ratio)), mul(MOST, STEP.at()));
  const deficit = max(neg(slack(low, bound)), 0);
  const gain = sub(slack(tensors.add(low, tensors.scale(rate, STEP.at())), bound), slack(low, bound));
  const helps = apply("less", mul(Number.EPSILON, sizeOf(low)), gain);
  return tensors.scale(rate, select(helps, affordable(deficit, gain), 0));
}

// Expressions of fields over the half cell between a side and the first centres.
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { lagrangeWeights } from "@fluxfold/stencils";
import { isHeld } from "../terms/structure.js";
import type { Term } from "../terms/term.js";
import type { Context } from "./context.js";
import { blend, placesAt } from "./geometry.js";
import { levelValue } from "./level.js";
import type { Closure } from "./stored.js";

const onSide = (context: Context, term: Term, side: Side): Tensor =>
  context.geometry.onSide(context.atFaces(term, side.axis, true), side);

/**
 * An expression on a side's faces, halfway to the first centres, and at those, all in the face's frame. Fields are linear
 * over that half cell, as their conditions take them to be, so their derivatives are level. Formulas are quadratic.
 */
function overHalfCell(context: Context, term: Term, side: Side): Tensor[] {
  const { operation, args } = term;
  if (operation.kind === "derived" && !isHeld(term)) return overHalfCell(context, args[0], side);
  if (operation.kind === "algebra") {
    const parts = args.map((arg) => overHalfCell(context, arg, side));
    return parts[0].map((_, n) => operation.apply(...parts.map((values) => values[n])));
  }
  if (term.derivatives > 0) return Array<Tensor>(3).fill(onSide(context, term, side));
  const { cells, centres, range } = context.grid.axes[side.axis];
  const { cell, face } = placesAt(side);
  const depths = operation.kind === "known" && side.depth > 1 ? [0, 1] : [0];
  const places = [0, ...depths.map((d) => centres[side.end ? cells - 1 - d : d] - range[side.end])];
  const values = [
    onSide(context, term, side),
    ...depths.map((d) => context.geometry.fetch(context.atCells(term), side.axis, cell(d), face)),
  ];
  return [values[0], blend(values, lagrangeWeights(places, places[1] / 2)), values[1]];
}

/** The mean of an expression over the half cell, by Simpson's rule: (face + 4 halfway + centre)/6. */
export function halfCellMean(context: Context, term: Term, side: Side): Tensor {
  return blend(overHalfCell(context, term, side), [1 / 6, 4 / 6, 1 / 6]);
}

/**
 * The closure of an expression whose value on the faces follows from the conditions of the fields in it. Where those
 * `setFlux`, a straight line through that value would give `k*c` or `c^2` a flux of only first order, so the line is bent.
 */
export function fromFields(context: Context, term: Term, side: Side, setFlux = false): Closure {
  const faceValue: Closure["faceValue"] = (stored, first) => {
    if (!setFlux || context.grid.order > 2) return onSide(context, term, side);
    const [face, halfway, centre] = overHalfCell(context, term, side);
    const secondDifference = tensors.add(tensors.sub(face, halfway), tensors.sub(centre, halfway));
    // It follows the first cell as its level does, though it reads the fields.
    const response = tensors.sub(levelValue(stored, side, first), levelValue(stored, side));
    return tensors.sum([face, tensors.scale(secondDifference, 2), response]);
  };
  return { outside: "value", faceValue };
}

// Ghost cells beyond a boundary. A condition gives the value on the face; the ghosts follow from it and the cells inside.
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { lagrangeWeights, staggeredRules } from "@fluxfold/stencils";

import type { Condition } from "../boundary/read.js";
import type { Term } from "../terms/term.js";
import { conditionValue, levelValue } from "./boundary-face.js";
import { blend, placesAt } from "./geometry.js";
import type { Lowering } from "./lowering.js";
import type { Closure, Stored } from "./stored.js";

/** The polynomial through the first cells, `distance` cells outside the first one's centre. */
export function extrapolate(stored: Stored, side: Side, distance: number): Tensor {
  const cells = stored.inward(side, stored.order);
  return blend(cells, lagrangeWeights([...cells.keys()], -distance));
}

/** Ghost cells that continue the values inside, whatever the boundary conditions. */
export const extrapolation = (side: Side): Closure => ({
  ghosts: (stored, depth) => Array.from({ length: depth }, (_, d) => extrapolate(stored, side, d + 1)),
});

/** Ghost cells with which the centred stencils become the one-sided, conservative ones. Further ones mirror the inside. */
function fromFaceValue(side: Side, faceValue: (stored: Stored) => Tensor): Closure["ghosts"] {
  return (stored, depth) => {
    const { ghosts } = staggeredRules(stored.order);
    const [value, cells] = [faceValue(stored), stored.inward(side, Math.max(ghosts[0].length - 1, depth))];
    return Array.from({ length: depth }, (_, d) => {
      if (ghosts[d]) return blend([value, ...cells].slice(0, ghosts[d].length), ghosts[d], cells[0]);
      return tensors.add(cells[Math.min(d, cells.length - 1)], tensors.scale(tensors.sub(value, cells[0]), 4 * d + 2));
    });
  };
}

export function fromCondition(lowering: Lowering, condition: Condition, side: Side): Closure {
  return {
    outside: condition.kind.outside,
    ghosts: fromFaceValue(side, (stored) => conditionValue(lowering, stored, condition, side)),
  };
}

const onSide = (lowering: Lowering, term: Term, { axis, end }: Side): Tensor =>
  lowering.geometry.move(lowering.atFaces(term, axis, true), axis, end);

/**
 * An expression without derivatives on a side's faces, halfway to the first centres, and at those, all in the face's
 * frame. Fields are linear over that half cell, as their conditions take them to be. Formulas are quadratic.
 */
function overHalfCell(lowering: Lowering, term: Term, side: Side): Tensor[] {
  const { operation, args } = term;
  if (operation.kind === "derived" && !lowering.isHeld(term)) return overHalfCell(lowering, args[0], side);
  if (operation.kind === "algebra") {
    const parts = args.map((arg) => overHalfCell(lowering, arg, side));
    return parts[0].map((_, n) => operation.apply(...parts.map((values) => values[n])));
  }
  const { cells, centres, range } = lowering.grid.axes[side.axis];
  const { cell, face } = placesAt(side);
  const depths = operation.kind === "known" && cells > 1 ? [0, 1] : [0];
  const places = [0, ...depths.map((d) => centres[side.end ? cells - 1 - d : d] - range[side.end])];
  const values = [
    onSide(lowering, term, side),
    ...depths.map((d) => lowering.geometry.fetch(lowering.atCells(term), side.axis, cell(d), face)),
  ];
  return [values[0], blend(values, lagrangeWeights(places, places[1] / 2)), values[1]];
}

/**
 * The closure of an expression whose value on the faces follows from the conditions of the fields in it. Where those set
 * a flux, a straight line through that value would give `k*c` or `c^2` a flux of only first order, so the line is `bent`.
 */
export function faceRule(lowering: Lowering, term: Term, side: Side, bent = false): Closure {
  const value = (): Tensor => {
    if (!bent || lowering.grid.order > 2) return onSide(lowering, term, side);
    const [face, halfway, first] = overHalfCell(lowering, term, side);
    const secondDifference = tensors.add(tensors.sub(face, halfway), tensors.sub(first, halfway));
    return tensors.add(onSide(lowering, term, side), tensors.scale(secondDifference, 2));
  };
  return { outside: "value", ghosts: fromFaceValue(side, value) };
}

export function zeroDerivative(lowering: Lowering, side: Side): Closure {
  return { ghosts: fromFaceValue(side, (stored) => levelValue(lowering, stored, side).level) };
}

/** A condition with no data of the field's own rank but zeros, rewritten for another rank; else nothing. */
export function homogeneous(condition: Condition, zero: Term): Condition | undefined {
  const shapes = Object.entries(condition.kind.data ?? {});

  if (condition.kind.outside === "value" && shapes.length === 0) return undefined;
  if (!shapes.every(([key, shape]) => shape === "scalar" || (shape === "whole" && condition.data[key].isZero)))
    return undefined;
  return {
    ...condition,
    data: Object.fromEntries(shapes.map(([key, shape]) => [key, shape === "scalar" ? condition.data[key] : zero])),
  };
}

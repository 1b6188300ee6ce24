// Expressions of fields over the half cell between a side and the first centres.

import { type Atom, holdersIn, replacingAtoms, type Term } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Location, Side } from "@fluxfold/mesh";
import { lagrangeWeights } from "@fluxfold/stencils";
import { differentiate, type Expr, max, min, mul, ONE, sub, substitute, ZERO } from "@fluxfold/symbolic";
import { blend, placesAt } from "../discrete/geometry.js";
import { firstCell, levelValue } from "../discrete/level.js";
import { byDepth, fromSpacing } from "../discrete/spacing.js";
import type { Closure } from "../discrete/stored.js";
import type { Context } from "./context.js";
import { seenFrom } from "./one-sided.js";

const onSide = (context: Context, value: Tensor, side: Side): Tensor =>
  context.geometry.onSide(context.atFaces(value, side.axis, true), side);

/**
 * An expression on a side's faces, halfway to the first centres, and at those, all in the face's frame. Fields are linear
 * over that half cell, as their conditions take them to be, so their derivatives are level. Formulas are quadratic.
 */
function overHalfCell(context: Context, value: Tensor, side: Side): Tensor[] {
  const { geometry, sampler } = context;
  const { axis, end } = side;
  const { cell, face } = placesAt(side);

  /** An atom in the face's frame, at a fraction of the way from the face to the first centre. */
  const atomAt = (weight: number, { symbols, derivatives }: Atom): Tensor => {
    const onFace = onSide(context, symbols, side);
    if (derivatives > 0) return onFace;
    const inCell = geometry.fetch(context.atCells(symbols), axis, cell(0), face);
    return weight === 1 ? inCell : blend([onFace, inCell], [1 - weight, weight]);
  };
  /** The value with its atoms there, and with its formulas at a location that lies some steps along the axis. */
  const withFormulasAt = (location: Location, steps: number, place: number, weight: number): Tensor => {
    const withAtoms = replacingAtoms((atom) =>
      geometry.move(geometry.carry(atomAt(weight, atom), axis, face, place), axis, -steps),
    );
    return geometry.carry(
      geometry.move(
        withAtoms(sampler.sample(location.axis === undefined ? value : seenFrom(geometry.grid, side, value), location)),
        axis,
        steps,
      ),
      axis,
      place,
      face,
    );
  };
  const inCell = (depth: number, weight: number): Tensor =>
    withFormulasAt({}, (1 - 2 * end) * depth, cell(depth), weight);

  const halfway = (count: number): Tensor => {
    const depths = [...Array(count).keys()];
    const weights = fromSpacing(geometry, side, "half cell", ({ centre, face: at }) => {
      const places = [0, ...depths.map((d) => centre(d) - at)];
      return lagrangeWeights(places, places[1] / 2);
    });
    return blend([withFormulasAt({ axis }, end, face, 0.5), ...depths.map((d) => inCell(d, 0.5))], weights);
  };
  return [onSide(context, value, side), byDepth(geometry, side, 2, halfway), inCell(0, 1)];
}

/**
 * How nearly the conditions of the fields in a value fix it on a side: 1 for Dirichlet's, 0 for Neumann's, and for Robin's
 * 1 - d(face value)/d(first cell), which goes from the one to the other as its coefficient outgrows the cell.
 */
export function dirichletWeight(context: Context, value: Tensor, side: Side): Expr {
  const weightOf = (holder: Term): Expr => {
    const { outside } = context.conditions.own(holder, side).kind;
    if (outside !== "face") return outside === "value" ? ONE : ZERO;
    const stored = context.holder(holder);
    const first = context.geometry.unknown(stored.rank);
    const face = (stored.closure(side) as Closure).faceValue(stored, { ...firstCell(stored, side), value: first });
    const atFirstCell = substitute((leaf) => firstCell(stored, side).value.components[first.components.indexOf(leaf)]);
    return min(max(sub(1, atFirstCell(differentiate(face.components[0], first.components[0]))), 0), 1);
  };
  return holdersIn(value).map(weightOf).reduce(mul, ONE);
}

/** The mean of an expression over the half cell, by Simpson's rule: (face + 4 halfway + centre)/6. */
export function halfCellMean(context: Context, value: Tensor, side: Side): Tensor {
  return blend(overHalfCell(context, value, side), [1 / 6, 4 / 6, 1 / 6]);
}

/**
 * The closure of an expression whose value on the faces follows from the conditions of the fields in it. Where those
 * set the flux, a straight line through that value would give `k*c` or `c^2` a flux of only first order, so with `bends` the line is bent.
 */
export function fromFields(context: Context, value: Tensor, side: Side, bends = false): Closure {
  const faceValue: Closure["faceValue"] = (stored, first) => {
    const weight =
      bends && context.geometry.order.sides === "half-cell" ? sub(1, dirichletWeight(context, value, side)) : ZERO;
    if (weight === ZERO) return onSide(context, value, side);
    const [face, halfway, centre] = overHalfCell(context, value, side);
    const secondDifference = tensors.add(tensors.sub(face, halfway), tensors.sub(centre, halfway));
    // It follows the first cell as its level does, though it reads the fields.
    const response = tensors.sub(levelValue(stored, side, first), levelValue(stored, side));
    return tensors.add(face, tensors.scale(tensors.add(tensors.scale(secondDifference, 2), response), weight));
  };
  return { outside: "value", faceValue };
}

// The level of a face on a side: the value with which the normal derivative is zero. Conditions and seams start from it.

import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Side } from "@fluxfold/mesh";
import { div, type Expr, mul, neg, select, ZERO } from "@fluxfold/symbolic";
import { derivativeAlongFace, extrapolate, profileDifference, symmetricDerivative } from "./differences.js";
import { blend, cellAt, faceAt, type Geometry, placesAt } from "./geometry.js";
import type { Closure, FirstCell, Stored } from "./stored.js";

/** The weight of each face's difference in the derivative of the cell below it, or above it. Ends have none. */
function slopeWeight(geometry: Geometry, a: number, cell: "below" | "above"): Expr {
  return geometry.alongAxis(`slope of the cell ${cell}`, a, "faces", (face, { cells, gaps, periodic }) => {
    const isInner = (i: number): boolean => periodic || (i > 0 && i < cells);
    const other = cell === "below" ? face - 1 : face + 1;
    if (!isInner(face)) return 0;
    return 1 / (gaps[face] + (isInner(other) ? gaps[(other + cells) % cells] : 0));
  });
}

/** A product that is zero where the weight is, whatever the ghost cell that the tensor reads may hold. */
const weighted = (tensor: Tensor, weight: Expr): Tensor =>
  tensors.map(tensor, (component) => select(weight, mul(weight, component), 0));

/** The derivative along a coordinate at each cell, from its inner faces alone, less what is `known` of their differences. */
export function innerSlope(geometry: Geometry, values: Tensor, axis: number, known = tensors.scale(values, 0)): Tensor {
  const [below, above] = [-1, 1].map((steps) => geometry.fetch(values, axis, cellAt(steps), cellAt(0)));
  return tensors.add(
    weighted(tensors.sub(tensors.sub(values, below), known), slopeWeight(geometry, axis, "above")),
    weighted(
      tensors.sub(tensors.sub(above, values), geometry.move(known, axis, 1)),
      geometry.shift(slopeWeight(geometry, axis, "below"), axis, 1),
    ),
  );
}

/** The flux through each face whose difference over a cell is the transpose of `innerSlope`. So that conserves. */
export function innerSlopeTransposed(geometry: Geometry, values: Tensor, axis: number): Tensor {
  const fractions = (["below", "above"] as const).map((cell, n) =>
    weighted(geometry.fetch(values, axis, cellAt(n - 1), faceAt(0)), slopeWeight(geometry, axis, cell)),
  );
  return tensors.scale(tensors.sum(fractions), -1);
}

export function firstCell(stored: Stored, side: Side): FirstCell {
  const { geometry, grid } = stored.arrays;
  const { axis, end } = side;
  const [own, ...weights] = geometry.rules.boundaryDerivative;
  const value = blend(
    stored.continued(side, weights.length),
    weights.map((weight) => -weight / own),
  );
  const slope = (along: number): Tensor => {
    if (grid.axes[along].symmetric) {
      const onFaces = geometry.move(grid.order > 2 ? extrapolate(stored, side) : value, axis, -end);
      return geometry.onSide(symmetricDerivative(geometry, onFaces, along, { axis }), side);
    }
    if (grid.order > 2) return geometry.onSide(derivativeAlongFace(stored, axis, along), side);
    return geometry.carry(
      innerSlope(geometry, stored.values, along, profileDifference(stored, along)),
      axis,
      cellAt(0),
      placesAt(side).face,
    );
  };
  return { value, slope };
}

/** The distance d for which the normal derivative on a side is (face value - level)/d. */
export function levelDistance(geometry: Geometry, { axis, end }: Side): Expr {
  const { gaps, cells } = geometry.grid.axes[axis];
  const step = gaps[end * cells] / -geometry.rules.boundaryDerivative[0];
  return div(step, geometry.shift(geometry.steepness(axis), axis, end));
}

/** For each coordinate along a skewed side, the step from the first cell to the foot of the face's normal. */
export function slantSteps(geometry: Geometry, side: Side): Map<number, Expr> {
  const steps = new Map<number, Expr>();
  for (const along of geometry.grid.axes.keys()) {
    const slant = along === side.axis ? ZERO : geometry.shift(geometry.slant(side.axis, along), side.axis, side.end);
    if (slant !== ZERO) steps.set(along, neg(geometry.outward(side, mul(slant, levelDistance(geometry, side)))));
  }
  return steps;
}

/** level = the value at the foot of the normal = first cell + the sum of (slant step) (derivative along the side). */
export function levelValue(stored: Stored, side: Side, first = firstCell(stored, side)): Tensor {
  const { geometry } = stored.arrays;
  // The slant can carry a ghost cell out of the range of the real ones, so a limiter goes without it.
  if (stored.options.bounded) return first.value;
  const slants = [...slantSteps(geometry, side)].map(([along, step]) => tensors.scale(first.slope(along), step));
  return tensors.sum([first.value, ...slants]);
}

export const zeroDerivative = (side: Side): Closure => ({
  faceValue: (stored, first) => levelValue(stored, side, first),
});

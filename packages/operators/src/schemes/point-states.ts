// Upwinding at order 4. The states are interpolated from point values, and the fluxes that they give are then filtered.

import { UnsupportedCombination } from "@fluxfold/errors";
import type { Term } from "@fluxfold/forms";
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Grid, Side } from "@fluxfold/mesh";
import { lagrangeWeights } from "@fluxfold/stencils";
import { dot, type Expr, min, sum } from "@fluxfold/symbolic";
import { extrapolate } from "../discrete/differences.js";
import { blend } from "../discrete/geometry.js";
import { firstCell } from "../discrete/level.js";
import { collapsingAxes } from "../discrete/origin.js";
import { boundariesOf, type Closure, Stored } from "../discrete/stored.js";
import type { Reconstruction } from "../reconstruction/reconstruction.js";
import { mirror, outwardNormal } from "./boundary-face.js";

/** A reconstruction as it is applied at any order. */
export interface FaceScheme extends Omit<Reconstruction, "faces"> {
  faces(...args: [...Required<Parameters<Reconstruction["faces"]>>, variation: Term<0>]): readonly [Term, Term];
}

/** The sum of the squared differences in a row of tensors, on that side of the middle where it is less. A jump is on one side only. */
export function variationOf(cells: readonly Tensor[]): Expr {
  const steps = cells.slice(1).map((cell, i) => tensors.sub(cell, cells[i]).components);
  const squares = steps.map((step) => dot(step, step));
  const half = squares.length / 2;
  return min(sum(squares.slice(0, half)), sum(squares.slice(half)));
}

/** The form of a reconstruction that keeps a grid's order. */
export function forOrder(scheme: Reconstruction, grid: Grid): FaceScheme {
  const { order, sides } = grid;
  if (order === 2) return scheme;
  if (order > 4) {
    const advice = "use order 4, or for a centred flux of the full order write div(outer(f, v))";
    throw new UnsupportedCombination(
      "order-upwind",
      `order ${order} cannot be kept by upwind transport or a model; ${advice}`,
    );
  }
  const origin = sides.find((side) => collapsingAxes(grid, side).length > 1);
  if (origin) {
    const cause = `order ${order} cannot be kept by upwind transport or a model at the centre of a ball, at ${origin.name}`;
    throw new UnsupportedCombination("order-ball", `${cause}; leave the centre out, or use order 2`, {
      path: ["scheme", "order"],
    });
  }
  const interpolate = scheme.interpolate?.bind(scheme);
  if (!interpolate) {
    const cause = `order ${order} cannot be kept by the reconstruction ${scheme.name}`;
    const advice = "use weno5 or centered, and for bounds give the field a keep";
    throw new UnsupportedCombination("order-limiter", `${cause}; ${advice}`, { path: ["scheme", "reconstruction"] });
  }
  return { ...scheme, reach: 2, faces: (cells, _courant, _place, variation) => interpolate(cells, variation) };
}

/** The weights of two ghost cells on the cubic through a face's value and three cells. */
const CUBIC = [-1, -2].map((ghost) => lagrangeWeights([-0.5, 0, 1, 2], ghost));

const FOURTH_DIFFERENCE = [1, -4, 6, -4, 1];

/**
 * The multiples of the fourth difference that are added to the ghost cells beyond a wall. Without them, or with
 * quartics, sound grows in the corners of a skewed grid. They come from a numerical search on rhombi with angles down to 18 degrees.
 */
const DAMPING = [0.2, 0.5];

const through = (face: Tensor, cells: readonly Tensor[]): Tensor[] =>
  CUBIC.map((weights) => blend([face, ...cells.slice(0, 3)], weights, cells[0]));

/** At a wall, the part that the mirror keeps is continued from inside, and the rest is zero on the face. */
function beyondWall(stored: Stored, side: Side): Tensor[] {
  const normal = outwardNormal(stored.arrays.geometry, side);
  const kept = (value: Tensor): Tensor => blend([value, mirror(value, normal)], [0.5, 0.5]);
  const cells = stored.inward(side, FOURTH_DIFFERENCE.length);
  const roughness = kept(
    tensors.sum(cells.map((cell, k) => tensors.scale(tensors.sub(cell, cells[0]), FOURTH_DIFFERENCE[k]))),
  );
  const ghosts = through(kept(extrapolate(stored, side)), cells);
  return ghosts.map((ghost, depth) => tensors.add(ghost, tensors.scale(roughness, DAMPING[depth])));
}

/** The value on a side's faces for what enters. On an open side it goes without the slant, with which a backflow would grow. */
function entering(stored: Stored, side: Side): Tensor {
  const closure = stored.closure(side) as Closure;
  if (!closure.isOpen) return closure.faceValue(stored);
  const { value } = firstCell(stored, side);
  return closure.faceValue(stored, { value, slope: () => tensors.scale(value, 0) });
}

/**
 * The same cells, with the ghost cells that upwinding needs beyond a boundary. They go through the value of its
 * condition, except where `isFree` is not zero: no wave enters there, and a condition that is not met would cost the order.
 */
export function continued(stored: Stored, isFree: (side: Side) => Expr): Stored {
  const { arrays, values, options } = stored;
  if (boundariesOf(arrays.geometry).length === 0) return stored;
  const closure = (side: Side): Closure => {
    const own = stored.closure(side) as Closure;
    const faceValue = (copy: Stored): Tensor =>
      tensors.select(isFree(side), extrapolate(copy, side), entering(stored, side));
    const ghosts = (copy: Stored): Tensor[] =>
      own.outside === "mirror" ? beyondWall(copy, side) : through(faceValue(copy), copy.inward(side, 3));
    return { outside: own.outside, faceValue, ghosts };
  };
  return Stored.of(arrays, values, { ...options, closure });
}

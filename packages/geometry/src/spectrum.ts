// The eigenvalues and eigenspaces of a symmetric tensor of expressions, without loops, trigonometry or eigenvectors.
// Both arms of every choice are finite, and so are their derivatives.
import { abs, add, apply, div, type Expr, max, mul, select, sqrt, sub, sum, ZERO } from "@fluxfold/symbolic";
import type { Tensor } from "./tensor.js";
import * as tensors from "./tensor.js";

/** Smaller entries count as zero, so that a derivative can still be divided by them. */
const TINY = 1e-280;
/** Far below round-off, for a sum of squares of entries that have been scaled to 1. */
const NEGLIGIBLE = 1e-60;

/** A tensor as `size` times one whose largest entry is 1. */
export interface Scaled {
  readonly shape: Tensor;
  readonly size: Expr;
  readonly isZero: Expr;
}

/** Two eigenvalues, `mean` -+ `radius`. On their plane the tensor is `mean` times `plane`, plus `deviator`. */
export interface Pair {
  readonly mean: Expr;
  readonly radius: Expr;
  /** The projector onto the plane. */
  readonly plane: Tensor;
  readonly deviator: Tensor;
  /** The deviator over the radius, where that is not zero. */
  readonly direction: Tensor;
}

/** Three eigenvalues: the one that is furthest from their `mean`, and the other two. */
export interface Triple {
  readonly mean: Expr;
  readonly deviator: Tensor;
  readonly lone: Expr;
  /** The projector onto the lone eigenvalue's line. */
  readonly line: Tensor;
  readonly pair: Pair;
}

/** The largest magnitude of a component. */
export const largest = (a: Tensor): Expr => [...new Set(a.components.map(abs))].reduce(max);

/** Takes the units out, so that powers neither overflow nor underflow. Any size would do, so it has no derivative. */
export function scaled(a: Tensor): Scaled {
  const size = apply("frozen", largest(a));
  const isZero = apply("less", size, TINY);
  const divisor = select(isZero, 1, size);
  return { shape: tensors.map(a, (entry) => div(entry, divisor)), size: select(isZero, 0, size), isZero };
}

/** The mean of the entries (i, j) and (j, i), which differ by round-off. */
function entry({ components }: Tensor, n: number, i: number, j: number): Expr {
  const upper = components[i * n + j];
  const lower = components[j * n + i];
  return upper === lower ? upper : mul(0.5, add(upper, lower));
}

/** tr(D^2)/2 of a symmetric D. */
export function secondInvariant(d: Tensor): Expr {
  const n = tensors.dimensionOf(d);
  const squares = d.components.map((value) => mul(value, value));
  const diagonal = squares.filter((_, c) => c % (n + 1) === 0);
  const above = squares.filter((_, c) => c % n > Math.floor(c / n));
  return add(mul(0.5, sum(diagonal)), sum(above));
}

/** det(D) of a symmetric D in three dimensions. */
export function thirdInvariant({ components: [xx, xy, xz, , yy, yz, , , zz] }: Tensor): Expr {
  const first = mul(xx, sub(mul(yy, zz), mul(yz, yz)));
  const second = mul(xy, sub(mul(yz, xz), mul(xy, zz)));
  const third = mul(xz, sub(mul(xy, yz), mul(yy, xz)));
  return sum([first, second, third]);
}

/** [[a, b], [b, c]] has the eigenvalues (a + c)/2 -+ hypot((a - c)/2, b). */
export function pairOf(a: Tensor): Pair {
  const [xx, , , yy] = a.components;
  const half = mul(0.5, sub(xx, yy));
  const xy = entry(a, 2, 0, 1);
  const deviator = { rank: 2, components: [half, xy, xy, sub(ZERO, half)] };
  const { shape, size, isZero } = scaled(deviator);
  const [p, q] = shape.components;
  const length = sqrt(select(isZero, 1, add(mul(p, p), mul(q, q))));
  return {
    mean: mul(0.5, add(xx, yy)),
    radius: mul(size, length),
    plane: tensors.identity(2),
    deviator,
    direction: tensors.map(shape, (value) => div(value, length)),
  };
}

/** The root of x^3 - 3x = c in [sqrt(3), 2], for c in [0, 2]. It is simple, so Newton's method finds it in three steps. */
function largestRoot(c: Expr): Expr {
  let x = add(Math.sqrt(3), mul(c, sub(0.1607, mul(0.01336, c))));
  for (let step = 0; step < 3; step++) {
    const square = mul(x, x);
    x = sub(x, div(sub(mul(x, sub(square, 3)), c), mul(3, sub(square, 1))));
  }
  return x;
}

/** The deviator. Its diagonal comes from differences, so its trace is round-off of its own size and not of the mean's. */
function deviatorOf(a: Tensor): Tensor {
  const diagonal = [0, 1, 2].map((i) => entry(a, 3, i, i));
  const gaps = diagonal.map((value, i) => sub(value, diagonal[(i + 1) % 3]));
  return tensors.map(a, (_, c) => {
    const i = Math.floor(c / 3);
    return i === c % 3 ? div(sub(gaps[i], gaps[(i + 2) % 3]), 3) : entry(a, 3, i, c % 3);
  });
}

/**
 * The deviator X has the characteristic equation x^3 = J2 x + J3. Its root b of the greatest magnitude stays apart from
 * the others, so b and its projector P = (X^2 + b X + (b^2 - J2) I)/(3 b^2 - J2) are well conditioned. The other two
 * roots would lose half their digits as they meet. They are -b/2 -+ r instead, where 2 r^2 is the sum of the squares
 * of the entries of what is left: X + (b/2) I - (3b/2) P.
 */
export function tripleOf(a: Tensor): Triple {
  const identity = tensors.identity(3);
  const deviator = deviatorOf(a);
  const mean = sub(a.components[0], deviator.components[0]);
  const { shape, size, isZero } = scaled(deviator);

  const j2 = select(isZero, 1, secondInvariant(shape));
  const j3 = thirdInvariant(shape);
  const third = div(j2, 3);
  const unit = mul(select(apply("less", j3, 0), -1, 1), sqrt(third));
  const root = mul(unit, largestRoot(div(j3, mul(unit, third))));

  const rootSquared = mul(root, root);
  const adjugate = tensors.sum([
    tensors.dot(shape, shape),
    tensors.scale(shape, root),
    tensors.scale(identity, sub(rootSquared, j2)),
  ]);
  const line = tensors.scale(adjugate, div(1, select(isZero, 1, tensors.trace(adjugate).components[0])));
  const plane = tensors.sub(identity, line);
  const half = mul(0.5, root);
  const rest = tensors.add(tensors.sub(shape, tensors.scale(line, root)), tensors.scale(plane, half));

  const squared = secondInvariant(rest);
  const isDouble = apply("less", squared, NEGLIGIBLE);
  const length = sqrt(select(isDouble, 1, squared));
  const pair = {
    mean: sub(mean, mul(size, half)),
    radius: mul(size, select(isDouble, 0, length)),
    plane,
    deviator: tensors.scale(rest, size),
    direction: tensors.scale(rest, div(1, length)),
  };
  return { mean, deviator, lone: add(mean, mul(size, root)), line, pair };
}

// The linear maps of which the schemes are composed. Each goes from the cells to the faces across an axis, or from other
// faces to the edges, and its transpose comes back with the same weights. Parallel transport is its own inverse transposed.

import { type Tensor, tensors } from "@fluxfold/geometry";
import { add, constant, div, type Expr, mul, select, sub } from "@fluxfold/symbolic";
import { blend, cellAt, faceAt, type Geometry } from "./geometry.js";
import { type Located, located } from "./located.js";

/**
 * Which of two unequal cells weighs more on the face between them: the nearer one (1), as in linear interpolation, the
 * farther one (-1), or neither (0). The adjoint of an operator has the opposite bias.
 */
export type Bias = 1 | 0 | -1;

interface Arithmetic {
  /** The weighted sum, where it must be formed in some way to be exact for equal values. */
  combine?(values: readonly Tensor[]): Tensor;
  /** One of its terms. */
  weigh?(value: Tensor, weight: Expr): Tensor;
}

export class Stencil {
  /** The cells on each side of a face that it reads. */
  readonly reach: number;

  constructor(
    private readonly geometry: Geometry,
    readonly axis: number,
    /** Those of the cells round a face, from the lowest on. They are quantities of the faces. */
    private readonly weights: readonly Expr[],
    private readonly arithmetic: Arithmetic = {},
  ) {
    this.reach = weights.length / 2;
  }

  private weigh(value: Tensor, k: number): Tensor {
    return (this.arithmetic.weigh ?? tensors.scale)(value, this.weights[k]);
  }

  /** The weighted sum of what the cells round a face give it, in its frame. */
  combine(values: readonly Tensor[]): Tensor {
    return this.arithmetic.combine?.(values) ?? tensors.sum(values.map((value, k) => this.weigh(value, k)));
  }

  apply<Across extends readonly number[]>(value: Located<Across>): Located<readonly [...Across, number]> {
    const { geometry, axis, reach } = this;
    const cells = this.weights.map((_, k) => geometry.fetch(value, axis, cellAt(k - reach), faceAt(0)));
    return located(this.combine(cells), [...value.across, axis]);
  }

  /** It reads `reach - 1` faces beyond those of a cell. */
  transposed<Across extends readonly number[]>(value: Located<readonly [...Across, number]>): Located<Across> {
    const { geometry, axis, reach } = this;
    const parts = this.weights.map((_, k) => geometry.fetch(this.weigh(value, k), axis, faceAt(reach - k), cellAt(0)));
    return located(tensors.sum(parts.toReversed()), value.across.slice(0, -1) as readonly number[] as Across);
  }
}

/** The difference across each face, to the grid's order. It is summed pair by pair, so that equal values give exactly zero. */
export function difference(geometry: Geometry, axis: number): Stencil {
  const weights = geometry.order.faceDerivative;
  return new Stencil(geometry, axis, weights.map(constant), { combine: (values) => oddSum(values, weights) });
}

/** Applies weights that are odd about their middle. */
export function oddSum(values: readonly Tensor[], weights: readonly number[]): Tensor {
  const pairs = values
    .slice(0, values.length >> 1)
    .map((low, k) => tensors.scale(tensors.sub(values[values.length - 1 - k], low), -weights[k]));
  return tensors.sum(pairs);
}

/** The mean of the two cells of each face, in which the one below has a weight. */
export const weightedMean = (geometry: Geometry, axis: number, below: Expr): Stencil =>
  new Stencil(geometry, axis, [below, sub(1, below)]);

/** The weight of the cell below each face in a linear interpolation to it. */
export function lowerWeight(geometry: Geometry, a: number, bias: Bias = 1): Expr {
  const axis = geometry.grid.axes[a];
  const weight = (i: number): number => 0.5 + bias * (axis.width(i) / (axis.width(i - 1) + axis.width(i)) - 0.5);
  return geometry.ofWidths(geometry.alongAxis(`lower weight ${bias}`, a, "faces", weight), a, () => constant(0.5));
}

/** The value on each face, to the grid's order. */
export function interpolation(geometry: Geometry, axis: number, bias: Bias = 1): Stencil {
  const { reach, faceValue: weights } = geometry.order;
  if (reach === 1) return weightedMean(geometry, axis, lowerWeight(geometry, axis, bias));
  return new Stencil(geometry, axis, weights.map(constant), {
    combine: (values) => blend(values, weights, values[reach]),
  });
}

/** Its transpose gives each cell the mean of its two faces, in which the lower one has a weight that is the cell's. */
export const overCell = (geometry: Geometry, axis: number, lower: Expr): Stencil =>
  new Stencil(geometry, axis, [geometry.shift(sub(1, lower), axis, -1), lower]);

/** Its transpose gives each cell its derivative along a coordinate, from the differences across its inner faces alone. */
export function innerFaces(geometry: Geometry, axis: number): Stencil {
  const tableOf = (cell: "below" | "above"): Expr =>
    geometry.alongAxis(`slope of the cell ${cell}`, axis, "faces", (face, { cells, gaps, periodic }) => {
      const isInner = (i: number): boolean => periodic || (i > 0 && i < cells);
      const other = cell === "below" ? face - 1 : face + 1;
      if (!isInner(face)) return 0;
      return 1 / (gaps[face] + (isInner(other) ? gaps[(other + cells) % cells] : 0));
    });
  const isCut = add(geometry.onInnerFaces(axis, 0), geometry.onInnerFaces(axis, 1));
  const weightOf = (cell: "below" | "above"): Expr => {
    const isOtherCut =
      cell === "below"
        ? geometry.shift(geometry.onInnerFaces(axis, 0), axis, -1)
        : geometry.shift(geometry.onInnerFaces(axis, 1), axis, 1);
    const table = tableOf(cell);
    return select(isCut, 0, select(mul(isOtherCut, table), div(1, geometry.gap(axis)), table));
  };
  // A ghost cell that has no weight may hold anything.
  const weigh = (value: Tensor, weight: Expr): Tensor =>
    tensors.map(value, (component) => select(weight, mul(weight, component), 0));
  return new Stencil(geometry, axis, [weightOf("below"), weightOf("above")], { weigh });
}

/** The plain difference of the two cells of each face, at any order. Its transpose is the net inflow of a cell. */
export const jump = (geometry: Geometry, axis: number): Stencil =>
  new Stencil(geometry, axis, [constant(-1), constant(1)], { combine: ([below, above]) => tensors.sub(above, below) });

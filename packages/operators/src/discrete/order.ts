// All that depends on a grid's order of accuracy: the weights of its stencils, and how it closes them.

import { type Combination, type Path, UnsupportedCombination } from "@fluxfold/errors";
import type { Axis, Grid } from "@fluxfold/mesh";
import { type StaggeredRules, staggeredRules } from "@fluxfold/stencils";

/** The cells by their depth behind a face, from 0 on. */
export interface Spacing {
  /** The coordinates of the face, and of a cell's centre. */
  readonly face: number;
  centre(depth: number): number;
  width(depth: number): number;
  /** The step across the face of a cell that is nearer to the side, from centre to centre. */
  gap(depth: number): number;
}

interface Closures {
  /** Whether volumes and flows are integrals over cells and faces, or follow from values at their middles. */
  readonly values: "integrals" | "points";
  /** Whether a field is linear over the half cell at a side, or lies on a polynomial through several cells. */
  readonly sides: "half-cell" | "polynomial";
  /** Whether differences reach beyond a seam to interpolated ghost cells, or end at it. */
  readonly seams: "interpolated" | "one-sided";
  /** Where the energy of a diffusion is summed. */
  readonly energy: "half-cells" | "cells";
  /** Whether fluxes are filtered, so that their plain differences have the order. */
  readonly filtersFluxes: boolean;
  /** The step of a coordinate from cell to cell, over which a central difference is taken. */
  span(axis: Axis, cell: number): number;
  /** The same for a one-sided difference at a cell, with some weights on the cells from an end. */
  oneSidedSpan(spacing: Spacing, weights: readonly number[], depth: number): number;
}

export interface Order extends StaggeredRules, Closures {
  /** The cells on each side of a face that its value and its difference read. */
  readonly reach: number;
  /** Whether the gradient and the divergence are adjoint. Above order 2, no closure at a side keeps both that and the order. */
  readonly keepsEnergy: boolean;
  /** Refuses a feature that is of second order, if this order is higher. The text goes on from "order 4 cannot be kept". */
  refuseIfHigher(combination: Combination, text: string, path?: Path): void;
}

/** Finite volumes on the cells as they are, however unequal. */
const SECOND_ORDER: Closures = {
  values: "integrals",
  sides: "half-cell",
  seams: "interpolated",
  energy: "half-cells",
  filtersFluxes: false,
  span: ({ gaps }, cell) => (gaps[cell] + gaps[cell + 1]) / 2,
  oneSidedSpan: ({ centre }, weights) =>
    weights.reduce((span, weight, n) => span + weight * (centre(n) - centre(0)), 0),
};

/** Conservative differences in the cells' numbers, with a stretch as a part of the map. */
const HIGH_ORDER: Closures = {
  values: "points",
  sides: "polynomial",
  seams: "one-sided",
  energy: "cells",
  filtersFluxes: true,
  span: ({ widths }, cell) => widths[cell],
  oneSidedSpan: ({ centre, width }, _, depth) => Math.sign(centre(1) - centre(0)) * width(depth),
};

export function orderOf({ order, sides }: Grid): Order {
  const isSecond = order === 2;
  return {
    ...staggeredRules(order),
    ...(isSecond ? SECOND_ORDER : HIGH_ORDER),
    reach: order / 2,
    keepsEnergy: isSecond || sides.every((side) => side.kind === "periodic"),
    refuseIfHigher(combination, text, path) {
      if (!isSecond) throw new UnsupportedCombination(combination, `order ${order} cannot be kept ${text}`, { path });
    },
  };
}

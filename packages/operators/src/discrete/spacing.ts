// How the cells behind a side are spaced. At the end of an axis that is a few numbers; at an inner side it may differ from face to face.

import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Axis, Side } from "@fluxfold/mesh";
import { constant, type Expr } from "@fluxfold/symbolic";
import type { Geometry } from "./geometry.js";
import { load } from "./load.js";
import type { Spacing } from "./order.js";

function spacingAt(axis: Axis, first: number, { end, isInner }: Side): Spacing {
  const index = (depth: number): number => first + (1 - 2 * end) * depth;
  return {
    face: axis.faces[first + end],
    centre: (depth) => axis.centreBeyond(index(depth)),
    width: (depth) => axis.width(index(depth)),
    gap: (depth) => (isInner && depth === 0 ? axis.widths[first] : axis.gaps[axis.inside(index(depth)) + end]),
  };
}

/** Some numbers that follow from the spacing, for a kernel that sweeps the cells next to a side. The key must name the function. */
export function fromSpacing(
  geometry: Geometry,
  side: Side,
  key: string,
  numbers: (spacing: Spacing) => readonly number[],
): Expr[] {
  const axis = geometry.grid.axes[side.axis];
  const at = (first: number): readonly number[] => numbers(spacingAt(axis, first, side));
  const atEnd = at(side.end * (axis.cells - 1));
  if (!side.isInner || axis.uniform) return atEnd.map(constant);
  // No side has its first cell where too few cells lie behind it.
  const entry = (first: number, n: number): number => (Number.isFinite(at(first)[n]) ? at(first)[n] : 0);
  return atEnd.map((_, n) =>
    geometry.alongAxis(`${key} ${side.end} ${atEnd.length} ${n}`, side.axis, "cells", (first) => entry(first, n)),
  );
}

/** The most cells behind a side that a stencil may read. */
export const deepestOf = (side: Side): number => side.deepest ?? side.depth;

/** Not zero beside the faces of a side that have at least so many cells behind them. */
export function isAsDeep({ grid }: Geometry, side: Side, count: number): Expr {
  if (count <= side.depth || count > deepestOf(side)) return constant(Number(count <= side.depth));
  return load(grid.tables.hasBehind(side.axis, side.end, count));
}

/** A value beside a side, from as many cells as each face has behind it, up to `most`. */
export function byDepth(geometry: Geometry, side: Side, most: number, valueFrom: (count: number) => Tensor): Tensor {
  const count = Math.min(most, deepestOf(side));
  if (count <= side.depth) return valueFrom(count);
  return tensors.select(
    isAsDeep(geometry, side, count),
    valueFrom(count),
    byDepth(geometry, side, count - 1, valueFrom),
  );
}

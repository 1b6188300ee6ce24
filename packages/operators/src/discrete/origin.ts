// Next to an axis or an origin, a cell's mean differs at first order from its value at the centre.
import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Grid, Side } from "@fluxfold/mesh";
import { ONE } from "@fluxfold/symbolic";
import type { Geometry } from "./geometry.js";

/** The coordinates whose lines shrink to nothing at a side: one at an axis or a pole, two at the origin of a ball. */
export function collapsingAxes(grid: Grid, { axis, end, kind }: Side): number[] {
  const { chart, axes, probes } = grid;
  if (kind !== "axis") return [];
  const squares = chart.compile(axes.map((_, b) => chart.forms.metric[b][b]));
  const { range } = axes[axis];
  const at = (weight: number): number[] => [
    ...squares(probes[0].with(axis, range[end] + weight * (range[1 - end] - range[end]))),
  ];
  const [near, further] = [1e-4, 2e-4].map(at);
  return [...axes.keys()].filter((b) => further[b] > 3 * near[b]);
}

/**
 * Round an axis or origin of symmetry, the components of a vector that turn with it grow like the radius, so their value
 * at the centre is their mean times r(centre)/r(centroid). This gives that factor for each component. No total holds them.
 */
export function centreOverMean(geometry: Geometry): Tensor | undefined {
  const { grid } = geometry;
  const sides = grid.sides.filter(({ kind }) => kind === "axis");
  if (sides.length !== 1 || geometry.order.values === "points") return undefined;
  const [{ axis, end }] = sides;
  const turning = collapsingAxes(grid, sides[0]);
  const isRadial = grid.axes.every(
    ({ symmetric }, b) => b === axis || (turning.includes(b) ? symmetric : grid.invariant[b]),
  );
  if (!isRadial) return undefined;
  const { faces, centres, range } = grid.axes[axis];
  const radius = (q: number): number => Math.abs(q - range[end]);
  const moment = (i: number, power: number): number =>
    (radius(faces[i + 1]) ** power - radius(faces[i]) ** power) / power;
  const ratio = (i: number): number =>
    (radius(centres[i]) * moment(i, turning.length + 1)) / moment(i, turning.length + 2);
  const factor = geometry.alongAxis("centre over mean", axis, "cells", ratio);
  return tensors.vector(grid.axes.map((_, b) => (b === axis || turning.includes(b) ? factor : ONE)));
}

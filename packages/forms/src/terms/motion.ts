import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { known, type Term } from "./term.js";

/** The velocity of a moving chart's points, without any part normal to a surface. It is zero for a metric, and for a chart at rest. */
export function motion(grid: Grid): Term<1> {
  return known(grid.motion?.velocity ?? tensors.zero(1, grid.chart.dimension), "motion", grid);
}

/** The rate at which space itself is strained, as a surface or a metric can be. */
export const strainOfSpace = ({ motion, chart }: Grid): Tensor => motion?.strain ?? tensors.zero(2, chart.dimension);

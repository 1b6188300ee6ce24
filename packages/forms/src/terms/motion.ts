import { type Tensor, tensors } from "@fluxfold/geometry";
import type { Grid } from "@fluxfold/mesh";
import { known, type Term } from "./term.js";

/** The velocity of a moving chart's points, without any part normal to a surface. It is zero for a metric, and for a chart at rest. */
export function motion(grid: Grid): Term<1> {
  return known(grid.motion?.velocity ?? tensors.zero(1, grid.chart.dimension), "motion", grid);
}

/** The rate at which space itself is strained, as a surface or a metric can be. */
export const strainOfSpace = (grid: Grid): Tensor => grid.motion?.strain ?? tensors.zero(2, grid.chart.dimension);

function partsOf(term: Term): Term[] {
  const parts = new Set([term]);
  for (const { args } of parts) for (const arg of args) parts.add(arg);
  return [...parts];
}

/** The terms of a rate, as it is written, by which it may mean to thin or stretch a field with space. */
export function stretchingTermsIn(
  rate: Term,
  field: Term,
): { lies: number; transports: number; hasDivergenceOfMotion: boolean } {
  const parts = partsOf(rate);
  const own = parts.filter(({ args }) => args[0]?.fields.has(field)).map(({ operation }) => operation);
  const isMotion = ({ operation, label }: Term): boolean => operation.kind === "known" && label === "motion";
  return {
    lies: own.filter((operation) => operation.kind === "advect" && operation.inFrame).length,
    transports: own.filter(({ kind }) => kind === "transport").length,
    hasDivergenceOfMotion: parts.some((part) => part.operation.kind === "div" && partsOf(part).some(isMotion)),
  };
}
